"""Learners: the averaged structured perceptron and a conditional random field."""

from collections.abc import Callable

import ghmm
from ghmm_learners.crf import Crf
from ghmm_learners.perceptron import Perceptron


@ghmm.hookimpl
def ghmm_learners() -> dict[str, Callable[..., object]]:
    return {"crf": Crf, "perceptron": Perceptron}
