"""Reads and writes back-off models in the ARPA text format."""

import math
import re
import warnings
from array import array
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ghmm.errors import GhmmError
from ghmm.io.streams.atomic import open_output
from ghmm.io.streams.lines import PathLike, TextFile
from ghmm.io.tables.cells import excerpt
from ghmm.lm.backoff import BackoffModel, Ngrams
from ghmm.lm.ngram_keys import ID_LIMIT, pack
from ghmm.text.boundary import BOUNDARY, BOUNDARY_WORD

_MAX_ORDER = 3
_LOG_10 = math.log(10)
_LOG10_ZERO = -100.0  # also the probability that KenLM gives to `<unk>` where a file has none
_START, _UNKNOWN = -1, -2
_MARKERS = {BOUNDARY_WORD: BOUNDARY, "<s>": _START, "<unk>": _UNKNOWN, "<UNK>": _UNKNOWN}
_COUNT = re.compile(r"ngram\s+([0-9]{1,3})\s*=\s*([0-9]{1,15})", re.IGNORECASE)
_FIELD_GAP = re.compile(r"[ \t]+")  # other white space, such as a no-break space, may be part of a word
_UNWRITABLE = re.compile(r"[ \t\r\n\0\ud800-\udfff]|^$")
_ROWS_PER_WRITE = 50_000


def read_arpa(path: PathLike, *, encoding: str | None = None) -> BackoffModel:
    """The model in an ARPA file, which may be compressed. Words keep their case.

    Orders above 3 are dropped, with a warning. `<s>` and `</s>` become the one boundary. Bigrams and trigrams that hold
    `<unk>` or span sentences are passed over, as ghmm never looks them up. A file without `<unk>` gives unknown words a
    probability of 1e-100.
    """
    return _Reader(TextFile(path, encoding)).read()


def write_arpa(model: BackoffModel, path: PathLike) -> None:
    """Write `model` whole or not at all, in UTF-8, compressed if the suffix of `path` says so."""
    for word in model.words[1:]:
        if word in _MARKERS or _UNWRITABLE.search(word):
            raise GhmmError(f"cannot write {path}: {excerpt(word)} cannot be a word of an ARPA file")
    with open_output(Path(path)) as out:
        for text in _arpa_text(model):
            out.write(text.encode())


