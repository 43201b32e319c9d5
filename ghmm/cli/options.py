"""Options that several commands share."""

import importlib.util
import math
import re
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any, TypeVar

import click

import ghmm
from ghmm.components.registry import describe
from ghmm.errors import GhmmError
from ghmm.io.input_files import InputFiles
from ghmm.io.streams.bounded_json import parse_json

if TYPE_CHECKING:
    from ghmm.corrector import Corrector

_Command = TypeVar("_Command", bound=Callable[..., Any])

_NEXT_SETTING = re.compile(r",\s*(?=\w+=)")
_COMPONENT_HELP = {
    "--error-model": "Also use this error model. Settings may follow: 'keyboard:layout=azerty'. May be repeated.",
    "--generator": "The same for a candidate generator.",
    "--feature": "The same for a feature.",
    "--rescorer": "The same for a rescorer, a second pass such as masked-lm. 'ghmm plugins' lists all four kinds.",
}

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


format_option = click.option(
    "--format",
    "format_name",
    metavar="NAME",
    help="Read a document as markdown, rst, html, latex, text or a plugin's format.  [default: by its ending]",
)


def refuse_nan(context: click.Context, option: click.Parameter, value: float) -> float:
    """The callback of an option from 0 to 1. click's range lets NaN pass."""
    if math.isnan(value):
        raise click.UsageError(f"{option.opts[0]} must be a number from 0 to 1.", context)
    return value


min_confidence_option = click.option(
    "--min-confidence",
    type=click.FloatRange(0, 1),
    default=0.0,
    callback=refuse_nan,
    metavar="P",
    help="Apply only edits at least this sure. Higher breaks less and fixes less.  [default: 0]",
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


def _remember(context: click.Context, option: click.Parameter, value: Any) -> None:
    context.meta[f"ghmm{option.opts[0]}"] = value


def _remembered(option: str) -> Any:
    """The value of a `_shared_option`; None if the running command lacks it."""
    context = click.get_current_context(silent=True)
    return context.meta.get(f"ghmm{option}") if context else None


def _shared_option(name: str, **settings: Any) -> Callable[[_Command], _Command]:
    """An option that the functions of this module obey, and that the command's own function is not passed."""
    return click.option(name, callback=_remember, expose_value=False, **settings)


def column_option(command: _Command) -> _Command:
    """Add `--column`, which `input_files` obeys."""
    text = "Name, or number from 1, of a table's column of texts. May be repeated.  [default: detected]"
    return _shared_option("--column", multiple=True, metavar="COLUMN", help=text)(command)


def words_option(command: _Command) -> _Command:
    """Add `words`, and `--without-words`, `--column` and `--count-column`, which `load_corrector` obeys."""
    words = click.option(
        "--words",
        multiple=True,
        metavar="FILE",
        help="Your own words or phrases, with or without counts: a list, a table or a Hunspell .dic. May be repeated.",
    )
    without_words = _shared_option(
        "--without-words", multiple=True, metavar="FILE", help="Words that must never be proposed. May be repeated."
    )
    counts = _shared_option("--count-column", metavar="COLUMN", help="A table's column of counts.  [default: detected]")
    return words(without_words(column_option(counts(command))))


def columns() -> Sequence[str]:
    """The values of `--column`."""
    return _remembered("--column") or ()


def count_column() -> str | None:
    """The value of `--count-column`."""
    column: str | None = _remembered("--count-column")
    return column


def without_words_files() -> Sequence[str]:
    """The values of `--without-words`."""
    return _remembered("--without-words") or ()


def input_files(paths: Sequence[str], encoding: str | None) -> InputFiles:
    """A reader of all of a command's input `paths`, which gives each table the `--column`s that it has."""
    return InputFiles([*paths, *without_words_files()], encoding, columns(), count_column())


def parse_component(text: str) -> tuple[str, dict[str, Any]]:
    """The name and settings in NAME[:KEY=VALUE,...]. A value is JSON or else plain text."""
    name, _, rest = text.partition(":")
    if not rest:
        return name, {}
    settings = {}
    for setting in _NEXT_SETTING.split(rest):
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


def _parse_typo_rate(text: str) -> float | str:
    if text == "auto":
        return text
    with suppress(ValueError):
        if 0 <= float(text) <= 1:
            return float(text)
    raise click.BadParameter(f"{text!r} is neither 'auto' nor a number from 0 to 1.")


plugin_option = _shared_option(
    "--plugin",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    metavar="FILE.py",
    help="Run this Python file as a plugin, without installing it. May be repeated.",
)


def component_options(command: _Command) -> _Command:
    """Add `--typo-rate`, `--plugin` and an option for each kind of component, which `load_corrector` obeys."""
    command = plugin_option(command)
    for option, text in reversed(_COMPONENT_HELP.items()):
        command = _shared_option(option, multiple=True, type=parse_component, metavar="NAME", help=text)(command)
    text = "The share of words expected to be wrong, or 'auto' to judge each text. Higher fixes more and breaks more."
    return _shared_option("--typo-rate", type=_parse_typo_rate, metavar="R|auto", help=text)(command)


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
    return [_import_file(path) for path in dict.fromkeys(_remembered("--plugin") or ())]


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


def load_corrector(
    model: str,
    words: Sequence[str] = (),
    encoding: str | None = None,
    *,
    files: InputFiles | None = None,
    listed: Sequence[str] = (),
) -> "Corrector":
    """The corrector that `--model`, the `words_option` and the `component_options` ask for.

    `files` is the command's `input_files`, if it reads other tables than `words`. `listed` are further words.
    """
    if words and files is None:  # the count column may be that of the pairs
        files = InputFiles(words, encoding, columns(), count_column(), optional=[count_column()])
    word_lists = [files.words(path) for path in words] if files else []
    plugins = given_plugins()
    corrector = ghmm.load(model, plugins) if plugins else ghmm.load(model)
    for name, settings in _remembered("--error-model") or ():
        corrector = corrector.with_error_model(name, **settings)
    for name, settings in _remembered("--generator") or ():
        corrector = corrector.with_generator(name, **settings)
    for name, settings in _remembered("--feature") or ():
        corrector = corrector.with_feature(name, **settings)
    for name, settings in _remembered("--rescorer") or ():
        corrector = corrector.with_rescorer(name, **settings)
    if (typo_rate := _remembered("--typo-rate")) is not None:
        corrector = corrector.with_typo_rate(typo_rate)
    if listed:
        corrector = corrector.with_words(listed)
    for word_list in word_lists:
        corrector = corrector.with_words(word_list)
    return remove_words(corrector, encoding)


def remove_words(corrector: "Corrector", encoding: str | None) -> "Corrector":
    """`corrector` without the words of `--without-words`."""
    for path in without_words_files():
        files = InputFiles([path], encoding, columns(), optional=columns())
        corrector = corrector.without_words(list(files.words(path)))
    return corrector
