"""One table, saved in every format, gives every reader the same result."""

import bz2
import csv
import gc
import gzip
import io
import json
import lzma
import random
import sys
import warnings
import zipfile

import openpyxl
import pandas as pd
import pytest
import zstandard

from ghmm import GhmmError
from ghmm.io import read_corpus, read_counted_texts, read_counts, read_pairs, read_words
from ghmm.io.input_files import InputFiles
from ghmm.io.streams.lines import ReadingNotice

pytestmark = pytest.mark.filterwarnings(
    "error", "ignore::ghmm.io.streams.lines.ReadingNotice", "ignore::ResourceWarning"
)

CATALOGUE = [
    ["sku", "name", "price", "description", "image"],
    ["A1", "Zorblet", 19.99, "<p>Small, <b>r</b>ed &amp; light</p><style>p {}</style>", "http://shop.example/a.png"],
    ["B2", "Quibnax 5", 5, None, "http://shop.example/b.png"],
]
LOG = [["search", "count", "nbHits"], ["teh cat", 1204, 0], ["well, wrold", 7, 31]]
PAIRS = [["typed", "intended"], ["teh cat", "the cat"], ["well, wrold", "well, world"], ["1040", "1040"]]


def delimited(rows, delimiter=","):
    csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(rows)
    return text.getvalue().encode()


def records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def frame(rows):
    return pd.DataFrame(records(rows))


def workbook(*sheets):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Part {number}")
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


FORMATS = {
    "csv": delimited,
    "tsv": lambda rows: delimited(rows, "\t"),
    "semicolons and a title": lambda rows: delimited([["Export of May"], [], *rows], ";"),
    "json lines": lambda rows: "\n".join(map(json.dumps, records(rows))),
    "json array": lambda rows: json.dumps(records(rows)),
    "json envelope": lambda rows: json.dumps({"status": "ok", "total": 2, "data": records(rows)}, indent=2),
    "json columns": lambda rows: json.dumps({name: cells for name, *cells in zip(*rows, strict=True)}),
    "json rows": json.dumps,
    **{
        f"pandas {orient}": lambda rows, orient=orient: frame(rows).to_json(orient=orient)
        for orient in ("columns", "index", "split", "table")
    },
    "xlsx": workbook,
    "parquet": lambda rows: frame(rows).to_parquet(),
    "gzip": lambda rows: gzip.compress(delimited(rows)),
    "bzip2": lambda rows: bz2.compress(delimited(rows[:2])) + bz2.compress(delimited(rows[2:])),
    "xz": lambda rows: lzma.compress(delimited(rows)),
    "zstd": lambda rows: zstandard.compress(delimited(rows[:2])) + zstandard.compress(delimited(rows[2:])),
    "zip": lambda rows: zipped({"a/export.csv": delimited(rows), "__MACOSX/a/._export.csv": b"\0"}),
    "zipped xlsx": lambda rows: zipped({"export.xlsx": workbook(rows)}),
}


@pytest.mark.parametrize("save_as", FORMATS.values(), ids=FORMATS)
def test_every_format_serves_every_reader(saved, save_as):
    catalogue = saved(save_as(CATALOGUE))
    with pytest.warns(ReadingNotice, match="read 'name', 'description'; --column"):
        assert list(read_corpus(catalogue)) == ["Zorblet", "Small, red & light", "Quibnax 5"]
    assert list(read_corpus(catalogue, columns=["SKU", "name"])) == ["A1", "Zorblet", "B2", "Quibnax 5"]
    assert read_words(catalogue) == ["Zorblet", "Quibnax 5"]
    assert read_words(catalogue, columns=["sku"]) == ["A1", "B2"]

    log = saved(save_as(LOG))
    assert dict(read_counted_texts(log)) == read_counts(log) == {"teh cat": 1204, "well, wrold": 7}
    assert dict(read_counted_texts(log, count_column="nbHits")) == {"teh cat": 0, "well, wrold": 31}

    assert read_pairs(saved(save_as(PAIRS))) == [(typed, [intended]) for typed, intended in PAIRS[1:]]


@pytest.mark.parametrize(
    "content",
    [
        'query,count\nteh cat,"1,204"\nzorblet,7\n',
        "query,count\nteh cat,1,204\nzorblet,7\n",
        'Top queries,Clicks,Impressions,CTR,Position\nteh cat,3,"1,204",0.2%,8.1\nzorblet,0,7,0%,2\n',
        "user\tquery\tcountry\tsearches\njonh\tteh cat\tde\t1 204\nann\tzorblet\tfr\t7\n",
        "category,brand,query,count\npets,Quux,teh cat,1204\nlamps,Quux,zorblet,7\n",
        "Suchbegriff;Anzahl\nteh cat;1.204\nzorblet;7\n",
        "teh cat\t1204\nzorblet\t7\n",
        "   1204 teh cat\n      7 zorblet\n",
        '{"teh cat": 1204, "zorblet": 7}',
    ],
)
def test_counted_logs(saved, content):
    assert list(read_counted_texts(saved(content))) == [("teh cat", 1204), ("zorblet", 7)]


