"""Layer names that do not parse: whether they were meant for cadlink, and as what."""

import re
from difflib import get_close_matches
from typing import Any

from cadlink.common.files import fold
from cadlink.import_.grammar.layers import (
    ANNOTATION,
    FIRST_WORDS,
    HOLDS,
    LENGTHS,
    LOADS,
    MEMBERS,
    ROLES,
    SHAPING,
    SPANS,
    SUPPORT_WORDS,
    SYNONYMS,
    USUAL_WORDS,
    VALUE,
    Names,
    bare,
    reads_as_component,
    role_of,
    words_of,
)
from cadlink.model import AREA_ACTIONS, SPRINGS
from cadlink.text import phrase

_FAMILIES = r"(IPE|IPN|INP|HE[ABM]?|UPN|UNP|UPE|CHS|SHS|RHS|RECT|ROUND) ?\d.*|(U[BC]|PFC|HSS|[LWI]) ?\d+X\d.*"


def _loose_words(layer: str) -> list[str]:
    """Words as if hyphens and dots before a letter were separators, and a glued first word stood alone."""
    text = re.sub(r"[-.]+(?=[A-Z])", "_", "_".join(words_of(layer)))
    glued = re.match(rf"({'|'.join(sorted(USUAL_WORDS, key=len, reverse=True))})(?=[A-Z]+\d)", text)
    return words_of(f"{glued[1]}_{text[glued.end() :]}" if glued else text)


def _near_first_word(word: str) -> str | None:
    close = get_close_matches(word, USUAL_WORDS, 1, 0.74) or [w for w in USUAL_WORDS if sorted(w) == sorted(word)]
    return close[0] if close else None


def as_meant(layer: str) -> tuple[str | None, list[str]]:
    """The role and the later words of a name that may be misspelt."""
    words = _loose_words(layer)
    first = _near_first_word(words[0]) if words else None
    start = 0 if first else next((n for n, word in enumerate(words) if word in USUAL_WORDS), None)
    return (None, []) if start is None else (FIRST_WORDS[first or words[start]], words[start + 1 :])


def repaired(layer: str) -> Any:
    words = _loose_words(layer)
    first = _near_first_word(words[0]) if words else None
    if first:
        return phrase("did-you-mean", names="_".join([first, *words[1:]]))
    for at, word in enumerate(words):
        if word in USUAL_WORDS:
            return phrase("did-you-mean", names="_".join(words[at:]))
    if shaped := [at for at, word in enumerate(words) if re.fullmatch(_FAMILIES, word)]:
        return phrase("did-you-mean", names="_".join(["BEAM", *words[shaped[0] :]]))
    return phrase("did-you-mean", names="_".join(["LOAD", *words[-2:]])) if len(words) > 1 else ""


def as_restraint(layer: str) -> list[str]:
    """The words of a name that starts like a restraint's, with the first put right; else none."""
    words = _loose_words(layer)
    close = get_close_matches(words[0], ("RESTRAINT", *ROLES["RESTRAINT"].synonyms), 1, 0.8) if words else []
    return [*close, *words[1:]] if close else []


def as_shaping(layer: str) -> list[str]:
    """The same for RIGID_FLOOR, RIGIDLINKS or TAPER700-350."""
    glued = re.sub(r"[-_. ]", "", fold(bare(layer)))
    known = [word for word, first in FIRST_WORDS.items() if first in SHAPING]
    tapers = [word for word in known if FIRST_WORDS[word] == "TAPER"]
    if len(sizes := re.findall(r"\d+", layer)) in (1, 2) and min(map(int, sizes)) >= 20:
        close = get_close_matches(re.split(r"\d", glued)[0], tapers, 1, 0.8)
        if close:
            return [close[0], f"{sizes[0]}TO{sizes[-1]}"]
    return get_close_matches(re.sub(r"\d+$", "", glued), set(known) - set(tapers), 1, 0.85)


