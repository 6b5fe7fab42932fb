"""`cadlink solve` and `cadlink check` as a user meets them."""

import errno
import json
import shutil
import subprocess
import sys
from pathlib import Path

import ezdxf
import pytest
from drawings import Draft, beam
from structures import command

import cadlink

EXAMPLES = Path(__file__).parents[2] / "examples"
LOOSE = ["--set", "LAYER SUPPORT_PINNED = SUPPORT_ROLLER"]


@pytest.fixture
def portal(tmp_path):
    (tmp_path / "obra nº 1").mkdir()
    return Path(shutil.copy(EXAMPLES / "portal.dxf", tmp_path / "obra nº 1" / "pórtico.DXF"))


def beside(drawing):
    return {path.name.removeprefix(drawing.stem): path.read_bytes() for path in drawing.parent.iterdir()}


def test_the_warehouse_is_checked_under_its_generated_loads():
    """Of the examples it alone is not written in every format: its JSON holds 460 results."""
    results = cadlink.solve(cadlink.read(EXAMPLES / "warehouse.dxf"))
    assert results.verdict.status == "pass" and results.model.wind and results.model.snow
    assert results["SNOW-FULL"].reactions[:, 2].sum() == pytest.approx(0.8 * 0.6 * 20 * 36)


@pytest.mark.parametrize(
    "drawing",
    sorted(p for p in EXAMPLES.glob("*.dxf") if "." not in p.stem and p.stem != "warehouse"),
    ids=lambda path: path.stem,
)
def test_every_example_solves_in_every_format(drawing, tmp_path):
    run = command("solve", drawing, "--out", tmp_path, "--formats", "dxf,xlsx,json,html,pdf")
    assert run.exit_code == 0, run.output
    assert len(list(tmp_path.iterdir())) == 5
    data = json.loads((tmp_path / f"{drawing.stem}.results.json").read_text("utf-8"))
    assert max(result["residual"] for result in data["results"].values()) < 1e-7
    assert {d["code"] for d in data["diagnostics"] if d["severity"] != "note"} <= {"case-unsolved"}


def test_results_appear_beside_an_untouched_drawing(portal):
    before = portal.read_bytes()
    run = command("solve", portal)
    assert "12 x 6.5 m" in run.output
    assert beside(portal).keys() == {".DXF", ".results.dxf", ".results.xlsx"}
    assert portal.read_bytes() == before


def test_a_failed_run_marks_the_problem_and_a_good_one_clears_it(portal):
    command("solve", portal)
    failed = command("solve", portal, *LOOSE)
    assert failed.exit_code == 1
    assert "mechanism" in failed.output and "out of date" in failed.output
    assert ".problems.dxf" in beside(portal)
    assert command("solve", portal).exit_code == 0
    assert ".problems.dxf" not in beside(portal)


def test_a_locked_workbook_leaves_both_results_as_they_were(portal, monkeypatch):
    command("solve", portal)
    before, opening = beside(portal), Path.open

    def locked(path, mode="r", *args, **keywords):
        if path.name.endswith(".results.xlsx") and "+" in mode:
            raise PermissionError(errno.EACCES, "in use")
        return opening(path, mode, *args, **keywords)

    monkeypatch.setattr(Path, "open", locked)
    run = command("solve", portal, "--set", "TITLE Changed")
    assert (run.exit_code, beside(portal)) == (1, before)
    assert "Close it in Excel" in run.output


