"""Finding a section by name: an office's catalogues, then the built-in one, then a shape spelt out."""

import hashlib
import json
import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache, lru_cache, partial
from pathlib import Path

from cadlink import materials
from cadlink.common.files import read_bytes, shipped
from cadlink.diagnostics import CadlinkError, Log
from cadlink.sections.entry import Entry, build, by_dimensions, spelling
from cadlink.sections.families import Families
from cadlink.sections.section import Section
from cadlink.text import phrase

WORKBOOK = shipped("section_db") / "sections.xlsx"
_INCHES = {100: 4, 130: 5, 150: 6, 200: 8, 250: 10, 310: 12, 360: 14, 410: 16, 460: 18, 530: 21, 610: 24, 690: 27}
_INCHES |= {760: 30, 840: 33, 920: 36, 1000: 40, 1100: 44}


def fingerprint(workbook: Path) -> str:
    return hashlib.sha256(read_bytes(workbook)).hexdigest()


@cache
def built_in(workbook: Path = WORKBOOK) -> dict[str, Entry]:
    """From the index beside the workbook, which is quicker to open, for as long as it matches the workbook."""
    index = json.loads(read_bytes(workbook.with_suffix(".json")))
    if index["workbook"] != fingerprint(workbook):
        from cadlink.sections.tables import read_catalogue

        return read_catalogue(workbook, Log())[0]
    source = phrase("source-built-in")
    return {
        key: Entry(name, family, {k: v for k, v in zip(index["keys"], values) if v is not None}, source)
        for key, name, family, *values in index["rows"]
    }


def _metric_twin(key: str) -> Entry | None:
    """W310x39 is W12x26: ASTM A6 names each W shape in mm and kg/m too. Mills round that mass differently."""
    found = re.fullmatch(r"W(\d+)X(\d+(?:\.\d+)?)", key)
    if not found or int(found[1]) not in _INCHES:
        return None
    series, mass = f"W{_INCHES[int(found[1])]}X", float(found[2])
    gaps = {k: abs(float(k.removeprefix(series)) * 1.48816 - mass) for k in built_in() if k.startswith(series)}
    nearest = min(gaps, key=lambda other: gaps[other], default=None)
    return built_in()[nearest] if nearest and gaps[nearest] <= max(0.7, 0.01 * mass) else None


@lru_cache(maxsize=2048)
def _standard(key: str) -> Section | None:
    entry = built_in().get(key) or by_dimensions(key) or _metric_twin(key)
    section = build(entry, {}, Log()) if entry else None
    if section and entry and entry.family == "RECT":  # the closed form, free of the mesh's last digits
        return replace(section, Ay=section.A * 5 / 6, Az=section.A * 5 / 6)
    return section


def is_standard(name: str) -> bool:
    return spelling(name) in built_in() or by_dimensions(spelling(name)) is not None


class Catalogue:
    """The built-in sections and materials, under those of CADLINK_CATALOG, under those of `files`."""

    def __init__(self, files: Iterable[Path], log: Log) -> None:
        self.office: dict[str, Entry] = {}
        self.materials = dict(materials.BUILT_IN)
        self._log = log
        self._built: dict[str, Section] = {}
        shared = [Path(p.strip('" ')) for p in os.environ.get("CADLINK_CATALOG", "").split(os.pathsep) if p.strip()]
        for path in [*shared, *files]:
            from cadlink.sections.tables import read_catalogue  # a run without such a file starts sooner

            try:
                entries, found = read_catalogue(path, log)
            except CadlinkError as error:
                log.absorb(error)
                continue
            self.office |= {key: _with_radii(entry, built_in().get(key)) for key, entry in entries.items()}
            self.materials |= found
            for entry in entries.values():
                for flaw in entry.faults:
                    log.warn("catalogue-row-unusable", name=entry.name, reason=flaw.text)

    @property
    def entries(self) -> dict[str, Entry]:
        return built_in() | self.office

    def families(self, hidden: Iterable[str] = ()) -> Families:
        """`hidden` are the names that a drawing gives to sections of its own."""
        return Families(partial(getattr, self, "entries"), self.find, frozenset(hidden))

    def knows(self, name: str) -> bool:
        return spelling(name) in self.office or is_standard(name) or _metric_twin(spelling(name)) is not None

    def find(self, name: str, known_materials: Mapping[str, materials.Material] | None = None) -> Section | None:
        key = spelling(name)
        if key not in self.office:
            return _standard(key)
        if key not in self._built:
            self._built[key] = build(self.office[key], known_materials or self.materials, self._log)
        return self._built[key]


def _with_radii(entry: Entry, standard: Entry | None) -> Entry:
    """A row that repeats a standard section's main dimensions and leaves out its radii takes the standard ones."""
    if standard is None or entry.outline or not entry.has_outline or "r1" in entry.values:
        return entry
    main = [key for key in ("h", "b", "tw", "tf") if key in standard.values]
    if not all(math.isclose(entry.values.get(key, 0.0), standard.values[key], rel_tol=0.01) for key in main):
        return entry
    radii = {key: standard.values[key] for key in ("r1", "r2", "slope") if key in standard.values}
    return replace(entry, values=radii | dict(entry.values))
