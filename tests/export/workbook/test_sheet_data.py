"""Our own cells against those that XlsxWriter writes, as openpyxl reads both."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.escape import unescape
from xlsxwriter import Workbook

from cadlink.export.workbook import book, page
from cadlink.export.workbook.layout import Chart, Column, Sheet, Table

NUMBERS = [1.5, -2e-300, 0.125, 7.0, 100.0, 1e22, 10.05, 0.0]
TEXTS = ["text", "<&>\"'", " padded ", "two\nlines", "bell\x07", "_x0041_", "σ 😀", "x" * 40_000]
MIXED = [None, 3, 2.5, "=1+1", "", np.float64(0.25), np.int64(4), "text"]


def saved(folder, *blocks, widths=()):
    book.save([Sheet("S", blocks, widths)], folder / "ours.xlsx")
    return folder / "ours.xlsx"


@pytest.mark.parametrize("block", [3, 500])
def test_cells_read_back_as_those_of_xlsxwriter(tmp_path, monkeypatch, block):
    monkeypatch.setattr(page, "BLOCK", block)
    columns = [
        Column("a", "", np.array(NUMBERS), "tiny"),
        Column("b", "", TEXTS, span=27),
        Column("c", "", MIXED),
        Column("d", "", ["<yes>"] * 8, formula='IF({a}<1E99,"<yes>",{b}&"!")'),
        Column("e", "", NUMBERS, formula=lambda row: "{a}*1" if row % 2 else None),
    ]
    ours = saved(tmp_path, Table(columns, header=False), widths=[20] * 31)
    with Workbook(tmp_path / "theirs.xlsx", {"strings_to_formulas": False}) as theirs:
        sheet, look = theirs.add_worksheet("S"), theirs.add_format()
        for row, (number, text, other) in enumerate(zip(NUMBERS, TEXTS, MIXED)):
            sheet.write(row, 0, number)
            sheet.merge_range(row, 1, row, 27, text, look)
            sheet.write(row, 28, other)
            sheet.write_formula(row, 29, f'IF(A{row + 1}<1E99,"<yes>",B{row + 1}&"!")', None, "<yes>")
            if row % 2:
                sheet.write_formula(row, 30, f"A{row + 1}*1", None, number)
            else:
                sheet.write(row, 30, number)

    def read(path, **how):
        sheet = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), **how)["S"]
        merged = how.get("read_only") or sorted(map(str, sheet.merged_cells))
        return [[(type(value), value) for value in row] for row in sheet.values], merged

    for how in ({}, {"data_only": True}, {"read_only": True}):  # the last goes by the sheet's stated size
        assert read(ours, **how) == read(tmp_path / "theirs.xlsx", **how)


def test_what_xml_cannot_hold_does_not_spoil_the_file(tmp_path):
    texts = ["a\x01b", "file\udce9"]
    path = saved(tmp_path, Table([Column("a", "", texts), Column("b", "", texts, formula="{a}")], header=False))
    rows = openpyxl.load_workbook(path, data_only=True)["S"].values
    assert [list(map(unescape, row)) for row in rows] == [["a\x01b"] * 2, ["file?"] * 2]


def test_rules_and_totals_keep_their_rows_across_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "BLOCK", 3)
    table = Table([Column("n", "", np.arange(7), "count")], np.array([0, 0, 1, 2, 2, 2, 3]), header=False, total=True)
    cells = openpyxl.load_workbook(saved(tmp_path, table))["S"]["A"]
    assert [n for n, cell in enumerate(cells) if cell.border.top.style] == [2, 3]
    assert [n for n, cell in enumerate(cells) if cell.font.b] == [6]


def test_a_number_that_is_not_finite_shows_as_not_known(tmp_path):
    odd = [1.0, np.nan, np.inf]
    table = Table([Column("a", "", np.array(odd), "force"), Column("b", "", odd, "force")], header=False)
    rows = list(openpyxl.load_workbook(saved(tmp_path, table))["S"].values)
    assert rows == [(1, 1), *[(page.say("book-unknown"),) * 2] * 2]


def test_a_chart_holds_its_values_in_the_units_shown(tmp_path):
    table = Table([Column("x", "x", np.array([1.0, 2.0]), "length"), Column("u", "u", [0.25, 0.5], "movement")])
    with zipfile.ZipFile(saved(tmp_path, Chart("line", table, [("x", "u")], "", ""), table)) as archive:
        chart = archive.read("xl/charts/chart1.xml").decode()
    held = [part.partition("<")[0] for part in chart.split("<c:v>")[1:]]
    assert held[0] == "u\n[mm]" and list(map(float, held[1:])) == [1, 2, 250, 500]
