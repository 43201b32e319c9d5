"""How long jobs report their progress."""

from collections.abc import Callable

# Called with the name of a stage, the steps done, and the steps in all if that is known.
Progress = Callable[[str, int, int | None], None]


def quiet(stage: str, done: int, total: int | None) -> None:
    """The `Progress` that shows nothing."""
