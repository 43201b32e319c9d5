"""The edges of a batch: each state after each history that can precede it."""

from ghmm.kernels.paths import Graph, connect
from ghmm.lattice.states import States


class Edges:
    """Edge `i` enters state `states.phrases[self.entered[i]]` after the words `firsts[i]` and `previouses[i]`.

    Those are the last two words given, whatever nulls lie between; word 0 is the sentence boundary.
    `previous_kinds[i]` is the kind of the state that gave the last of them.
    """

    def __init__(self, states: States) -> None:
        self.states = states
        text_offsets = states.batch.tokens.text_offsets
        self.bounds, self.sources, self.targets, self.entered, self.firsts, self.previouses, self.previous_kinds = (
            connect(text_offsets, states.starts, states.spans, states.kinds, states.phrases)
        )
        self.graph = Graph(self.bounds, self.sources, self.targets)

    def __len__(self) -> int:
        return len(self.sources)
