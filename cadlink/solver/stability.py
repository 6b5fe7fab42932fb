"""Mechanisms, told by geometry alone: a movement that deforms no member and no spring.

Stiffness only helps to find the movement. Whether it is a mechanism never depends on how stiff things are, so a
soft spring is no mechanism and a stiff frame on three hinges in a line is one.
"""

from collections.abc import Callable

import numpy as np
from scipy.sparse import coo_array, diags_array, eye_array, vstack

from cadlink.common.arrays import Array, dot, norm, sum_by, unit
from cadlink.diagnostics import Diagnostic, Severity, point
from cadlink.model import Model
from cadlink.solver.equations import definite
from cadlink.solver.factor import Sparse, indefinite
from cadlink.solver.freedoms import Freedoms, Spins
from cadlink.solver.properties import Beds, Members, Supports
from cadlink.text import phrase

STRAIGHT = 1e-5  # the square of the kink, in rad, under which a run is straight


def free_spins(model: Model, members: Members, supports: Supports) -> Spins:
    links, count = np.array([(link.start, link.end) for link in model.links], int).reshape(-1, 2), len(model.joints)
    # A link resists turning as a beam does, and a floor the turn about the vertical.
    joints, along = (
        np.vstack([model.ends, links]),
        np.vstack([model.axes[:, 0], unit(np.diff(model.joints[links], axis=1)[:, 0])]),
    )
    member, end = np.nonzero(np.vstack([members.hinges > 0, links >= 0]))
    across = np.eye(3) - along[member, :, None] * along[member, None]
    resisted = sum_by(joints[member, end], across, count) + np.diag(~model.in_plane[3:])
    resisted[[joint for floor in model.floors for joint in floor.joints], model.up, model.up] += 1
    held = (supports.held | (supports.springs > 0))[:, 3:, None] * supports.axes
    resisted[supports.joint] += held.transpose(0, 2, 1) @ held
    sizes, axes = np.diagonal(resisted, axis1=1, axis2=2).copy(), np.tile(np.eye(3), (count, 1, 1))
    # The least eigenvalue is over det/trace², which clears most joints.
    doubt = (np.linalg.det(resisted) <= STRAIGHT * sizes.sum(axis=1) ** 2) & sizes.any(axis=1)
    sizes[doubt], axes[doubt] = np.linalg.eigh(resisted[doubt])
    loose = sizes < STRAIGHT
    joint, which = np.nonzero(loose)
    # Torsion links the turns that bending leaves loose. A pivot vanishes for each group that can turn as one.
    beams = np.r_[model.kinds == "beam", np.ones(len(links), bool)] & loose[joints].any(axis=(1, 2))
    ends, along = joints[beams], along[beams]
    # Within a joint's loose turns, take the principal axes of its beams: with others, one spin can show as two.
    keyed = sum_by(ends.ravel(), np.repeat(along[:, :, None] * along[:, None], 2, axis=0), count)
    some = (loose.sum(axis=1) > 1) & keyed.any(axis=(1, 2))
    within = (axes[some] * loose[some, None]) @ axes[some].transpose(0, 2, 1)
    axes[some] = np.linalg.eigh(within @ keyed[some] @ within + (len(ends) + 1) * (np.eye(3) - within))[1]
    twist = np.einsum("bi,beij->bej", along, axes[ends]) * np.array([1, -1])[:, None]
    number, keep = np.cumsum(loose).reshape(-1, 3) - 1, loose[ends]
    linked, column = np.unique(number[ends][keep], return_inverse=True)
    keys = coo_array((twist[keep], (np.nonzero(keep)[0], column)), shape=(len(ends), len(linked)))
    pivots = np.zeros(len(joint))
    pivots[linked] = indefinite(keys.T @ keys + 1e-11 * eye_array(len(linked))).pivots
    free = pivots < STRAIGHT
    kink = np.sqrt(max(sizes[loose].max(initial=0.0), (pivots[free] - 1e-9).max(initial=0.0)))
    return Spins(joint[free], axes[joint[free], :, which[free]], float(kink))


