"""What each layer of a drawing means: by its own name, or by a LAYER statement."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from cadlink.common.files import fold
from cadlink.diagnostics import CadlinkError, Log, fault
from cadlink.import_.grammar.layers import (
    LENGTHS,
    MEMBERS,
    SHAPING,
    Layer,
    bare,
    flange_of,
    is_cladding,
    reads_as_component,
    role_of,
    words_of,
)
from cadlink.import_.grammar.near_misses import as_meant, nearly
from cadlink.import_.grammar.parsing import parse, parse_cladding
from cadlink.import_.grammar.sections_and_materials import Schedule
from cadlink.import_.grammar.statements import ANY_CASE, Setting, Settings, complain
from cadlink.model import DIRECTIONS, LINE_ACTIONS
from cadlink.sections.entry import spelling
from cadlink.text import Phrase, phrase

IGNORE = ("IGNORE", "IGNORAR")


@dataclass(frozen=True)
class Rule:
    pattern: re.Pattern[str]
    wild: bool
    setting: Setting

    @property
    def ignores(self) -> bool:
        return fold(self.setting.value) in IGNORE

    def matches(self, layer: str) -> bool:
        return bool(self.pattern.fullmatch(fold(layer)) or self.pattern.fullmatch(fold(bare(layer))))


def rules_of(settings: Settings) -> list[Rule]:
    """The last statement comes first. Only * and ? are wild: an office's layer may hold brackets."""
    rules = []
    for text, setting in settings.named("LAYER").items():
        *heads, tail = (re.escape(part).replace(r"\?", ".") for part in text.split("*"))
        # Atomic groups keep a pattern of many stars from taking exponential time.
        pattern = heads[0] + "".join(f"(?>.*?{part})" for part in heads[1:]) + ".*" + tail if heads else tail
        rules.append(Rule(re.compile(pattern), "*" in text or "?" in text, setting))
    return rules[::-1]


def holds_settings(layer: str, rules: Iterable[Rule], hidden: Collection[str]) -> bool:
    own = words_of(layer) == ["CADLINK"]
    for rule in rules:
        skipped = (
            rule.wild
            and not rule.ignores
            and (own or layer.upper() in hidden or role_of(layer) not in (None, "RESTRAINT", *SHAPING))
        )
        if rule.matches(layer) and not skipped and not (own and rule.wild):
            return words_of(rule.setting.value) == ["CADLINK"]
    return own


class LayerMap:
    def __init__(
        self, layers: Collection[str], hidden: Collection[str], settings: Settings, schedule: Schedule, log: Log
    ) -> None:
        self.log, self.hidden, self.names = log, hidden, schedule.names
        self.rules = rules_of(settings)
        self.broken: set[str | None] = set()  # the roles of layers that are at fault
        self.unread = settings.unread
        self._clad = bool(settings.get("WIND") or settings.get("SNOW"))
        self._undefined = set(settings.unread)  # sections and materials whose definitions are at fault
        self.doubtful: list[str] = []  # at fault only if they touch the structure: see `settle`
        self._parsed: dict[str, Layer | CadlinkError] = {}
        self._rules: dict[str, Rule | None] = {}
        for name in [*layers, *(rule.setting.value for rule in self.rules)]:
            role, words = as_meant(name)
            if role == "SECTION":
                try:
                    section = parse(name, self.names).name
                    schedule.declared[spelling(section)] = section
                except CadlinkError:
                    if not self.is_ignored(name) and nearly(name, self.names) == "error":
                        self._undefined.update(words[:1])
        for rule in self.rules:
            if not rule.ignores:
                self.target(rule.setting.value, rule.setting)
            if not any(map(rule.matches, layers)):
                line = rule.setting.line
                log.warn("layer-unmatched", at=line.at, where=line.where, line=line.text.strip())

    def parsed(self, name: str) -> Layer | CadlinkError:
        if name not in self._parsed:
            try:
                self._parsed[name] = (parse_cladding if self._clad and is_cladding(name) else parse)(name, self.names)
            except CadlinkError as error:
                self._parsed[name] = fault("cladding-idle") if is_cladding(name) and not self._clad else error
        return self._parsed[name]

    def target(self, name: str, setting: Setting) -> Layer | None:
        """The right-hand side of a LAYER or AT statement."""
        found = self.parsed(name)
        if isinstance(found, Layer):
            return found
        if is_cladding(name) and not self._clad:
            return None
        if not self._follows(name):
            complain(self.log, setting.line, found.diagnostics[0].text)
        self._give_up(name)
        return None

    def _give_up(self, name: str) -> None:
        role, words = as_meant(name)
        self.broken.add(role)
        if is_cladding(name):
            self.unread.add("CLADDING")
        if role == "LOAD":
            self.unread.add(words[0] if words and not reads_as_component(words[0]) else ANY_CASE)

    def _follows(self, name: str) -> bool:
        """Whether a layer fails only for want of a definition whose own fault is reported."""
        role, words = role_of(name), words_of(name)[1:]
        if role == "SECTION":
            return bool(self._undefined.intersection(words[1:]))
        return role in (*MEMBERS, "REBAR") and bool(self._undefined.intersection(words))

    def _rule(self, name: str) -> Rule | None:
        if name not in self._rules:
            spared = name.upper() in self.hidden or fold(bare(name)) == "DEFPOINTS"
            spared = spared or (isinstance(self.parsed(name), Layer) and not self._dormant(name))
            fitting = (r for r in self.rules if r.matches(name) and (r.ignores or not (r.wild and spared)))
            self._rules[name] = next(fitting, None)
        return self._rules[name]

    def of(self, name: str) -> Layer | None:
        rule = self._rule(name)
        meant = rule.setting.value if rule else name
        found = None if (rule and rule.ignores) or self._dormant(meant) else self.parsed(meant)
        return found if isinstance(found, Layer) else None

    def _dormant(self, name: str) -> bool:
        """Without DESIGN, a restraint's layer is read like any other of the drafter's own."""
        return not self.names.designing and role_of(name) == "RESTRAINT" and isinstance(self.parsed(name), Layer)

    def note_if_idle(self, meant: str, name: str, at: object = None) -> bool:
        """Says so if a layer, read as `meant`, is waiting for DESIGN. Returns whether it is left out meanwhile."""
        layer = self.parsed(meant)
        if self._dormant(meant):
            self.log.note("restraint-idle", name, at)
        elif isinstance(layer, Layer) and not self.names.designing and layer.values.keys() & LENGTHS:
            self.log.note("lengths-idle", name, at)
        return self._dormant(meant)

    def is_spare(self, name: str) -> bool:
        """Whether a layer has no meaning, and was not asked to be ignored."""
        return not self._rule(name) and not self.of(name) and fold(bare(name)) != "DEFPOINTS"

    def is_ignored(self, name: str) -> bool:
        """By a statement."""
        rule = self._rule(name)
        return rule is not None and rule.ignores

    def takes_markers(self, name: str) -> bool:
        layer = self.of(name)
        return layer is not None and layer.allows_markers

    def judge(self, name: str, at: object, strict: bool = False) -> Layer | None:
        """The meaning of a layer that holds geometry, after saying what there is to say about its name.

        A member layer that is at fault comes back without a section, so that its lines are still checked.
        """
        rule, layer = self._rule(name), self.of(name)
        if self.note_if_idle(rule.setting.value if rule else name, name, at):
            return None
        if layer and name.upper() in self.hidden:
            self.log.note("layer-hidden", name)
        if rule:
            if rule.wild and not rule.ignores and nearly(name, self.names) == "error":
                self.log.warn("layer-swallowed", name, at, target=rule.setting.value)
            return layer or self._stand_in(rule.setting.value)
        found = self.parsed(name)
        if isinstance(found, Layer):
            return found
        verdict = "error" if self._clad and is_cladding(name) else nearly(name, self.names)
        if verdict == "doubtful" and not strict:
            self.doubtful.append(name)
            return None
        return self.settle(name, at, strict or verdict == "error") if strict or verdict else None

    def settle(self, name: str, at: object, at_fault: bool) -> Layer | None:
        """For a name that does not parse: an error, or else a warning that the layer is ignored."""
        error = self.parsed(name)
        assert isinstance(error, CadlinkError)
        if not at_fault:
            self.log.warn("layer-ignored", name, at, reason=error.diagnostics[0].text)
            return None
        if not self._follows(name):
            self.log.absorb(error, name, at)
        self._give_up(name)
        return self._stand_in(name)

    @staticmethod
    def _stand_in(name: str) -> Layer | None:
        role = as_meant(name)[0]
        return Layer(role) if role and role in MEMBERS else None


