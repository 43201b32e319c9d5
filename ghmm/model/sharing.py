"""Holding the arrays that several models have in common only once. Each model file has its own copy of its base."""

import mmap
import zlib
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ghmm.model import Model
from ghmm.model.container import read_tree, write_tree

_PLACE = "$shared"  # in a saved tree, {_PLACE: n} stands for the pool's nth array


class ArrayPool:
    """Distinct arrays, told apart by their content."""

    def __init__(self) -> None:
        self.arrays: list[NDArray[Any]] = []
        self._places: dict[object, list[int]] = defaultdict(list)

    def place(self, array: NDArray[Any]) -> int:
        """The index in `arrays` of the one that equals `array`, which is added if there is none."""
        content = _bytes_of(array)
        places = self._places[array.dtype.str, array.shape, zlib.crc32(content.data)]
        for place in places:
            if np.array_equal(_bytes_of(self.arrays[place]), content):
                return place
        places.append(len(self.arrays))
        self.arrays.append(_detached(array))
        return places[-1]

    def shared(self, model: Model) -> Model:
        """An equal model whose arrays are the pool's."""
        return Model.from_tree(_replaced(model.to_tree(), _is_array, lambda array: self.arrays[self.place(array)]))


def write_shared(models: Sequence[Model], folder: Path) -> None:
    """Writes `models` into a folder for `map_shared`, with each distinct array once."""
    pool = ArrayPool()
    for number, model in enumerate(models):
        with (folder / f"model{number}").open("wb") as file:
            write_tree(_replaced(model.to_tree(), _is_array, lambda array: {_PLACE: pool.place(array)}), file)
    with (folder / "arrays").open("wb") as file:
        write_tree({"arrays": pool.arrays, "models": len(models)}, file)


def map_shared(folder: Path) -> list[Model]:
    """The models that `write_shared` wrote, mapped into memory and not checked."""
    index = read_tree(folder / "arrays", trusted=True)
    trees = (read_tree(folder / f"model{number}", trusted=True) for number in range(index["models"]))
    return [Model.from_tree(_replaced(tree, _is_place, lambda place: index["arrays"][place[_PLACE]])) for tree in trees]


def _is_array(value: object) -> bool:
    return isinstance(value, np.ndarray) and not value.dtype.hasobject


def _is_place(value: object) -> bool:
    return isinstance(value, dict) and _PLACE in value


def _replaced(value: Any, is_target: Callable[[object], bool], replace: Callable[[Any], object]) -> Any:
    if is_target(value):
        return replace(value)
    if isinstance(value, Mapping):
        return {key: _replaced(item, is_target, replace) for key, item in value.items()}
    if isinstance(value, list | tuple):
        items = [_replaced(item, is_target, replace) for item in value]
        return items if isinstance(value, list) else tuple(items)
    return value


def _bytes_of(array: NDArray[Any]) -> NDArray[np.uint8]:
    return np.ascontiguousarray(array).reshape(-1).view(np.uint8)


def _detached(array: NDArray[Any]) -> NDArray[Any]:
    """`array`, copied if it is a view of a file that was read into memory: a view would keep all of that alive."""
    owner: object = array
    while isinstance(owner, np.ndarray) and owner.base is not None:
        owner = owner.base
    if not isinstance(owner, memoryview) or isinstance(owner.obj, mmap.mmap):
        return array
    copy = array.copy()
    copy.flags.writeable = False
    return copy
