"""A lower source never undoes a higher one, in whichever order they were given."""

import pickle
import random
from dataclasses import replace
from functools import reduce
from operator import getitem

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.model.container import write_tree
from ghmm_catalogue.components import fixes_of
from release.record import RELEASES

pytestmark = pytest.mark.filterwarnings("ignore:no candidates give", "ignore:the columns look swapped")

# Each lower source contradicts the lists and the labels below.
CATALOGUES = [
    ["Blue T-Shirt", "Kärcher Garden Hose", "Zorvath Yellow Boat", "Door-Mat", "Nimbrel-Pro Lamp"] * 3,
    ["Blue Tshirt", "Kcup Coffee", "Harbor Lamp", "Quillmark Ferry", "Zx400 Lamp", "Nimbrel Lamp"] * 3,
]
LOGS = [None, {"drill asap": 1}, {"boat asap": 9, "harbor lamp": 40, "nimbrel lamp": 7, "yellow bot": 5}]
CORPORA = [["the harbor lamp", "a kärcher hose", "zorvath boat"] * 9, ["nimbrel ferry", "the plumbrix gate"] * 9]
LISTS = {"t-shirt": ["t shirt", "tshirt"], "k-cup": ["k cup", "kcup"], "doormat": [], "zx 400": [], "kärcher": []}
BARS = {
    "kärcher": ["kaercher", "karcher", "kärchre"],
    "nimbrel": ["nimbrl", "nim brel", "nimbrelpro"],
    "ferry": ["frery"],
}
LABELS = [("the harbor", "the harbour"), ("a doormat", "a doormat"), ("yellow bot", "yellow boat")]
PROBES = [
    "zorvth boat",
    "the harbor lamp",
    "quill mark",
    "t shirt",
    "kaercher hose",
    "plumbrx gate",
    "doormat",
    "zx 400",
]


def answers(corrector, texts=PROBES):
    found = corrector.suggest_many(texts)
    return [{one.text: one.probability for one in readings if one.probability > 0.001} for readings in found]


def assert_alike(one, other, tolerance=1e-4, texts=PROBES):
    for readings, expected in zip(answers(one, texts), answers(other, texts), strict=True):
        assert readings == pytest.approx(expected, abs=tolerance)


def usual_fixes_of(model):
    layers = fixes_of(model)
    merged = layers.get("logged", {}) | layers.get("fixes", {}) | layers.get("labelled", {})
    return {typed: fix for typed, fix in merged.items() if fix}


def knows(corrector, word):
    return word in corrector.model.tables.lexicon


class Teacher:
    """Teaches at random, and notes what the user said last."""

    def __init__(self, corrector, seed, folder):
        self.corrector, self.rng, self.path = corrector, random.Random(seed), folder / "model"
        self.listed, self.barred, self.labels, self.has_own_fix, self.has_catalogue = set(), set(), set(), False, False

    def with_words(self):
        word = self.rng.choice(list(LISTS))
        self.listed.add(word)
        self.barred.discard(word)
        return self.corrector.with_words([word])

    def without_words(self):
        word = self.rng.choice(list(BARS))
        self.barred.add(word)
        return self.corrector.without_words([word])

    def with_own_fix(self):
        self.has_own_fix = True
        settings = fixes_of(self.corrector.model) | {"fixes": {"asap": "at noon"}}
        return self.corrector.with_generator("remembered", **settings)

    def with_corpus(self):
        return self.corrector.with_corpus(self.rng.choice(CORPORA))

    def with_catalogue(self):
        self.has_catalogue = True
        titles, log = self.rng.choice(CATALOGUES), self.rng.choice(LOGS)
        return self.corrector.with_catalogue(titles, log, replace=self.rng.random() < 0.5)

    def tune(self):
        pairs = self.rng.sample(LABELS, 2)
        self.labels.update(pairs)
        return self.corrector.tune(pairs, epochs=2)

    def adapt(self):
        return self.corrector.adapt([tiny.mistyped(self.rng.random()) for _ in range(8)] + ["the harbor"], epochs=1)

    def save_and_load(self):
        self.corrector.save(self.path)
        copy = ghmm.load(self.path) if self.rng.random() < 0.7 else pickle.loads(pickle.dumps(self.corrector))
        assert_alike(copy, self.corrector, 0)
        return copy

    def step(self):
        steps = [self.with_words, self.without_words, self.with_own_fix, self.with_corpus, self.adapt]
        self.corrector = self.rng.choice([*steps, self.save_and_load, self.tune, *[self.with_catalogue] * 2])()

    def check(self):
        corrector, fixes = self.corrector, usual_fixes_of(self.corrector.model)
        corrector.model.check()
        for word in self.listed:
            assert corrector.correct(word) == word
            assert all(corrector.correct(typed) == word for typed in LISTS[word])
        for word in self.barred:
            readings = (one.text for typed in BARS[word] for one in corrector.suggest(typed, 20))
            assert word not in " ".join(readings).replace("-", " ").split()
        if self.has_own_fix:
            assert fixes["asap"] == "at noon"
        for typed, intended in self.labels:
            assert corrector.correct(typed) == intended
        if LABELS[0] in self.labels:
            assert not knows(corrector, "harbor")