def in_words(layer: Layer) -> Phrase:
    role, words = layer.role, [*sorted(layer.flags), *layer.values]
    if role in MEMBERS:
        what = ", ".join(filter(None, [layer.name or "?", layer.material, *sorted(layer.flags)]))
        if layer.value("ROT"):
            what += f", ROT {layer.value('ROT'):g}°"
        what += "".join(f", {key} {layer.value(key):.6g} m" for key in LENGTHS if key in layer.values)
        return phrase(f"meaning-{role.lower()}", what=what)
    if role == "RESTRAINT":
        held = phrase(("restraint-whole", "restraint-top", "restraint-bottom")[flange_of(layer)])
        every = layer.value("EVERY")
        return phrase("meaning-restraints-spaced" if every else "meaning-restraints", what=held, every=every)
    if role == "TAPER":
        return phrase("meaning-taper", first=layer.values["H"][0] * 1e3, last=layer.values["H"][1] * 1e3)
    if "SLIDING" in layer.flags:
        return phrase("meaning-sliding")
    values = [f"{key} {_amount(key, a, b, layer)}" for key, (a, b) in layer.values.items()]
    what = ", ".join([*sorted(layer.flags), *values])
    if role == "LOAD":
        if layer.takes_faces or not layer.values:
            return phrase("meaning-load-area" if layer.values else "meaning-load-moving", name=layer.name, what=what)
        kind = "line" if words[0] in LINE_ACTIONS else "movement" if set(words) <= set(DIRECTIONS) else "point"
        return phrase(f"meaning-load-{kind}", name=layer.name, what=what)
    key = "meaning-spring-hinge" if role == "HINGE" and layer.value("K") else f"meaning-{role.lower()}"
    return phrase(key, name=layer.name, material=layer.material, what=what)


_UNITS = (
    ("DTZ?", "K"),
    ("ANGLE", "°"),
    ("WIDTH", "m"),
    ("AP?.", "kN/m²"),
    ("KR.", "kN·m/rad"),
    ("[QPK].", "kN/m"),
    ("F.?", "kN"),
    ("M.", "kN·m"),
    ("U.", "m"),
    ("R.", "rad"),
)


def _amount(key: str, first: float, last: float, layer: Layer) -> str:
    """In kN and m, which shows how a unit or a VALUES statement was taken."""
    if key == "K":
        unit = "kN/m²" if layer.role == "SOIL" else "kN·m/rad"
    else:
        like = min(layer.flags) if key == "TO" else key
        unit = next((unit for pattern, unit in _UNITS if re.fullmatch(pattern, like)), "")
    return (f"{first:.6g} {unit}" if first == last else f"{first:.6g} → {last:.6g} {unit}").replace(" °", "°")
