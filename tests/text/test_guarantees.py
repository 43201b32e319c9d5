"""What no correction does, in any reading of the boldest models."""

from dataclasses import replace
from functools import cache

import pytest

import ghmm
import guaranteed
import tiny
from ghmm.text.rules import GUARANTEES, SAFE_RULES
from ghmm.toolkit import Candidates, Component, Rows

TITLES = ["Star Racer 3", "Star Racer", "Racer Deluxe Edition", "U-Bent Light Bulbs", "Note Book Cover"] * 3


@cache
def model(name):
    return ghmm.load("en-query").with_catalogue(TITLES) if name == "catalogue" else ghmm.load(name)


@pytest.mark.parametrize("name", ["en", "en-query", "catalogue"])
def test_random_texts(name):
    guaranteed.check(model(name), extra_words=["racer", "bulbs", "deluxe"])


class Anything:
    """Proposes its `answer` for the first tokens of a text, codes included."""

    weights = {"from:anything": 1000.0}  # noqa: RUF012

    def __init__(self, answer="", span=1):
        self.words, self.span = answer.split(), span

    def propose(self, batch):
        phrases = Rows.of([batch.vocabulary.ids(self.words).tolist()])
        yield Candidates(tiny.ints([0]), self.span, phrases, protected=True)

    @ghmm.hookimpl
    def ghmm_candidate_generators(self):
        return {"anything": Anything}


def forced(typed, answer, span, guarantees):
    base = model("en").model
    rules = {**base.text_rules, "guarantees": guarantees}
    generators = (Component("anything", {"answer": answer, "span": span}),)
    return ghmm.Corrector(replace(base, text_rules=rules, generators=generators), [Anything()]).correct(typed)


@pytest.mark.parametrize(
    ("guarantee", "typed", "answer", "span"),
    [
        ("separators", "note~book", "notebook", 1),
        ("separators", "is|and", "island", 1),
        ("separators", "red^green^blue", "red green blue", 1),
        ("separators", "some   where", "somewhere", 2),
        ("numbers", "racer3", "racer", 1),
        ("numbers", "mode1", "model", 1),
        ("numbers", "phone5s", "phones", 1),
        ("numbers", "up2date", "update", 1),
        ("numbers", "rtx4090", "rtx4080", 1),
        ("numbers", "from2001", "from 20 01", 1),
        ("word-parts", "unfriended", "friended", 1),
        ("word-parts", "lampon", "lamp", 1),
        ("word-parts", "lampsu-bent", "lamps", 1),
        ("word-parts", "t shrit", "shirt", 2),
        ("clipped-words", "walkin' home", "walking", 1),
        ("clipped-words", "'bout time", "about", 1),
        ("clipped-words", "wh-where", "we", 1),
        ("clipped-words", "somethi— no", "something", 1),
        ("clipped-words", "somethi...", "something", 1),
        ("clipped-words", "some thi...", "something", 2),
    ],
)
def test_no_generator_gets_past_a_guarantee(guarantee, typed, answer, span):
    assert forced(typed, answer, span, []) != typed
    assert forced(typed, answer, span, [guarantee]) == typed


@pytest.mark.parametrize(
    ("typed", "corrected"),
    [
        ("Home|Contcat|Help", "Home|Contact|Help"),
        ("|Descripton |", "|Description |"),
        ("a sma|ler docu~ment", "a smaller document"),
        ("the hosp1tal 0ffice", "the hospital office"),
        ("It happeneded on Thursdayyy.", "It happened on Thursday."),
        ("a batteryy-powered lamp", "a battery-powered lamp"),
        ("He said 'definately' and 'happend'.", "He said 'definitely' and 'happened'."),
        ("I was thinkign... no.", "I was thinking... no."),
        (
            "Dear {{ firstname }}, ${ lastname } {% if isvalid %} [nickname], welcme",
            "Dear {{ firstname }}, ${ lastname } {% if isvalid %} [nickname], welcome",
        ),
        ("It faild.\\nPlese retry\\tSoon, in C:\\new\\tEmp", "It failed.\\nPlease retry\\tSoon, in C:\\new\\tEmp"),
        (
            "&quot;Definately&quot;, she didn&#39;t recieve a caf&eacute;",
            "&quot;Definitely&quot;, she didn&#39;t receive a caf&eacute;",
        ),
        ("a de\u00adpart\u00admnet of docu&shy;mnets", "a de\u00adpart\u00adment of docu&shy;ments"),
        ("Name the reciepient(s) of the letter(s).", "Name the recipient(s) of the letter(s)."),
        (
            "She wrote ich habe keine Zeit und kein Intresse on teh card.",
            "She wrote ich habe keine Zeit und kein Intresse on the card.",
        ),
        ("ok thx, r u at ur desk? pls call", "ok thx, r u at ur desk? pls call"),
    ],
)
def test_typos_beside_what_is_protected(typed, corrected):
    assert model("en").correct(typed) == corrected


def test_explain_names_the_guarantee():
    assert "A number keeps its digits" in str(model("en").explain("star racer3", versus="star racer"))


@pytest.mark.filterwarnings("ignore:no candidates")
def test_tuning_gives_up_only_what_its_pairs_contradict():
    safe = ghmm.Corrector(replace(tiny.model(), text_rules=SAFE_RULES))
    assert tuple(safe.tune(list(tiny.CORRECTIONS.items())).model.text_rules["guarantees"]) == GUARANTEES
    specks = [(f"a {word}5 here", f"a {word} here") for word in ("letter", "island", "window", "garden")]
    tuned = ghmm.Corrector(replace(safe.model, text_rules={**SAFE_RULES, "digits_in_words": True})).tune(specks)
    assert set(GUARANTEES) - set(tuned.model.text_rules["guarantees"]) == {"numbers"}