@pytest.mark.parametrize(
    "content",
    [
        "1\tteh cat\n2\tzorblet\n",
        "name,weight,price\nteh cat,0,3\nzorblet,40,4\n",
        "teh cat,1.99\nzorblet,7\n",
        "query,latency\nteh cat,30\nzorblet,12\n",
    ],
)
def test_other_numbers_are_no_counts(saved, content):
    assert list(read_counted_texts(saved(content))) == [("teh cat", 1), ("zorblet", 1)]


@pytest.mark.parametrize(
    "lines",
    [
        ["name, rank and number", "he said, and left", "that was all, I think"],
        ["time, time", "and again", "it rang"],
        ["sofa for 1,200", "desk under 2,000", "lamp 1,500"],
        ["[2019]", "[sic]"],
        ["\tAn indented line.", "\tAnd another."],
        ['"An open quote, never closed', "more"],
        ["title", "a <b> tag"],
    ],
)
def test_prose_is_no_table(saved, lines):
    assert list(read_corpus(saved("\n".join(lines)))) == [line.strip() for line in lines]


@pytest.mark.parametrize("second", ["Small, red", '"Small, red"'])
def test_a_csv_of_one_column(saved, second):
    assert list(read_corpus(saved(f"title\nZorblet\n{second}\n", "c.csv"))) == ["Zorblet", "Small, red"]


def test_nested_and_late_json_fields(saved):
    rows = [{"id": 1, "info": {"title": "Zorblet"}, "vector": [0.5] * 3000}] * 2 + [{"info": {"title": "Quux"}}] * 600
    path = saved("\n".join(map(json.dumps, [*rows, {"tags": ["red", "light"], "url": "a"}])))
    assert list(dict.fromkeys(read_corpus(path))) == ["Zorblet", "Quux", "red", "light"]
    assert set(read_corpus(path, columns=["info.title"])) == {"Zorblet", "Quux"}


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize(
    ("read", "document", "expected"),
    [
        (read_pairs, {"teh": "the"}, [("teh", ["the"])]),
        (
            read_pairs,
            {"colr": ["color", "colour"], "wrod": ["word"]},
            [("colr", ["color", "colour"]), ("wrod", ["word"])],
        ),
        (read_pairs, {"typed": "teh", "intended": ["the"]}, [("teh", ["the"])]),
        (read_pairs, ["teh", "the"], [("teh", ["the"])]),
        (read_pairs, {"data": [["teh", "the"]]}, [("teh", ["the"])]),
        (read_words, ["zorblet", "quibnax"], ["zorblet", "quibnax"]),
        (read_words, {"words": ["zorblet", "quibnax"]}, ["zorblet", "quibnax"]),
        (read_counts, {"word": 12}, {"word": 12}),
        (read_counts, {"word": 12, "count": 5, "data": 1}, {"word": 12, "count": 5, "data": 1}),
        (read_counts, {"word": "zorblet", "count": 5}, {"zorblet": 5}),
    ],
)
def test_json_documents(saved, read, document, expected, indent):
    assert read(saved(json.dumps(document, indent=indent))) == expected


@pytest.mark.parametrize("header", ["word,misspelling", "original,typo", "correct,wrong", "Text,Noisy text"])
def test_the_intended_column_may_come_first(saved, header):
    assert read_pairs(saved(f"{header}\nthe cat,teh cat\n")) == [("teh cat", ["the cat"])]


def test_sheets(saved):
    path = saved(workbook([["name"], ["Zorblet"]], [["name"], ["Quibnax"]]), "book.xlsx")
    with pytest.warns(ReadingNotice, match="read the sheet 'Part 1'.*book.xlsx#Part 2"):
        assert read_words(path) == ["Zorblet"]
    assert read_words(f"{path}#part 2") == ["Quibnax"]
    with pytest.raises(GhmmError, match=r"no such sheet.*'Part 2'"):
        read_words(f"{path}#other")


def test_group_names_above_a_header_are_skipped_aloud(saved):
    with pytest.warns(UserWarning, match="line 1: skipped 'May May'"):
        assert list(read_counted_texts(saved("May,May\nquery,count\nzorblet,7\n"))) == [("zorblet", 7)]