def test_a_full_disk_loses_nothing(portal, monkeypatch):
    def full(results, path):
        path.write_bytes(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    command("solve", portal)
    before = beside(portal)
    monkeypatch.setattr("cadlink.export.workbook.write", full)
    run = command("solve", portal)
    assert (run.exit_code, beside(portal)) == (1, before)
    assert "disk is full" in run.output


def test_a_folder_that_cannot_be_made(portal):
    run = command("solve", portal, "--out", portal / "inside")
    assert (run.exit_code, "--out" in run.output) == (1, True)


def test_one_bad_drawing_does_not_stop_the_rest(portal):
    (bad := portal.with_name("cut.dxf")).write_bytes(portal.read_bytes()[:-900])
    arguments = [
        sys.executable,
        "-m",
        "cadlink",
        "solve",
        bad,
        portal,
        portal.with_name("gone.dxf"),
        "--formats",
        "json",
    ]
    run = subprocess.run(arguments, capture_output=True, encoding="utf-8", errors="replace")
    assert run.returncode == 1
    assert "Done: 1. Failed: 2." in run.stdout
    assert "Traceback" not in run.stderr
    assert ".results.json" in beside(portal)


@pytest.mark.parametrize("arguments", [["--formats", "doc"], ["--units", "furlong"], ["--lang", "xx"], ["--nothing"]])
def test_wrong_usage_is_status_2(portal, arguments):
    assert command("solve", portal, *arguments).exit_code == 2


def test_two_drawings_may_not_share_their_results(portal, tmp_path):
    twin = shutil.copy(portal, tmp_path)
    assert command("solve", portal, twin, "--out", tmp_path / "out").exit_code == 2


def test_check_tells_layers_loads_and_stability(portal):
    """Snow is 4 kN/m over 12 m, and wind 2.5 kN/m over 5 m."""
    run = command("check", portal)
    rows = [line.split() for line in run.output.splitlines()]
    assert ["S", "0", "-48"] in rows and ["W", "12.5", "0"] in rows
    assert "BEAM_IPE330_S275" in run.output and "stable" in run.output
    assert beside(portal).keys() == {".DXF"}
    assert command("check", portal, *LOOSE).exit_code == 1


def test_check_offers_settings_for_a_drawing_on_layer_0(tmp_path):
    doc = ezdxf.new(units=6)
    doc.modelspace().add_line((0, 0), (6, 0))
    doc.saveas(tmp_path / "plain.dxf")
    assert "LAYER 0 = BEAM" in command("check", tmp_path / "plain.dxf").output


def test_a_title_stays_as_typed_and_messages_follow_the_language(portal):
    run = command("solve", portal, "--formats", "json", "--set", "TITLE [red]=1+1[/red] {0}", "--set", "LANGUAGE pt")
    assert "[red]=1+1[/red] {0}" in run.output
    assert "Modelo plano" in run.output


def test_help_imports_no_heavy_library():
    code = "import sys, cadlink.cli\ntry: cadlink.cli.app(['--help'])\nexcept SystemExit: print(sorted(sys.modules))"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "'cadlink.cli'" in loaded
    assert [name for name in ("numpy", "scipy", "ezdxf", "xlsxwriter", "shapely") if f"'{name}'" in loaded] == []


def test_python_never_writes_over_the_drawing(portal):
    results = cadlink.solve(cadlink.read(portal))
    for target, words in ((portal, "drawing itself"), (portal.with_suffix(".doc"), "not known")):
        with pytest.raises(cadlink.CadlinkError, match=words):
            cadlink.write(results, target)


def test_an_empty_file_gets_its_problems_files_too(tmp_path):
    (tmp_path / "empty.dxf").touch()
    assert command("solve", tmp_path / "empty.dxf", "--formats", "json").exit_code == 1
    assert beside(tmp_path / "empty.dxf").keys() == {".dxf", ".problems.dxf", ".problems.json"}


def test_a_shortened_table_keeps_the_combination_that_governs(tmp_path):
    drawing = beam(Draft(tmp_path)).line("LOAD_G_QY-10", (0, 0), (6, 0)).save()
    statements = [f"--set=COMBINATION C{n} = {3 if n == 7 else 1 + n / 100}*G" for n in range(14)]
    rows = [line.split() for line in command("solve", drawing, "--formats", "json", *statements).output.splitlines()]
    assert [row[3] for row in rows if row[0] == "C7"] == ["135"]  # 3 q L² / 8
    assert ["and", "13", "more"] in [row[:3] for row in rows]


def test_rounding_noise_is_not_shown_as_a_stress(tmp_path):
    drawing = beam(Draft(tmp_path)).save()
    run = command("solve", drawing, "--formats", "json", "--set", "AT 0;0 = LOAD_S_UY-10MM")
    assert "stress: 0 MPa" in run.output


def test_the_highest_stress_is_told_from_the_highest_utilisation(tmp_path):
    sketch = cadlink.Sketch()
    for y, grade, pull in ((0, "S460", 3000), (1, "S235", 2000)):  # on 0.01 m²: 300 and 200 MPa
        sketch.line(f"BEAM_RECT100x100_{grade}", (0, y), (4, y)).marker("SUPPORT_FIXED", (0, y))
        sketch.marker(f"LOAD_G_FX{pull}", (4, y))
    cadlink.write(sketch.model(), tmp_path / "two.dxf")
    said = command("solve", tmp_path / "two.dxf", "--formats", "json").output
    assert "stress: 300 MPa, member 1" in said and "85.1%. Member 2" in said  # 200 / 235


def test_a_ctrl_c_that_lands_in_a_finaliser_is_not_lost():
    code = """
import signal, time, cadlink.cli as cli
signal.signal(signal.SIGINT, signal.default_int_handler)
class Garbage:
    def __del__(self): raise KeyboardInterrupt
def app(*_, **__):
    try:
        Garbage()
        for _ in range(500): time.sleep(0.02)
    except KeyboardInterrupt: print("stopped")
cli.app = app
cli.main()"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, encoding="utf-8", check=True)
    assert (done.stdout.strip(), done.stderr) == ("stopped", "")
