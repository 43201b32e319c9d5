"""Error models: slips of the finger on a keyboard, and edits learned from pairs."""

from collections.abc import Callable

import ghmm
from ghmm_errors.keyboard import Keyboard
from ghmm_errors.learned import LearnedEdits


@ghmm.hookimpl
def ghmm_error_models() -> dict[str, Callable[..., object]]:
    return {"keyboard": Keyboard, "learned": LearnedEdits, "spelling": LearnedEdits}
