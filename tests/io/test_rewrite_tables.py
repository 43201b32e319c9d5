"""Correcting columns of workbooks and Parquet, and the review table."""

import csv
import datetime
import zipfile

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from openpyxl.chart import BarChart, Reference

from ghmm import GhmmError
from ghmm.io.streams.lines import TextFile
from ghmm.io.tables.pair_files import read_counted_pairs
from ghmm.io.writing.review import write_review
from ghmm.io.writing.rewrite import rewrite
from ghmm.results import Suggestion

FORMULAS = ["=1+teh", "+teh", "-teh", "@teh", "'=quoted", "#N/A"]


def fix(texts):
    return (text.replace("teh", "the") for text in texts)


def cells(path):
    return [list(row) for row in openpyxl.load_workbook(path).active.values]


def test_a_workbook_keeps_all_else(tmp_path):
    book, day = openpyxl.Workbook(), datetime.datetime(2020, 1, 2)
    for row in [["teh title"], ["q", "n", "note"], [" teh <cat>", 1.5, "teh"], ["=teh(1)", day], [7, None], ["teh"]]:
        book.active.append(row)
    book.active["A3"].font = openpyxl.styles.Font(bold=True)
    (chart := BarChart()).add_data(Reference(book.active, 2, 3, 2, 3))
    book.active.add_chart(chart)
    book.save(old := tmp_path / "old.xlsx")
    rewrite(TextFile(old), new := tmp_path / "new.xlsx", fix, "q")

    expected = cells(old)
    expected[2][0], expected[5][0] = " the <cat>", "the"
    assert cells(new) == expected and openpyxl.load_workbook(new).active["A3"].font.bold
    with zipfile.ZipFile(old) as before, zipfile.ZipFile(new) as after:
        assert [name for name in before.namelist() if before.read(name) != after.read(name)] == [
            "xl/worksheets/sheet1.xml"
        ]


def test_parquet_keeps_its_types(tmp_path):
    def table(word):
        texts = pa.array([word, None, ""])
        others = {
            "n": pa.array([1, None, 3], pa.int8()),
            "tags": [["teh"], [], None],
            "map": pa.array([[("a", 1)]] * 3, pa.map_(pa.string(), pa.int8())),
        }
        return pa.table({"q": texts, "kind": texts.dictionary_encode(), **others})

    pq.write_table(table("teh"), path := tmp_path / "log.parquet", row_group_size=2)
    rewrite(TextFile(path), path, fix, ["q", "kind"])
    assert (pq.read_table(path).to_pylist(), pq.read_schema(path).types) == (
        table("the").to_pylist(),
        table("the").schema.types,
    )
    with pytest.raises(GhmmError, match="'n' holds int8, not text"):
        rewrite(TextFile(path), path, fix, "n")


def test_text_stays_text_from_format_to_format(saved, tmp_path):
    source = saved("id,q\n" + "".join(f"007,{text}\n" for text in [*FORMULAS, "teh\x01"]), "log.csv")
    expected = [["id", "q"], *(["007", text] for text in ["=1+teh", *fix(FORMULAS[1:]), "the\x01"])]
    rewrite(TextFile(source), book := tmp_path / "log.xlsx", fix, "q")
    assert {cell.data_type for row in openpyxl.load_workbook(book).active for cell in row} == {"s"}
    rewrite(TextFile(book), parquet := tmp_path / "log.parquet", iter, "q")
    assert [list(row.values()) for row in pq.read_table(parquet).to_pylist()] == expected[1:]
    rewrite(TextFile(parquet), source, iter, "q")
    written = [row[1] for row in csv.reader(source.read_text("utf-8-sig").splitlines())]
    assert written == ["q", "'=1+teh", "'+the", "'-the", "'@the", "''=quoted", "#N/A", "the\x01"]


@pytest.mark.parametrize(
    ("content", "column", "cause"),
    [("id,q\n1,a\n", None, "needs --column.*'q'"), ("q\n" + "a" * 40_000, "q", "32,767")],
    ids=["column", "long"],
)
def test_a_workbook_that_cannot_be_written_is_not(saved, tmp_path, content, column, cause):
    source = saved(content)
    with pytest.raises(GhmmError, match=cause):
        rewrite(TextFile(source), tmp_path / "out.xlsx", fix, column)
    assert list(tmp_path.iterdir()) == [source]


@pytest.mark.parametrize("name", ["review.csv", "review.tsv", "review.xlsx"])
def test_a_review_table_reads_back(saved, tmp_path, name):
    def suggest(texts):
        return ([Suggestion(text, 0.0, 0.75, (), ())] for text in fix(texts))

    odd = [*FORMULAS, 'a 24" sink', "a;=b", "007", "é"]
    log = saved("query\tcount\nright\t900\nteh cat\t5\nteh cat\t1,200\n" + "".join(f"{text}\t2\n" for text in odd))
    write_review(TextFile(log), review := tmp_path / name, suggest, [], None)
    pairs, counts = read_counted_pairs(review)
    order = ["teh cat", *odd[:4], "right", *odd[4:]]
    assert pairs == [(text, list(fix([text]))) for text in order]
    assert counts == [1205, 2, 2, 2, 2, 900, *[2] * 6]
    if name.endswith("xlsx"):
        assert cells(review)[:2] == [["query", "count", "correction", "confidence"], ["teh cat", 1205, "the cat", 0.75]]
        assert {cell.data_type for cell in openpyxl.load_workbook(review).active["A"]} == {"s"}
    else:
        assert not any(line.lstrip('"').startswith(tuple("=+-@")) for line in review.read_text("utf-8").splitlines())


@pytest.mark.parametrize("name", ["query", "text"])
def test_a_review_keeps_what_looks_like_html(saved, tmp_path, name):
    def suggest(texts):
        return ([Suggestion(text, 0.0, 1.0, (), ())] for text in texts)

    log = saved(f"{name},count\nsize <m> shirt,3\nb&amp;q,2\n")
    write_review(TextFile(log), review := tmp_path / "review.csv", suggest, [], None)
    assert [typed for typed, _ in read_counted_pairs(review)[0]] == ["size <m> shirt", "b&amp;q"]


def test_parquet_columns_get_distinct_names(saved, tmp_path):
    rewrite(TextFile(saved("q,q 2,q,\nteh,a,b,c\n", "log.csv")), path := tmp_path / "log.parquet", fix, "q")
    assert pq.read_schema(path).names == ["q", "q 2", "q 3", "column 4"]
