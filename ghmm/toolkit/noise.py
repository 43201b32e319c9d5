"""Synthetic typos from a corrector's error models."""

from collections.abc import Mapping

from ghmm.corrector import Corrector, engine_of
from ghmm.fitting.synthetic_typos import DEFAULT_MIX, TypoSampler
from ghmm.results import StateType


class Noise(TypoSampler):
    """Makes seeded typos: `slip` for one word, `corrupt` for a text, and `rewrite` for typos of your own kind."""

    def __init__(
        self,
        corrector: Corrector,
        seed: int = 0,
        mix: Mapping[StateType, float] = DEFAULT_MIX,
        *,
        misspell: bool = False,
    ) -> None:
        super().__init__(engine_of(corrector), seed, mix, misspell=misspell)
