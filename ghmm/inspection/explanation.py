"""Decodes one text as `suggest` does, but keeps each feature's share in the scores."""

import inspect
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ghmm.components.registry import Entry
from ghmm.engine.long_texts import RESCORED_PIECE_LENGTH
from ghmm.engine.pipeline import Engine
from ghmm.engine.rescoring import reordered, rescorer_columns, shown_paths, uncalibrated
from ghmm.engine.revision import Revision, revise
from ghmm.errors import GhmmError
from ghmm.inspection.reading_alignment import words_of
from ghmm.inspection.results import Explanation, Reading, Versus
from ghmm.inspection.share_table import difference, feature_name, summed_rows
from ghmm.inspection.versus import STAGES, trace
from ghmm.results import Suggestion
from ghmm.support.arrays import Ints

__all__ = ["Explanation", "Reading", "explain"]

_FEATURES_NAMED = 3  # in the sentence that says why a reading lost
_MIN_NAMED_DIFFERENCE = 0.05


def explain(engine: Engine, text: str, versus: str | None = None) -> Explanation:
    """The explanation of what `engine` makes of `text`, and of what becomes of the reading `versus`."""
    if engine.rescored_count and len(text) > RESCORED_PIECE_LENGTH:  # a longer text is rescored in pieces
        raise GhmmError(f"with a rescorer, explain takes up to {RESCORED_PIECE_LENGTH} characters; give one sentence")
    revision = revise(engine, [text])
    distinct: dict[str, Reading] = {}
    for reading in _readings(engine, revision, shown_paths(engine, revision, 0, k=2)):
        distinct.setdefault(reading.text, reading)
    ranking = _Ranking(engine, list(distinct.values()))
    winner, *others = ranking.readings
    runner_up = others[0] if others else None
    outcome = None if versus is None else _versus(engine, text, versus, ranking, revision)

    asked_about = outcome.reading if outcome else None
    shown = [reading for reading in (winner, runner_up, asked_about) if reading]
    used = {feature_name(column) for reading in shown for column, share in reading.shares.items() if share}
    descriptions, groups = {}, {}
    for name, description, group in _labels(engine):
        if name in used:
            descriptions[name], groups[name] = description, group
    return Explanation(text, winner, runner_up, outcome, descriptions, groups)


def _readings(engine: Engine, revision: Revision, paths: Sequence[tuple[float, Ints]]) -> Iterator[Reading]:
    """The lattice's reading for each (score, edges) of `paths`."""
    lattices = uncalibrated(revision.lattices) if engine.rescored_count else revision.lattices
    edges = lattices.edges
    emissions, transitions = engine.columns(edges)
    emission_weights, transition_weights = engine.layout.split(engine.vector)
    names = (*engine.layout.emission_names, *engine.layout.transition_names, *engine.rescorer_features)
    for score, path in paths:
        states = edges.state_index[path]
        terms = (
            emissions[states] * emission_weights[edges.states.kinds[states]],
            transitions[path] * transition_weights,
            revision.columns[states] * engine.rescorer_feature_weights,
        )
        shares = np.hstack(terms).sum(axis=0) + 0.0  # adding 0.0 turns -0.0 into 0.0
        yield _with_shares(lattices.suggestion(0, score, path), dict(zip(names, shares.tolist(), strict=True)))


def _with_shares(found: Suggestion, shares: dict[str, float]) -> Reading:
    return Reading(found.text, found.score, found.probability, found.edits, found.unknown, shares)


def _improbable(reading: Reading) -> Reading:
    """A reading that the real lattice lacks has no probability there."""
    return replace(reading, probability=0.0, edits=tuple(replace(edit, confidence=0.0) for edit in reading.edits))


