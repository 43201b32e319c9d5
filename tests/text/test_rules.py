"""What each text rule makes a token, and how a correction is written under it."""

import pickle

import pytest

from ghmm import GhmmError
from ghmm.lm.estimation.count_lists import from_count_lists
from ghmm.lm.estimation.counting import count_texts
from ghmm.text.restore import restore
from ghmm.text.rules import TextRules
from ghmm.text.tokens import Tokenizer
from ghmm.toolkit import Mark

FRENCH = TextRules(clitics=("l'", "d'", "qu'", "c'"), optional_accents="\u0300\u0301")
TURKISH = TextRules(case_pairs={"i": "İ", "ı": "I"}, apostrophe_endings=True)
GREEK = TextRules(optional_accents="\u0301\u0308")
SCANS = TextRules(
    lookalikes={"0": "O", "1": "liI", "I": "l", "l": "iI"},
    ligatures=True,
    digits_in_words=True,
    glued_numbers=True,
    stray_marks="~|!.",
    separators="/+:&",
    line_end_hyphens=True,
    spaced_hyphens=True,
)
KNOWN = {"harbour", "well", "known", "camera", "signal", "night", "and", "or", "b2b"}


def read(text, rules=SCANS, alphabet="abcdefghijklmnopqrstuvwxyz'"):
    (sentence,) = Tokenizer(alphabet, None, rules, KNOWN.__contains__).sentences(text)
    return sentence


def editable(text, rules=SCANS, **options):
    return [key for key, marks in read(text, rules, **options) if marks & Mark.EDITABLE]


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("harb0ur 0cean signa1 ye11ow g00d", ["harb0ur", "0cean", "signa1", "ye11ow", "g00d"]),
        ("(har~bour), ~ight harb!our har.bour", ["har~bour", "~ight", "harb!our", "har.bour"]),
        ("well!known", ["well", "known"]),
        ("sea-harb0ur", ["sea", "harb0ur"]),
        ("camrea12 3-peice 12inhces", ["camrea", "peice", "inhces"]),
        ("lens/camrea lens+camrea salt&peper", ["lens", "camrea", "lens", "camrea", "salt", "peper"]),
        ('titel:camrea titel:"camrea bag"', ["camrea", "camrea", "bag"]),
        ("ﬁnaly", ["finaly"]),
        ("har-\nbour har-  \r\n  bour har\u00ad\nbuor", ["harbour", "harbour", "harbuor"]),
        ("well-\nknown Anglo-\nSaxon", ["well", "known", "anglo", "saxon"]),
        ("IittIe getUserName", ["iittie"]),
    ],
)
def test_what_may_be_edited(text, keys):
    assert editable(text) == keys


@pytest.mark.parametrize("code", ["i18n", "gtx1080", "750ml", "9am", "mp4", "camera12", "xk-200b7", "b2b", "щётка"])
def test_codes_are_word_like_but_not_editable(code):
    ((key, marks),) = read(code)
    assert (key, marks & (Mark.EDITABLE | Mark.WORD_LIKE)) == (code, Mark.WORD_LIKE)


@pytest.mark.parametrize(
    "text",
    [
        *("exmaple.org", "raedme.txt", "www.ex4mple.xyz", "https://ex4mple.org", "j0hn@exmaple.org", "@h4ndle", "e.g."),
        *("src/utlis", "one/tow/three", "/hmoe", "~/n0tes", "mailto:jhon", "std::vectr", "camrea*", "snake_c4se"),
        *("3.14", "12:30", "http://exmaple.org/har-\nbour", "--vrebose2"),
    ],
)
def test_links_paths_and_numbers_are_out_of_reach(text):
    assert not any(marks & (Mark.EDITABLE | Mark.WORD_LIKE) for _, marks in read(text))


def test_listed_marks_at_a_words_edge():
    rules = TextRules(leading_marks="'.", trailing_marks="',")
    tokenizer = Tokenizer(None, lambda key: key.removesuffix("'s"), rules, {"and", "'tis"}.__contains__)
    (tokens,) = tokenizer.sentences("'And .and and' and, 'and' months' 'tis (and,")
    assert [key for key, marks in tokens if marks & Mark.MIXED] == ["'and", ".and", "and'", "and,"]
    assert restore("'And", ["and"], rules=rules) == "And"


def test_wildcards():
    assert editable("wom?n *bord *very* why?", TextRules(wildcards="*?")) == ["very", "why"]


def test_signs_that_are_letters_in_the_languages_layout():
    rules = TextRules(layout_signs="[];',.")
    tokens = read("ye;yj [jhjij, k.,jdm exmaple.com да,нет", rules, "данет")
    assert [key for key, marks in tokens if marks & Mark.WORD_LIKE] == ["ye;yj", "[jhjij", "k.,jdm"]


def test_glued_numbers_are_told():
    tokens = Tokenizer(None, None, SCANS, KNOWN.__contains__)(["a", "camrea12Pro and 3-peice"])
    assert {tokens.keys[token]: glued for token, glued in tokens.glued_numbers().items()} == {
        "camrea": ("", "12pro"),
        "peice": ("3-", ""),
    }


