import datetime

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from ghmm.io.streams.lines import TextFile
from ghmm.io.tables.cells import as_cell, trimmed
from ghmm.io.tables.workbooks import Sheet

ROWS = [
    ["text", " a < b & c ", None, "007", "é😀", "#N/A", "=1+1"],
    [],
    [1, -2, 2.5, 1e20, 0, True, False],
    [None, datetime.datetime(2024, 2, 29, 12, 30), datetime.date(2001, 1, 2), datetime.time(8, 15)],
    [datetime.timedelta(hours=30), CellRichText("half ", TextBlock(InlineFont(b=True), "bold"))],
]


@pytest.mark.parametrize(("epoch", "iso_dates"), [(WINDOWS_EPOCH, False), (MAC_EPOCH, False), (WINDOWS_EPOCH, True)])
def test_cells_agree_with_openpyxl(tmp_path, epoch, iso_dates):
    book = openpyxl.Workbook(iso_dates=iso_dates)
    book.epoch = epoch
    book.active.append(["hidden"])
    book.active.sheet_state = "hidden"
    book.create_chartsheet().add_chart(openpyxl.chart.BarChart())
    book.active = sheet = book.create_sheet("Data")
    for row in ROWS:
        sheet.append(row)
    book.save(path := tmp_path / "book.xlsx")
    values = openpyxl.load_workbook(path, data_only=True)["Data"].iter_rows(values_only=True)
    expected = [(number, cells) for number, row in enumerate(values, 1) if (cells := trimmed(list(map(as_cell, row))))]
    assert len(expected) == 4
    assert list(Sheet(TextFile(path), any).rows()) == expected
