"""How languages are written: accents, compounds and elisions; and the model "blank" that `ghmm.train` starts from."""

import ghmm
from ghmm.toolkit import LateFactory


@ghmm.hookimpl
def ghmm_models() -> dict[str, LateFactory]:
    return {"blank": LateFactory("ghmm_languages.orthography.blank:blank")}


@ghmm.hookimpl
def ghmm_candidate_generators() -> dict[str, LateFactory]:
    return {
        "accents": LateFactory("ghmm_languages.orthography.accents:AccentedWords"),
        "elisions": LateFactory("ghmm_languages.orthography.elisions:MissingApostrophes"),
        "split-sparing-compounds": LateFactory("ghmm_languages.orthography.compounds:SplitsSparingCompounds"),
    }


@ghmm.hookimpl
def ghmm_error_models() -> dict[str, LateFactory]:
    return {
        "accents": LateFactory("ghmm_languages.orthography.accents:AccentErrors"),
        "alike": LateFactory("ghmm_languages.orthography.alike:AlikeLetters"),
    }


@ghmm.hookimpl
def ghmm_features() -> dict[str, LateFactory]:
    return {
        "accents": LateFactory("ghmm_languages.orthography.accents:AccentFeatures"),
        "word-formation": LateFactory("ghmm_languages.orthography.word_formation:WordFormation"),
    }


@ghmm.hookimpl
def ghmm_transcriptions() -> dict[str, LateFactory]:
    return {
        "bare-letters": LateFactory("ghmm_languages.orthography.transcriptions:BareLetters"),
        "digraphs": LateFactory("ghmm_languages.orthography.transcriptions:Digraphs"),
    }
