"""Lists with an arrow in each rule: codespell's `a->b, c,` and Solr's `a, b => c`."""

import re
from collections.abc import Sequence

from ghmm.io.tables.cells import Row

_CODESPELL_SHARE = 0.8  # of the lines; a few arrows may be text, as in `node->next`
_UNESCAPED_COMMA = re.compile(r"(?<!\\),")


def is_codespell(lines: Sequence[str]) -> bool:
    """Whether `lines` are a dictionary of misspellings, such as codespell's."""
    rules = [line for line in map(str.strip, lines) if line and not line.startswith("#")]
    return bool(rules) and sum(map(_is_codespell_rule, rules)) >= _CODESPELL_SHARE * len(rules)


def _is_codespell_rule(line: str) -> bool:
    typed = line.partition("->")[0].strip()
    return line.count("->") == 1 and not re.search("[\t,;]", typed)


def codespell_rows(lines: Sequence[str]) -> list[Row]:
    """A row for each rule: the misspelling, and then its corrections."""
    rows = []
    for number, line in enumerate(lines, 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        typed, _, right = line.partition("->")
        *answers, last = map(str.strip, right.split(","))
        # After the last comma, codespell gives a reason for caution. Other lists give one more correction there.
        is_reason = bool(answers) and len(last.split()) > max(len(answer.split()) for answer in answers)
        if not is_reason:
            answers.append(last)
        rows.append(Row(number, [typed.strip(), *filter(None, answers)]))
    return rows


def is_solr(lines: Sequence[str]) -> bool:
    """Whether `lines` are a file of Solr's synonyms that has a mapping."""
    return any(left.strip() and right.strip() for left, _, right in (line.partition("=>") for line in lines))


def solr_terms(line: str) -> list[str]:
    """The terms that a line of synonyms gives: those right of its arrow, or all if it has none."""
    terms = (term.replace("\\", "").strip() for term in _UNESCAPED_COMMA.split(line.rpartition("=>")[2]))
    return list(filter(None, terms))
