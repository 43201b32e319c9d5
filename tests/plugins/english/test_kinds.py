"""The kinds of text that the bundled models must fix or leave alone. The examples are model-written."""

import json
from dataclasses import replace

import pytest

import ghmm
from ghmm import StateType
from ghmm.toolkit import Status, Tables
from ghmm_english import DATA
from ghmm_english.recipe.offensive import is_offensive

FIXED_IN_PROSE = {
    "every state type": [
        ("Teh quivk vrown fox swam to the cora lreef.", "The quick brown fox swam to the coral reef."),
        ("I was feelingsick all week.", "I was feeling sick all week."),
        ("Put the umbr ella by the door.", "Put the umbrella by the door."),
    ],
    "a slip at a wrong space": [
        ("She bought a wirelesskeybord today.", "She bought a wireless keyboard today."),
        ("It is a street wt hbroad pavements.", "It is a street with broad pavements."),
        ("The gover nmnt has fallen.", "The government has fallen."),
    ],
    "missing apostrophes": [
        ("I dont think theyre coming.", "I don't think they're coming."),
        ("He couldnt go, and she wouldnt either.", "He couldn't go, and she wouldn't either."),
        ("He mustnt go, and you neednt worry.", "He mustn't go, and you needn't worry."),
        ("“We didnt know,” he said.", "“We didn’t know,” he said."),
    ],
    "stretched letters": [
        ("It was sooooo cold.", "It was so cold."),
        ("We waiteddddd for the busssss.", "We waited for the bus."),
    ],
    "spelling by sound": [
        ("I took a fotograph of the elefant.", "I took a photograph of the elephant."),
        ("She has a lot of nollege.", "She has a lot of knowledge."),
    ],
    "a wrong or missing first letter": [
        ("We flew to ondon in May.", "We flew to London in May."),
        ("We flew to Xustralia in May.", "We flew to Australia in May."),
        ("omorrow we leave for Paris.", "Tomorrow we leave for Paris."),
    ],
    "three slips in a long word": [
        ("The intrenatoinl conference starts today.", "The international conference starts today."),
        ("It is your resposnibilltyy now.", "It is your responsibility now."),
    ],
    "inside hyphenated and possessive forms": [
        ("She is a well-knwon author.", "She is a well-known author."),
        ("The presidnet's speech was long.", "The president's speech was long."),
    ],
    "real words": [
        ("This box is heavier then that one.", "This box is heavier than that one."),
        ("I want too go home.", "I want to go home."),
        ("It was a peace of cake.", "It was a piece of cake."),
    ],
    "several missing spaces": [
        ("thequickbrownfoxjumpsoverthelazydog", "the quick brown fox jumps over the lazy dog"),
        ("The town wasfounded in1960 and grew.", "The town was founded in 1960 and grew."),
    ],
    "a slip in the first word": [
        ("Teh train was late.", "The train was late."),
        ("Waht time is it?", "What time is it?"),
    ],
    "a possessive for a contraction": [("I think your going to like it.", "I think you're going to like it.")],
    "common run-ons": [("I like it alot.", "I like it a lot."), ("They help eachother.", "They help each other.")],
    "fast typing": [
        (
            "We went to the shop snd bought a loaf pf bread for tje children on the way hoem.",
            "We went to the shop and bought a loaf of bread for the children on the way home.",
        )
    ],
}
FIXED_IN_QUERIES = [
    ("samsng galaxy case", "samsung galaxy case"),
    ("runing shoes for wemon", "running shoes for women"),
    ("netflx", "netflix"),
    ("instagarm login", "instagram login"),
    ("libraty", "library"),
    ("hotels in simi vallet", "hotels in simi valley"),
    ("metforman dosage", "metformin dosage"),
    ("chicagoweather", "chicago weather"),
    ("refrig erator repair", "refrigerator repair"),
]
LEFT_ALONE = {
    "names": "Oluwaseun Adeyemi met Xiaoling and Priyanka in Thiruvananthapuram.",
    "brands": "fjallraven backpack and lululemon leggings",
    "recent names": "chatgpt on temu and substack",
    "borrowed phrases": "a plea of nolo contendere and an inter vivos trust",
    "possessive pronouns": "Its roof leaks. Your order has shipped. Their house is small.",
    "acronyms": "The IETF and the OECD both use XSLT.",
    "technical words": "The anhedonia and dysdiadochokinesia were treated with vortioxetine.",
    "British spelling": "The colour of the aluminium tyre was grey, they realised.",
    "American spelling": "The color of the aluminum tire was gray, they realized.",
    "possessives": "The quokka's keeper borrowed Anselm's wheelbarrow.",
    "hyphens": "a self-levelling, quick-drying, non-slip floor",
    "composed accents": "a naïve café in São Paulo",
    "decomposed accents": "a nai\u0308ve cafe\u0301 in Sa\u0303o Paulo",
    "operators": '"exact phrase" -exclde +requird site:example.org filetype:xlsx',
    "identifiers": "Set maxRetries and userId, then call getUserName.",
    "units and codes": "Take 250ml, a 5in pan, 10mm bolts, win10, mp3 and a 3in1 charger.",
}
COMMON_MISSPELLINGS = {
    "accomodation": "accommodation",
    "definately": "definitely",
    "seperate": "separate",
    "occured": "occurred",
    "millenium": "millennium",
    "goverment": "government",
}


