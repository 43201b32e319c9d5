"""Two features: an emission feature that guards a prefix, and a transition feature that knows a shop's phrases."""

import sys
from collections.abc import Callable, Sequence

import ghmm
from ghmm.toolkit import State


class Guarded:
    """Marks each change to a word that begins with `prefix`."""

    def __init__(self, prefix: str = "qu") -> None:
        self._prefix = prefix
        self.weights = {"guarded": -30.0}

    def emission(self, state: State) -> bool:
        """Whether `state` is such a change."""
        return state.changed and state.typed.startswith(self._prefix)


class Favoured:
    """Marks each state that completes one of the two-word `phrases`."""

    def __init__(self, phrases: Sequence[str] = ()) -> None:
        self._phrases = set(phrases)
        self.weights = {"favoured": 10.0}

    def transition(self, history: tuple[str, str], state: State) -> bool:
        """Whether the last word given and the first word of `state` make a phrase."""
        return f"{history[1]} {state.text.split()[0]}" in self._phrases


@ghmm.hookimpl
def ghmm_features() -> dict[str, Callable[..., object]]:
    """Registers the features "guarded" and "favoured"."""
    return {"guarded": Guarded, "favoured": Favoured}


if __name__ == "__main__":
    corrector = ghmm.load(plugins=[sys.modules[__name__]])
    for text, changed in (
        ("teh quivk fox", corrector.with_feature("guarded", prefix="qu")),
        ("a red bixe", corrector.with_feature("favoured", phrases=["red bite"])),
    ):
        print("before:", corrector.correct(text))
        print("after: ", changed.correct(text))
