"""Letter and word error."""

from collections import Counter
from collections.abc import Iterable

# A position in the intended word, then 0 for its letter or n for the nth insertion before it.
_Error = tuple[int, int]


def _edits(text: str, intended: str) -> set[_Error]:
    """The errors on a shortest Levenshtein alignment."""
    cost = [list(range(len(text) + 1))]
    for i, letter in enumerate(intended, 1):
        above, row = cost[-1], [i]
        for j, typed in enumerate(text):
            diagonal = above[j] if typed == letter else above[j] + 1
            row.append(min(diagonal, above[j + 1] + 1, row[j] + 1))
        cost.append(row)
    errors: set[_Error] = set()
    i, j, inserted = len(intended), len(text), 0
    while cost[i][j]:
        if i and j and intended[i - 1] == text[j - 1]:
            i, j, inserted = i - 1, j - 1, 0
            continue
        if i and j and cost[i][j] == cost[i - 1][j - 1] + 1:  # a substitution
            i, j, inserted = i - 1, j - 1, 0
        elif i and cost[i][j] == cost[i - 1][j] + 1:  # a deletion
            i, inserted = i - 1, 0
        else:
            j, inserted = j - 1, inserted + 1
        errors.add((i, inserted))
    return errors


def score(rows: Iterable[tuple[str, str, str]]) -> dict[str, float]:
    """The figures for (typed, decoded, intended) words. Those named `_before` are of the typed words.

    `corrected` counts the letter errors that only the typed word has, and `introduced` those of the decoded word alone.
    """
    sums: Counter[str] = Counter()
    for (typed, decoded, intended), times in Counter(rows).items():
        before, after = _edits(typed, intended), _edits(decoded, intended)
        row = {"edit_distance_before": len(before), "edit_distance": len(after)}
        if len(typed) == len(decoded) == len(intended):
            before, after = ({(i, 0) for i, a in enumerate(word) if a != intended[i]} for word in (typed, decoded))
        row |= {
            "words": 1,
            "letters": len(intended),
            "letter_error_before": len(before),
            "letter_error": len(after),
            "word_error_before": int(typed != intended),
            "word_error": int(decoded != intended),
            "corrected": len(before - after),
            "introduced": len(after - before),
        }
        sums.update({name: value * times for name, value in row.items()})
    report: dict[str, float] = {name: sums[name] for name in ("words", "letters")}
    for unit in "letter", "word":
        for name in f"{unit}_error_before", f"{unit}_error":
            report[name] = sums[name] / max(sums[f"{unit}s"], 1)
    return report | {name: sums[name] for name in ("edit_distance_before", "edit_distance", "corrected", "introduced")}
