"""The discrete HMM."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from os import PathLike
from typing import Any, Generic, Self, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ghmm.errors import GhmmError, unknown_name
from ghmm.hmm import files, named, probabilities
from ghmm.hmm.inference import Inference
from ghmm.hmm.probabilities import EncodedSequences, Floats, as_sequence, encode, normalized, numbered
from ghmm.kernels import hmm_symbols

State = TypeVar("State", bound=Hashable)
Symbol = TypeVar("Symbol", bound=Hashable)

_MAX_SAMPLE_LENGTH = 1_000_000  # when no length is given
_MAX_DEDUPLICATED_LENGTH = 1_000  # longer sequences seldom repeat, and hashing one can cost as much as decoding it


class HMM(Generic[State, Symbol]):
    """A hidden Markov model of order 1 or 2 over hashable states and symbols. It never changes.

    The tables are `pi[state]`, `B[state][symbol]`, and `A[state][next]` or, for order 2, `A[before][state][next]`.
    What they leave out is zero. Scores are natural logs.

    Three names are reserved: "<s>" stands before the first state in an `A` of order 2,
    "</s>" as an outcome makes an end state, and "<unk>" in `B` stands for any unseen symbol.

    Attributes:
        states, symbols: in the order of the arrays' axes.
        transitions: P(next | history), of shape (states + 1,) * (order + 1). The last index on each axis is the
            boundary: the start of the sequence in a history, and its end as an outcome.
        emissions: P(symbol | state), of shape (states, symbols + 1). The last column is for any unseen symbol.
    """

    states: tuple[State, ...]
    symbols: tuple[Symbol, ...]
    transitions: Floats
    emissions: Floats

    def __init__(
        self,
        pi: Mapping[State, float],
        A: Mapping[Any, Mapping[Any, Any]],
        B: Mapping[State, Mapping[Symbol, float]],
    ) -> None:
        self._set(*named.to_arrays(pi, A, B))

    def _set(
        self, states: Iterable[State], symbols: Iterable[Symbol], transitions: ArrayLike, emissions: ArrayLike
    ) -> None:
        self.states, self.symbols = tuple(states), tuple(symbols)
        self._index = numbered(self.symbols)
        size = len(self.states)
        if len(set(self.states)) < size or len(self._index) < len(self.symbols):
            raise GhmmError("a state or a symbol is listed twice")
        if named.START in self.states or named.END in self.states or named.UNSEEN in self._index:
            raise GhmmError('the states "<s>" and "</s>" and the symbol "<unk>" are reserved; rename yours')

        def row_name(row: list[int]) -> str:
            return ", ".join(repr(self.states[i]) for i in row if i < size) or "the start (pi)"

        order = 2 if probabilities.numeric("transitions", transitions).ndim == 3 else 1
        self.transitions = probabilities.checked("transitions", transitions, (size + 1,) * (order + 1), row_name)
        self.emissions = probabilities.checked("emissions", emissions, (size, len(self.symbols) + 1), row_name)
        if not self.transitions[(-1,) * order][:-1].any():
            raise GhmmError("no state can come first: pi is empty")

    @classmethod
    def from_arrays(
        cls, states: Iterable[State], symbols: Iterable[Symbol], transitions: ArrayLike, emissions: ArrayLike
    ) -> Self:
        """A model from tables laid out like the attributes of the same names."""
        model = cls.__new__(cls)
        model._set(states, symbols, transitions, emissions)
        return model

    @classmethod
    def from_labelled(
        cls,
        pairs: Iterable[tuple[Sequence[Symbol], Sequence[State]]],
        order: int = 1,
        *,
        end: bool = False,
        smoothing: float = 0.01,
    ) -> Self:
        """Counts (symbols, states) pairs. With `end`, where a sequence stops is modelled too.

        `smoothing` is added to each count, unseen symbols included, and order 2 is then interpolated with order 1
        (Witten-Bell). With 0, what was never seen is impossible.
        """
        rows = list(pairs)
        for number, (seen, hidden) in enumerate(rows, 1):
            if len(seen) != len(hidden):
                raise GhmmError(f"pair {number} has {len(seen)} symbols but {len(hidden)} states")
        symbols = numbered(symbol for seen, _ in rows for symbol in seen if symbol != named.UNSEEN)
        states = numbered(state for _, hidden in rows for state in hidden)
        if not states:
            raise GhmmError("there is nothing to count: every sequence is empty")
        paths = encode([hidden for _, hidden in rows], states)
        transitions = probabilities.count_transitions(paths, len(states), order, end, smoothing)
        counts = probabilities.zeros((len(states), len(symbols) + 1))
        np.add.at(counts, (paths.ids, encode([seen for seen, _ in rows], symbols).ids), 1)
        return cls.from_arrays(states, symbols, transitions, normalized(counts + smoothing))

    @property
    def order(self) -> int:
        """How many states the next one depends on."""
        return self.transitions.ndim - 1

    @cached_property
    def has_end(self) -> bool:
        """Whether there is an end state, which every sequence must reach."""
        return bool(self.transitions[..., -1].any())

    def __repr__(self) -> str:
        return f"<HMM of order {self.order}: {len(self.states)} states, {len(self.symbols)} symbols>"

    @cached_property
    def _inference(self) -> Inference:
        return Inference(self.transitions, self.emissions)

    def _encode_for_trellis(self, sequences: Sequence[Sequence[Symbol]]) -> EncodedSequences:
        """The symbols' ids, unless a sequence is too long for all the columns of its trellis to be kept."""
        longest = max(map(len, sequences), default=0)
        limit = probabilities.MAX_TRELLIS_CELLS // self.transitions[..., 0].size
        if longest > limit:
            raise GhmmError(f"a sequence of {longest:,} symbols needs over 2 GB; cut it into parts of up to {limit:,}")
        return encode(sequences, self._index)

    def log_likelihood(self, sequence: Iterable[Symbol], *, backward: bool = False) -> float:
        """log P(sequence), by the forward algorithm or the backward one; -inf if it is impossible."""
        return self._inference.log_likelihood(encode([sequence], self._index).ids, backward=backward)

    def viterbi(self, sequence: Iterable[Symbol]) -> tuple[list[State], float]:
        """The likeliest states and log P(states, sequence); ([], -inf) if the sequence is impossible."""
        return self._viterbi([as_sequence(sequence)], indices=[0])[0]

    def viterbi_many(self, sequences: Iterable[Iterable[Symbol]]) -> list[tuple[list[State], float]]:
        """`viterbi` of each sequence, in one call to the kernel. Equal short sequences are decoded once."""
        return self._viterbi(*_deduplicated(sequences))

    def _viterbi(self, sequences: list[Sequence[Symbol]], indices: list[int]) -> list[tuple[list[State], float]]:
        encoded = self._encode_for_trellis(sequences)
        path, log_probs = self._inference.viterbi(encoded)
        scores, bounds = log_probs.tolist(), encoded.bounds.tolist()
        return [
            (hmm_symbols.decode(self.states, path, bounds[i], bounds[i + 1]) if scores[i] > -np.inf else [], scores[i])
            for i in indices
        ]

    def posteriors(self, sequence: Iterable[Symbol]) -> Floats:
        """P(state | sequence): a row for each symbol, a column for each of `states`. All zero if it is impossible."""
        encoded = self._encode_for_trellis([as_sequence(sequence)])
        table = np.zeros((len(encoded.ids), len(self.states)))
        positions = np.arange(len(table), dtype=np.intc)
        self._inference.expect(
            encoded, weights=np.ones(1), count_rows=positions, state_counts=table, transition_counts=None
        )
        return table

    def posterior_decode(self, sequence: Iterable[Symbol]) -> list[State]:
        """The likeliest state at each position, which gets the most states right; [] if the sequence is impossible."""
        table = self.posteriors(sequence)
        return [self.states[i] for i in table.argmax(1).tolist()] if table.any() else []

    def sample(
        self, length: int | None = None, *, seed: int | np.random.Generator | None = None
    ) -> tuple[list[Symbol], list[State]]:
        """Draws (symbols, states), up to the end state or `length`, whichever is first. Only seen symbols are drawn."""
        if length is None and not self.has_end:
            raise GhmmError("a model without an end state needs a length to sample")
        random = np.random.default_rng(seed)
        transition_cdf, emission_cdf = self.transitions.cumsum(-1), self.emissions[:, :-1].cumsum(-1)
        history = (len(self.states),) * self.order
        symbols: list[Symbol] = []
        states: list[State] = []

        def draw(row: Floats) -> int:
            if not row.any():
                raise GhmmError(f"cannot sample on from state {states[-1]!r}: its row is all zero")
            return int(row.searchsorted(random.random() * row[-1], side="right"))

        while length is None or len(states) < length:
            if (state := draw(transition_cdf[history])) == len(self.states):
                break
            if length is None and len(states) == _MAX_SAMPLE_LENGTH:
                raise GhmmError(f"the end state was not reached in {_MAX_SAMPLE_LENGTH:,} steps; give a length")
            history = (*history[1:], state)
            states.append(self.states[state])
            symbols.append(self.symbols[draw(emission_cdf[state])])
        return symbols, states

    def baum_welch(
        self,
        sequences: Iterable[Iterable[Symbol]],
        iterations: int = 20,
        *,
        fixed: Collection[str] = (),
        smoothing: float = 0.0,
        tolerance: float = 1e-6,
    ) -> tuple[Self, list[float]]:
        """A model refitted to unlabelled sequences, and their log likelihood before each round.

        `fixed` names tables to hold: "pi", "A", "B". A zero stays zero; `smoothing` is added to every other count.
        It stops early once a round changes the log likelihood by less than `tolerance` times its size.
        """
        held = {fixed} if isinstance(fixed, str) else set(fixed)
        if unknown := held - {"pi", "A", "B"}:
            raise unknown_name("table", min(unknown), ["pi", "A", "B"])
        probabilities.check_smoothing(smoothing)
        distinct, indices = _deduplicated(sequences)
        encoded = self._encode_for_trellis(distinct)
        weights = np.bincount(np.array(indices, np.intp)).astype(np.float64)
        start = (-1,) * self.order  # the row of `transitions` that is pi
        model = self
        history: list[float] = []
        while len(history) < iterations and not probabilities.converged(history, tolerance):
            emission_counts, transition_counts = np.zeros(self.emissions.T.shape), np.zeros(self.transitions.shape)
            log_likelihoods = model._inference.expect(
                encoded,
                weights=weights,
                count_rows=encoded.ids,
                state_counts=emission_counts,
                transition_counts=None if {"pi", "A"} <= held else transition_counts.reshape(-1, len(self.states) + 1),
            )
            if np.isneginf(log_likelihoods).any():
                impossible = tuple(distinct[log_likelihoods.argmin()])
                raise GhmmError(f"the model cannot give the sequence {impossible!r:.80}")
            history.append(float((log_likelihoods * weights).sum()))
            transitions = probabilities.reestimated(model.transitions, transition_counts, smoothing)
            pi = model.transitions[start] if "pi" in held else transitions[start]
            if "A" in held:
                transitions = model.transitions.copy()
            transitions[start] = pi
            emissions = model.emissions
            if "B" not in held:
                emissions = probabilities.reestimated(emissions, emission_counts.T, smoothing)
            model = self.from_arrays(self.states, self.symbols, transitions, emissions)
        return model, history

    def to_dict(self) -> dict[str, Any]:
        """`pi`, `A` and `B` for JSON. States and symbols that are not strings are kept in `states` and `symbols`."""
        states, symbols = named.json_names("states", self.states), named.json_names("symbols", self.symbols)
        data = named.to_mappings(states, symbols, self.transitions, self.emissions)
        for kind, items in ("states", self.states), ("symbols", self.symbols):
            if values := {str(item): named.json_value(item) for item in items if not isinstance(item, str)}:
                data[kind] = values
        return data

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The reverse of `to_dict`, with or without an outer key `hmm`."""
        inner = data.get("hmm", data) if isinstance(data, Mapping) else None
        for key in "pi", "A", "B":
            if not isinstance(inner, Mapping) or key not in inner:
                raise GhmmError(f"an HMM is a mapping with the tables pi, A and B, and {key} is missing")
        assert inner is not None
        states, symbols, transitions, emissions = named.to_arrays(inner["pi"], inner["A"], inner["B"])
        states = named.restored("states", states, inner.get("states", {}))
        symbols = named.restored("symbols", symbols, inner.get("symbols", {}))
        return cls.from_arrays(states, symbols, transitions, emissions)

    def save(self, path: str | PathLike[str], *, wrap: bool = False) -> None:
        """Writes `to_dict` as JSON; with `wrap`, under an outer key `hmm`."""
        files.save({"hmm": self.to_dict()} if wrap else self.to_dict(), path)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """Reads JSON in the form that `from_dict` takes."""
        return files.load(cls.from_dict, path)


def _deduplicated(sequences: Iterable[Iterable[Symbol]]) -> tuple[list[Sequence[Symbol]], list[int]]:
    """The sequences without repeats of short ones, and the index among those of each sequence given."""
    distinct: list[Sequence[Symbol]] = []
    index_of: dict[Any, int] = {}
    indices = []
    for items in sequences:
        sequence: Any = items if type(items) is str else as_sequence(items)
        index = len(distinct)
        if len(sequence) <= _MAX_DEDUPLICATED_LENGTH:
            index = index_of.setdefault(sequence if type(sequence) is str else tuple(sequence), index)
        if index == len(distinct):
            # The caller may yield one list again and again with new contents, so a list is copied.
            distinct.append(sequence.copy() if type(sequence) is list else sequence)
        indices.append(index)
    return distinct, indices
