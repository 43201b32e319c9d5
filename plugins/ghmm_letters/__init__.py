"""The letter-level HMM in the lattice: an error model and a candidate generator, both named "letters"."""

import ghmm


@ghmm.hookimpl
def ghmm_error_models() -> dict[str, str]:
    return {"letters": "ghmm_letters.adapters:LetterErrors"}


@ghmm.hookimpl
def ghmm_candidate_generators() -> dict[str, str]:
    return {"letters": "ghmm_letters.adapters:LetterCandidates"}
