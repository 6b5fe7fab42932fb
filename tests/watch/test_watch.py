"""`cadlink watch`, on loopback servers that the tests start. A simple span of 6 m has M = 4.5 q."""

import json
import os
import queue
import re
import signal
import subprocess
import sys
import threading
from http.client import HTTPConnection
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from browsing import Viewer, chromium
from drawings import Draft, beam
from dwgs import Dwg
from structures import command

from cadlink.jobs.options import Reading
from cadlink.watch import loop, saves
from cadlink.watch.loop import Watched
from cadlink.watch.server import Feed, serving

LONG = 60  # s, after which a wait has failed


def span(folder, load=10, start=0):
    drawn = beam(Draft(folder)).line(f"LOAD_G_QY-{load}", (0, 0), (6, 0))
    return drawn.line("BEAM_IPE300", (start, 0), (0, 0)) if start else drawn


class Watching:
    def __init__(self, *arguments):
        self.process = subprocess.Popen(
            [sys.executable, "-m", "cadlink", "watch", "--no-browser", *map(str, arguments)],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            # A test run that was started in the background hands down a SIGINT that is ignored.
            preexec_fn=None if os.name == "nt" else lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.lines, self.said = queue.Queue(), ""
        threading.Thread(target=lambda: list(map(self.lines.put, self.process.stdout)), daemon=True).start()

    def until(self, pattern):
        while True:
            self.said += (line := self.lines.get(timeout=LONG))
            if found := re.search(pattern, line):
                return found[0]


@pytest.fixture
def watch():
    started = []

    def start(*arguments):
        started.append(watching := Watching(*arguments))
        watching.address = watching.until(r"http://\S+/")
        return watching

    yield start
    for watching in started:
        watching.process.kill()
        watching.process.wait()


@pytest.fixture(scope="module")
def browser():
    with chromium() as found:
        yield found


def shows(viewer, selector, words):
    viewer.page.locator(selector, has_text=words).first.wait_for(timeout=LONG * 1000)


def test_saves_refresh_the_page_and_keep_the_view(watch, browser, tmp_path):
    drawing = span(tmp_path).save()
    watching = watch(drawing, "--formats", "json", "--out", tmp_path / "out")
    viewer = Viewer(browser, watching.address)
    shows(viewer, "#status", "Solved at")
    watching.until("Wrote")
    viewer.press("Shear force V")
    viewer.page.mouse.click(*viewer.spot(2, 0))
    viewer.page.mouse.wheel(0, 200)
    place = viewer.spot(6, 0)

    # By rename, as AutoCAD saves. The new overhang moves the model's corner and renumbers the members.
    (tmp_path / "next").mkdir()
    saved = span(tmp_path / "next", 20, start=-2).save()
    drawing.rename(tmp_path / "drawing.bak")
    saved.rename(drawing)
    shows(viewer, "#caption", "Max +60.0")
    assert viewer.text("#caption h2").startswith("Shear force")
    assert viewer.spot(6, 0) == pytest.approx(place)
    assert "length 6 m" in viewer.text("#details")
    watching.until("Wrote")
    members = json.loads((tmp_path / "out/drawing.results.json").read_text("utf-8"))["results"]["G"]["members"]
    assert max(max(member["My"]) for member in members.values()) == pytest.approx(90)
    assert viewer.faults == []


def test_problems_show_at_their_place_and_watching_goes_on(watch, browser, tmp_path):
    watching = watch(span(tmp_path).save(), "--formats", "json")
    viewer = Viewer(browser, watching.address)
    shows(viewer, "#status", "Solved at")
    viewer.press("Shear force V")

    span(tmp_path).marker("LOAD_Q_FY-5", (3, 1)).save()
    shows(viewer, "#status", "Not solved")
    assert "LOAD_Q_FY-5" in viewer.text(".problem.error")
    assert "30.0" not in viewer.text("body") and viewer.values() == []
    red, green, _, opacity = viewer.ink(3, 1 + 15 / viewer.get("camera.zoom"))  # on the ring
    assert opacity > 0 and red > 2 * green
    assert viewer.ink(3, 0)[3] > 0  # the drawing's own line
    watching.until("problems.dxf")

    loose = Draft(tmp_path).line("BEAM_IPE300", (0, 0), (6, 0)).marker("SUPPORT_PINNED", (0, 0))
    loose.marker("LOAD_G_FY-1", (6, 0)).save()
    shows(viewer, "#menu", "how the mechanism moves")

    span(tmp_path, 30).save()
    shows(viewer, "#caption", "Max +90.0")
    assert viewer.page.locator(".problem.error").count() == 0
    watching.until("Wrote")
    assert not (tmp_path / "drawing.problems.dxf").exists()
    assert viewer.faults == []


def test_half_a_file_shows_no_old_results_as_current(watch, browser, tmp_path):
    whole = span(tmp_path, 20).save().read_bytes()
    drawing = span(tmp_path).save()
    viewer = Viewer(browser, watch(drawing, "--formats", "json").address)
    shows(viewer, "#status", "Solved at")
    viewer.get(
        "void new MutationObserver(() => (window.said += byId('status').textContent))"
        ".observe(byId('status'), { childList: true })"
    )
    with drawing.open("wb", buffering=0) as file:
        file.write(whole[:5000])
        shows(viewer, "#status", "Not solved")
        assert "out of date" in viewer.get("window.said") and "45.0" not in viewer.text("body")
        file.write(whole[5000:])
    shows(viewer, "#caption", "Max +90.0")
    assert viewer.values() == ["+90.0"]


def test_the_settings_file_is_watched(watch, browser, tmp_path):
    (tmp_path / "office").mkdir()
    (settings := tmp_path / "office/settings.txt").write_text("TITLE First", "utf-8")
    viewer = Viewer(browser, watch(span(tmp_path).save(), "--settings", settings, "--formats", "json").address)
    shows(viewer, "#status", "Solved at")
    settings.write_text("TITLE </script>\nLANGUAGE pt\nCOMBINATION C = 2*G", "utf-8")
    shows(viewer, "#status", "Calculado às")
    assert viewer.text("h1") == "</script>"
    assert viewer.values() == ["+90,0"]


def test_a_catalogue_is_watched(watch, tmp_path):
    catalogue = tmp_path / "office.xlsx"
    assert command("catalog", "new", catalogue).exit_code == 0
    watching = watch(span(tmp_path).save(), "--catalog", catalogue, "--formats", "json")
    watching.until("Wrote")
    catalogue.unlink()
    watching.until("no file .*office.xlsx")


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C cannot be sent to one process")
def test_ctrl_c_ends_it_and_the_page_says_so(watch, browser, tmp_path):
    watching = watch(span(tmp_path).save())
    viewer = Viewer(browser, watching.address)
    shows(viewer, "#status", "Solved at")
    watching.process.send_signal(signal.SIGINT)
    assert watching.process.wait(LONG) == 0
    watching.until("Stopped")
    assert "Traceback" not in watching.said
    assert not list(tmp_path.glob(".*draft*"))
    shows(viewer, "#status", "no longer follows")


def test_only_the_page_is_served_and_only_under_its_own_name(watch, tmp_path):
    address = urlsplit(watch(span(tmp_path).save(), "--formats", "json").address)
    assert address.hostname == "127.0.0.1"  # as the socket reports it

    def status(path, host=address.netloc, method="GET"):
        connection = HTTPConnection(address.hostname, address.port, timeout=LONG)
        connection.request(method, path, headers={"Host": host})
        with connection.getresponse() as response:
            return response.status

    assert status("/") == status("/updates") == status("/", f"localhost:{address.port}") == 200
    for host in ("", "127.0.0.1", f"other.example:{address.port}", f"localhost.other.example:{address.port}"):
        assert status("/", host) == status("/updates", host) == 403
    assert status("/drawing.dxf") == status("/../drawing.dxf") == status("/drawing.results.json") == 404
    assert status("/", method="POST") == 501


def test_a_missing_drawing_and_a_taken_port_are_plain_errors(tmp_path):
    done = command("watch", tmp_path / "none.dxf", "--no-browser")
    assert done.exit_code == 1 and "There is no file" in done.output
    with serving(Feed(), None) as address:
        done = command("watch", span(tmp_path).save(), "--no-browser", "--port", urlsplit(address).port)
    assert done.exit_code == 1 and "--port" in done.output


def test_a_locked_file_holds_back_no_other_and_is_written_when_free(tmp_path, monkeypatch):
    (locked := tmp_path / "drawing.results.html").write_text("old", "utf-8")
    feed, notices, opening = Feed(), [], Path.open

    def held(path, *arguments, **options):  # as Windows treats a file that is open in Excel
        if path == locked and not notices:
            raise PermissionError(13, "Permission denied")
        return opening(path, *arguments, **options)

    def remark(notice):
        notices.append((notice, (tmp_path / "drawing.results.json").exists(), bool(feed.contents())))

    monkeypatch.setattr(Path, "open", held)
    monkeypatch.setattr(feed, "remark", remark)
    monkeypatch.setattr(loop, "RETRY", 0)
    Watched(span(tmp_path).save(), Reading(), None, ("html", "json")).refresh(feed, 1, None)
    (first, *others), (last, *_) = notices
    assert "drawing.results.html is out of date" in first and others == [True, True]
    assert last == "" and locked.read_text("utf-8").startswith("<!DOCTYPE")


def test_a_save_during_a_solve_makes_its_results_stale(tmp_path, monkeypatch):
    feed, solve = Feed(), loop.solve
    monkeypatch.setattr(loop, "solve", lambda model: (feed.saved(), solve(model))[1])
    Watched(span(tmp_path).save(), Reading(), None, ("json",)).refresh(feed, 1, None)
    assert '"busy":true' in next(event for event in feed.events() if "event: status" in event)
    assert not (tmp_path / "drawing.results.json").exists()


def test_a_fault_of_cadlinks_own_is_shown_and_not_fatal(tmp_path, monkeypatch):
    feed = Feed()
    monkeypatch.setattr(loop, "solve", lambda model: 1 / 0)
    Watched(span(tmp_path).save(), Reading()).refresh(feed, 1, None)
    assert feed.contents()["failed"] and "ZeroDivisionError" in feed.contents()["problems"][0]["text"]


def test_saves_are_noticed_where_the_system_sends_no_notice(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise OSError("no more watches")

    monkeypatch.setattr(saves.watchfiles, "watch", refuse)
    saved = threading.Event()
    with saves.noticing([tmp_path / "drawing.dxf"], saved.set):
        span(tmp_path).save()
        assert saved.wait(LONG)


def test_a_file_that_is_still_being_written_is_no_save_until_it_rests(monkeypatch):
    def told(changes):
        """The times at which it speaks, with an item every 20 ms."""
        now = [0]
        monkeypatch.setattr(saves, "time", SimpleNamespace(monotonic=lambda: now[0] / 1000))
        ticking = (changed for now[0], changed in zip(range(20, 10**6, 20), changes))
        return [(now[0], saved) for saved in saves._at_rest(ticking)]

    assert told([0, 1, 1, 1, 1, 0, 0, 1, 0]) == [(120, True), (180, True)]
    assert told([0] * 30) == [(520, False)]  # time to look at the files themselves
    assert [saved for _, saved in told([1] * 60 + [0])] == [True, True]  # an endless save must not look current


def test_the_overlay_follows_each_save(watch, tmp_path):
    watching = watch(span(tmp_path).save(), "--overlay", "--formats", "json")
    for load, moment in ((20, "+45.0"), (30, "+90.0")):
        watching.until(r"Wrote .*results\.json")
        assert moment in (tmp_path / "drawing.overlay.dxf").read_text("utf-8", "replace")
        span(tmp_path, load).save()


def test_a_dwg_and_the_saves_of_a_reference_are_followed(watch, tmp_path):
    def frame(load):
        return beam(Dwg(tmp_path, "frame.dwg")).line(f"LOAD_G_QY-{load}", (0, 0), (6, 0)).save()

    drawn = Draft(tmp_path).set("REFERENCES on")
    drawn.doc.add_xref_def(frame(10).name, "FRAME")
    drawn.space.add_blockref("FRAME", (0, 0))
    watching = watch(drawn.save(), "--formats", "json")
    watching.until("Wrote")
    (tmp_path / "frame.dwg").write_bytes(b"AC1032" + bytes(999))
    watching.until("frame.dwg is damaged")
    frame(20)
    watching.until(r"\b90\b")


def test_the_checks_show_before_the_diagrams_and_no_old_diagram_passes_for_new(browser, tmp_path):
    def begin(load):
        drawn = span(tmp_path, load).set("DESIGN EUROCODE").set(f"TITLE Load {load}")
        page, awaited = loop.begun(loop.solve(drawn.model()))
        feed.saved()
        feed.publish(page, feed.saves)
        return awaited

    def finish(awaited):
        for key, packed in awaited.items():
            feed.supply(key, packed())

    with serving(feed := Feed(), None) as address:
        finish(begin(10))
        viewer = Viewer(browser, address)
        shows(viewer, "#status", "Solved at")
        awaited = begin(20)
        viewer.page.wait_for_function("() => state.page.title === 'Load 20' && !state.result")
        finish(awaited)
        viewer.page.wait_for_function("() => state.result")
        viewer.page.evaluate("() => choose('result:G', 'VZ')")
        shows(viewer, "#caption", "Max +60.0")

        begin(30)  # its diagrams never come
        viewer.page.wait_for_function("() => awaited.size && document.body.classList.contains('stale')")
        awaited = begin(40)
        viewer.page.wait_for_timeout(300)
        assert "stale" in viewer.page.get_attribute("body", "class")
        finish(awaited)
        shows(viewer, "#caption", "Max +120.0")
        shows(viewer, "#status", "Solved at")
        assert viewer.faults == []
