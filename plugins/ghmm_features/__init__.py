"""Features of the language models, of the lexicon and of a change's shape."""

from collections.abc import Callable

import ghmm
from ghmm_features.language import Context, Ngrams
from ghmm_features.lexicon import LexiconFeatures
from ghmm_features.other_languages import OtherLanguages
from ghmm_features.shape import Shape


@ghmm.hookimpl
def ghmm_features() -> dict[str, Callable[..., object]]:
    return {
        "context": Context,
        "lexicon": LexiconFeatures,
        "ngrams": Ngrams,
        "other-languages": OtherLanguages,
        "shape": Shape,
    }
