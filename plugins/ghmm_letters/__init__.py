"""The letter-level HMM in the lattice: an error model and a candidate generator, both named "letters"."""

import ghmm
from ghmm.toolkit import LateFactory


@ghmm.hookimpl
def ghmm_error_models() -> dict[str, LateFactory]:
    return {"letters": LateFactory("ghmm_letters.adapters:LetterErrors")}


@ghmm.hookimpl
def ghmm_candidate_generators() -> dict[str, LateFactory]:
    return {"letters": LateFactory("ghmm_letters.adapters:LetterCandidates")}