@pytest.mark.parametrize("seed", range(12))
def test_random_teaching_keeps_the_order_of_authority(seed, tmp_path):
    teacher = Teacher(tiny.corrector(), seed, tmp_path)
    for _ in range(10):
        teacher.step()
        teacher.check()


def test_one_logged_query_deletes_no_fix_and_no_log_deletes_a_labelled_one():
    shop = tiny.corrector().with_catalogue(CATALOGUES[0], {"zorvat boat": 3, "zorvath boat": 90})
    shop = shop.tune([("yellow asap", "yellow at noon")])
    for log in ({"zorvat": 1, "drill asap": 1}, {"drill asap": 500}):
        fixes = usual_fixes_of(shop.with_catalogue(CATALOGUES[1], log).model)
        assert (fixes["zorvat"], fixes["asap"]) == ("zorvath", "at noon")


def test_labels_overrule_a_log_that_comes_later():
    shop = tiny.corrector().tune([("zorvat boat", "zorvat boat")])
    shop = shop.with_catalogue(CATALOGUES[0], {"zorvat boat": 3, "zorvath boat": 90})
    assert usual_fixes_of(shop.model) == {}
    assert knows(shop, "zorvat")


@pytest.fixture(scope="module", params=["plain", "with a catalogue"])
def calibrated(request):
    model = tiny.model() if request.param == "plain" else tiny.corrector().with_catalogue(CATALOGUES[0]).model
    return ghmm.Corrector(replace(model, temperature=1.3, confidence_slope=0.7, confidence_shift=0.5))


@pytest.mark.parametrize("learner", ["perceptron", "crf"])
def test_pairs_that_are_answered_already_change_next_to_nothing(calibrated, learner):
    texts = [tiny.mistyped(seed) for seed in range(30)]
    tuned = calibrated.tune(list(zip(texts, calibrated.correct_many(texts), strict=True)), learner, few=0, slips=False)
    assert_alike(tuned, calibrated)
    assert (tuned.model.confidence_slope, tuned.model.confidence_shift) == pytest.approx((0.7, 0.5))


def test_a_few_pairs_keep_the_calibration(calibrated):
    tuned = calibrated
    for pair in [("yellow boat", "yellow boat"), ("a yellow boat", "a yellow ducks"), ("cold coffee", "cold coffee")]:
        tuned = tuned.tune([pair])
    before, after = calibrated.model, tuned.model
    assert after.weights["change"] / after.temperature == pytest.approx(before.weights["change"] / 1.3, abs=0.1)
    assert (after.confidence_slope, after.confidence_shift) == pytest.approx((0.7, 0.5), abs=0.1)


