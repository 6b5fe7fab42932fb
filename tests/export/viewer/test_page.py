"""The viewer in a real browser. Reference values are the closed forms of a simple span and a cantilever."""

import math
import re
from itertools import product
from pathlib import Path

import designs
import pytest
import reinforced
from browsing import Viewer, chromium
from structures import EI, beam, sketch, solved

import cadlink
from cadlink.export.scene.lettering import figure
from cadlink.export.viewer.contents import _BORROWED
from cadlink.text import table

EXAMPLES = sorted(p for p in (Path(__file__).parents[3] / "examples").glob("*.dxf") if p.stem != "warehouse")


@pytest.fixture(scope="module")
def browser():
    with chromium() as found:
        yield found


@pytest.fixture
def view(browser, tmp_path):
    opened = []

    def open_(results, language=None, **options):
        cadlink.write(results, path := tmp_path / f"{len(opened)}.html", language=language)
        opened.append(Viewer(browser, path.as_uri(), **options))
        return opened[-1]

    yield open_
    for viewer in opened:
        assert viewer.faults == []
        assert all(url.startswith(("file:", "data:")) for url in viewer.requests)
        viewer.page.close()


def span(*statements):
    """6 m under 10 kN/m: M = qL²/8 = 45 kNm, V = 30 kN."""
    return beam(6, "PINNED", "ROLLER", *statements).line("LOAD_G_QY-10", (0, 0), (6, 0))


def building(bays=1, storeys=1):
    drawn = sketch()
    for i, j in product(range(bays + 1), repeat=2):
        drawn.line("COLUMN_S_M", (6 * i, 6 * j, 0), (6 * i, 6 * j, 3 * storeys))
        drawn.marker("SUPPORT_FIXED", (6 * i, 6 * j, 0))
    for i, k, layer in product(range(bays + 1), range(1, storeys + 1), ("BEAM_S_M", "LOAD_G_QZ-10")):
        drawn.line(layer, (0, 6 * i, 3 * k), (6 * bays, 6 * i, 3 * k))
        drawn.line(layer, (6 * i, 0, 3 * k), (6 * i, 6 * bays, 3 * k))
    return drawn


def test_with_design_the_page_opens_on_the_checks_and_a_click_tells_more(view):
    drawn = designs.span("BEAM_IPE200_S275_LY7", 6).line("LOAD_P_QY-30", (0, 0), (6, 0))
    drawn.line("RESTRAINT", (0, 0), (6, 0)).line("BEAM_ROUND300_C30-37", (6, 0), (9, 0))
    viewer = view(cadlink.solve(drawn.model()))
    assert viewer.text("#caption h2") == "Member checks: utilisation [%]"
    failing, unchecked = sorted(viewer.values())
    assert (float(failing.removesuffix(" FAILS")), unchecked) == (pytest.approx(13500 / 60.67, abs=0.3), "open")
    viewer.page.mouse.click(*viewer.spot(2, 0))
    assert re.search(r"FAILS .* % Clause EN 1993-1-1 6\..* ULS1 Place x = 3 m", viewer.text("#member-DESIGN"))
    viewer.press("Model")
    assert "IPE200, LY 7 m" in viewer.values()
    assert "restraint all along: sideways and against twist" in viewer.text("#legend")
    assert viewer.get("state.scene.layers.length") == 3  # two sections, and the restraint
    viewer.page.mouse.click(*viewer.spot(8, 0))
    assert viewer.text("#member-DESIGN").startswith("Member check: open Open: ROUND300 is no rectangle")


def test_a_click_shows_the_bars_and_the_checks_in_service(view):
    viewer = view(cadlink.solve(reinforced.beam().model()))
    viewer.page.mouse.click(*viewer.spot(2, 0))
    assert re.search(r"Crack width: OK.* 0\.3 mm.*Deflection with creep: OK", viewer.text("#member-SERVICE"))
    assert re.search(r"Bars proposed: S1 3Ø16 below.*300.*500", viewer.text("#member-BARS"))


def test_a_sagging_moment_is_blue_and_below_the_beam(view):
    viewer = view(solved(span()))
    assert viewer.values() == ["+45.0"]
    red, _, blue, opacity = viewer.ink(3, -0.2)
    assert opacity > 0 and blue > 2 * red
    assert viewer.ink(3, 0.2)[3] == 0
    per_metre = float(re.search(r"1 m = ([\d.]+) kN·m", viewer.text("#controls"))[1])
    assert viewer.ink(3, -0.96 * 45 / per_metre)[3] > 0
    assert viewer.ink(2.5, -1.04 * 45 / per_metre)[3] == 0


