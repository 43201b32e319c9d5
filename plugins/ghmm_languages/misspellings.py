"""Estimates which entries of a frequency list are misspellings, without a dictionary.

An entry is a suspect if it has a rival: a commoner word that is one edit away, or that has the accents it lacks, or
two words that it runs together. A small neural network, fitted on languages that have a dictionary, turns the
evidence into the log odds that a suspect is no word.
"""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Affixes, EditRules, Lexicon, Status, Strings, installed
from ghmm_languages.orthography.accents import AccentErrors, PlainForms, accentless_ratios, is_usual_ratio
from ghmm_languages.orthography.alike import AlikeLetters
from ghmm_languages.orthography.conventions import Conventions

Floats = NDArray[np.float32]
Ints = NDArray[np.int32]

NETWORK = Path(__file__).parent / "data" / "misspellings.json"

_RIVALS_AMONG = 40_000  # the commonest words; the misspellings of rarer ones are too rare to be judged
_COMMON_ENTRIES = 150_000  # to save time, the rivals of rarer entries must be common words
_MIN_GAIN = 0.7  # log(P(rival) / P(entry))
_MAX_RIVALS = 6
_COMMON_WORD = -11.5  # the log probability of a rival whose misspellings are common enough to be listed
_MIN_SPLIT_GAIN = -3.0  # log(P(first) P(second) / P(entry))
_JOINING_WORDS, _JOINED_WORDS = 100, 5_000  # one half is among so many of the commonest words, and the other half
_NO_ERROR = -30.0


@dataclass(frozen=True)
class Suspects:
    """The entries that have a rival.

    Attributes:
        ids: Their places in the list, shape (suspects,).
        rivals: The place of each one's likeliest rival, or -1 if it can only be two words run together.
        evidence: The network's input, shape (suspects, features).
        has_accentless_ratio: It is as common beside a word with accents as such misspellings are in this list.
    """

    ids: Ints
    rivals: Ints
    evidence: Floats
    has_accentless_ratio: NDArray[np.bool_]

    def log_odds(self) -> Floats:
        """log(P(no word) / P(word)), by the shipped network."""
        layers = {name: np.array(layer, np.float32) for name, layer in json.loads(NETWORK.read_bytes()).items()}
        hidden = np.tanh(self.evidence @ layers["hidden_weights"] + layers["hidden_bias"])
        return np.asarray(hidden @ layers["output_weights"] + layers["output_bias"], np.float32)


def find_suspects(
    words: Sequence[str], log_probs: Floats, is_native: NDArray[np.bool_], english: Floats, conventions: Conventions
) -> Suspects:
    """The suspects among `words`, which are "</s>" and then the commonest first.

    The arrays have an item for each word: whether it is in the language's letters, and its log probability in English.
    """
    is_rival = is_native & (np.arange(len(words)) < _RIVALS_AMONG)
    lexicon = Lexicon.build(words, log_probs, is_rival * Status.KNOWN, 0)
    spellings = Strings.of(words)
    forms = PlainForms(lexicon.alphabet, conventions.stand_ins)

    entries, rivals = _pairs(lexicon, words, spellings, is_native, forms)
    errors = _error_log_probs(spellings.take(entries), spellings.take(rivals), lexicon.alphabet, conventions)
    gains = log_probs[rivals] - log_probs[entries]
    split_gains, split_lengths = _splits(lexicon, words)

    # One row for each suspect, with its likeliest rival.
    order = np.lexsort((-(gains + errors), entries))
    best = order[np.unique(entries[order], return_index=True)[1]]
    ids = np.union1d(entries, np.flatnonzero(split_gains > _MIN_SPLIT_GAIN)).astype(np.int32)
    rows, pair_rows = ids.searchsorted(entries[best]), ids.searchsorted(entries)

    def of_best(values: NDArray[np.generic], default: float = 0) -> Floats:
        column = np.full(len(ids), default, np.float32)
        column[rows] = values
        return column

    edits = _edits(spellings.take(entries[best]), spellings.take(rivals[best]))
    typical_gains, edit_counts = _edit_statistics(edits, gains[best], log_probs[rivals[best]] > _COMMON_WORD)
    greatest_gains = np.zeros(len(ids), np.float32)
    np.maximum.at(greatest_gains, pair_rows, gains)
    suspects = [words[word] for word in ids.tolist()]
    own, lengths = log_probs[ids], spellings.lengths[ids]
    letter_log_probs = lexicon.spelling.log_probs(suspects)
    affixes = Affixes(Affixes.fit(lexicon.words()))
    relatives = affixes.support(suspects, _all_known(lexicon))
    frequencies = dict(zip(words[1:_COMMON_ENTRIES], np.exp(log_probs[1:_COMMON_ENTRIES]).tolist(), strict=True))
    frequencies |= zip(suspects, np.exp(own).tolist(), strict=True)
    ratios = accentless_ratios(frequencies, forms)
    columns = [
        own,
        own - log_probs.min(),
        np.minimum(lengths, 14),
        1 / lengths,
        # The noisy channel: how many of the entry's uses its rivals' typos would account for.
        np.log(np.bincount(pair_rows, np.exp(gains + errors), len(ids)) + 1e-6),
        of_best(gains[best]),
        of_best(np.maximum(errors[best], -14), -14),
        greatest_gains,
        np.bincount(pair_rows, minlength=len(ids)),
        of_best(typical_gains),
        of_best(edit_counts),
        of_best(edits[:, -1] == 0),
        *_accent_evidence(suspects, ratios).T,
        letter_log_probs / (lengths + 1),
        of_best(lexicon.spelling.log_probs(spellings.take(rivals[best])) - letter_log_probs[rows]).clip(-12, 12),
        relatives[:, 0],
        np.log1p(relatives[:, 1]),
        relatives[:, 2],
        np.maximum(split_gains[ids], -8),
        split_lengths[ids],
        np.clip(english[ids] - own, -5, 7),
        english[ids] > english.min(),
    ]
    is_usual = np.array([word in ratios and is_usual_ratio(*ratios[word]) for word in suspects], np.bool_)
    evidence = np.column_stack(columns).astype(np.float32)
    return Suspects(ids, of_best(rivals[best], -1).astype(np.int32), evidence, is_usual)


