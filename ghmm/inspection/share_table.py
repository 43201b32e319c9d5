"""Lays out features' shares in the scores of one or two readings as plain text."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from math import fsum

from ghmm.support.printable import printable, shortened

Row = tuple[str, list[float]]  # a name, and its share in each reading

_RAMP_RANGE = re.compile(r":[-+\d.e]+\.\.[-+\d.e]+$")
_EXCERPT_LENGTH = 80


def feature_name(column: str) -> str:
    """A piecewise linear feature has a column `name:low..high` for each piece. This is its `name`."""
    return _RAMP_RANGE.sub("", column)


def summed_rows(shares: Sequence[Mapping[str, float]], row_name: Callable[[str], str]) -> list[Row]:
    """The `shares` of each reading, added up by the `row_name` of each column. The largest differences come first."""
    totals: dict[str, list[float]] = defaultdict(lambda: [0.0] * len(shares))
    for reading, its_shares in enumerate(shares):
        for column, share in its_shares.items():
            totals[row_name(column)][reading] += share
    rows = [(name, sums) for name, sums in totals.items() if any(sums)]
    return sorted(rows, key=lambda row: -abs(difference(row[1])))


def with_rest_summed(rows: list[Row], count: int | None) -> list[Row]:
    """The first `count` rows, and one that holds the rest."""
    if count is None or len(rest := rows[count:]) < 2:
        return rows
    by_reading = zip(*(shares for _, shares in rest), strict=True)
    return [*rows[:count], (f"{len(rest)} others", [fsum(shares) for shares in by_reading])]


def difference(shares: Sequence[float]) -> float:
    """The first reading's share less the second's, if there is one."""
    return shares[0] - sum(shares[1:])


def format_tables(tables: Mapping[str, list[Row]], roles: Sequence[str], notes: Mapping[str, Mapping[str, str]]) -> str:
    """The `tables`, by heading, with their columns in line. `notes[heading][name]` follows the numbers of a row."""
    width = max(len(printable(name)) for heading, rows in tables.items() for name in (heading, *dict(rows)))

    def line(name: str, cells: Sequence[str], note: str = "") -> str:
        shown = cells if len(roles) > 1 else cells[:1]
        return f"{printable(name):<{width}}{''.join(f'{cell:>12}' for cell in shown)}  {printable(note)}".rstrip()

    blocks = []
    for heading, rows in tables.items():
        lines = [line(heading, [*roles, "difference"])]
        for name, shares in rows:
            cells = [*(f"{share:z.2f}" for share in shares), f"{difference(shares):+z.2f}"]
            lines.append(line(name, cells, notes.get(heading, {}).get(name, "")))
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)


def excerpts(texts: Sequence[str]) -> list[str]:
    """One line of each text; of long ones, from a little before they first differ."""
    start = 0
    if len(texts) > 1 and max(map(len, texts)) > _EXCERPT_LENGTH:
        differing = (i for i, characters in enumerate(zip(*texts, strict=False)) if len(set(characters)) > 1)
        start = max(0, next(differing, min(map(len, texts))) - _EXCERPT_LENGTH // 2)
    ellipsis = "…" if start > 0 else ""
    return [printable(shortened(ellipsis + text[start:], _EXCERPT_LENGTH)) for text in texts]
