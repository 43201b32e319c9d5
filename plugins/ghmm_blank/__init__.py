"""The model "blank": the components and starting weights that `ghmm.train` gives a new language."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import ghmm
from ghmm.toolkit import Component, Lexicon, Model, Tables
from ghmm_blank.alike import AlikeLetters
from ghmm_blank.layouts import layout_for

_GENERATORS = ("in-word", "sound", "split", "merge", "transfer")
_SCRIPTS = ("abcdefghijklmnopqrstuvwxyz", "абвгдежзийклмнопрстуфхцчшщъыьэюя")
_FEATURES = ("ngrams", "context", "lexicon", "shape")
# A plain noisy channel. It is all that a corpus too small to tune on gets.
_WEIGHTS = {
    "error": 0.8,
    "change": 0.0,
    "change@real-word": -2.0,
    "change@split": -4.0,
    "change@merge": -3.0,
    "change@transfer": -4.0,
}


def blank(tables: Tables | None = None, layout: str | Sequence[str] | None = None) -> Model:
    """An untuned model over `tables`, which by default hold no words. `layout` names the keyboard."""
    tables = tables or Tables(Lexicon.build(["</s>"], [0], [0], 0), {})
    tables = replace(tables, lexicon=_with_whole_scripts(tables.lexicon))
    error_models = (
        Component("keyboard", {"layout": layout_for(tables.lexicon) if layout is None else layout}),
        Component("alike", {"alphabet": tables.lexicon.alphabet}),
        Component("learned"),
    )
    return Model(tables, tuple(map(Component, _GENERATORS)), error_models, tuple(map(Component, _FEATURES)), _WEIGHTS)


def _with_whole_scripts(lexicon: Lexicon) -> Lexicon:
    """Only words in the alphabet are corrected, and a typo may hold a letter that a small corpus lacks."""
    letters = set(lexicon.alphabet)
    used = [script for script in _SCRIPTS if letters.intersection(script)]
    return replace(lexicon, alphabet="".join(sorted(letters.union(*used))))


@ghmm.hookimpl
def ghmm_models() -> dict[str, Callable[..., Model]]:
    return {"blank": blank}


@ghmm.hookimpl
def ghmm_error_models() -> dict[str, Callable[..., object]]:
    return {"alike": AlikeLetters}
