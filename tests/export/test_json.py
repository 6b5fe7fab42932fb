"""The JSON's own keys. The figures are those that scripts/draw_examples.py draws."""

import json
from dataclasses import replace
from math import hypot
from pathlib import Path

import pytest
from drawings import Draft, beam
from structures import command

import cadlink

EXAMPLES = Path(__file__).parents[2] / "examples"


def written(drawing, folder):
    assert command("solve", drawing, "--formats", "json", "--out", folder).exit_code == 0
    return json.loads((folder / f"{drawing.stem}.results.json").read_text("utf-8"))


def test_tapers_links_and_sliding_ends_are_listed_at_their_places(tmp_path):
    found = written(EXAMPLES / "haunched-portal.dxf", tmp_path)
    places, modelling = {joint["id"]: joint["at"][:2] for joint in found["joints"]}, found["modelling"]
    haunch, rafter = hypot(1.8, 0.2), hypot(9, 1)
    tapers = [figure for taper in modelling["tapers"] for figure in taper["x"] + taper["depth"]]
    assert tapers == pytest.approx([0, haunch, 0.65, 0.33, rafter - haunch, rafter, 0.33, 0.65])
    assert [[places[joint] for joint in link] for link in modelling["links"]] == [[[0, 4.5], [0.5, 4.5]]]
    (sliding,) = modelling["sliding"]
    assert places[sliding["joint"]] == [9, 7] and found["members"][sliding["member"] - 1]["section"] == "IPE200"
    assert modelling["floors"] == modelling["notension"] == []


def test_an_accidental_case_leaves_the_envelope_for_strength_its_released_name(tmp_path):
    drawn = beam(Draft(tmp_path)).line("LOAD_G_QY-5", (0, 0), (6, 0)).marker("LOAD_A_FY-9", (3, 0))
    model = drawn.set("CASE G = permanent").set("CASE A = accidental").set("COMBINATIONS EN1990").model()
    assert cadlink.solve(model).strength.name == "ULS"


@pytest.mark.parametrize("words", ["Ação ≤ 😀", "file\udce9"])
def test_it_is_ascii_whatever_its_texts_hold(tmp_path, words):
    """So `open` reads it in any code page. The second text is how Python holds a byte that is no text."""
    model = beam(Draft(tmp_path)).line("LOAD_G_QY-5", (0, 0), (6, 0)).model()
    members = tuple(replace(m, origin=replace(m.origin, layer=words)) for m in model.members)
    cadlink.write(cadlink.solve(replace(model, members=members)), tmp_path / "a.json")
    assert json.loads((tmp_path / "a.json").read_text("ascii"))["members"][0]["layer"] == words