class _Ranking:
    """The lattice's best readings, in their final order: that of the rescorers of whole readings, if there are any."""

    def __init__(self, engine: Engine, first_pass: list[Reading]) -> None:
        self._engine, self._first_pass = engine, first_pass
        self._names = [rescorer.name for rescorer in engine.parts.rescorers if rescorer.k]
        terms = rescorer_columns(engine, [first_pass])[0] * engine.rescorer_weights + 0.0  # (readings, rescorers)
        self._terms = terms[:, [rescorer.k > 0 for rescorer in engine.parts.rescorers]]
        self.readings = self._rescored(first_pass)

    def of_extra(self, extra: Reading) -> Reading:
        """A further reading of the first pass, with its final score."""
        return next(reading for reading in self._rescored([*self._first_pass, extra]) if reading.text == extra.text)

    def _rescored(self, readings: list[Reading]) -> list[Reading]:
        """A reading that the rescorers were not shown gains as much as the one they favoured least."""
        if not self._names:
            return readings
        gains = self._terms.sum(axis=1)
        shares = {}
        for rank, reading in enumerate(readings):
            terms = self._terms[rank if rank < len(gains) else gains.argmin()]
            shares[reading.text] = {**reading.shares, **dict(zip(self._names, terms.tolist(), strict=True))}
        return [_with_shares(found, shares[found.text]) for found in reordered(self._engine, readings, gains)]


def _versus(engine: Engine, text: str, versus: str, ranking: _Ranking, revision: Revision) -> Versus:
    winner = ranking.readings[0]
    matches = [reading for reading in ranking.readings if reading.text == versus]
    if not matches:
        matches = [reading for reading in ranking.readings if words_of(reading.text) == words_of(versus)]
    if matches:
        stage = "won" if matches[0] is winner else "outscored"
        return Versus(versus, stage, _reason(stage, winner, matches[0]), obstacles=(), reading=matches[0])

    obstacles, with_reading, path = trace(engine, text, versus, revision)
    stage = min((obstacle.stage for obstacle in obstacles), key=STAGES.index, default="outscored")
    if with_reading is None or path is None:
        reason = f"That reading cannot be given: a change is {stage}."
        return Versus(versus, stage, reason, tuple(obstacles), reading=None)
    score = float(with_reading.lattices.scores[path].sum())
    (reading,) = _readings(engine, with_reading, [(score, path)])
    reading = ranking.of_extra(_improbable(reading) if obstacles else reading)
    if reading.text == winner.text and not obstacles:  # the model's own spellings rewrote its words
        stage = "won"
    reason = _reason(stage, winner, reading)
    if engine.rescored_count and stage != "won":
        reason += f" Rescorers see only the best {engine.rescored_count} readings, so this one was not rescored."
    return Versus(versus, stage, reason, tuple(obstacles), reading)


def _reason(stage: str, winner: Reading, reading: Reading) -> str:
    if stage == "won":
        return "That reading won."
    lead = winner.score - reading.score
    if stage == "outscored":
        opening = f"That reading was outscored by {lead:.1f}"
    elif lead < 0:
        return f"That reading was {stage}. Had it reached the decoder, it would have won by {-lead:.1f}."
    else:
        opening = f"That reading was {stage}. Had it reached the decoder, it would have lost by {lead:.1f}"
    rows = summed_rows([winner.shares, reading.shares], feature_name)
    against = [f"{name} ({gap:.1f})" for name, shares in rows if (gap := difference(shares)) >= _MIN_NAMED_DIFFERENCE]
    return f"{opening}; most against it: {', '.join(against[:_FEATURES_NAMED])}." if against else f"{opening}."


def _labels(engine: Engine) -> Iterator[tuple[str, str, str]]:
    """The name, description and group of every feature. One without its own goes by its component's."""
    for feature in (*engine.emission_features, *engine.parts.transitions):
        for name in dict.fromkeys(map(feature_name, feature.names)):
            description = feature.descriptions.get(name) or _summary(feature.entry)
            yield name, description, feature.groups.get(name, feature.entry.name)
    for rescorer in engine.parts.rescorers:
        yield rescorer.name, _summary(rescorer.entry), "the second pass"
        for name, description in rescorer.descriptions.items():
            yield name, description or _summary(rescorer.entry), "the second pass"


def _summary(entry: Entry) -> str:
    """The first line of a component's docstring, or else its name and plugin."""
    own = entry.factory.__doc__ if inspect.isclass(entry.factory) or inspect.isroutine(entry.factory) else None
    return (own or "").strip().partition("\n")[0].removesuffix(".") or str(entry)
