"""A document is evidence about itself."""

import pytest

import ghmm
import tiny

CLEAN = " ".join(tiny.SENTENCES) + "\n\n"


@pytest.fixture(scope="module")
def english():
    return ghmm.load()


@pytest.mark.parametrize(
    "text",
    [
        "Install pandax first. With pandax you can load a table.",
        "Install pandax first.\n\n```python\nimport pandax\n```\n",
        "Install pandax first, and call `loadPandaxTable`.",
        "Install pandax first, and read [the guide](https://example.org/pandax/).",
    ],
)
def test_a_term_is_no_typo(english, text):
    assert english.correct("Install pandax first.") != "Install pandax first."
    assert english.correct_document(text, format="markdown") == text


def test_a_term_answers_its_own_misspellings_but_not_its_plural(english):
    text = "Zorblet is fast. Run `zorblet` to begin. Two zorblets are faster. Then Zorbelt writes a report."
    assert english.correct_document(text, format="markdown") == text.replace("Zorbelt", "Zorblet")
    assert "Zorbelt" in english.without_words(["zorblet"]).correct_document(text, format="markdown")


@pytest.mark.parametrize("text", ["You recieve a letter. They recieve none.", "Open the wnidow now.\n\n" * 3])
def test_a_habit_or_a_copied_sentence_teaches_no_term(english, text):
    assert english.correct_document(text) == text.replace("recieve", "receive").replace("wnidow", "window")


def test_the_rate_is_that_of_the_whole_document(english):
    doubtful, noisy = "He lost a toth.", "".join(f"{tiny.mistyped(seed)}\n\n" for seed in range(30))
    assert english.correct_document(noisy + doubtful).endswith("He lost a tooth.")
    assert english.correct_document(CLEAN * 30 + doubtful).endswith(doubtful)
    assert english.with_typo_rate(0.2).correct_document(CLEAN * 30 + doubtful).endswith("tooth.")
    assert english.correct_document(CLEAN * 30 + "It is definately high.").endswith("definitely high.")


def test_listed_words_and_confidence_hold_in_a_document(english):
    assert english.with_words(["t-shirt"]).correct_document(CLEAN + "A *tshirt*.", "markdown").endswith("*t-shirt*.")
    assert english.correct_document("a wnidow", min_confidence=1) == "a wnidow"


@pytest.mark.parametrize("text", ["", " \n", "```", "12 34"])
def test_a_document_without_prose_comes_back(english, text):
    assert english.correct_document(text, format="markdown") == text


def test_a_model_from_before_the_guarantees_reads_documents():
    text = "<p>The frery &amp; the caf&eacute; of <code>harbuor</code></p>"
    assert tiny.corrector().correct_document(text, format="html") == text.replace("frery", "ferry")
