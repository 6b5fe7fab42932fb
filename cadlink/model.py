"""The structural model: immutable records in kN, m, rad and K. Joints and members are referred to by position."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np

from cadlink.common.arrays import Array, dot, frozen, norm, table, unit
from cadlink.common.formulas import Step
from cadlink.common.units import Values
from cadlink.diagnostics import Diagnostic, Point
from cadlink.materials import Material
from cadlink.sections.families import Families, Size
from cadlink.sections.section import Section
from cadlink.text import Phrase

Six: TypeAlias = tuple[float, ...]  # along X, Y, Z, then about X, Y, Z
Kind: TypeAlias = Literal["beam", "bar", "tie"]

DIRECTIONS = ("UX", "UY", "UZ", "RX", "RY", "RZ")
ACTIONS = ("FX", "FY", "FZ", "MX", "MY", "MZ")
SPRINGS = ("KX", "KY", "KZ", "KRX", "KRY", "KRZ")
LINE_ACTIONS = ("QX", "QY", "QZ", "PX", "PY", "PZ", "QA", "QS", "QN", "DT", "DTZ")
AREA_ACTIONS = ("AX", "AY", "AZ", "APX", "APY", "APZ", "AN")
RIGID = math.inf
STEEP = math.sin(math.radians(50))  # a column, or a leg, rises by more than this share of its length
STOREY = 2.0  # m: levels that are nearer are one floor, such as the chords of a truss
PLUMB = 1 / 50  # a difference under this share of a line's length counts as none


@dataclass(frozen=True, slots=True)
class Origin:
    """The layer and the entity that a thing came from."""

    layer: str = ""
    handle: str = ""


@dataclass(frozen=True, slots=True)
class Taper:
    """A stretch of a member over which its section's depth varies linearly, about the same axis."""

    start: float  # fractions of the member's length
    end: float
    first: float  # the depths there
    last: float
    origin: Origin = Origin()


@dataclass(frozen=True, slots=True)
class Member:
    start: int
    end: int
    section: Section
    material: Material
    kind: Kind = "beam"
    rotation: float = 0.0
    hinges: tuple[float, float] = (RIGID, RIGID)  # bending stiffness between each end and its joint, kNm/rad
    divisions: int | None = None
    origin: Origin = Origin()
    column: bool = False  # drawn as a COLUMN
    stated_lengths: tuple[float, float] = (0.0, 0.0)  # for buckling about y and z; 0 where none is stated
    tapers: tuple[Taper, ...] = ()  # in order. Outside them it has its own section
    sliding: tuple[bool, bool] = (False, False)  # that end passes no axial force


@dataclass(frozen=True, slots=True)
class Support:
    joint: int
    stiffness: Six  # in the support's own axes: RIGID where held, 0 where free
    angle: float = 0.0
    origin: Origin = Origin()
    tension: bool = True  # else it can only push along its own upward axis


@dataclass(frozen=True, slots=True)
class Link:
    """Two joints that move as one body. A joint may have links and no member."""

    start: int
    end: int
    origin: Origin = Origin()


@dataclass(frozen=True, eq=False)
class Floor:
    """Joints at one level that move as one body in its plane."""

    joints: tuple[int, ...]
    outline: Array = field(repr=False)  # (corner, 3); in a plane model, the two ends of a line
    origin: Origin = Origin()
    openings: tuple[Array, ...] = field(default=(), repr=False)


@dataclass(frozen=True, slots=True)
class Soil:
    member: int
    start: float  # fractions of the member's length, here and in the loads
    end: float
    stiffness: float
    tension: bool = True
    origin: Origin = Origin()


@dataclass(frozen=True, slots=True)
class Restraint:
    """Holds a member sideways for its checks, not in the analysis: at one place, or all along a stretch."""

    member: int
    start: float
    end: float
    flange: int = 0  # +1 or −1: only the section's +z or −z flange. 0: the whole section, against twist too
    origin: Origin = Origin()


@dataclass(frozen=True, slots=True)
class JointLoad:
    case: str
    joint: int
    force: Six
    origin: Origin = Origin()


@dataclass(frozen=True, slots=True)
class Settlement:
    case: str
    joint: int
    movement: Six  # in the support's axes
    origin: Origin = Origin()


