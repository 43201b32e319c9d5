"""How languages are written: accents, compounds and elisions; and the model "blank" that `ghmm.train` starts from."""

from collections.abc import Callable

import ghmm
from ghmm.toolkit import Model
from ghmm_languages.orthography.accents import AccentedWords, AccentErrors, AccentFeatures
from ghmm_languages.orthography.alike import AlikeLetters
from ghmm_languages.orthography.blank import blank
from ghmm_languages.orthography.compounds import SplitsSparingCompounds
from ghmm_languages.orthography.elisions import MissingApostrophes
from ghmm_languages.orthography.transcriptions import BareLetters, Digraphs
from ghmm_languages.orthography.word_formation import WordFormation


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


@ghmm.hookimpl
def ghmm_transcriptions() -> dict[str, Callable[..., object]]:
    return {"bare-letters": BareLetters, "digraphs": Digraphs}
