"""An opened drawing: its settings, its unit and the meaning of what it holds."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from pathlib import Path

import numpy as np

from cadlink.common.arrays import Array
from cadlink.common.dxf_file import header_unit, open_drawing
from cadlink.common.files import decode, fold, read_bytes, shared_settings
from cadlink.common.units import DRAWING_UNITS, FARTHEST, HEADER_UNITS
from cadlink.diagnostics import CadlinkError, Log, fault, point
from cadlink.import_.dxf.clipping import visible
from cadlink.import_.dxf.entities import (
    ANNOTATION,
    TEXTS,
    Placed,
    flatten,
    hidden_layers,
    paper_texts,
    rejected_layers,
    text_lines,
    unread_reference,
)
from cadlink.import_.dxf.references import References
from cadlink.import_.dxf.shapes import faces_in, rough_points, shape_of
from cadlink.import_.geometry.spatial_index import DEFAULT_TOLERANCE, touches
from cadlink.import_.grammar.layer_map import LayerMap, holds_settings, in_words, rules_of
from cadlink.import_.grammar.layer_shapes import LayerShape, finite, placed_by_statement, usable
from cadlink.import_.grammar.layers import MEMBERS, Layer, role_of, words_of
from cadlink.import_.grammar.sections_and_materials import Schedule
from cadlink.import_.grammar.statements import Line, Settings, read_settings, tolerance_of
from cadlink.model import LayerUse, Source
from cadlink.text import phrase


def drawing_unit(option: str | None, statement: str | None, header: int) -> str | None:
    if option is None:
        return statement or HEADER_UNITS.get(header, (None,))[0]
    if fold(option).lower() not in DRAWING_UNITS:
        raise fault("unit-unknown", word=option, choices=", ".join(DRAWING_UNITS))
    return fold(option).lower()


def _rows(file: Path, log: Log) -> list[str]:
    """A file of single bytes is decoded line by line, so that one pasted line does not spoil the others."""
    data = read_bytes(file)
    if data.startswith((b"\xff\xfe", b"\xfe\xff")) or data.count(0) > len(data) // 4:
        return decode(data).splitlines()
    rows = data.splitlines()
    if legacy := [n for n, row in enumerate(rows, 1) if row.decode("utf-8", "ignore").encode() != row]:
        log.note("settings-code-page", file=file.name, number=legacy[0], line=decode(rows[legacy[0] - 1])[:80])
    return [decode(row) for row in rows]


def _file_lines(file: Path, log: Log) -> list[Line]:
    lines = []
    try:
        for number, text in enumerate(_rows(file, log), 1):
            lines.append(Line(text, phrase("settings-line", file=file.name, number=number), folder=file.parent))
        if not any(line.text.strip() for line in lines):
            log.warn("settings-empty", file=file.name)
    except CadlinkError as error:
        log.absorb(error)
    return lines


def outside_lines(file: Path | None, statements: Iterable[str], log: Log) -> list[Line]:
    lines = [replace(line, shared=True) for own in shared_settings() for line in _file_lines(own, log)]
    lines += _file_lines(file, log) if file is not None else []
    return lines + [Line(text, "--set") for statement in statements for text in statement.splitlines()]


def _is_unplaced(item: Placed) -> bool:
    """Of a DWG's hatches, leaders and the like, only the type and the layer are read."""
    return hasattr(item.entity, "stored")


def _ignoring(settings: Settings) -> Callable[[str], bool]:
    rules = rules_of(settings)
    return lambda layer: next((rule.ignores for rule in rules if rule.matches(layer)), False)