def test_a_hogging_moment_is_red_and_above_at_survey_coordinates(view):
    x, y = 512_345.0, 4_567_890.0
    drawn = sketch().line("BEAM_S_M", (x, y), (x + 4, y)).marker("SUPPORT_FIXED", (x, y))
    viewer = view(solved(drawn.marker("LOAD_P_FY-5", (x + 4, y))))
    assert viewer.values() == ["-20.0"]
    red, _, blue, opacity = viewer.ink(x + 1, y + 0.1)
    assert opacity > 0 and red > 2 * blue
    assert viewer.ink(x + 1, y - 0.1)[3] == 0


def test_each_diagram_has_its_values(view):
    viewer = view(solved(span()))
    viewer.press("Shear force V")
    assert sorted(viewer.values()) == ["+30.0", "-30.0"]
    viewer.press("Reactions")
    assert viewer.values() == ["FY 30.0", "FY 30.0"]
    viewer.press("Deflection")
    assert viewer.values() == [f"{5 * 10 * 6**4 / (384 * EI) * 1e3:.2f}"]
    viewer.press("Elastic stress / yield")  # M z / I = 67.5 MPa, of 300
    assert viewer.values() == ["22.5"]
    assert viewer.text("#legend") == "0 20 40 60 80 100"
    assert viewer.ink(3, 0) != viewer.ink(0.3, 0)
    viewer.press("Loads: G")
    assert viewer.values() == ["10 kN/m"]
    viewer.page.mouse.click(*viewer.spot(2, 0))
    assert "QY -10 kN/m x = 0 … 6 m" in viewer.text("#member-LOADS")


def test_the_deflection_is_drawn_at_the_scale_stated(view):
    viewer, factors = view(solved(span())), []
    viewer.press("Deflection")
    for steps in ("0", "-3"):
        viewer.page.locator("[name=scale]").fill(steps)
        factors.append(float(re.search(r"× (\d+(\.\d+)?)", viewer.text("#controls"))[1]))
        assert viewer.ink(3, -factors[-1] * 5 * 10 * 6**4 / (384 * EI))[3] > 0
    assert factors[1] < factors[0] / 2


def test_a_click_gives_the_members_section_and_values(view):
    drawn = span("COMBINATION A = 1.5*G", "COMBINATION B = -1*G")
    viewer = view(solved(drawn))
    viewer.page.mouse.click(*viewer.spot(2, 0))
    assert viewer.text("#member-MY").endswith("0 -45.0 +67.5 0 B A")
    assert "Iy 10000 cm⁴" in viewer.text("#details")
    viewer.result("G")
    assert viewer.text("#member-VZ").endswith("+30.0 -30.0 +30.0 -30.0")
    viewer.page.locator("#member-MY svg").hover()
    assert viewer.page.locator("#member-MY svg text").text_content() == "x = 3 m: +45.0 kN·m"
    viewer.page.keyboard.press("Escape")
    assert viewer.page.locator("#details").is_hidden()


def test_mouse_and_keys_move_the_view(view):
    viewer = view(solved(building()))
    mouse, corner = viewer.page.mouse, viewer.spot(6, 0, 3)
    zoom, turn = viewer.get("[camera.zoom, camera.turn]")
    mouse.move(*corner)
    mouse.wheel(0, -200)
    assert viewer.get("camera.zoom") > 1.2 * zoom
    assert viewer.spot(6, 0, 3) == pytest.approx(corner, abs=1.5)  # the browser rounds the pointer to pixels
    mouse.down(button="middle")
    mouse.move(corner[0] - 50, corner[1] + 20, steps=2)
    mouse.up(button="middle")
    assert viewer.spot(6, 0, 3) == pytest.approx((corner[0] - 50, corner[1] + 20), abs=1.5)
    assert viewer.get("camera.turn") == turn
    mouse.down()
    mouse.move(corner[0] + 50, corner[1], steps=2)
    mouse.up()
    assert viewer.get("camera.turn") < turn - 0.5
    assert viewer.get("state.member") == -1
    viewer.press("Plan")
    (x0, y0), (x1, y1), (x2, y2) = viewer.spot(0, 0, 0), viewer.spot(6, 0, 3), viewer.spot(0, 6, 3)
    assert (x1 - x0, y1, x2) == pytest.approx((y0 - y2, y0, x0)) and x1 > x0
    viewer.page.keyboard.press("ArrowRight")
    assert viewer.get("camera.turn") != 0
    viewer.page.keyboard.press("n")
    assert viewer.text("#details h2") == "Member 1"
    viewer.press("x–z")
    assert viewer.get("state.scene.members.length") == 3  # two columns and a beam


