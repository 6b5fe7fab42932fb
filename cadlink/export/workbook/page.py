"""Writing one worksheet, row by row from the top."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from io import BytesIO
from itertools import accumulate
from typing import IO, Any

import numpy as np
from xlsxwriter.image import Image

from cadlink.export.workbook.cells import Shown, padding
from cadlink.export.workbook.layout import Block, Chart, Column, Picture, Stretch, Table, Text, literal
from cadlink.export.workbook.printing import LANDSCAPE, page_breaks, paper_height
from cadlink.export.workbook.sheet_data import Cells, SheetData, Strings
from cadlink.export.workbook.styles import LOOKS, RULE, SERIES, TONES, lines, pattern, properties
from cadlink.text import say

ROW, LINE, TALLEST, THUMBNAIL = 19, 16, 545, 150  # pixels; Excel has no row over 409 points
_MARGINS = {"title": 10, "heading": 16, "office": 10, "verdict": 16, "note": 6, "body": 3, "part": 6, "sign": 24}
TIGHT_ROW, TIGHT_LINE = 16, 14
SMALLEST = 240  # pixels to which a picture gives way
ON_PAPER = 0.24  # mm to a pixel of a sheet that is shrunk to fit its page
BLOCK = 500  # rows that are written at a time
Showing = Callable[[Table], list[Shown]]


class Formats(dict[tuple[str, str], Any]):
    """By looks and number format."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self.number = cache(self._number)
        self.tones = {tone: book.add_format(colours) for tone, colours in TONES.items()}

    def __missing__(self, key: tuple[str, str]) -> Any:
        return self.setdefault(key, self._book.add_format(properties(*key)))

    def _number(self, looks: str, digits: str = "General") -> str:
        """What stands for the format in a cell."""
        return str(self[looks, digits]._get_xf_index())