@dataclass(frozen=True, slots=True)
class PointLoad:
    case: str
    member: int
    at: float
    force: Six
    origin: Origin = Origin()


@dataclass(frozen=True, slots=True)
class LineLoad:
    case: str
    member: int
    start: float
    end: float
    action: str  # one of LINE_ACTIONS
    first: float
    last: float
    origin: Origin = Origin()
    panel: int | None = None  # of the area load that it comes from; a pattern loads a panel whole or not at all


@dataclass(frozen=True, slots=True)
class Zone:
    """A part of the cladding with one coefficient, in one case of wind or snow."""

    name: str  # the standard's letter, A to J, Fup or Flow; F/D is an overhang in F over wall D. Snow: μ1 or 0.5μ1
    coefficient: float  # cpe,10 or μ
    net: float  # kN/m², positive onto the cladding. Snow's is per plan area
    steps: tuple[int, int]  # where those two are worked out, in the `steps` of the model's wind or snow


@dataclass(frozen=True)
class MadeCase:
    name: str
    meaning: Phrase
    statement: str = ""  # the CASE statement that gives it its kind; empty if the user wrote one for it
    same: tuple[str, ...] = ()  # the cases that would be identical to it, and are not made


@dataclass(frozen=True)
class Climate:
    """Wind or snow. Its zones are the area loads of its cases."""

    pressure: float  # kN/m²: the wind's qp at the building's height, or the snow's sk
    building: Phrase  # the shape and the sizes that were taken from the cladding
    cases: tuple[MadeCase, ...]
    steps: tuple[Step, ...]  # one calculation, for every zone of every case


@dataclass(frozen=True, eq=False)
class AreaLoad:
    """A pressure on a flat face. Its share for each member is among the model's line loads."""

    case: str
    rings: tuple[Array, ...]  # each (corner, 3): the outline, then its openings
    area: float
    pressure: Point  # per true area, in the drawing's axes
    span: Point | None  # the direction in which a one-way deck spans
    tributaries: tuple[Array, ...] = field(repr=False)  # outlines (corner, 3) of what each member takes
    origin: Origin = Origin()
    zone: Zone | None = None  # of generated wind or snow
    # In a plane frame: a member, two fractions of it, and the width carried. The ring then stands out of the plane.
    stretch: tuple[int, float, float, float] | None = None


@dataclass(frozen=True)
class Vehicle:
    """It crosses its path both ways, pressing down, and may stand partly or wholly off it."""

    case: str
    axles: tuple[float, ...]
    gaps: tuple[float, ...]
    paths: tuple[tuple[tuple[int, float, float], ...], ...] = ()  # each a row of members, from and to these fractions
    origin: Origin = Origin()


@dataclass(frozen=True)
class Spectrum:
    """The design spectrum of EN 1998-1 3.2.2.5, in m/s² and s."""

    ag: float  # with the importance factor
    S: float
    TB: float
    TC: float
    TD: float
    q: float = 1.5
    type: int = 0  # 1 or 2, if stated
    ground: str = ""  # if the corner values are that ground's
    national: bool = False  # they were stated


@dataclass(frozen=True)
class Earthquake:
    """A case without loads: the ground shakes along one axis."""

    case: str
    axis: int
    spectrum: Spectrum
    mass: str | None = None  # a case or a combination. None: G + ψE Q where kinds are stated, else the members' weight
    modes: int = 30  # at least
    phi: float = 1.0  # ψE/ψ2 of imposed categories A to C
    eccentricity: float = 0.05  # accidental, as a share of each floor's width
    drift: float = 0.005  # the most that ν times a storey's drift may be, over its height
    nu: float = 0.5  # the greater of the two that 4.4.3.2(2) recommends


@dataclass(frozen=True)
class Probe:
    """Where an influence line is asked for: a force in a member, or a reaction."""

    quantity: str  # N, Vy, Vz, T, My or Mz; FX to MZ for a reaction
    at: Point
    member: int = -1
    share: float = 0.0  # of that member
    support: int = -1


@dataclass(frozen=True, slots=True)
class Combination:
    name: str
    factors: tuple[tuple[str, float], ...]
    state: str = ""  # the limit state: ULS, ULS-A, ULS-E, EQU, SLS, SLS-C, SLS-F, SLS-Q, or not known


