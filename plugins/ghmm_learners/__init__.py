"""Learners: the averaged structured perceptron, a conditional random field, and EM."""

from pkgutil import resolve_name
from typing import Any

import ghmm

_LEARNERS = {
    "crf": "ghmm_learners.crf:Crf",
    "em": "ghmm_learners.em:Em",
    "perceptron": "ghmm_learners.perceptron:Perceptron",
}


@ghmm.hookimpl
def ghmm_learners() -> dict[str, str]:
    return _LEARNERS


def __getattr__(name: str) -> Any:
    """The classes can also be imported from this package."""
    for target in _LEARNERS.values():
        if target.endswith(f":{name}"):
            return resolve_name(target)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
