"""The scanner against a plain loop over a regular expression."""

import random
import re

import pytest

from ghmm.text import hyphens, tokens
from ghmm.text.chunks import ChunkReader
from ghmm.text.rules import TextRules
from ghmm.toolkit import Mark

ALPHABET = "abcdefghijklmnoprstuvwxyzé'"
NOT_JOINED = ~(Mark.JOINS_PREVIOUS | Mark.AFTER_HYPHEN)
PARTS = [
    *" " * 14,
    *"\n\r\t\x85\u2028\xa0.,!-<>`7’\u00ad\ud800😀",
    *(
        "the",
        "sea",
        "quay",
        "Mr",
        "Isle",
        "Harbour",
        ", ",
        "BAY",
        "café",
        "harb0ur",
        "x" * 61,
        "-\n",
        "-\r\n ",
        "- ",
        ". ",
        "<b>",
        "`a b`",
    ),
]
HYPHEN_RULES = TextRules(
    case_pairs={"ı": "I"}, line_end_hyphens=True, spaced_hyphens=True, misread_hyphens=".,", digits_in_words=True
)


def naive_tokens(text, rules):
    """(key, start, end, marks) of each token."""
    read = ChunkReader(frozenset(ALPHABET), None, rules)
    chunk = r"[^\s<`]+"
    if rules.line_end_hyphens:
        chunk = f"{chunk}(?:{hyphens.LINE_END_AFTER_HYPHEN.pattern}{chunk})*"
    found, line, line_start, pending = [], [], 0, Mark.OPENS

    def end_line(end, closes):
        text_of_line = text[line_start:end]
        cased = 0 if text_of_line.islower() or text_of_line.isupper() else Mark.CASED_LINE
        found.extend((*token[:3], token[3] | cased) for token in line)
        found.extend([("</s>", end, end, Mark.BOUNDARY)] * closes)
        line.clear()

    for piece in re.finditer(f"({chunk})|([{tokens._LINE_ENDS}])|{tokens._MARKUP.pattern}|[^ ]", text):
        if piece[2]:
            end_line(piece.start(), not pending & Mark.OPENS)
            line_start, pending = piece.start(), Mark.OPENS
        elif not piece[1]:
            pending = pending & NOT_JOINED | Mark.AFTER_PUNCTUATION
        else:
            words, passed_on = read(piece[1])
            for key, start, end, marks, inherits in words:
                line.append((key, piece.start() + start, piece.start() + end, marks | pending & inherits))
                pending = 0
            if pending & Mark.OPENS:
                continue
            pending, rest = passed_on, text[piece.end() :]
            if pending & Mark.AFTER_HYPHEN:
                capitals = rest[1:3].isupper() and not pending & Mark.OPENS
                goes_on = rest[:1] == " " and (rest[1:2].islower() or capitals)
                pending = pending & ~Mark.OPENS | Mark.AFTER_PUNCTUATION if goes_on else pending & NOT_JOINED
            if pending & Mark.OPENS:
                line.append(("</s>", piece.end(), piece.end(), Mark.BOUNDARY))
    end_line(len(text), not pending & Mark.OPENS or not line)
    return found


@pytest.mark.parametrize("rules", [TextRules(), HYPHEN_RULES], ids=["no rules", "hyphens"])
def test_scanner_agrees_with_the_naive_one(rules):
    chance = random.Random(0)
    texts = ["".join(chance.choices(PARTS, k=chance.randrange(20))) for _ in range(500)]
    got = tokens.Tokenizer(ALPHABET, None, rules)(texts)
    rows = list(zip(got.keys, got.starts, got.ends, got.marks.tolist(), strict=True))
    for text, first, end in zip(texts, got.text_offsets, got.text_offsets[1:], strict=False):
        assert rows[first:end] == naive_tokens(text, rules), text


def test_a_subclass_of_str_is_text():
    class Query(str):
        pass

    assert tokens.Tokenizer()([Query("the Bay")]).keys == ["the", "bay", "</s>"]
