"""The letter-level HMM in the lattice: an error model and a candidate generator, both named "letters"."""

from collections.abc import Callable
from typing import Any

import ghmm


# The factories import late, so that finding plugins costs nothing when this one is not used.
def _error_model(**settings: Any) -> object:
    from ghmm_letters.adapters import LetterErrors

    return LetterErrors(**settings)


def _generator(**settings: Any) -> object:
    from ghmm_letters.adapters import LetterCandidates

    return LetterCandidates(**settings)


@ghmm.hookimpl
def ghmm_error_models() -> dict[str, Callable[..., object]]:
    """P(typed | intended), summed over all the ways to align them."""
    return {"letters": _error_model}


@ghmm.hookimpl
def ghmm_candidate_generators() -> dict[str, Callable[..., object]]:
    """The likeliest spelling of an unknown token, whether or not the lexicon holds it."""
    return {"letters": _generator}
