"""Why a reading won: each feature's share in its score and in the runner-up's."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from math import fsum
from typing import Any

import numpy as np

from ghmm.engine.pipeline import Engine
from ghmm.results import Suggestion
from ghmm.support.arrays import Ints
from ghmm.support.printable import printable, shortened

__all__ = ["Explanation", "Reading"]

_RAMP = re.compile(r":[-+\d.e]+\.\.[-+\d.e]+$")
_ROWS = 12
_EXCERPT_LENGTH = 80


@dataclass(frozen=True, slots=True)
class Reading(Suggestion):
    """A suggestion with `shares`: each feature's values times its weights, summed along the path, making `score`."""

    shares: Mapping[str, float]


@dataclass(frozen=True, slots=True)
class Explanation:
    """The two best readings of `typed`. There is no runner-up if the lattice holds one reading."""

    typed: str
    winner: Reading
    runner_up: Reading | None

    def to_dict(self) -> dict[str, Any]:
        """Plain data, ready for JSON."""
        return asdict(self)

    def table(self, rows: int | None = _ROWS) -> str:
        """The `rows` measures that most set the readings apart, and the rest in one line. `None` lists them all."""
        readings = {"winner": self.winner} | ({"runner-up": self.runner_up} if self.runner_up else {})
        excerpts = _excerpts([reading.text for reading in readings.values()])
        lines = [
            f"{role:<9}  {reading.probability:6.1%}  {excerpt}".rstrip()
            for (role, reading), excerpt in zip(readings.items(), excerpts, strict=True)
        ]
        if not self.runner_up:
            lines.append("no other reading is within the beam")

        measures = [_by_measure(reading.shares) for reading in readings.values()]
        shares = [(name, [its[name] for its in measures]) for name in measures[0] if any(its[name] for its in measures)]
        shares.sort(key=lambda row: -abs(_lead(row[1])))
        if rows is not None and len(rest := shares[rows:]) > 1:
            shares[rows:] = [(f"{len(rest)} others", list(map(fsum, zip(*(its for _, its in rest), strict=True))))]
        shares.append(("score", [reading.score for reading in readings.values()]))

        cells = [["measure", *readings, "difference"]]
        cells += [[printable(name), *(f"{x:z.2f}" for x in its), f"{_lead(its):+z.2f}"] for name, its in shares]
        width = max(len(row[0]) for row in cells)
        shown = slice(1, None if self.runner_up else -1)
        return "\n".join(
            [*lines, "", *(row[0].ljust(width) + "".join(f"{x:>12}" for x in row[shown]) for row in cells)]
        )

    def __str__(self) -> str:
        return self.table()


def explain(engine: Engine, text: str) -> Explanation:
    """The explanation of what `engine` makes of `text`."""
    scored = engine.lattices([text])
    edges = scored.edges
    emissions, transitions = engine.columns(edges)
    emission_weights, transition_weights = engine.layout.split(engine.vector)
    names = (*engine.layout.emission_names, *engine.layout.transition_names)

    def reading(score: float, path: Ints) -> Reading:
        states = edges.entered[path]
        terms = emissions[states] * emission_weights[edges.states.kinds[states]], transitions[path] * transition_weights
        shares = dict(zip(names, (np.hstack(terms).sum(axis=0) + 0.0).tolist(), strict=True))  # + 0.0 mends -0.0
        found = scored.suggestion(0, score, path)
        return Reading(found.text, found.score, found.probability, found.edits, found.unknown, shares)

    winner, *others = (reading(score, path) for score, path in scored.paths(0, 2))
    return Explanation(text, winner, next((other for other in others if other.text != winner.text), None))


def _by_measure(shares: Mapping[str, float]) -> dict[str, float]:
    """The shares, with the ramps `name:low..high` of each measure added up."""
    totals: dict[str, float] = defaultdict(float)
    for name, share in shares.items():
        totals[_RAMP.sub("", name)] += share
    return totals


def _lead(shares: list[float]) -> float:
    return shares[0] - sum(shares[1:])


def _excerpts(texts: list[str]) -> list[str]:
    """One line of each text; of long ones, from a little before they part."""
    start = 0
    if len(texts) > 1 and max(map(len, texts)) > _EXCERPT_LENGTH:
        parting = next((i for i, (a, b) in enumerate(zip(*texts, strict=False)) if a != b), min(map(len, texts)))
        start = max(0, parting - _EXCERPT_LENGTH // 2)
    return [printable(shortened("…" * bool(start) + text[start:], _EXCERPT_LENGTH)) for text in texts]
