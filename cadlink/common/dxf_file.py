"""Opening a DXF or DWG file, for reading a model from it and for adding results to it."""

import gc
import io
import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PureWindowsPath

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.filemanagement import dxf_stream_info
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.lldxf.tagger import binary_tags_loader

from cadlink.common.dxf_lines import read_quickly
from cadlink.common.dxf_repairs import (
    check_polylines,
    remarks_of_ezdxf,
    report_audit,
    report_remarks,
    report_skipped,
    with_sound_numbers,
    without_padding,
)
from cadlink.common.files import decode
from cadlink.diagnostics import Log, fault

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # its remarks would otherwise reach the terminal

RESULT_PREFIX = "CL-"  # of the layers, blocks and sheets that cadlink adds
APPID = "CADLINK"  # marks those layers, since an office may call its centre lines CL-GRID
_BINARY = b"AutoCAD Binary DXF"
_PADDED = re.compile(rb"\n(?:SECTION|ENDSEC|HEADER|ENTITIES)[ \t]+\n")
_ENTITIES = re.compile(rb"\nSECTION\n[ \t]*2\nENTITIES\n")
_ESCAPES = str.maketrans({"\\": "{\\\\}", "{": "\\{", "}": "\\}", "^": "^ ", "%": "{%}"})


@contextmanager
def collector_paused() -> Iterator[None]:
    """While a large drawing becomes objects, Python's cycle collector would visit them over and over."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


def is_dwg(data: bytes) -> bool:
    return bool(re.match(rb"AC10\d\d|AC[12]\.\d", data))


def open_drawing(data: bytes, name: str, log: Log, lines_as_text: bool = False) -> Drawing:
    """`lines_as_text` is for a drawing that was read before and is only added to: plain lines may not be listed."""
    if is_dwg(data):
        from cadlink.common.dwg.document import open_dwg

        with collector_paused():
            return open_dwg(data, name, APPID)
    if name.lower().endswith(".dwg") and b"SECTION" not in data[:100_000]:
        raise fault("dwg-damaged", file=name, reason="AC10…")
    binary = data.startswith(_BINARY)
    if not binary:
        if data.startswith((b"\xff\xfe", b"\xfe\xff")):
            data = decode(data).encode("utf-8")
        data = data.removeprefix(b"\xef\xbb\xbf").replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n")
        data = data if b"\n" in data[:200] else data.replace(b"\r", b"\n")
        if not re.search(rb"(^|\n)\s*0\s*\n\s*SECTION", data[:100_000]):
            raise fault("file-not-dxf", file=name)
    if not (b"EOF\0" in data[-64:] if binary else re.search(rb"\n[ \t]*0[ \t]*\n[ \t]*EOF\b", data[-100_000:])):
        raise fault("file-cut-short", file=name)
    if not binary and _PADDED.search(data, 0, 100_000):
        data = without_padding(data)
    with collector_paused(), remarks_of_ezdxf() as remarks:
        doc = _load(data, name, binary, log, lines_as_text)
    report_remarks(remarks, name, log)
    if not binary and not lines_as_text:
        check_polylines(data, name, log)
        report_skipped(data, doc, name, log)
    return doc


def _load(data: bytes, name: str, binary: bool, log: Log, lines_as_text: bool) -> Drawing:
    """As it is; else with its numbers mended; else by ezdxf's recovery, which must not be left to guess a number."""
    try:
        return Drawing.load(binary_tags_loader(data)) if binary else _strict(data, lines_as_text)
    except Exception as strict:  # a damaged file can make ezdxf raise anything
        reason = str(strict)[:200]
    if not binary and (mended := with_sound_numbers(data, name, log)) != data:
        return _load(mended, name, binary, log, lines_as_text)
    try:
        doc, auditor = recover.read(io.BytesIO(data.lstrip()))
    except Exception:
        raise fault("file-damaged", file=name, reason=reason) from None
    report_audit(auditor, name, reason, log)
    return doc


def _strict(data: bytes, lines_as_text: bool) -> Drawing:
    if len(_ENTITIES.findall(data)) > 1:  # ezdxf would keep only the last; its recovery merges them
        raise ValueError("ENTITIES × 2")
    declared = dxf_stream_info(io.TextIOWrapper(io.BytesIO(data), "utf-8", "ignore", newline="\n")).encoding
    try:  # many programs write UTF-8 whatever code page they declare; legacy text is hardly ever valid UTF-8
        text = data.decode("utf-8")
    except UnicodeDecodeError:
        text = data.decode("cp1252" if declared == "utf-8" else declared, "surrogateescape")
    return read_quickly(text, RESULT_PREFIX, lines_as_text) or Drawing.read(io.StringIO(text, "\n"))


def header_unit(data: bytes, doc: Drawing) -> int:
    """$INSUNITS as the file has it: for a file with no header, ezdxf makes one up in metres."""
    stated = is_dwg(data) or b"$INSUNITS" in data or "$INSUNITS".encode("utf-16-le") in data
    return int(doc.header.get("$INSUNITS", 0)) if stated else 0


def reference_path(stored: str, folder: Path) -> tuple[Path | None, list[Path]]:
    """The file that an external reference stands for, and the places tried.

    They are its relative path and its bare name, both from the drawing's folder. A full path is not followed: it is
    often another computer's. Letter case counts as little as it does on Windows.
    """
    written = PureWindowsPath(stored if PureWindowsPath(stored).suffix else f"{stored}.dwg")
    tried = [*[folder.joinpath(*written.parts)] * (not written.anchor), folder / written.name]
    for path in tried:
        if os.path.isfile(path):  # noqa: PTH113 (Path.is_file may raise)
            return path, tried
        with suppress(OSError, ValueError):
            if len(alike := [other for other in path.parent.iterdir() if other.name.lower() == path.name.lower()]) == 1:
                return alike[0], tried
    return None, tried


def unescaped(text: str) -> str:
    if "\\" in text:
        text = re.sub(r"\\U\+[0-9a-fA-F]{4}", lambda found: decode_dxf_unicode(found[0].upper()), text)
        text = decode_mif_to_unicode(text)
    return text.encode("utf-8", "replace").decode("utf-8")


def as_mtext(text: str) -> str:
    """So that it shows as typed. The braces keep a backslash from starting a code such as \\U+0041."""
    return text.translate(_ESCAPES)


def result_layers(doc: Drawing) -> set[str]:
    """The upper-case names of the layers that an earlier run added.

    They carry a mark. Some CAD programs drop it; only then do the names count, so an office keeps its own CL-GRID-N.
    """
    layers = {name: layer for layer in doc.layers if (name := layer.dxf.name.upper()).startswith(RESULT_PREFIX)}
    marked = {name for name, layer in layers.items() if layer.has_xdata(APPID)}
    signed = layers.keys() & {"CL-RESULTS", "CL-PROBLEMS"}
    return marked or {name for name in layers if signed and _OUR_NAMES.fullmatch(name)}


_OUR_NAMES = re.compile(
    r"CL-(RESULTS|MODEL|NUMBERS|STRUCTURE|PROBLEMS|MECHANISM|SHEET|VIEWPORTS|DESIGN(-OVER|-3D|-3D-VALUES)?"
    r"|.+-(LOADS|REACTIONS|N|V[YZ]|T|M[YZ]|SOIL"
    r"|DEFLECTION|STRESS-[A-Z]+|UTILISATION|SHAPE|CURVE|STEPS|STEP\d+|YIELD)(-OVER|-3D|-3D-VALUES)?)_*"
)
