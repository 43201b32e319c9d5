"""The model "blank": the components and starting weights that `ghmm.train` gives a new language."""

from collections.abc import Callable

import ghmm
from ghmm.toolkit import Model
from ghmm_blank.accents import AccentedWords, AccentErrors, AccentFeatures
from ghmm_blank.alike import AlikeLetters
from ghmm_blank.compounds import SplitsSparingCompounds
from ghmm_blank.elisions import MissingApostrophes
from ghmm_blank.model import blank
from ghmm_blank.word_formation import WordFormation


@ghmm.hookimpl
def ghmm_models() -> dict[str, Callable[..., Model]]:
    return {"blank": blank}


@ghmm.hookimpl
def ghmm_candidate_generators() -> dict[str, Callable[..., object]]:
    return {"accents": AccentedWords, "elisions": MissingApostrophes, "split-sparing-compounds": SplitsSparingCompounds}


@ghmm.hookimpl
def ghmm_error_models() -> dict[str, Callable[..., object]]:
    return {"accents": AccentErrors, "alike": AlikeLetters}


@ghmm.hookimpl
def ghmm_features() -> dict[str, Callable[..., object]]:
    return {"accents": AccentFeatures, "word-formation": WordFormation}
