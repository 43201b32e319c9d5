"""Makes a `Vocabulary` of a frequency list: marks its misspellings, and mends what its tokenizer lost."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from ghmm.toolkit import Dictionary, Status, TextRules, installed
from ghmm_languages.misspellings import Suspects, find_suspects
from ghmm_languages.orthography.accents import PlainForms
from ghmm_languages.orthography.conventions import Conventions
from ghmm_languages.orthography.elisions import VOWELS
from ghmm_languages.verdicts import ATTRIBUTE, Verdict, look_up
from ghmm_languages.vocabulary import Floats, Mask, Vocabulary, as_attribute, barring_optional
from ghmm_languages.word_lists import native_letters

_MAX_KNOWN = 220_000
_BOUNDARY_LOG_PROB = -3.0
_NOT_IN_ENGLISH = 1e-11
_BORROWED_WORDS, _BORROWING = 20_000, -7.0  # English words that the list lacks are listed, this much rarer
_UNKNOWN_SHARE_RANGE = (0.005, 0.15)
_COMMON_PARTS = 3_000  # the parts of a hyphenated or elided form are among so many of the commonest words
_HYPHEN_KEPT = 6.0  # log(P(written with its hyphen) / P(run together))
_MIN_PLURAL = -2.3  # log(P(plural) / P(singular))
_MAX_TYPO_PAIRS = 6_000
_SURE, _UNSURE, _SURELY_A_WORD = 1.0, -0.75, -2.0  # log odds of a misspelling
_ACCENTLESS_DISCOUNT = 2.5  # few of such an entry's uses are meant, so its log probability is lowered by this

# A build looks up the commonest words, and the commonest suspects that a rejection would condemn. Other words are
# looked up when they are met.
_CHECKED_WORDS, _CHECKED_SUSPECTS, _DOUBTFUL_LOG_ODDS = 30_000, 20_000, -3.0
_RARER_WORDS_SHARE = 0.5  # of those; they show how many words a dictionary lacks


@dataclass(frozen=True)
class FrequencyList:
    """A list before its misspellings are marked. The arrays have an item for each word.

    Attributes:
        words: "</s>", and then the commonest first.
        log_probs: Their log probabilities.
        is_native: The word is written in the language's own letters.
        english: Its log probability in English.
        suspects: The entries that may be misspellings.
    """

    words: list[str]
    log_probs: Floats
    is_native: Mask
    english: Floats
    suspects: Suspects

    @classmethod
    def of(
        cls, frequencies: Mapping[str, float], in_english: Mapping[str, float], conventions: Conventions
    ) -> "FrequencyList":
        """From the frequencies of words in the language and in English, each with the commonest first."""
        words = ["</s>", *frequencies]
        log_probs = np.append(_BOUNDARY_LOG_PROB, np.log(list(frequencies.values()))).astype(np.float32)
        letters = native_letters(frequencies)
        is_native = np.array([letters.issuperset(word) for word in words])
        english = np.log(np.array([in_english.get(word, _NOT_IN_ENGLISH) for word in words], np.float32))
        return cls(
            words, log_probs, is_native, english, find_suspects(words, log_probs, is_native, english, conventions)
        )

    def vocabulary(
        self, dictionaries: tuple[Dictionary, ...], in_english: Mapping[str, float], conventions: Conventions
    ) -> Vocabulary:
        """The words, with their misspellings marked by the network and by the `dictionaries`, if there are any."""
        ids, rivals, log_odds = self.suspects.ids, self.suspects.rivals, self.suspects.log_odds()
        # The network has seen few misspellings as common as "aqui", so where it is unsure the ratio decides.
        log_odds = np.where(
            self.suspects.has_accentless_ratio & (log_odds > _UNSURE), np.maximum(log_odds, _SURE), log_odds
        )
        misspelling = np.zeros(len(self.words), np.uint8)
        misspelling[ids] = as_attribute(log_odds)
        verdicts = self._verdicts(dictionaries, log_odds, conventions)
        miss_rate = self._miss_rate(verdicts, misspelling) if dictionaries else 1.0
        # Bayes' rule: a dictionary rejects every misspelling, and only `miss_rate` of the words.
        log_odds[verdicts[ids] == Verdict.REJECTED] -= np.log(miss_rate)
        log_odds[verdicts[ids] > Verdict.COMPOUND] = _SURELY_A_WORD
        # The rarest entries keep their frequency, but are not known: they are neither trusted nor searched for.
        is_known = self.is_native & (np.arange(len(self.words)) < _MAX_KNOWN)
        status = np.where(is_known, Status.KNOWN, 0).astype(np.uint8)
        status[ids[log_odds > 0]] = 0
        status[verdicts == Verdict.NAME] |= Status.PROPER
        english = as_attribute(self.english - self.log_probs)
        english[self.english < np.log(2 * _NOT_IN_ENGLISH)] = 0

        forms = PlainForms("".join(sorted(set("".join(self.words[:_MAX_KNOWN])))), conventions.stand_ins)
        log_probs, pairs = self.log_probs.copy(), []
        for row in np.flatnonzero((log_odds > 0) & (rivals >= 0)).tolist():
            entry, typo, word = ids[row], self.words[ids[row]], self.words[rivals[row]]
            is_sure = log_odds[row] > _SURE and self.english[entry] < self.log_probs[entry]
            if typo in forms.variants(word):
                log_probs[entry] -= _ACCENTLESS_DISCOUNT
                # Other suspects may be names, which a user's corpus should still be able to teach.
                status[entry] = Status.BARRED if is_sure else 0
            if is_sure and len(word) > 3:
                pairs.append((typo, word))

        listed = Vocabulary(
            self.words,
            np.maximum(log_probs, self.log_probs.min()),
            barring_optional(status, self.words, conventions),
            {"misspelling": misspelling, "english": english} | ({ATTRIBUTE: verdicts} if dictionaries else {}),
            float(np.log(np.clip(_unlisted_share(self.log_probs), *_UNKNOWN_SHARE_RANGE))),
            installed("error model", "learned").fit(None, pairs[:_MAX_TYPO_PAIRS]),
            dictionaries,
            miss_rate,
        )
        listed = _with_nouns(listed, conventions)
        listed = _with_hyphens(listed, conventions)
        listed = _without_run_on_elisions(listed, conventions)
        return _with_english_words(listed, in_english)

    def _verdicts(
        self, dictionaries: tuple[Dictionary, ...], log_odds: Floats, conventions: Conventions
    ) -> NDArray[np.uint8]:
        verdicts = np.zeros(len(self.words), np.uint8)
        if dictionaries:
            ids = self.suspects.ids
            doubtful = ids[(ids >= _CHECKED_WORDS) & (log_odds > _DOUBTFUL_LOG_ODDS) & (log_odds <= 0)]
            checked = [*range(min(len(self.words), _CHECKED_WORDS)), *doubtful[:_CHECKED_SUSPECTS].tolist()]
            words, clitics = [self.words[word] for word in checked], set(conventions.clitics)
            verdicts[checked] = look_up(words, dictionaries, TextRules.from_settings(conventions.text_rules).title)
            verdicts[[word_id for word_id, word in zip(checked, words, strict=True) if word in clitics]] = Verdict.WORD
        return verdicts

    def _miss_rate(self, verdicts: NDArray[np.uint8], misspelling: NDArray[np.uint8]) -> float:
        """The share that is rejected of the rarer checked entries that look like words of the language."""
        checked = min(len(verdicts), _CHECKED_WORDS)
        rarer = slice(int(checked * (1 - _RARER_WORDS_SHARE)), checked)
        is_word = self.is_native & (misspelling < as_attribute(_SURELY_A_WORD)) & (self.english < self.log_probs - 2)
        sample = verdicts[rarer][is_word[rarer]]
        return float(np.count_nonzero(sample == Verdict.REJECTED) + 1) / (len(sample) + 1)


def _unlisted_share(log_probs: Floats) -> float:
    """By Zipf's law, the words beyond a list weigh about as much as those in its last factor of 20 in frequency."""
    return float(np.exp(log_probs[log_probs < log_probs.min() + 3]).sum())


