"""Lists with an arrow in each rule: codespell's `a->b, c,` and Solr's `a, b => c`."""

import re
from collections.abc import Sequence

from ghmm.io.tables.cells import Row

_CODESPELL_SHARE = 0.8  # of the lines; a few arrows may be text, as in `node->next`
_UNESCAPED_COMMA = re.compile(r"(?<!\\),")


def is_codespell(lines: Sequence[str]) -> bool:
    """Whether `lines` are a dictionary of misspellings, such as codespell's."""
    rules = [line for line in map(str.strip, lines) if line and not line.startswith("#")]
    with_arrow = sum(
        line.count("->") == 1 and not re.search("[\t,;]", line.partition("->")[0].strip()) for line in rules
    )
    return bool(rules) and with_arrow >= _CODESPELL_SHARE * len(rules)


def codespell_rows(lines: Sequence[str]) -> list[Row]:
    """A row for each rule: the misspelling, and then its corrections."""
    rows = []
    for number, line in enumerate(lines, 1):
        typed, _, right = line.partition("->")
        *answers, last = map(str.strip, right.split(","))
        # After the last comma, codespell gives a reason for caution. Other lists give one more correction there.
        is_reason = bool(answers) and len(last.split()) > max(len(answer.split()) for answer in answers)
        if line.strip() and not line.lstrip().startswith("#"):
            rows.append(Row(number, [typed.strip(), *filter(None, answers if is_reason else [*answers, last])]))
    return rows


def is_solr(lines: Sequence[str]) -> bool:
    """Whether `lines` are a file of Solr's synonyms that has a mapping."""
    return any(all(side.strip() for side in line.partition("=>")) for line in lines)


def solr_terms(line: str) -> list[str]:
    """The terms that a line of synonyms gives: those right of its arrow, or all if it has none."""
    terms = (term.replace("\\", "").strip() for term in _UNESCAPED_COMMA.split(line.rpartition("=>")[2]))
    return list(filter(None, terms))
