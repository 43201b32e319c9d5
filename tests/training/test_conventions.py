"""Accents, elision, compounds and capitals in models that are trained from nothing. The texts are model-written."""

from collections import Counter

import pytest

import ghmm
from ghmm.lm.affixes import Affixes
from ghmm.toolkit import Lexicon, Status
from ghmm.training import from_counts

TEXTS = {
    "de": "Die Menschen in München sind Menschen wie alle Menschen. Der Garten mit dem Stuhl ist hinter der Straße.",
    "fr": "C'est seulement un élément de l'histoire, seulement le début. J'aime l'école et il s'appelle Luc.",
    "it": "La fine dell'anno è un momento di festa per l'amico che torna in città.",
    "tr": "Bu bir ışık ve bu da bir bilgi. İnsanlar için çok ılık bir gün.",
    "el": "Η Αθήνα είναι η πόλη του φωτός και της θάλασσας.",
}
KINDS = {
    "de": {"muenchen": "münchen", "Gartenstuhl": "Gartenstuhl", "hinterdem": "hinter dem", "STRASSE": "STRASSE"},
    "fr": {"un element": "un élément", "J'appelle": "J'appelle", "d'histiore": "d'histoire", "jaime": "j'aime"},
    "it": {"all'amico": "all'amico", "dell'amcio": "dell'amico", "in citta": "in città"},
    "tr": {"IŞIK": "IŞIK", "BİLGİ": "BİLGİ", "İNSANLR": "İNSANLAR", "İnsanlr": "İnsanlar"},
    "el": {"ΑΘΗΝΑ": "ΑΘΗΝΑ", "ΦΩΤΟΣ": "ΦΩΤΟΣ", "θαλασσας": "θάλασσας"},
}


def counts(code):
    return Counter(word.strip(".,") for word in TEXTS[code].split())


@pytest.mark.parametrize("code", TEXTS)
@pytest.mark.parametrize("build", [lambda code: ghmm.train([TEXTS[code]]), lambda code: from_counts(counts(code))])
def test_the_language_is_recognised_and_its_conventions_followed(build, code):
    corrector = build(code)
    assert {typed: corrector.correct(typed) for typed in KINDS[code]} == KINDS[code]


def test_a_list_without_function_words_can_be_told_its_language():
    listed = {"garten": 500, "stuhl": 500}
    assert from_counts(listed, language="de").correct("gartenstuhl") == "gartenstuhl"
    assert from_counts(listed, language="en").correct("gartenstuhl") == "garten stuhl"


def test_accentless_forms_leave_a_raw_list_but_true_pairs_stay():
    listed = {"canción": 900, "cancion": 40, "avión": 500, "avion": 30, "está": 900, "esta": 800, "más": 900, "mas": 50}
    corrector = from_counts(listed)
    assert corrector.correct("esta cancion está") == "esta canción está"


def test_sharp_s_in_capitals_is_not_lost_to_a_commoner_word():
    assert from_counts({"größe": 90_000, "große": 5, "die": 90_000}).correct("DIE GROSSE") == "DIE GROSSE"


def test_a_listed_stand_in_is_no_word():
    listed = {"für": 9000, "fuer": 30, "tür": 500, "würde": 900, "wurde": 2000, "müde": 300, "steuer": 400}
    assert from_counts(listed).correct("fuer steuer wurde") == "für steuer wurde"


def test_a_list_of_right_words_keeps_its_rare_plain_forms():
    listed = {"año": 900, "ano": 9, "niño": 500, "señor": 400, "mañana": 300}
    assert "ano" in from_counts(listed).model.tables.lexicon


def test_an_unlisted_inflection_has_relatives_and_a_typo_has_none():
    stems = [first + second for first in ("bal", "tor", "mik", "sun") for second in ("ad", "ep", "ig", "ov", "um")]
    words = [stem + ending for stem in stems for ending in ("o", "ami")] + ["zerafo"]
    lexicon = Lexicon.build(["</s>", *words], [-5] * (len(words) + 1), [Status.KNOWN] * (len(words) + 1), -3)
    (inflection, typo) = Affixes(Affixes.fit(words)).support(["zerafami", "zerfaami"], lexicon)[:, 0]
    assert (inflection > 0.5, typo) == (True, 0)
