"""Forces and movements along every member, as piecewise polynomials."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cadlink.common.arrays import Array, best_by, spread

# Forces in local axes, movements in the drawing's axes, and the soil's push along local z (kN/m).
QUANTITIES = ("N", "Vy", "Vz", "T", "My", "Mz", "ux", "uy", "uz", "soil")
N, VY, VZ, T, MY, MZ, UX, UY, UZ, SOIL = range(10)
FORCES, MOVEMENTS = slice(0, 6), slice(6, 9)


@dataclass(frozen=True)
class Stations:
    """Places along members, one a row."""

    member: Array
    x: Array  # m from the member's start
    values: Array  # (row, quantity)


@dataclass(frozen=True, eq=False)
class Field:
    """A member is one piece or several, in order. A force can jump only between pieces."""

    member: Array  # (piece,)
    start: Array  # m from the member's start
    length: Array
    terms: Array  # (piece, quantity, power) of t, which runs from 0 to 1 over a piece

    @cached_property
    def first(self) -> Array:
        """Each member's first piece, then the count of pieces."""
        return np.searchsorted(self.member, np.arange(self.member[-1] + 2))

    @cached_property
    def spans(self) -> Array:
        return np.asarray((self.start + self.length)[self.first[1:] - 1])

    def at(self, piece: Array, t: Array) -> Array:
        """(row, quantity)"""
        values = self._by_power[-1].take(piece, axis=0)
        for terms in self._by_power[-2::-1]:
            values *= t[:, None]
            values += terms.take(piece, axis=0)
        return np.asarray(values)

    @cached_property
    def _by_power(self) -> Array:
        """The terms laid out for evaluation, without the powers that are zero throughout."""
        count = 1 + np.flatnonzero(self.terms.any(axis=(0, 1))).max(initial=0)
        return np.ascontiguousarray(self.terms[..., :count].transpose(2, 0, 1))

    def locate(self, member: Array, x: Array, before: Array | bool = False) -> tuple[Array, Array]:
        """The piece and its t. At a jump, `before` picks the side nearer the start."""
        share = x / self.spans[member] + np.where(before, -1e-9, 1e-9)
        piece = np.searchsorted(2.0 * self.member + self.start / self.spans[self.member], 2.0 * member + share) - 1
        piece = piece.clip(self.first[member], self.first[member + 1] - 1)
        return piece, ((x - self.start[piece]) / self.length[piece]).clip(0, 1)

    def sample(self, member: Array, x: Array, before: Array | bool = False) -> Array:
        return self.at(*self.locate(member, x, before))

    def cut(self, member: Array, start: Array, length: Array) -> "Field":
        """The same field on other pieces, each of which lies within one of its own."""
        if len(member) == len(self.member):
            return self
        piece = self.locate(member, start + length / 2)[0]
        shift, scale = (start - self.start[piece]) / self.length[piece], length / self.length[piece]
        terms = np.zeros((self.terms.shape[2], len(piece), self.terms.shape[1]))
        count = len(self._by_power)
        terms[:count] = self._by_power[:, piece]
        for low in range(count - 1):  # Horner's scheme, over and over, moves the origin
            for power in range(count - 2, low - 1, -1):
                terms[power] += shift[:, None] * terms[power + 1]
        terms[:count] *= (scale ** np.arange(count)[:, None])[..., None]
        return Field(member, start, length, np.ascontiguousarray(terms.transpose(1, 2, 0)))

    def rows(self, piece: Array, t: Array) -> Stations:
        return Stations(self.member[piece], self.start[piece] + t * self.length[piece], self.at(piece, t))

    def grid(self, divisions: int) -> Stations:
        """Both ends of every piece, and steps of at most 1/divisions of the member: a smooth diagram."""
        steps = np.ceil(divisions * self.length / self.spans[self.member] - 1e-9).astype(int)
        steps = np.maximum(steps, np.where(self.terms[:, SOIL].any(axis=1), min(divisions, 4), 1))
        piece, rank = spread(steps + 1)
        return self.rows(piece, rank / steps[piece])

    @cached_property
    def ends(self) -> Array:
        """(member, start or end, quantity)"""
        return np.stack([self.terms[self.first[:-1], :, 0], self.terms[self.first[1:] - 1].sum(axis=2)], axis=1)

    def turning_points(self, quantity: int) -> tuple[Array, Array]:
        """The pieces and t at which a quantity has a peak or a trough."""
        terms = self.terms[:, quantity]
        slope = terms[:, 1:] * np.arange(1, terms.shape[1])
        curved = np.flatnonzero(np.abs(slope[:, 1:]).sum(axis=1) > 1e-11 * np.abs(terms).max())
        row, t = zero_crossings(slope[curved])
        return curved[row], t

    @cached_property
    def stations(self) -> Stations:
        """Every tenth of each member, both sides of each jump, and each extreme of moment."""
        member, tenth = spread(np.full(len(self.spans), 11))
        found = [self.locate(member, self.spans[member] * tenth / 10), self.turning_points(MY), self.turning_points(MZ)]
        inner = np.flatnonzero(np.diff(self.member) == 0)
        step = np.abs(self.terms[inner + 1, FORCES, 0] - self.terms[inner, FORCES].sum(axis=2)).max(axis=1)
        jumps = inner[step > 1e-7 * np.abs(self.terms[:, FORCES, 0]).max()]
        found += [(jumps, np.ones(len(jumps))), (jumps + 1, np.zeros(len(jumps)))]
        # A moment can also peak where two pieces meet.
        slopes = self.terms[inner + 1, VY : VZ + 1, 0] * self.terms[inner, VY : VZ + 1].sum(axis=2)
        bent = np.abs(self.terms[inner + 1][:, [MZ, MY], 0]) > 1e-9 * np.abs(self.terms[:, FORCES, 0]).max()
        kinks = inner[((slopes <= 0) & bent).any(axis=1)] + 1
        found.append((kinks, np.zeros(len(kinks))))
        piece, t = (np.concatenate(column) for column in zip(*found))
        order = np.lexsort((t, piece))
        piece, t = piece[order], t[order]
        x = self.start[piece] + t * self.length[piece]
        side = np.searchsorted(jumps, piece) + self.member[piece]  # changes at each jump and each member
        keep = (np.diff(side, prepend=-1) != 0) | (np.diff(x, prepend=0) > 1e-7 * self.spans[self.member[piece]])
        return self.rows(piece[keep], t[keep])

    @cached_property
    def _extremes(self) -> dict[int, tuple[Stations, Stations]]:
        return {}

    def extremes(self, quantity: int) -> tuple[Stations, Stations]:
        """Where on each member a quantity is least and greatest, with all that goes with it."""
        if quantity not in self._extremes:
            self._extremes[quantity] = self._find_extremes(quantity)
        return self._extremes[quantity]

    def _find_extremes(self, quantity: int) -> tuple[Stations, Stations]:
        every, (inside, at) = np.arange(len(self.member)), self.turning_points(quantity)
        terms = self.terms[:, quantity]
        piece, t = np.r_[every, every, inside], np.r_[np.zeros(len(every)), np.ones(len(every)), at]
        values = np.r_[terms[:, 0], terms.sum(axis=1), np.polynomial.polynomial.polyval(at, terms[inside].T, False)]
        least, greatest = (best_by(self.member[piece], sign * values) for sign in (1, -1))
        return self.rows(piece[least], t[least]), self.rows(piece[greatest], t[greatest])

    def peak(self, measure: Callable[[Stations], Array]) -> tuple[Stations, Array]:
        """Where on each member any continuous measure is greatest, and its value there."""
        marks = np.linspace(0, 1, 9)
        piece, rank = spread(np.full(len(self.member), len(marks)))
        values = np.nan_to_num(measure(self.rows(piece, marks[rank])), nan=-np.inf).reshape(-1, len(marks))
        # Every local peak is closed in on: the highest sample may belong to the second highest peak.
        padded = np.pad(values, ((0, 0), (1, 1)), constant_values=-np.inf)
        tops = (values > padded[:, :-2]) & (values >= padded[:, 2:])
        tops[np.arange(len(values)), values.argmax(axis=1)] = True
        piece, rank = np.nonzero(tops)
        t, best, step = marks[rank], values[piece, rank], 1 / 8
        inward = np.nan_to_num(measure(self.rows(piece, t + np.where(t < 1, 1e-4, -1e-4))), nan=-np.inf)
        open_ = np.flatnonzero(((t > 0) & (t < 1)) | (inward > best))
        for _ in range(12 if len(open_) else 0):
            step /= 2
            tried = (t[open_] + np.array([[-step], [step]])).clip(0, 1)
            found = measure(self.rows(np.tile(piece[open_], 2), tried.ravel())).reshape(2, -1)
            for where, value in zip(tried, found):
                better = value > best[open_]
                t[open_[better]], best[open_[better]] = where[better], value[better]
        chosen = best_by(self.member[piece], -best)
        rows = self.rows(piece[chosen], t[chosen])
        return rows, measure(rows)


