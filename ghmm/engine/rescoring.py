"""The second pass: rescorers reorder each text's k best readings.

A reading's score gains `sum(weight * log_prob)` over the rescorers, and its probability is multiplied by
`exp(that / temperature)` and normalised again. The readings beyond the k best are not shown to the rescorers. They gain
as much as the least favoured of those that were, so they stay behind, and asking for more readings changes no order.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ghmm.components.rescorers import Readings
from ghmm.engine.pipeline import Engine
from ghmm.engine.text_options import Options
from ghmm.lattice.confidence import confidence
from ghmm.results import Edit, Suggestion
from ghmm.support.arrays import Doubles


def first_pass(engine: Engine, texts: Sequence[str], k: int = 1, options: Options = None) -> list[list[Suggestion]]:
    """Each text's best readings, `k` or as many as the rescorers take. An edit's confidence is its bare posterior."""
    lattices = engine.lattices(texts, options)
    uncalibrated = replace(lattices, confidence_slope=1.0, confidence_shift=0.0)
    return [uncalibrated.suggestions(text, max(k, engine.rescored_count)) for text in range(len(texts))]


def rescorer_columns(engine: Engine, readings: Readings) -> list[Doubles]:
    """For each text, the log probabilities of all its `readings`, of shape (readings, rescorers); 0 for a lone one."""
    columns = [np.zeros((len(rivals), len(engine.parts.rescorers))) for rivals in readings]
    contested = [text for text, rivals in enumerate(readings) if len(rivals) > 1]
    for column, rescorer in enumerate(engine.parts.rescorers):
        for text, values in zip(contested, rescorer.log_probs([readings[text] for text in contested]), strict=True):
            columns[text][:, column] = values
    return columns


def rescored(engine: Engine, texts: Sequence[str], k: int, options: Options = None) -> list[list[Suggestion]]:
    """The `k` best readings of each text after the second pass."""
    readings = first_pass(engine, texts, k, options)
    columns = rescorer_columns(engine, [rivals[: engine.rescored_count] for rivals in readings])
    return [
        reordered(engine, rivals, values @ engine.rescorer_weights)[:k]
        for rivals, values in zip(readings, columns, strict=True)
    ]


def reordered(engine: Engine, readings: Sequence[Suggestion], gains: Doubles) -> list[Suggestion]:
    """The `first_pass` readings of one text, best first, after the first `len(gains)` of them have gained those."""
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
    rest_factor = float(np.exp(min(log_rest_factor - log_total, 700)))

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
