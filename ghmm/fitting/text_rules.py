"""The text rules that labelled pairs call for, so that their damaged words can be corrected."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

import regex

from ghmm.engine.pipeline import Engine
from ghmm.fitting.aligning import Pair, is_slip, word_pairs
from ghmm.model import Model
from ghmm.text.guarantees import Change

_MIN_REPAIRS = 3
_MIN_ODDS, _MIN_ODDS_AT_EDGE = 0.5, 3.0  # of a repair against a survival
_MIN_CONTRADICTED = 0.02  # of the pairs; typed text contradicts a guarantee far less often, and scans far more
_MAX_MARKS = 60  # added to one rule

_WORD = regex.compile(r"\p{L}[\p{L}\p{M}]*+")
_PLAIN = regex.compile(r"[\w\s]*")
_HALF = r"(?<![\p{L}\p{M}])(\p{L}[\p{L}\p{M}]{0,30}+)"
_INSIDE_WORD = regex.compile(_HALF + r"(?![-‐‑'’])([\p{P}\p{S}\d])(\p{L}[\p{L}\p{M}]{0,30})")  # "occu~rence"
_BROKEN_WORD = regex.compile(_HALF + r"([-.,]) (\p{Ll}[\p{L}\p{M}]{0,30})")  # "de- fendant", "fol. lowed"
_BEFORE_WORD = regex.compile(r"(?<!\S)([\p{P}\p{S}])(\p{L}[\p{L}\p{M}]{0,30}+)(?!\S)")  # "'the"
_AFTER_WORD = regex.compile(r"(?<!\S)(\p{L}[\p{L}\p{M}]{0,30}+)(?![-‐‑])([\p{P}\p{S}])(?!\S)")  # "for'"


def text_rules_for(model: Model, pairs: Sequence[Pair]) -> dict[str, Any]:
    """The model's text rules, and those for each sign that the answers often take out of a word.

    That is, at least three times, and at least half as often as they leave it standing in such a place. A sign at the
    edge of a word may be punctuation, so it must be dropped three times as often as it is left.
    """
    clitic = model.tables.lexicon.clitic
    repairs: Counter[tuple[str, str]] = Counter()
    survivals: Counter[tuple[str, str]] = Counter()
    for typed, answers in dict.fromkeys(pairs):
        for rule, sign, is_repaired in chain(_evidence(typed, answers), _evidence_at_edges(typed, answers, clitic)):
            if is_repaired:
                repairs[rule, sign] += 1
            else:
                survivals[rule, sign] += 1
    rules = dict(model.text_rules)
    for (rule, sign), count in repairs.most_common(_MAX_MARKS):
        odds = _MIN_ODDS_AT_EDGE if rule in ("leading_marks", "trailing_marks") else _MIN_ODDS
        if count >= max(_MIN_REPAIRS, odds * survivals[rule, sign]):
            if not sign:
                rules[rule] = True
            elif sign not in rules.get(rule, ""):
                rules[rule] = rules.get(rule, "") + sign
    return rules


def contradicted_guarantees(engine: Engine, pairs: Sequence[Pair]) -> set[str]:
    """Those of the engine's guarantees that the answers break at least three times, and in 2% of the pairs."""
    if not engine.tokenizer.rules.guarantees:
        return set()
    distinct = dict.fromkeys(pairs)
    contradictions: Counter[str] = Counter()
    for typed, answers in distinct:
        changes = (Change(old.split(" "), new.split(" ")) for old, new in word_pairs(engine.tokenizer, typed, answers))
        contradictions.update({name for change in changes for name in engine.guard.guarantees.broken_by(change)})
    least = max(_MIN_REPAIRS, _MIN_CONTRADICTED * len(distinct))
    return {name for name, count in contradictions.items() if count >= least}


def _evidence(typed: str, answers: Sequence[str]) -> Iterator[tuple[str, str, bool]]:
    """For each sign in a word: its rule, the sign ("" if the rule is a switch), and whether the answer drops it."""
    found = [(match, *_inside_rule(match[2])) for match in _INSIDE_WORD.finditer(typed)]
    found += [(match, *_broken_rule(match[2])) for match in _BROKEN_WORD.finditer(typed)]
    answer = "\n".join(answers).lower() if found else ""
    for match, rule, sign in found:
        left, right = match[1].lower(), match[3].lower()
        if match[0].lower() in answer:
            yield rule, sign, False
        elif any(_is_repair(left, right, word) for word in _WORD.findall(answer)):
            yield rule, sign, True


def _evidence_at_edges(typed: str, answers: Sequence[str], clitic: str) -> Iterator[tuple[str, str, bool]]:
    """Like `_evidence`. Answers with neither punctuation nor capitals, such as a search engine's, say nothing of it."""
    found = [(match[0], "leading_marks", match[1], match[2]) for match in _BEFORE_WORD.finditer(typed)]
    found += [(match[0], "trailing_marks", match[2], match[1]) for match in _AFTER_WORD.finditer(typed)]
    answer = "\n".join(answers)
    if found and not (answer.islower() and _PLAIN.fullmatch(answer)):
        chunks = set(answer.split())
        for chunk, rule, sign, word in found:
            is_possessive = clitic and chunk.lower().endswith(clitic[1:] + "'")  # "months'" is always left as typed
            if not is_possessive and (chunk in chunks or word in chunks):
                yield rule, sign, chunk not in chunks


def _inside_rule(sign: str) -> tuple[str, str]:
    return ("digits_in_words", "") if sign.isdigit() else ("stray_marks", sign)


def _broken_rule(sign: str) -> tuple[str, str]:
    return ("spaced_hyphens", "") if sign == "-" else ("misread_hyphens", sign)


def _is_repair(left: str, right: str, word: str) -> bool:
    """Whether `word` is the two halves as one, with little else changed."""
    whole = left + right
    return word == whole or (len(whole) <= len(word) <= len(whole) + 1 and len(word) > 3 and is_slip(whole, word))
