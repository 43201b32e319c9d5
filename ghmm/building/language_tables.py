"""A language's tables, from the counts of a corpus or from an n-gram model made elsewhere."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ghmm.limits import MAX_TOKEN_LENGTH
from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.estimation.counts import Counts
from ghmm.lm.estimation.kneser_ney import kneser_ney
from ghmm.lm.lexicon import Lexicon, Status
from ghmm.lm.ngram_keys import pack, unpack
from ghmm.lm.ngrams import NgramModel
from ghmm.lm.tables import Tables
from ghmm.support.arrays import Doubles, Floats, Ints
from ghmm.support.checks import require
from ghmm.text.boundary import BOUNDARY, BOUNDARY_WORD
from ghmm.text.marks import Mark
from ghmm.text.rules import NO_RULES, TextRules
from ghmm.text.tokens import Tokenizer

MAIN = "main"  # the name of a trained model's n-gram model

_OOV_LOG_PROB_RANGE = (-5.0, -1.5)  # that a word of new text is not in the lexicon
_MIN_LOG_PROB = -25.0
_NAME_CAPITAL_SHARE = 0.95


def always_capitalised(counts: Counts, *, min_count: int) -> NDArray[np.bool_]:
    """Which words nearly always have a capital, in `min_count` or more places inside a sentence."""
    return (counts.mid_sentence >= min_count) & (counts.capitalised >= _NAME_CAPITAL_SHARE * counts.mid_sentence)


def tables_from_counts(counts: Counts) -> Tables:
    """A Kneser-Ney trigram model, and a lexicon with relative frequencies, which that model's unigrams are not."""
    model = kneser_ney(counts)
    word_counts = counts.word_counts
    total = word_counts.sum() + counts.dropped_words
    # Good-Turing, with a floor for a small vocabulary that is repeated until no word occurs only once.
    oov_rate = max(np.count_nonzero(word_counts == 1) / total, len(word_counts) ** -0.5)
    lexicon = Lexicon.build(
        counts.words,
        log_probs=np.log((word_counts - 0.5) / total),
        status=np.where(always_capitalised(counts, min_count=3), Status.KNOWN | Status.PROPER, Status.KNOWN),
        unknown_log_prob=np.log(oov_rate).clip(*_OOV_LOG_PROB_RANGE),
    )
    return Tables(lexicon, {MAIN: NgramModel.pack(model, lexicon)})


def tables_from_model(model: BackoffModel, keep: NDArray[np.bool_] | None = None) -> Tables:
    """The tables of a `folded` model, or of the words that `keep` marks."""
    rows = np.arange(len(model.words)) if keep is None else np.union1d([BOUNDARY], np.flatnonzero(keep))
    lexicon = Lexicon.build(
        [model.words[row] for row in rows.tolist()],
        log_probs=np.maximum(model.orders[0].log_probs[rows], _MIN_LOG_PROB),
        status=np.full(len(rows), Status.KNOWN),
        unknown_log_prob=np.clip(model.unknown_log_prob, *_OOV_LOG_PROB_RANGE),
    )
    return Tables(lexicon, {MAIN: NgramModel.pack(model, lexicon)})


def unigrams_and_bigrams(counts: Mapping[str, float], rules: TextRules) -> tuple[dict[str, float], dict[str, float]]:
    """A list's entries of one word and of more. Where `rules` make two words of "l'école", each gets its count."""
    tokenizer = Tokenizer(rules=rules)
    cuts_at_apostrophes = bool(rules.clitics or rules.apostrophe_endings)

    def words_of(piece: str) -> list[str]:
        if not cuts_at_apostrophes:
            return [piece]
        folded_piece = rules.fold(piece)
        if "'" not in folded_piece or folded_piece in rules.clitics:
            return [piece]
        return [key for sentence in tokenizer.sentences(piece) for key, _ in sentence] or [piece]

    unigrams: dict[str, float] = defaultdict(float)
    bigrams: dict[str, float] = defaultdict(float)
    elisions: dict[str, float] = defaultdict(float)
    for entry, count in counts.items():
        pieces = entry.split()
        if len(pieces) == 2:
            bigrams[f"{words_of(pieces[0])[-1]} {words_of(pieces[1])[0]}"] += count
        elif len(pieces) > 2:
            bigrams[entry] = count  # `from_count_lists` refuses it, and names it
        else:
            words = words_of(entry)
            for word in words:
                unigrams[word] += count
            for pair in pairwise(words):
                elisions[" ".join(pair)] += count
    if not bigrams:
        return unigrams, {}
    return unigrams, elisions | bigrams


def folded(model: BackoffModel, rules: TextRules = NO_RULES) -> BackoffModel:
    """`model` with its words as a lexicon spells them, and without numbers, codes and punctuation.

    N-grams that become one are averaged over their histories, each spelling weighted by its share of the word.
    """
    tokenizer = Tokenizer(rules=rules)

    def is_word(key: str) -> bool:
        if key.isalpha() or key in rules.clitics:
            return len(key) <= MAX_TOKEN_LENGTH
        tokens = (token for sentence in tokenizer.sentences(key) for token in sentence)
        return any(token == key and marks & Mark.EDITABLE and marks & Mark.WORD for token, marks in tokens)

    index = {BOUNDARY_WORD: BOUNDARY}
    new_ids = np.full(len(model.words), -1, np.int32)  # -1 for what is no word
    new_ids[BOUNDARY] = BOUNDARY
    for old_id, key in enumerate(map(rules.fold, model.words[1:]), 1):
        if is_word(key):
            new_ids[old_id] = index.setdefault(key, len(index))
    require(len(index) > 1, "there are no words to learn from, only numbers, codes or signs")
    probs = np.exp(model.orders[0].log_probs, dtype=np.float64)
    spelling_shares = probs / np.bincount(new_ids + 1, probs)[new_ids + 1]
    orders = tuple(_fold_ngrams(ngrams, new_ids, spelling_shares) for ngrams in model.orders)
    return BackoffModel(list(index), orders, model.unknown_log_prob)


def _fold_ngrams(ngrams: Ngrams, new_ids: Ints, spelling_shares: Doubles) -> Ngrams:
    """P(word | history) = Σ P(a spelling of the word | a spelling of the history) P(that spelling | history)."""
    kept = (new_ids[ngrams.ids] >= 0).all(axis=1)
    ids = ngrams.ids[kept]
    keys, rows = np.unique(pack(new_ids[ids].T), return_inverse=True)

    def log_weighted_sums(logs: Floats, weights: Doubles) -> Floats:
        sums = np.bincount(rows, weights * np.exp(logs[kept], dtype=np.float64), len(keys))
        return np.asarray(np.log(np.maximum(sums, 1e-300)), np.float32)

    history_shares, ngram_shares = spelling_shares[ids[:, :-1]].prod(axis=1), spelling_shares[ids].prod(axis=1)
    log_probs = np.minimum(log_weighted_sums(ngrams.log_probs, history_shares), 0)
    backoffs = log_weighted_sums(ngrams.backoffs, ngram_shares / np.bincount(rows, ngram_shares, len(keys))[rows])
    return Ngrams(unpack(keys, ids.shape[1]), log_probs, backoffs)
