"""A model laid on paper at a round scale, and the panel that is drawn on it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cadlink.common.arrays import Array, norm, unit
from cadlink.export.scene.lettering import brief, round_down, round_up
from cadlink.export.scene.placing import AVOIDED, TAKEN, Label, Room
from cadlink.export.scene.primitives import (
    GREY,
    PLAIN,
    THICK,
    THIN,
    Box,
    Ink,
    Lines,
    Primitive,
    around,
    box_of,
    dashed,
    lines,
)
from cadlink.model import Model
from cadlink.planes.finding import Twins
from cadlink.text import say

PAPERS = {"A4": (297, 210), "A3": (420, 297), "A2": (594, 420), "A1": (841, 594), "A0": (1189, 841)}
SCALES = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 7.5)
MOST_LABELS = 1500  # more cannot be read in one panel
ASLANT = 0.7  # a direction with more of it towards the reader is not seen on the paper
END_ON = 0.99  # and one with more than this is seen as a point
CROWDED = 120  # members of a space model, past which they hide each other in a view of the whole
FEW_LABELS = 30  # values of one sign, where members are tiny or lie behind each other


class Key(NamedTuple):
    """A symbol in a legend: strokes in mm about 0, 0, within 5 by 3."""

    strokes: list[list[list[float]]]
    words: str


class View(NamedTuple):
    """One plane of a space model, seen square on."""

    key: str  # the same for planes that are alike
    title: str
    grey: Array  # the plane's members that have their values elsewhere
    bubbles: Sequence[Primitive]
    plan: Sequence[Primitive]
    twins: Twins | None = None  # if it has the worst values of several planes


@dataclass(frozen=True)
class Panel:
    """One picture. Panels of different results that have the same `slot` take the same place."""

    slot: str
    title: str
    items: Sequence[Primitive]
    notes: Sequence[str] = ()
    legend: Sequence[tuple[Ink, str]] = ()
    ramp: bool = False  # the legend is a colour bar: each text stands at its colour's lower bound, and one more ends it
    to_scale: bool = True  # it shows the structure, where the board puts it
    backdrop: Sequence[Primitive] = ()  # the structure itself, which is not drawn again over the user's lines
    layer: str = ""
    shown: bool = True
    keys: Sequence[Key] = ()  # after the legend
    view: View | None = None
    room: float = 0.0  # the least width of its frame, if it is a detail at a scale of its own

    @cached_property
    def box(self) -> Box:
        return box_of([*self.backdrop, *self.items])


def facing(up: int, normal: int | None, turn: float = 45.0, tilt: float = 35.264) -> Array:
    """Right, up and towards the reader, as rows: square to a plane model, else isometric or as the angles say."""
    eye = np.eye(3)
    if normal is not None:
        right, above = eye[3 - up - normal], eye[up]
    else:
        (ct, cv), (st, sv) = np.cos(np.radians([turn, tilt])), np.sin(np.radians([turn, tilt]))
        back = np.cross(eye[up], eye[0])
        right, above = ct * eye[0] + st * back, cv * eye[up] + sv * (ct * back - st * eye[0])
    return np.array([right, above, np.cross(right, above)])


def _clearest(model: Model) -> Array:
    """Seen isometrically, a square grid hides its own columns: take the view in which members overlap least."""
    if len(model.members) > 500:
        return facing(model.up, None, 30, 25)
    some = np.arange(len(model.members))
    points = model.place(some[:, None], np.linspace(0, 1, 201)).reshape(-1, 3) - model.joints[0]

    def covered(axes: Array) -> float:
        cells = np.floor(points @ axes[:2].T * 150 / model.size).astype(int)
        seen = np.abs(model.axes[:, 0] @ axes[:2].T).sum(axis=1) @ model.lengths
        columns = np.unique(((model.joints - model.joints[0]) @ axes[0] * 300 / model.size).round())
        return float(len(np.unique(cells[:, 0] * 1000 + cells[:, 1])) / seen * len(columns) ** 0.5)

    views = [facing(model.up, None), *(facing(model.up, None, *angles) for angles in ((30, 25), (22, 20), (35, 18)))]
    return views[int(np.argmax([covered(axes) * (0.93 if n else 1) for n, axes in enumerate(views)]))]


@dataclass(frozen=True, eq=False)
class Board:
    model: Model
    axes: Array  # see `facing`
    origin: Array  # the point of the model that is at 0, 0
    scale: float  # 50 for 1:50
    box: Box  # of the structure, and of where it moves to
    members: Array  # which are drawn
    remark: str = ""  # says so if that is not all
    in_place: bool = False  # what is drawn will be seen from every side
    view: View | None = None

    @classmethod
    def of(cls, model: Model, reached: Iterable[Array] = ()) -> "Board":
        """Large enough for values on its members, if the paper allows. `reached`: further points to make room for."""
        axes = facing(model.up, model.normal) if model.plane else _clearest(model)
        origin = model.joints.min(axis=0)
        points = (np.concatenate([model.joints, *reached]) - origin) @ axes.T
        size, paper = np.ptp(points[:, :2], axis=0) * 1e3, np.array(PAPERS[model.report.paper])
        fitting = float((size / (paper - (100, 115))).max())
        typical = float(np.quantile(model.lengths, 0.35)) * 1e3
        wanted = round_up(float((size / ((135, 50) if model.plane else (125, 105))).max()), SCALES)
        if np.bincount(model.ends.ravel()).max() > 2:  # a mere chain, such as an arch, needs few values
            wanted = min(
                wanted, round_down(typical / (20 if model.plane and (model.kinds == "beam").all() else 28), SCALES)
            )
            if size[1] / wanted > 60:  # a sheet takes only one row of these, so it may as well be filled
                wanted = min(wanted, round_up(float(size[0]) / 140, SCALES) if size[0] else 0.0)
        scale = max(round_up(fitting, SCALES), wanted)
        return cls(model, axes, origin, scale, around(points * 1e3 / scale), np.ones(len(model.members), bool))

    @property
    def ratio(self) -> str:
        return f"1:{brief(self.scale)}" if self.scale >= 1 else f"{brief(1 / self.scale, 3)}:1"

    @property
    def mm(self) -> float:
        """Millimetres of paper to a metre."""
        return 1e3 / self.scale

    def paper(self, points: Array) -> Array:
        return np.asarray((points - self.origin) @ self.axes.T * self.mm)

    def turned(self, vectors: Array) -> Array:
        return np.asarray(vectors @ self.axes.T)

    @cached_property
    def joints(self) -> Array:
        return self.paper(self.model.joints)

    @cached_property
    def segments(self) -> Array:
        return np.asarray(self.joints[self.model.ends])

    @cached_property
    def local(self) -> Array:
        """(member, 3, 3): local x, y and z on paper."""
        return self.turned(self.model.axes.reshape(-1, 3)).reshape(-1, 3, 3)

    @cached_property
    def across(self) -> Array:
        """(member, 3): square to each member in the plane of the paper, on the side of its local z."""
        along = self.local[:, 0]
        square = unit(np.column_stack([-along[:, 1], along[:, 0], np.zeros(len(along))]))
        return np.asarray(np.where((square * self.local[:, 2]).sum(axis=1, keepdims=True) < -1e-9, -square, square))

    @cached_property
    def spans(self) -> Array:
        """The members' lengths as they are seen."""
        return norm((self.segments[:, 1] - self.segments[:, 0])[:, :2])

    @cached_property
    def depth(self) -> float:
        """The most that a diagram stands off its member, mm."""
        if self.view:
            chain = np.bincount(self.model.ends[self.members].ravel()).max() <= 2
            reach = max(0.3 * np.quantile(self.spans[self.members], 0.6), chain * 0.09 * self.box.width)
            apart = 0.6 * np.quantile(self.spans[self.members | self.view.grey], 0.15)
            return float(np.clip(reach, 2.0, 12.0 if chain and self.axes[1, self.model.up] > 0.9 else min(8.0, apart)))
        simple = np.bincount(self.model.ends.ravel()).max() <= 2
        typical = max(self.box.width, self.box.height) if simple else np.quantile(self.model.lengths, 0.6) * self.mm
        return float(np.clip((0.3 if self.model.plane else 0.22) * typical, 2.0, 16.0))

    @cached_property
    def drawn_joints(self) -> Array:
        members = self.members | self.view.grey if self.view else self.members
        drawn = np.bincount(self.model.ends[members].ravel(), minlength=len(self.joints)) > 0
        bare = ~np.isin(np.arange(len(drawn)), self.model.ends)  # those of links alone go with their bodies
        return np.asarray(drawn | (bare & np.isin(self.model.bodies, self.model.bodies[drawn])))

    @cached_property
    def links(self) -> Lines:
        """The rigid ones between drawn joints."""
        pairs = np.array([(link.start, link.end) for link in self.model.links], int).reshape(-1, 2)
        return lines(self.joints[pairs[self.drawn_joints[pairs].all(axis=1)]], GREY, 1.0)

    @cached_property
    def room(self) -> Room:
        room = Room(self.box.grown(45))
        room.mark(lines(self.segments[self.members]))
        if self.view:
            room.mark(lines(self.segments[self.view.grey]), AVOIDED)
            for item in self.view.bubbles:
                room.mark(item)
        return room

    def at(self, member: Array, x: Array) -> Array:
        """The points that are x metres along members."""
        return np.asarray(self.segments[member, 0] + self.local[member, 0] * (x * self.mm)[:, None])

    def divisions(self) -> int:
        """Enough steps along a member for a curve to look smooth."""
        count = len(self.spans)
        most = 3 if count >= 2000 else 4 if self.in_place and count > CROWDED and not self.model.plane else 16
        return 2 * int(np.clip(self.spans.max() / 6, 3, most))

    def magnified(self, largest: float) -> float:
        """A round factor that makes a movement of this many metres plain to see."""
        wanted = np.clip(0.07 * max(self.box.width, self.box.height), 0.5 * self.depth, 0.8 * self.depth)
        return round_down(float(wanted) / (largest * self.mm), (1, 1.5, 2, 3, 5, 7.5))

    def within(self, values: Array) -> Array:
        """One for each member. In a plane, zero for those that it does not show."""
        return np.asarray(values * self.members) if self.view else values

    @property
    def twins(self) -> Twins | None:
        return self.view.twins if self.view else None

    def standing(self, sizes: Array) -> Array:
        """(member,): whose value each shows. Its own, or that of its twin of greatest size."""
        return self.twins.worst(sizes.round(9)) if self.twins else np.arange(len(sizes))

    def named(self, member: int) -> str:
        """Its number, with its plane where several are shown as one."""
        if self.twins:
            return say("draw-member-in", member=member + 1, plane=self.twins.plane_of(member))
        return str(member + 1)

    def at_supports(self) -> "Board":
        members = np.isin(self.model.ends, [support.joint for support in self.model.supports]).any(axis=1)
        return replace(self, members=np.asarray(members), remark=say("draw-at-supports"))

    def greatest(self, score: Array, count: int) -> "Board":
        """Only so many members, those with the highest score."""
        if len(score) <= count:
            return self
        members = np.zeros(len(score), bool)
        members[np.argsort(-score, kind="stable")[:count]] = True
        return replace(self, members=members, remark=say("draw-greatest-members", count=count))


