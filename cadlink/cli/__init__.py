"""The command line: a thin shell. Commands import what they need when they run, so that --help is quick."""

import _thread
import errno
import gc
import io
import os
import sys
import threading
from contextlib import suppress

import typer

from cadlink.cli import catalog, drop, loads, section, sizing, solving, starting, watch, windows, working
from cadlink.diagnostics import fault
from cadlink.terminal.lines import problems, show
from cadlink.version import __version__

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command()(starting.new)
app.command()(solving.solve)
app.command()(solving.check)
app.command()(sizing.size)
app.command()(loads.loads)
app.command()(section.section)
app.command()(watch.watch)
app.command()(starting.addin)
app.command(hidden=True)(starting.bridge)
app.command(hidden=True)(drop.drop)
app.command()(working.explain)
app.command()(working.compare)
app.add_typer(catalog.app, name="catalog")


def _version(asked: bool) -> None:
    if asked:
        print(f"cadlink {__version__}")
        raise typer.Exit


@app.callback()
def _root(version: bool = typer.Option(False, "--version", callback=_version, help="Show the version.")) -> None:
    """Structural analysis in which the drawing is the model."""


def _unraisable(unraised: "sys.UnraisableHookArgs") -> None:
    """Python drops a Ctrl-C that lands in a finaliser, as during a sweep of garbage. It is pressed again."""
    if issubclass(unraised.exc_type, KeyboardInterrupt):
        again = threading.Timer(0.05, _thread.interrupt_main)
        again.daemon = True
        again.start()
    else:
        sys.__unraisablehook__(unraised)


def main() -> None:
    sys.unraisablehook = _unraisable
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # more threads are erratic on shared cores
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            with suppress(OSError, LookupError):
                windows.prepare(stream)
    gc.set_threshold(500_000, 50, 100)  # a run makes many objects and few cycles; the libraries alone make 200,000
    try:
        app(list(windows.expanded(sys.argv[1:])) if os.name == "nt" else None, prog_name="cadlink")
    except OSError as error:
        if error.filename and not os.environ.get("CADLINK_DEBUG"):  # a drive or a share that Windows cannot even name
            unreadable = fault("file-unreadable", file=error.filename, reason=error.strerror)
            show(problems(unreadable.diagnostics), error=True)
        elif os.name == "nt" and error.errno == errno.EINVAL and not error.filename:  # the reader of a pipe has left
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        else:
            raise
        sys.exit(1)
    finally:
        gc.freeze()  # spares the last sweep at exit
