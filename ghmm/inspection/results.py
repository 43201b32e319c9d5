"""What `Corrector.explain` returns: each feature's share in the scores of the winner and of a rival reading."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from ghmm.inspection.share_table import excerpts, feature_name, format_tables, summed_rows, with_rest_summed
from ghmm.inspection.versus import Obstacle
from ghmm.results import Suggestion
from ghmm.support.printable import printable, shortened

__all__ = ["Explanation", "Obstacle", "Reading", "Versus"]

_DEFAULT_ROWS = 12
_MAX_QUOTED_LENGTH = 60


@dataclass(frozen=True, slots=True)
class Reading(Suggestion):
    """A `Suggestion` with the parts of its score.

    Attributes:
        shares: By the name of a weight, sum(value * weight) along the path. They add up to `score`.
    """

    shares: Mapping[str, float]


@dataclass(frozen=True, slots=True)
class Versus:
    """What became of the reading that was asked about.

    Attributes:
        text: That reading, as it was given.
        stage: "won", or the earliest stage that lost it: "protected", "barred", "never proposed", "pruned" or
            "outscored".
        reason: The outcome, in a sentence or two.
        obstacles: Each of its changes that did not reach the decoder.
        reading: Its score and shares, as if every change had reached the decoder; the probability is 0 if one did
            not. None if a change is protected or barred.
    """

    text: str
    stage: str
    reason: str
    obstacles: tuple[Obstacle, ...]
    reading: Reading | None


@dataclass(frozen=True, slots=True)
class Explanation:
    """Why `typed` is corrected as it is. `print` shows it as tables.

    Attributes:
        winner: The best reading.
        runner_up: The second best, or None if pruning left only one.
        versus: What became of the reading given as `versus`, if any.
        descriptions: One line for each feature that has a share, by its weight's name without any `:low..high`.
        groups: By the same names, a plain heading such as "the slip", "word frequency" or "context".
    """

    typed: str
    winner: Reading
    runner_up: Reading | None
    versus: Versus | None = None
    descriptions: Mapping[str, str] = field(default_factory=dict)
    groups: Mapping[str, str] = field(default_factory=dict)

    def to_dict(self) -> dict[str, Any]:
        """Plain data, ready for JSON."""
        return asdict(self)

    def table(self, rows: int | None = _DEFAULT_ROWS) -> str:
        """The shares by group, then the `rows` features that most set the readings apart. `None` lists them all."""
        readings = {"winner": self.winner}
        if self.versus and self.versus.stage != "won":
            if self.versus.reading:
                readings["versus"] = self.versus.reading
        elif self.runner_up:
            readings["runner-up"] = self.runner_up
        texts = excerpts([reading.text for reading in readings.values()])
        lines = [
            f"{role:<9}  {reading.probability:6.1%}  {text}".rstrip()
            for (role, reading), text in zip(readings.items(), texts, strict=True)
        ]
        if self.versus:
            lines += ["", printable(self.versus.reason), *map(_obstacle_line, self.versus.obstacles)]
            if self.versus.reading is None:  # no score could change that
                return "\n".join(lines)
        elif not self.runner_up:
            lines.append("no other reading is within the beam; name one with --versus (versus=) to see what stopped it")

        shares = [reading.shares for reading in readings.values()]
        score = ("score", [reading.score for reading in readings.values()])
        tables = {
            "group": [*summed_rows(shares, lambda column: self.groups.get(feature_name(column), "other")), score],
            "measure": [*with_rest_summed(summed_rows(shares, feature_name), rows), score],
        }
        return "\n".join([*lines, "", format_tables(tables, list(readings), {"measure": self.descriptions})])

    def __str__(self) -> str:
        return self.table()


def _obstacle_line(obstacle: Obstacle) -> str:
    typed, wanted = (shortened(text, _MAX_QUOTED_LENGTH) for text in (obstacle.typed, obstacle.wanted))
    return printable(f"  {typed} -> {wanted}: {obstacle.stage}. {obstacle.reason}")
