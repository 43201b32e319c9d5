"""Candidate generators for every state type."""

from collections.abc import Callable

import ghmm
from ghmm_candidates.in_word import InWord, RareWords
from ghmm_candidates.keyed import Confusions, KnownFixes, SoundAlike
from ghmm_candidates.numbers import Numbers
from ghmm_candidates.other_layout import OtherLayout
from ghmm_candidates.spaces import Merge, Split, Transfer


@ghmm.hookimpl
def ghmm_candidate_generators() -> dict[str, Callable[..., object]]:
    return {
        "confusions": Confusions,
        "fixes": KnownFixes,
        "homophones": Confusions,
        "in-word": InWord,
        "layout": OtherLayout,
        "merge": Merge,
        "numbers": Numbers,
        "plurals": Confusions,
        "rare": RareWords,
        "sound": SoundAlike,
        "split": Split,
        "transfer": Transfer,
    }
