"""Puts together the words that a hyphen breaks over two lines."""

import re

from ghmm.lm.tables import Tables
from ghmm.text import hyphens
from ghmm.text.rules import TextRules

_HYPHENATED = -2.0  # the log probability that two words side by side have a hyphen between them


def join_hyphens(text: str, tables: Tables, rules: TextRules) -> str:
    """`text` without the line breaks inside words. A compound such as "well-known" keeps its hyphen."""

    def replacement(line_break: re.Match[str]) -> str:
        hyphen = line_break[0][0]
        if hyphen in hyphens.HYPHENS and _is_compound(*map(rules.fold, hyphens.halves(line_break)), tables=tables):
            return hyphen
        return hyphens.replacement_of(line_break, rules, tables.lexicon.__contains__)

    return hyphens.LINE_BREAK.sub(replacement, text)


def _is_compound(first: str, second: str, *, tables: Tables) -> bool:
    """Whether P(first) P(second | first) P(hyphen) > P(firstsecond), where all three are listed.

    Lexicons from the web know "wellknown" too, but the n-grams, which count a compound as two words, favour it less.
    """
    ids = tables.lexicon.ids([first, second, first + second])
    if (ids < 0).any():
        return False
    gain = max((model.index.between(ids)[1] for model in tables.language_models.values()), default=0.0)
    log_probs = tables.lexicon.log_probs[ids]
    return bool(log_probs[0] + log_probs[1] + gain + _HYPHENATED > log_probs[2])
