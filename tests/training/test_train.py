import math
import subprocess
import sys
from collections import Counter
from itertools import pairwise, product

import numpy as np
import pytest

import ghmm
from ghmm.building import samples
from ghmm.building.language_tables import folded
from ghmm.lm.arpa import read_arpa
from ghmm.toolkit import Noise
from ghmm.training import from_arpa, from_counts, write_arpa
from made_up_language import CYRILLIC, LATIN, sentences

TINY = ["The quick brown fox jumps over the lazy dog.", "The dog sleeps in the garden."]


@pytest.fixture(scope="module")
def trained():
    return ghmm.train(iter(sentences(500)))


def assert_corrects_new_text(corrector, letters=LATIN):
    noise = Noise(corrector, seed=5)
    report = ghmm.evaluate(corrector, [(noise.corrupt(t, 0.1), t) for t in sentences(150, letters, seed=1)], k=1)
    assert report.words_fixed > 0.7
    assert report.words_broken < 0.03


def layout(corrector):
    return next(part.settings["layout"] for part in corrector.model.error_models if part.name == "keyboard")


def test_a_new_language_is_corrected(trained):
    assert_corrects_new_text(trained)


def test_another_script_gets_its_keyboard():
    corrector = ghmm.train(sentences(500, CYRILLIC))
    assert layout(corrector) == "йцукен"
    assert_corrects_new_text(corrector, CYRILLIC)


@pytest.mark.parametrize(
    ("text", "name"), [("die Tür ist groß", "qwertz"), ("où est la fenêtre", "azerty"), ("el niño pingüino", "qwerty")]
)
def test_the_layout_follows_the_letters_unless_it_is_named(text, name):
    assert layout(ghmm.train([text])) == name
    assert layout(ghmm.train([text], layout="йцукен")) == "йцукен"


def test_the_held_out_sample_is_counted_in_the_end(trained):
    counts = Counter(word for text in sentences(500) for word in text.split())
    lexicon = trained.model.tables.lexicon
    assert set(lexicon.words()) == set(counts)
    uses = np.exp(lexicon.log_probs[lexicon.ids(counts)]) * (counts.total() + 500) + 0.5
    assert uses == pytest.approx(list(counts.values()), rel=1e-4)


def test_the_sample_is_bounded_and_apart_from_the_rest(monkeypatch):
    monkeypatch.setattr(samples, "SAMPLE_CHARACTERS", 1000)
    texts = [f"text {number:04}" for number in range(5000)]
    held_out = samples.HeldOut(0)
    assert sorted([*held_out.rest(texts), *held_out.texts]) == texts
    assert len(held_out.texts) == 100
    assert min(held_out.texts) < "text 0500" < "text 4500" < max(held_out.texts)


def test_training_is_repeatable_and_saves(trained, tmp_path):
    trained.save(tmp_path / "one.ghmm")
    ghmm.train(sentences(500)).save(tmp_path / "two.ghmm")
    assert (tmp_path / "one.ghmm").read_bytes() == (tmp_path / "two.ghmm").read_bytes()
    typed = sentences(500)[0][1:]
    assert ghmm.load(tmp_path / "one.ghmm").suggest(typed) == trained.suggest(typed)


@pytest.mark.parametrize("copies", [1, 100])
def test_a_tiny_corpus_gives_a_sensible_corrector(copies):
    corrector = ghmm.train(TINY * copies)
    assert corrector.correct("Teh quivk brownfox sleeps in the gar den") == "The quick brown fox sleeps in the garden"
    assert corrector.correct("An elephant walks with Maria") == "An elephant walks with Maria"
    assert corrector.with_words(["zorblet"]).correct("the zorblte") == "the zorblet"


def test_a_typo_may_hold_a_letter_that_the_corpus_lacks():
    assert ghmm.train(["the quick brown fox"]).correct("the quivk fox") == "the quick fox"


