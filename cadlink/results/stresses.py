"""Elastic stresses from member forces, in kN/m². NaN means that the section lacks what is needed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache, reduce

import numpy as np

from cadlink.common.arrays import Array
from cadlink.model import Member, Model
from cadlink.results.field import MY, MZ, QUANTITIES, VY, VZ, N, Stations, T
from cadlink.results.tapers import depth_at, sections_of

UNTOLD = 1e100
BLOCK = 4000  # rows at a time, whose stresses at every point stay in the processor's cache


@dataclass(frozen=True)
class Stresses:
    """One value for each station. Tension is positive."""

    axial: Array
    top: Array  # bending alone, at the extreme fibre on the +z side
    bottom: Array
    least: Array  # axial and bending together, over the whole outline
    greatest: Array
    mean_shear: Array  # V/A
    peak_shear: Array  # from shear and torsion; not known without a shear area
    von_mises: Array  # from the two peaks, as if they met at one point. Without a shear area, only a lower bound
    utilisation: Array  # von Mises over yield

    def von_mises_at_faces(self) -> list[Array]:
        """At the top and at the bottom. The worse face has `von_mises`; the other has the other normal stress."""
        worse, other = (f(np.abs(self.least), np.abs(self.greatest)) for f in (np.maximum, np.minimum))
        lesser = np.sqrt((self.von_mises**2 - worse**2 + other**2).clip(0))
        on_top = (self.top >= self.bottom) == (self.greatest >= -self.least)
        return [np.where(on_top, self.von_mises, lesser), np.where(on_top, lesser, self.von_mises)]


def turn(member: Member) -> Array:
    """Takes (y, z) in the section's own axes to the member's local axes."""
    c, s = np.round([math.cos(member.rotation), math.sin(member.rotation)], 15)
    return np.array([[c, -s], [s, c]])


def inertia(member: Member) -> Array:
    """∫ (y, z)ᵀ (y, z) dA in local axes. An inertia that is not known counts as 0."""
    section, axes = member.section, turn(member)
    return np.asarray(axes @ [[section.Iz or 0.0, section.Iyz], [section.Iyz, section.Iy or 0.0]] @ axes.T)


def _by_make(model: Model, stations: Stations) -> Iterator[tuple["_Make", Array, Array, Array]]:
    """Blocks of rows with their make, the forces that stress its named section, and their true areas."""
    makes, index = model.profiles
    make, forces = index[stations.member], stations.values[:, :6]
    sizes = np.abs(forces)
    forces = np.where(sizes > 1e-9 * sizes.max(initial=0.0), forces, 0.0)
    for number in np.flatnonzero(np.bincount(make)).tolist():
        every, own = np.flatnonzero(make == number), _make_of(makes[number], model.plane)
        for rows in (every[n : n + BLOCK] for n in range(0, len(every), BLOCK)):
            if makes[number].tapers:
                yield own, rows, *_as_if_plain(model, stations, rows, forces[rows])
            else:
                yield own, rows, forces[rows], np.array(makes[number].section.A)


def stresses(model: Model, stations: Stations) -> Stresses:
    table = np.zeros((9, len(stations.member)))
    for make, rows, forces, areas in _by_make(model, stations):
        table[:, rows] = make.stresses(forces, np.hypot(*stations.values[rows, VY : VZ + 1].T) / areas)
    return Stresses(*table)


def _as_if_plain(model: Model, stations: Stations, rows: Array, forces: Array) -> tuple[Array, Array]:
    """For rows of one tapered make: the forces that would stress its named section as much, and the true areas.

    Stations without places take the least section that any member of the make has.
    """
    numbers, index = stations.member[rows], model.profiles[1]
    found, areas = forces.copy(), np.zeros(len(rows))
    for number in np.unique(numbers).tolist():
        member, own = model.members[number], numbers == number
        if len(stations.x):
            sections, depths = sections_of(member), depth_at(member, stations.x[rows[own]] / model.lengths[number])
        else:
            sections = min(
                (sections_of(model.members[n]) for n in np.flatnonzero(index == index[number])), key=lambda s: s.least
            )
            depths = np.full(own.sum(), sections.least)
        named, areas[own] = member.section, sections.of("A", depths)
        ratios = [
            named.A / areas[own],
            *((getattr(named, key) or 0.0) / sections.of(key, depths) for key in ("Sy", "Sz", "Wt")),
        ]
        ratios += [(named.Wely or 0.0) * depths / 2 / sections.of("Iy", depths)]
        ratios += [(named.Welz or 0.0) * sections.of("width", depths) / 2 / sections.of("Iz", depths)]
        scaled = in_section_axes(member, forces[own]) * np.transpose(ratios)
        found[own] = in_section_axes(replace(member, rotation=-member.rotation), scaled)
    return found, areas


def demand(model: Model, stations: Stations) -> Array:
    """What ranks places on a member: utilisation, else von Mises. A stress that cannot be told ranks highest."""
    found = np.zeros(len(stations.member))
    for make, rows, forces, _ in _by_make(model, stations):
        mises, used = make.highest(make.peaks(forces)[-1])
        found[rows] = np.where(np.isnan(used), mises, used)
    return np.where(np.isnan(found), UNTOLD, found)


def _times(force: Array, factor: Array | float) -> Array:
    """No force gives no stress, even where the factor is not known."""
    return np.asarray(np.where(force != 0, force * factor, 0.0))


def _bending(points: Array, slopes: Array) -> Array:
    """(point, row), from the rates at which stress grows along y and z."""
    if np.isfinite(points).all():
        return np.asarray(points @ slopes)
    return _times(slopes[0], points[:, :1]) + _times(slopes[1], points[:, 1:])


class _Make:
    """A section in its material, turned as its members are."""

    def __init__(self, member: Member, plane: bool) -> None:
        self.member, section, both = member, member.section, inertia(member)
        self.axes, self.fibres = turn(member), section.fibres(member.material)
        self.held = plane or section.Iz is None or section.Iy is None  # in its plane, so it curves about y alone
        self.flexibility = (
            np.array([math.nan, 1 / both[1, 1] if both[1, 1] else math.nan]) if self.held else np.linalg.inv(both)
        )
        heights = [np.nan_to_num(points) @ self.axes[1] for _, points in self.fibres]
        self.faces = [[np.abs(own - level) < 1e-9 for level in (own.max(), own.min())] for own in heights]

    def peaks(self, forces: Array) -> tuple[list[Array], Array, list[Array], list[Array], list[Array]]:
        """Bending stress (point, row), peak shear, the least and the greatest normal stress, and von Mises.

        The lists are by material.
        """
        moments, member = -forces[:, [MZ, MY]], self.member  # ∫ σ (y, z) dA
        slopes = ((_times(moments, self.flexibility) if self.held else moments @ self.flexibility) @ self.axes).T
        axial, shear = forces[:, N] / member.section.A, _peak_shear(member, forces, self.axes)
        ratios = [material.E / member.material.E for material, _ in self.fibres]
        bending = [_bending(ratio * at, slopes) for ratio, (_, at) in zip(ratios, self.fibres)]
        least, greatest = (
            [ratio * axial + f(own, axis=0) for ratio, own in zip(ratios, bending)] for f in (np.min, np.max)
        )
        mises = [np.sqrt(np.maximum(-low, high) ** 2 + 3 * shear**2) for low, high in zip(least, greatest)]
        return bending, shear, least, greatest, mises

    def highest(self, mises: list[Array]) -> tuple[Array, Array]:
        """Of all its materials: von Mises, and the utilisation."""
        used = [own / material.fy for own, (material, _) in zip(mises, self.fibres) if material.fy]
        return reduce(np.maximum, mises), reduce(np.maximum, used) if used else np.full(len(mises[0]), math.nan)

    def stresses(self, forces: Array, mean_shear: Array) -> list[Array]:
        bending, shear, least, greatest, mises = self.peaks(forces)
        top, bottom = (
            _largest(np.vstack([own[face[n]] for own, face in zip(bending, self.faces)]).T) for n in range(2)
        )
        extremes = reduce(np.minimum, least), reduce(np.maximum, greatest)
        shear = np.where(lacks_shear_area(self.member, forces), math.nan, shear)
        return [forces[:, N] / self.member.section.A, top, bottom, *extremes, mean_shear, shear, *self.highest(mises)]


_make_of = lru_cache(maxsize=1024)(_Make)


def lacks_shear_area(member: Member, forces: Array) -> Array:
    """Where V/A is all that can be told of the peak shear stress, which is never less."""
    section = member.section
    lacking = [
        not (section.parts or peak or area) for peak, area in ((section.Sy, section.Ay), (section.Sz, section.Az))
    ]
    if not any(lacking):
        return np.zeros(len(forces), bool)
    return np.asarray((np.abs(forces[:, [VY, VZ]]) @ np.abs(turn(member)) * lacking).any(axis=1))


def in_section_axes(member: Member, forces: Array) -> Array:
    """N, Vy, Vz, T, My and Mz (row, 6) about the section's own axes, which ROT has turned."""
    found = forces[..., :6].copy()
    for pair in ([VY, VZ], [MZ, MY]):
        found[..., pair] = forces[..., pair] @ turn(member)
    return found