@dataclass(frozen=True, slots=True)
class Action:
    """What EN 1990 makes of a load case."""

    case: str
    kind: str
    category: str
    gamma: tuple[float, float]  # unfavourable, favourable
    psi: tuple[float, ...]
    group: str = ""  # cases of one group never act together; nor do those of wind, of snow or of temperature
    pattern: bool = False  # it may act on any choice of spans or panels
    xi: float = 1.0  # on an unfavourable permanent case, in expression 6.10b
    equ: tuple[float, float] = (1.5, 0.0)  # γ for static equilibrium: destabilising, stabilising
    stated: frozenset[str] = field(default=frozenset(), compare=False)  # its own keys, which national choices leave


@dataclass(frozen=True, slots=True)
class Rules:
    """The choices that the combinations of EN 1990 were made by."""

    split: bool = False  # expressions 6.10a and 6.10b, else 6.10
    accidental_psi: int = 1  # which ψ the leading variable action takes in 6.11b
    imposed_together: bool = False  # all categories are one action, else each is
    one_source: bool = False  # permanent cases are all favourable or all unfavourable
    two_variables: bool = False  # at most two variable actions act together
    keep_all: bool = True  # else only those that the checks need
    equ: bool = True
    uplift: float | None = None  # what a support can hold down; None: whatever it takes


@dataclass(frozen=True, slots=True)
class Nonlinear:
    name: str
    steps: int
    hold: str | None = None


@dataclass(frozen=True, slots=True)
class Control:
    joint: int
    direction: int  # position in DIRECTIONS
    target: float
    origin: Origin = Origin()


@dataclass(frozen=True)
class Analysis:
    shear: bool = False
    second_order: bool = False
    imperfection: Point = (0.0, 0.0, 0.0)  # sway per height
    buckling: tuple[tuple[str, int], ...] = ()  # case or combination, and modes
    modes: int = 0  # of vibration
    mass: str | None = None
    nonlinear: tuple[Nonlinear, ...] = ()
    control: Control | None = None
    monitors: tuple[tuple[str, int], ...] = ()  # name and joint
    influence: tuple[Probe, ...] = ()
    cracked: float = 1.0  # the share of its stiffness that concrete has; its materials are already reduced by it


@dataclass(frozen=True)
class Design:
    """The choices of a DESIGN statement; by default the recommended values, and the worse where there is a choice."""

    gamma_m0: float = 1.0
    gamma_m1: float = 1.0
    centred_loads: bool = False  # else on the flange where they do most harm
    rolled_method: bool = False  # EN 1993-1-1 6.3.2.3, else 6.3.2.2
    hot_tubes: bool = False
    service_class: int = 2  # of timber
    short_snow: bool = False  # else snow is a medium-term load
    cover: float = 0.030  # of concrete, to the links
    links: float = 0.008  # diameters
    bars: float = 0.016
    rebar: float = 500e3  # fyk
    creep: float = 2.0  # φ(∞, t0)
    alpha_cc: float = 1.0
    crack_width: float = 0.0003  # EN 1992-1-1 table 7.1N
    final_limit: float | None = None  # span over the deflection with creep; None: that of DEFLECTION


@dataclass(frozen=True)
class Report:
    values: Values = field(default_factory=Values)
    language: str | None = None
    people: Mapping[str, str] = field(default_factory=dict)  # TITLE, PROJECT, OFFICE, AUTHOR, CHECKER
    logo: bytes | None = field(default=None, repr=False)
    deflection_limit: float | None = None  # span over deflection
    sway_limit: float | None = None  # height over sway
    full_tables: bool = False
    paper: str = "A3"
    drawn: tuple[str, ...] = ()  # cases and combinations that are drawn one by one
    views: tuple[str, ...] = ()  # grid lines and levels that are drawn square on


@dataclass(frozen=True)
class LayerUse:
    name: str
    count: int
    meaning: Phrase | None  # None: ignored


