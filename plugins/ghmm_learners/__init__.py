"""Learners: the averaged structured perceptron, a conditional random field, and EM."""

from pkgutil import resolve_name
from typing import Any

import ghmm
from ghmm.toolkit import LateFactory

_LEARNERS = {
    "crf": LateFactory("ghmm_learners.crf:Crf"),
    "em": LateFactory("ghmm_learners.em:Em"),
    "perceptron": LateFactory("ghmm_learners.perceptron:Perceptron"),
}


@ghmm.hookimpl
def ghmm_learners() -> dict[str, LateFactory]:
    return _LEARNERS


def __getattr__(name: str) -> Any:
    """The classes can also be imported from this package."""
    for factory in _LEARNERS.values():
        if factory.path.endswith(f":{name}"):
            return resolve_name(factory.path)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
