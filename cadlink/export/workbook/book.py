"""Laying sheets out within Excel's row limit, and saving them ready to print on A4."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import cache, partial
from io import BytesIO
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import Any

from xlsxwriter import Workbook

from cadlink.common.units import Values
from cadlink.export.workbook.cells import Shown, shown
from cadlink.export.workbook.layout import Block, Sheet, Stretch, Table, Text
from cadlink.export.workbook.page import Formats, Page
from cadlink.export.workbook.printing import LANDSCAPE, MARGINS, PORTRAIT, lies_down, pages_across
from cadlink.export.workbook.sheet_data import Strings, fill
from cadlink.export.workbook.styles import RULE
from cadlink.text import say
from cadlink.version import __version__

ROWS = 1_048_576  # Excel's limit
HELD = 2_000_000  # bytes of a worksheet's cells that stay in memory; more go to a temporary file
_FONT = '&"Arial,Regular"'  # in 9 pt: LibreOffice shrinks headers with the sheet, whatever the file says


def save(
    sheets: Sequence[Sheet],
    path: Path,
    units: Values | None = None,
    *,
    title: str = "",
    office: str = "",
    foot: str = "",
) -> None:
    """`office` and `title` head every printed page. Raises OSError if the file cannot be written."""
    pages = [list(_laid_out(sheet)) for sheet in sheets]
    empty, strings, cells = BytesIO(), Strings(), []
    with ExitStack() as stack:
        book = Workbook(
            empty, {"default_format_properties": {"font_name": "Arial", "font_size": 10}, "in_memory": True}
        )
        book.set_properties({"title": _plain(title), "company": _plain(office), "comments": f"cadlink {__version__}"})
        book.set_size(1600, 1000)
        book.set_tab_ratio(85)
        formats = Formats(book)
        for sheet, parts in zip(sheets, pages):
            columns = cache(partial(shown, units=units or Values()))
            widths = list(sheet.widths) or _widths([columns(b) for b in sheet.blocks if isinstance(b, Table)])
            for name, placed in parts:
                page = Page(book, formats, strings, stack.enter_context(SpooledTemporaryFile(HELD)), name, widths)
                cells.append(page.cells)
                page.write(placed, columns)
                _set_up(page.sheet, widths)
                if _limit_print(page.sheet, sheet, placed, len(widths)):
                    _frame(page, office, title, foot)
            for name, cell in sheet.names.items():
                book.define_name(name, f"={cell()}")
        book.close()
        path.write_bytes(fill(empty, cells, strings).getbuffer())


def _limit_print(page: Any, sheet: Sheet, placed: Sequence[tuple[Block, Stretch]], columns: int) -> bool:
    """Whether it prints. A sheet without a print area prints whole, so one that is not to print gets an empty cell."""
    if sheet.printed is None:
        return True
    wanted = set(map(id, sheet.blocks[: sheet.printed]))  # a long sheet has them on several worksheets
    if ends := [at.row + at.stop - at.start - 1 for block, at in placed if id(block) in wanted]:
        page.print_area(0, 0, ends[-1], columns - 1)
    else:
        page.print_area(0, columns + 1, 0, columns + 1)
        page.set_tab_color(RULE)
    return bool(ends)


def _laid_out(sheet: Sheet) -> Iterator[tuple[str, list[tuple[Block, Stretch]]]]:
    """Each worksheet's name and what it holds. Rows that do not fit go on in "Name (2)"."""
    name, row, count = sheet.name, 0, 1
    placed: list[tuple[Block, Stretch]] = []
    for block in sheet.blocks:
        size, head, done = (len(block), int(block.header), 0) if isinstance(block, Table) else (1, 0, 0)
        if isinstance(block, Table):
            block.stretches.clear()
        while done < size:
            if row + head >= ROWS:
                yield name, placed
                name, row, count = f"{sheet.name} ({count + 1})", 2, count + 1
                opening = (Text(sheet.title, "title"), Text(say("book-continued", sheet=sheet.name)))
                placed = [(text, Stretch(name, n, 0, 1)) for n, text in enumerate(opening)]
            stretch = Stretch(name, row + head, done, min(size, done + ROWS - row - head))
            placed.append((block, stretch))
            if isinstance(block, Table):
                block.stretches.append(stretch)
            row, done = stretch.row + stretch.stop - done, stretch.stop
    yield name, placed


def _widths(tables: Sequence[Sequence[Shown]]) -> list[int]:
    """Columns grow towards the page's width; an empty one takes up the rest, so that notes have room."""
    count = max(map(len, tables), default=0)
    widths = [max(table[n].width for table in tables if n < len(table)) for n in range(count)]
    for n, column in enumerate(tables[0] if len(tables) == 1 else ()):  # text wraps more before the type gets small
        if column.wraps and (over := sum(widths) - LANDSCAPE) > 0:
            widths[n] = max(widths[n] - over, min(widths[n], 150))
    page = LANDSCAPE if lies_down(sum(widths)) else PORTRAIT
    extra = min(max(page - sum(widths), 0) // max(count, 1), 70)
    widths = [width + extra for width in widths]
    return [*widths, page - sum(widths)] if page - sum(widths) > 30 else widths


def _set_up(sheet: Any, widths: Sequence[int]) -> None:
    sheet.set_paper(9)
    if lies_down(sum(widths)):
        sheet.set_landscape()
    sheet.set_margins(**MARGINS)
    sheet.fit_to_pages(pages_across(widths), 0)
    sheet.hide_gridlines(2)


def _frame(page: Page, office: str, title: str, foot: str) -> None:
    """What every page repeats. A sheet that is not to print has none of it: Excel drops only pages that are blank."""
    sheet = page.sheet
    if page.header is not None:
        sheet.repeat_rows(page.header)
    if pages_across(page.widths) > 1:
        sheet.repeat_columns(0)
    sheet.set_header(f"&L&9{_FONT}{_margin(office, 80)}&R&9{_FONT}{_margin(title, 120)}", {"scale_with_doc": False})
    made = _margin(" · ".join(filter(None, (f"cadlink {__version__}", foot))), 130)
    sheet.set_footer(
        f"&L&9{_FONT}{made}&R&9{_FONT}&A · {say('book-page', page='&P', pages='&N')}", {"scale_with_doc": False}
    )


def _plain(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def _margin(text: str, room: int) -> str:
    """Text for a page's margin, where & starts a code. XlsxWriter takes even &&G and &&[ for one."""
    text = _plain(text)
    for cut in range(min(len(text), room // 2 + 10), -1, -1):
        coded = re.sub(r"&&(?=[G\[])", "&&" + _FONT, text[:cut].replace("&", "&&")) + "…" * (cut < len(text))
        if len(coded.encode("utf-16-le")) <= 2 * room:
            break
    return coded
