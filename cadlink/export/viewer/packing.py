"""Putting data, scripts and style into one page."""

import hashlib
import html
import json
import re
import struct
import zlib
from base64 import b64encode
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

Data: TypeAlias = dict[str, Any]
SCRIPTS = ("basics", "camera", "pixels", "paint", "shapes", "symbols", "labels", "member", "panels", "input", "main")
_TYPES = {"f": ("Float32", "<f4"), "i": ("Int32", "<i4"), "u": ("Uint8", "u1"), "b": ("Uint8", "u1")}


def pack(data: Data) -> str:
    """Base64 of zlib of: the length of a JSON text, that text, and the arrays that it points to. See `unpack`."""
    body = bytearray()

    def stored(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        name, kind = _TYPES[value.dtype.kind]
        found = {"array": name, "start": len(body), "count": value.size}
        body.extend(value.astype(kind).tobytes())
        body.extend(bytes(-len(body) % 4))
        return found

    head = json.dumps(data, default=stored, separators=(",", ":"), allow_nan=False).encode("ascii")
    head += b" " * (-len(head) % 4)
    return b64encode(zlib.compress(struct.pack("<I", len(head)) + head + body, 3)).decode("ascii")


def as_json(data: Data) -> str:
    """One line of ASCII in which no text can end a script element."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")


@cache
def _source(name: str) -> str:
    return (Path(__file__).parent / "page" / name).read_text("utf-8")


def page(contents: Data, live: bool = False) -> bytes:
    """A `live` page listens for updates from where it was served; any other may not use the network at all."""
    script = "\n".join(['"use strict";', *(_source(f"{name}.js") for name in SCRIPTS + ("live",) * live)])
    style = _source("style.css")
    allowed = [f"'sha256-{b64encode(hashlib.sha256(part.encode()).digest()).decode()}'" for part in (script, style)]
    policy = f"default-src 'none'; img-src data:; script-src {allowed[0]}; style-src {allowed[1]}"
    parts = {
        "language": contents["language"],
        "policy": policy + "; connect-src 'self'" * live,
        "title": html.escape(contents["title"]),
        "unable": html.escape(contents["words"]["unable"]),
        "style": style,
        "data": as_json(contents),
        "script": script,
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda found: parts[found[1]], _source("index.html")).encode("utf-8", "replace")
