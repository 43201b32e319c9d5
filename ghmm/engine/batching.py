"""Feeds any number of texts, of any length, through an engine in batches of bounded size."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import TypeVar

from ghmm.engine.long_texts import PIECE_LENGTH, RESCORED_PIECE_LENGTH, combine_readings, pieces
from ghmm.engine.pipeline import Engine
from ghmm.engine.rescoring import rescored
from ghmm.engine.text_options import Options
from ghmm.errors import GhmmError
from ghmm.lattice.decoder import corrected_texts
from ghmm.lattice.states import States
from ghmm.limits import MAX_SUGGESTED
from ghmm.results import Edit, Suggestion, apply_edits
from ghmm.support.checks import checked_text

_BATCH_CHARACTERS = 30_000
_BATCH_TEXTS = 1_000

_Result = TypeVar("_Result")


def batches(texts: Iterable[str]) -> Iterator[list[str]]:
    """`texts` in lists of bounded size. Texts read before a bad one are still given."""
    batch: list[str] = []
    size = 0
    try:
        for text in texts:
            batch.append(checked_text(text))
            size += len(text)
            if size >= _BATCH_CHARACTERS or len(batch) == _BATCH_TEXTS:
                yield batch
                batch, size = [], 0
    except GhmmError:
        if batch:
            yield batch
        raise
    if batch:
        yield batch


def correct_batch(engine: Engine, min_confidence: float, texts: Sequence[str], options: Options = None) -> list[str]:
    """The correction of each text."""

    def correct(batch: Sequence[str], options: Options) -> list[str]:
        if engine.parts.rescorers:
            return [
                apply_edits(text, (edit for edit in best.edits if edit.confidence >= min_confidence))
                for text, (best,) in zip(batch, rescored(engine, batch, 1, options), strict=True)
            ]
        changes = engine.propose(engine.tokenize(batch, options))
        return corrected_texts(
            changes.batch.tokens, _best_edits(engine, changes, min_confidence, options), engine.forms
        )

    return _by_piece(engine, texts, options, correct, lambda _, corrections: "".join(corrections))


def _best_edits(engine: Engine, changes: States, min_confidence: float, options: Options) -> dict[int, list[Edit]]:
    """By text, the edits of its best path that are at least that sure."""
    if not len(changes):
        return {}
    kept_scores, scores = engine.score(changes, options)
    chosen = engine.likely(changes, kept_scores, scores)
    if not len(chosen):
        return {}
    if min_confidence > 0:
        lattices = engine.connect(changes, kept_scores, scores, engine.guard.allowed(changes, chosen))
        best = [state for state in lattices.best_changes() if lattices.confidences[state] >= min_confidence]
        return lattices.edits_by_text(best)
    # A best path that keeps the guarantees is also the best of those that do, so only its changes need the test.
    lattices = engine.connect(changes, kept_scores, scores, chosen)
    best = lattices.best_changes()
    while forbidden := engine.guard.forbidden(lattices.edges.states, best):
        lattices = lattices.without(forbidden)
        best = lattices.best_changes()
    return lattices.edits_by_text(best)


def suggest_batch(engine: Engine, k: int, texts: Sequence[str], options: Options = None) -> list[list[Suggestion]]:
    """The `k` best readings of each text."""
    longest = max(map(len, texts))
    if k * longest > MAX_SUGGESTED:
        raise GhmmError(f"k may be {MAX_SUGGESTED // longest} at most for a text of {longest:,} characters, not {k}")

    def suggest(batch: Sequence[str], options: Options) -> list[list[Suggestion]]:
        if engine.parts.rescorers:
            return rescored(engine, batch, k, options)
        lattices = engine.lattices(batch, options)
        return [lattices.suggestions(text, k) for text in range(len(batch))]

    return _by_piece(engine, texts, options, suggest, lambda parts, readings: combine_readings(parts, readings, k))


def _by_piece(
    engine: Engine,
    texts: Sequence[str],
    options: Options,
    decode: Callable[[Sequence[str], Options], list[_Result]],
    combine: Callable[[list[str], list[_Result]], _Result],
) -> list[_Result]:
    length = RESCORED_PIECE_LENGTH if engine.rescored_count else PIECE_LENGTH
    if max(map(len, texts)) <= length:
        return decode(texts, options)
    cut = [pieces(text, length) for text in texts]
    piece_options = (options[text] for text, parts in enumerate(cut) for _ in parts if options)
    results = (
        result
        for batch in batches(part for parts in cut for part in parts)
        for result in decode(batch, list(islice(piece_options, len(batch))))
    )
    return [combine(parts, list(islice(results, len(parts)))) for parts in cut]
