"""Reading and writing Parquet, a batch of rows at a time."""

import io
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from typing import IO, Any, NoReturn

from ghmm.errors import GhmmError
from ghmm.io.streams.compression import Expansion
from ghmm.io.streams.extras import import_extra
from ghmm.io.streams.lines import TextFile
from ghmm.io.tables.cells import cell_at
from ghmm.limits import MAX_COLUMNS

_BATCH_ROWS = 2**14
_SMALL_BATCH_ROWS = 2**6  # where the size of strings is not known until they are decoded
_RECORDS_AT_ONCE = 2**10  # as Python objects
_MAX_ATTEMPTS = 64  # to find the columns that cannot be read
_COPY_DISCOUNT = 8  # a column that is only copied takes far less time and memory than one read as Python objects
_CODECS = {"UNCOMPRESSED": "none", "GZIP": "gzip", "BROTLI": "brotli", "ZSTD": "zstd", "LZ4": "lz4", "LZ4_RAW": "lz4"}
_TEXT_TYPES = ("string", "large_string", "string_view")
_SURROGATE = re.compile("[\ud800-\udfff]")

_Record = tuple[int, dict[str, Any]]


class _ReadAttemptedError(Exception):
    """pyarrow has accepted a column's metadata, and wants its data."""


class _NoData(io.BytesIO):
    """A file that is long enough for any column, and cannot be read."""

    def tell(self) -> int:
        return 2**62

    def read(self, size: int | None = -1) -> NoReturn:
        raise _ReadAttemptedError


