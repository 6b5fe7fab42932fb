"""The objects of a PDF 1.4 file (ISO 32000-1): pages, one embedded TrueType font, and pictures.

Matplotlib's PDF backend takes several times as long, most of it to start and to lay out each text. ReportLab ships
a font under the GPL, and fpdf2 is under the LGPL.
"""

import io
import unicodedata
import zlib
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from itertools import accumulate
from pathlib import Path

from fontTools import subset  # type: ignore[import-untyped, unused-ignore]
from fontTools.ttLib import TTFont  # type: ignore[import-untyped, unused-ignore]
from PIL import Image

_OUTLINES = {"GlyphOrder", "head", "hhea", "maxp", "loca", "glyf", "hmtx", "cvt ", "fpgm", "prep"}  # clause 9.9
_TO_UNICODE = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <FFFF> endcodespacerange
{}
endcmap CMapName currentdict /CMap defineresource pop end end
"""


def _utf16(words: str) -> str:
    return words.encode("utf-16-be", "replace").hex()


class PdfFile:
    """What adds an object gives the reference to it."""

    def __init__(self) -> None:
        self._objects: list[bytes] = []

    def add(self, entries: str, after: bytes = b"") -> str:
        self._objects.append(f"{len(self._objects) + 1} 0 obj\n<< {entries} >>\n".encode() + after + b"endobj\n")
        return f"{len(self._objects)} 0 R"

    def stream(self, data: bytes, entries: str = "") -> str:
        packed = zlib.compress(data)
        return self.add(f"{entries} /Filter /FlateDecode /Length {len(packed)}", b"stream\n%b\nendstream\n" % packed)

    def image(self, image: Image.Image) -> str:
        """Of red, green, blue and alpha."""
        entries = f"/Type /XObject /Subtype /Image /Width {image.width} /Height {image.height} /BitsPerComponent 8"
        mask = self.stream(image.getchannel("A").tobytes(), f"{entries} /ColorSpace /DeviceGray")
        return self.stream(image.convert("RGB").tobytes(), f"{entries} /ColorSpace /DeviceRGB /SMask {mask}")

    def finish(
        self, contents: Sequence[str], size: Sequence[float], resources: str, about: Mapping[str, str | None]
    ) -> bytes:
        """A page of `size` points for each stream of contents."""
        shared, tree = self.add(resources), f"{len(self._objects) + len(contents) + 1} 0 R"
        page = f"/Type /Page /Parent {tree} /MediaBox [0 0 {size[0]:.4f} {size[1]:.4f}] /Resources {shared}"
        pages = [self.add(f"{page} /Contents {stream}") for stream in contents]
        self.add(f"/Type /Pages /Kids [{' '.join(pages)}] /Count {len(pages)}")
        told = " ".join(f"/{key} <FEFF{_utf16(words)}>" for key, words in about.items() if words)
        info = self.add(f"{told} /CreationDate (D:{datetime.now(UTC):%Y%m%d%H%M%S}Z)")
        root, head = self.add(f"/Type /Catalog /Pages {tree}"), b"%PDF-1.4\n%\xe2\xe3\xcf\xd3\n"
        *starts, end = accumulate(map(len, self._objects), initial=len(head))
        table = f"xref\n0 {len(starts) + 1}\n0000000000 65535 f \n" + "".join(f"{at:010} 00000 n \n" for at in starts)
        trailer = f"trailer\n<< /Size {len(starts) + 1} /Root {root} /Info {info} >>\nstartxref\n{end}\n%%EOF\n"
        return b"".join([head, *self._objects, (table + trailer).encode()])


class Font:
    """Each letter gets a code as it is first used. One that the font lacks shows as a box, and is copied as typed."""

    def __init__(self, file: Path) -> None:
        self._font = TTFont(io.BytesIO(file.read_bytes()), recalcBBoxes=False)
        self._glyphs, self._scale = self._font.getBestCmap(), 1000 / self._font["head"].unitsPerEm
        self._kerning, self._metrics = self._font["kern"].kernTables[0].kernTable, self._font["hmtx"].metrics
        self._codes: dict[str, int] = {}
        self._rows: dict[str, tuple[str, float]] = {}

    def _glyph(self, letter: str) -> str:
        return str(self._glyphs.get(ord(letter), ".notdef"))

    def _width(self, glyph: str) -> int:
        """In thousandths of the font's size."""
        return round(float(self._metrics[glyph][0] * self._scale))

    def typeset(self, row: str) -> tuple[str, float]:
        """The operator that shows a line, and its width as a share of the font's size."""
        if row not in self._rows:
            shown, wide, last = "", 0, ""
            for letter in unicodedata.normalize("NFC", row):
                glyph, code = self._glyph(letter), self._codes.setdefault(letter, len(self._codes) + 1)
                apart = round(self._kerning.get((last, glyph), 0) * self._scale)
                shown += f">{-apart}<{code:04X}" if apart else f"{code:04X}"
                wide, last = wide + apart + self._width(glyph), glyph
            self._rows[row] = f"[<{shown}>] TJ", wide / 1000
        return self._rows[row]

    def embed(self, file: PdfFile) -> str:
        """The letters that were used. Nothing can be typeset after this."""
        font, glyphs, program = self._font, [*map(self._glyph, self._codes)], io.BytesIO()
        # A subset's name starts with six capitals that tell it from other subsets.
        tag = "".join(chr(65 + zlib.crc32(" ".join(glyphs).encode()) // 26**n % 26) for n in range(6))
        name, widths = f"/{tag}+{font['name'].getDebugName(6)}", " ".join(str(self._width(glyph)) for glyph in glyphs)
        *box, ascent, descent = (
            str(round(getattr(font[table], key) * self._scale))
            for table, keys in (("head", "xMin yMin xMax yMax"), ("hhea", "ascent descent"))
            for key in keys.split()
        )
        for table in set(font.keys()) - _OUTLINES:
            del font[table]
        subsetter = subset.Subsetter(subset.Options(notdef_outline=True))
        subsetter.populate(glyphs=glyphs)
        subsetter.subset(font)
        font.save(program)
        descriptor = file.add(
            f"/Type /FontDescriptor /FontName {name} /Flags 32 /FontBBox [{' '.join(box)}] /Ascent {ascent} "
            f"/Descent {descent} /CapHeight {ascent} /ItalicAngle 0 /StemV 0 "
            f"/FontFile2 {file.stream(program.getvalue(), f'/Length1 {len(program.getvalue())}')}"
        )
        numbers = file.stream(b"".join(font.getGlyphID(glyph).to_bytes(2) for glyph in (".notdef", *glyphs)))
        outlines = file.add(
            f"/Type /Font /Subtype /CIDFontType2 /BaseFont {name} /FontDescriptor {descriptor} /W [1 [{widths}]] "
            f"/CIDSystemInfo << /Registry (Adobe) /Ordering (Identity) /Supplement 0 >> /CIDToGIDMap {numbers}"
        )
        letters = (f"1 beginbfchar <{code:04X}> <{_utf16(letter)}> endbfchar" for letter, code in self._codes.items())
        meanings = file.stream(_TO_UNICODE.format("\n".join(letters)).encode())
        return file.add(
            f"/Type /Font /Subtype /Type0 /BaseFont {name} /Encoding /Identity-H /DescendantFonts [{outlines}] "
            f"/ToUnicode {meanings}"
        )
