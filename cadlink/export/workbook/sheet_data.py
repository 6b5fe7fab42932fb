"""The cells of worksheets as XML (ECMA-376, part 1, §18.3.1 and §18.4), a column at a time.

XlsxWriter takes several calls for each cell, which would be most of a report's time. So it writes a book that has all
but the cells, and `fill` puts them in.
"""

import re
from collections.abc import Iterable, Sequence
from io import BytesIO
from itertools import chain, repeat
from shutil import copyfileobj
from typing import IO, Any, NamedTuple
from zipfile import ZIP64_LIMIT, ZIP_DEFLATED, ZipFile

import orjson
from xlsxwriter.utility import xl_col_to_name, xl_range

LEVEL = 4  # of compression: files 7% larger than at the usual 6, in under half the time
LONGEST = 32_767  # UTF-16 units in a cell
_STRINGS = "xl/sharedStrings.xml"
_CODED = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")  # §22.9.2.19


class Cells(NamedTuple):
    """Cells under each other. A value is a finite number, a text, or None for an empty cell."""

    column: int
    span: int  # sheet columns, which are merged
    looks: Sequence[str]  # the numbers of their formats
    values: Sequence[Any]
    formulas: Sequence[str | None] = ()  # without the "="; the values are their results


class Strings(dict[str, str]):
    """A book's shared texts, each with what stands for it in a cell."""

    def __missing__(self, text: str) -> str:
        return self.setdefault(text, f'" t="s"><v>{len(self)}</v></c>')

    def xml(self) -> bytes:
        items = "".join(f'<si><t xml:space="preserve">{_escaped(_clipped(text))}</t></si>' for text in self)
        return (
            '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
            f'<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">{items}</sst>'
        ).encode()


class SheetData:
    """The cells of one worksheet, which are added from the top down and wait in `file`."""

    def __init__(self, sheet: Any, strings: Strings, file: IO[bytes]) -> None:
        self._sheet, self._strings, self._file = sheet, strings, file
        self._corner = (0, 0)
        sheet.write_string(0, 0, "-")  # never seen: it makes the book declare its shared strings

    def add(self, top: int, heights: Sequence[float], columns: Sequence[Cells]) -> None:
        """One row for each height, which is in pixels."""
        rows, points = range(top, top + len(heights)), {height: f"{0.75 * height:.16g}" for height in set(heights)}
        names = [str(row + 1) for row in rows]
        starts = [f'<row r="{name}" ht="{points[height]}" customHeight="1">' for name, height in zip(names, heights)]
        parts: list[Iterable[str]] = [starts]
        for cells in columns:
            letter, last = xl_col_to_name(cells.column), cells.column + cells.span - 1
            parts += [repeat(f'<c r="{letter}'), names, repeat('" s="'), cells.looks, self._contents(cells)]
            if cells.span > 1:  # the covered cells carry the borders
                self._sheet.merge += [[row, cells.column, row, last] for row in rows]
                covered = [*(f'<c r="{xl_col_to_name(n + 1)}' for n in range(cells.column, last)), ""]
                parts.append([f'{name}" s="{look}"/>'.join(covered) for name, look in zip(names, cells.looks)])
        self._file.write("".join(chain.from_iterable(zip(*parts, repeat("</row>")))).encode())
        self._corner = (rows[-1], max(self._corner[1], last))

    def _contents(self, cells: Cells) -> list[str]:
        """Of each cell, the XML that follows the number of its format."""
        values = cells.values
        if any(cells.formulas):
            return [_formula(f, value) if f else self._content(value) for f, value in zip(cells.formulas, values)]
        if isinstance(values[0], float) and set(map(type, values)) == {float}:
            numbers = f"{orjson.dumps(values).decode()[1:-1]},".replace(".0,", ",")
            return ('"><v>' + numbers.replace(",", '</v></c>,"><v>')).split(",")[:-1]
        return list(map(self._content, values))

    def _content(self, value: Any) -> str:
        if isinstance(value, str):
            return self._strings[value] if value else '"/>'
        return '"/>' if value is None else f'"><v>{value:.16G}</v></c>'

    def write(self, empty: str, archive: ZipFile, name: str) -> None:
        """`empty` is the XML of the worksheet without its cells."""
        head, tail = re.split("<sheetData>.*</sheetData>", empty, flags=re.DOTALL)
        head = re.sub('(?<=<dimension ref=")[^"]*', xl_range(0, 0, *self._corner), head)
        with archive.open(name, "w", force_zip64=self._file.tell() > 0.9 * ZIP64_LIMIT) as part:
            part.write(f"{head}<sheetData>".encode())
            self._file.seek(0)
            copyfileobj(self._file, part)
            part.write(f"</sheetData>{tail}".encode())


def fill(empty: IO[bytes], sheets: Sequence[SheetData], strings: Strings) -> BytesIO:
    """The book that XlsxWriter wrote to `empty`, with the cells of each of its worksheets."""
    waiting = {f"xl/worksheets/sheet{n}.xml": sheet for n, sheet in enumerate(sheets, 1)}
    with ZipFile(empty) as given, ZipFile(packed := BytesIO(), "w", ZIP_DEFLATED, compresslevel=LEVEL) as archive:
        for name in dict.fromkeys([*given.namelist(), *waiting, _STRINGS]):
            content = given.read(name)
            if name in waiting:
                waiting[name].write(content.decode(), archive, name)
            else:
                with archive.open(name, "w") as part:
                    part.write(strings.xml() if name == _STRINGS else content)
    return packed


def _formula(formula: str, value: Any) -> str:
    if isinstance(value, str):
        return f'" t="str"><f>{_escaped(formula)}</f><v>{_escaped(value)}</v></c>'
    return f'"><f>{_escaped(formula)}</f><v>{"" if value is None else value}</v></c>'


def _clipped(text: str) -> str:
    return text.encode("utf-16-le", "replace")[: 2 * LONGEST].decode("utf-16-le", "ignore")


def _escaped(text: str) -> str:
    if "_x" in text or not text.isprintable():
        text = text.encode("utf-8", "replace").decode()  # a file's name can hold bytes that are no text
        text = _CODED.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
