"""Looks, units and digits of cells."""

import math
from functools import lru_cache
from typing import Any

from cadlink.common.units import Values
from cadlink.text import say

INK, PALE, RULE = "#1F3A5F", "#E8EDF4", "#C9D1DC"
SERIES = ("#1F5FA8", "#C0392B", "#2E8B57", "#D98E04", "#7D3C98", "#17A2B8", "#6C757D", "#8B5A2B")
TONES = {
    "good": {"bg_color": "#D5EBD3", "font_color": "#1B5E20"},
    "open": {"bg_color": "#FFEDB8", "font_color": "#6B4E00"},
    "bad": {"bg_color": "#F6C9C6", "font_color": "#9B1B12"},
}
_PARAGRAPH = {"bottom": 0, "text_wrap": True, "indent": 0}
LOOKS: dict[str, dict[str, Any]] = {
    "title": _PARAGRAPH | {"font_size": 14, "bold": True, "font_color": INK},
    "office": _PARAGRAPH | {"font_size": 11, "bold": True, "font_color": INK, "bottom": 2, "bottom_color": INK},
    "heading": _PARAGRAPH | {"font_size": 11, "bold": True, "font_color": INK, "valign": "bottom"},
    "part": _PARAGRAPH | {"bold": True, "font_color": INK, "valign": "bottom"},
    "note": _PARAGRAPH | {"font_color": "#4A5563", "valign": "top"},
    "sign": _PARAGRAPH | {"valign": "bottom"},
    "body": _PARAGRAPH | {"valign": "top"},
    "verdict": {"bottom": 0, "text_wrap": True, "font_size": 10, "bold": True},
    "header": {"bold": True, "font_color": "#FFFFFF", "bg_color": INK, "text_wrap": True, "valign": "top", "bottom": 0},
    "label": {"bg_color": PALE, "font_color": INK, "bold": True},
    "input": {"font_color": "#0000FF", "bg_color": "#FFFBE6"},
    "link": {"font_color": "#1F5FA8", "underline": 1},
    "strong": {"bold": True},
    "total": {"bold": True, "bg_color": PALE},
    "rule": {"top": 1, "top_color": "#7C8AA0"},
    "wrap": {"text_wrap": True},
    "flush": {"indent": 0},
    "right": {"align": "right"},
    "centre": {"align": "center", "indent": 0},
    **TONES,
}
_BASE = {"font_name": "Arial", "font_size": 9, "valign": "vcenter", "align": "left", "indent": 1}
_BASE |= {"bottom": 1, "bottom_color": RULE}

# The least step worth showing, in kN, m and rad.
_STEPS = {"force": 0.01, "moment": 0.01, "line-load": 0.01, "soil": 0.1, "weight": 0.1, "length": 1e-3, "size": 1e-4}
_STEPS |= {"movement": 1e-5, "rotation": 1e-5, "stress": 100.0, "mass": 0.1, "line-mass": 0.01, "volume": 1e-3}
_STEPS |= {"angle": math.radians(0.1), "frequency": 1e-3, "number": 1e-3, "spin": 1.0}
_STEPS |= {"surface": 0.01, "pressure": 1e-3, "bars": 1e-6, "links": 1e-6, "crack": 1e-5, "sag": 1e-4, "dosage": 1.0}
_COARSE = ("bars", "links", "crack", "sag", "dosage")  # a small one gets no more digits
_PATTERNS = {"count": "0", "share": "0.0%", "utilisation": "0.0%", "tiny": "0.0E+00", "factor": '0.00##;-0.00##;"–"'}
_PATTERNS |= {"span": '[>=100000]"< L/100000";[<100000]"L/"0;0', "plain": "General", "ratio": "0.000"}
_PATTERNS |= {"height": _PATTERNS["span"].replace("L/", "H/")}


def status_tones() -> dict[str, str]:
    tones = {"pass": "good", "fail": "bad", "open": "open", "review": "open"}
    return {say(f"status-{key}"): tone for key, tone in tones.items()}


@lru_cache(maxsize=256)
def unit_of(quantity: str, values: Values) -> tuple[str, float]:
    """As `Values.shown`, with the quantities that only tables have."""
    (length, metres), (mass, kilos) = values.shown("length"), values.shown("mass")
    long, reach = ("ft", 0.3048) if mass == "lb" else ("m", 1.0)
    area, square = values.shown("area")
    own = {
        "size": values.shown("movement"),
        "angle": ("°", math.pi / 180),
        "frequency": ("Hz", 1.0),
        "period": ("s", 1.0),
        "expansion": ("10⁻⁶/K", 1e-6),
        "spin": (f"{values.force}·{length}/rad", values.shown("force")[1] * metres),
        "surface": (f"{length}²", metres**2),
        "pressure": values.shown("soil"),
        "volume": (f"{long}³", reach**3),
        "line-mass": (f"{mass}/{long}", kilos / reach),
        "bars": (area, square),
        "links": (f"{area}/{long}", square / reach),
        "crack": values.shown("movement"),
        "sag": values.shown("movement"),
        "dosage": (f"{mass}/{long}³", kilos / reach**3),
    }
    if quantity in ("", "number", *_PATTERNS):
        return "", 1.0
    return own.get(quantity) or values.shown(quantity)


def pattern(quantity: str, size: float, largest: float) -> str:
    """The number format for values up to `largest`, in the unit shown: three digits at least, and six at most."""
    if quantity in _PATTERNS:
        return _PATTERNS[quantity]
    order = math.floor(math.log10(largest)) if largest > 0 else 0
    if quantity not in _STEPS:
        decimals = 3 - order if largest else 0
    else:
        decimals = math.ceil(-math.log10(_STEPS[quantity] / size) - 0.45)
        if quantity not in _COARSE and largest * size > 1e-5 * _STEPS[quantity]:  # anything less is rounding noise
            decimals = max(min(decimals, 5 - order), 2 - order)
    if decimals > 7 or order > 10:
        return "0.000E+00"
    return "0." + "0" * decimals if decimals > 0 else "0"


def properties(looks: str, number: str = "General") -> dict[str, Any]:
    """XlsxWriter's properties for looks that are separated by spaces. A later look wins."""
    found: dict[str, Any] = _BASE | {"num_format": number}
    for look in looks.split():
        found |= LOOKS[look]
    # LibreOffice drops a right indent from some cells, so the format pads; but it garbles a padded exponent.
    if found["align"] == "right" and "header" not in looks and "E+" not in number:
        found |= {"indent": 0, "num_format": ";".join(f"{part}_)_)" for part in (*number.split(";"), "@"))}
    return found


@lru_cache(maxsize=8192)
def pixels(text: str, points: float = 9, bold: bool = False) -> float:
    """The width of a line of Arial, on the safe side."""
    wide, narrow = sum(c.isupper() or c in "mw%_—" for c in text), sum(c in " .,:;'()[]fijlrt-/" for c in text)
    return (6.8 * len(text) + 2.0 * wide - 3.1 * narrow) * points / 9 * (1.08 if bold else 1.0)


@lru_cache(maxsize=1024)
def lines(text: str, width: float, points: float = 9, bold: bool = False) -> int:
    count, space = 0, pixels(" ", points, bold)
    for paragraph in text.split("\n"):
        count, used = count + 1, 0.0
        for word in paragraph.split(" "):
            length = pixels(word, points, bold)
            if used and used + length > width:
                count, used = count + 1, 0.0
            count, used = count + int(length // width), used + length % width + space
    return count
