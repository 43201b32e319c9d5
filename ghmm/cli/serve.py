"""`ghmm serve`."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from ghmm.cli import options
from ghmm.errors import GhmmError

_Result = TypeVar("_Result")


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
@options.model_option
@options.words_option
@options.encoding_option
def command(model: str, words: tuple[str, ...], encoding: str | None, **settings: Any) -> None:
    """Serve a model over HTTP, with a page to try it on.

    Needs ghmm[serve]. /openapi.json describes the routes. SIGHUP reloads the model, words and plugins.

    \b
    Examples:
      ghmm serve
      ghmm serve --model en-query --port 9000 --workers 4 --words brands.txt
    """
    from ghmm.corrector import Corrector
    from ghmm.serve.reloading import ModelSource
    from ghmm.serve.running import serve

    if math.isnan(settings["grace"]):
        raise click.BadParameter("nan is not a number of seconds.", param_hint="'--grace'")
    pipes = [path for path in (*words, *options.without_words_files()) if path == "-" or Path(path).is_fifo()]
    loaded = False

    def load_corrector() -> Corrector:
        nonlocal loaded
        if loaded and pipes:
            raise GhmmError(f"the word list {pipes[0]} is a pipe, which cannot be read again")
        loaded = True
        return options.load_corrector(model, words, encoding)

    serve(ModelSource(model, _with_options(load_corrector), _with_options(options.given_plugins)), **settings)


def _with_options(function: Callable[[], _Result]) -> Callable[[], _Result]:
    """`function`, able to see this command's options from any thread. Click keeps its context per thread."""
    context = click.get_current_context()

    def call() -> _Result:
        with context.scope(cleanup=False):
            return function()

    return call
