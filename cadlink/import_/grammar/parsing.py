"""From a layer's name to its meaning, or to the first thing that is wrong with it."""

import math
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from cadlink.common.units import LENGTH, NUMBER, Dimension, Values, read_unit
from cadlink.diagnostics import CadlinkError, fault, suggestion
from cadlink.import_.grammar.layers import (
    CLADDING,
    CLOSEST,
    LENGTHS,
    MEMBERS,
    ROLES,
    SPANS,
    SYNONYMS,
    VALUE,
    Layer,
    Names,
    Range,
    Role,
    reads_as_component,
    role_of,
    words_of,
)
from cadlink.import_.grammar.near_misses import as_restraint, as_shaping, repaired
from cadlink.import_.grammar.portuguese import Keywords
from cadlink.materials import TIMBERS
from cadlink.model import DIRECTIONS, LINE_ACTIONS, SPRINGS
from cadlink.text import phrase


def parse(layer: str, names: Names) -> Layer:
    """Raises CadlinkError with the first thing that is wrong."""
    words = words_of(layer)
    first = role_of(layer)
    if first == "TAPER":
        return _taper(words[1:])
    if first is None:
        meant = (as_restraint(layer) if names.designing else []) or as_shaping(layer)
        hint = phrase("did-you-mean", names="_".join(meant)) if meant else repaired(layer)
        raise fault("layer-first-word", word=words[0] if words else layer, hint=hint)
    role = ROLES[first]
    if first in MEMBERS and any(word.startswith(LENGTHS) for word in words):
        with suppress(CadlinkError):  # LY7 may be part of the name of a section or a material
            keys = {key: kind for key, kind in role.keys.items() if key not in LENGTHS}
            return _parse(first, replace(role, keys=keys), words[1:], names)
    return _parse(first, role, words[1:], names)


def _parse(first: str, role: Role, words: list[str], names: Names) -> Layer:
    case = _case(words.pop(0) if words else "") if first == "LOAD" else ""
    flags, values, rest = set(), {}, list[str]()
    for word in words:
        word = "MOVING" if (first, word) == ("LOAD", "MOVEL") else word
        found = VALUE.fullmatch(word)
        if SYNONYMS.get(word, word) in role.flags:
            flags.add(SYNONYMS.get(word, word))
        elif found and (key := SYNONYMS.get(found[1], found[1])) in role.keys and not _is_name(found, rest, names):
            if key in values:
                raise fault("layer-repeats", key=found[1])
            turning = first == "CONTROL" and any(w in DIRECTIONS[3:] for w in words)
            values[key] = _range(found, NUMBER if turning else role.keys[key], names.values)
        elif role.named and first != "LOAD" and not (word in role.keys and first in MEMBERS and rest):
            rest.append(word)
        else:
            raise _stray(word, words, role)
    name, material = _section_and_material(first, rest, names) if first != "MONITOR" else ("_".join(rest), "")
    return _checked(Layer(first, frozenset(flags), values, case or name, material))


def _taper(words: Sequence[str]) -> Layer:
    """Its depths are in mm, as the sizes of a section's name are."""
    size = r"(\d+(?:[.,P]\d+)?)(?:MM)?"
    found = re.fullmatch(f"{size}_?(?:TO|PARA)_?{size}", "_".join(words))
    if not found:
        raise fault("layer-taper", example=Keywords(ROLES["TAPER"].example))
    first, last = (float(re.sub("[P,]", ".", text)) / 1e3 for text in found.groups())
    if not (min(first, last) > 0 and max(first, last) < 1e3):
        raise fault("value-out-of-range", key=words[0], name="TAPER")
    return Layer("TAPER", values={"H": (first, last)})


