"""Noticing that a file was saved."""

import os
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

import watchfiles

from cadlink.common.stamps import Stamp, stamp

STEP = 10  # ms between looks at the system's notices
QUIET, LONGEST = 20, 1000  # ms: writing counts as a save after so long a pause, or at the latest after so long
POLL = 500  # ms between looks at the files themselves: a network drive may send no notice


def _notices(paths: Sequence[Path], stop: threading.Event) -> Iterator[bool]:
    """True when the system tells of a change, False when it is time to look.

    Folders are watched, not files: a program that saves by renaming puts a new file in the old one's place.
    """
    targets = {target for path in paths for target in (path.parent.resolve() / path.name, path.resolve())}
    with suppress(OSError, RuntimeError):  # the system refuses to watch, so looking has to do
        yield from _at_rest(
            watchfiles.watch(
                *{target.parent for target in targets if target.parent.is_dir()},
                watch_filter=lambda _, name: Path(name) in targets,
                debounce=STEP,
                step=STEP,
                stop_event=stop,
                rust_timeout=QUIET,
                yield_on_timeout=True,
                recursive=False,
            )
        )
    while not stop.wait(POLL / 1000):
        yield False


def _at_rest(changes: Iterable[object]) -> Iterator[bool]:
    """`changes` has an empty item for each pause. The library's own wait does not see further writes to one file."""
    told, since = False, time.monotonic()
    for changed in changes:
        waited = 1000 * (time.monotonic() - since)
        if changed and not told:
            told, since = True, time.monotonic()
        elif (not changed or waited > LONGEST) if told else waited > POLL:
            yield told
            told, since = False, time.monotonic()


@contextmanager
def noticing(
    paths: Sequence[Path], saved: Callable[[], None], others: dict[Path, Stamp] | None = None
) -> Iterator[None]:
    """Calls `saved`, from another thread, after any of the files is written, replaced or removed.

    `others` are files that come to be known later, each as it was when it was read. They are only looked at.
    """
    stop, stamps = threading.Event(), [stamp(path) for path in paths]
    later = {} if others is None else others

    def look() -> None:
        for told in _notices(paths, stop):
            now = [stamp(path) for path in paths]
            changed = {path: new for path, old in dict(later).items() if (new := stamp(path)) != old}
            if told or changed or now != stamps:
                stamps[:] = now
                later.update(changed)
                saved()

    thread = threading.Thread(target=look, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join(2)


def shared_catalogues() -> list[Path]:
    return [Path(name.strip('" ')) for name in os.environ.get("CADLINK_CATALOG", "").split(os.pathsep) if name.strip()]
