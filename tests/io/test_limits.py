"""Each limit on files, tried in a process with little memory and little processor time."""

import gzip
import io
import lzma
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from ghmm import limits

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")

CAPPED = """
import resource, sys
import ghmm.io
in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 300 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
read = getattr(ghmm.io, sys.argv[1])
try:
    print(sum(1 for _ in read(open(sys.argv[2]).read() if read is ghmm.io.parse_json else sys.argv[2])))
except ghmm.GhmmError as error:
    print(error)
"""


def workbook_with(part, before, filler):
    """A small workbook with `filler` inserted into one part."""
    book = openpyxl.Workbook()
    book.active.append(["name"])
    book.save(plain := io.BytesIO())
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(before, filler + before) if part in name else old.read(name))
    return file.getvalue()


ITEMS = "limit of 2,000,000 lines, cells or values"
FAR_CELL = b'<row><c r="XFD1"><v>1</v></c></row>'
CASES = {
    "empty cells": ("read_corpus", lambda: workbook_with("sheet1", b"</row>", b"<c/>" * 10**6), "in one <row>"),
    "styles": ("read_corpus", lambda: workbook_with("styles", b"</cellXfs>", b"<xf/>" * 3 * 10**6), ITEMS),
    "wide rows": ("read_corpus", lambda: workbook_with("sheet1", b"</sheetData>", FAR_CELL * 10**4), ITEMS),
    "long tag": ("read_corpus", lambda: workbook_with("sheet1", b'r="A1"', b" " * 10**7), "XML tag longer"),
    "tiny objects": ("read_corpus", lambda: gzip.compress(b"[" + b'{"a":1},' * 2 * 10**6 + b"{}]"), ITEMS),
    "tiny records": ("read_corpus", lambda: lzma.compress(b'{"a":"b"}\n' * 10**6, preset=0), ITEMS),
    "tiny pairs": ("read_pairs", lambda: gzip.compress(b"a\tb\n" * 2 * 10**6), ITEMS),
    "deep XML": ("read_corpus", lambda: b"<rss>" + b"<a>" * 10**6, "XML nested deeper"),
    "longest line": ("read_lines", lambda: b"a" * limits.MAX_LINE_LENGTH + b"\r\nb", "2\n"),
    "long line": ("read_lines", lambda: b"a\n" + b"a" * (limits.MAX_LINE_LENGTH + 1), "line 2: longer than the limit"),
    "bomb": ("read_pairs", lambda: gzip.compress(b"a\tb\n" * 2**20) * 1000, "unpacks to more than the limit"),
    "open quote": ("read_pairs", lambda: b'a,a\n"' + (b"a," * 500 + b"\n") * 11_000, "line 2: a quoted cell runs past"),
    "columns": ("read_pairs", lambda: b"a," * 4_000_000, "limit of 20,000 columns"),
    "quoted columns": ("read_counts", lambda: b'"a",' * 1_000_000, "limit of 20,000 columns"),
    "pair columns": ("read_pairs", lambda: b"a\t" * 10_000 + b"\n" + b"a\ta\n" * 10_000, "limit of 200 columns"),
    "fields": ("read_pairs", lambda: b"".join(b'{"%d": "a"}\n' % n for n in range(20_000)), "limit of 200 fields"),
    "spaces": ("read_pairs", lambda: b'"a",b' + b" " * 5_000_000 + b"c\n", "1\n"),
    "count": ("read_counts", lambda: b"a " + b"9" * 5_000_000, "is not a count"),
    "depth": ("read_pairs", lambda: b'{"a":' * 1_000_000, "line 1: JSON is nested deeper"),
    "deepest": ("parse_json", lambda: b"[" * limits.MAX_JSON_DEPTH + b'"[[["' + b"]" * limits.MAX_JSON_DEPTH, "1\n"),
    "digits": ("parse_json", lambda: b"9" * 5_000_000, "not valid JSON"),
    "long JSON": ("parse_json", lambda: b" " * (limits.MAX_JSON_LENGTH + 1), "longer than the limit"),
}


@pytest.mark.parametrize("case", CASES)
def test_limit(saved, case):
    reader, content, expected = CASES[case]
    path = saved(content())
    done = subprocess.run([sys.executable, "-c", CAPPED, reader, path], capture_output=True, text=True)
    path.unlink()
    assert expected in done.stdout, done.stderr
