import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from ghmm import GhmmError
from ghmm.io import read_corpus, read_counted_texts, read_pairs
from ghmm.io.streams.lines import ReadingNotice, TextFile
from ghmm.io.writing.rewrite import rewrite

pytestmark = pytest.mark.filterwarnings(
    "error", "ignore::ghmm.io.streams.lines.ReadingNotice", "ignore::ResourceWarning"
)

ROWS = 1200
QUERIES = [f"teh cat {n}" for n in range(ROWS)]
TROUBLE = {
    "a date outside the calendar": lambda: pa.array([2**31 - 1] * ROWS, pa.date32()),
    "the same below the sample": lambda: pa.array([0] * (ROWS - 1) + [2**31 - 1], pa.date32()),
    "a long list": lambda: pa.array([["a"] * 3000] + [[]] * (ROWS - 1)),
    "one long string": lambda: pa.array(["a" * 5000] * ROWS),
    "large values": lambda: pa.array([b"%5000d" % n for n in range(ROWS)]),
}


def fix(texts):
    return (text.replace("teh", "the") for text in texts)


@pytest.fixture(autouse=True)
def small_limit(monkeypatch):
    monkeypatch.setattr("ghmm.io.streams.compression.MAX_DECOMPRESSED_SIZE", 2**20)


@pytest.mark.parametrize("trouble", TROUBLE.values(), ids=TROUBLE)
def test_a_column_that_is_not_chosen_does_no_harm(tmp_path, trouble):
    table = pa.table({"extra": trouble(), "query": QUERIES, "answer": list(fix(QUERIES)), "count": [2] * ROWS})
    pq.write_table(table, path := tmp_path / "log.parquet", compression="zstd")
    assert list(read_counted_texts(path)) == [(query, 2) for query in QUERIES]
    assert list(read_corpus(path, columns=["query"])) == QUERIES
    assert read_pairs(path) == [(query, list(fix([query]))) for query in QUERIES]
    with pytest.raises(GhmmError, match=r"limit|damaged"):
        list(read_corpus(path, columns=["extra"]))
    rewrite(TextFile(path), path, fix, "query")
    assert pq.read_table(path) == table.set_column(1, "query", table["answer"])


def test_a_damaged_column_is_passed_over_aloud(tmp_path):
    pq.write_table(pa.table({"notes": ["some words"], "title": ["red mug"]}), path := tmp_path / "shop.parquet")
    path.write_bytes(path.read_bytes()[:6] + b"\xff" * 20 + path.read_bytes()[26:])
    with pytest.warns(ReadingNotice, match="could not read 'notes'"):
        assert list(read_corpus(path)) == ["red mug"]


def test_pictures_are_no_texts_and_late_fields_are_found(tmp_path):
    details = [None] * (ROWS - 1) + [{"colour": "deep red"}]
    table = pa.table({"title": ["mug"] * ROWS, "thumbnail": [bytes(range(128))] * ROWS, "details": details})
    pq.write_table(table, path := tmp_path / "shop.parquet")
    assert list(read_corpus(path)) == ["mug"] * ROWS + ["deep red"]


@pytest.mark.parametrize("codec", ["zstd", "gzip", "none", {"query": "brotli", "tags.list.element": "lz4"}])
def test_each_column_keeps_its_codec(tmp_path, codec):
    def codecs():
        group = pq.read_metadata(path).row_group(0)
        return [group.column(at).compression for at in range(2)]

    pq.write_table(pa.table({"query": ["teh"], "tags": [["a"]]}), path := tmp_path / "log.parquet", compression=codec)
    before = codecs()
    rewrite(TextFile(path), path, fix, "query")
    assert (codecs(), pq.read_table(path)["query"].to_pylist()) == (before, ["the"])