def _is_restraint_option(word: str) -> bool:
    key, known = re.sub(r"[-+.\d].*", "", word), (*ROLES["RESTRAINT"].flags, *ROLES["RESTRAINT"].keys)
    spelt = [*known, *(other for other, same in SYNONYMS.items() if same in known)]
    return not key or bool(get_close_matches(key, spelt, 1, 0.65))


def nearly(layer: str, names: Names) -> str | None:
    """For a name that does not parse: "error" if it was surely meant for cadlink, "warning" if perhaps.

    "doubtful" is a member or a support with a word like a section or an option: it depends on where it is drawn.
    """
    words = _loose_words(layer)
    if not words:
        return None
    if names.designing and (meant := as_restraint(layer)):
        return "error" if any(map(_is_restraint_option, meant[1:])) else "warning"
    if as_shaping(layer):
        return "warning"
    start = 0 if _near_first_word(words[0]) else next((n for n, w in enumerate(words) if w in USUAL_WORDS), None)
    if start is None:  # DEAD_QY-10 and BRACE_L60x60x6 have no first word at all, yet say what they are
        loaded = any(reads_as_component(word) and word[0] in "QF" for word in words)
        shaped = any(re.fullmatch(_FAMILIES, word) and names.is_section(word) for word in words)
        return "warning" if loaded or shaped or _is_slip(words[0]) else None
    later = words[start + 1 :]
    runs = [" ".join(later[a:b]) for a in range(len(later)) for b in range(a + 1, min(a + 3, len(later)) + 1)]
    keyed = [found[1] for word in later if (found := VALUE.fullmatch(word))]
    spoilt = {found[1] for word in later if (found := re.match(r"([A-Z]+)[-+]+\d", word))}  # FY--10, QY-2.
    role = FIRST_WORDS[_near_first_word(words[start]) or words[start]]
    telling = (
        any(names.is_section(run) or re.fullmatch(_FAMILIES, run) for run in runs)
        or any(SYNONYMS.get(word, word) in (*HOLDS, "NOTENSION", *LOADS.keys() - {"F"}) for word in later)
        or any(key in (*SPRINGS, *LOADS.keys() - {"F"}, *ROLES[role].keys.keys() - LENGTHS) for key in keyed)
        or (role == "LOAD" and any(word in (*SPANS, "MOVING", *AREA_ACTIONS) for word in later[1:]))
        or (role == "LOAD" and bool(spoilt & LOADS.keys() - {"F"}))
        or (not start and any(word in names.materials for word in later))
        or (
            not start
            and role == "SUPPORT"
            and any(get_close_matches(w, [*HOLDS[:3], *SUPPORT_WORDS], 1, 0.8) for w in later)
        )
    )
    if telling:
        return "error"
    if role_of(layer) in USUAL_WORDS and later and not any(word.removesuffix("S") in ANNOTATION for word in later):
        known = [*ROLES[role].flags, *names.materials, *(name.upper() for name in names.sections())]
        sized = any(re.search(r"\d", word) or get_close_matches(word, known, 1, 0.75) for word in later)
        if role == "SUPPORT" or (role in MEMBERS and sized):
            return "doubtful"
    return "warning" if not start and _is_slip(words[0]) else None


def _is_slip(word: str) -> bool:
    """A first word as it is, plural, numbered (HINGE1), glued to an option, or mistyped (HINJE, JIONT)."""
    word = re.sub(r"[^A-Z]+$", "", word)
    if word in USUAL_WORDS or word.removesuffix("S") in USUAL_WORDS:
        return True
    if any(word.endswith(hold) and word.removesuffix(hold) in USUAL_WORDS for hold in (*HOLDS, *SUPPORT_WORDS)):
        return True
    # Only markers' words: theirs can be a whole name, and the short ones are a letter from ROAD, TILE or BARS.
    marks = [first for first, role in FIRST_WORDS.items() if ROLES[role].on == "markers" and first[0] == word[:1]]
    return bool(get_close_matches(word, marks, 1, 0.8)) or any(sorted(first) == sorted(word) for first in marks)
