"""What holds for any string. GHMM_FUZZ_ROUNDS=100 makes a long run of it."""

import os
import random
import unicodedata
from dataclasses import fields, replace

import pytest

import ghmm
import tiny
from ghmm.engine import batching, long_texts
from ghmm.text.case import fold
from ghmm.text.rules import TextRules
from ghmm.text.tokens import Tokenizer
from ghmm.toolkit import Mark

SIGNS = [
    *" " * 12,
    *"\n\r\t\x00\x01\x02\x85\xa0\ud800\udfff.,!?'’\"-_/@<>`=(7İıßǅΣςﬁKé\u0301\u200d😀я",
    "'s",
    "</s>",
    "<a b=",
]
seeds = pytest.mark.parametrize("seed", range(4 * int(os.environ.get("GHMM_FUZZ_ROUNDS", "1"))))


def random_text(rng):
    parts = []
    for _ in range(rng.randint(0, 12)):
        words = tiny.mistyped(rng.random()).split()[rng.randint(0, 4) :][: rng.randint(1, 4)]
        parts += [rng.choice([str, str, str.upper, str.title, str.swapcase])(" ".join(words))] * rng.randint(0, 1)
        parts += rng.choices([*SIGNS, chr(rng.randrange(0x110000)), chr(rng.randrange(0x3000))], k=rng.randint(0, 3))
    return "".join(parts)


def random_texts(seed, count):
    rng = random.Random(seed)
    return [random_text(rng) for _ in range(count)]


def check_readings(text, readings, only_letters_change=True):
    assert len({reading.text for reading in readings}) == len(readings)
    assert [reading.score for reading in readings] == pytest.approx(sorted((r.score for r in readings), reverse=True))
    assert 0 <= sum(reading.probability for reading in readings) <= 1 + 1e-9
    for reading in readings:
        edited, limit = text, len(text)
        for edit in reversed(reading.edits):
            assert 0 <= edit.start < edit.end <= limit
            assert text[edit.start : edit.end] == edit.typed
            assert 0 <= edit.confidence <= 1
            assert edit.replacement.strip()
            changed = edit.typed + edit.replacement if only_letters_change else ""
            assert all(c in " '’" or unicodedata.category(c)[0] in "LMC" for c in changed)
            edited, limit = edited[: edit.start] + edit.replacement + edited[edit.end :], edit.start
        assert edited == reading.text
        assert all(any(map(str.isalpha, text[start:end])) and end <= len(text) for start, end in reading.unknown)


@seeds
def test_tokens_tile_the_text(seed):
    texts = random_texts(seed, 200)
    tokens = Tokenizer(None, lambda word: word.removesuffix("'s"))(texts)
    for text, first, last in zip(texts, tokens.text_offsets, tokens.text_offsets[1:], strict=False):
        assert tokens.marks[last - 1] & Mark.BOUNDARY
        done = 0
        for token in range(first, last):
            start, end, marks = tokens.starts[token], tokens.ends[token], tokens.marks[token]
            assert done <= start <= end <= len(text), text
            assert (start == end) == bool(marks & Mark.BOUNDARY) == (tokens.keys[token] == "</s>"), text
            if marks & Mark.EDITABLE:  # casefold, as the form of a last sigma depends on what follows
                assert fold(text[start:end]).casefold() == tokens.keys[token].casefold(), text
            if marks & Mark.JOINS_PREVIOUS:
                assert set(text[done:start]) == {" "}, text
                assert marks & tokens.marks[token - 1] & Mark.EDITABLE, text
            done = end


@seeds
def test_tokens_and_edits_under_every_rule_at_once(seed):
    signs = "'.,!-_/@=(~"
    rules = {rule.name: True for rule in fields(TextRules) if rule.type is bool}
    rules |= dict.fromkeys(("stray_marks", "leading_marks", "trailing_marks", "separators", "layout_signs"), signs)
    rules |= {"clitics": ["the'", "a'"], "case_pairs": {"i": "İ", "ı": "I"}, "optional_accents": "\u0301"}
    rules |= {"lookalikes": {"7": "tT", "!": "i", "I": "l"}, "wildcards": "?", "misread_hyphens": ".,"}
    chance = random.Random(seed)
    some = {name: value for name, value in rules.items() if seed % 4 == 0 or chance.random() < 0.6}
    corrector = ghmm.Corrector(replace(tiny.model(), text_rules=some))
    texts = [
        "".join(chance.choice([*signs, "7", "-\n", "- "]) + one if chance.random() < 0.08 else one for one in text)
        for text in random_texts(seed, 60)
    ]
    for text, readings in zip(texts, corrector.suggest_many(texts, 4), strict=True):
        check_readings(text, readings, only_letters_change=False)


@seeds
@pytest.mark.parametrize("name", ["tiny", "en"])
def test_every_way_of_asking_gives_one_answer(name, seed):
    corrector = tiny.corrector() if name == "tiny" else ghmm.load(name)
    texts = random_texts(seed, 25)
    alone = [corrector.suggest(text, 4) for text in texts]
    best = [readings[0].text for readings in alone]
    assert best != texts
    assert [corrector.correct(text) for text in texts] == best
    assert list(corrector.correct_many(texts[::-1])) == best[::-1]
    assert list(corrector.suggest_many(texts, 4)) == alone
    for text, readings, cautious in zip(texts, alone, corrector.correct_many(texts, min_confidence=0.9), strict=True):
        check_readings(text, readings, only_letters_change=not corrector.model.text_rules)
        for edit in reversed(readings[0].edits):
            text = text[: edit.start] + edit.replacement + text[edit.end :] if edit.confidence >= 0.9 else text
        assert cautious == text


@seeds
def test_small_pieces_and_batches_on_workers(seed, monkeypatch):
    monkeypatch.setattr(batching, "PIECE_LENGTH", 30)
    monkeypatch.setattr(long_texts, "PIECE_LENGTH", 30)
    monkeypatch.setattr(batching, "_BATCH_CHARACTERS", 150)
    corrector, texts = tiny.corrector(), random_texts(seed, 20)
    alone = [corrector.suggest(text, 4) for text in texts]
    assert list(corrector.suggest_many(texts, 4, workers=3)) == alone
    assert list(corrector.correct_many(texts, workers=3)) == [readings[0].text for readings in alone]
    for text, readings in zip(texts, alone, strict=True):
        assert "".join(long_texts.pieces(text)) == text
        check_readings(text, readings)


@seeds
def test_cutting_at_line_ends_changes_no_score(seed, monkeypatch):
    text = "\n".join(tiny.mistyped(seed * 5 + line) for line in range(5))
    whole = tiny.corrector().suggest(text, 30)
    monkeypatch.setattr(batching, "PIECE_LENGTH", 70)
    monkeypatch.setattr(long_texts, "PIECE_LENGTH", 70)
    cut = tiny.corrector().suggest(text, 30)
    assert [reading.score for reading in cut] == pytest.approx([reading.score for reading in whole])
    assert (cut[0].text, cut[0].unknown) == (whole[0].text, whole[0].unknown)
    assert cut[0].probability == pytest.approx(whole[0].probability)
