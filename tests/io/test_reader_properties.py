"""Seeded properties of the readers. GHMM_FUZZ_EXAMPLES=20000 makes a long, unseeded run of them."""

import contextlib
import csv
import gzip
import io
import json
import os
import re
from unittest import mock

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from ghmm import GhmmError
from ghmm.io import (
    parse_json,
    read_corpus,
    read_counted_texts,
    read_counts,
    read_lines,
    read_pairs,
    read_words,
)
from ghmm.io.streams import byte_stream
from ghmm.io.streams.lines import TextFile
from ghmm.io.writing.rewrite import rewrite

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

EXAMPLES = os.environ.get("GHMM_FUZZ_EXAMPLES")
seeded = settings(
    max_examples=int(EXAMPLES or 100),
    derandomize=not EXAMPLES,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)

PIECES = [*'\t,;|"\n\r \0{}[]:#=\\é1a', "\r\n", "\ud800", "\udc80", "\ufeff", "000", "-2", "1e9", "sep=", "null"]
PIECES += ["typed", "intended", "word", "count", "total", '"typed":', '{"typed":"a","intended":', "a\tb\n", "a,1\n"]
PIECES += ["query", "name", "query,count\n", '{"data":', "<b>", "&amp;"]
texts = st.lists(st.sampled_from(PIECES), max_size=25).map("".join)
encoded = st.builds(str.encode, texts, st.sampled_from(["utf-8", "utf-16", "utf-16-be"]), st.just("surrogatepass"))
files = st.one_of(texts.map(lambda text: text.encode("utf-8", "surrogatepass")), encoded, st.binary(max_size=40))


@seeded
@given(content=files, column=st.sampled_from([None, None, "typed", 1, 3]))
def test_any_file_gives_a_sound_result_or_a_ghmm_error(saved, content, column):
    path = saved(content)
    for given_columns in ({"typed_column": column}, {"intended_columns": [column or 2]}):
        with contextlib.suppress(GhmmError):
            pairs = read_pairs(path, **given_columns)
            assert pairs and all(typed and answers and all(answers) for typed, answers in pairs)
    with contextlib.suppress(GhmmError):
        counts = read_counts(path)
        assert counts and all(word and count >= 0 for word, count in counts.items())
    for read in (read_words, read_corpus, read_counted_texts):
        with contextlib.suppress(GhmmError):
            found = list(read(path))
            assert found and all(found)
    with contextlib.suppress(GhmmError):
        assert json.dumps(parse_json(content)) == json.dumps(json.loads(content))


@seeded
@given(content=files, column=st.sampled_from([None, "typed", "1", "2"]))
def test_a_file_without_typos_comes_out_byte_for_byte(saved, content, column):
    path = saved(content)
    with contextlib.suppress(GhmmError), mock.patch("os.fsync"):
        rewrite(TextFile(path), path, iter, column)
    assert path.read_bytes() == content


@seeded
@given(text=texts, size=st.integers(1, 9), packed=st.booleans())
def test_lines_do_not_depend_on_how_the_bytes_arrive(saved, text, size, packed):
    content = ("\ufeff" + text).encode("utf-16-le", "surrogatepass") if text[:1] != "\0" else text[:1].encode()
    decoded = content.decode("utf-16", "surrogatepass") if len(content) > 1 else "\0"
    expected = re.split(r"\r\n?|\n", decoded)
    with mock.patch.object(byte_stream, "CHUNK_SIZE", size):
        lines = list(read_lines(saved(gzip.compress(content) if packed else content)))
    assert lines == (expected if expected[-1] else expected[:-1])


keys = st.sampled_from(["data", "typed", "intended", "word", "count", "columns", "0", "1", "", "teh"])
documents = st.recursive(
    st.one_of(keys, st.none(), st.integers(), st.floats()),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(keys, inner, max_size=3),
    max_leaves=8,
)


@seeded
@given(document=documents)
def test_any_json_gives_a_sound_result_or_a_ghmm_error(saved, document):
    path = saved(json.dumps(document), "file.json")
    for read in (read_pairs, read_words, read_counts, read_counted_texts):
        with contextlib.suppress(GhmmError):
            found = list(read(path))
            assert found and all(found)


cells = st.text('ab,;\t"\n\r\0é ', max_size=8).map(lambda text: f"x{text}x")


@seeded
@given(rows=st.lists(st.tuples(cells, cells), min_size=1, max_size=4), delimiter=st.sampled_from(",;"))
def test_csv_agrees_with_the_csv_module(saved, rows, delimiter):
    def written(rows):
        csv.writer(buffer := io.StringIO(), delimiter=delimiter).writerows([("typed", "intended"), *rows])
        return buffer.getvalue().encode()

    path = saved(written(rows))
    assert read_pairs(path, encoding="utf-8") == [(typed, [intended]) for typed, intended in rows]
    with mock.patch("os.fsync"):
        rewrite(TextFile(path, "utf-8"), path, lambda texts: map(str.upper, texts), "typed")
    assert path.read_bytes() == written([(typed.upper(), intended) for typed, intended in rows])


@seeded
@given(text=texts)
def test_json_lines_keep_any_text(saved, text):
    record = json.loads(json.dumps({"typed": f"x{text}", "intended": f"y{text}"}))
    path = saved(json.dumps(record))
    assert read_pairs(path) == [(record["typed"], [record["intended"]])]
    with mock.patch("os.fsync"):
        rewrite(TextFile(path), path, lambda texts: (text + "z" for text in texts), "typed")
    assert json.loads(path.read_text()) == {**record, "typed": record["typed"] + "z"}
