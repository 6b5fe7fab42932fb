"""The worst of a quantity over planes that are alike, on the members of the plane that is drawn."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from cadlink.common.arrays import Array, distinct, spread
from cadlink.export.scene.board import Board
from cadlink.planes.finding import Twins
from cadlink.results.field import MY, MZ, SOIL, VY, VZ, N, T

Rows: TypeAlias = tuple[Array, Array, Array]  # member, x and value. They come in pairs: the least, the greatest


def _signs(twins: Twins, quantity: int) -> Array:
    """(plane, place): what turns a twin's value into the local axes of the member that stands for it."""
    axes = {N: [], VY: [0, 1], VZ: [0, 2], T: [0, 1, 2], MY: [2], MZ: [1], SOIL: [2]}[quantity]
    return np.asarray(twins.signs[..., axes].prod(axis=2))


def worst_peaks(board: Board, peaks: Sequence[Rows], quantity: int, bound: int) -> tuple[Rows, Array, Array]:
    """Each member's peak over its twins, whose it is, and which of that one's own bounds."""
    (member, x, value), lengths = peaks[bound], board.model.lengths
    whose, which = member.copy(), np.full(len(member), bound)
    if twins := board.twins:
        signs, x, value = _signs(twins, quantity), x.copy(), value.copy()
        bounds = np.where(signs > 0, bound, 1 - bound)
        values = np.array([peak[2] for peak in peaks])[bounds, twins.members] * signs
        best, first = ((values * (2 * bound - 1)).round(9).argmax(axis=0), np.arange(values.shape[1])), twins.members[0]
        whose[first], which[first], value[first] = twins.members[best], bounds[best], values[best]
        share = np.array([peak[1] for peak in peaks])[which[first], whose[first]] / lengths[whose[first]]
        x[first] = np.where(twins.signs[best][:, 0] < 0, 1 - share, share) * lengths[first]
    return (member, x, board.within(value)), whose, which


def worst_curve(twins: Twins, curves: Sequence[Rows], quantity: int, bound: int, lengths: Array) -> Rows:
    """The least or the greatest of the twins at each place, on the members that stand for them."""
    traced, firsts = [], [np.searchsorted(curve[0], np.arange(len(lengths) + 1)) for curve in curves]
    for members, signs, ways in zip(twins.members, _signs(twins, quantity), twins.signs[..., 0]):
        parts = []
        for own, sign in ((bound, 1), (1 - bound, -1)):
            (member, x, value), first = curves[own], firsts[own]
            at, rank = spread((first[members + 1] - first[members]) * (signs == sign))
            rows = first[members[at]] + rank
            share = (x[rows] / lengths[member[rows]]).clip(0, 1)
            key = 2 * twins.members[0, at] + np.where(ways[at] < 0, 1 - share, share).round(6)
            parts.append((key, rows * ways[at], value[rows] * sign))
        key, rank, value = (np.concatenate(column) for column in zip(*parts))
        order = np.lexsort((rank, key))
        key = key[order]
        # The two sides of a jump are set a hair apart.
        traced.append((key + 1e-9 * (np.arange(len(key)) - np.searchsorted(key, key)), value[order]))
    keys = distinct(np.concatenate([key for key, _ in traced]))
    values = []
    for key, value in traced:
        last = np.searchsorted(key, keys, "right") - 1  # past a member's last row, its value holds
        values.append(np.where(keys - key[last] < 1e-7, value[last], np.interp(keys, key, value)))
    member = (keys // 2).astype(int)
    return (member, (keys % 2).round(6) * lengths[member], (np.max if bound else np.min)(values, axis=0))
