"""Reading and writing Parquet, a batch of rows at a time."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import IO, Any

from ghmm.errors import GhmmError
from ghmm.io.cells import cell_at
from ghmm.io.compression import check_expansion
from ghmm.io.extras import import_extra
from ghmm.io.lines import TextFile
from ghmm.limits import MAX_COLUMNS

_BATCH_ROWS = 2**14
_SMALL_BATCH_ROWS = 2**6  # where the size of strings is not known until they are decoded
_RECORDS_AT_ONCE = 2**10  # as Python objects
_TEXT_TYPES = ("string", "large_string", "string_view")
_SURROGATE = re.compile("[\ud800-\udfff]")


class ParquetTable:
    """A Parquet file whose declared sizes are within the limits. `names` are its columns'."""

    def __init__(self, file: TextFile) -> None:
        self._file = file
        file.unit = "row"
        self._parquet = import_extra("pyarrow.parquet", file.name)
        self._arrow = import_extra("pyarrow", file.name)
        self._compute = import_extra("pyarrow.compute", file.name)
        with self._reading():
            reader = self._parquet.ParquetFile(file.content.seekable())
            self._schema, self._metadata = reader.schema_arrow, reader.metadata
            if self._metadata.num_columns > MAX_COLUMNS:
                raise GhmmError(f"{file.name} has more than the limit of {MAX_COLUMNS:,} columns")
            groups = list(map(self._metadata.row_group, range(self._metadata.num_row_groups)))
            self._check(sum(max(group.total_byte_size, group.num_rows * group.num_columns) for group in groups))
            # Asking for a damaged column's metadata aborts the process, whereas scanning the column raises an error.
            reader.scan_contents(batch_size=_SMALL_BATCH_ROWS)
            chunks = [chunk for group in range(self._metadata.num_row_groups) for chunk in self._chunks(group)]
            self._check(sum(max(chunk.total_uncompressed_size, chunk.num_values) for chunk in chunks))
        self.names: list[str] = self._schema.names

    def records(self) -> Iterator[tuple[int, dict[str, Any]]]:
        """Stream each row's number, from 1, and its values by column."""
        number = 1
        for batch in self._batches():
            for start in range(0, len(batch), _RECORDS_AT_ONCE):
                with self._reading():
                    records = batch.slice(start, _RECORDS_AT_ONCE).to_pylist()
                yield from enumerate(records, number)
                number += len(records)

    def write_changed(
        self, output: IO[bytes], columns: Sequence[int], change: Callable[[Iterator[str]], Iterable[str]]
    ) -> None:
        """Copy the table, with its types, and pass the texts in `columns`, given by index, through `change`."""
        fields = {column: self._schema.field(column) for column in columns}
        for field in fields.values():
            if str(getattr(field.type, "value_type", field.type)) not in _TEXT_TYPES or field.type.num_fields:
                raise GhmmError(f"{self._file.name}: the column {field.name!r} holds {field.type}, not text")
        with self._parquet.ParquetWriter(output, self._schema) as writer:
            for batch in self._batches():
                for column, field in fields.items():
                    texts = batch.column(column).to_pylist()
                    changed = iter(change(text for text in texts if text is not None))
                    values = [None if text is None else next(changed) for text in texts]
                    batch = batch.set_column(column, field, self._arrow.array(values, field.type))
                writer.write_batch(batch)

    def _chunks(self, row_group: int) -> list[Any]:
        return list(map(self._metadata.row_group(row_group).column, range(self._metadata.num_columns)))

    def _batches(self) -> Iterator[Any]:
        size = 0
        with self._reading():
            for group in range(self._metadata.num_row_groups):
                # One stored string can fill any number of rows, so a batch is measured before its strings are copied.
                coded = [
                    chunk.path_in_schema
                    for chunk in self._chunks(group)
                    if chunk.has_dictionary_page and not any(name.startswith("DELTA") for name in chunk.encodings)
                ]
                shares_prefixes = any("DELTA_BYTE_ARRAY" in chunk.encodings for chunk in self._chunks(group))
                rows = _SMALL_BATCH_ROWS if shares_prefixes else _BATCH_ROWS
                source = self._file.content.seekable()
                reader = self._parquet.ParquetFile(source, metadata=self._metadata, read_dictionary=coded)
                for batch in reader.iter_batches(rows, row_groups=[group], use_threads=False):
                    self._check(size := size + sum(map(self._decoded_size, batch.columns)))
                    yield batch.cast(self._schema)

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

    def _check(self, size: int) -> None:
        check_expansion(self._file.name, packed=self._file.content.packed_size, unpacked=size)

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
