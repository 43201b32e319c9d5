"""The layout of a model file: a fixed prefix, a JSON header, then aligned arrays. See docs/model-format.md."""

import json
import math
import mmap
import os
import stat
import struct
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ghmm.errors import GhmmError
from ghmm.support.arrays import Tree
from ghmm.support.checks import require

VERSION = 3
MAX_FILE_BYTES = 4 * 2**30
MAX_HEADER_BYTES = 4 * 2**20  # parsed JSON can take 50 times its size
MAX_HEADER_DEPTH = 32

_MAGIC = b"\x89GHMM\r\n\x1a"
_PREFIX = struct.Struct("<8sIIQQ")  # magic, version, CRC-32 of all after the prefix, header bytes, file bytes
_ALIGNMENT = 64
_ARRAY = "$array"
_DTYPES = ("|b1", "|u1", "|i1", "<u2", "<i2", "<u4", "<i4", "<u8", "<i8", "<f4", "<f8")


def write_tree(tree: Tree, file: IO[bytes]) -> None:
    """Writes JSON values and numeric arrays. The same tree always gives the same bytes."""
    parts: list[bytes | memoryview] = []
    size = 0

    def place(value: Any, depth: int) -> Any:
        nonlocal size
        require(depth <= MAX_HEADER_DEPTH, "settings are nested too deeply to be saved")
        if isinstance(value, np.ndarray):
            require(value.dtype.str in _DTYPES, f"an array of {value.dtype} cannot be saved")
            reference = {_ARRAY: [value.dtype.str, value.shape, size]}
            parts.extend([np.ascontiguousarray(value).reshape(-1).view(np.uint8).data, _padding(value.nbytes)])
            size += value.nbytes + len(parts[-1])
            return reference
        if isinstance(value, Mapping):
            require(all(isinstance(key, str) and key != _ARRAY for key in value), "keys of settings must be text")
            return {key: place(item, depth + 1) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [place(item, depth + 1) for item in value]
        value = value.item() if isinstance(value, np.generic) else value
        require(isinstance(value, str | int | float | None), f"a {type(value).__name__} cannot be saved in a model")
        return value

    header = json.dumps(place(tree, 0), separators=(",", ":")).encode()
    require(len(header) <= MAX_HEADER_BYTES, "settings are too large to be saved; hold big ones in numpy arrays")
    parts = [header, _padding(_PREFIX.size + len(header)), *parts]
    file_size = _PREFIX.size + sum(map(len, parts))
    require(file_size <= MAX_FILE_BYTES, f"a model is over the limit of {MAX_FILE_BYTES:,} bytes")
    checksum = 0
    for part in parts:
        checksum = zlib.crc32(part, checksum)
    file.write(_PREFIX.pack(_MAGIC, VERSION, checksum, len(header), file_size))
    for part in parts:
        file.write(part)


def read_tree(path: Path, *, trusted: bool) -> Tree:
    """Reads a tree whose arrays are read-only.

    A trusted file is memory-mapped and its checksum skipped. Any other is copied into memory, so that nothing
    that later happens to the file can undo the checks.
    """
    require(stat.S_ISREG(path.stat().st_mode), "it is a folder, a pipe or a device, not a file")
    with path.open("rb") as file:
        prefix = file.read(_PREFIX.size)
        require(prefix.startswith(_MAGIC), "it is not a ghmm model")
        require(len(prefix) == _PREFIX.size, "it is truncated; copy it again")
        _, version, checksum, header_size, size = _PREFIX.unpack(prefix)
        require(version <= VERSION, f"it has format version {version}, and this ghmm reads {VERSION}; upgrade ghmm")
        actual = os.fstat(file.fileno()).st_size
        require(actual >= size, f"it is truncated ({actual:,} of {size:,} bytes); copy it again")
        whole = version > 0 and actual == size and header_size <= min(MAX_HEADER_BYTES, size - _PREFIX.size)
        require(whole, "it is damaged: its sizes do not agree")
        require(size <= MAX_FILE_BYTES, f"it is over the limit of {MAX_FILE_BYTES:,} bytes")
        file.seek(0)
        data = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if trusted else file.read(size))
    require(trusted or zlib.crc32(data[_PREFIX.size :]) == checksum, "it is damaged: its checksum does not agree")
    header_end = _PREFIX.size + header_size
    body = data[header_end + len(_padding(header_end)) :]
    try:
        tree = json.loads(bytes(data[_PREFIX.size : header_end]))
    except (ValueError, RecursionError) as error:
        raise GhmmError("it is damaged: its header is not JSON") from error
    require(isinstance(tree, dict), "it is damaged: its header is not an object")
    arrays = _Arrays(body)
    resolved = {key: _resolve(value, arrays, 1) for key, value in tree.items()}
    require(arrays.end == len(body), "it is damaged: its arrays do not fill it")
    return resolved


def _padding(size: int) -> bytes:
    return bytes(-size % _ALIGNMENT)


class _Arrays:
    """The arrays of a body, in turn. They may not share bytes, or a small file could stand for a huge model."""

    def __init__(self, body: memoryview) -> None:
        self._body = body
        self.end = 0

    def take(self, reference: Any) -> NDArray[Any]:
        malformed = "it is damaged: an array is malformed"
        require(isinstance(reference, list) and [type(part) for part in reference] == [str, list, int], malformed)
        dtype, shape, offset = reference
        require(dtype in _DTYPES and len(shape) <= 8 and all(type(n) is int and n >= 0 for n in shape), malformed)
        require(offset == self.end, "it is damaged: an array is out of place")
        size = math.prod(shape) * np.dtype(dtype).itemsize
        # An empty array of a billion rows takes no bytes, but a loop over it would.
        steps_of_loop = math.prod(length for length in shape if length > 0)
        fits = offset + size <= len(self._body) and steps_of_loop <= len(self._body) + _ALIGNMENT
        require(fits, "it is damaged: an array runs past the end")
        self.end += size + len(_padding(size))
        return np.frombuffer(self._body, dtype, math.prod(shape), offset).reshape(shape)


def _resolve(value: Any, arrays: _Arrays, depth: int) -> Any:
    require(depth <= MAX_HEADER_DEPTH, "it is damaged: its header is nested too deeply")
    if isinstance(value, list):
        return [_resolve(item, arrays, depth + 1) for item in value]
    if not isinstance(value, dict):
        return value
    if _ARRAY in value:
        return arrays.take(value[_ARRAY])
    return {key: _resolve(item, arrays, depth + 1) for key, item in value.items()}
