"""The answer to one load case or combination."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cadlink.common.arrays import Array
from cadlink.model import Model
from cadlink.results.arrangements import MARK
from cadlink.results.field import QUANTITIES, Field, Stations, end_to_end
from cadlink.results.stresses import Stresses, demand, stresses, turned_forces
from cadlink.text import decimal

AT_ONCE = 4000  # members times results that are searched together


@dataclass(frozen=True)
class Balance:
    """Total forces and moments on the structure, in the drawing's axes. Moments are about `pole`."""

    pole: Array
    loads: Array  # summed from the model's loads, not from the solver's
    reactions: Array
    soil: Array
    sway: Array  # the moment that axial forces gain by moving, in a second-order result
    residual: float  # what is left over, as a share of the forces at work


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    name: str
    model: Model
    displacements: Array  # (joint, 6) in the drawing's axes
    reactions: Array  # (support, 6) in the drawing's axes, in the order of model.supports
    end_rotations: Array  # (member, start or end, 3): they differ from the joint's at a hinge
    balance: Balance
    make_field: Callable[[], Field] = field(repr=False)
    additive: bool = True  # linear: a combination is the factored sum of its cases
    slack: tuple[int, ...] = ()  # ties that carry nothing
    factor: float | None = None  # of a nonlinear run's last step; elastic stresses and envelopes leave it out
    held: str | None = None  # the load that such a run kept on
    signs: tuple[int, ...] = ()  # with an earthquake: those of its N, My and Mz, or 0 for the static part's own
    inner: bool = False  # each quantity alone lies between those of other results of its combination
    own_reactions: Array | None = None  # in each support's own axes, if they are bounds, which cannot be turned

    def __repr__(self) -> str:
        return f"<Result {self.name}>"

    @property
    def source(self) -> str:
        """The case or combination that it is an arrangement of, or else its own name."""
        return self.name.partition(MARK)[0]

    @property
    def label(self) -> str:
        """For readers: a load that was not reached must not pass for the whole load."""
        own = self.name if self.factor in (None, 1.0) else f"{decimal(f'{self.factor:.4g}')} × {self.name}"
        return f"{self.held} + {own}" if self.held else own

    @property
    def field(self) -> Field:
        """Made on demand, as hundreds of combinations would not fit in memory: keep it while you use it."""
        return self.make_field()

    def member(self, index: int) -> dict[str, Array]:
        """Stations along `model.members[index]`: x, then N, Vy, Vz, T, My, Mz, ux, uy, uz and soil.

        With ROT, also Vy_section, Vz_section, My_section and Mz_section, about the section's own axes.
        """
        stations = self.field.stations
        rows = slice(*np.searchsorted(stations.member, range(len(self.model.members))[index] + np.arange(2)))
        values = stations.values[rows]
        found = {"x": stations.x[rows].copy(), **dict(zip(QUANTITIES, values.T.copy()))}
        return found | turned_forces(self.model.members[index], values)

    @property
    def support_reactions(self) -> Array:
        """The reactions in each support's own axes."""
        if self.own_reactions is not None:
            return self.own_reactions
        axes = np.array([self.model.support_axes(support) for support in self.model.supports]).reshape(-1, 3, 3)
        return np.asarray((self.reactions.reshape(-1, 2, 3) @ axes.transpose(0, 2, 1)).reshape(-1, 6))

    @cached_property
    def peak_stresses(self) -> tuple[Stations, Stresses]:
        """The most stressed place of each member."""
        return _peak_stresses([self])[0]


def find_peak_stresses(results: Iterable[Result]) -> None:
    """Readies `peak_stresses` of results of one model. On a small one, a batch takes a third of the time."""
    wanted = [result for result in results if result.factor is None and "peak_stresses" not in vars(result)]
    while wanted and (size := AT_ONCE // len(wanted[0].model.members)) > 1:
        batch, wanted = wanted[:size], wanted[size:]
        for result, found in zip(batch, _peak_stresses(batch)):
            vars(result)["peak_stresses"] = found


def _peak_stresses(results: Sequence[Result]) -> list[tuple[Stations, Stresses]]:
    model, field = results[0].model, end_to_end([result.field for result in results])
    count = len(model.members)
    rows = field.peak(lambda rows: demand(model, Stations(rows.member % count, rows.x, rows.values)))[0]
    parts = zip(np.split(rows.x, len(results)), np.split(rows.values, len(results)))
    return [(own, stresses(model, own)) for own in (Stations(np.arange(count), x, values) for x, values in parts)]


@dataclass(frozen=True, eq=False)
class Mode:
    """A buckling or vibration shape, scaled so that its largest movement is 1."""

    value: float  # the buckling factor, or the frequency in Hz
    displacements: Array  # (joint, 6)
    field: Field  # only its movements have a meaning
    mass: tuple[float, ...] = ()  # vibration: the share of the mass that takes part along X, Y and Z
