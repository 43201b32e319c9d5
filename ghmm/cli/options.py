"""Options that several commands share."""

import importlib.util
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeVar

import click

import ghmm
from ghmm.components.registry import describe
from ghmm.errors import GhmmError
from ghmm.io import read_words
from ghmm.io.bounded_json import parse_json

if TYPE_CHECKING:
    from ghmm.corrector import Corrector

_Command = TypeVar("_Command", bound=Callable[..., Any])

_NEXT_SETTING = re.compile(r",\s*(?=\w+=)")
_COMPONENT_HELP = {
    "--error-model": "Also use this error model. Settings may follow: 'keyboard:layout=azerty'. May be repeated.",
    "--generator": "The same for a candidate generator.",
    "--feature": "The same for a feature. 'ghmm plugins' lists all three kinds.",
}

words_option = click.option(
    "--words",
    multiple=True,
    metavar="FILE",
    help="Your own words or phrases, one a line, with or without counts. May be repeated.",
)
encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    help="Encoding of files that have no byte-order mark, such as cp1252.  [default: detected]",
)
workers_option = click.option(
    "--workers",
    type=click.IntRange(1, 256),
    default=1,
    metavar="N",
    help="Threads that share the work. More are faster on long inputs and use more memory.  [default: 1]",
)


def pair_column_options(command: _Command) -> _Command:
    """Add `typed_column` and `intended_columns`, which `read_pairs` takes under the same names."""
    typed = click.option(
        "--typed-column",
        metavar="COLUMN",
        help="Name, or number from 1, of the column of typed texts.  [default: detected]",
    )
    intended = click.option(
        "--intended-column",
        "intended_columns",
        multiple=True,
        metavar="COLUMN",
        help="The same for a column of answers. May be repeated.  [default: detected]",
    )
    return typed(intended(command))


def _remember(context: click.Context, option: click.Parameter, values: tuple[Any, ...]) -> None:
    """Keeps an option's values for `load_corrector`, so that no command has to pass them on."""
    context.meta[f"ghmm{option.opts[0]}"] = values


def _remembered(option: str) -> Sequence[Any]:
    context = click.get_current_context(silent=True)
    return context.meta.get(f"ghmm{option}", ()) if context else ()


def parse_component(text: str) -> tuple[str, dict[str, Any]]:
    """The name and settings in NAME[:KEY=VALUE,...]. A value is JSON or else plain text."""
    name, _, rest = text.partition(":")
    settings = {}
    for setting in _NEXT_SETTING.split(rest) if rest else ():
        key, equals, value = setting.partition("=")
        if not equals:
            raise click.BadParameter(f"{setting!r} is not KEY=VALUE.")
        try:
            settings[key] = parse_json(value, key)
        except GhmmError as error:
            if value.startswith(("[", "{", '"')):
                raise click.BadParameter(f"{error}.") from error
            settings[key] = value
    return name, settings


plugin_option = click.option(
    "--plugin",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    callback=_remember,
    expose_value=False,
    metavar="FILE.py",
    help="Run this Python file as a plugin, without installing it. May be repeated.",
)


def component_options(command: _Command) -> _Command:
    """Add `--error-model`, `--generator`, `--feature` and `--plugin`, which `load_corrector` obeys."""
    command = plugin_option(command)
    for option, text in reversed(_COMPONENT_HELP.items()):
        command = click.option(
            option,
            multiple=True,
            type=parse_component,
            callback=_remember,
            expose_value=False,
            metavar="NAME",
            help=text,
        )(command)
    return command


def model_option(command: _Command) -> _Command:
    """Add `model`, and the `component_options` that change it."""
    model = click.option(
        "--model",
        "-m",
        default="en",
        show_default=True,
        metavar="MODEL",
        help="'en' for prose, 'en-query' for search queries, or a model file.",
    )
    return model(component_options(command))


def given_plugins() -> list[ModuleType]:
    """The modules that `--plugin` asks for."""
    return [_import_file(path) for path in dict.fromkeys(_remembered("--plugin"))]


def _import_file(path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(path.stem, path)
    if spec is None or spec.loader is None:
        raise GhmmError(f"plugin {path} is not a .py file")
    module = importlib.util.module_from_spec(spec)
    sys.modules.setdefault(path.stem, module)  # dataclasses and pickle look a module up by name
    try:
        spec.loader.exec_module(module)
    except (Exception, SystemExit) as error:
        raise GhmmError(f"plugin {path} cannot be imported: {describe(error)}") from error
    return module


def load_corrector(model: str, words: Sequence[str] = (), encoding: str | None = None) -> "Corrector":
    """The corrector that `--model`, `--words` and the `component_options` ask for."""
    word_lists = [read_words(path, encoding=encoding) for path in words]
    plugins = given_plugins()
    corrector = ghmm.load(model, plugins) if plugins else ghmm.load(model)
    for name, settings in _remembered("--error-model"):
        corrector = corrector.with_error_model(name, **settings)
    for name, settings in _remembered("--generator"):
        corrector = corrector.with_generator(name, **settings)
    for name, settings in _remembered("--feature"):
        corrector = corrector.with_feature(name, **settings)
    for word_list in word_lists:
        corrector = corrector.with_words(word_list)
    return corrector
