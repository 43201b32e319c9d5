"""How languages are written: accents, compounds and elisions; and the model "blank" that `ghmm.train` starts from."""

import ghmm


@ghmm.hookimpl
def ghmm_models() -> dict[str, str]:
    return {"blank": "ghmm_languages.orthography.blank:blank"}


@ghmm.hookimpl
def ghmm_candidate_generators() -> dict[str, str]:
    return {
        "accents": "ghmm_languages.orthography.accents:AccentedWords",
        "elisions": "ghmm_languages.orthography.elisions:MissingApostrophes",
        "split-sparing-compounds": "ghmm_languages.orthography.compounds:SplitsSparingCompounds",
    }


@ghmm.hookimpl
def ghmm_error_models() -> dict[str, str]:
    return {
        "accents": "ghmm_languages.orthography.accents:AccentErrors",
        "alike": "ghmm_languages.orthography.alike:AlikeLetters",
    }


@ghmm.hookimpl
def ghmm_features() -> dict[str, str]:
    return {
        "accents": "ghmm_languages.orthography.accents:AccentFeatures",
        "word-formation": "ghmm_languages.orthography.word_formation:WordFormation",
    }


@ghmm.hookimpl
def ghmm_transcriptions() -> dict[str, str]:
    return {
        "bare-letters": "ghmm_languages.orthography.transcriptions:BareLetters",
        "digraphs": "ghmm_languages.orthography.transcriptions:Digraphs",
    }
