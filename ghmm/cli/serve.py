"""`ghmm serve`."""

import math
import os
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import click

from ghmm.cli import options
from ghmm.errors import GhmmError
from ghmm.support.printable import printable

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

_NAMED_MODEL = re.compile(r"(\w[\w.:-]*)=(.*)", re.DOTALL)


@click.command("serve")
@click.option(
    "--host",
    default="127.0.0.1",
    show_default=True,
    metavar="ADDRESS",
    help="Listen here. Whoever can reach the address can use the server: it asks for no password.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    metavar="PORT",
    help="0 takes any free port.  [default: 8000]",
)
@click.option(
    "--workers",
    type=click.IntRange(1, 256),
    default=1,
    metavar="N",
    help="Processes that answer, up to one for each core. They share the model's tables.  [default: 1]",
)
@click.option(
    "--allow-origin",
    "allow_origins",
    multiple=True,
    metavar="ORIGIN",
    help="Let pages from this origin, such as https://shop.example or '*', call the routes (CORS). May be repeated.",
)
@click.option(
    "--max-queue",
    type=click.IntRange(1, 100_000),
    default=512,
    metavar="N",
    help="Requests of one size class that may wait in a worker. Further ones get status 503.  [default: 512]",
)
@click.option(
    "--grace",
    type=click.FloatRange(0, 3600),
    default=25,
    metavar="SECONDS",
    help="How long requests may take to finish after SIGTERM or Ctrl-C.  [default: 25]",
)
@click.option(
    "--idle-timeout",
    type=click.IntRange(1, 86_400),
    default=75,  # above the 60 of common proxies, which otherwise reuse a connection just as it closes
    metavar="SECONDS",
    help="Close a connection that takes this long to send a request's headers or to read on.  [default: 75]",
)
@click.option(
    "--worker-timeout",
    type=click.IntRange(1, 86_400),
    default=10,
    metavar="SECONDS",
    help="With several workers, replace one that has not responded for this long.  [default: 10]",
)
@click.option("--no-page", is_flag=True, help="Turn off the page and /explain.")
@click.option(
    "--log-format",
    type=click.Choice(["text", "json"]),
    default="text",
    show_default=True,
    help="How the log on standard error is written.",
)
@click.option(
    "--model",
    "-m",
    "models",
    multiple=True,
    default=["en"],
    metavar="[NAME=]MODEL",
    help="'en' for prose, 'en-query' for search queries, or a model file. May be repeated: a request then chooses "
    "by NAME, and the first is the default.  [default: en]",
)
@options.component_options
@options.words_option
@options.encoding_option
def command(
    models: tuple[str, ...], words: tuple[str, ...], encoding: str | None, no_page: bool, **settings: Any
) -> None:
    """Serve models over HTTP, with a page to try them on.

    Needs ghmm[serve]. /openapi.json describes the routes. SIGHUP reloads the models, words and plugins.

    \b
    Examples:
      ghmm serve
      ghmm serve --model en-query --port 9000 --workers 4 --words brands.txt
      ghmm serve --model tools=tools.ghmm --model toys=toys.ghmm --no-page --log-format json
    """
    from ghmm.corrector import Corrector
    from ghmm.serve.reloading import ModelSource
    from ghmm.serve.running import serve

    if math.isnan(settings["grace"]):
        raise click.BadParameter("nan is not a number of seconds.", param_hint="'--grace'")
    pipes = [path for path in (*words, *options.without_words_files()) if path == "-" or Path(path).is_fifo()]
    loaded = False

    def load_corrector(model: str) -> Corrector:
        nonlocal loaded
        if loaded and pipes:
            raise GhmmError(f"the word list {pipes[0]} is a pipe, which cannot be read again")
        loaded = True
        return options.load_corrector(model, words, encoding)

    source = ModelSource(_locations(models), _with_options(load_corrector), _with_options(options.given_plugins))
    serve(source, page=not no_page, **settings)


def _locations(models: Sequence[str]) -> dict[str, str]:
    """Each model by its name, the default first. A plain MODEL is its own name; the last of those is the default."""
    locations: dict[str, str] = {}
    for model in models:
        named = None if os.path.exists(model) else _NAMED_MODEL.fullmatch(model)  # noqa: PTH110  (it may be too long)
        name, location = named.groups() if named else (printable(model), model)
        if locations.get(name, location) != location:
            raise click.BadParameter(f"two models are named {name!r}.", param_hint="'--model'")
        if not location:
            raise click.BadParameter(f"{model!r} is not NAME=MODEL.", param_hint="'--model'")
        if named:
            locations[name] = location
        else:
            locations = {name: location, **locations}
    return locations


def _with_options(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """`function`, able to see this command's options from any thread. Click keeps its context per thread."""
    context = click.get_current_context()

    def call(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
        with context.scope(cleanup=False):
            return function(*args, **kwargs)

    return call