def parse_cladding(layer: str, names: Names) -> Layer:
    """Raises CadlinkError. A deck's span says nothing in a plane frame, so a layer has one option at most."""
    words = [re.sub("^LARGURA", "WIDTH", SYNONYMS.get(word, word)) for word in words_of(layer)[1:]]
    flags, values = set(), {}
    for count, word in enumerate(words):
        found = VALUE.fullmatch(word)
        if word in SPANS and not count:
            flags.add(word)
        elif found and found[1] == "WIDTH" and not count:
            values["WIDTH"] = _range(found, LENGTH, names.values)
            if values["WIDTH"][0] <= 0:
                raise fault("value-not-positive", key="WIDTH", name="CLADDING")
        else:
            raise _stray(word, words, replace(CLADDING, flags=(), keys={}) if count else CLADDING)
    return Layer("CLADDING", frozenset(flags), values)


def _is_name(found: re.Match[str], earlier: Sequence[str], names: Names) -> bool:
    """Whether a word like LY7 is the section or the material, which the earlier words have not yet given."""
    if found[1] not in LENGTHS:
        return False
    if not earlier and names.is_section(found[0]):
        return True
    return found[0] in names.materials and not any(word in names.materials for word in earlier)


def _case(word: str) -> str:
    if reads_as_component(word) or not re.fullmatch(r"[^\W\d_][\w.+-]*", word):
        raise fault("layer-no-case")
    return word


def _range(found: re.Match[str], dimension: Dimension, values: Values) -> Range:
    key, first, last, unit = found.groups()
    size = values.size(dimension)
    if unit:
        known = read_unit(unit)
        if known is None or known[1] != dimension:
            raise fault("layer-unit", key=key, unit=unit)
        size = known[0]
    if last and key not in LINE_ACTIONS:
        raise fault("layer-varies", key=key)
    a, b = (float(re.sub("[P,]", ".", text)) * size for text in (first, last or first))
    if not max(abs(a), abs(b)) < 1e30:
        raise fault("value-out-of-range", key=key, name=found[0])
    return a, b


def _stray(word: str, words: Sequence[str], role: Role) -> CadlinkError:
    if SYNONYMS.get(word, word) in role.keys:
        return fault("layer-no-value", key=word)
    if word[0].isdigit() and words.index(word) and (before := words[words.index(word) - 1])[-1].isdigit():
        return fault("layer-lost-decimal", word=word, fix=f"{before}P{word}")
    key = re.sub(r"[-+\d].*", "", word)
    known = [*role.flags, *role.keys, *(other for other, same in SYNONYMS.items() if same in (*role.flags, *role.keys))]
    if "ROLLER" in role.flags:
        return fault("layer-support-word", word=word, hint=suggestion(key, known))
    return fault("layer-word", word=word, example=Keywords(role.example), hint=suggestion(key, known))


