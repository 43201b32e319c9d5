import pytest

import ghmm

ORDERS = [
    f"{verb} {thing}"
    for verb in ("send", "fix", "ship", "check", "return")
    for thing in ("it", "this", "that", "the order", "my parcel")
]
EXPANDED = [(f"{order} asap", f"{order} as soon as possible") for order in ORDERS]


class Abbreviations:
    def candidates(self, typed):
        return {"asap": ["as soon as possible"], "it": ["information technology"]}.get(typed, [])


class Plugin:
    @ghmm.hookimpl
    def ghmm_candidate_generators(self):
        return {"abbreviations": Abbreviations}


@pytest.fixture(scope="module")
def start():
    return ghmm.load("en", [Plugin()]).with_generator("abbreviations")


@pytest.mark.parametrize(("learner", "dev"), [("perceptron", None), ("crf", EXPANDED[:3])])
def test_a_new_generator_wins_by_tuning_alone_and_other_fixes_stay(start, learner, dev):
    pairs = [pair for pair in EXPANDED if " it " not in pair[0]]
    tuned = start.tune(pairs, learner, dev=dev, epochs=1)
    assert start.correct("call me asap") == "call me asap"
    assert tuned.correct("call me asap") == "call me as soon as possible"
    assert tuned.correct("Teh quivk brown fox met Zorblat.") == start.correct("Teh quivk brown fox met Zorblat.")


def test_wrong_candidates_that_were_pruned_at_first_hold_the_weight_down(start):
    tuned = start.tune(EXPANDED[1:3] + [(f"{order} if it is late",) * 2 for order in ORDERS], epochs=1)
    assert tuned.correct("take it home") == "take it home"


def test_a_generator_that_the_pairs_do_not_call_for_gets_no_weight(start):
    assert start.tune([(typed, typed) for typed, _ in EXPANDED], epochs=1).weights["from:abbreviations"] <= 0