def end_to_end(fields: Sequence[Field]) -> Field:
    """Fields of one model as one field, in which each has members of its own."""
    if len(fields) == 1:
        return fields[0]
    member = np.concatenate([own.member + n * len(own.spans) for n, own in enumerate(fields)])
    terms, done = np.zeros((len(member), len(QUANTITIES), max(own.terms.shape[2] for own in fields))), 0
    for own in fields:
        terms[done : done + len(own.terms), :, : own.terms.shape[2]] = own.terms
        done += len(own.terms)
    start, length = np.concatenate([(own.start, own.length) for own in fields], axis=1)
    return Field(member, start, length, terms)


def cuts_of(spans: Array, starts: Iterable[tuple[Array, Array]]) -> tuple[Array, Array, Array]:
    """The member, start and length of the pieces that begin at all these places, given as members and metres."""
    member, start = (np.concatenate(column) for column in zip(*starts))
    order = np.lexsort((start, member))
    member, start = member[order], start[order]
    keep = (np.diff(member, prepend=-1) != 0) | (np.diff(start, prepend=0) > 1e-10 * spans[member])
    member, start = member[keep], start[keep]
    return member, start, np.where(np.diff(member, append=-1) != 0, spans[member], np.roll(start, -1)) - start


def zero_crossings(terms: Array) -> tuple[Array, Array]:
    """The row and the t at which polynomials (row, power) change sign between 0 and 1, by bisection."""
    marks = np.linspace(0, 1, 17)
    positive = terms @ marks ** np.arange(terms.shape[1])[:, None] > 0
    row, step = np.nonzero(positive[:, 1:] != positive[:, :-1])
    t, side, width = marks[step], positive[row, step], 1 / 16
    if len(row):
        highest, *lower = np.ascontiguousarray(terms[row, np.flatnonzero(terms.any(axis=0))[-1] :: -1].T)
        for _ in range(36):
            width /= 2
            tried, value = t + width, highest
            for term in lower:
                value = value * tried + term
            t = np.where((value > 0) == side, tried, t)
    return row, t