def test_a_hyphen_and_a_space_join_only_with_the_rule():
    joined = Mark.JOINS_PREVIOUS | Mark.AFTER_HYPHEN
    assert [marks & joined for _, marks in read("har- bour, har- (bour, har- <b>bour")] == [0, joined, 0, 0, 0, 0]
    assert not read("har- bour", TextRules())[1][1] & joined


def test_a_misread_hyphen_ends_no_sentence_before_a_small_letter():
    rules = TextRules(misread_hyphens=".")
    first, second = Tokenizer(rules=rules).sentences("the har. bour. Then")
    assert [marks & Mark.AFTER_HYPHEN for _, marks in first + second] == [0, 0, Mark.AFTER_HYPHEN, 0]
    assert restore("Har. bour", ["harbour"], rules=rules) == "Harbour"


def test_clitics_are_tokens_that_stay():
    tokens = read("L’arbre qu'l'eau aujourd'hui", FRENCH)
    assert [key for key, _ in tokens] == ["l'", "arbre", "qu'", "l'", "eau", "aujourd'hui"]
    assert editable("L’arbre d'or", FRENCH) == ["arbre", "or"]


def test_turkish_keys():
    assert editable("İzmir'de ILIK I\u0307ki", TURKISH, alphabet=None) == ["izmir", "ılık", "iki"]


def test_counting_follows_the_rules():
    assert count_texts(["L'eau d'ici"], rules=FRENCH).words[1:] == ["l'", "eau", "d'", "ici"]
    assert list(from_count_lists({"İki": 2, "ILIK": 1}, rules=TURKISH)[0].words[1:]) == ["iki", "ılık"]


@pytest.mark.parametrize(
    ("rules", "typed", "words", "expected"),
    [
        (TURKISH, "İzmr", "izmir", "İzmir"),
        (TURKISH, "KİTPLIK", "kitaplık", "KİTAPLIK"),
        (TURKISH, "LINUX", "linux", "LINUX"),
        (GREEK, "ΘΑΛΑΣΣΑ", "θάλασσα", "ΘΑΛΑΣΣΑ"),
        (GREEK, "ΘΑΛΑΣΑ", "θάλασσα", "ΘΑΛΑΣΣΑ"),
        (GREEK, "Θαλασα", "θάλασσα", "Θάλασσα"),
        (FRENCH, "Etat", "état", "Etat"),
        (FRENCH, "Eleve", "élève", "Élève"),
        (FRENCH, "ÉTEE", "été", "ÉTÉ"),
        (GREEK, "ΠΡΟΪΟΝ", "προϊόν", "ΠΡΟΪΟΝ"),
        (GREEK, "ΜΑΪΟΥ", "μαΐου", "ΜΑΪΟΥ"),
        (FRENCH, "Cest", "c' est", "C'est"),
        (TextRules(), "FUSS", "fuß", "FUSS"),
        (SCANS, "miIlion", "million", "million"),
        (SCANS, "AII", "all", "All"),
        (SCANS, "Iittle", "little", "little"),
        (SCANS, "MlLL", "mill", "MILL"),
        (SCANS, "HARBOUn", "harbour", "HARBOUR"),
        (SCANS, "H0TEL", "hotel", "HOTEL"),
        (SCANS, "McIntrye", "mcintyre", "McIntyre"),
        (SCANS, "Har-\n  buor", "harbour", "Har-\n  bour"),
        (SCANS, "hrabb-\nour", "harbour", "harb-\nour"),
        (SCANS, "well-\nknwon", "well known", "well-\nknown"),
        (SCANS, "Har- bour", "harbour", "Harbour"),
    ],
)
def test_restore(rules, typed, words, expected):
    assert restore(typed, words.split(), rules=rules) == expected


@pytest.mark.parametrize(
    "settings",
    [
        {"clitic": []},
        {"clitics": "l'"},
        {"clitics": ["l"]},
        {"clitics": ["l'"] * 201},
        {"case_pairs": {"i": "II"}},
        {"case_pairs": ["i"]},
        {"lookalikes": {"0": "abcde"}},
        {"lookalikes": {"0": None}},
        {"stray_marks": "a"},
        {"separators": " "},
        {"optional_accents": "é"},
        {"ligatures": 1},
        {"inner_signs": "]"},
    ],
)
def test_bad_rules_are_refused_by_name(settings):
    with pytest.raises(GhmmError, match=next(iter(settings))):
        TextRules.from_settings(settings)


@pytest.mark.parametrize("sign", ["·", "\u200c"])
def test_an_inner_sign_is_part_of_a_word_only_between_letters_and_under_its_rule(sign):
    text, alphabet = f"col{sign}legi, nou{sign} un{sign}{sign}dos", f"abcdefghijklmnopqrstuvwxyz{sign}"
    assert editable(text, TextRules(inner_signs=sign), alphabet=alphabet) == [f"col{sign}legi", "nou"]
    assert editable(text, TextRules(), alphabet=alphabet) == ["nou"]


def test_rules_can_be_pickled_and_hashed():
    assert {pickle.loads(pickle.dumps(TURKISH))} == {TURKISH}
