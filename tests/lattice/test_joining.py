"""Joining the words that a hyphen breaks over two lines."""

import tiny
from ghmm.lattice.joining import join_hyphens
from ghmm.text.rules import NO_RULES
from ghmm.toolkit import Tables

WORDS = {"harbour": -9, "well": -5, "known": -6, "wellknown": -16, "foot": -8, "ball": -8, "football": -9, "sea": -8}


def test_words_are_joined_and_compounds_keep_their_hyphen():
    tables = Tables(tiny.lexicon_of(WORDS), {})
    text = "A har-\n  bour, foot-\nball, well-\r\nknown, sea-\nball, Anglo-\nSaxon, Zorb-\nlet, sea\u00ad\nball"
    expected = "A harbour, football, well-known, sea-ball, Anglo-Saxon, Zorblet, seaball"
    assert join_hyphens(text, tables, NO_RULES) == expected


def test_other_hyphens_stay():
    text = "3-\n4, a dash -\nand har-\n\nbour-"
    assert join_hyphens(text, Tables(tiny.lexicon_of(WORDS), {}), NO_RULES) == text
