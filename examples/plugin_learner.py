"""A learner: the passive-aggressive update, which takes the smallest step that makes the answer win."""

import sys
from collections.abc import Callable
from dataclasses import dataclass

import ghmm


@dataclass(frozen=True)
class PassiveAggressive:
    """Makes the answer win by `margin`, in each of `epochs` passes over the pairs."""

    epochs: int = 3
    margin: float = 1.0

    def update(self, weights: dict[str, float], wanted: dict[str, float], got: dict[str, float]) -> None:
        """Moves `weights` toward the features of the answer, and away from those of the best path."""
        difference = {name: wanted[name] - got[name] for name in wanted}
        if size := sum(value**2 for value in difference.values()):
            lead = sum(weights[name] * value for name, value in difference.items())
            for name, value in difference.items():
                weights[name] += (self.margin - lead) / size * value


@ghmm.hookimpl
def ghmm_learners() -> dict[str, Callable[..., object]]:
    """Registers the learner "passive-aggressive"."""
    return {"passive-aggressive": PassiveAggressive}


if __name__ == "__main__":
    corrector = ghmm.load(plugins=[sys.modules[__name__]])
    pairs = [("keep on truckin", "keep on truckin"), ("the kwik mart", "the kwik mart"), ("teh end", "the end")]
    pairs.append(("a kwality brand", "a kwality brand"))
    tuned = corrector.tune(pairs, learner="passive-aggressive")
    print("before:", [corrector.correct(typed) for typed, _ in pairs])
    print("after: ", [tuned.correct(typed) for typed, _ in pairs])