@dataclass
class Draft:
    """A panel while it is drawn. Labels wait until the end, to keep clear of all else."""

    board: Board
    items: list[Primitive] = field(default_factory=list)
    backdrop: list[Primitive] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    lost: int = 0

    def __post_init__(self) -> None:
        self.room = self.board.room.copy()

    def add(self, *items: Primitive, level: int = TAKEN) -> None:
        for item in items:
            if len(item.points):
                self.items.append(item)
                if level:
                    self.room.mark(item, level)

    def structure(self, ink: Ink = PLAIN, pen: float = THICK, only: Array | bool = True) -> None:
        board = self.board
        self.backdrop.append(
            lines(board.segments[board.members & only], ink, pen if board.members.sum() < 500 else THIN)
        )
        self.backdrop += [board.links] if board.model.links else []
        if board.remark:  # the box round the whole shows where the part lies
            low, high = board.model.joints.min(axis=0), board.model.joints.max(axis=0)
            corner = np.array([np.where([n & 1, n & 2, n & 4], high, low) for n in range(8)])
            edges = [(n, n | bit) for n in range(8) for bit in (1, 2, 4) if not n & bit]
            self.backdrop.append(dashed(board.paper(corner)[np.array(edges)], GREY, THIN))

    def chosen(self, rank: Array, values: bool = False) -> list[int]:
        """The positions of as many as can be labelled, the highest rank first."""
        board = self.board
        hidden = not board.model.plane and (board.in_place or not (board.remark or board.view))
        most = FEW_LABELS if values and (hidden or board.depth <= 2) else MOST_LABELS
        self.lost += max(0, len(rank) - most)
        return list(np.argsort(-rank, kind="stable")[:most].tolist())

    def panel(
        self,
        slot: str,
        title: str,
        notes: Sequence[str] = (),
        legend: Sequence[tuple[Ink, str]] = (),
        ramp: bool = False,
    ) -> Panel:
        texts, lost = self.room.write(self.labels)
        self.lost += lost
        remarks = [self.board.remark, say("draw-crowded") if self.lost else ""]
        notes, backdrop = [note for note in (*notes, *remarks) if note], self.backdrop
        if view := self.board.view:
            slot, title = f"{slot} {view.key}", f"{title}. {view.title}"
            worst = [say("draw-plane-worst", count=len(view.twins.names))] if view.twins else []
            notes.append(" ".join([*worst, say("draw-plane-scale", scale=self.board.ratio)]))
            backdrop = [*backdrop, lines(self.board.segments[view.grey], GREY, THIN), *view.bubbles]
        return Panel(slot, title, self.items + texts, notes, legend, ramp, backdrop=backdrop, view=view)