class Drawing:
    """With no unit, the scale is 1 and places stay in drawing units."""

    def __init__(
        self, path: Path, data: bytes, units: str | None, outside: Sequence[Line], log: Log, home: Path | None = None
    ) -> None:
        """`home` is the folder that relative paths start from, where `path` is only a copy of the drawing."""
        self.path, self.data, self.log, self.home = path, data, log, home or path.parent
        doc = open_drawing(data, path.name, log)
        try:
            self.placed, self.hidden, header = flatten(doc), hidden_layers(doc), header_unit(data, doc)
            lines = self._lines(outside, Log())
            given = read_settings(lines, Log())
            unit = drawing_unit(units, given.get("UNITS"), header)
            self.references = References(doc, self.home / path.name, unit, log)
            if given.get("REFERENCES"):
                self.placed = self.references.read(self.placed, _ignoring(given))
                self.hidden |= self.references.hidden
            lines = self._lines(outside, log)
            for sheet, name in sorted(paper_texts(doc)):
                if words_of(name) == ["CADLINK"]:
                    log.warn("settings-on-paper", name, name=sheet)
            if rejected := rejected_layers(doc, {item.layer for item in self.placed}):
                log.warn("layer-name-rejected", names="; ".join(rejected[:8]), count=len(rejected))
        except CadlinkError:
            raise
        except Exception as error:  # a damaged entity can make ezdxf raise anything
            raise fault("file-damaged", file=path.name, reason=str(error)[:200]) from None
        self.unit = drawing_unit(units, read_settings(lines, Log()).get("UNITS"), header)
        if unit and self.unit != unit:
            log.error("reference-states-unit", unit=self.unit, other=unit)
            self.references.failed = True
        self.scale = DRAWING_UNITS[self.unit or "m"]
        lines = [line if line.at is None else replace(line, at=line.at * self.scale) for line in lines]
        self.settings = read_settings(lines, log)
        self.layers: tuple[LayerUse, ...] = ()

    def _lines(self, outside: Sequence[Line], log: Log) -> list[Line]:
        """The drawing's statements from top to bottom, then those from outside."""
        texts: dict[str, list[Placed]] = {}
        for item in self.placed:
            if item.kind in TEXTS:
                texts.setdefault(item.layer, []).append(item)

        def gathered(lines: Sequence[Line]) -> tuple[list[str], list[Line]]:
            rules = rules_of(read_settings(lines, Log()))
            names = [name for name in texts if holds_settings(name, rules, self.hidden)]
            found = []
            for name in names:
                for item in texts[name]:
                    at, rows = text_lines(item)
                    if all(clip.shows(at) for clip in item.clips):
                        found.append((at, rows, name))
                    else:
                        log.warn("clipped", name, count=1)
            found.sort(key=lambda text: (-text[0][1], -text[0][2], text[0][0], text[1]))
            own = [Line(row, phrase("on-layer", layer=name), at, self.home) for at, rows, name in found for row in rows]
            return names, sorted([*own, *outside], key=lambda line: not line.shared)

        names, lines = gathered(gathered(outside)[1])  # a LAYER statement in the drawing can name another layer
        rules = rules_of(read_settings(lines, Log()))
        for name in texts.keys() - names:
            close = any(get_close_matches(word, ["CADLINK"], 1, 0.85) for word in [*words_of(name), name.upper()])
            if close and not any(rule.ignores and rule.matches(name) for rule in rules):
                log.warn("settings-ignored", name)
        return lines

    def source(self) -> Source:
        """The extent is rough: it only says where there is room beside the drawing."""
        points = self.points(self.placed) * self.scale
        extent = (point(points.min(axis=0)), point(points.max(axis=0))) if len(points) else None
        return Source(self.path, self.data, self.unit or "", self.scale, self.layers, extent)

    @staticmethod
    def points(placed: Iterable[Placed]) -> Array:
        """In drawing units."""
        with np.errstate(all="ignore"):
            points = np.array([at for item in placed for at in rough_points(item)], float).reshape(-1, 3)
        return np.asarray(points[(np.abs(points) < FARTHEST).all(axis=1)])

    def interpret(self, catalogs: Iterable[Path]) -> tuple[list[LayerShape], LayerMap, Schedule]:
        """The usable shapes of the layers that mean something, in metres."""
        log = self.log
        if self.references.failed:  # what is left would only show faults that follow from this one
            log.stop_if_failed()
        schedule = Schedule(self.settings, catalogs, log)
        layer_map = LayerMap({item.layer: None for item in self.placed}, self.hidden, self.settings, schedule, log)
        takes_markers = cache(layer_map.takes_markers)
        by_layer: dict[str, list[Placed]] = {}
        for item in self.placed:
            symbol = next(filter(takes_markers, item.within), None) if item.within else None
            if item.kind in ANNOTATION:
                continue
            if (file := unread_reference(item)) and not layer_map.is_ignored(item.layer):
                log.warn("reference-unread", item.layer, self._place(item), name=file)
            if symbol is None:
                by_layer.setdefault(item.layer, []).append(item)
            elif item.layer != symbol and layer_map.of(item.layer):
                log.warn("inside-symbol", item.layer, symbol=symbol)
        # A block reference may hold any layer, and a text may be a statement.
        self.refuse_undecoded(lambda name, kind: kind == "INSERT" or layer_map.of(name) is not None)
        items, uses = [], []
        for name, placed in sorted(by_layer.items()):
            layer = layer_map.judge(name, self._place(placed[0]))
            uses.append(LayerUse(name, len(placed), in_words(layer) if layer else None))
            if layer:
                self._note_unseen(name, placed)
                items += self._items(name, layer, placed)
        items += self._doubtful(by_layer, items, layer_map)
        stated = placed_by_statement(self.settings, layer_map)
        counts = Counter((item.name, item.layer) for item in stated)
        self.layers = (*uses, *(LayerUse(f"AT … = {name}", n, in_words(layer)) for (name, layer), n in counts.items()))
        return usable(self.in_metres(items + stated), log), layer_map, schedule

    def refuse_undecoded(self, matters: Callable[[str, str], bool]) -> None:
        """What could not be read of a DWG is an error if it `matters`, by its layer and its type."""
        found: dict[tuple[str, str], list[Placed]] = {}
        for item in self.placed:
            if item.kind == "UNDECODED":
                found.setdefault((item.layer, item.entity.stored), []).append(item)
        for (name, kind), items in found.items():
            if matters(name, kind):
                self.log.error("dwg-undecoded", name, kind=kind, count=len(items), handle=items[0].entity.dxf.handle)

    def _doubtful(
        self, by_layer: dict[str, list[Placed]], known: list[LayerShape], layer_map: LayerMap
    ) -> list[LayerShape]:
        """Settles the layers that are at fault only if they touch the structure. Gives the lines that stand in."""
        if not layer_map.doubtful:
            return []
        runs = [run for item in known if item.layer.role in MEMBERS for run in item.shape.runs]
        reach, found = 10 * (tolerance_of(self.settings) or DEFAULT_TOLERANCE) / self.scale, []
        for name in layer_map.doubtful:
            marker = role_of(name) not in MEMBERS
            shapes = [shape_of(item, marker) for item in by_layer[name]]
            shapes = [s for s in shapes if (s.closed or s.form in ("point", "block") if marker else s.runs)]
            tips = [at for s in shapes for at in ([run[n] for run in s.runs for n in (0, -1)] or [s.at])]
            own = [run for s in shapes for run in s.runs if not marker]
            joined = touches(runs, tips, reach) or touches(own, [run[n] for run in runs for n in (0, -1)], reach)
            if layer := layer_map.settle(name, self._place(by_layer[name][0]), bool(shapes) and (joined or not runs)):
                found += [LayerShape(shape, layer) for shape in shapes]
        return found

    def in_metres(self, items: list[LayerShape]) -> list[LayerShape]:
        items = finite(items, self.log)
        return items if self.scale == 1 else [LayerShape(shape.mapped(self.scale), layer) for shape, layer in items]

    def _place(self, item: Placed) -> Array | None:
        points = self.points([item])
        return points.mean(axis=0) * self.scale if len(points) else None

    def _note_unseen(self, name: str, placed: Sequence[Placed]) -> None:
        """What counts though the CAD program does not show it, on a layer that is itself shown."""
        for around in sorted({around for item in placed for around in item.within}):
            if around.upper() in self.hidden and name.upper() not in self.hidden:
                self.log.note("block-hidden", name, symbol=around)
        for item in placed:
            if not item.within and vars(item.entity.dxf).get("invisible"):
                self.log.note("entity-hidden", name, self._place(item))

    def _report_unplaced(self, placed: Sequence[Placed], layer: Layer) -> None:
        """As any entity of no use, but with no place: 0;0 would send the drafter to the wrong one."""
        usable([LayerShape(shape_of(item), layer) for item in placed], aside := Log())
        self.log.extend(replace(diagnostic, at=None) for diagnostic in aside.found)

    def _items(self, name: str, layer: Layer, placed: Sequence[Placed]) -> list[LayerShape]:
        placed = [item for item in placed if item.kind != "UNDECODED"]
        if any(item.kind == "INVISIBLE" for item in placed):
            self.log.warn("invisible-ignored", name)
            placed = [item for item in placed if item.kind != "INVISIBLE"]
        drawn = placed if layer.allows_markers else [item for item in placed if item.kind not in ("INSERT", "XREF")]
        items, hidden = [], []
        read = faces_in if layer.takes_faces else lambda item: [shape_of(item, layer.allows_markers)]
        self._report_unplaced([item for item in drawn if _is_unplaced(item)], layer)
        for item, shape in ((own, shape) for own in drawn if not _is_unplaced(own) for shape in read(own)):
            if in_depth := any(clip.in_depth for clip in item.clips):
                self.log.error("clipped-in-depth", name, shape.at * self.scale)
            pieces = visible(shape, item.clips) if item.clips and not in_depth else [shape]
            if len(pieces) != 1 or pieces[0] is not shape:
                hidden.append(shape.at * self.scale)
                if pieces and any(first != last for first, last in layer.values.values()):
                    self.log.error("clipped-varies", name, hidden[-1])
            items += [LayerShape(piece, layer) for piece in pieces]
        if hidden:
            self.log.warn("clipped", name, hidden[0], count=len(hidden))
        missing = [item for item in placed if item.kind == "XREF" and not layer.allows_markers]
        for item in missing:
            if not unread_reference(item):
                self.log.warn("block-empty", name, self._place(item), name=item.entity.dxf.name)
        if placed and not drawn and not missing and layer.role != "CADLINK":
            self.log.warn("only-blocks", name, self._place(placed[0]))
        return items
