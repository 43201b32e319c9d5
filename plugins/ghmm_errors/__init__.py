"""Error models: slips of the finger on a keyboard, edits learned from word lists, and the slips of a user's texts."""

from collections.abc import Callable

import ghmm
from ghmm_errors.keyboard import Keyboard
from ghmm_errors.learned import LearnedEdits
from ghmm_errors.slips import Slips


@ghmm.hookimpl
def ghmm_error_models() -> dict[str, Callable[..., object]]:
    return {"keyboard": Keyboard, "learned": LearnedEdits, "slips": Slips, "spelling": LearnedEdits}
