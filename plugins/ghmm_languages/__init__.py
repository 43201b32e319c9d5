"""A model for each language of wordfreq that puts spaces between words, under its code. See docs/languages.md."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import ghmm
from ghmm.toolkit import LateFactory, Model
from ghmm_languages.orthography.conventions import LANGUAGES

CODES = tuple(code for code in LANGUAGES if code != "en")  # English is bundled


@dataclass(frozen=True)
class ModelFactory:
    """The factory of one language. `loading.language_model` describes its settings."""

    code: str
    takes_corpus = True
    yields_to_file = True  # a user's model file may be named "de"

    @property
    def has_words(self) -> bool:
        """False tells `ghmm.train` that there is no word list to extend."""
        return not LANGUAGES[self.code].lists_morphemes

    def __call__(self, **settings: Any) -> Model:
        from ghmm_languages.loading import language_model  # here, so that it costs users of English nothing

        return language_model(self.code, **settings)


@ghmm.hookimpl
def ghmm_models() -> dict[str, Callable[..., Model]]:
    return {code: ModelFactory(code) for code in CODES}


@ghmm.hookimpl
def ghmm_candidate_generators() -> dict[str, LateFactory]:
    return {
        "compounds": LateFactory("ghmm_languages.compounds:MendedCompounds"),
        "respellings": LateFactory("ghmm_languages.respellings:Respellings"),
    }


@ghmm.hookimpl
def ghmm_error_models() -> dict[str, LateFactory]:
    return {"sounds": LateFactory("ghmm_languages.sounds:SoundErrors")}


@ghmm.hookimpl
def ghmm_features() -> dict[str, LateFactory]:
    return {
        "language-traits": LateFactory("ghmm_languages.features:LanguageTraits"),
        "dictionary": LateFactory("ghmm_languages.dictionary_features:DictionaryFeatures"),
        "sounds": LateFactory("ghmm_languages.sound_features:SoundFeatures"),
        "rest-of-text": LateFactory("ghmm_languages.rest_of_text:RestOfText"),
    }
