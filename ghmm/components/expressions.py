"""Arithmetic on named measures, recorded as a tree so that one compiled loop can evaluate it for many states."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from ghmm.errors import unknown_name
from ghmm.kernels.ramps import Operation

_ALL_BITS = -1


class Expression:
    """A number for each state or edge. Combine expressions and numbers with `+`, `-` and `*`.

    `expression == 3` and `expression.has(bits)` give 1 where they hold and 0 elsewhere.
    """

    def __add__(self, other: "Expression | float") -> "Expression":
        return Arithmetic(Operation.PLUS, self, _as_expression(other))

    def __sub__(self, other: "Expression | float") -> "Expression":
        return Arithmetic(Operation.MINUS, self, _as_expression(other))

    def __rsub__(self, other: float) -> "Expression":
        return constant(other) - self

    def __mul__(self, other: "Expression | float") -> "Expression":
        return Arithmetic(Operation.TIMES, self, _as_expression(other))

    __radd__, __rmul__ = __add__, __mul__

    def __eq__(self, value: int) -> "Expression":  # type: ignore[override]
        """Compares the whole part with an integer."""
        return BitTest(self, mask=_ALL_BITS, value=value)

    def has(self, bits: int, *, without: int = 0) -> "Expression":
        """1 where all of `bits` are set and none of the other bits of `without`."""
        return BitTest(self, mask=bits | without, value=bits)

    def __bool__(self) -> bool:
        raise TypeError("an expression has no truth value; write `a * b` for `a and b`, and `1 - a` for `not a`")

    __hash__ = object.__hash__


class Measures:
    """The named columns of an array. `measures.name` and `measures["name"]` are expressions.

    Args:
        names: The name of each column.
        compute: From states or edges to a contiguous float32, int32 or uint8 array of shape (items, len(names)).
    """

    def __init__(self, names: Sequence[str], compute: Callable[[Any], NDArray[Any]]) -> None:
        self.names, self.compute = tuple(names), compute
        self._columns = {name: Input(self, place) for place, name in enumerate(names)}

    def __getitem__(self, name: str) -> Expression:
        if name not in self._columns:
            raise unknown_name("measure", name, self.names)
        return self._columns[name]

    def __getattr__(self, name: str) -> Expression:
        if name.startswith("_"):
            raise AttributeError(name)
        return self[name]


@dataclass(frozen=True, eq=False)
class Input(Expression):
    source: Measures
    column: int


@dataclass(frozen=True, eq=False)
class Constant(Expression):
    value: float


@dataclass(frozen=True, eq=False)
class Arithmetic(Expression):
    operation: Operation
    left: Expression
    right: Expression


@dataclass(frozen=True, eq=False)
class BitTest(Expression):
    """1 where `int(operand) & mask == value`."""

    operand: Expression
    mask: int
    value: int


def constant(value: float) -> Expression:
    """The same number for every state or edge."""
    return Constant(float(value))


def _as_expression(value: Expression | float) -> Expression:
    return value if isinstance(value, Expression) else constant(value)