def _all_known(lexicon: Lexicon) -> Lexicon:
    return replace(lexicon, status=np.full_like(lexicon.status, Status.KNOWN))


def _pairs(
    lexicon: Lexicon, words: Sequence[str], spellings: Strings, is_native: NDArray[np.bool_], forms: PlainForms
) -> tuple[Ints, Ints]:
    """The ids of each distinct (entry, rival)."""
    floors = np.where(is_native, lexicon.log_probs + _MIN_GAIN, 0).astype(np.float32)
    floors[_COMMON_ENTRIES:] = np.maximum(floors[_COMMON_ENTRIES:], _COMMON_WORD)
    entries, rivals = lexicon.searcher.near(spellings, 1, floors, 0.0, 20.0, _MAX_RIVALS)
    variants = [(variant, word) for word in lexicon.known_ids.tolist() for variant in forms.variants(words[word])]
    plain, accented = lexicon.ids(variant for variant, _ in variants), np.array([w for _, w in variants], np.int32)
    usable = (plain > 0) & (lexicon.log_probs[accented] > lexicon.log_probs[plain] + _MIN_GAIN)
    keys = np.union1d(entries.astype(np.int64) << 32 | rivals.values, (plain.astype(np.int64) << 32 | accented)[usable])
    return (keys >> 32).astype(np.int32), keys.astype(np.int32)


def _error_log_probs(typed: Strings, intended: Strings, alphabet: str, conventions: Conventions) -> Floats:
    models: list[EditRules] = [
        installed("error model", "keyboard", layout=conventions.layout or "qwerty"),
        AlikeLetters(alphabet),
        AccentErrors(alphabet, conventions.stand_ins),
    ]
    return np.asarray(np.max([model.log_probs(typed, intended) for model in models], axis=0).clip(_NO_ERROR))


def _splits(lexicon: Lexicon, words: Sequence[str]) -> tuple[Floats, Floats]:
    """For each entry: log(P(first) P(second) / P(entry)) of its best cut, and the letters in the shorter half.

    Only common words are run together often enough to be listed, so those are joined and looked up.
    """
    gains, lengths = np.full(len(lexicon), -np.inf, np.float32), np.zeros(len(lexicon), np.float32)
    common = lexicon.known_ids[:_JOINED_WORDS]
    halves = [words[word].rstrip("'") for word in common.tolist()]
    half_lengths = np.array([len(half) for half in halves])
    for word, short in zip(common[:_JOINING_WORDS].tolist(), halves, strict=False):
        for joined in ([short + half for half in halves], [half + short for half in halves]):
            entries = lexicon.ids(joined)
            found = lexicon.log_probs[word] + lexicon.log_probs[common] - lexicon.log_probs[entries]
            better = (entries > 0) & (found > gains[entries])
            gains[entries[better]] = found[better]
            lengths[entries[better]] = np.minimum(half_lengths[better], len(short))
    return gains, lengths


def _edits(typed: Strings, intended: Strings) -> Ints:
    """What tells one kind of edit from another, shape (pairs, 4).

    The columns are the letters gained, the first typed and the first intended letter that differ, and the intended
    letter after the edit. A letter is a code point, or 0 past the end of the word.
    """

    def letters(words: Strings, places: Ints) -> Ints:
        found = words.values.take(words.offsets[:-1] + places, mode="clip")
        return np.where(places < words.lengths, found, 0)

    place = np.zeros(len(typed), np.int32)
    while (agree := (letters(typed, place) == letters(intended, place)) & (place < typed.lengths)).any():
        place += agree
    growth = typed.lengths - intended.lengths
    wrote = np.where(growth < 0, 0, letters(typed, place))
    meant = np.where(growth > 0, 0, letters(intended, place))
    following = letters(intended, np.where(growth > 0, place, place + 1))
    return np.column_stack([growth, wrote, meant, following])


def _edit_statistics(edits: Ints, gains: Floats, is_common: NDArray[np.bool_]) -> tuple[Floats, Floats]:
    """For each pair: how far the mean gain of its kind of edit is above that of all kinds, and how common the kind is.

    An edit that makes another inflection leads to words of like frequency; a slip leads to far rarer ones. Only the
    pairs that `is_common` marks are counted.
    """
    kinds = np.zeros(len(edits), np.int64)
    for column in edits.T:  # far quicker than np.unique(edits, axis=0)
        kinds = np.unique((kinds << 32) + column, return_inverse=True)[1]
    counts, sums = np.bincount(kinds, is_common), np.bincount(kinds, gains * is_common)
    overall = sums.sum() / max(counts.sum(), 1)
    means = (sums + 2 * overall) / (counts + 2)
    return (means - overall)[kinds].astype(np.float32), np.log1p(counts * 1e4 / max(counts.sum(), 1))[kinds]


def _accent_evidence(suspects: Sequence[str], ratios: Mapping[str, tuple[float, float]]) -> Floats:
    """Shape (suspects, 3): it is a word without its accents, how much rarer, and how far above the usual ratio."""
    table = np.zeros((len(suspects), 3), np.float32)
    for row, word in enumerate(suspects):
        if word in ratios:
            ratio, expected = ratios[word]
            table[row] = 1, -math.log(ratio), math.log(ratio / max(expected, 0.002))
    return table
