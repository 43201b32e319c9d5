"""Synthetic typos from a corrector's error models."""

from collections.abc import Mapping

from ghmm.corrector import Corrector, engine_of
from ghmm.fitting.synthetic_typos import DEFAULT_MIX, TypoSampler
from ghmm.results import StateType


class Noise(TypoSampler):
    """Makes seeded typos: `slip` for one word, and `corrupt` for a text."""

    def __init__(
        self,
        corrector: Corrector,
        seed: int = 0,
        mix: Mapping[StateType, float] = DEFAULT_MIX,
        *,
        misspell: bool = False,
    ) -> None:
        super().__init__(engine_of(corrector), seed, mix, misspell=misspell)
