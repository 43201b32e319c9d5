"""A language's words and what is known of each: from its frequency list, and from a dictionary or a corpus."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ghmm.toolkit import Dictionary, Lexicon, Model, Status, TextRules
from ghmm_languages.orthography.conventions import Conventions
from ghmm_languages.verdicts import ATTRIBUTE, Verdict
from ghmm_languages.word_lists import WORD

Floats = NDArray[np.float32]
Mask = NDArray[np.bool_]

_LETTER_MODEL_WORDS = 60_000
_OWN_TERM_BONUS = 3.5  # how much commoner than the list's rarest entry a user's term is, as a natural log
_LIST_WORTH = 1_000_000  # a corpus of so many words weighs as much as the list, and none weighs more
_MIN_CORPUS_USES = 3  # to overrule the list on a misspelling


@dataclass(frozen=True)
class Vocabulary:
    """Words by id, with an item for each in every array. Id 0 is the sentence boundary.

    Attributes:
        words: In lower case.
        log_probs: Unigram log probabilities.
        status: `Status` bits.
        attributes: For the lexicon, each from 0 to 255, and 0 for a word that is not listed.
            misspelling: 128 + 16 log(P(misspelling) / P(word)), or 0 for a word with no commoner rival.
            english: 128 + 16 log(P(word in English) / P(word)), or 0 if English lacks it.
            verdict: The `Verdict` of the dictionaries. Only with a dictionary of the whole language.
            corpus: The word's count in the corpus. Only with a corpus.
        unknown_log_prob: That a word of running text is not listed.
        slips: The settings of the error model "learned", from the list's commonest misspellings and their rivals.
        dictionaries: They accept words beyond these.
        miss_rate: The share of the rarer words that the dictionaries lack.
    """

    words: list[str]
    log_probs: Floats
    status: NDArray[np.uint8]
    attributes: Mapping[str, NDArray[np.uint8]]
    unknown_log_prob: float
    slips: Mapping[str, Any]
    dictionaries: tuple[Dictionary, ...] = ()
    miss_rate: float = 1.0

    @classmethod
    def of_model(cls, model: Model) -> "Vocabulary":
        """The vocabulary that a language's model was built from."""
        lexicon = model.tables.lexicon
        attributes = dict(zip(lexicon.attribute_names, lexicon.attributes[:-1].T, strict=True))
        (slips,) = (component.settings for component in model.error_models if component.name == "learned")
        words = lexicon.words(np.arange(len(lexicon)))
        (miss_rate,) = (feature.settings["miss_rate"] for feature in model.features if feature.name == "dictionary")
        columns = words, lexicon.log_probs, lexicon.status, attributes
        return cls(*columns, lexicon.unknown_log_prob, slips, lexicon.dictionaries, miss_rate)

    def lexicon(self) -> Lexicon:
        """The words as a model holds them."""
        columns = self.words, self.log_probs, self.status
        lexicon = Lexicon.build(
            *columns, self.unknown_log_prob, self.attributes, max_letter_model_words=_LETTER_MODEL_WORDS
        )
        return replace(lexicon, dictionaries=self.dictionaries)

    def with_terms(self, forms: Iterable[str], conventions: Conventions) -> "Vocabulary":
        """With the user's own terms, which are likelier than the language's rarest words."""
        terms = set(filter(WORD.fullmatch, map(TextRules.from_settings(conventions.text_rules).fold, forms)))
        grown = self.with_new(sorted(terms.difference(self.words)), self.log_probs.min() + _OWN_TERM_BONUS)
        is_term = grown._is_among(terms)
        grown.status[is_term] = grown.status[is_term] & Status.PROPER | Status.KNOWN
        grown.attributes["misspelling"][is_term] = 0
        if ATTRIBUTE in grown.attributes:
            grown.attributes[ATTRIBUTE][is_term] = Verdict.WORD
        return replace(grown, status=barring_optional(grown.status, grown.words, conventions))

    def with_corpus(self, counts: Mapping[str, int], names: Iterable[str], conventions: Conventions) -> "Vocabulary":
        """With the word `counts` of a corpus mixed in. `names` are the words that it always capitalises."""
        total = sum(counts.values())
        listed = set(self.words)
        grown = self.with_new([word for word in counts if word not in listed], -np.inf)
        uses = np.array([counts.get(word, 0) for word in grown.words], np.float64)
        share = min(total / (total + _LIST_WORTH), 0.5)
        in_list, in_corpus = np.exp(grown.log_probs, dtype=np.float64), np.maximum(uses - 0.5, 0) / total
        is_suspect = grown.attributes["misspelling"] > as_attribute(0)
        is_word = (uses > 0) & (~is_suspect | ((uses >= _MIN_CORPUS_USES) & (in_corpus > 2 * in_list)))
        status = np.where(is_word, grown.status & Status.PROPER | Status.KNOWN, grown.status)
        status[grown._is_among(set(names))] |= Status.PROPER
        return replace(
            grown,
            log_probs=np.log((1 - share) * in_list + share * in_corpus).astype(np.float32),
            status=barring_optional(status, grown.words, conventions),
            attributes={**grown.attributes, "corpus": np.minimum(uses, 255).astype(np.uint8)},
        )

    def with_new(self, words: Sequence[str], log_probs: ArrayLike) -> "Vocabulary":
        """With more words, which have no status and no attributes."""
        return replace(
            self,
            words=[*self.words, *words],
            log_probs=np.append(self.log_probs, np.broadcast_to(np.asarray(log_probs, np.float32), len(words))),
            status=np.pad(self.status, (0, len(words))),
            attributes={name: np.pad(column, (0, len(words))) for name, column in self.attributes.items()},
        )

    def _is_among(self, chosen: set[str]) -> Mask:
        return np.array([word in chosen for word in self.words])


def as_attribute(log_ratios: Floats | float) -> NDArray[np.uint8]:
    """128 + 16 × each log ratio, kept from 1 to 255."""
    return np.asarray(np.clip(128 + 16 * log_ratios, 1, 255), np.uint8)


def barring_optional(status: NDArray[np.uint8], words: Sequence[str], conventions: Conventions) -> NDArray[np.uint8]:
    """A spelling with an optional letter, such as Russian "ещё", is right where it is typed but is never proposed."""
    status = status.astype(np.uint8)
    for letter in conventions.optional_letters:
        status[np.array([letter in word for word in words], np.bool_)] |= Status.BARRED
    return status
