"""Learners: the averaged structured perceptron, a conditional random field, and EM."""

from collections.abc import Callable

import ghmm
from ghmm_learners.crf import Crf
from ghmm_learners.em import Em
from ghmm_learners.perceptron import Perceptron


@ghmm.hookimpl
def ghmm_learners() -> dict[str, Callable[..., object]]:
    return {"crf": Crf, "em": Em, "perceptron": Perceptron}
