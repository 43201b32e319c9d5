"""What the generators' budgets have in common. All amounts are natural logs of probabilities."""

from dataclasses import dataclass, fields

_LARGEST_AMOUNT = 40


@dataclass
class Budget:
    """Settings may come from a file, so each is bounded."""

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.type is int and not (isinstance(value, int) and 1 <= value <= _LARGEST_AMOUNT):
                raise ValueError(f"{field.name} must be a whole number from 1 to {_LARGEST_AMOUNT}, not {value!r}")
            if not abs(value) <= _LARGEST_AMOUNT:
                raise ValueError(f"{field.name} must be from -{_LARGEST_AMOUNT} to {_LARGEST_AMOUNT}, not {value!r}")
