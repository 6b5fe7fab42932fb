"""The lightest section of its family for each layer.

Estimates propose and trials decide. Each layer first takes what its forces ask for, until that settles. Then sections
only grow, until nothing fails; then they only shrink, until no layer can. So the search cannot oscillate. Trials take
the few results that have governed, and the end is checked under all: what fails there joins the few.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from cadlink.common.progress import advance
from cadlink.common.units import GRAVITY
from cadlink.design.checked import CheckedResults
from cadlink.design.cures import layers_of
from cadlink.design.guide import Guide, stiffening
from cadlink.design.long_term import final_limit
from cadlink.design.trials import Trial, with_sections
from cadlink.diagnostics import CadlinkError, fault
from cadlink.model import Member, Model
from cadlink.results.tapers import mean_area
from cadlink.sections.entry import spelling
from cadlink.sections.families import Size
from cadlink.sections.section import Section
from cadlink.solver.analysis import check_stability
from cadlink.text import phrase

State: TypeAlias = tuple[int, ...]  # each layer's place in its family

ROUNDS = 8  # of following the forces
FEW = 6  # combinations, up to which every trial is whole
DOUBT = 1.15  # an estimate up to this is worth a trial
SCAN = 30  # sizes of a family that are tried where estimates have led nowhere
TRADERS = 5  # the heaviest layers that share a deflection or a sway, among which weight is traded
# What stays open with one section and not with another.
CURABLE = {"gap-slender", "gap-torsion", "gap-sheared", "gap-alone"}


@dataclass(frozen=True)
class Choice:
    """What became of one layer."""

    layer: str
    before: Section
    after: Section
    kept: str  # why it was not sized: no "family", a "material" with no checks, "bars" or a "taper"; else empty
    utilisation: float | None
    deflection: float | None  # over its limit
    masses: tuple[float, float] | None  # kg, before and after

    @property
    def changed(self) -> bool:
        return spelling(self.before.name) != spelling(self.after.name)

    @property
    def fails(self) -> bool:
        return max(self.utilisation or 0.0, self.deflection or 0.0) > 1

    @property
    def saved(self) -> float | None:
        return self.masses[0] - self.masses[1] if self.masses else None


@dataclass(frozen=True)
class Sizing:
    choices: tuple[Choice, ...]
    results: CheckedResults  # whole, with the chosen sections; if none will do, with the last that were tried
    trials: int

    @property
    def found(self) -> bool:
        return self.results.verdict.status != "fail"


def size(model: Model) -> Sizing:
    """Raises CadlinkError if the model cannot be solved with any sections, or has nothing to size.

    The model must have been read with a DESIGN statement, or it would lack its restraints.
    """
    assert model.design
    search = _Search(model)
    trial = search.run()
    assert trial.strength
    choices = []
    for layer, own in layers_of(model).items():
        old, new = model.members[own[0]], trial.model.members[own[0]]
        kept = "" if layer in search.names else "material" if model.sizes(own[0]) else "family"
        kept = "bars" if trial.designs[own[0]].reinforcement else kept
        kept = "taper" if model.tapered[own].any() else kept
        checked = any(trial.designs[n].utilisation is not None for n in own)
        used = float(trial.used[own].max()) if checked else None
        sag = float(trial.sags[own].max()) if final_limit(model) else None
        first, last = (member.section.weight(member.material) for member in (old, new))
        scale = sum(model.lengths[n] * _bulk(model.members[n]) for n in own) * 1e3 / GRAVITY
        masses = (first * scale, last * scale) if first and last else None
        choices.append(Choice(layer, old.section, new.section, kept, used, sag, masses))
    return Sizing(tuple(choices), trial.strength, search.count)


def _bulk(member: Member) -> float:
    """Over that of its named section."""
    return mean_area(member) / member.section.A if member.tapers else 1.0


def _with(state: State, layer: int, place: int) -> State:
    return (*state[:layer], place, *state[layer + 1 :])


class _Search:
    def __init__(self, model: Model) -> None:
        self.model, self.count, self.layers = model, 0, layers_of(model)
        self.loads: tuple[set[str], set[str]] | None = None
        self._recent: dict[State, Trial] = {}
        self._stiffening: set[int] = set()  # layers that were found to cure a deflection or a sway
        self._choose(
            [name for name, own in self.layers.items() if model.sizes(own[0]) and not model.tapered[own].any()]
        )

    def _choose(self, names: list[str]) -> None:
        """The layers to size."""
        if not names:
            raise fault("size-only-tapers" if self.model.tapered.any() else "size-nothing")
        self.names, self.members = names, [self.layers[name] for name in names]
        self.sizes = [self.model.sizes(own[0]) for own in self.members]
        self.lengths = [float(self.model.lengths[own].sum()) for own in self.members]
        self.each, self.heaviest = range(len(names)), tuple(len(sizes) - 1 for sizes in self.sizes)
        self._recent.clear()

    def run(self) -> Trial:
        """A whole trial: of the lightest sections that pass, or else of the last that were tried."""
        state = self._standing(self._drawn())
        first = self.trial(state)
        checked = [n for n in self.each if any(first.designs[m].estimate for m in self.members[n])]
        if len(checked) < len(self.names):
            if first.strength and not first.strength.strength:
                raise fault("size-no-loads")
            self._choose([self.names[n] for n in checked])
            return self.run()
        start = state if first.passes else None
        # The arrangements of a varying load are chosen anew for each trial, so none can be asked for by name.
        # Nor can a few results give the checks that a standard makes in service.
        if len(self.model.combinations) > FEW and not self.model.varying and not any(d.service for d in first.designs):
            self.loads = first.governing(self.layers.values())
            self._recent.clear()
        state = self._follow(state, first)
        while True:
            state = self._grow(state)
            if self.trial(state).passes:
                state = self._trade(self._shrink(self._close(state)))
            if start and (self._mass(start) <= self._mass(state) or not self.trial(state).passes):
                state = self._shrink(self._close(start))
            if self.loads is None:
                return self.trial(self._standing(state))
            whole = self._tried(state, None)
            if whole.passes or (whole.designs and not self.trial(state).passes):
                return whole
            more = tuple(old | new for old, new in zip(self.loads, whole.governing(self.layers.values())))
            self.loads = None if more == self.loads else (more[0], more[1])
            self._recent.clear()

    def trial(self, state: State) -> Trial:
        """Only the last few are kept, since each holds its results."""
        self._recent[state] = self._recent.pop(state) if state in self._recent else self._tried(state, self.loads)
        if len(self._recent) > 3:
            del self._recent[next(iter(self._recent))]
        return self._recent[state]

    def _tried(self, state: State, loads: tuple[set[str], set[str]] | None) -> Trial:
        self.count += 1
        sizes = [self.sizes[n][state[n]] for n in self.each]
        advance(phrase("size-trial", count=self.count, sections=", ".join(size.name for size in sizes)[:60]))
        return Trial(with_sections(self.model, {name: size.section for name, size in zip(self.names, sizes)}), loads)

    def _mass(self, state: State) -> float:
        return sum(self.sizes[n][state[n]].bulk[0] * self.lengths[n] for n in self.each)

    def _guide(self, trial: Trial, layer: int) -> Guide:
        own = self.members[layer]
        return Guide(trial.model.members[own[0]], [trial.designs[n] for n in own])

    def _drawn(self) -> State:
        """A section that is not in its family starts as the one nearest in area."""
        state = []
        for own, sizes in zip(self.members, self.sizes):
            section = self.model.members[own[0]].section
            gaps = [(spelling(size.name) != spelling(section.name), abs(size.bulk[0] - section.A)) for size in sizes]
            state.append(gaps.index(min(gaps)))
        return tuple(state)

    def _stiffer(self, state: State, layer: int, times: float) -> int:
        """The lightest heavier size that is so many times as stiff; failing that, the heaviest."""
        sizes, place = self.sizes[layer], state[layer]
        member = replace(self.model.members[self.members[layer][0]], section=sizes[place].section)
        enough = (n for n in range(place + 1, len(sizes)) if stiffening(member, sizes[n]) >= times)
        return next(enough, len(sizes) - 1)

    def _all_stiffer(self, state: State, times: float) -> State:
        return tuple(self._stiffer(state, n, times) for n in self.each)

    def _standing(self, state: State) -> State:
        """These sections, or heavier ones with which the structure finds equilibrium."""
        while not (trial := self.trial(state)).designs:
            found = check_stability(trial.model)
            if any(d.severity == "error" for d in found):
                raise CadlinkError(found)
            if state == self.heaviest:
                raise trial.error or fault("size-unstable")
            state = self._all_stiffer(state, 3)
        return state

    def _asked(self, trial: Trial, layer: int, least: int = 0) -> int:
        """The lightest size for the forces of a trial; failing that, the heaviest."""
        sizes = self.sizes[layer]
        return sizes.index(self._guide(trial, layer).lightest(sizes[least:]) or sizes[-1])

    def _follow(self, state: State, trial: Trial) -> State:
        """Strength alone, up or down, until a set of sections comes round again."""
        seen = {state}
        for _ in range(ROUNDS):
            asked = tuple(self._asked(trial, n) for n in self.each)
            if asked in seen:
                break
            state = self._standing(asked)
            seen |= {asked, state}
            trial = self.trial(state)
        return state

    def _grow(self, state: State) -> State:
        """Sections that pass, if any are found."""
        worth = dict.fromkeys(self.each, math.inf)
        while not (trial := self.trial(state := self._standing(state))).passes:
            weak = [n for n in self.each if trial.used[self.members[n]].max() > 1]
            grown = tuple(self._asked(trial, n, state[n] + 1) if n in weak else state[n] for n in self.each)
            if grown == state and trial.used.max() <= 1:
                grown = self._stiffen(state, trial, worth) if trial.excess else self._all_stiffer(state, 1.3)
            if grown == state:
                return self._rescue(state)
            state = grown
        return state

    def _stiffen(self, state: State, trial: Trial, worth: dict[int, float]) -> State:
        """Layers that sag by their own fault grow at once. Else the one that cures most for its weight does.

        `worth` keeps what each layer last cured for its weight. That falls as the cure goes on, so few are tried anew.
        """
        sags = [float(trial.sags[own].max()) for own in self.members]
        beams = [n for n in self.each if sags[n] > 1 and worth[n] == math.inf]
        own = tuple(self._stiffer(state, n, sags[n]) if n in beams else state[n] for n in self.each)
        if own != state:
            after = self.trial(own).sags
            own = tuple(own[n] if after[self.members[n]].max() <= sags[n] ** 0.25 else state[n] for n in self.each)
            if own != state:
                return own
        times = float(np.clip(np.r_[trial.sags, trial.sways].max() ** 0.5, 1.05, 2))
        fresh: dict[int, State] = {}
        while (best := max(worth, key=lambda n: (worth[n], n in fresh))) not in fresh or (
            worth[best] <= 0 and len(fresh) < len(worth)
        ):
            layer = best if best not in fresh else min(worth.keys() - fresh.keys())
            fresh[layer] = grown = _with(state, layer, self._stiffer(state, layer, times))
            cured = trial.excess - self.trial(grown).excess if grown != state else 0.0
            worth[layer] = cured / max(self._mass(grown) - self._mass(state), 1e-12) if cured > 1e-6 else 0.0
        self._stiffening |= {n for n in fresh if worth[n] > 0}
        return fresh[best] if worth[best] > 0 else state

    def _rescue(self, state: State) -> State:
        """Growth does not cure all: a section may draw force by its stiffness or weight, or lean on its neighbours."""
        trial, best = self.trial(state), state
        failing = np.maximum(trial.used, trial.sags) > 1
        for layer in (n for n in self.each if failing[self.members[n]].any()):
            own, count = self.members[layer], len(self.sizes[layer])
            for place in range(0, count, math.ceil(count / SCAN)):
                other = self.trial(_with(best, layer, place))
                if other.used[own].max() <= 1 and other.sags[own].max() <= 1:
                    best = _with(best, layer, place)
                    break
        others = (best, *(self._all_stiffer(best, times) for times in (2, 8)), self.heaviest)
        return next((other for other in others if self.trial(other).passes), state)

    def _open(self, trial: Trial) -> set[int]:
        """The layers that are not checked in full, and might be with another section."""
        gaps = [{gap.key for n in own for gap in trial.designs[n].gaps} for own in self.members]
        return {layer for layer in self.each if gaps[layer] & CURABLE}

    def _accepts(self, state: State, still_open: set[int]) -> bool:
        return self.trial(state).passes and self._open(self.trial(state)) <= still_open

    def _close(self, state: State) -> State:
        """A heavier section that is checked in full is better than one that is not."""
        for layer in sorted(self._open(self.trial(state))):
            trial, sizes = self.trial(state), self.sizes[layer]
            guide, rest = self._guide(trial, layer), self._open(trial) - {layer}
            places = (n for n in range(state[layer] + 1, len(sizes)) if guide.utilisation(sizes[n], 1.0) <= 1)
            others = (_with(state, layer, place) for place, _ in zip(places, range(SCAN // 3)))
            state = next((other for other in others if self._accepts(other, rest)), state)
        return state

    def _by_weight(self, state: State, layers: Iterable[int]) -> list[int]:
        return sorted(layers, key=lambda n: -self.sizes[n][state[n]].bulk[0] * self.lengths[n])

    def _trade(self, state: State) -> State:
        """Where layers share a deflection or a sway, a step up in one may save more in the others."""
        sharing, start = self._by_weight(state, self._stiffening)[:TRADERS], state
        waiting = list(sharing) * (len(sharing) > 1)
        while waiting:
            layer = waiting.pop()
            other = _with(state, layer, self._stiffer(state, layer, 1.05))
            if other != state and self._accepts(other, self._open(self.trial(state))):
                other = self._shrink(other, set(sharing) - {layer})
                if self._mass(other) < self._mass(state):
                    state, waiting = other, [*(n for n in sharing if n != layer), layer]
        return state if state == start else self._shrink(state)

    def _shrink(self, state: State, layers: Iterable[int] | None = None) -> State:
        """Until no one layer can be lighter. The heaviest layers go first."""
        order = self._by_weight(state, self.each if layers is None else layers)
        trial, turn, settled = self.trial(state), 0, 0
        while settled < len(order):
            layer, turn, settled = order[turn % len(order)], turn + 1, settled + 1
            for lighter in self._lighter(state, trial, layer):
                (state, trial), settled = lighter, 1
        self._recent[state] = trial
        return state

    def _lighter(self, state: State, trial: Trial, layer: int) -> Iterator[tuple[State, Trial]]:
        """Ever lighter sizes that pass. After one that does, the rest are halved."""
        sizes, own, left = self.sizes[layer], self.members[layer], list(range(state[layer]))
        stride, doubt = False, math.inf
        while left:
            guide = self._guide(trial, layer)
            estimates = {n: guide.utilisation(sizes[n], DOUBT) for n in left}
            hopeful = [n for n in left if estimates[n] <= DOUBT]
            if not hopeful:  # a lighter member may shed its force, so the likeliest is tried all the same
                hopeful = [n for n in [min(reversed(left), key=estimates.__getitem__)] if estimates[n] <= doubt]
            if not hopeful:
                return
            place = hopeful[len(hopeful) // 2 if stride else -1]
            lighter = _with(state, layer, place)
            flaw = self._probe(lighter, trial, layer, estimates[place])
            if stride := not flaw and self._accepts(lighter, self._open(trial)):
                state, trial, left, doubt = lighter, self.trial(lighter), [n for n in left if n < place], math.inf
                yield state, trial
                continue
            # What fails by its own strength, or stays open, says little of other proportions.
            telling = flaw == "deflection"
            if not flaw:
                other = self.trial(lighter)
                telling = not other.designs or (other.used[own].max() <= 1 and not other.passes)
            left, doubt = [n for n in left if n != place and not (telling and _within(sizes[n], sizes[place]))], DOUBT

    def _probe(self, lighter: State, trial: Trial, layer: int, estimate: float) -> str:
        """How a lighter size fails under the one result that governs its layer, if it is likely to and does."""
        own, size = self.members[layer], self.sizes[layer][lighter[layer]]
        weakest, softest = (own[int(values[own].argmax())] for values in (trial.used, trial.sags))
        if self.loads and estimate > 1:
            probe = self._tried(lighter, ({trial.designs[weakest].result or ""}, set()))
            if probe.designs and probe.used.max() > 1:
                return "strength"
        elif self.loads and trial.sags[softest] > stiffening(trial.model.members[softest], size):
            probe = self._tried(lighter, (set(), {trial.sagging(softest)}))
            if probe.sags.max() > 1:
                return "deflection"
        return ""


def _within(size: Size, other: Size) -> bool:
    return all(a <= b for a, b in zip(size.bulk, other.bulk))
