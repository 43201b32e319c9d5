"""Options that several commands share."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import click

import ghmm
from ghmm.io import read_words

if TYPE_CHECKING:
    from ghmm.corrector import Corrector

_Command = TypeVar("_Command", bound=Callable[..., Any])

model_option = click.option(
    "--model",
    "-m",
    default="en",
    show_default=True,
    metavar="MODEL",
    help="'en' for prose, 'en-query' for search queries, or a model file.",
)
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


def load_corrector(model: str, words: Sequence[str] = (), encoding: str | None = None) -> "Corrector":
    """The corrector that `--model` and `--words` ask for."""
    word_lists = [read_words(path, encoding=encoding) for path in words]
    corrector = ghmm.load(model)
    for word_list in word_lists:
        corrector = corrector.with_words(word_list)
    return corrector
