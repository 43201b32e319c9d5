import pytest

import ghmm
from ghmm_languages import CODES, word_lists


@pytest.mark.parametrize("code", CODES)
def test_every_language_builds_and_leaves_its_commonest_words_alone(shorten_lists, code):
    shorten_lists(150)
    corrector = ghmm.load(code)
    text = " ".join(word for word in corrector.model.tables.lexicon.words()[:10] if "'" not in word)
    assert len(text.split()) > 4
    assert corrector.correct(text) == text


@pytest.mark.parametrize(
    ("code", "entries", "words"),
    [
        ("de", "strasse heissen wasser dass aussehen kreisstadt", "straße heißen wasser dass aussehen kreisstadt"),
        ("de", "masse", "masse maße"),
        ("el", "οδόσ σε", "οδός σε"),
        ("fr", "l jusqu'à aujourd'hui 00 a4", "l l' jusqu' à aujourd'hui"),
        ("it", "dell'anno", "dell' anno"),
        ("tr", "ankara'da", "ankara"),
        ("ru", "ещё", "ещё еще"),
    ],
)
def test_what_wordfreq_folded_or_split_is_undone(code, entries, words):
    assert set(word_lists.word_frequencies(code, [(entry, 0.01) for entry in entries.split()])) == set(words.split())
