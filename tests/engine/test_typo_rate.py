"""A given or an estimated typo rate shifts the odds of every change."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import ghmm
import tiny
from ghmm.corrector import engine_of
from ghmm.engine.typo_rate import BASE_RATE, MIN_ESTIMATE, PRIOR_WORDS
from ghmm.text.marks import Mark

TEXTS = [tiny.mistyped(seed) for seed in range(40)] + ["", "frery", "12 34"]


def with_rate(rate, **fields):
    return ghmm.Corrector(replace(tiny.model(), typo_rate=rate, **fields))


def logit(rate):
    return math.log(rate / (1 - rate))


def scored_changes(corrector, texts):
    engine = engine_of(corrector)
    changes = engine.propose(engine.tokenize(texts))
    return changes, *engine.score(changes)


def test_the_base_rate_changes_nothing():
    assert scored_changes(with_rate(BASE_RATE), TEXTS)[2] == pytest.approx(scored_changes(with_rate(None), TEXTS)[2])


@pytest.mark.parametrize("temperature", [0.5, 3.0])
def test_a_given_rate_moves_the_log_odds_by_bayes_rule(temperature):
    plain, bold = (scored_changes(with_rate(rate, temperature=temperature), TEXTS)[2] for rate in (None, 0.2))
    assert (bold - plain) / temperature == pytest.approx(logit(0.2) - logit(BASE_RATE))


def test_a_higher_rate_never_makes_fewer_edits():
    rates = (0, 1e-4, 0.02, 0.3, 0.99, 1)
    counts = [np.array([len(best.edits) for (best,) in with_rate(rate).suggest_many(TEXTS, k=1)]) for rate in rates]
    assert all((lower <= higher).all() for lower, higher in pairwise(counts))
    assert counts[0].sum() < counts[2].sum() < counts[-1].sum()


def test_the_estimate_agrees_with_its_formula():
    changes, _, scores = scored_changes(with_rate(None, temperature=2.0), TEXTS)
    marks, offsets = changes.batch.marks, changes.batch.tokens.text_offsets
    reads = [range(start, start + span) for start, span in zip(changes.starts, changes.spans, strict=True)]
    odds, of_spaces = np.exp(scores / 2), changes.kinds >= 3
    errors = np.zeros((len(marks), 2))
    for token in range(len(marks)):
        rivals = [change for change, tokens in enumerate(reads) if token in tokens]
        for change in rivals:
            errors[token, int(of_spaces[change])] += odds[change] / (1 + odds[rivals].sum()) / len(reads[change])
    expected = []
    for change, tokens in enumerate(reads):
        text = offsets.searchsorted(tokens[0], "right") - 1
        others = [t for t in range(*offsets[text : text + 2]) if t not in tokens and marks[t] & Mark.EDITABLE]
        rate = (errors[others, int(of_spaces[change])].sum() + PRIOR_WORDS * BASE_RATE) / (len(others) + PRIOR_WORDS)
        expected.append(2 * (logit(max(rate, MIN_ESTIMATE)) - logit(BASE_RATE)))
    assert scored_changes(with_rate("auto", temperature=2.0), TEXTS)[2] - scores == pytest.approx(expected, abs=1e-4)


def test_auto_is_bolder_among_typos_and_shyer_in_clean_text():
    def share(text):
        return with_rate("auto").explain(text).winner.shares["typo_rate.letters"]

    assert share("The frery leaves the harbour at noon.") < 0 == share("frery") < share("Teh frery leavs teh harbuor.")


@pytest.mark.parametrize("rate", [0.2, "auto"])
def test_shares_add_up_and_batches_do_not_matter(rate):
    corrector = with_rate(rate)
    for text, (best,) in zip(TEXTS[:10], corrector.suggest_many(TEXTS, k=1), strict=False):
        winner = corrector.explain(text).winner
        assert (winner.text, winner.score) == (best.text, best.score)
        assert sum(winner.shares.values()) == pytest.approx(best.score, abs=1e-3)
