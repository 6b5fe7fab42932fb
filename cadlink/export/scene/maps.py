"""Colour maps of elastic stress, and of that stress over yield."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from cadlink.common.arrays import Array
from cadlink.design.mises import mises_holds
from cadlink.export.scene.board import Board, Draft, Panel
from cadlink.export.scene.diagrams import stations
from cadlink.export.scene.lettering import brief, figure, round_up
from cadlink.export.scene.placing import Label
from cadlink.export.scene.primitives import BLUE, GREEN, GREY, HEAVY, RED, TEAL, THICK, THIN, Ink, fills, lines
from cadlink.model import Model
from cadlink.results.envelopes import Envelope
from cadlink.results.field import Stations, end_to_end
from cadlink.results.result import Result, find_peak_stresses
from cadlink.results.stresses import Stresses, stresses
from cadlink.text import say

RISING = (BLUE, TEAL, GREEN, Ink(52, (205, 190, 20)), Ink(30, (245, 135, 10)), RED)
SIGNED = (
    *(Ink(12, (200, 20, 40)), Ink(20, (240, 95, 50)), Ink(31, (245, 175, 125))),
    *(Ink(151, (150, 200, 240)), Ink(150, (65, 150, 235)), Ink(160, (35, 85, 215))),
)
OF_METALS = ("STRESS-MISES", "UTILISATION")
MOST_WORK = 20_000  # members times results, past which each member has one colour
MOST_ARRANGED = 200  # arrangements of patterned or moving loads, past which that holds too
AT_ONCE = 1500  # members times results
_KNOWN: WeakKeyDictionary[Result, dict[int, dict[str, Array]]] = WeakKeyDictionary()  # for envelopes and every format


@dataclass(frozen=True)
class Map:
    slot: str
    values: Array  # (band, member, stretch): one band, or the top and the bottom fibre. NaN where not known.
    whole: bool = False  # each member has the value of its most stressed place

    @cached_property
    def sizes(self) -> Array:
        """(member,)"""
        return np.asarray(np.nan_to_num(np.abs(self.values), nan=-1).max(axis=(0, 2)))


def _bands(found: Stresses) -> dict[str, list[Array]]:
    return {
        "STRESS-AXIAL": [found.axial],
        "STRESS-BENDING": [found.top, found.bottom],
        "STRESS-SHEAR": [found.peak_shear],
        "STRESS-MISES": found.von_mises_at_faces(),
        "UTILISATION": [found.utilisation],
    }


def maps_of(board: Board, source: Result | Envelope) -> list[Map]:
    """Each stretch has the value of greatest magnitude that any of the results has on it."""
    model, results = board.model, source.results if isinstance(source, Envelope) else [source]
    arranged = sum(result.source != result.name for result in results)
    if len(model.members) > 500 or len(results) * len(model.members) > MOST_WORK or arranged > MOST_ARRANGED:
        found = source.stresses[2] if isinstance(source, Envelope) else source.peak_stresses[1]
        pairs = (("STRESS-MISES", found.von_mises), ("UTILISATION", found.utilisation))
        maps = [Map(slot, values[None, :, None], whole=True) for slot, values in pairs]
    else:
        count = int(np.clip(board.spans.max() / 2, 4, 48))
        first, *others = _stretches(model, results, count)
        worst = dict(first)
        for other in others:
            for slot, values in other.items():
                worst[slot] = np.where(np.isnan(values) | (np.abs(values) > np.abs(worst[slot])), values, worst[slot])
        maps = [Map(slot, values) for slot, values in worst.items()]
    holds = mises_holds(model)[:, None]
    maps = [replace(m, values=np.where(holds, m.values, np.nan)) if m.slot in OF_METALS else m for m in maps]
    noise = 1e-7 * max(found.sizes.max() for found in maps) + 1e-4
    return [found for found in maps if found.sizes.max() > (1e-9 if found.slot == "UTILISATION" else noise)]


def _stretches(model: Model, results: Sequence[Result], count: int) -> list[dict[str, Array]]:
    new = [result for result in results if count not in _KNOWN.setdefault(result, {})]
    step = max(AT_ONCE // len(model.members), 1)
    for batch in (new[n : n + step] for n in range(0, len(new), step)):
        found = _together(model, batch, count)
        for n, result in enumerate(batch):
            _KNOWN[result][count] = {slot: values[:, n] for slot, values in found.items()}
    return [_KNOWN[result][count] for result in results]


def _together(model: Model, results: Sequence[Result], count: int) -> dict[str, Array]:
    """(band, field, member, stretch). The fields are laid end to end, as if each had members of its own."""
    find_peak_stresses(results)
    fields, peaks = [result.field for result in results], [result.peak_stresses[0] for result in results]
    total, field, lengths = len(model.members), end_to_end(fields), np.tile(model.lengths, len(fields))
    even, places = stations(field, count), np.arange(len(lengths) * count)
    middles = (places // count, (places % count + 0.5) / count * lengths[places // count])
    parts = (
        (even.member, even.x, even.values),
        *((own.member + n * total, own.x, own.values) for n, own in enumerate(peaks)),
        (*middles, field.sample(*middles)),
    )
    member, x, values = map(np.concatenate, zip(*parts))
    stretch, found = member * count + (x / lengths[member] * count).astype(int).clip(0, count - 1), {}
    for slot, bands in _bands(stresses(model, Stations(member % total, x, values))).items():
        low, high = (np.full((len(bands), len(places)), start) for start in (np.inf, -np.inf))
        with np.errstate(invalid="ignore"):
            for band, least, greatest in zip(bands, low, high):
                np.minimum.at(least, stretch, band)
                np.maximum.at(greatest, stretch, band)
        found[slot] = np.where(-low > high, low, high).reshape(len(bands), len(fields), total, count)
    return found


def classes_of(slot: str, largest: float) -> tuple[Array, Sequence[Ink]]:
    """The bounds of the colours, and the colours."""
    if slot == "UTILISATION":
        return np.r_[np.arange(6) * 20.0, math.inf], RISING
    if slot in ("STRESS-AXIAL", "STRESS-BENDING"):
        return np.arange(-3, 4) * round_up(largest / 3, (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)), SIGNED
    return np.arange(7) * round_up(largest / 6, (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8)), RISING


def map_panel(board: Board, found: Map, name: str) -> Panel:
    model, draft, used = board.model, Draft(board), found.slot == "UTILISATION"
    unit_name, unit = ("%", 0.01) if used else model.report.values.shown("stress")
    own, values = board.standing(found.sizes), found.values / unit
    if twins := board.twins:  # only unsigned maps of one band stand for several planes
        each = values[:, twins.members]
        values[:, twins.members[0]] = np.where(twins.signs[..., :1] < 0, each[..., ::-1], each).max(axis=1)
    sizes = board.within(found.sizes[own]) / unit
    worst = int(np.where(board.members | (not board.view), sizes.round(9), -2).argmax())
    bounds, inks = classes_of(found.slot, found.sizes.max() / unit)
    wide = float(np.clip(board.depth / 9, 0.45, 1.3))
    drawn = board.members.any()  # the viewer asks for the words alone
    for band, table in enumerate(values if drawn else ()):
        shade = np.where(np.isnan(table), len(inks), (np.searchsorted(bounds, table) - 1).clip(0, len(inks) - 1))
        edges = (-0.6 * wide, 0.6 * wide) if len(values) == 1 else (0.0, wide * (1 - 2 * band))
        paint(draft, shade, [*inks, GREY], edges)
    if len(values) > 1:
        draft.add(lines(board.segments[board.members], pen=THIN), level=0)
    if drawn:
        _label(draft, values, sizes, wide, signed=inks is SIGNED)
    peak = values[:, worst].flat[np.nan_to_num(np.abs(values[:, worst])).argmax()]
    where = say("draw-member", member=board.named(own[worst]))
    notes = [say("draw-peak", value=figure(peak, signed=inks is SIGNED), where=where)]
    notes += [say("draw-fibres")] * (len(values) > 1) + [say("draw-whole-members")] * found.whole
    notes += [say("draw-no-code-check")] * used + [say("draw-unknown-stress")] * bool(np.isnan(values).any())
    legend = [(ink, brief(bound) if bound < math.inf else "") for ink, bound in zip([*inks, GREY], bounds)]
    title = say(f"draw-{found.slot.lower()}", unit=unit_name, name=name)
    return draft.panel(found.slot, title, notes, legend, ramp=True)


def paint(draft: Draft, shade: Array, inks: Sequence[Ink], edges: tuple[float, float], leave: int = -1) -> None:
    """Stretches of one colour that follow each other are one shape. The shade `leave` is not painted."""
    board, count = draft.board, shade.shape[1]
    changes = np.diff(shade, axis=1, prepend=-1, append=-1) != 0
    (member, first), last = (
        (np.nonzero(changes[:, :-1] & board.members[:, None])),
        np.nonzero(changes[board.members, 1:])[1],
    )
    step, shades = board.model.lengths[member] / count, shade[member, first]
    ends = np.stack([board.at(member, first * step), board.at(member, (last + 1) * step)], axis=1)
    side = board.across[member][:, None]
    strips = np.concatenate([ends + edges[0] * side, ends[:, ::-1] + edges[1] * side], axis=1)
    for number in np.unique(shades[shades != leave]).tolist():
        if board.in_place or board.members.sum() > 500:
            draft.add(lines(ends[shades == number], inks[number], HEAVY if len(member) < 2000 else THICK), level=0)
        else:
            draft.add(fills(strips[shades == number], inks[number]), level=0)


def _label(draft: Draft, values: Array, sizes: Array, wide: float, signed: bool) -> None:
    """Each member's greatest value."""
    board, count, largest = draft.board, values.shape[2], float(sizes.max())
    members = np.flatnonzero(board.members & (sizes > 0.005 * largest) & ((board.spans > 9) | (sizes == largest)))
    members = members[draft.chosen(sizes[members], values=True)]
    table = np.nan_to_num(values[:, members]).transpose(1, 0, 2).reshape(len(members), len(values) * count)
    central = 1 - 1e-6 * np.abs(np.arange(table.shape[1]) % count - count / 2)  # of equal values, the middle one
    best = (np.abs(table) * central).argmax(axis=1)
    sides = board.across[members] * (1 - 2 * (best // count))[:, None]
    # Along the member and clear of its ends, so that it is seen whose value it is.
    margin = np.minimum(0.5, 7 / np.maximum(board.spans[members], 1))
    at = board.at(members, ((best % count + 0.5) / count).clip(margin, 1 - margin) * board.model.lengths[members])
    for n, member in enumerate(members.tolist()):
        words = figure(table[n, best[n]], largest, signed)
        side, slide = sides[n].tolist(), min(5.0, board.spans[member] / 5)
        draft.labels.append(
            Label(
                words, at[n].tolist(), side, sizes[member], turned=True, free=True, slide=slide, clear=wide, peak=not n
            )
        )