class Page:
    def __init__(
        self, book: Any, formats: Formats, strings: Strings, file: IO[bytes], name: str, widths: Sequence[int]
    ) -> None:
        self.book, self.formats, self.widths, self.paper = book, formats, widths, paper_height(sum(widths))
        self.header: int | None = None  # the row that heads a sheet of one table
        # Texts span the columns of the first page.
        fit = LANDSCAPE if sum(widths) <= LANDSCAPE else 0.9 * LANDSCAPE
        self.first = widths[: max(sum(edge <= fit for edge in accumulate(widths)), 1)]
        self.sheet, self.unknown = book.add_worksheet(name), say("book-unknown")
        self.cells = SheetData(self.sheet, strings, file)
        self.sheet.set_default_row(0.75 * ROW)
        self.heights: dict[int, float] = {}  # of the rows that are not ROW high
        for number, width in enumerate(widths):
            self.sheet.set_column_pixels(number, number, width)

    def write(self, placed: Sequence[tuple[Block, Stretch]], columns: Showing) -> None:
        alone = sum(isinstance(block, Table) for block, _ in placed) == 1
        for n, (block, at) in enumerate(placed, 1):
            if isinstance(block, Table):
                self._table(block, columns(block), at, alone and block.filtered)
            elif isinstance(block, Text):
                self._text(block, at)
            else:
                later = placed[n : n + block.shares] if isinstance(block, Picture) else ()
                self._figure(block, at.row, sum(self._measured(other, columns) for other, _ in later), columns)
        if self.header is None:
            self.sheet.set_h_pagebreaks(page_breaks(placed, self._between, self.paper))

    def _between(self, start: int, stop: int) -> float:
        return sum(self.heights.get(row, ROW) for row in range(start, stop))

    def _measured(self, block: Block, columns: Showing) -> float:
        """The height of a block that is still to be written."""
        if not isinstance(block, Table):
            return self._text_height(block) if isinstance(block, Text) else block.height
        shown, rooms = columns(block), self._rooms(block)
        wrapped = [(c.values, room) for c, room in zip(shown, rooms) if c.wraps]
        rows = sum(_row_height(block, item, wrapped) for item in range(len(block)))
        return rows + block.header * _header_height(shown, rooms, False)

    def _rooms(self, table: Table) -> list[int]:
        return [sum(self.widths[n : n + c.span]) - padding(c) for n, c in zip(table.index.values(), table.columns)]

    def _text_height(self, text: Text) -> float:
        look = LOOKS[text.style]
        points, room = look.get("font_size", 9), sum(self.first) - (200 if text.logo else 0)
        count = max(lines(words, room, points, "bold" in look) for words in (text.text, *text.tones))
        return float(min(max(count * LINE * points / 9 + _MARGINS[text.style], 60 if text.logo else 0), TALLEST))

    def _add(self, top: int, heights: Sequence[float], columns: Sequence[Cells]) -> None:
        for row, height in enumerate(heights, top):
            if height != ROW:
                self.heights[row] = height
                self.sheet.set_row_pixels(row, height)  # XlsxWriter places figures by it
        self.cells.add(top, heights, columns)

    def _text(self, text: Text, at: Stretch) -> None:
        height, last = self._text_height(text), len(self.first) - 1
        look = self.formats.number(f"{text.style} {text.tones.get(text.text, '')}")
        formula = text.formula().replace(at.prefix, "") if text.formula else None
        self._add(at.row, [height], [Cells(0, last + 1, [look], [text.text], [formula])])
        self._tones((at.row, 0, at.row, last), text.tones)
        if text.logo:
            self._image(text.logo, at.row, (sum(self.widths), height), (180, 50), 1.0)

    def _tones(self, cells: tuple[int, ...], tones: Mapping[str, str]) -> None:
        for words, tone in tones.items():
            rule = {"type": "cell", "criteria": "==", "value": literal(words), "format": self.formats.tones[tone]}
            self.sheet.conditional_format(*cells, rule)

    def _image(self, png: bytes, row: int, cell: tuple[float, float], most: tuple[float, float], side: float) -> None:
        """`side` runs from 0 at the left of the cell to 1 at its right."""
        image = Image(BytesIO(png))
        scale = min(most[0] / image.width, most[1] / image.height)
        options = {
            "x_scale": scale * image.x_dpi / 96,
            "y_scale": scale * image.y_dpi / 96,
            "x_offset": int(side * (cell[0] - 4 - scale * image.width)) + 2,
            "y_offset": int((cell[1] - scale * image.height) / 2),
            "object_position": 3 if cell[0] == sum(self.widths) else 2,
        }
        self.sheet.insert_image(row, 0, image, options)

    def _figure(self, figure: Picture | Chart, row: int, after: float, columns: Showing) -> None:
        """In one tall row, which no page break can cut. A picture leaves `after` pixels of its page."""
        width, height = sum(self.first), figure.height
        if isinstance(figure, Picture):
            left = int(self.paper - self._between(0, row)) - 17
            if figure.shares:
                height = min(height, max(left - math.ceil(after), SMALLEST))
            height = left if height / 2 < left < height else height  # rather smaller than on the next page
            png = figure.png((width - 8) * ON_PAPER, height * ON_PAPER) if callable(figure.png) else figure.png
            image = Image(BytesIO(png))
            height = min(height, math.ceil((width - 8) * image.height / image.width))
        self._add(row, [height + 16], [Cells(0, 1, [self.formats.number("body")], [None])])
        if isinstance(figure, Picture):
            self._image(png, row, (width, height + 16), (width - 8, height), 0.5)
        else:
            self.sheet.insert_chart(row, 0, self._chart(figure, width - 8, columns), {"x_offset": 2, "y_offset": 8})

    def _chart(self, chart: Chart, width: int, columns: Showing) -> Any:
        table, line = chart.table, chart.kind == "line"
        rows = chart.rows or range(len(table) - table.total)
        at = next(stretch for stretch in table.stretches if rows.start < stretch.stop)
        made = self.book.add_chart({"type": "scatter", "subtype": "straight"} if line else {"type": "column"})
        first, last = (int(at.row + row - at.start) for row in (rows.start, min(at.stop, rows.stop) - 1))
        shown, part = dict(zip(table.index, columns(table))), slice(rows.start, min(at.stop, rows.stop))
        for number, (x, y) in enumerate([*chart.series, *chart.points]):
            colour = SERIES[number % len(SERIES)]
            series = {
                "name": [at.sheet, at.row - 1, table.index[x if chart.named_by_x else y]],
                "categories": [at.sheet, first, table.index[x], last, table.index[x]],
                "values": [at.sheet, first, table.index[y], last, table.index[y]],
                "name_data": [shown[x if chart.named_by_x else y].header],
                "categories_data": self._plotted(shown[x], part),
                "values_data": self._plotted(shown[y], part),
            }
            gap = max(60, min(900 // len(rows) - 100, 500))
            look = {"line": {"color": colour, "width": 1.75}} if line else {"fill": {"color": colour}, "gap": gap}
            if number >= len(chart.series):
                marker = {"type": "circle", "size": 5, "fill": {"color": colour}, "border": {"color": colour}}
                look = {"line": {"none": True}, "marker": marker}
            made.add_series(series | look)
        if chart.dots:
            (other, *keys), mark = chart.dots, {"color": SERIES[1]}
            xs, ys = (f"={other.ranges(key)[0]}" for key in keys)
            marker = {"type": "circle", "size": 6, "fill": mark, "border": mark}
            shown, part = dict(zip(other.index, columns(other))), slice(other.stretches[0].stop)
            series = {"categories": xs, "values": ys, "line": {"none": True}, "marker": marker}
            plotted = (self._plotted(shown[key], part) for key in keys)
            made.add_series(series | dict(zip(("categories_data", "values_data"), plotted)))
        font, grid = {"name": "Arial", "size": 9, "bold": False}, {"color": RULE, "width": 0.5}
        axis = {"name_font": font, "num_font": font, "label_position": "low", "line": {"color": "#7C8AA0"}}
        heights = [c for c in table.columns if c.key in {y for _, y in chart.series}]
        digits = "General"
        if heights[0].quantity in ("share", "utilisation"):
            digits = "0%" if max(max(c.values) for c in heights) > 0.1 else "0.0%"
        across = {"name": chart.x_title, "major_gridlines": {"visible": line, "line": grid}, "num_format": "General"}
        up = {"name": chart.y_title, "major_gridlines": {"visible": True, "line": grid}}
        made.set_x_axis(axis | across | {"num_format_linked": False})
        made.set_y_axis(axis | up | {"num_format": digits, "min": None if line else 0})
        named = len(chart.series) + len(chart.points) > 1 or chart.named_by_x
        made.set_legend({"position": "bottom", "font": font} if named else {"none": True})
        made.show_hidden_data()  # a filter must not empty it
        made.set_title({"none": True})
        made.set_chartarea({"border": {"color": RULE}})
        made.set_size({"width": width, "height": chart.height})
        return made

    def _plotted(self, c: Shown, part: slice) -> list[Any]:
        """A chart keeps a copy of its values, for programs that do not read them from the cells."""
        return ["" if value is None else value for value in self._known(c.values[part])]

    def _known(self, values: list[Any]) -> list[Any]:
        return [self.unknown if isinstance(value, float) and value - value else value for value in values]

    def _table(self, table: Table, columns: Sequence[Shown], at: Stretch, alone: bool) -> None:
        first, last = list(table.index.values()), at.row + at.stop - at.start - 1
        rooms = self._rooms(table)
        if table.header:
            headers = [
                Cells(number, c.column.span, [self.formats.number(f"header {_side(c)}")], [c.header])
                for number, c in zip(first, columns)
            ]
            self._add(at.row - 1, [_header_height(columns, rooms, alone)], headers)
        if table.header and alone:
            self.header = at.row - 1
            self.sheet.autofilter(at.row - 1, 0, last - (table.total and at.stop == len(table)), first[-1])
            if at.row <= 3:
                self.sheet.freeze_panes(at.row, 0)
        for start in range(at.start, at.stop, BLOCK):
            self._rows(table, columns, at, range(start, min(start + BLOCK, at.stop)), rooms)
        for number, c in zip(first, columns):
            self._tones((at.row, number, last, number), c.column.tones)
            if c.column.quantity == "utilisation":
                cell = f"{table.letters[c.column.key]}{at.row + 1}"
                for tone, test in (("bad", ">1"), ("open", ">0.9"), ("good", ">=0")):
                    rule = {"type": "formula", "criteria": f"=AND(ISNUMBER({cell}),{cell}{test})", "stop_if_true": True}
                    self.sheet.conditional_format(
                        at.row, number, last, number, rule | {"format": self.formats.tones[tone]}
                    )

    def _rows(self, table: Table, columns: Sequence[Shown], at: Stretch, items: range, rooms: Sequence[int]) -> None:
        top, extras = at.row + items.start - at.start, _extras(table, at, items)
        wrapped = [(c.values, room) for c, room in zip(columns, rooms) if c.wraps]
        heights = [ROW] * len(items)
        if wrapped or table.pictures or table.tight:
            heights = [_row_height(table, item, wrapped) for item in items]
        cells = []
        for number, c in zip(table.index.values(), columns):
            values, formulas = c.values[items.start : items.stop], _formulas(table, c.column, at, items)
            looks = self._formats(c, items, extras)
            cells.append(Cells(number, c.column.span, looks, values if c.finite else self._known(values), formulas))
            for row, name in enumerate(values if c.column.links else (), top):
                if name:
                    link = f"internal:{Stretch(name, 0, 0, 0).prefix}A1"
                    self.sheet.write_url(row, number, link, self.formats["body", "General"], name)
        self._add(top, heights, cells)
        for row, (png, height) in enumerate(zip(table.pictures[items.start : items.stop], heights), top):
            if png:
                self._image(png, row, (self.widths[0], height), (self.widths[0] - 8, THUMBNAIL - 8), 0.5)

    def _formats(self, c: Shown, items: range, extras: Sequence[str]) -> list[str]:
        column = c.column
        if callable(column.style) or column.own_digits or column.kinds or column.tones:
            return [self._look(c, item, extra) for item, extra in zip(items, extras)]
        looks = {extra: self._look(c, 0, extra) for extra in dict.fromkeys(extras)}
        return [looks[extra] for extra in extras]

    def _look(self, c: Shown, item: int, extra: str) -> str:
        column, value, number = c.column, c.values[item], c.pattern
        if column.own_digits and isinstance(value, int | float) and math.isfinite(value):
            number = pattern("", c.size, abs(value))
        if column.kinds and column.kinds[item]:
            number = pattern(column.kinds[item], 1.0, 1.0)
        style = column.style(item) if callable(column.style) else column.style
        if column.tones:
            style += f" {column.tones.get(value, '')}"
        return self.formats.number(_looks(c, style, extra), number)


def _extras(table: Table, at: Stretch, items: range) -> list[str]:
    """The look that each row adds to its cells."""
    extras = [""] * len(items)
    if table.group is not None:
        before = max(items.start - 1, at.start)
        for n in np.flatnonzero(table.group[before + 1 : items.stop] != table.group[before : items.stop - 1]).tolist():
            extras[before + 1 + n - items.start] = "rule"
    if table.total and items.stop == len(table):
        extras[-1] = "total"
    return extras


def _formulas(table: Table, column: Column, at: Stretch, items: range) -> list[str | None]:
    if not column.formula:
        return []
    given = map(column.formula, items) if callable(column.formula) else [column.formula] * len(items)
    own, prefix = {key: f"{letter}\0" for key, letter in table.letters.items()}, at.prefix  # \0 stands for the row
    return [
        formula and formula.format_map(own).replace("\0", str(row)).replace(prefix, "")
        for row, formula in enumerate(given, at.row + items.start - at.start + 1)
    ]


def _header_height(columns: Sequence[Shown], rooms: Sequence[int], filtered: bool) -> int:
    count = max(lines(c.header, room + 4, bold=True) for c, room in zip(columns, rooms))
    return count * LINE + (16 if filtered else 3)  # room for filter buttons


def _row_height(table: Table, item: int, wrapped: Sequence[tuple[list[Any], int]]) -> int:
    """`wrapped` holds the values of each column that wraps, and its room."""
    count = max((lines(own[item], room) for own, room in wrapped if isinstance(own[item], str)), default=1)
    first, further = (TIGHT_ROW, TIGHT_LINE) if table.tight else (ROW, LINE)
    return min(max(first + (count - 1) * further, THUMBNAIL if table.pictures and table.pictures[item] else 0), TALLEST)


def _side(c: Shown) -> str:
    return "centre" if c.column.tones else "right" if c.column.quantity else "flush" * c.column.flush


def _looks(c: Shown, style: object, extra: str) -> str:
    return f"{_side(c)} {'wrap' * c.wraps} {'link' * c.column.links} {style} {extra}"