def test_a_catalogue_guesses_no_other_form_of_a_barred_word():
    titles = ["Zorvath Hinge"] * 3
    assert knows(ghmm.load("en-query").with_catalogue(titles), "zorvaths")
    assert not knows(ghmm.load("en-query").without_words(["zorvath"]).with_catalogue(titles), "zorvaths")


def test_tuning_again_on_the_same_or_more_pairs_does_not_drift(calibrated):
    pairs = [*LABELS, *((tiny.mistyped(seed), random.Random(seed).choice(tiny.SENTENCES)) for seed in range(12))]
    once = calibrated.tune(pairs, few=0)
    assert once.weights != pytest.approx(calibrated.weights, abs=0.01)
    for again in (once.tune(pairs, few=0).tune(pairs, few=0), calibrated.tune(pairs[:5], few=0).tune(pairs, few=0)):
        assert again.weights == pytest.approx(once.weights, abs=1e-6)
        assert again.model.confidence_shift == pytest.approx(once.model.confidence_shift, abs=1e-3)
        assert_alike(again, once)


def test_without_slips_only_the_weights_are_fitted(calibrated):
    tuned = calibrated.tune([("plumbrx gate", "plumbrix gate"), ("tshirt", "tshirt")], slips=False)
    for corrector in (tuned, tuned.with_catalogue(CATALOGUES[0])):
        assert not knows(corrector, "plumbrix")
        assert usual_fixes_of(corrector.model) == {}
    assert tuned.model.tables.lexicon is calibrated.model.tables.lexicon


def test_a_log_that_contradicts_the_labels_does_not_move_the_weights():
    class Plugin:
        @ghmm.hookimpl
        def ghmm_learners(self):
            return {"shy": Shy, "forgetful": Forgetful}

    class Shy:
        def adapt(self, sample):
            return replace(sample.model, weights={**sample.model.weights, "change": -50.0}, width=5)

    class Forgetful:
        def adapt(self, sample):
            return replace(sample.model, generators=(), error_models=())

    plain = ghmm.Corrector(tiny.model(), [Plugin()])
    tuned = plain.tune([("the frery", "the ferry")])
    assert plain.adapt(["a boat"], "shy").correct("the frery") == "the frery"
    adapted = tuned.adapt(["a boat"], "shy")
    assert (adapted.weights, adapted.model.width) == (tuned.weights, 5)
    with pytest.warns(UserWarning, match="contradicts its labelled pairs"):
        assert tuned.adapt(["a boat"], "forgetful").correct("the frery") == "the ferry"


def test_a_replaced_catalogue_leaves_no_trace_and_the_rest_is_kept(tmp_path):
    def with_own(corrector):
        corrector = corrector.with_words(["t-shirt", "bok choy", "zorvath"]).without_words(["nimbrel"])
        return corrector.with_corpus(["the plumbrix gate"] * 9)

    with_own(tiny.corrector().with_catalogue(CATALOGUES[0], LOGS[2])).save(tmp_path / "shop")
    replaced = ghmm.load(tmp_path / "shop").with_catalogue(CATALOGUES[1], replace=True)
    fresh = with_own(tiny.corrector()).with_catalogue(CATALOGUES[1])
    words = [
        corrector.model.tables.lexicon.words(range(len(corrector.model.tables.lexicon)))
        for corrector in (replaced, fresh)
    ]
    assert sorted(words[0]) == sorted(words[1])
    assert_alike(replaced, fresh, tolerance=0.002, texts=[*PROBES, "bok chyo", "kärchre", "nimbrl", "yellow bot"])


@pytest.mark.parametrize("reviewed", [None, {"zorvat": "zorvath boat"}])
def test_a_generator_that_outlives_its_catalogue_keeps_its_weight(reviewed):
    shop = tiny.corrector().with_catalogue(CATALOGUES[0], LOGS[2], reviewed=reviewed)
    shop = shop.with_generator("remembered", fixes={"qzv": "boat"})
    later = shop.with_catalogue(CATALOGUES[1], replace=True)
    assert later.weights["from:remembered"] > shop.weights["from:remembered"] / 4 > 0


