"""A correction is written as its writer would have written it."""

import pytest

import tiny
from ghmm.text.restore import restore


@pytest.mark.parametrize(
    ("typed", "words", "expected"),
    [
        ("frery", "ferry", "ferry"),
        ("Frery", "ferry", "Ferry"),
        ("FRERY", "ferry", "FERRY"),
        ("Efrry", "ferry", "Ferry"),
        ("eFrry", "ferry", "Ferry"),
        ("MacAdma", "macadam", "MacAdam"),
        ("A", "at", "At"),
        ("Theferry", "the ferry", "The ferry"),
        ("toNorway", "to norway", "to Norway"),
        ("THEFRRY", "the ferry", "THE FERRY"),
        ("Light house", "lighthouse", "Lighthouse"),
        ("LIGHT  HOUSE", "lighthouse", "LIGHTHOUSE"),
        ("Storm   yweather", "stormy weather", "Stormy   weather"),
        ("Storm Yweather", "stormy weather", "Stormy Weather"),
        ("Stormyw Eather", "stormy weather", "Stormy Weather"),
        ("toN orway", "to norway", "to Norway"),
        ("dosen’t", "doesn't", "doesn’t"),
        ("dosen't", "doesn't", "doesn't"),
        ("Cfaé", "café", "Café"),
        ("Cfae\u0301", "café", "Cafe\u0301"),
        ("STRASE", "straße", "STRASSE"),
        ("Превет", "привет", "Привет"),
        ("ΟΔΣΟ", "οδος", "ΟΔΟΣ"),
    ],
)
def test_restore(typed, words, expected):
    assert restore(typed, words.split()) == expected


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("We sailed to norwya in a boat.", "We sailed to Norway in a boat."),
        ("we sailed to norwya in a boat", "we sailed to norway in a boat"),
        ("WE SAILED TO NORWYA IN A BOAT", "WE SAILED TO NORWAY IN A BOAT"),
        ("My brother doesnt like ‘coffee’", "My brother doesn’t like ‘coffee’"),
        ("My brother doesnt like coffee", "My brother doesn't like coffee"),
    ],
)
def test_the_rest_of_the_text_settles_capitals_and_apostrophes(typed, expected):
    assert tiny.corrector().correct(typed) == expected