def test_two_fingers_zoom_and_a_tap_chooses(view):
    viewer = view(solved(span()), has_touch=True, viewport={"width": 420, "height": 800})
    (x, y), zoom = viewer.spot(3, 0), viewer.get("camera.zoom")
    session = viewer.page.context.new_cdp_session(viewer.page)
    for kind, apart in (("touchStart", [30]), ("touchMove", [60]), ("touchEnd", [])):
        points = [{"x": x + side * gap, "y": y} for gap in apart for side in (-1, 1)]
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert viewer.get("camera.zoom") == pytest.approx(2 * zoom, rel=0.02)
    assert viewer.get("state.member") == -1
    viewer.page.touchscreen.tap(*viewer.spot(3, 0))
    assert viewer.text("#details h2") == "Member 1"


def test_modes_swing(view):
    drawn = span("BUCKLING P MODES=1", "VIBRATION MODES=1").marker("LOAD_P_FX-1000", (6, 0))
    viewer = view(solved(drawn))
    viewer.page.get_by_role("button", name="Buckling mode 1").click()
    factor = float(viewer.text("#caption h2").split()[-1])
    assert factor == pytest.approx(math.pi**2 * EI / 36 / 1000, rel=1e-3)  # Euler
    middle = "(layer => layer.points[3 * Math.floor(layer.points.length / 6) + 1])(state.scene.layers[1])"
    viewer.get("await new Promise(function wait(done) { state.phase < -0.2 ? done() : setTimeout(wait, 5, done) })")
    swung = viewer.get(f"state.phase < 0 ? {middle} : -{middle}")
    viewer.press("Pause")
    assert swung * viewer.get(middle) < 0


def test_nonlinear_steps_play_to_the_end(view):
    drawn = beam(4, "FIXED", None, "NONLINEAR P STEPS=4").marker("LOAD_P_FY-5", (4, 0))
    viewer = view(solved(drawn))
    viewer.press("Load path: P")
    viewer.page.locator("[name=step]").fill("0")
    assert viewer.text("#step-shown") == "step 0, factor 0"
    assert viewer.get("Math.min(...state.scene.layers[1].points)") == 0
    viewer.press("Play")
    viewer.page.locator("#step-shown", has_text=re.compile("factor 1$")).wait_for()
    tip = viewer.get("Math.min(...state.scene.layers[1].points) / magnified(state.view)")
    assert tip == pytest.approx(-5 * 4**3 / (3 * EI), rel=1e-3)
    assert viewer.page.locator("#details circle.step").count() == 1


def test_units_language_and_theme(view):
    viewer = view(solved(span("VALUES kip ft")), "pt", color_scheme="dark")
    assert viewer.text("#caption h2") == "Momento fletor M [kip·ft]: G"
    assert viewer.values() == [f"+{10 * (6 / 0.3048) ** 2 / 8:.1f}".replace(".", ",")]
    assert min(viewer.ink(3, 0)[:3]) > 150
    viewer.press("Claro ou escuro")
    assert max(viewer.ink(3, 0)[:3]) < 100


def test_users_text_stays_text(view):
    title = '</script><script>window.ran=1</script><!-- <b>&amp; {{script}} "'
    viewer = view(solved(span(f"TITLE {title}")))
    assert viewer.page.title() == viewer.text("h1") == title
    assert viewer.get("window.ran") is None
    assert viewer.values() == ["+45.0"]


def test_warnings_are_listed_and_ringed(view):
    results = solved(span().line("BEAM_S_M", (0, 0), (6, 0)))
    (warning,) = (d for d in results.diagnostics if d.severity == "warning")
    viewer = view(results)
    assert warning.message in viewer.text(".problem.warning")
    viewer.press("Warnings: 1")
    viewer.page.mouse.click(*viewer.spot(*warning.at))
    assert viewer.page.locator(".problem.warning").get_attribute("aria-pressed") == "true"