@pytest.fixture(scope="module")
def en():
    return ghmm.load()


@pytest.fixture(scope="module", params=["en", "en-query"])
def either(request):
    return ghmm.load(request.param)


@pytest.mark.parametrize("kind", FIXED_IN_PROSE)
def test_prose_is_fixed(en, kind):
    typed, intended = zip(*FIXED_IN_PROSE[kind], strict=True)
    assert tuple(en.correct_many(typed)) == intended


@pytest.mark.parametrize(("typed", "intended"), FIXED_IN_QUERIES)
def test_queries_are_fixed(either, typed, intended):
    assert either.correct(typed) == intended


@pytest.mark.parametrize("kind", LEFT_ALONE)
def test_right_text_is_left_alone(either, kind):
    assert either.correct(LEFT_ALONE[kind]) == LEFT_ALONE[kind]


@pytest.mark.parametrize("case", [str.lower, str.capitalize, str.upper])
def test_misspellings_that_the_web_counts_are_no_words(either, case):
    assert list(either.correct_many(map(case, COMMON_MISSPELLINGS))) == list(map(case, COMMON_MISSPELLINGS.values()))


def test_a_word_that_is_only_listed_is_proposed_for_its_typo(either):
    assert "fjallraven" not in either.model.tables.lexicon
    assert "fjallraven jacket" in [reading.text for reading in either.suggest("fjalraven jacket", k=2)]


def test_a_counted_near_miss_of_a_very_common_name_is_fixed_and_never_offered(either):
    assert either.model.tables.lexicon.ids(["googel"])[0] > 0
    assert either.correct("googel maps") == "google maps"
    assert "googel" not in [reading.text for reading in either.suggest("googell", k=30)]


def test_a_set_phrase_proposes_a_far_rarer_word(either):
    assert "grand ole opry" in [reading.text for reading in either.suggest("grand old opry", k=2)]


def test_a_possessive_never_gets_a_space_for_its_apostrophe(either):
    for reading in either.correct_many(["macys coupons", "kohls hours", "mcdonalds menu", "childrens hospital"]):
        assert "s" not in reading.split()


def test_other_typos_make_a_fix_surer(en):
    def confidence(text):
        return next(
            edit.confidence for edit in en.suggest(text, k=1)[0].edits if text[edit.start :].startswith("sputh")
        )

    clean = "We drove sputh along the river and stopped for lunch in a small village."
    assert confidence(clean) < confidence("We drove sputh alnog the rivre and stoppde for lunch in a smakl villaeg.")


def test_the_best_path_holds_a_split_a_merge_and_a_null(en):
    path = en.lattice("he carriedhis fat pau nch").best_path
    assert [(state.type, state.text) for state in path] == [
        (StateType.IN_WORD, "he"),
        (StateType.SPLIT, "carried his"),
        (StateType.IN_WORD, "fat"),
        (StateType.MERGE, "paunch"),
        (StateType.NULL, ""),
    ]


def test_no_offensive_word_is_ever_suggested(either):
    lexicon = either.model.tables.lexicon
    offensive = [word for word in lexicon.words() if is_offensive(word)]
    assert len(offensive) > 100
    assert (lexicon.status[lexicon.ids(offensive)] & Status.BARRED).all()
    near_misses = [word[:2] + gap + word[2:] for word in offensive for gap in ("x", " ")]
    near_misses += [f"the{word}" for word in offensive]
    for typed, readings in zip(near_misses, either.suggest_many(near_misses, k=10), strict=True):
        given = {word for reading in readings for word in reading.text.split()} - set(typed.split())
        assert given.isdisjoint(offensive), typed


def test_the_bundled_files_pass_the_checks_that_loading_skips(either):
    either.model.check()
    assert ghmm.toolkit.read_model(DATA / "tables.ghmm").tables.lexicon.words([0]) == ["</s>"]
    assert sum(path.stat().st_size for path in DATA.iterdir()) <= 54_000_000


@pytest.mark.parametrize("name", ["en", "en-query"])
def test_the_weights_were_fitted_for_these_features(name):
    fitted = json.loads((DATA / f"{name}.json").read_text())["weights"]
    assert ghmm.load(name).weights.keys() == fitted.keys()


def test_the_features_also_serve_tables_without_ngrams(en):
    lexicon = en.model.tables.lexicon
    blind = ghmm.Corrector(replace(en.model, tables=Tables(lexicon, {})))
    assert blind.correct("a wireless keybord") == "a wireless keyboard"
