"""A second process that writes the drawing and the PDF while the first writes the other files.

Results cannot be sent across, so it solves the same model itself; every search in the solver is seeded, so it finds the
same. Whatever goes wrong there, the first process writes those files too, and reports what it meets.
"""

import gc
import os
import pickle
import signal
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cadlink.text import language, speaking

if TYPE_CHECKING:  # the second process must start before the libraries load
    from cadlink.design.checked import CheckedResults
    from cadlink.export.formats import Share
    from cadlink.model import Model

DRAWN = ("dxf", "pdf")
WORK = (8000, 40_000)  # members times results: with less, starting outweighs the gain; with more, solving twice does
MOST_MEMBERS = 5000


def pays(model: "Model", formats: Sequence[str]) -> bool:
    """With two files for each, and not for a nonlinear run, which Ctrl-C ends at a step that they would not share."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    work = len(model.members) * (len(model.cases) + len(model.combinations) + 1)
    sized = WORK[0] <= work <= WORK[1] and len(model.members) <= MOST_MEMBERS
    shared = set(DRAWN) <= set(formats) and len(formats) >= 2 * len(DRAWN)
    return cores > 1 and sized and shared and not model.analysis.nonlinear


@contextmanager
def helping(model: "Model") -> Iterator["Share | None"]:
    """None where no process can be started."""
    from multiprocessing import get_context

    try:
        spawn = get_context("spawn")
        ours, theirs = spawn.Pipe()
        with theirs:
            process = spawn.Process(
                target=_help, args=(pickle.dumps(model), language(), gc.get_threshold(), theirs), daemon=True
            )
            process.start()
    except OSError:
        yield None
        return
    try:
        yield partial(_share, process, ours)
    finally:
        process.kill()
        process.join()
        ours.close()


@contextmanager
def _share(process: Any, pipe: Any, results: "CheckedResults", drafts: Sequence[Path]) -> Iterator[Sequence[Path]]:
    from cadlink.export.formats import write_draft

    taken, done = [draft for draft in drafts if draft.suffix[1:] in DRAWN], False
    try:
        with suppress(OSError):
            pipe.send(taken)
        yield taken
        with suppress(OSError, EOFError):
            # On Windows, Ctrl-C does not break into a long wait, and a process that dies early leaves the pipe open.
            while process.is_alive() and not pipe.poll(0.25):
                pass
            done = pipe.poll() and pipe.recv()
    finally:
        process.kill()  # before the drafts are moved or removed
        process.join()
    for draft in () if done else taken:
        write_draft(results, draft)


def _help(model: bytes, spoken: str, sweeps: tuple[int, int, int], pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the first process answers it
    gc.set_threshold(*sweeps)
    with suppress(Exception), speaking(spoken):
        from cadlink.design.checked import solve
        from cadlink.export.formats import write_draft

        results = solve(pickle.loads(model))
        for draft in pipe.recv():
            write_draft(results, draft)
        pipe.send(True)