def turned_forces(member: Member, forces: Array) -> dict[str, Array]:
    """Those that ROT changes, by their names in the outputs."""
    turned = in_section_axes(member, forces)
    return {f"{QUANTITIES[q]}_section": turned[:, q] for q in (VY, VZ, MY, MZ) if member.rotation}


def _largest(values: Array) -> Array:
    return np.take_along_axis(values, np.abs(values).argmax(axis=1)[:, None], 1)[:, 0]


def _peak_shear(member: Member, forces: Array, axes: Array) -> Array:
    section = member.section
    actions = np.column_stack([-forces[:, [VY, VZ]] @ axes, forces[:, T]])
    if actions.any(axis=0).sum() > 1 and section.shear_stress is not None:
        along_y, along_z = (section.shear_stress[:, axis] @ actions.T for axis in range(2))
        return np.asarray(np.sqrt((along_y**2 + along_z**2).max(axis=0)))
    # One action alone, or a section known by numbers: its shear areas, else its area, stand for the outline.
    moduli = [section.Sy or section.Ay or section.A, section.Sz or section.Az or section.A, section.Wt or math.nan]
    peaks = np.abs(_times(actions, 1 / np.array(moduli)))
    return np.asarray(np.hypot(peaks[:, 0], peaks[:, 1]) + peaks[:, 2])