def test_a_closed_vocabulary_still_spares_new_words():
    slots = ("red green black white", "small large heavy light", "wooden metal plastic", "table chair lamp shelf sofa")
    corrector = ghmm.train([" ".join(words) for words in product(*map(str.split, slots))] * 2)
    assert corrector.correct("green plastci tabel") == "green plastic table"
    assert corrector.correct("green garden swing with cushions") == "green garden swing with cushions"


def test_pairs_teach_a_slip():
    pairs = [(text.replace("k", "s", 1), text) for text in sentences(60, seed=2)]
    taught = ghmm.train(sentences(100), pairs)
    learned = next(part for entry, part in taught._engine.parts.error_models if entry.name == "learned")
    assert learned.log_prob("sala", "kala") > learned.log_prob("fala", "kala") + 3
    assert taught.weights != ghmm.train(sentences(100)).weights


def test_budgets_bound_the_model():
    tables = ghmm.train(sentences(200), max_words=50, max_ngrams=100).model.tables
    (ngrams,) = tables.language_models.values()
    assert len(tables.lexicon.known_ids) == 50
    assert len(ngrams.bigrams.entries) + len(ngrams.trigrams.entries) == 100


def test_count_lists_give_a_corrector():
    rows = [text.split() for text in sentences(500)]
    counts = Counter(word for row in rows for word in row) + Counter(" ".join(p) for row in rows for p in pairwise(row))
    with pytest.warns(UserWarning, match="left out 1 bigrams"):
        assert_corrects_new_text(from_counts(counts | Counter({"not listed": 1, "1984": 7})))


def test_arpa_round_trip(trained, tmp_path):
    write_arpa(trained, tmp_path / "one.arpa")
    corrector = from_arpa(tmp_path / "one.arpa")
    assert_corrects_new_text(corrector)
    write_arpa(corrector, tmp_path / "two.arpa")
    for one, two in zip(*(read_arpa(tmp_path / name).orders for name in ("one.arpa", "two.arpa")), strict=True):
        assert np.array_equal(one.ids, two.ids)
        assert two.log_probs == pytest.approx(one.log_probs, abs=1e-4)


def test_arpa_words_are_folded(tmp_path):
    unigrams = {"</s>": 0.1, "The": 0.1, "the": 0.3, "cafe\u0301": 0.2, ",": 0.2, "42": 0.1}
    bigrams = {"The cafe\u0301": 0.8, "the cafe\u0301": 0.4, "the ,": 0.1}
    lines = ["\\data\\", "ngram 1=6", "ngram 2=3"]
    for order, entries in enumerate((unigrams, bigrams), 1):
        lines += [f"\\{order}-grams:", *(f"{math.log10(share)}\t{entry}" for entry, share in entries.items())]
    (tmp_path / "cased.arpa").write_text("\n".join([*lines, "\\end\\"]), encoding="utf-8")
    model = folded(read_arpa(tmp_path / "cased.arpa"))
    assert model.words == ["</s>", "the", "café"]
    assert np.exp(model.orders[0].log_probs) == pytest.approx([0.1, 0.4, 0.2])
    assert np.exp(model.orders[1].log_probs) == pytest.approx([0.25 * 0.8 + 0.75 * 0.4])
    assert from_arpa(tmp_path / "cased.arpa").correct("The cafe") == "The café"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ghmm.train([]), "no words"),
        (lambda: ghmm.train(["12 34"] * 2000), "no words"),
        (lambda: ghmm.train("one text"), "not a single str"),
        (lambda: ghmm.train([None]), "must be a str"),
        (lambda: ghmm.train(TINY, layout="abc"), "unknown layout 'abc'"),
        (lambda: ghmm.train(TINY, seed=-1), "seed"),
        (lambda: ghmm.train(TINY, []), "no pairs"),
        (lambda: from_counts(["word"]), "must map"),
        (lambda: from_counts({"12": 3}), "no words"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(ghmm.GhmmError, match=cause):
        call()


def test_importing_ghmm_does_not_import_training():
    code = "import ghmm, sys; assert 'ghmm.training' not in sys.modules; ghmm.train"
    subprocess.run([sys.executable, "-c", code], check=True)