class Linkage:
    """The model as rigid bodies: `acting` turns joint movements into deformations, all in metres."""

    def __init__(self, model: Model, members: Members, supports: Supports, spins: Spins, beds: Beds) -> None:
        self.model, self.freedoms = model, Freedoms(model, supports, len(model.joints))
        freedoms, length = self.freedoms, model.lengths
        typical = float(length @ length / length.sum())
        arm = np.maximum(length, typical)  # a short link must not pass for a hinge
        slots, (x, y, z) = 2 * model.ends, model.axes.swapaxes(0, 1)

        def rows(slots: Array, weights: Array, *vectors: Array) -> Sparse:
            """Each is a sum of weighted vectors, dotted with movements and turns."""
            return freedoms.rows(slots, np.stack(vectors, axis=1) * weights[..., None])

        beam, bedded, sprung = model.kinds == "beam", beds.member.repeat(2), freedoms.springs > 0
        share = np.column_stack([beds.start, beds.end]).ravel()
        found = [
            rows(slots, np.outer(~model.sliding.any(axis=1), [-1, 1]), x, x),  # these come first: see `acting`
            rows(slots[beam] + 1, np.outer(arm[beam], [-1, 1]), x[beam], x[beam]),
            rows(slots[bedded], np.column_stack([1 - share, share]), z[bedded], z[bedded]),
            diags_array(np.where(np.nonzero(sprung)[1] < 3, 1, typical)) @ freedoms.along(sprung),
            typical * freedoms.spinning(spins),
        ]
        member, end = np.nonzero(members.hinges > 0)  # such an end turns with the chord
        slots = np.column_stack([slots[member, end] + 1, slots[member]])
        weights = arm[member, None] * np.column_stack([np.ones(len(end)), np.outer(1 / length[member], [-1, 1])])
        y, z = y[member], z[member]
        self._strains = vstack([*found, rows(slots, weights, y, z, z), rows(slots, weights, z, -y, -y)], "csr")
        self._known: dict[bytes, Array | None] = {}
        self._reach = np.tile([1, 1, 1, typical, typical, typical], (len(model.joints), 1))[freedoms.free]

    def acting(self, slack: Array | None) -> Sparse:
        """The deformations, without the stretch of slack ties."""
        if slack is None:
            return self._strains
        return self._strains[np.pad(~slack, (0, self._strains.shape[0] - len(slack)), constant_values=True)]

    def is_mechanism(self, shape: Array, slack: Array | None = None) -> bool:
        """A sound chain of n joints bends by about 1/n² of its movement; a thousandth of that is drafting noise."""
        moves = norm(self.freedoms.expand(shape[:, None])[:, :3, 0]) ** 2
        if not moves.any():
            return False
        moves /= moves.max()
        joints = moves.sum() ** 2 / (moves @ moves)
        size = np.linalg.norm(self.freedoms.expand(shape[:, None])[:, :3])
        return bool(
            np.linalg.norm(self.acting(slack) @ (self.freedoms.drawn @ shape)) < max(1e-8, 1e-3 / joints**2) * size
        )

    def mechanism(self, slack: Array | None = None) -> Array | None:
        """The movement of the unknowns, if there is one."""
        key = b"" if slack is None else np.packbits(slack).tobytes()
        if key not in self._known:
            self._known[key] = self._search(slack) if len(self._reach) else None
        return self._known[key]

    def _search(self, slack: Array | None) -> Array | None:
        strains, weight = self.acting(slack) @ self.freedoms.drawn, self._reach**2
        matrix = strains.T @ strains
        shifted = matrix + diags_array(1e-14 * (matrix.diagonal() + weight))
        shape = softest(definite(shifted, self.freedoms.node, self.model.joints), weight, 8)[0]
        return shape if self.is_mechanism(shape, slack) else None

    def describe(self, shape: Array, severity: Severity, code: str, **values: object) -> Diagnostic:
        """Placed where the movement is greatest, with the moved members as its sketch."""
        model = self.model
        moves = self.freedoms.to_drawing(self.freedoms.expand(shape[:, None]))[:, :3, 0]
        size = norm(moves) / norm(moves).max()
        joint = int(size.round(6).argmax())
        moves *= np.sign(moves[joint, np.abs(moves[joint]).argmax()]) / norm(moves).max()
        moving = np.flatnonzero(size[model.ends].max(axis=1) > 1e-3)
        moving = moving if len(moving) else np.flatnonzero((model.meets == model.bodies[joint]).any(axis=1))
        moved = (model.joints + 0.15 * np.median(model.lengths[moving]) * moves)[model.ends[moving[:5000]]]
        return Diagnostic(
            severity,
            phrase(code, direction=direction(moves[joint]), **values),
            layer_at(model, joint),
            point(model.joints[joint]),
            tuple((point(a), point(b)) for a, b in moved),
        )


def softest(solve: Callable[[Array], Array], weight: Array, rounds: int = 2) -> tuple[Array, float]:
    """The lowest mode of a factorised matrix against a diagonal one, and its eigenvalue, by inverse iteration."""
    shape, value = np.random.default_rng(0).standard_normal(len(weight)) / np.sqrt(weight), 1.0
    for _ in range(rounds):
        shape = solve(weight * shape)
        value = float(1 / np.sqrt(dot(shape, weight * shape)))
        shape *= value
    return shape, float(value)


def direction(vector: Array) -> str:
    """X, or 0.87 X − 0.50 Y."""
    vector = vector / norm(vector)
    if np.abs(vector).max() > 0.999:
        return "XYZ"[np.abs(vector).argmax()]
    return " + ".join(f"{c:.2f} {axis}" for c, axis in zip(vector, "XYZ") if abs(c) > 0.02).replace("+ -", "- ")


def layer_at(model: Model, joint: int) -> str | None:
    return model.members[int(np.nonzero(model.meets == model.bodies[joint])[0][0])].origin.layer or None
