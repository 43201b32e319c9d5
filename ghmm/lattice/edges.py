"""The edges of a batch: each state after each history that can precede it."""

from ghmm.kernels.paths import Graph, connect
from ghmm.lattice.states import States


class Edges:
    """The edges of some lattices, as parallel int32 arrays. A history is the last two words that a path gave.

    Attributes:
        states: The states that edges enter.
        state_index: For each edge, the index into `states` of the state that it enters. Also named `entered`.
        word_before_last, last_word: Its history, as word ids; 0 is the sentence boundary. Also named `firsts` and
            `previouses`.
        previous_kinds: The kind of the state that gave `last_word`, as an index into `KINDS`.
        sources, targets: The nodes that it joins.
        bounds: Text `t` has the edges from `bounds[t]` up to `bounds[t + 1]`.
        graph: Runs Viterbi (`best`) and forward-backward (`posteriors`) over a score for each edge.
    """

    def __init__(self, states: States) -> None:
        self.states = states
        found = connect(states.batch.tokens.text_offsets, states.starts, states.spans, states.kinds, states.phrases)
        self.bounds, self.sources, self.targets, self.state_index = found[:4]
        self.word_before_last, self.last_word, self.previous_kinds = found[4:]
        self.entered, self.firsts, self.previouses = self.state_index, self.word_before_last, self.last_word
        self.graph = Graph(self.bounds, self.sources, self.targets)

    def __len__(self) -> int:
        return len(self.sources)
