"""The second pass: rescorers revise each text's lattice (see `revision`), and then reorder its k best readings.

A reading's score gains `sum(weight * log_prob)` over the rescorers, and its probability is multiplied by
`exp(that / temperature)` and normalised again. The readings beyond the k best are not shown to the rescorers. They gain
as much as the least favoured of those that were, so they stay behind, and asking for more readings changes no order.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ghmm.components.rescorers import Readings
from ghmm.engine.pipeline import Engine
from ghmm.engine.revision import Revision, revise
from ghmm.engine.text_options import Options
from ghmm.lattice.confidence import confidence
from ghmm.lattice.decoder import ScoredLattices
from ghmm.results import Edit, Suggestion
from ghmm.support.arrays import Doubles, Ints

Path = tuple[float, Ints]  # a score, and the edges that add up to it

_MAX_EXPONENT = 700  # exp of more would overflow


def rescored(engine: Engine, texts: Sequence[str], k: int, options: Options = None) -> list[list[Suggestion]]:
    """The `k` best readings of each text after the second pass."""
    revision = revise(engine, texts, options)
    if not engine.rescored_count:
        return [revision.lattices.suggestions(text, k) for text in range(len(texts))]
    lattices = uncalibrated(revision.lattices)
    shown = [distinct_readings(lattices, text, shown_paths(engine, revision, text)) for text in range(len(texts))]
    results = []
    for text, columns in enumerate(rescorer_columns(engine, [list(rivals) for rivals in shown])):
        readings = {reading.text: reading for reading in shown[text]}
        if k > engine.rescored_count:
            for reading in lattices.suggestions(text, k):
                readings.setdefault(reading.text, reading)
        results.append(reordered(engine, list(readings.values()), columns @ engine.rescorer_weights)[:k])
    return results


def uncalibrated(lattices: ScoredLattices) -> ScoredLattices:
    """The lattices in which an edit's confidence is its bare posterior, as `reordered` takes it."""
    return replace(lattices, confidence_slope=1.0, confidence_shift=0.0)


def shown_paths(engine: Engine, revision: Revision, text: int, k: int = 0) -> list[Path]:
    """A text's best paths, `k` or as many as the rescorers take, and as many again through their own proposals."""
    lattices, count = revision.lattices, max(k, engine.rescored_count)
    likeliest = sorted(revision.to_show[text], key=lambda state: -lattices.posteriors[state])[:count]
    paths = [*lattices.paths(text, count), *(lattices.path_through(text, state) for state in likeliest)]
    return sorted(paths, key=lambda path: -path[0])


def distinct_readings(lattices: ScoredLattices, text: int, paths: Iterable[Path]) -> dict[Suggestion, Ints]:
    """The reading and the edges of each of `paths`, less those that give the same text as an earlier one."""
    distinct: dict[str, tuple[Suggestion, Ints]] = {}
    for score, edges in paths:
        reading = lattices.suggestion(text, score, edges)
        distinct.setdefault(reading.text, (reading, edges))
    return dict(distinct.values())


def rescorer_columns(engine: Engine, readings: Readings) -> list[Doubles]:
    """For each text, the log probabilities of all its `readings`, of shape (readings, rescorers).

    They are 0 for a lone reading, and in the column of a rescorer that scores changes.
    """
    columns = [np.zeros((len(rivals), len(engine.parts.rescorers))) for rivals in readings]
    contested = [text for text, rivals in enumerate(readings) if len(rivals) > 1]
    for column, rescorer in enumerate(engine.parts.rescorers):
        if rescorer.scores_readings:
            for text, values in zip(contested, rescorer.log_probs([readings[text] for text in contested]), strict=True):
                columns[text][:, column] = values
    return columns


def reordered(engine: Engine, readings: Sequence[Suggestion], gains: Doubles) -> list[Suggestion]:
    """Readings of an `uncalibrated` lattice, best first, after the first `len(gains)` of them have gained those."""
    model = engine.model
    shown = readings[: len(gains)]
    old = np.array([reading.probability for reading in shown])
    log_odds = np.array([reading.score - readings[0].score for reading in shown]) + gains
    # In logs, since a large gain can raise a reading whose probability has underflowed.
    log_masses = np.log(old[0] or 1.0) + log_odds / model.temperature
    log_rest_factor = gains.min() / model.temperature
    rest = max(1 - old.sum(), 0)
    log_total = np.logaddexp.reduce(log_masses, initial=np.log(rest) + log_rest_factor if rest else -np.inf)
    new = np.exp(log_masses - log_total)
    rest_factor = float(np.exp(min(log_rest_factor - log_total, _MAX_EXPONENT)))

    def revised(edit: Edit) -> Edit:
        if edit.confidence == 1:  # every reading makes it
            return edit
        makes_it = [edit in reading.edits for reading in shown]
        posterior = new[makes_it].sum() + np.clip(edit.confidence - old[makes_it].sum(), 0, rest) * rest_factor
        calibrated = confidence(np.minimum(posterior, 1.0), model.confidence_slope, model.confidence_shift)
        return replace(edit, confidence=float(calibrated))

    edits = {edit: revised(edit) for edit in {edit for reading in readings for edit in reading.edits}}
    results = []
    for rank, reading in enumerate(readings):
        is_shown = rank < len(gains)
        score = reading.score + float(gains[rank] if is_shown else gains.min())
        probability = float(new[rank]) if is_shown else min(reading.probability, rest) * rest_factor
        its_edits = tuple(edits[edit] for edit in reading.edits)
        results.append(Suggestion(reading.text, score, min(probability, 1.0), its_edits, reading.unknown))
    return sorted(results, key=lambda reading: -reading.score)