def test_a_word_that_a_corpus_shares_outlasts_the_catalogue():
    shop = tiny.corrector().with_catalogue(CATALOGUES[0]).with_corpus(["a zorvath boat"] * 9)
    replaced = shop.with_catalogue(CATALOGUES[1], replace=True)
    assert (knows(replaced, "zorvath"), knows(replaced, "kärcher")) == (True, False)


def test_the_same_catalogue_again_gives_the_same_fitted_and_tuned_model():
    titles = [
        f"{brand} {sentence}" for brand in map("Zorvath{}".format, "abcdefghijklmn") for sentence in tiny.SENTENCES
    ]
    shop = tiny.corrector().with_catalogue(titles).tune(LABELS, few=0)
    assert shop.model.sources.catalogue_shift.weights
    again = shop.with_catalogue(titles, replace=True)
    untuned = {"from:remembered": 0}  # a starting weight is not scaled by the temperature
    assert again.weights | untuned == pytest.approx(shop.weights | untuned, abs=1e-4)
    assert_alike(again, shop, tolerance=0.002)


@pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)
def test_a_released_model_can_be_taught(folder, tmp_path):
    pickled = pickle.loads((folder / "corrector.pickle").read_bytes())
    teacher = Teacher(pickled, 0, tmp_path)
    for _ in range(10):
        teacher.step()
        teacher.check()
    taught = ghmm.load(folder / "trained.ghmm").with_catalogue(["Zor-Blet Boat", "Quillmark Lamp"]).tune(LABELS)
    assert taught.correct("zorblet") == "zorblet"
    assert not knows(taught.with_catalogue(CATALOGUES[0], replace=True), "quillmark")


def test_a_released_shop_keeps_its_lists_but_cannot_forget_its_catalogue():
    shop = ghmm.load(RELEASES[1] / "shop.ghmm")
    taught = shop.with_catalogue(["Bokchoy Soup", "Ducks-Pond Lamp"], {"boat5": 9})
    assert list(taught.correct_many(["bok choy", "bokchoy", "tshirt"])) == ["bok-choy", "bok-choy", "t-shirt"]
    assert "ducks-pond" not in [one.text for one in taught.suggest("duckspond")]
    assert usual_fixes_of(shop.model).items() <= usual_fixes_of(taught.model).items()
    with pytest.raises(ghmm.GhmmError, match="cannot forget"):
        taught.with_catalogue(CATALOGUES[0], replace=True)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("claims/lists/words/ids", np.array([10**6], np.int32)),
        ("claims/lists/words/log_probs", np.array([np.nan], np.float32)),
        ("claims/labels/typos", np.array([200, 255], np.uint8)),
        ("base/spellings", "text"),
        ("base_attributes", np.zeros((0, 1), np.uint8)),
        ("base_alphabet", 3),
        ("catalogue_shift/log_temperature", float("inf")),
        ("tunings/0/pairs/1", np.array([5], np.int32)),
    ],
)
def test_a_damaged_record_is_refused(path, value, tmp_path):
    tree = tiny.corrector().with_words(["zorblet"]).tune([("the", "the")]).model.to_tree()
    *parents, key = (int(part) if part.isdigit() else part for part in path.split("/"))
    reduce(getitem, parents, tree["sources"])[key] = value
    with (tmp_path / "model").open("wb") as file:
        write_tree(tree, file)
    with pytest.raises(ghmm.GhmmError, match="cannot load"):
        ghmm.load(tmp_path / "model")


def test_a_model_without_its_record_answers_alike_and_holds_no_pairs(tmp_path):
    tuned = tiny.corrector().with_words(["t-shirt"]).tune([("a secret frery", "a secret ferry")])
    ghmm.Corrector(replace(tuned.model, sources=None)).save(tmp_path / "model")
    assert b"secret" not in (tmp_path / "model").read_bytes()
    assert_alike(ghmm.load(tmp_path / "model"), tuned, 0)
