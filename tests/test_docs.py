"""The manual says what the code does."""

import re
import runpy
import shutil
from pathlib import Path

import openpyxl
import pytest
from structures import beam

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_reference_page_is_that_of_the_tables():
    script = runpy.run_path(str(ROOT / "scripts/build_reference.py"))
    assert script["page"]() == script["PAGE"].read_text("utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_examples_exist(page):
    text = page.read_text("utf-8")
    paths = [page.parent / link for link in re.findall(r"\]\((?!http)([^)#]+)", text)]
    paths += [ROOT / name for name in re.findall(r"examples/[\w-]+\.dxf", text)]
    assert [path for path in paths if not path.exists()] == []


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_headings(page):
    links = re.findall(r"\]\((?!http)([^)#]*)#([^)]+)\)", page.read_text("utf-8"))
    assert [(name, part) for name, part in links if part not in anchors(page.parent / (name or page.name))] == []


def test_the_readme_lists_every_page():
    listed = {ROOT / link for link in re.findall(r"\]\((docs/[^)#]+\.md)", PAGES[0].read_text("utf-8"))}
    assert listed == set(PAGES[1:])


def test_the_workbook_of_the_development_page_is_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/development.md").read_text("utf-8"), re.DOTALL)
    exec(code, {})
    sheet = openpyxl.load_workbook(tmp_path / "moment.xlsx", data_only=True)["Moment"]
    assert [cell.value for cell in sheet["B"][3:6]] == [0, 10, 20]


def test_the_python_page_runs(tmp_path, monkeypatch, capsys):
    """Each reaction is half of 10 kN/m and of 96 cm² of steel, over 6 m."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for code in re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text("utf-8"), re.DOTALL):
        exec(code, {})
    assert f"{3 * (10 + 0.0096 * 78.5):.4f}" in capsys.readouterr().out


def test_the_law_of_the_nonlinear_page_reads():
    lines = re.findall(
        r"^    ((?:MATERIAL|LAW) .*)", (ROOT / "docs/analyses/nonlinear.md").read_text("utf-8"), re.MULTILINE
    )
    assert len(beam(1, "FIXED", None, *lines, layer="BEAM_S_ALU").model().members[0].material.bands) == 3