class _Reader:
    """Memory grows with the lines read. The header's counts are only compared with them."""

    def __init__(self, file: TextFile) -> None:
        self._file = file
        self._lines = self._filled_lines()
        self._number, self._line = 0, ""
        self._words = [BOUNDARY_WORD]
        self._ids: dict[str, int] = {}

    def read(self) -> BackoffModel:
        orders, unknown_log_prob = [], 0.0
        declared_counts = self._header()
        for order, declared in enumerate(declared_counts, 1):
            self._expect(f"\\{order}-grams:")
            if order == 1:
                ngrams, unknown_log_prob = self._unigrams()
                found = len(self._ids)
                orders.append(ngrams)
            elif order <= _MAX_ORDER:
                ngrams, found = self._ngrams(order)
                orders.append(ngrams)
            else:
                found = self._skip_section()
            if found != declared:
                raise self._error(f"the header promises {declared:,} {order}-grams, but {found:,} are listed")
        self._expect("\\end\\")
        if any(self._lines):  # reading to the end also checks a compressed file's sum
            raise self._error("there is more text after \\end\\")
        if dropped := sum(declared_counts[_MAX_ORDER:]):
            warnings.warn(
                f"{self._file.name} has order {len(declared_counts)}, but only orders 1 to {_MAX_ORDER} are read, so "
                f"{dropped:,} of its {sum(declared_counts):,} n-grams are dropped. That loses the longer contexts, and "
                "Kneser-Ney trigrams that were estimated for backing off predict less well than those of a model "
                f"built at order {_MAX_ORDER} (lmplz -o {_MAX_ORDER})",
                stacklevel=3,
            )
        while len(orders) > 1 and not len(orders[-1].ids) and not orders[-2].backoffs.any():
            orders.pop()
        orders[-1].backoffs[:] = 0
        return BackoffModel(self._words, tuple(orders), unknown_log_prob)

    def _error(self, cause: str) -> GhmmError:
        return self._file.error(self._number, cause)

    def _filled_lines(self) -> Iterator[str]:
        for line in filter(None, self._file.lines()):
            self._number, self._line = self._number + 1, line.strip(" \t\r\n")
            if self._line:
                yield self._line

    def _advance(self) -> str:
        if line := next(self._lines, ""):
            return line
        raise self._error("the file ends before \\end\\; it may be cut short")

    def _expect(self, heading: str) -> None:
        if self._line.lower() != heading:
            raise self._error(f"expected {heading}, found {excerpt(self._line)}")

    def _header(self) -> list[int]:
        if "\\data\\" not in map(str.lower, self._lines):
            raise GhmmError(f"{self._file.name} is not an ARPA file: it has no \\data\\ line")
        counts: list[int] = []
        while not self._advance().startswith("\\") or not counts:
            match = _COUNT.fullmatch(self._line)
            if match is None or int(match[1]) != len(counts) + 1:
                raise self._error(f"expected 'ngram {len(counts) + 1}=COUNT', found {excerpt(self._line)}")
            counts.append(int(match[2]))
        return counts

    def _skip_section(self) -> int:
        """Pass over the lines up to the next heading, and count them."""
        count = 0
        while not self._advance().startswith("\\"):
            count += 1
        return count

    def _entries(self, order: int) -> Iterator[tuple[list[str], float, float]]:
        """The words, natural log probability and back-off weight on each line up to the next heading."""
        while not (line := self._advance()).startswith("\\"):
            fields = _FIELD_GAP.split(line, order + 2)
            try:
                if len(fields) - order not in (1, 2):
                    raise ValueError
                log_prob = float(fields[0])
                backoff = float(fields[-1]) if len(fields) > order + 1 else 0.0
            except ValueError:
                raise self._error(
                    f"expected a log probability, {order} word(s) and perhaps a back-off weight, found {excerpt(line)}"
                ) from None
            if not (log_prob <= 0 and backoff <= -_LOG10_ZERO):
                raise self._error(f"the log probability or back-off weight is out of range in {excerpt(line)}")
            yield fields[1 : order + 1], max(log_prob, _LOG10_ZERO) * _LOG_10, max(backoff, _LOG10_ZERO) * _LOG_10

    def _unigrams(self) -> tuple[Ngrams, float]:
        log_probs, backoffs, unknown_log_prob = array("f", [0]), array("f", [0]), _LOG10_ZERO * _LOG_10
        for (word,), log_prob, backoff in self._entries(1):
            if word in self._ids:
                raise self._error(f"{excerpt(word)} is listed twice")
            word_id = self._ids[word] = _MARKERS.get(word, len(self._words))
            if word_id == BOUNDARY:
                log_probs[BOUNDARY] = log_prob
            elif word_id == _START:
                backoffs[BOUNDARY] = backoff
            elif word_id == _UNKNOWN:
                unknown_log_prob = log_prob
            elif word_id >= ID_LIMIT:
                raise self._error(f"the model has more words than the limit of {ID_LIMIT - 1:,}")
            else:
                self._words.append(word)
                log_probs.append(log_prob)
                backoffs.append(backoff)
        if BOUNDARY_WORD not in self._ids or len(self._words) < 2:
            raise self._error(f"the 1-grams must include {BOUNDARY_WORD} and at least one word")
        ids = np.arange(len(self._words), dtype=np.int32).reshape(-1, 1)
        return Ngrams(ids, np.array(log_probs, np.float32), np.array(backoffs, np.float32)), unknown_log_prob

    def _ngrams(self, order: int) -> tuple[Ngrams, int]:
        """The n-grams that ghmm can use, and how many are listed."""
        flat, log_probs, backoffs, lines = array("i"), array("f"), array("f"), array("q")
        for words, log_prob, backoff in self._entries(order):
            try:
                flat.extend(map(self._ids.__getitem__, words))
            except KeyError as error:
                raise self._error(f"{excerpt(error.args[0])} is not among the 1-grams") from None
            log_probs.append(log_prob)
            backoffs.append(backoff)
            lines.append(self._number)
        ids = np.asarray(flat, np.int32).reshape(-1, order)
        usable = (ids[:, 0] > BOUNDARY) | (ids[:, 0] == _START)
        usable &= (ids[:, 1:-1] > BOUNDARY).all(axis=1) & (ids[:, -1] >= BOUNDARY)
        ids = np.maximum(ids[usable], BOUNDARY)

        _, firsts = np.unique(pack(ids.T), return_index=True)
        if len(firsts) < len(ids):
            repeat = np.delete(np.asarray(lines)[usable], firsts)[0]
            raise self._file.error(int(repeat), f"this {order}-gram is listed twice")
        ngrams = Ngrams(ids, np.asarray(log_probs, np.float32)[usable], np.asarray(backoffs, np.float32)[usable])
        ngrams.backoffs[ids[:, -1] == BOUNDARY] = 0  # nothing follows `</s>`, and its id as a history means `<s>`
        return ngrams, len(lines)


def _arpa_text(model: BackoffModel) -> Iterator[str]:
    sizes = [len(ngrams.ids) for ngrams in model.orders]
    sizes[0] += 2  # <unk> and <s>
    has_only_unigrams = len(model.orders) == 1
    if has_only_unigrams:
        sizes.append(0)  # KenLM refuses a file of order 1, but not one with an empty list of bigrams
    yield "\\data\\\n" + "".join(f"ngram {order}={size}\n" for order, size in enumerate(sizes, 1))
    words = np.array(model.words, object)
    for order, ngrams in enumerate(model.orders, 1):
        yield f"\n\\{order}-grams:\n"
        if order == 1:
            yield _entry(model.unknown_log_prob, "<unk>", backoff=0)
            yield _entry(-99 * _LOG_10, "<s>", float(ngrams.backoffs[BOUNDARY]))
        for start in range(0, len(ngrams.ids), _ROWS_PER_WRITE):
            rows = slice(start, start + _ROWS_PER_WRITE)
            ids = ngrams.ids[rows]
            names = words[ids]
            names[:, :-1][ids[:, :-1] == BOUNDARY] = "<s>"
            phrases = map(" ".join, names.tolist())
            backoffs = np.where(ids[:, -1] == BOUNDARY, 0, ngrams.backoffs[rows])
            yield "".join(map(_entry, ngrams.log_probs[rows].tolist(), phrases, backoffs.tolist()))
    if has_only_unigrams:
        yield "\n\\2-grams:\n"
    yield "\n\\end\\\n"


def _entry(log_prob: float, words: str, backoff: float) -> str:
    line = f"{max(min(log_prob / _LOG_10, 0), _LOG10_ZERO):.9g}\t{words}"
    return f"{line}\t{max(backoff / _LOG_10, _LOG10_ZERO):.9g}\n" if backoff else line + "\n"