def test_a_cover_sheet_is_passed_over(saved):
    path = saved(workbook([["Exported in May"]], PAIRS[:2]))
    assert read_pairs(path) == [("teh cat", ["the cat"])]


def test_files_share_a_choice_of_columns(saved):
    paths = catalogue, log, plain = [
        str(saved(content, name))
        for name, content in [("c", delimited(CATALOGUE)), ("l", delimited(LOG)), ("p", "a, b")]
    ]
    files = InputFiles(paths, None, ["sku"], "nbHits")
    assert list(files.counted_texts([log, plain])) == [("teh cat", 0), ("well, wrold", 31), ("a, b", 1)]
    assert files.words(catalogue) == ["A1", "B2"]
    with pytest.raises(GhmmError, match=r"no column 'nmae'.*'sku', 'name'"):
        InputFiles(paths, None, ["sku", "nmae"])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("query,count\na,1\nb,many\n", "line 3: 'many' is not a count.*--count-column"),
        ('[{"query": "a", "count": 1.204}]', "record 1: '1.204' is not a count"),
        ("sku,price\nA1,3\n", "no column of texts among 'sku', 'price'.*--column"),
        ("sku,name,price\nA1,Small, red,3\nB2,Zorblet,4\n", "line 2: 4 cells under a header of 3"),
        (zipped({"a.csv": "a", "b.csv": "b"}), "zip archive of 2 files"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "office document"),
        (zipped({"xl/workbook.xml": "<"}), "damaged workbook"),
        (gzip.compress(bz2.compress(b"a")), "compressed twice"),
        (b"PAR1\x15 and no more", "damaged Parquet"),
        *((pack(b"some words\n")[:-4], "truncated") for pack in (bz2.compress, lzma.compress, zstandard.compress)),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_faults_are_named(saved, content, cause):
    with pytest.raises(GhmmError, match=f"file.txt.*{cause}"):
        list(read_counted_texts(saved(content)))


@pytest.mark.parametrize(
    ("kind", "module"), [("xlsx", "openpyxl"), ("parquet", "pyarrow.parquet"), ("zstd", "zstandard")]
)
def test_the_missing_extra_is_named(saved, monkeypatch, kind, module):
    path = saved(FORMATS[kind](PAIRS))
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(GhmmError, match=r"file.txt needs .*ghmm\[tables\]"):
        read_pairs(path)


@pytest.mark.parametrize("kind", ["xlsx", "parquet", "zip"])
def test_random_damage_gives_a_result_or_a_ghmm_error(saved, kind):
    sound, errors, draw = FORMATS[kind](LOG), 0, random.Random(0)
    with warnings.catch_warnings(record=True, action="always") as seen:
        for _ in range(60):
            damaged = bytearray(sound)
            damaged[draw.randrange(6, len(sound))] = draw.randrange(256)
            try:
                list(read_corpus(saved(bytes(damaged))))
            except GhmmError:
                errors += 1
        gc.collect()
    assert errors
    assert [one.message for one in seen if one.category is ResourceWarning and "file.txt" in str(one.message)] == []


BOMBS = {
    "bzip2": lambda: bz2.compress(b"a\n" * 2**16) * 30,
    "xz": lambda: lzma.compress(b"a\n" * 2**20, preset=0),
    "zstd": lambda: zstandard.compress(b"a\n" * 2**20),
    "zip": lambda: zipped({"a.txt": b"a\n" * 2**20}),
    "xlsx": lambda: workbook([["a" * 30_000]] * 70),
    "parquet": lambda: pd.DataFrame({"text": ["a" * 30_000] * 70}).to_parquet(),
}


@pytest.mark.parametrize("bomb", BOMBS.values(), ids=BOMBS)
def test_expansion_is_limited(saved, monkeypatch, bomb):
    path = saved(bomb())
    monkeypatch.setattr("ghmm.io.streams.compression.MAX_DECOMPRESSED_SIZE", 2**20)
    with pytest.raises(GhmmError, match="unpacks to more than the limit"):
        list(read_corpus(path))


@pytest.mark.parametrize("row", ["A1,Zorblet,3\n", '{"name": "Zorblet"}\n'])
def test_a_table_is_streamed(saved, row):
    texts = read_corpus(saved("sku,name,price\n" * row.startswith("A") + row * 1000 + '{"a", "b\n' + 'x,"y'))
    assert next(texts) == "Zorblet"  # before the damage at the end is met
    with pytest.raises(GhmmError, match="line 100"):
        list(texts)
