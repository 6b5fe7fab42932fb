"""The machinery: users' text, the row limit, digits, pictures and failures to write."""

import errno
import io
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import cadlink
from cadlink.export import workbook
from cadlink.export.workbook import book
from cadlink.export.workbook.layout import Column, Table, titled
from cadlink.export.workbook.styles import pattern

TYPED = ["=1+1", "{=A1}", "<script>", "<r><t>x</t></r>", "<r>", "[red]", "%%c", "\\P{", "http://a.pt", "007", "#N/A"]


@pytest.fixture(params=["in memory", "on disk"])
def either_way(request, monkeypatch):
    monkeypatch.setattr(book, "HELD", 1 if request.param == "on disk" else 10**9)


@pytest.mark.usefixtures("either_way")
def test_text_stays_text(tmp_path, reopened):
    sheets = [titled(f"S{n}", text, text, Table([Column("a", text, [text])])) for n, text in enumerate(TYPED)]
    book.save(sheets, tmp_path / "a.xlsx")
    for sheet, text in zip(reopened(tmp_path / "a.xlsx").formulas, TYPED):
        assert [(cell.value, cell.data_type, cell.hyperlink) for cell in sheet["A"]] == [(text, "s", None)] * 4


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", ["=1+1", "Silva &Gomes &P &[Picture]", "&" * 400, "2417 " + "😀" * 400])
def test_names_reach_the_first_sheet_and_the_page_header(report, beam, text):
    made = report(beam(*(f"{key} {text}" for key in ("TITLE", "PROJECT", "OFFICE", "AUTHOR", "CHECKER"))))
    assert made.texts("Summary").count(text) == 4
    sheet = zipfile.ZipFile(made.path).read("xl/worksheets/sheet1.xml").decode()
    header = sheet.split("<oddHeader>")[1].split("</oddHeader>")[0].replace("&amp;", "&")
    assert text[:7].replace("&", "&&") in header and len(header.encode("utf-16-le")) <= 2 * 255


@pytest.mark.usefixtures("either_way")
def test_no_row_is_lost_at_the_row_limit(tmp_path, reopened, monkeypatch):
    monkeypatch.setattr(book, "ROWS", 10)
    book.save([titled("Long", "Long", "", Table([Column("n", "N", np.arange(21), "count")]))], tmp_path / "a.xlsx")
    made = reopened(tmp_path / "a.xlsx")
    assert made.values.sheetnames == ["Long", "Long (2)", "Long (3)"]
    assert [sheet.max_row for sheet in made.values] == [10] * 3
    assert [row["N"] for name in made.values.sheetnames for row in made.rows(name)] == list(range(21))


@pytest.mark.parametrize(
    ("quantity", "size", "largest", "expected"),
    [
        ("force", 1, 55.5, "0.00"),
        ("force", 1, 0.0123, "0.0000"),
        ("force", 1, 1e-13, "0.00"),
        ("force", 1, 250_000, "0"),
        ("force", 1e-3, 55_500, "0"),
        ("length", 1, 6, "0.000"),
        ("inertia", 1e-8, 22.79, "0.00"),
    ],
)
def test_digits(quantity, size, largest, expected):
    assert pattern(quantity, size, largest) == expected


@pytest.mark.parametrize(("kind", "cut"), [("PNG", None), ("JPEG", None), ("PNG", 8), ("PNG", 60), ("JPEG", 200)])
def test_a_bad_logo_does_not_lose_the_report(report, beam, kind, cut):
    Image.effect_noise((300, 100), 50).save(logo := io.BytesIO(), kind)
    model = beam().model()
    made = report(replace(model, report=replace(model.report, logo=logo.getvalue()[:cut])))
    assert made.says("The logo cannot be read") == bool(cut)
    assert len(made.formulas["Summary"]._images) == (1 if cut else 2)


@pytest.mark.usefixtures("either_way")
def test_failures_to_write_are_os_errors(beam, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    results = cadlink.solve(beam().model())
    with pytest.raises(FileNotFoundError):
        workbook.write(results, tmp_path / "missing" / "a.xlsx")
    monkeypatch.setattr(book.SpooledTemporaryFile, "write", full)
    with pytest.raises(cadlink.CadlinkError, match="disk is full"):
        cadlink.write(results, tmp_path / "a.xlsx")
    assert list(tmp_path.iterdir()) == []
