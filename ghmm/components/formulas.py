"""Feature columns written as expressions, and compiled to one kernel program."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from itertools import accumulate, pairwise
from math import inf
from typing import Any

from ghmm.components.expressions import Arithmetic, BitTest, Constant, Expression, Input, Measures
from ghmm.kernels.ramps import Operation, Program
from ghmm.support.arrays import Floats
from ghmm.support.checks import require
from ghmm.support.lazy import lazy

_MAX_KNOTS = 32


@dataclass(frozen=True, eq=False)
class Formula:
    """One measure of a feature.

    Attributes:
        name: The name of its weight.
        value: How it is computed.
        description: One line for `explain`.
        knots: Makes the measure piecewise linear. Knots (a, b, c) give the columns `name:a..b` and `name:b..c`, each
            with a weight of its own: `(clip(value, a, b) - clip(0, a, b)) / (b - a)`.
        group: The heading under which `explain` adds it up, such as "the slip".
    """

    name: str
    value: Expression
    description: str = ""
    _: KW_ONLY
    knots: Sequence[float] = ()
    group: str = ""


class Formulas:
    """A feature's columns. Assign it to the feature's `emissions` or `transitions`, which also gives their names.

    Args:
        formulas: The measures, in the order of their columns.
        prefix: Put before each name.
        group: The group of the formulas that name none.
    """

    def __init__(self, formulas: Iterable[Formula], *, prefix: str = "", group: str = "") -> None:
        self.formulas = [replace(one, name=prefix + one.name, group=one.group or group) for one in formulas]
        self._columns = [column for formula in self.formulas for column in _columns(formula)]
        self.names = tuple(name for name, *_ in self._columns)
        self.descriptions = {formula.name: formula.description for formula in self.formulas if formula.description}
        self.groups = {formula.name: formula.group for formula in self.formulas if formula.group}

    @lazy
    def _nodes(self) -> list[Expression]:
        """Every subexpression once, each after its operands."""
        nodes: dict[int, Expression] = {}
        for formula in self.formulas:
            _visit(formula.value, nodes)
        return list(nodes.values())

    @lazy
    def sources(self) -> list[Measures]:
        """The arrays that the formulas read."""
        return list(dict.fromkeys(node.source for node in self._nodes if isinstance(node, Input)))

    @lazy
    def program(self) -> Program:
        """The kernel program over `sources`."""
        return self.compile(self.sources)

    def compile(self, sources: Sequence[Measures]) -> Program:
        """The kernel program, whose registers are the columns of `sources` and then the result of each step."""
        *offsets, inputs = accumulate((len(source.names) for source in sources), initial=0)
        registers: dict[int, int] = {}
        steps: list[tuple[Operation, int, int, float]] = []
        for node in self._nodes:
            if isinstance(node, Input):
                registers[id(node)] = offsets[sources.index(node.source)] + node.column
                continue
            registers[id(node)] = inputs + len(steps)
            if isinstance(node, Arithmetic):
                steps.append((node.operation, registers[id(node.left)], registers[id(node.right)], 0))
            elif isinstance(node, BitTest):
                steps.append((Operation.BITS, registers[id(node.operand)], node.mask, node.value))
            elif isinstance(node, Constant):
                steps.append((Operation.CONSTANT, 0, 0, node.value))
        return Program(inputs, steps, [(registers[id(value)], low, high) for _, value, low, high in self._columns])

    def __call__(self, items: Any) -> Floats:
        """The columns of some states or edges, of shape (len(items), len(names))."""
        return self.program.run([source.compute(items) for source in self.sources], len(items))


def _columns(formula: Formula) -> Iterator[tuple[str, Expression, float, float]]:
    """The name, expression and range of each column."""
    require(isinstance(formula.value, Expression), f"{formula.name} must be an expression; for a number use `constant`")
    require(len(formula.knots) <= _MAX_KNOTS, f"{formula.name} may have {_MAX_KNOTS} knots at most")
    if not len(formula.knots):
        yield formula.name, formula.value, -inf, inf
    for low, high in pairwise(formula.knots):
        require(low < high, f"the knots of {formula.name} must rise")
        yield f"{formula.name}:{low:g}..{high:g}", formula.value, low, high


def _visit(node: Expression, seen: dict[int, Expression]) -> None:
    """Nodes are kept by `id`, because `==` on expressions builds an expression."""
    if id(node) not in seen:
        for operand in vars(node).values():
            if isinstance(operand, Expression):
                _visit(operand, seen)
        seen[id(node)] = node