class ParquetTable:
    """A Parquet file. `names` are its columns'. Only the columns that are read count towards the limits."""

    def __init__(self, file: TextFile) -> None:
        self._file = file
        file.unit = "row"
        self._parquet = import_extra("pyarrow.parquet", file.name)
        self._arrow = import_extra("pyarrow", file.name)
        self._compute = import_extra("pyarrow.compute", file.name)
        self._leaves = defaultdict(list)  # a nested column is stored as several
        with self._reading():
            reader = self._parquet.ParquetFile(file.content.seekable())
            self._schema, self._metadata = reader.schema_arrow, reader.metadata
            if self._metadata.num_columns > MAX_COLUMNS:
                raise GhmmError(f"{file.name} has more than the limit of {MAX_COLUMNS:,} columns")
            for leaf, path in enumerate(reader.reader.column_paths):
                self._leaves[path[0]].append(leaf)
            self._probe = self._parquet.ParquetFile(_NoData(), metadata=self._metadata).reader
            self.names: list[str] = self._schema.names

    def sample(self, rows: int, check: Callable[[list[_Record]], object]) -> tuple[list[_Record], dict[str, str]]:
        """The first records, and why each column that is None in them could not be read.

        `check` raises a `GhmmError` for records that the caller cannot use.
        """
        faults: dict[str, str] = {}
        pending, attempts = [list(self._leaves)], 0
        while pending:  # a bisection, since few columns are at fault and each attempt is slow
            names = pending.pop()
            attempts += 1
            try:
                records = list(islice(self.records(names, rows_at_once=rows), rows))
                check(records)
            except GhmmError as error:
                if attempts > _MAX_ATTEMPTS:
                    raise
                if len(names) > 1:
                    pending += [names[len(names) // 2 :], names[: len(names) // 2]]
                else:
                    faults |= dict.fromkeys(names, str(error))
        if faults and len(faults) == len(self._leaves):
            raise GhmmError(next(iter(faults.values())))
        if attempts > 1:
            sound = [name for name in self._leaves if name not in faults]
            records = list(islice(self.records(sound, rows_at_once=rows), rows))
        return [(number, dict.fromkeys(self.names) | values) for number, values in records], faults

    def records(self, names: Collection[str], *, rows_at_once: int = _RECORDS_AT_ONCE) -> Iterator[_Record]:
        """Stream each row's number, from 1, and its values in the columns `names`."""
        number = 1
        for batch in self._batches(names, batch_rows=rows_at_once):
            with self._reading():
                records = batch.to_pylist()
            yield from enumerate(records, number)
            number += len(records)

    def write_changed(
        self, output: IO[bytes], columns: Sequence[int], change: Callable[[Iterator[str]], Iterable[str]]
    ) -> None:
        """Copy the table, with its types and codecs, and pass the texts in `columns`, by index, through `change`."""
        fields = {column: self._schema.field(column) for column in columns}
        for field in fields.values():
            if str(getattr(field.type, "value_type", field.type)) not in _TEXT_TYPES or field.type.num_fields:
                raise GhmmError(f"{self._file.name}: the column {field.name!r} holds {field.type}, not text")
        copied = set(self.names) - {field.name for field in fields.values()}
        with self._parquet.ParquetWriter(output, self._schema, compression=self._codecs()) as writer:
            for batch in self._batches(self.names, batch_rows=_BATCH_ROWS, copied=copied):
                for column, field in fields.items():
                    texts = batch.column(column).to_pylist()
                    changed = iter(change(text for text in texts if text is not None))
                    values = [None if text is None else next(changed) for text in texts]
                    batch = batch.set_column(column, field, self._arrow.array(values, field.type))
                writer.write_batch(batch)

    def _codecs(self) -> dict[str, str]:
        """Each stored column's codec, by the path that the writer will give it."""
        if not self._metadata.num_row_groups:
            return {}
        with self._reading():
            chunks = self._chunks(0, list(range(self._metadata.num_columns)))
            empty = io.BytesIO()
            self._parquet.write_table(self._schema.empty_table(), empty)
            paths = [column.path for column in self._parquet.ParquetFile(empty).schema]
            return {path: _CODECS.get(chunk.compression, "snappy") for path, chunk in zip(paths, chunks, strict=True)}

    def _chunks(self, row_group: int, leaves: list[int]) -> list[Any]:
        """The metadata of some stored columns in a row group."""
        for leaf in leaves:
            # Asking for damaged metadata aborts the process, whereas starting to read the column raises an error.
            with suppress(_ReadAttemptedError):
                self._probe.read_row_group(row_group, [leaf], use_threads=False)
        return list(map(self._metadata.row_group(row_group).column, leaves))

    def _batches(self, names: Collection[str], *, batch_rows: int, copied: Collection[str] = ()) -> Iterator[Any]:
        """Stream the columns `names`. Those that are only `copied` count less towards the limits."""
        wanted = set(names)
        schema = self._arrow.schema([field for field in self._schema if field.name in wanted])
        discounts = {name: _COPY_DISCOUNT if name in copied else 1 for name in wanted}
        leaf_discounts = {leaf: discounts[name] for name in wanted for leaf in self._leaves[name]}
        leaves = sorted(leaf_discounts)
        stored, decoded = Expansion(self._file.name), Expansion(self._file.name)
        packed = self._file.content.packed_size
        Expansion(self._file.name).add(packed=packed, items=self._metadata.num_rows)  # before the first row is used
        with self._reading():
            for group in range(self._metadata.num_row_groups):
                chunks = self._chunks(group, leaves)
                for leaf, chunk in zip(leaves, chunks, strict=True):
                    discount = leaf_discounts[leaf]
                    size = max(chunk.total_uncompressed_size, chunk.num_values)
                    stored.add(packed=packed, size=size // discount, items=0 if discount > 1 else chunk.num_values)
                # One stored string can fill any number of rows, so a batch is measured before its strings are copied.
                coded = [
                    leaf
                    for leaf, chunk in zip(leaves, chunks, strict=True)
                    if chunk.has_dictionary_page and not any(name.startswith("DELTA") for name in chunk.encodings)
                ]
                shares_prefixes = any("DELTA_BYTE_ARRAY" in chunk.encodings for chunk in chunks)
                rows = _SMALL_BATCH_ROWS if shares_prefixes else batch_rows
                source = self._file.content.seekable()
                reader = self._parquet.ParquetFile(source, metadata=self._metadata, read_dictionary=coded).reader
                for batch in reader.iter_batches(rows, [group], column_indices=leaves, use_threads=False):
                    for name, array in zip(schema.names, batch.columns, strict=True):
                        items = 0 if name in copied else len(array)
                        decoded.add(packed=packed, size=self._decoded_size(array) // discounts[name], items=items)
                    yield batch.cast(schema)

    def _decoded_size(self, array: Any) -> int:
        """The bytes of strings in `array` once decoded, and one for each other value."""
        types = self._arrow.types
        if types.is_dictionary(array.type) and re.search("string|binary", str(array.type.value_type)):
            lengths = self._compute.binary_length(array.dictionary).take(array.indices)
            return int(self._compute.sum(lengths).as_py() or 0)
        if types.is_struct(array.type):
            return sum(map(self._decoded_size, array.flatten()))
        if types.is_nested(array.type):
            return self._decoded_size(array.values)
        return int(array.nbytes) if re.search("string|binary", str(array.type)) else len(array)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (self._arrow.ArrowException, OSError, KeyError, ValueError, OverflowError) as error:
            raise GhmmError(f"{self._file.name} is a damaged Parquet table ({str(error)[:200]})") from None


def write_parquet(output: IO[bytes], name: str, names: Sequence[str], rows: Iterator[Sequence[str]]) -> None:
    """Write `rows` as columns of text under `names`. An empty cell is null."""
    arrow, parquet = import_extra("pyarrow", name), import_extra("pyarrow.parquet", name)
    schema = arrow.schema([(_SURROGATE.sub("\ufffd", column), arrow.string()) for column in names])
    with parquet.ParquetWriter(output, schema) as writer:
        while batch := list(islice(rows, _BATCH_ROWS)):
            if any(any(cells[len(names) :]) for cells in batch):
                raise GhmmError(f"cannot write {name}: a row has more cells than the {len(names)} columns above it")
            columns = [
                [_SURROGATE.sub("\ufffd", str(cell_at(cells, at))) or None for cells in batch]
                for at in range(len(names))
            ]
            writer.write_batch(arrow.record_batch(columns, schema=schema))
