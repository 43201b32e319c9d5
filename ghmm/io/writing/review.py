"""The review table: the distinct queries of a log with their corrections, for a person to mend and `tune` to read."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence

from ghmm.errors import GhmmError
from ghmm.io.streams.lines import PathLike, TextFile
from ghmm.io.tables.cells import TypedCell
from ghmm.io.tables.column_names import Column
from ghmm.io.tables.corpus import file_texts
from ghmm.io.writing.table_output import write_table
from ghmm.limits import MAX_COUNT
from ghmm.results import Suggestion

_HEADER = ["query", "count", "correction", "confidence"]


def write_review(
    log: TextFile,
    target: PathLike,
    suggest: Callable[[Iterator[str]], Iterable[list[Suggestion]]],
    columns: Sequence[Column],
    count_column: Column | None,
) -> None:
    """Write a row for each distinct query of `log`: the corrected ones first, and then by falling count.

    The confidence is the probability of the best reading, which for an unchanged query is the query itself.
    """

    def rows() -> Iterator[list[str]]:  # lazy, so that an output that cannot be written fails before the work
        counts: Counter[str] = Counter()
        for query, count in file_texts(log, columns, count_column, as_typed=True):
            counts[query] += int(count)
        if not counts:
            raise GhmmError(f"{log.name} holds no text")
        corrections, confidences = {}, {}
        for query, (best, *_) in zip(counts, suggest(iter(counts)), strict=True):
            corrections[query], confidences[query] = best.text, round(best.probability, 4)
        for query in sorted(counts, key=lambda query: (corrections[query] == query, -counts[query])):
            count = min(counts[query], MAX_COUNT)
            yield [query, TypedCell.of(count), corrections[query], TypedCell.of(confidences[query])]

    write_table(target, _HEADER, rows())
