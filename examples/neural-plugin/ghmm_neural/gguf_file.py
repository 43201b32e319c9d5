"""Reads a GGUF file: its metadata, and its tensors as float32.

The path may come from a saved ghmm model, and so from anyone. It must name a regular, local `.gguf` file, which is
only read; nothing in it is run, and no error quotes it. The `gguf` package dequantises the tensors, but the header is
parsed here, because that package's reader takes 7 s over a vocabulary of 49,000 tokens.
"""

import math
import mmap
import struct
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from gguf import GGML_QUANT_SIZES, GGMLQuantizationType, GGUFValueType, dequantize
from numpy.typing import NDArray

from ghmm import GhmmError

_MAX_PARAMETERS = 600_000_000  # four bytes each in memory
_MAX_HEADER_BYTES = 32_000_000
_MAX_TENSORS = 1_000
_MAX_TENSOR_SIDE = 2**17  # with the number of tensors, this bounds the cost of one token
_NUMBER_FORMATS = {
    GGUFValueType.UINT8: "B",
    GGUFValueType.INT8: "b",
    GGUFValueType.UINT16: "H",
    GGUFValueType.INT16: "h",
    GGUFValueType.UINT32: "I",
    GGUFValueType.INT32: "i",
    GGUFValueType.UINT64: "Q",
    GGUFValueType.INT64: "q",
    GGUFValueType.FLOAT32: "f",
    GGUFValueType.FLOAT64: "d",
    GGUFValueType.BOOL: "?",
}


class GgufFile(NamedTuple):
    """The contents of a file. A matrix has shape (outputs, inputs)."""

    metadata: dict[str, Any]
    tensors: dict[str, NDArray[np.float32]]


class _TensorRecord(NamedTuple):
    name: str
    shape: tuple[int, ...]
    quantization: GGMLQuantizationType
    offset: int


def checked_path(model: str) -> Path:
    """`model` as an absolute path, if it is safe to open."""
    # Merely looking at \\host\share makes Windows log in to that host.
    if model.replace("\\", "/").startswith(("//", "/??/")):
        raise GhmmError(f"model {model!r} is a network path; copy the file to this machine")
    if not model.lower().endswith(".gguf"):
        raise GhmmError(f"model must be the path of a .gguf file, not {model!r}")
    path = Path(model).expanduser().resolve()
    if not path.is_file():  # a pipe or a device could be read for ever
        raise GhmmError(f"model {model!r} is not a file")
    return path


def read_gguf(path: Path) -> GgufFile:
    """The contents of a little-endian GGUF file of version 2 or 3."""
    try:
        with path.open("rb") as file:
            header = _Header(file.read(_MAX_HEADER_BYTES))
            _refuse_if_large(path, [record.shape for record in header.records])
            data = np.frombuffer(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ), np.uint8)[header.data_start :]
        return GgufFile(header.metadata, {record.name: _tensor(data, record) for record in header.records})
    except GhmmError:
        raise
    except OSError as error:
        raise GhmmError(f"cannot read {path}: {error.strerror}") from error
    except NotImplementedError as error:
        raise GhmmError(f"{path} is quantised in a way that the gguf package cannot undo") from error
    except (struct.error, ValueError, KeyError, TypeError, IndexError, ArithmeticError):
        raise GhmmError(f"{path} is not a GGUF file, or is damaged") from None


def _refuse_if_large(path: Path, shapes: list[tuple[int, ...]]) -> None:
    for what, size, limit in (
        ("parameters", sum(map(math.prod, shapes)), _MAX_PARAMETERS),
        ("tensors", len(shapes), _MAX_TENSORS),
        ("rows or columns in a tensor", max(map(max, shapes)), _MAX_TENSOR_SIDE),
    ):
        if size > limit:
            raise GhmmError(f"{path} has over {limit:,} {what}; use a smaller model")


def _tensor(data: NDArray[np.uint8], record: _TensorRecord) -> NDArray[np.float32]:
    values_per_block, bytes_per_block = GGML_QUANT_SIZES[record.quantization]
    byte_shape = (*record.shape[:-1], record.shape[-1] // values_per_block * bytes_per_block)
    packed = data[record.offset : record.offset + math.prod(byte_shape)].reshape(byte_shape)
    return np.array(dequantize(packed, record.quantization), np.float32).reshape(record.shape)


class _Header:
    """Parses the start of a file into `metadata`, the tensors' `records`, and the offset `data_start`."""

    def __init__(self, data: bytes) -> None:
        self._data, self._position = data, 0
        magic, version, tensor_count, field_count = self._unpack("4sIQQ")
        if magic != b"GGUF" or version not in (2, 3):
            raise ValueError("wrong magic number or version")
        self.metadata = {self._string(): self._value(*self._unpack("I")) for _ in range(field_count)}
        self.records = [self._record() for _ in range(tensor_count)]
        alignment = int(self.metadata.get("general.alignment", 32))
        self.data_start = math.ceil(self._position / alignment) * alignment

    def _unpack(self, layout: str) -> tuple[Any, ...]:
        values = struct.unpack_from(f"<{layout}", self._data, self._position)
        self._position += struct.calcsize(f"<{layout}")
        return values

    def _string(self) -> str:
        (length,) = self._unpack("Q")
        return str(self._unpack(f"{length}s")[0], "utf-8")

    def _value(self, value_type: int) -> Any:
        if value_type != GGUFValueType.ARRAY:
            return self._scalar(value_type)
        item_type, count = self._unpack("IQ")
        return [self._scalar(item_type) for _ in range(count)]

    def _scalar(self, value_type: int) -> Any:
        if value_type == GGUFValueType.STRING:
            return self._string()
        return self._unpack(_NUMBER_FORMATS[GGUFValueType(value_type)])[0]

    def _record(self) -> _TensorRecord:
        name, (dimensions,) = self._string(), self._unpack("I")
        if dimensions > 4:
            raise ValueError("too many dimensions")
        *sizes, quantization, offset = self._unpack(f"{dimensions}QIQ")
        return _TensorRecord(name, tuple(reversed(sizes)), GGMLQuantizationType(quantization), offset)
