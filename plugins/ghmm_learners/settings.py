"""What the learners' settings have in common."""

from numbers import Integral, Real

from ghmm.toolkit import TrainingSet

_MAX_FACTOR = 200.0


def small_sample_factor(training: TrainingSet, few: float) -> float:
    """How many times more strongly to regularise: 1 + (few / pairs)^2, up to a limit."""
    pairs = sum(len(examples) * examples.importance for examples in training.examples)
    return min(1 + (few / pairs) ** 2, _MAX_FACTOR)


def require_within(learner: object, **ranges: tuple[float, float]) -> None:
    """Raises unless each named setting is a number in its range. `epochs` and `steps` are whole numbers."""
    for name, (least, most) in ranges.items():
        value = getattr(learner, name)
        is_count = name in ("epochs", "steps")
        if not isinstance(value, Integral if is_count else Real) or not least <= float(value) <= most:
            kind = "a whole number" if is_count else "a number"
            raise ValueError(f"{name} must be {kind} from {least:g} to {most:g}, not {value!r}")
