import random
from dataclasses import replace
from itertools import product

import pytest

import ghmm

THINGS = ["desk", "wall", "floor", "table", "garden", "kitchen", "bed", "travel", "door", "window"]
PARTS = ["lamp", "clock", "shelf", "mirror", "basket", "cover", "hook", "stand"]


@pytest.fixture(scope="session")
def plain():
    """A noisy channel over the English tables, so that no test depends on the fitted weights."""
    return ghmm.Corrector(replace(ghmm.load().model, weights={"error": 0.5, "change": -2.0}, temperature=1.0))


@pytest.fixture(scope="session")
def phrases():
    both = list(product(THINGS, PARTS))
    random.Random(0).shuffle(both)
    return both


@pytest.fixture(scope="session")
def names(phrases):
    """Pairs which say that run-together names are right as they are."""
    return [(f"cheap {thing}{part}",) * 2 for thing, part in phrases]


@pytest.fixture(scope="session")
def with_learner(plain):
    def make(factory):
        class Plugin:
            @ghmm.hookimpl
            def ghmm_learners(self):
                return {"mine": factory}

        return ghmm.Corrector(plain.model, [Plugin()])

    return make
