"""What happens at each save: solve, refresh the page, then write the files."""

import gc
import threading
import time
import webbrowser
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from cadlink.common.files import shared_settings
from cadlink.common.stamps import Stamp
from cadlink.design.checked import CheckedResults, solve
from cadlink.diagnostics import CadlinkError, Diagnostic
from cadlink.export.formats import write_all
from cadlink.export.viewer.contents import begun
from cadlink.export.viewer.unsolved import of_problems
from cadlink.import_.reader import Survey
from cadlink.jobs.job import Job, held
from cadlink.model import Source
from cadlink.terminal import summary
from cadlink.terminal.lines import Line, problems, show
from cadlink.text import phrase, say, speaking
from cadlink.watch.saves import noticing, shared_catalogues
from cadlink.watch.server import Feed, serving

PATIENCE = 1.5  # s for a program to finish a save, before a broken file counts as a problem
RETRY = 1.0  # s between tries at a file that another program holds
_MID_SAVE = {"file-missing", "file-unreadable", "file-not-dxf", "file-cut-short", "file-damaged", "dwg-damaged"}
_MID_SAVE |= {"reference-missing"}


@dataclass(frozen=True)
class Watched(Job):
    references: dict[Path, Stamp] = field(default_factory=dict, init=False)

    def _survey(self) -> Survey:
        seen = super()._survey()
        self.references.clear()
        self.references.update(seen.references)
        return seen

    def refresh(self, feed: Feed, save: int, language: str | None) -> str | None:
        """Deals with one save, and gives way to the next. Returns the drawing's language."""
        try:
            seen = self._settled(feed, save)
            unread = any(d.code in _MID_SAVE for d in seen.diagnostics)
            language = self.reading.language or seen.language or (language if unread else None)
            with speaking(language):
                if feed.saves == save:
                    self._answer(seen, feed, save)
        except Exception as error:  # whatever one save does, watching goes on
            with speaking(language):
                failure = _failure(error)
                feed.publish(of_problems(Source(self.drawing), [failure]), save)
                show(problems([failure]), error=True)
        return language

    def _settled(self, feed: Feed, save: int) -> Survey:
        seen = self._survey()
        if any(d.code in _MID_SAVE for d in seen.diagnostics) and not feed.wait(save, PATIENCE):
            return self._survey()
        return seen

    def _answer(self, seen: Survey, feed: Feed, save: int) -> None:
        lines: list[Line] = [(f"{time.strftime('%H:%M:%S')} {self.drawing}", "bold")]
        try:
            if seen.model is None:
                raise CadlinkError(seen.diagnostics)
            results = solve(seen.model)
        except CadlinkError as error:
            feed.publish(of_problems(seen.source, error.diagnostics, seen.model), save)
            show(self._failed(seen, error.diagnostics, lines).lines, error=True)
            self._await_release(error.diagnostics, feed, save)
            return
        page, awaited = begun(results)
        feed.publish(page, save)
        for key, packed in awaited.items():
            if feed.saves == save:
                feed.supply(key, packed())
        self._clear_problems()
        lines += summary.of_model(seen.model) + summary.of_results(results)
        show(lines + self._remarks(seen, results.diagnostics) + summary.of_verdict(results))
        self._write(results, feed, save)

    def _await_release(self, found: Sequence[Diagnostic], feed: Feed, save: int) -> None:
        """No notice comes when a program lets go of a file that it held."""
        while any(d.code == "file-unreadable" for d in found) and not feed.wait(save, RETRY):
            found = self._survey().diagnostics
            if not any(d.code == "file-unreadable" for d in found):
                feed.saved()

    def _write(self, results: CheckedResults, feed: Feed, save: int) -> None:
        """Each file by itself, so that one that is open elsewhere does not hold back the others."""
        overlay = self.path("overlay", "dxf")
        waiting = [overlay] * self.overlay + [self.path("results", suffix) for suffix in self.formats]
        faults: dict[str, Diagnostic] = {}
        while waiting:
            for path in list(waiting):
                if feed.saves != save:
                    return
                try:
                    if path == overlay:
                        write_all(results, [], overlay)
                    else:
                        write_all(results, [path])
                except Exception as error:
                    failure = _failure(error)
                    if path.name not in faults:
                        show([(_unwritten({path.name: failure}), "yellow")], error=True)
                    faults[path.name] = failure
                    if failure.code == "file-locked":
                        continue
                else:
                    faults.pop(path.name, None)
                    show([(say("cli-wrote", file=path), "green")])
                    show(held(results.model.source) if path == self.path("results", "dxf") else [])
                waiting.remove(path)
            feed.remark(_unwritten(faults))
            if waiting:
                feed.wait(save, RETRY)


def _failure(error: Exception) -> Diagnostic:
    if isinstance(error, CadlinkError):
        return error.diagnostics[0]
    text = phrase("watch-memory") if isinstance(error, MemoryError) else phrase("watch-internal", reason=repr(error))
    return Diagnostic("error", text)


def _unwritten(faults: dict[str, Diagnostic]) -> str:
    return " ".join(
        say("watch-locked" if failure.code == "file-locked" else "watch-unwritten", file=name, reason=failure.message)
        for name, failure in faults.items()
    )


def follow(job: Watched, port: int | None, no_browser: bool) -> None:
    """Until Ctrl-C."""
    feed, reading, language = Feed(), job.reading, job.reading.language
    inputs = [job.drawing, *filter(None, [reading.settings]), *(reading.catalogs or ()), *shared_catalogues()]
    inputs += shared_settings()
    with serving(feed, port) as address, noticing(inputs, feed.saved, job.references):
        show([(say("watch-started", file=job.drawing, address=address), "bold")])
        if not no_browser:  # with some browsers, opening returns only when they close
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        while True:
            save = feed.saves
            language = job.refresh(feed, save, language)
            if not feed.wait(save, 0.25):
                gc.collect()  # now, while nobody waits, and not in the middle of the next save
            while not feed.wait(save, 0.25):  # on Windows, Ctrl-C does not break into a long wait
                pass
