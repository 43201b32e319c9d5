"""Follows one reading through the stages of decoding, to find where it was lost."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ghmm.engine.pipeline import Engine
from ghmm.engine.revision import Revision, StateKey, revise, state_keys
from ghmm.inspection.reading_alignment import Step, align
from ghmm.kernels.rows import Rows
from ghmm.lattice.batch import Batch, Candidates
from ghmm.lattice.edges import Edges
from ghmm.lattice.states import States
from ghmm.lm.lexicon import Status
from ghmm.support.arrays import Doubles, Ints
from ghmm.text.guarantees import REASONS
from ghmm.text.marks import Mark

STAGES = ("protected", "barred", "never proposed", "pruned", "outscored")  # the earliest first

_Proposals = list[tuple[int, Candidates]]


@dataclass(frozen=True, slots=True)
class Obstacle:
    """A change that a reading needs, and that did not reach the decoder.

    Attributes:
        start, end: The offsets of `typed` in the text.
        wanted: The words that `typed` would have to become, in lower case.
        stage: "protected", "barred", "never proposed" or "pruned".
        reason: The cause, in a sentence.
    """

    start: int
    end: int
    typed: str
    wanted: str
    stage: str
    reason: str


class Trace(NamedTuple):
    """What stopped a reading, and its edges in a lattice that is made to hold it; None if no lattice may."""

    obstacles: list[Obstacle]
    revision: Revision | None
    path: Ints | None


def trace(engine: Engine, text: str, reading: str, decoded: Revision) -> Trace:
    """Decodes `text` a stage at a time, and notes each change of `reading` that a stage drops.

    `decoded` is the text's real lattice, which also holds what the rescorers proposed.
    """
    batch = engine.tokenize([text])
    proposals = engine.generators.proposals(batch)
    changes = engine.generators.gather(batch, proposals)
    kept_scores, scores = engine.score(changes)
    steps = align(changes.with_kept(), np.concatenate((kept_scores, scores)), reading)
    keys = [(step.start, step.span, " ".join(step.words)) for step in steps]
    reached = set(state_keys(decoded.lattices.edges.states))

    obstacles, missing = [], []
    for step, key in zip(steps, keys, strict=True):
        if key in reached:
            continue
        missing.append(key)
        if step.state is None:
            stage, reason = _why_missing(engine, batch, proposals, step)
        elif broken := engine.guard.broken_by(changes, step.state - len(batch)):
            stage, reason = "protected", REASONS[broken[0]]
        else:
            stage, reason = "pruned", _why_pruned(engine, changes, step.state - len(batch), kept_scores, scores)
        obstacles.append(_obstacle(batch, step, stage, reason))
    if any(obstacle.stage in ("protected", "barred") for obstacle in obstacles):
        return Trace(obstacles, revision=None, path=None)
    with_reading = revise(engine, [text], forced=missing) if missing else decoded
    return Trace(obstacles, with_reading, _path(with_reading.lattices.edges, set(keys)))


def _candidate(batch: Batch, step: Step) -> Candidates:
    phrases = Rows.of([batch.vocabulary.ids(step.words).tolist()])
    return Candidates(starts=np.array([step.start], np.int32), spans=step.span, phrases=phrases)


def _obstacle(batch: Batch, step: Step, stage: str, reason: str) -> Obstacle:
    tokens = batch.tokens
    start, end = tokens.starts[step.start], tokens.ends[step.start + step.span - 1]
    return Obstacle(start, end, tokens.texts[0][start:end], " ".join(step.words), stage, reason)


def _why_missing(engine: Engine, batch: Batch, proposals: _Proposals, step: Step) -> tuple[str, str]:
    """The stage and the reason. The engine itself is asked whether it would allow the change."""
    candidate = _candidate(batch, step)
    statuses = dict(zip(step.words, batch.vocabulary.describe(candidate.phrases.values)[1].tolist(), strict=True))
    gathered = engine.generators.gather(batch, [(0, candidate)])
    if not len(gathered):
        if barred := [word for word, status in statuses.items() if status & Status.BARRED]:
            return "barred", f"The model lists {barred[0]!r} as a word never to be given as a correction."
        return "protected", _why_protected(batch, step)
    if broken := engine.guard.broken_by(gathered, 0):
        return "protected", REASONS[broken[0]]
    if names := [engine.parts.generators[source][0].name for source, some in proposals if _holds(some, candidate)]:
        return "never proposed", f"It was found by {_listed(names)}, but is too unlikely here to pass as a proposal."
    if unknown := [word for word, status in statuses.items() if not status & Status.KNOWN]:
        return "never proposed", f"{unknown[0]!r} is not a known word; add it with --words or with_words."
    return "never proposed", "No generator reaches it from what was typed."


def _why_protected(batch: Batch, step: Step) -> str:
    tokens = slice(step.start, step.start + step.span)
    marks = batch.marks[tokens]
    if not (marks & Mark.EDITABLE).all():
        return "Numbers, codes, links and words with letters outside the model's alphabet are not changed."
    if ((marks & Mark.IN_PHRASE) | (batch.status[tokens] & Status.PINNED)).all():
        return "It is pinned: a word or phrase that was added to the model, or a regional spelling."
    return "A change may not reach across punctuation, nor cut up a word that is joined to a number."


def _holds(candidates: Candidates, one: Candidates) -> bool:
    at_place = (candidates.starts == one.starts[0]) & (np.asarray(candidates.spans) == one.spans)
    return any(candidates.phrases[row] == one.phrases[0] for row in at_place.nonzero()[0].tolist())


def _why_pruned(engine: Engine, changes: States, change: int, kept_scores: Doubles, scores: Doubles) -> str:
    start, sources = changes.starts.item(change), changes.sources.item(change)
    names = [entry.name for bit, (entry, _) in enumerate(engine.parts.generators) if sources >> bit & 1]
    deficit = kept_scores[start : start + changes.spans.item(change)].sum() - scores[change]
    beam = engine.model.beam * engine.model.temperature
    if deficit > beam:
        return f"Proposed by {_listed(names)}, it trails what was typed by {deficit:.1f}; the beam is {beam:.1f}."
    ahead = np.count_nonzero(scores[changes.starts == start] > scores[change])
    return f"Proposed by {_listed(names)}, it is behind {ahead} other changes of this token, and no more are kept."


def _listed(names: Sequence[str]) -> str:
    return " and ".join(map(repr, dict.fromkeys(names)))


def _path(edges: Edges, keys: set[StateKey]) -> Ints:
    """The edges that run through the states with these keys. Edges are in order of their source."""
    is_wanted = np.array([key in keys for key in state_keys(edges.states)])
    path, node = [], edges.sources[0]
    for edge in is_wanted[edges.state_index].nonzero()[0].tolist():
        if edges.sources[edge] == node:
            path.append(edge)
            node = edges.targets[edge]
    return np.array(path, np.int32)
