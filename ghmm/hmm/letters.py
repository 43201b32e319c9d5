"""An HMM whose states are intended letters and whose symbols are typed ones."""

import math
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ghmm.errors import GhmmError
from ghmm.hmm import files, letter_errors, named, probabilities, unaligned
from ghmm.hmm.channel import DROP, SWAP, Channel, encode_letters
from ghmm.hmm.model import HMM
from ghmm.hmm.probabilities import Floats, logs, normalized, numbered
from ghmm.kernels import hmm_slips

if TYPE_CHECKING:
    import regex

LONGEST_WORD = 100  # aligning is quadratic, and anything longer is no word
_MIN_LETTER_SHARE = 1e-4
_MAX_ALPHABET_BY_ORDER = {1: 2000, 2: 150}


class LetterModel:
    """Repairs words letter by letter, without a dictionary, in any alphabet. It never changes.

    Make one with `train`, `from_words` or `load`. The constructor takes what `to_arrays` gives. A letter may always
    be replaced by another; a model "with slips" also knows dropped, inserted and swapped letters.

    Attributes:
        alphabet: the letters, in the order of the arrays' axes.
        hmm: the transitions and the substitutions, which are the whole model unless it has slips.
    """

    alphabet: str

    def __init__(self, alphabet: str, transitions: ArrayLike, typing: ArrayLike, inserting: ArrayLike) -> None:
        if not isinstance(alphabet, str) or not alphabet:
            raise GhmmError("the alphabet must be a string of letters")
        size = len(alphabet)
        self.alphabet, self._index = alphabet, numbered(alphabet)
        self._channel = Channel(
            probabilities.checked("typing probabilities", typing, (size, size + 2)),
            probabilities.checked("insertion probabilities", inserting, (size + 1, size + 1)),
        )
        emissions = np.pad(normalized(self._channel.typing[:, :DROP]), ((0, 0), (0, 1)))
        self.hmm: HMM[str, str] = HMM.from_arrays(alphabet, alphabet, transitions, emissions)

    @classmethod
    def from_words(
        cls,
        words: Iterable[str] | Mapping[str, float],
        order: int = 2,
        *,
        end: bool = True,
        slips: bool = False,
        smoothing: float = 0.01,
        damping: float = 0.75,
        letters: Iterable[str] = (),
    ) -> Self:
        """Counts transitions in rightly spelt words, and takes all substitutions to be equally likely.

        The alphabet is `letters` and every letter that makes up one in 10,000 of the words'. With `slips`, letters
        may also be dropped, inserted and swapped. With `end`, the end of the word is a state. Each word's count is
        raised to the power `damping`: below 1 the model carries over better to text on other subjects.
        """
        frequencies = {word: float(count) for word, count in Counter(words).items() if len(word) <= LONGEST_WORD}
        if not all(0 <= count < math.inf for count in frequencies.values()):
            raise GhmmError("the count of a word must be a number from 0 up")
        if not 0 < damping <= 1:
            raise GhmmError(f"damping must be above 0 and at most 1, not {damping}")
        weights = np.fromiter(frequencies.values(), np.float64)
        seen = numbered("".join(frequencies))
        encoded = probabilities.encode(list(frequencies), seen)
        shares = normalized(np.bincount(encoded.ids, np.repeat(weights, np.diff(encoded.bounds))).astype(np.float64))
        if not shares.any():
            raise GhmmError("there are no words to learn from")
        index = numbered(sorted({*letters, *(letter for letter, i in seen.items() if shares[i] >= _MIN_LETTER_SHARE)}))
        if len(index) > _MAX_ALPHABET_BY_ORDER.get(order, math.inf):
            raise GhmmError(
                f"order {order} takes {_MAX_ALPHABET_BY_ORDER[order]:,} letters, and there are {len(index):,}"
            )
        kept = np.fromiter(map(frozenset(index).issuperset, frequencies), bool)
        paths = encode_letters([word for word, keep in zip(frequencies, kept, strict=True) if keep], index)
        transitions = probabilities.count_transitions(
            paths, len(index), order, end, smoothing, weights[kept] ** damping
        )
        guess = Channel.guess(len(index), slips)
        return cls("".join(index), transitions, guess.typing, guess.inserting)

    @classmethod
    def train(
        cls,
        pairs: Iterable[tuple[str, str]],
        order: int = 2,
        *,
        end: bool = True,
        slips: bool | None = None,
        smoothing: float = 0.01,
        iterations: int = 5,
    ) -> Self:
        """Learns everything from (typed, intended) words. By default it has slips if a pair differs in length."""
        rows = [pair for pair in pairs if max(map(len, pair)) <= LONGEST_WORD]
        if slips is None:
            slips = any(len(typed) != len(intended) for typed, intended in rows)
        letters = set("".join(typed + intended for typed, intended in rows))
        words = [intended for _, intended in rows]
        model = cls.from_words(words, order, end=end, slips=slips, smoothing=smoothing, damping=1, letters=letters)
        return model.fit_errors(rows, iterations, smoothing=smoothing)[0]

    @property
    def has_slips(self) -> bool:
        """Whether it knows of dropped, inserted or swapped letters."""
        return self._channel.slips

    def __repr__(self) -> str:
        slips = ", slips" if self.has_slips else ""
        return f"<LetterModel of order {self.hmm.order}: {len(self.alphabet)} letters{slips}>"

    def _with(self, transitions: Floats, channel: Channel) -> Self:
        return type(self)(self.alphabet, transitions, channel.typing, channel.inserting)

    def _can_decode(self, word: str) -> bool:
        return 0 < len(word) <= LONGEST_WORD and all(map(self._index.__contains__, word))

    def fit_errors(
        self, pairs: Iterable[tuple[str, str]], iterations: int = 5, *, smoothing: float = 0.01, tolerance: float = 1e-4
    ) -> tuple[Self, list[float]]:
        """Refits the errors to (typed, intended) words by EM over their alignments. Returns what `baum_welch` does."""
        probabilities.check_smoothing(smoothing)
        frequencies = Counter(
            (typed, intended) for typed, intended in pairs if max(len(typed), len(intended)) <= LONGEST_WORD
        )
        typed, intended = (encode_letters([pair[side] for pair in frequencies], self._index) for side in (0, 1))
        channel, weights = self._channel, np.fromiter(frequencies.values(), np.float64)
        if not np.isfinite(channel.log_probs(typed, intended)).any():
            raise GhmmError("no pair can be aligned; words of different lengths need a model with slips")
        history: list[float] = []
        while len(history) < iterations and not probabilities.converged(history, tolerance):
            channel, total = channel.refit(typed, intended, weights, smoothing)
            history.append(total)
        return self._with(self.hmm.transitions, channel), history

    def baum_welch(
        self,
        typed: Iterable[str],
        iterations: int = 5,
        *,
        fit_transitions: bool = False,
        smoothing: float = 0.01,
        tolerance: float = 1e-4,
    ) -> tuple[Self, list[float]]:
        """A model whose errors are refitted to typed words alone, and their log likelihood before each round.

        Words with letters outside the alphabet are passed over. With `fit_transitions`, the model may come to take
        common slips for spelling.
        """
        probabilities.check_smoothing(smoothing)
        words = [word for word in typed if self._can_decode(word)]
        if not words:
            raise GhmmError("no typed word is written in the model's alphabet")
        if not self.has_slips:
            fixed = () if fit_transitions else ("pi", "A")
            hmm, history = self.hmm.baum_welch(words, iterations, fixed=fixed, smoothing=smoothing, tolerance=tolerance)
            typing = np.pad(hmm.emissions[:, :-1], ((0, 0), (0, 2)))
            return self._with(hmm.transitions, Channel(typing, self._channel.inserting)), history
        frequencies = Counter(words)
        encoded, weights = encode_letters(list(frequencies), self._index), np.fromiter(frequencies.values(), np.float64)
        transitions, channel, history = self.hmm.transitions, self._channel, []
        while len(history) < iterations and not probabilities.converged(history, tolerance):
            counts, log_likelihoods = unaligned.expect(transitions, channel, encoded, weights)
            if np.isneginf(log_likelihoods).any():
                raise GhmmError(f"the model cannot give the word {list(frequencies)[log_likelihoods.argmin()]!r}")
            history.append(float((log_likelihoods * weights).sum()))
            channel = channel.reestimated(counts.typing, counts.inserting, smoothing)
            if fit_transitions:
                transitions = probabilities.reestimated(transitions, counts.transitions, smoothing)
        return self._with(transitions, channel), history

    def log_probs(self, typed: Sequence[str], intended: Sequence[str]) -> Floats:
        """log P(typed | intended) of each pair of words, summed over its alignments; -inf beyond 100 letters."""
        if len(typed) != len(intended):
            raise GhmmError(f"there are {len(typed)} typed words but {len(intended)} intended ones")
        rows = [i for i, pair in enumerate(zip(typed, intended, strict=True)) if max(map(len, pair)) <= LONGEST_WORD]
        scores = np.full(len(typed), -np.inf)
        scores[rows] = self._channel.log_probs(
            encode_letters([typed[i] for i in rows], self._index),
            encode_letters([intended[i] for i in rows], self._index),
        )
        return scores

    @cached_property
    def _log_transitions(self) -> tuple[Floats, Floats]:
        transitions = self.hmm.transitions
        return logs(transitions.reshape(-1, len(transitions))), logs(probabilities.stop_weights(transitions))

    def decode(self, word: str, *, posterior: bool = False, beam: float = math.inf) -> str:
        """The likeliest intended word. One with a letter outside the alphabet, capitals apart, comes back as it is.

        `posterior` takes the likeliest letter at each position instead, and needs a model without slips. With slips, a
        `beam` of about 10 is faster, because it prunes paths whose log score trails by that much.
        """
        if posterior and self.has_slips:
            raise GhmmError("posterior decoding needs a model without slips, whose letters stay in their places")
        if not self._can_decode(word):
            composed = unicodedata.normalize("NFC", word)
            for plain, recase in (composed, str), (composed.lower(), str.capitalize), (composed.lower(), str.upper):
                if self._can_decode(plain) and recase(plain) == composed:
                    repaired = self.decode(plain, posterior=posterior, beam=beam)
                    return word if repaired == plain else recase(repaired)
            return word
        if not self.has_slips:
            letters = self.hmm.posterior_decode(word) if posterior else self.hmm.viterbi(word)[0]
            return "".join(letters) or word
        typed = np.array([self._index[letter] for letter in word], np.intc)
        ids, _ = hmm_slips.decode(*self._log_transitions, *self._channel.log_tables, typed, unaligned.MAX_DROPS, beam)
        return "".join(self.alphabet[i] for i in ids) or word

    def correct(self, text: str, *, posterior: bool = False) -> str:
        """`text` with each word decoded. A word is a run of letters, digits and whatever else is in the alphabet."""
        return self._word.sub(lambda word: self.decode(word[0], posterior=posterior), text)

    @cached_property
    def _word(self) -> "regex.Pattern[str]":
        import regex

        return regex.compile(rf"[\w{regex.escape(''.join(self.alphabet.split()))}]+")

    def evaluate(self, pairs: Iterable[tuple[str, str]], *, posterior: bool = False) -> dict[str, float]:
        """Letter and word error on (typed, intended) words, before and after; and errors corrected and introduced."""
        rows = [pair for pair in pairs if max(map(len, pair)) <= LONGEST_WORD]
        if not rows:
            raise GhmmError("there are no words to evaluate on")
        decoded = {typed: self.correct(typed, posterior=posterior) for typed in {typed for typed, _ in rows}}
        return letter_errors.score((typed, decoded[typed], intended) for typed, intended in rows)

    def to_arrays(self) -> dict[str, Any]:
        """The constructor's arguments by name: a string and three arrays."""
        typing, inserting = self._channel.typing, self._channel.inserting
        return {
            "alphabet": self.alphabet,
            "transitions": self.hmm.transitions,
            "typing": typing,
            "inserting": inserting,
        }

    def save(self, path: str | PathLike[str]) -> None:
        """Writes `hmm` as JSON, with any slips: `drop[letter]`, `swap[letter]`, `insert[before][letter]`."""
        data: dict[str, Any] = {"hmm": self.hmm.to_dict()}
        if self.has_slips:
            data["drop"] = named.nest(self._channel.typing[:, DROP], self.alphabet)
            data["swap"] = named.nest(self._channel.typing[:, SWAP], self.alphabet)
            data["insert"] = named.nest(self._channel.inserting, [*self.alphabet, named.START], self.alphabet)
        files.save(data, path)

    @classmethod
    def load(cls, path: str | PathLike[str]) -> Self:
        """Reads what `save` wrote, or any HMM whose states and symbols are letters."""
        return files.load(cls._from_dict, path)

    @classmethod
    def _from_dict(cls, data: Mapping[str, Any]) -> Self:
        hmm: HMM[Any, Any] = HMM.from_dict(data)
        index = numbered([*hmm.states, *hmm.symbols])
        for letter in index:
            if not isinstance(letter, str) or len(letter) != 1:
                raise GhmmError(f"not a letter model: {letter!r:.40} is not one letter")
        size = len(index)
        transitions = probabilities.zeros((size + 1,) * (hmm.order + 1))
        places = [*range(len(hmm.states)), size]  # of the HMM's states, and of its boundary
        transitions[np.ix_(*[places] * (hmm.order + 1))] = hmm.transitions
        typing, inserting = np.zeros((size, size + 2)), np.zeros((size + 1, size + 1))
        typing[: len(hmm.states), [index[symbol] for symbol in hmm.symbols]] = normalized(hmm.emissions[:, :-1])
        named.fill("drop", typing[:, DROP], data.get("drop", {}), index)
        named.fill("swap", typing[:, SWAP], data.get("swap", {}), index)
        named.fill("insert", inserting, data.get("insert", {}), {**index, named.START: size}, index)
        typing[:, :DROP] *= np.maximum(1 - typing[:, DROP:].sum(1, keepdims=True), 0)
        inserting[:, -1] = np.maximum(1 - inserting.sum(1), 0)
        return cls("".join(index), transitions, typing, inserting)