def _with_nouns(vocabulary: Vocabulary, conventions: Conventions) -> Vocabulary:
    """A word marked PROPER gets its capital where it is given as a correction."""
    if not conventions.noun_pattern:
        return vocabulary
    is_noun = re.compile(conventions.noun_pattern).fullmatch
    nouns = np.array([is_noun(word) is not None for word in vocabulary.words[:_MAX_KNOWN]])
    status = vocabulary.status.copy()
    status[:_MAX_KNOWN][nouns] |= Status.PROPER
    return replace(vocabulary, status=status)


def _with_hyphens(vocabulary: Vocabulary, conventions: Conventions) -> Vocabulary:
    """wordfreq cuts words at hyphens, so "кто-то" is listed only as its misspelling "ктото", which shows its count."""
    common = set(vocabulary.words[:_COMMON_PARTS])
    (suspects,) = (vocabulary.attributes["misspelling"] > as_attribute(_SURELY_A_WORD)).nonzero()
    hyphenated, run_together = {}, []
    for pattern in map(re.compile, conventions.hyphen_patterns):
        for entry in suspects.tolist():
            if (parts := pattern.fullmatch(vocabulary.words[entry])) and common.issuperset(parts.groups()):
                hyphenated["-".join(parts.groups())] = vocabulary.log_probs[entry] + _HYPHEN_KEPT
                run_together.append(entry)
    grown = vocabulary.with_new(list(hyphenated), list(hyphenated.values()))
    grown.status[run_together] = 0
    if ATTRIBUTE in grown.attributes:
        grown.attributes[ATTRIBUTE][len(vocabulary.words) :] = Verdict.WORD
    return grown


def _without_run_on_elisions(vocabulary: Vocabulary, conventions: Conventions) -> Vocabulary:
    """French "cest" is listed, but rarer than "c'" and "est" would be together by chance. "dune" has a plural."""
    if not conventions.clitics:
        return vocabulary
    ids = {word: word_id for word_id, word in enumerate(vocabulary.words[:_MAX_KNOWN])}
    log_probs, status = vocabulary.log_probs, vocabulary.status.copy()
    for clitic in filter(ids.__contains__, conventions.clitics):
        for word in vocabulary.words[:_COMMON_PARTS]:
            joined = clitic[:-1] + word
            if word[0] in VOWELS and joined in ids:
                is_rare = log_probs[ids[joined]] < log_probs[ids[clitic]] + log_probs[ids[word]]
                has_plural = joined + "s" in ids and log_probs[ids[joined + "s"]] > log_probs[ids[joined]] + _MIN_PLURAL
                if is_rare and not has_plural:
                    status[ids[joined]] = 0
    return replace(vocabulary, status=status)


def _with_english_words(vocabulary: Vocabulary, in_english: Mapping[str, float]) -> Vocabulary:
    """Text in any language quotes English words, and a short list lacks most of them."""
    listed = set(vocabulary.words)
    new = [word for word in islice(in_english, _BORROWED_WORDS) if word not in listed and len(word) > 4]
    in_language = np.minimum(np.log([in_english[word] for word in new]) + _BORROWING, vocabulary.log_probs.min())
    grown = vocabulary.with_new(new, in_language)
    grown.attributes["english"][len(listed) :] = as_attribute(-_BORROWING)
    return grown
