"""The words of a model, with their frequencies and what else is noted of them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ghmm.kernels.rows import Rows
from ghmm.kernels.trie import Tries
from ghmm.kernels.vocabulary import Vocabulary, WordIndex
from ghmm.lm.dictionaries import Dictionary, dictionary_from_tree
from ghmm.lm.letter_ngrams import SpellingModel, require_numbers
from ghmm.lm.word_tables import MAX_WORDS, Layer, build_tries, check_trie
from ghmm.support.arrays import Floats, Ints, Octets, Tree, Uints, require_array, require_scores
from ghmm.support.checks import require
from ghmm.support.lazy import lazy
from ghmm.text.boundary import BOUNDARY, BOUNDARY_WORD

_MAX_ATTRIBUTES = 64  # each gives feature columns
_MAX_DICTIONARIES = 8  # each costs a look-up


class Status:
    """The bits of a word's status. A word with none is merely listed: it has a frequency.

    Attributes:
        KNOWN: Really a word: it is searched for, and typing it is no sign of a typo.
        BARRED: Never given as a correction: a misspelling or, if also KNOWN, an offensive or unwanted word.
        PINNED: Left alone: added by the user, or a regional spelling.
        PROPER: Always written with a capital.
        ADDED: Held by the small tries that `Lexicon.extended` builds.
        UNWANTED: BARRED by the user, so that no corpus lifts the bar.
    """

    KNOWN = 1
    BARRED = 2
    PINNED = 4
    PROPER = 8
    ADDED = 16
    UNWANTED = 32


@dataclass(frozen=True, eq=False, repr=False)
class Lexicon:
    """Words by id, in lower case; id 0 is the sentence boundary. `word in lexicon` asks whether a word is known.

    Attributes:
        layers: The spellings with their hash tables: the model's own words, and then any that were added.
        tries: A forward and a backward trie of the known words, and another pair for those with `Status.ADDED`.
        log_probs: The natural log of each word's unigram probability.
        status: Each word's `Status` bits.
        attributes: Numbers from 0 to 255 for features to read, of shape (words + 1, len(attribute_names)). The last
            row is for words that are not listed.
        spelling: A letter n-gram model of the known words.
        unknown_log_prob: log P(a word is not listed). An unlisted word scores this plus its score under `spelling`.
        alphabet: The letters of the known words. A word with another letter is never edited.
        clitic: An ending such as `'s` that any word may take, or the empty string.
        dictionaries: They accept more words than can be listed. Only components that ask them are affected.
    """

    layers: tuple[Layer, ...]
    tries: tuple[Uints, ...]
    log_probs: Floats
    status: Octets
    attributes: Octets
    attribute_names: tuple[str, ...]
    spelling: SpellingModel
    unknown_log_prob: float
    alphabet: str
    clitic: str
    dictionaries: tuple[Dictionary, ...] = ()

    @classmethod
    def build(
        cls,
        words: Sequence[str],
        log_probs: ArrayLike,
        status: ArrayLike,
        unknown_log_prob: float,
        attributes: Mapping[str, ArrayLike] | None = None,
        *,
        max_letter_model_words: int | None = None,
    ) -> "Lexicon":
        """A lexicon of distinct `words`, the first of which is "</s>". Attributes are integers from 0 to 255.

        The letter n-gram model is fitted on the first `max_letter_model_words` known words, or on all.
        """
        require(len(words) and words[BOUNDARY] == BOUNDARY_WORD, f"the first word must be {BOUNDARY_WORD}")
        require(len(words) <= MAX_WORDS, f"a lexicon holds {MAX_WORDS:,} words at most")
        scores, bits = np.array(log_probs, np.float32), np.array(status, np.uint8)
        bits[BOUNDARY] = Status.BARRED
        known_ids = np.flatnonzero(bits & Status.KNOWN)
        known = [words[word] for word in known_ids.tolist()]
        table = np.zeros((len(words) + 1, len(attributes or ())), np.uint8)
        for column, values in enumerate((attributes or {}).values()):
            table[:-1, column] = values
        return cls(
            (Layer.of(words),),
            build_tries(known, scores[known_ids]),
            scores,
            bits,
            table,
            tuple(attributes or ()),
            SpellingModel.fit(known[:max_letter_model_words]),
            float(unknown_log_prob),
            _alphabet(known),
            _clitic(known),
        )

    def extended(self, words: Sequence[str], log_probs: ArrayLike, status: ArrayLike = Status.KNOWN) -> "Lexicon":
        """This lexicon with distinct `words` added, or made at least as likely. Ids and the big tries stay as they are.

        A word that becomes known gets the attributes that are typical of its frequency, and is no longer a misspelling.
        """
        ids = self.ids(words)
        new_words = [words[place] for place in np.flatnonzero(ids < 0).tolist()]
        require(len(self) + len(new_words) <= MAX_WORDS, f"a lexicon holds {MAX_WORDS:,} words at most")
        ids[ids < 0] = np.arange(len(self), len(self) + len(new_words))
        scores = np.concatenate([self.log_probs, np.full(len(new_words), -np.inf, np.float32)])
        bits = np.concatenate([self.status, np.zeros(len(new_words), np.uint8)])
        table = np.concatenate([self.attributes, self.attributes[[-1] * len(new_words)]])

        given_scores = np.broadcast_to(np.asarray(log_probs, np.float32), ids.shape)
        given_bits = np.broadcast_to(np.asarray(status, np.uint8), ids.shape)
        promoted = (given_bits & ~bits[ids] & Status.KNOWN) != 0
        raised = (given_scores > scores[ids]) & (((given_bits | bits[ids]) & Status.KNOWN) != 0)
        scores[ids] = np.maximum(scores[ids], given_scores)
        is_wanted = (promoted & ((bits[ids] & Status.UNWANTED) == 0)) | ((given_bits & Status.PINNED) != 0)
        bits[ids[is_wanted]] &= 0xFF ^ (Status.BARRED | Status.UNWANTED)
        bits[ids] |= given_bits
        changed = ids[promoted | raised]
        bits[changed] |= Status.ADDED
        table[changed] = self._typical_attributes(scores[changed])

        added_layer = Layer.of([word for layer in self.layers[1:] for word in layer.words()] + new_words)
        grown = replace(self, layers=(self.layers[0], added_layer), log_probs=scores, status=bits, attributes=table)
        searched = np.flatnonzero(bits & Status.ADDED)
        spellings = grown.words(searched)
        tries = self.tries[:2] + build_tries(spellings, scores[searched])
        return replace(grown, tries=tries, alphabet=_alphabet([self.alphabet, *spellings]))

    def _typical_attributes(self, log_probs: Floats) -> Octets:
        known = self.known_ids
        typical = np.zeros((len(log_probs), len(self.attribute_names)), np.uint8)
        for level in np.unique(log_probs.round()) if len(known) and self.attribute_names else ():
            gaps = np.abs(self.log_probs[known] - level)
            typical[log_probs.round() == level] = np.median(self.attributes[known[gaps <= gaps.min() + 0.5]], axis=0)
        return typical

    def __len__(self) -> int:
        return len(self.log_probs)

    def __contains__(self, word: object) -> bool:
        if not isinstance(word, str):
            return False
        (found,) = self.ids([word])
        return bool(found >= 0 and self.status[found] & Status.KNOWN)

    @property
    def known_ids(self) -> Ints:
        """The ids of the known words."""
        return np.flatnonzero(self.status & Status.KNOWN).astype(np.int32)

    def ids(self, words: Iterable[str]) -> Ints:
        """The id of each word, or -1."""
        return Vocabulary(self.index).ids(words, add=False)

    def commonest(self, count: int | None = None, *, among: NDArray[np.integer] | None = None) -> Ints:
        """The ids of the `count` commonest words, or of all, the commonest first. `among` is the known by default."""
        ids = self.known_ids if among is None else among
        return ids[np.argsort(-self.log_probs[ids], kind="stable")[:count]].astype(np.int32)

    def words(self, ids: ArrayLike | None = None) -> list[str]:
        """The spellings of these ids, by default of `known_ids`."""
        chosen = self.known_ids if ids is None else np.asarray(ids, np.int32)
        return list(Vocabulary(self.index).spell(Rows.singles(chosen)))

    def stem(self, word: str) -> str:
        """`word` without the clitic, unless it is known whole."""
        return word.removesuffix(self.clitic) if word.endswith(self.clitic) and word not in self else word

    @lazy
    def index(self) -> WordIndex:
        """The compiled look-up of words."""
        return WordIndex(self.layers, self.log_probs, self.status, self.spelling.scorer, self.unknown_log_prob)

    @lazy
    def letter_codes(self) -> Ints:
        """The code points of `alphabet`."""
        return np.array([ord(letter) for letter in self.alphabet], np.int32)

    @lazy
    def searcher(self) -> Tries:
        """The compiled search for near words."""
        return Tries(self.index, self.tries)

    def to_tree(self) -> Tree:
        """The JSON values and arrays that a model file holds."""
        tree = {field.name: getattr(self, field.name) for field in fields(self)}
        if dictionaries := tree.pop("dictionaries"):
            tree["dictionaries"] = [dictionary.to_tree() for dictionary in dictionaries]
        return tree | {"spelling": {"slots": self.spelling.slots, "order": self.spelling.order}}

    @classmethod
    def from_tree(cls, tree: Tree) -> "Lexicon":
        """The reverse of `to_tree`."""
        parts: Tree = {name: tuple(tree[name]) for name in ("tries", "attribute_names")}
        parts["layers"] = tuple(Layer(*layer) for layer in tree["layers"])
        parts["spelling"] = SpellingModel(**tree["spelling"])
        parts["dictionaries"] = tuple(map(dictionary_from_tree, tree.get("dictionaries", ())))
        return cls(**tree | parts)

    def __reduce__(self) -> tuple[Any, ...]:
        return self.from_tree, (self.to_tree(),)

    def check(self) -> None:
        """Raises a GhmmError unless the kernels can safely read this lexicon."""
        require(len(self.layers) in (1, 2) and len(self.tries) in (2, 4), "the lexicon has the wrong number of parts")
        for layer in self.layers:
            layer.check()
        for nodes in self.tries:
            check_trie(nodes)
        size = sum(layer.size for layer in self.layers)
        require(0 < size <= MAX_WORDS, "the number of words is out of range")
        require_array(self.log_probs, "the word frequencies", np.float32, size)
        require_scores(self.log_probs, "the word frequencies")
        require_numbers([self.unknown_log_prob], "the frequency of unknown words")
        require_array(self.status, "the word statuses", np.uint8, size)
        require(self.status[BOUNDARY] & Status.BARRED, "the sentence boundary must be barred")
        require(len(self.attribute_names) <= _MAX_ATTRIBUTES, f"words may have {_MAX_ATTRIBUTES} attributes")
        require_array(self.attributes, "the word attributes", np.uint8, size + 1, len(self.attribute_names))
        texts = (self.alphabet, self.clitic, *self.attribute_names)
        require(all(isinstance(text, str) for text in texts), "the lexicon's names must be text")
        require(self.clitic[:1] in ("", "'"), "the clitic must begin with an apostrophe")
        self.spelling.check()
        require(len(self.dictionaries) <= _MAX_DICTIONARIES, f"there may be {_MAX_DICTIONARIES} dictionaries")
        for dictionary in self.dictionaries:
            dictionary.check()
        require(self.ids([BOUNDARY_WORD])[0] == BOUNDARY, f"the first word must be {BOUNDARY_WORD}")


def _alphabet(words: Iterable[str]) -> str:
    return "".join(sorted(set("".join(words))))


def _clitic(words: Iterable[str]) -> str:
    """The ending that most words with an apostrophe have, if many have it."""
    endings = Counter(word[word.rindex("'") :] for word in words if "'" in word)
    return next((ending for ending, count in endings.items() if count > max(endings.total() / 2, 20)), "")