@dataclass(frozen=True)
class Source:
    """The drawing that a model was read from, as it was then."""

    path: Path | None = None
    data: bytes = field(default=b"", repr=False)
    unit: str = "m"
    scale: float = 1.0  # metres per drawing unit
    layers: tuple[LayerUse, ...] = ()
    extent: tuple[Point, Point] | None = None  # of all that is drawn, m


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """Made by `cadlink.read` or `Sketch.model`."""

    joints: Array  # (joint, 3), read-only
    members: tuple[Member, ...]
    supports: tuple[Support, ...] = ()
    up: int = 2  # the axis that points up
    normal: int | None = None  # the axis square to a plane model; None in space
    soils: tuple[Soil, ...] = ()
    joint_loads: tuple[JointLoad, ...] = ()
    point_loads: tuple[PointLoad, ...] = ()
    line_loads: tuple[LineLoad, ...] = ()
    settlements: tuple[Settlement, ...] = ()
    area_loads: tuple[AreaLoad, ...] = ()
    wind: Climate | None = None
    snow: Climate | None = None
    vehicles: tuple[Vehicle, ...] = ()
    gaps: tuple[Point, ...] = ()  # joints that stand near a member, and are meant not to join it
    self_weight: str | None = None
    combinations: tuple[Combination, ...] = ()
    actions: tuple[Action, ...] = ()
    rules: Rules | None = None  # with COMBINATIONS EN1990
    equ: tuple[Combination, ...] = ()  # for uplift and overturning alone: they have no results and join no envelope
    analysis: Analysis = Analysis()
    design: Design | None = None
    restraints: tuple[Restraint, ...] = ()
    families: Families = field(default_factory=Families)  # the sections that sizing may choose from
    report: Report = Report()
    source: Source = Source()
    diagnostics: tuple[Diagnostic, ...] = ()
    links: tuple[Link, ...] = ()
    floors: tuple[Floor, ...] = ()
    earthquakes: tuple[Earthquake, ...] = ()

    def __repr__(self) -> str:
        return f"<Model: {len(self.joints)} joints, {len(self.members)} members, cases {', '.join(self.cases)}>"

    @property
    def plane(self) -> bool:
        return self.normal is not None

    @cached_property
    def cases(self) -> tuple[str, ...]:
        groups = (
            self.joint_loads,
            self.point_loads,
            self.line_loads,
            self.settlements,
            self.vehicles,
            self.earthquakes,
        )
        names = {load.case for group in groups for load in group} | ({self.self_weight} if self.self_weight else set())
        return tuple(sorted(names))

    @cached_property
    def varying(self) -> tuple[str, ...]:
        """The cases that have no single result: patterned, moving and seismic ones."""
        return tuple(case for case in self.cases if case in self.arranged or case in self.shaken)

    @cached_property
    def arranged(self) -> tuple[str, ...]:
        """The patterned and moving cases."""
        names = {action.case for action in self.actions if action.pattern} | {vehicle.case for vehicle in self.vehicles}
        return tuple(case for case in self.cases if case in names)

    @cached_property
    def shaken(self) -> frozenset[str]:
        """The earthquakes, and the combinations that hold one."""
        cases = frozenset(quake.case for quake in self.earthquakes)
        return cases | {c.name for c in self.combinations if cases and any(f and n in cases for n, f in c.factors)}

    @property
    def without_earthquakes(self) -> "Model":
        """Nor their combinations."""
        actions = tuple(action for action in self.actions if action.case not in self.shaken)
        combinations = tuple(c for c in self.combinations if c.name not in self.shaken)
        return replace(self, earthquakes=(), actions=actions, combinations=combinations)

    def sizes(self, member: int) -> tuple[Size, ...]:
        """The sections that may take the place of a member's."""
        return self.families.of(self.members[member].section, self.members[member].material)

    def factors(self, name: str) -> Array:
        """The factor on each case, for a case or a combination."""
        numbers, terms = self._terms
        found = np.zeros(len(numbers))
        for case, factor in terms.get(name, ((name, 1.0),)):
            if case in numbers:
                found[numbers[case]] += factor
        return found

    @cached_property
    def _terms(self) -> tuple[dict[str, int], dict[str, tuple[tuple[str, float], ...]]]:
        return {case: n for n, case in enumerate(self.cases)}, {c.name: c.factors for c in self.combinations}

    @cached_property
    def ends(self) -> Array:
        return frozen(np.column_stack([[m.start for m in self.members], [m.end for m in self.members]]))

    @cached_property
    def bodies(self) -> Array:
        """(joint,) the first of the joints that links tie it to: itself, if it has none."""
        if not self.links:
            return frozen(np.arange(len(self.joints)))
        from cadlink.common.graphs import groups

        group = groups(len(self.joints), np.array([(link.start, link.end) for link in self.links]))
        return frozen(np.unique(group, return_index=True)[1][group])

    @cached_property
    def meets(self) -> Array:
        """As `ends`, with the joints of one body as one: for telling what is connected to what."""
        return frozen(self.bodies[self.ends])

    @cached_property
    def sliding(self) -> Array:
        """(member, end)"""
        return frozen(table([m.sliding for m in self.members], 2, bool))

    @cached_property
    def tapered(self) -> Array:
        """(member,)"""
        makes, index = self.profiles
        return frozen(np.array([bool(m.tapers) for m in makes])[index])

    @cached_property
    def one_way(self) -> bool:
        """Whether a tie, soil or a support acts one way only, so that results do not add up."""
        return bool((self.kinds == "tie").any()) or not all(
            [soil.tension for soil in self.soils] + [support.tension for support in self.supports]
        )

    @cached_property
    def hinges(self) -> Array:
        return frozen(table([m.hinges for m in self.members], 2))

    @cached_property
    def lengths(self) -> Array:
        return frozen(norm(self.joints[self.ends[:, 1]] - self.joints[self.ends[:, 0]]))

    @cached_property
    def size(self) -> float:
        return float(np.ptp(self.joints, axis=0).max())

    @cached_property
    def axes(self) -> Array:
        """(member, 3, 3): local x, y and z as rows, not turned by ROT."""
        return frozen(self.axes_along(self.joints[self.ends[:, 1]] - self.joints[self.ends[:, 0]]))

    def axes_along(self, along: Array) -> Array:
        """The local axes that a member along each of these vectors would have."""
        x, eye = unit(along), np.eye(3)
        towards = np.where(is_vertical(x, self.up)[:, None], -eye[1 if self.normal == 0 else 0], eye[self.up])
        z = unit(towards - dot(towards, x)[:, None] * x)
        return np.stack([x, np.cross(z, x), z], axis=1)

    @cached_property
    def in_plane(self) -> Array:
        """Which of the six directions the model can move in."""
        axis = np.arange(3)
        return frozen(np.ones(6, bool) if self.normal is None else np.r_[axis != self.normal, axis == self.normal])

    @cached_property
    def profiles(self) -> tuple[list[Member], Array]:
        """One member of each make (section, material, kind, turn, tapered or not), and the make of every member."""
        makes: dict[tuple[object, ...], tuple[int, Member]] = {}
        index = [
            makes.setdefault((m.section, m.material.name, m.kind, m.rotation, bool(m.tapers)), (len(makes), m))[0]
            for m in self.members
        ]
        return [member for _, member in makes.values()], frozen(np.array(index))

    @cached_property
    def kinds(self) -> Array:
        makes, index = self.profiles
        return frozen(np.array([m.kind for m in makes])[index])

    def support_axes(self, support: Support) -> Array:
        """The support's X, Y and Z as rows."""
        first, second = ((self.up + 1) % 3, (self.up + 2) % 3)
        if self.normal is not None:
            first, second = 3 - self.up - self.normal, self.up
        axes, (c, s) = np.eye(3), np.round([math.cos(support.angle), math.sin(support.angle)], 15)
        axes[np.ix_([first, second], [first, second])] = [[c, s], [-s, c]]
        return axes

    def place(self, member: Array | int, fraction: Array | float) -> Array:
        a, b = self.joints[self.ends[member, 0]], self.joints[self.ends[member, 1]]
        return np.asarray(a + np.asarray(fraction)[..., None] * (b - a))


def is_vertical(along: Array, up: int) -> Array:
    return np.asarray(np.abs(np.delete(along, up, axis=-1)).max(axis=-1) < PLUMB * norm(along))


def runs_forward(along: Array) -> Array:
    """Whether each vector points from a line's start to its end: to higher X, then Y, then Z."""
    first = (np.abs(along) >= PLUMB * norm(along)[..., None]).argmax(axis=-1)
    return np.asarray(np.take_along_axis(along, first[..., None], -1)[..., 0] > 0)
