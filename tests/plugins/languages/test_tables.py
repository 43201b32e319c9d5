import pytest

import ghmm
from ghmm_languages import CODES, word_lists


@pytest.mark.parametrize("code", sorted(set(CODES) - {"ko"}))
def test_every_language_builds_and_leaves_its_commonest_words_alone(shorten_lists, code):
    shorten_lists(150)
    corrector = ghmm.load(code)
    text = " ".join(word for word in corrector.model.tables.lexicon.words()[:10] if "'" not in word)
    assert len(text.split()) > 4
    assert corrector.model.text_rules.keys() >= ghmm.toolkit.SAFE_RULES.keys()
    assert corrector.correct(text) == text


@pytest.mark.parametrize(
    ("code", "entries", "words"),
    [
        ("de", "strasse heissen wasser dass aussehen kreisstadt", "straße heißen wasser dass aussehen kreisstadt"),
        ("de", "masse", "masse maße"),
        ("de", "müssig müssiggang bemüssigt neisse", "müßig müßiggang bemüßigt neiße"),
        ("de", "pleisse kreissaal", "pleisse pleiße kreissaal"),
        ("ca", "col·legi l'il·lusió", "col·legi l' il·lusió"),
        ("el", "οδόσ σε", "οδός σε"),
        ("fr", "l jusqu'à aujourd'hui 00 a4", "l l' jusqu' à aujourd'hui"),
        ("it", "dell'anno", "dell' anno"),
        ("tr", "ankara'da", "ankara"),
        ("ru", "ещё", "ещё еще"),
    ],
)
def test_what_wordfreq_folded_or_split_is_undone(code, entries, words):
    assert set(word_lists.word_frequencies(code, [(entry, 0.01) for entry in entries.split()])) == set(words.split())


def test_every_german_word_folds_back_to_its_entry():
    pytest.importorskip("wordfreq")
    for entry, _ in word_lists.listed_entries("de", "small"):
        if "ss" in entry and entry.isalpha():
            assert {word.casefold() for word in word_lists.word_frequencies("de", [(entry, 0.01)])} == {entry}


def test_korean_changes_nothing_and_says_why():
    with pytest.warns(UserWarning, match="changes nothing: wordfreq lists the morphemes"):
        korean = ghmm.load("ko")
    for text in ("우리는 내일 도서관에서 만납니다", "그 사람은 서울에 삽니다."):
        assert korean.correct(text) == text


def test_korean_is_trained_on_the_users_texts_alone():
    korean = ghmm.train(["우리는 내일 도서관에서 만납니다"] * 9, language="ko")
    assert sorted(korean.model.tables.lexicon.words()) == ["내일", "도서관에서", "만납니다", "우리는"]
    assert korean.correct("우리는 내일 도서에관서 만납니다") == "우리는 내일 도서관에서 만납니다"
