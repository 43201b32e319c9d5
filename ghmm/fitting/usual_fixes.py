"""Finds the words that are mostly corrected in one way."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ghmm.fitting.aligning import differences
from ghmm.text.tokens import Tokenizer

_MAX_WORDS = 3
_MIN_SHARE = 0.6  # of the times that the words were typed


class Correction(NamedTuple):
    """A distinct text as typed and as intended, and how many times it was typed."""

    typed: str
    intended: str
    times: float


def usual_fixes(
    tokenizer: Tokenizer, corrections: Sequence[Correction], *, disputed: Collection[str] = (), min_times: float = 1
) -> dict[str, str]:
    """From typed words to their usual correction. One word may become several, and several may become one.

    Those of `disputed` that are typed but have no usual correction get "". Either takes `min_times` uses.
    """
    fixed: dict[tuple[str, str], float] = defaultdict(float)
    for typed, intended, times in corrections:
        for fix in differences(tokenizer, typed, [intended]):
            fewest, most = sorted(len(side.split()) for side in fix)
            if fewest == 1 and most <= _MAX_WORDS:
                fixed[fix] += times
    seen = dict.fromkeys([*(before for before, _ in fixed), *disputed], 0.0)
    for correction in corrections:
        for sentence in tokenizer.sentences(correction.typed):
            keys = [key for key, _ in sentence]
            for length in range(1, _MAX_WORDS + 1):
                for start in range(len(keys) - length + 1):
                    if (run := " ".join(keys[start : start + length])) in seen:
                        seen[run] += correction.times
    without_fix = {typed: "" for typed in disputed if seen[typed] >= min_times}
    return without_fix | {
        before: after for (before, after), times in fixed.items() if times >= max(min_times, _MIN_SHARE * seen[before])
    }
