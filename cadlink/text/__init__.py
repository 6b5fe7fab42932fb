"""Every text that users see. Each key in the tables beside this file holds [English, Portuguese]."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from string import Formatter

LANGUAGES = ("en", "pt")
_language: ContextVar[str] = ContextVar("language", default="en")


class _Table(Mapping[str, list[str]]):
    """An entry is parsed when it is first asked for, as a run needs few. Each starts a line with `key = [`."""

    def __init__(self) -> None:
        files = (file.read_text("utf-8") for file in sorted(Path(__file__).parent.glob("*.toml")))
        entries = (entry for text in files for entry in re.split(r"\n(?=[\w-]+ = \[)", f"\n{text}")[1:])
        self._entries = {entry.partition(" ")[0]: entry for entry in entries}
        self._parsed: dict[str, list[str]] = {}

    def __getitem__(self, key: str) -> list[str]:
        if key not in self._parsed:
            self._parsed |= tomllib.loads(self._entries[key])
        return self._parsed[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)


@cache
def table() -> Mapping[str, list[str]]:
    return _Table()


class _Figures(Formatter):
    def format_field(self, value: object, format_spec: str) -> str:
        text = format(value, format_spec)
        return decimal(text) if isinstance(value, float) else text


def decimal(number: str) -> str:
    """With the language's decimal mark: in Portuguese, 1.705 would read as a thousand and more."""
    return number.replace(".", ",") if _language.get() == "pt" else number


def say(key: str, /, **values: object) -> str:
    english, portuguese = table()[key]
    return _Figures().vformat(portuguese, (), values) if _language.get() == "pt" else english.format_map(values)


def language() -> str:
    return _language.get()


@contextmanager
def speaking(chosen: str | None) -> Iterator[None]:
    """Texts come in this language inside the block; None leaves it as it is."""
    token = _language.set(chosen or _language.get())
    try:
        yield
    finally:
        _language.reset(token)


@dataclass(frozen=True)
class Phrase:
    """A text put into words only when shown, since a drawing names its language after reading has begun."""

    key: str
    values: tuple[tuple[str, object], ...] = ()

    def __str__(self) -> str:
        return say(self.key, **dict(self.values))


def phrase(key: str, /, **values: object) -> Phrase:
    return Phrase(key, tuple(values.items()))


@dataclass(frozen=True)
class Names:
    """A list in a sentence: the first few, and a count of the rest."""

    names: tuple[str, ...]
    most: int = 8

    def __str__(self) -> str:
        more = say("book-and-more", count=len(self.names) - self.most) if len(self.names) > self.most else ""
        return f"{', '.join(self.names[: self.most])} {more}".strip()
