"""The PDF, read back with Poppler."""

import io
import shutil
import subprocess
from dataclasses import replace

import pytest
from PIL import Image

import cadlink

pytestmark = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler's pdftotext")
TITLE = r"$x^2$ %%c \P{ <b> Ação"


def beam():
    sketch = cadlink.Sketch().line("BEAM_IPE300", (0, 0), (6, 0)).line("LOAD_G_QY-10", (0, 0), (6, 0))
    sketch.marker("SUPPORT_PINNED", (0, 0)).marker("SUPPORT_ROLLER", (6, 0))
    return sketch.set(f"TITLE {TITLE}").set("PAPER A4").set("COMBINATION ULS1 = 1.5*G").set("DRAW G").model()


def poppler(*command):
    return subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout


def test_the_results_are_plotted_on_numbered_sheets(tmp_path):
    cadlink.write(cadlink.solve(beam()), tmp_path / "beam.pdf", language="pt")
    pages = poppler("pdftotext", "-raw", tmp_path / "beam.pdf", "-").split("\f")[:-1]
    for number, page in enumerate(pages, 1):
        assert f"{number} / {len(pages)}" in page
        assert TITLE in page
    for expected in ("Momento fletor M [kN·m]: ULS1", "+67,5", "+45,0"):  # qL²/8, and 1.5 times that
        assert expected in "".join(pages)
    assert "841.89 x 595.276" in poppler("pdfinfo", tmp_path / "beam.pdf")


def test_the_logo_is_beside_the_title_block(tmp_path):
    model, logo = beam(), io.BytesIO()
    Image.new("RGB", (123, 45), "navy").save(logo, "PNG")
    cadlink.write(cadlink.solve(replace(model, report=replace(model.report, logo=logo.getvalue()))), tmp_path / "a.pdf")
    assert ["image", "123", "45"] in [
        row.split()[2:5] for row in poppler("pdfimages", "-list", tmp_path / "a.pdf").splitlines()
    ]


def test_the_file_needs_no_repair_and_carries_its_font_and_its_title(tmp_path):
    title, path = "Ação (1) \\ 梁", tmp_path / "a.pdf"
    model = beam()
    cadlink.write(cadlink.solve(replace(model, report=replace(model.report, people={"TITLE": title}))), path)
    assert not subprocess.run(["pdftoppm", "-r", "20", path], capture_output=True, check=True).stderr
    assert poppler("pdffonts", path).splitlines()[2].split()[-5:-2] == ["yes"] * 3  # embedded, subset, Unicode
    assert title in poppler("pdfinfo", "-enc", "UTF-8", path)
    assert title in poppler("pdftotext", "-raw", path, "-")
    data = path.read_bytes()  # Poppler would mend a wrong table of objects in silence
    rows = data[int(data.split()[-2]) :].partition(b"trailer")[0].splitlines()[3:]
    assert len(rows) == data.count(b"endobj\n")
    assert all(data.startswith(b"%d 0 obj" % n, int(row[:10])) for n, row in enumerate(rows, 1))