def test_what_is_left_out_is_said_and_still_in_the_envelope(view, monkeypatch):
    monkeypatch.setattr("cadlink.export.viewer.contents.ROOM", 1000)
    combinations = [f"COMBINATION C{n} = {n - 10}*G" for n in range(1, 31)]
    viewer = view(solved(span(*combinations)))
    listed = viewer.page.locator("select[name=results] option").all_inner_texts()
    assert {"G", "C30"} < set(listed) and "C20" not in listed
    assert f"{32 - len(listed)} of 31 results" in viewer.text("#left-out")
    assert sorted(viewer.values()) == ["+900.0", "-405.0"]
    viewer = view(solved(span(*combinations, "TABLES full")))
    assert viewer.page.locator("select[name=results] option").count() == 32
    assert viewer.page.locator("#left-out").count() == 0


def test_a_large_model_is_painted_as_pixels(view):
    viewer = view(solved(building(6, 12)))
    assert viewer.get("pixels.image !== null")
    viewer.press("Reactions")
    assert viewer.page.locator("#details tr").count() == 1 + 7 * 7
    viewer.press("Bending moment My")
    viewer.press("Front")
    viewer.get("(state.values = false, camera.magnify(1.1), paint(false))")
    red, _, blue, opacity = viewer.ink(15, 0, 11.9)
    assert opacity > 0 and blue > red
    assert viewer.ink(15, 0, 10.4)[3] == 0
    assert viewer.get("(paint(true), state.scene.coarse.length)") == 3  # in motion: two signs and the members


def test_a_model_with_no_loads_opens_on_the_model(view):
    viewer = view(solved(beam(6, "PINNED", "ROLLER")))
    assert viewer.text("#caption h2") == "Model"
    assert "no loads" in viewer.text("#menu")


def test_without_scripts_the_page_says_so(browser, tmp_path):
    cadlink.write(solved(span()), path := tmp_path / "beam.html")
    page = browser.new_page(java_script_enabled=False)
    page.goto(path.as_uri())
    assert page.get_by_text("This page needs JavaScript").is_visible()
    page.close()


def test_numbers_are_written_as_in_the_drawing(view):
    viewer = view(solved(span()))
    pairs = [[v * size, 9.7 * size] for v in (0, 1e-4, -0.3719, 9.7) for size in (1e-3, 1, 10, 100, 1e4)]
    assert viewer.get(f"{pairs}.map(([v, most]) => figure(v, most, true))") == [figure(*p, True) for p in pairs]


@pytest.mark.parametrize("drawing", EXAMPLES, ids=lambda path: path.stem)
def test_every_view_of_the_examples_draws(view, drawing):
    viewer = view(cadlink.solve(cadlink.read(drawing)))
    broken = viewer.get("""(async () => {
      const broken = [];
      chooseMember(0);
      for (const { key, packed } of state.page.entries) {
        for (const { slot } of (await unpack(packed)).views) {
          await choose(key, slot);
          paint(false);
          const words = document.body.innerText + state.scene.written;
          const sound = state.scene.layers.length && state.scene.layers.every((l) => l.points.every(Number.isFinite));
          if (!sound || state.view.slot !== slot || /NaN|undefined|null|\\[object/.test(words)) broken.push(key + slot);
        }
      }
      return broken;
    })()""")
    assert broken == []


def test_every_word_that_the_scripts_ask_for_exists():
    scripts = (Path(cadlink.__file__).parent / "export/viewer/page").glob("*.js")
    asked = {key for script in scripts for key in re.findall(r'say\("([\w-]+)"', script.read_text("utf-8"))}
    assert len(asked) > 20
    assert {key for key in asked if f"{'draw' if key in _BORROWED else 'view'}-{key}" not in table()} == set()


def test_a_frame_or_a_group_can_be_isolated(view):
    """Two bays each way and one storey: a frame has 3 columns and 2 beams, and there are 9 columns in all."""
    viewer = view(solved(building(bays=2)))
    for label, count in (("Frame 2", 5), ("COLUMN_S_M", 9), ("Show only…", 21)):
        viewer.page.select_option("[name=isolate]", label=label)
        assert viewer.get("state.scene.members.length") == count
