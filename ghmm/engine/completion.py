"""Finishes the last word of a text that is still being typed.

The lattice is the usual one, with more states for the last token: each word that begins nearly as it does. The
lattice's weights expect finished words, so these states get a noisy channel of their own,

    log P(word | the words before) + log P(typed | the nearest start of the word) + log P(typing stops there)

less the same for keeping the token, with a fitted weight on each term. A feature may add its columns through
`completion_weights`, and a generator its words through `completions`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ghmm.engine.pipeline import Engine
from ghmm.kernels.ngrams import CONTEXT_COLUMNS
from ghmm.kernels.rows import Rows, Strings
from ghmm.kernels.trie import nearest_prefixes
from ghmm.lattice.batch import Batch
from ghmm.lattice.states import KINDS, States
from ghmm.lm.lexicon import Status
from ghmm.results import Suggestion
from ghmm.support.arrays import Doubles, Ints
from ghmm.text.marks import Mark

# In log odds. tests/benchmarks/completion.py fits them, on prefixes of every length.
WEIGHTS = {
    "bias": 2.06,
    "frequency": 0.54,  # log P(word) - log P(typed token)
    "context": -0.2,  # the same for the gains after the words before, under the n-gram model that favours each most
    "slip": 0.96,  # log P(typed | start), under the likeliest error model
    "has_slip": -1.22,
    "edits": -1.49,
    "known_has_slip": -0.39,  # the typed token is a known word, and yet taken to hold a slip
    "length": -0.63,  # log of the word's letters, at any of which typing may have stopped
    "known": -1.46,  # the typed token is a known word
    "unlisted": 0.76,  # the lexicon does not even list it
    "first_letter": -0.95,  # the word begins with another
    "split": -7.48,  # the token is a word and the start of the next
}

_EDIT_COST, _MARGIN = 5.0, 12.0  # of the search for words, in natural logs
_FEWEST_WORDS = 24  # asked of each source
_NODE_BUDGET = 1500
_EDITS_BY_LENGTH = (0, 0, 0, 1, 1, 2)
_SHORTEST_HEAD, _SHORTEST_REST = 3, 2  # letters of a split
_MOST_HEADS, _WORDS_FOR_REST = 2, 4
_USABLE = Status.KNOWN | Status.BARRED
_LEAST_SLIP = -25.0
_LEFT, _TRIGRAM = CONTEXT_COLUMNS.index("left"), CONTEXT_COLUMNS.index("trigram")
_UNFINISHED = Mark.EDITABLE | Mark.WORD


def complete(engine: Engine, text: str, k: int) -> list[Suggestion]:
    """The `k` best readings of `text`."""
    batch = engine.tokenize([text])
    changes = engine.propose(batch)
    kept_scores, scores = engine.score(changes)
    chosen = engine.prune(changes, kept_scores, scores)
    completions = completion_states(engine, batch, limit=max(_FEWEST_WORDS, 2 * k))
    if completions is not None:
        odds = sum(weight * column for weight, column in weighted_columns(engine, completions))
        own_scores = kept_scores[completions.starts[0]] + engine.model.temperature * odds
        best = np.argsort(-own_scores, kind="stable")[: k + engine.model.width].astype(np.int32)
        chosen = np.concatenate([chosen, len(changes) + engine.guard.allowed(completions, best)])
        changes, scores = changes.followed_by(completions), np.concatenate([scores, own_scores])
    return engine.connect(changes, kept_scores, scores, chosen).suggestions(0, k)


def completion_states(engine: Engine, batch: Batch, limit: int) -> States | None:
    """A state for each word that may finish the only text of `batch`; None if it has no unfinished word."""
    tokens, token = batch.tokens, len(batch) - 2  # a boundary follows it
    if token < 0 or tokens.ends[token] < len(tokens.texts[0]) or token in tokens.kept:
        return None
    if batch.marks[token] & (_UNFINISHED | Mark.NUMBERED) != _UNFINISHED:
        return None
    typed, status = tokens.keys[token], batch.status[token]
    is_pinned = status & Status.PINNED or batch.marks[token] & Mark.IN_PHRASE
    distance = 0 if is_pinned else _EDITS_BY_LENGTH[min(len(typed), len(_EDITS_BY_LENGTH) - 1)]
    words = _words_beginning(engine, typed, distance=distance, limit=limit)
    words = words[words != batch.words[token]]
    phrases = Rows.singles(words)
    kinds = [KINDS.index("real-word" if status & Status.KNOWN else "non-word")] * len(words)
    if not (is_pinned or status & Status.KNOWN) and (splits := _splits(engine, typed)):
        phrases = Rows.of([*words[:, None].tolist(), *splits])
        kinds += [KINDS.index("split")] * len(splits)
    if not kinds:
        return None
    starts, spans, sources = np.array([[token], [1], [0]], np.int32).repeat(len(kinds), axis=1)
    return States(batch, starts, spans, np.array(kinds, np.int32), sources, phrases)


def _words_beginning(engine: Engine, typed: str, *, distance: int, limit: int) -> Ints:
    """The distinct ids, none of them barred, that the lexicon and the generators give."""
    lexicon = engine.model.tables.lexicon
    search = (typed, distance, _EDIT_COST, _MARGIN, limit, _NODE_BUDGET)
    found = set(lexicon.searcher.completions(*search).tolist())
    for entry, find in engine.parts.completers:
        found.update(entry.call(_checked_ids, find, search, len(lexicon)))
    words = np.array(sorted(found), np.int32)
    allowed: Ints = words[lexicon.status[words] & Status.BARRED == 0]
    return allowed


def _splits(engine: Engine, typed: str) -> list[list[int]]:
    """The longest known words that `typed` begins with, each with the words that its rest begins: "deckpai"."""
    lexicon = engine.model.tables.lexicon
    cuts = range(len(typed) - _SHORTEST_REST, _SHORTEST_HEAD - 1, -1)
    heads = zip(cuts, lexicon.ids([typed[:cut] for cut in cuts]).tolist(), strict=True)
    usable = [(cut, head) for cut, head in heads if head >= 0 and lexicon.status[head] & _USABLE == Status.KNOWN]
    return [
        [head, word]
        for cut, head in usable[:_MOST_HEADS]
        for word in _words_beginning(engine, typed[cut:], distance=0, limit=_WORDS_FOR_REST).tolist()
    ]


def weighted_columns(engine: Engine, states: States) -> list[tuple[float, Doubles]]:
    """Each measure of the `completion_states` with its weight: those of `WEIGHTS`, and then those of the features."""
    measures = _measures(engine, states)
    weighted = [(weight, measures[name]) for name, weight in WEIGHTS.items()]
    for feature in engine.parts.emissions:
        if feature.completion_weights:
            columns = feature.columns(states).astype(np.float64)
            weighted += [(w, columns[:, feature.names.index(name)]) for name, w in feature.completion_weights.items()]
    return weighted


def _measures(engine: Engine, states: States) -> dict[str, Doubles]:
    batch, token = states.batch, states.starts[0]
    typed, words = batch.tokens.keys[token], states.letters
    word_log_probs, _, _ = batch.vocabulary.describe(states.phrases.values)
    log_probs = np.add.reduceat(word_log_probs, states.phrases.offsets[:-1])
    edits, start_lengths = nearest_prefixes(typed, words)
    slips = np.zeros(len(states))
    (with_slip,) = edits.nonzero()
    if len(with_slip) and engine.parts.error_models:
        intended = words.take(with_slip)
        # With the rest of the word typed rightly, so that an error model does not take the slip to be at its end.
        finished = [typed + word[cut:] for word, cut in zip(intended, start_lengths[with_slip].tolist(), strict=True)]
        by_model = engine.parts.errors.log_probs(Strings.of(finished), intended)
        slips[with_slip] = by_model.max(axis=0, initial=_LEAST_SLIP)
    ones, is_known = np.ones(len(states)), bool(batch.status[token] & Status.KNOWN)
    return {
        "bias": ones,
        "frequency": log_probs - batch.log_probs[token],
        "context": _context_gains(states),
        "slip": slips,
        "has_slip": ones * (edits > 0),
        "edits": ones * edits,
        "known_has_slip": ones * (edits > 0) * is_known,
        "length": np.log(words.lengths),
        "known": ones * is_known,
        "unlisted": ones * (batch.words[token] >= len(batch.tables.lexicon)),
        "first_letter": ones * (words.values[words.offsets[:-1]] != ord(typed[0])),
        "split": states.phrases.lengths - ones,
    }


def _context_gains(states: States) -> Doubles:
    """The gain of each state after the words before, less that of the typed token. Each takes its best model."""
    batch = states.batch
    gains = []
    for model in batch.tables.language_models.values():
        context = model.index.in_context(batch.words, states.starts, states.spans, states.phrases)
        by_side = context.reshape(len(states), 2, len(CONTEXT_COLUMNS))
        gains.append(by_side[:, :, _LEFT] + by_side[:, :, _TRIGRAM])
    if not gains:
        return np.zeros(len(states))
    of_word, of_typed = np.max(gains, axis=0).T
    return np.asarray(of_word - of_typed, np.float64)


def _checked_ids(find: Callable[..., Any], search: tuple[Any, ...], lexicon_size: int) -> list[int]:
    ids: list[int] = np.asarray(find(*search), np.int32).tolist()
    if ids and not 0 <= min(ids) <= max(ids) < lexicon_size:
        raise ValueError("`completions` must give ids of the lexicon")
    return ids