def _section_and_material(first: str, words: list[str], names: Names) -> tuple[str, str]:
    if not ROLES[first].named or first == "LOAD":
        return "", ""
    material = ""
    for at in reversed(range(len(words))):
        for span in (2, 1):  # C30 37 is C30-37
            if not material and len(words) > span and "-".join(words[at : at + span]) in names.materials:
                material = "-".join(words[at : at + span])
                words = words[:at] + words[at + span :]
    if not material and not (first in MEMBERS and names.is_section(" ".join(words))):
        # A grade of timber is a material only where nothing else is meant: C16 is also a column's mark.
        grades = [at for at, word in enumerate(words) if word in TIMBERS]
        if grades and len(words) > 1:
            material, words = words[grades[-1]], words[: grades[-1]] + words[grades[-1] + 1 :]
    name = " ".join(words)
    if not name or (not material and name in names.materials):
        raise fault("layer-no-section", example=Keywords(ROLES[first].example))
    if first not in MEMBERS:
        if not material:
            raise fault(
                "layer-no-material", example=Keywords(ROLES[first].example), hint=suggestion(words[-1], names.materials)
            )
    elif not names.is_section(name):
        if len(words) > 1 and names.is_section(" ".join(words[:-1])) and not words[-1][0].isdigit():
            if re.fullmatch(r"(S|C|D|GL)\d+([-/]\d+)?[A-Z]*", words[-1]):
                close = [known for known in names.materials if known.startswith(f"{words[-1]}-")]
                close = close or list(dict.fromkeys([*names.materials, *TIMBERS]))
                known_ones = ", ".join([*list(names.materials)[:30], "C14…C50, D18…D80, GL20H…GL32C"])
                raise fault("unknown-material", name=words[-1], known=known_ones, hint=suggestion(words[-1], close))
            known = [*names.materials, *ROLES[first].flags, *ROLES[first].keys]
            raise fault(
                "layer-word", word=words[-1], example=Keywords(ROLES[first].example), hint=suggestion(words[-1], known)
            )
        if split := re.search(r"(\S*\d) (\d\S*)", name):
            raise fault("layer-lost-decimal", word=split[2], fix=f"{split[1]}P{split[2]}")
        if shape := re.fullmatch(r"(\d+)X(\d+)", words[0]):  # as a concrete drawing names it, in cm
            sizes = [int(size) * (10 if max(map(int, shape.groups())) < 150 else 1) for size in shape.groups()]
            raise fault("unknown-section", name=words[0], hint=phrase("did-you-mean", names="RECT{}x{}".format(*sizes)))
        if len(words) > 1 and not material and re.fullmatch(r"(S|C|GL)\d+[A-Z]*", words[-1]):
            name = " ".join(words[:-1])
        raise fault("unknown-section", name=name, hint=nearest_sections(name, names.sections()))
    return name, material


def nearest_sections(name: str, known: Collection[str]) -> Any:
    """The sizes closest in number within the family, else the names closest in spelling."""

    def parts(text: str) -> tuple[str, list[float]]:
        return re.sub(r"[\d. ]", "", text.upper()), [float(n) + 1 for n in re.findall(r"\d+(?:\.\d+)?", text)]

    letters, sizes = parts(name)
    family = {other: split[1] for other in known if (split := parts(other))[0] == letters}
    if not family or not sizes:
        return suggestion(name.replace(" ", ""), known)
    close = sorted(family, key=lambda other: sum(abs(math.log(a / b)) for a, b in zip(sizes, family[other])))
    return phrase("did-you-mean", names=", ".join(close[:3]))


def _checked(layer: Layer) -> Layer:
    role, keys = layer.role, layer.values.keys()
    for key in keys & {*SPRINGS, "K", "SCALE", "DIV", *LENGTHS, "EVERY"}:
        if layer.value(key) < 0 or (layer.value(key) == 0 and role not in ("HINGE", "SUPPORT")):
            raise fault("value-not-positive", key=key, name=role)
    if "DIV" in keys and (layer.value("DIV") % 1 or layer.value("DIV") > 1000):
        raise fault("layer-divisions")
    if layer.value("EVERY", CLOSEST) < CLOSEST * (1 - 1e-9):
        raise fault("restraints-too-close", mm=layer.value("EVERY") * 1e3, least=CLOSEST * 1e3)
    complete = {
        "SUPPORT": bool(layer.flags - {"NOTENSION"} or keys & set(SPRINGS)),
        "SOIL": "K" in keys,
        "LOAD": bool(keys) or "MOVING" in layer.flags,
        "CONTROL": len(layer.flags) == 1 and layer.value("TO") != 0,
        "MONITOR": bool(layer.name),
    }
    if not complete.get(role, True):
        raise fault("layer-incomplete", example=Keywords(ROLES[role].example))
    if role == "LOAD" and not (layer.takes_markers or layer.takes_faces or keys <= set(LINE_ACTIONS) or keys == {"F"}):
        raise fault("layer-mixed-loads")
    if (
        role == "LOAD"
        and layer.flags
        and (len(layer.flags) > 1 or (bool(keys) if "MOVING" in layer.flags else not layer.takes_faces))
    ):
        raise fault("layer-load-option", word=min(layer.flags))
    return layer
