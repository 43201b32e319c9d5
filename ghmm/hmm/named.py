"""An HMM's tables as nested mappings by name: `pi` (the first state), `A` (transitions) and `B` (emissions)."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any

from ghmm.errors import GhmmError
from ghmm.hmm.probabilities import Floats, numbered, zeros

START, END, UNSEEN = "<s>", "</s>", "<unk>"


def cells(where: str, table: object, depth: int) -> Iterator[tuple[tuple[Any, ...], float]]:
    """The keys and the number at each leaf of mappings that nest `depth` deep."""
    if depth == 0:
        if isinstance(table, bool) or not isinstance(table, Real) or not 0.0 <= table <= 1 + 1e-9:  # type: ignore[operator]
            raise GhmmError(f"{where} must be a probability, not {table!r:.40}")
        yield (), float(table)
    elif not isinstance(table, Mapping):
        raise GhmmError(f"{where} must be a mapping by name, not {table!r:.40}")
    else:
        for key, inner in table.items():
            for keys, value in cells(f"{where}[{key!r}]", inner, depth - 1):
                yield (key, *keys), value


def fill(where: str, table: Floats, named: object, *axes: Mapping[Any, int]) -> Floats:
    """Writes nested mappings into `table`, whose indices along each axis are given by name."""
    for keys, value in cells(where, named, len(axes)):
        try:
            table[tuple(axis[key] for axis, key in zip(axes, keys, strict=True))] = value
        except KeyError as error:
            raise GhmmError(f"{where} names {error.args[0]!r}, which is not a state with a row in B") from None
    return table


def nest(table: Floats, *axes: Sequence[Any]) -> dict[Any, Any]:
    """The reverse of `fill`. Indices beyond an axis's names are left out."""
    if len(axes) == 1:
        return dict(zip(axes[0], table.tolist(), strict=False))
    return {name: nest(row, *axes[1:]) for name, row in zip(axes[0], table, strict=False)}


def to_arrays(pi: object, transition_table: object, emission_table: Any) -> tuple[list[Any], list[Any], Floats, Floats]:
    """States, symbols, transitions and emissions. The depth of `transition_table` gives the order."""
    symbols = numbered(symbol for (_, symbol), _ in cells("B", emission_table, 2) if symbol != UNSEEN)
    states = numbered(emission_table)
    rows = transition_table.values() if isinstance(transition_table, Mapping) else ()
    is_nested = any(isinstance(cell, Mapping) for row in rows if isinstance(row, Mapping) for cell in row.values())
    order = 2 if is_nested else 1
    size = len(states)
    history = [states] if order == 1 else [{**states, START: size}, states]
    outcomes = {**states, END: size}
    transitions = fill("A", zeros((size + 1,) * (order + 1)), transition_table, *history, outcomes)
    fill("pi", transitions[(size,) * order], pi, outcomes)
    emissions = fill("B", zeros((size, len(symbols) + 1)), emission_table, states, {**symbols, UNSEEN: len(symbols)})
    return list(states), list(symbols), transitions, emissions


def to_mappings(
    states: Sequence[Any], symbols: Sequence[Any], transitions: Floats, emissions: Floats
) -> dict[str, Any]:
    """The reverse of `to_arrays`."""
    order = transitions.ndim - 1
    history = [states] if order == 1 else [[*states, START], states]
    outcomes = [*states, END] if transitions[..., -1].any() else states
    return {
        "pi": nest(transitions[(-1,) * order], outcomes),
        "A": nest(transitions, *history, outcomes),
        "B": nest(emissions, states, [*symbols, UNSEEN] if emissions[:, -1].any() else symbols),
    }


def json_names(kind: str, items: Sequence[Hashable]) -> list[str]:
    """The key under which each state or symbol stands in JSON."""
    names = [str(item) for item in items]
    if len(set(names)) < len(names):
        twice = next(name for name in names if names.count(name) > 1)
        raise GhmmError(f"two {kind} would both be written as {twice!r}")
    return names


def json_value(item: Any) -> Any:
    """What JSON can keep of a state or symbol: a tuple as a list, and any other object as its name."""
    if isinstance(item, tuple):
        return [json_value(part) for part in item]
    item = item.item() if hasattr(item, "dtype") else item
    return item if item is None or type(item) in (str, int, float, bool) else str(item)


def restored(kind: str, names: Sequence[str], values: object) -> list[Any]:
    """The states or symbols that `names` stand for, by a mapping of `json_value`s."""

    def with_tuples(value: object) -> object:
        if isinstance(value, Mapping):
            raise GhmmError(f"{kind} may hold only strings, numbers and lists")
        return tuple(map(with_tuples, value)) if isinstance(value, list) else value

    if not isinstance(values, Mapping):
        raise GhmmError(f"{kind} must be a mapping by name")
    return [with_tuples(values.get(name, name)) for name in names]
