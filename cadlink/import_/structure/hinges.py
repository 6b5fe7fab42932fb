"""The bending stiffness at each member's ends, from PINNED layers, bars and HINGE markers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cadlink.common.arrays import Array, unit
from cadlink.diagnostics import Log
from cadlink.import_.geometry.nearby import Points
from cadlink.import_.grammar.layer_shapes import LayerShape
from cadlink.import_.structure.joints import Network
from cadlink.import_.structure.markers import centres, locate, report_off
from cadlink.model import RIGID

REACH = 1.5  # radii from a circle's centre to the joint whose member end it pins


@dataclass(frozen=True)
class Hinge:
    """Held by its place, as the joints are numbered later."""

    item: LayerShape
    kind: Literal["joint", "end", "span"]
    at: Array


def within_curves(net: Network, marked: Array) -> Array:
    """The joints that only divide a curve into chords. `marked` are the places of drawn ends and of markers."""
    inner = (net.degree() == 2) & (
        np.bincount(net.spans.joints[net.spans.curved].ravel(), minlength=len(net.points)) == 2
    )
    if inner.any():
        joints = net.joint_at(marked)
        inner[joints[joints >= 0]] = False
    return np.asarray(inner)


class _Ends:
    """The member ends at each joint. End e of span s is number 2s + e."""

    def __init__(self, net: Network) -> None:
        self.net, self.joints = net, net.spans.joints.ravel()
        self.order = np.argsort(self.joints, kind="stable")
        self.first = np.r_[0, np.cumsum(net.degree())]

    def at(self, joint: int) -> Array:
        return np.asarray(self.order[self.first[joint] : self.first[joint + 1]])

    def towards(self, joint: int, point: Array) -> tuple[int, float]:
        """The end whose member heads for the point, and the cosine by which it misses."""
        ends, here = self.at(joint), self.net.points[joint]
        cosines = unit(self.net.points[self.joints[ends ^ 1]] - here) @ unit(point - here)
        return int(ends[cosines.argmax()]), float(cosines.max())


def place_hinges(net: Network, items: Sequence[LayerShape], marked: Array, log: Log) -> list[Hinge]:
    """Makes a joint for each hinge that lies along a member."""
    if not items:
        return []
    points, ends, inner = centres(items), _Ends(net), within_curves(net, marked)
    spots, real = locate(net, points), np.flatnonzero((net.degree() > 0) & ~inner)
    joints, hinges = Points(net.points[real]), []
    for item, at, joint, found in zip(items, points, spots.joint, spots.found):
        if not found:
            report_off(net, item.name, at, log)
        elif joint >= 0 and not inner[joint]:
            hinges.append(Hinge(item, "joint", net.points[joint]))
        else:
            close = real[joints.within(at[None], REACH * item.shape.radius * (1 + 1e-9))[1]]
            own = [net.points[j] for j in close if ends.towards(j, at)[1] > 0.9]
            nearest = min(own, key=lambda point: float(np.abs(point - at).sum()), default=None)
            hinges.append(Hinge(item, "span", at) if nearest is None else Hinge(item, "end", nearest))
    net.make_joints(np.array([hinge.at for hinge in hinges if hinge.kind == "span"]), "split-at-marker")
    return hinges


def end_stiffness(net: Network, hinges: Sequence[Hinge], marked: Array, log: Log) -> Array:
    """(span, 2). A marker for one end overrules a marker on its joint; an end that is pinned stays so."""
    spans, ends = net.spans, _Ends(net)
    stiffness = np.full(2 * len(spans), RIGID)
    given: dict[tuple[bool, int], LayerShape] = {}
    for hinge, joint in zip(hinges, net.joint_at(np.array([hinge.at for hinge in hinges])).tolist()):
        item, chosen = hinge.item, ends.at(joint).tolist()
        if joint < 0:
            report_off(net, item.name, hinge.at, log)
            continue
        if hinge.kind == "end":
            chosen = [ends.towards(joint, item.shape.at)[0]]
        elif hinge.kind == "span" and item.layer.value("K") and len(chosen) == 2:
            chosen = [max(chosen, key=lambda end: end % 2)]
        for end in chosen:
            other = given.setdefault((hinge.kind == "end", end), item)
            if other.layer.value("K") != item.layer.value("K"):
                log.error("hinges-differ", item.name, hinge.at, other=other.name)
            elif other is not item:
                log.warn("drawn-twice", item.name, hinge.at)
    for (_, end), item in sorted(given.items()):
        stiffness[end] = item.layer.value("K")
    pinned = spans.pinned | (~spans.beam[:, None] & ~within_curves(net, marked)[spans.joints])
    return np.where(pinned, 0.0, stiffness.reshape(-1, 2))


def sliding_ends(net: Network, hinges: Sequence[Hinge], log: Log) -> Array:
    """(span, 2). On a joint of one or two members, one end slides; among more, the marker must say which."""
    ends, found = _Ends(net), np.zeros(2 * len(net.spans), bool)
    for hinge in (hinge for hinge in hinges if "SLIDING" in hinge.item.layer.flags):
        if (joint := int(net.joint_at(hinge.at)[0])) < 0:
            continue
        name, own = hinge.item.name, ends.at(joint)
        end = ends.towards(joint, hinge.item.shape.at)[0] if hinge.kind == "end" else int(own[(own % 2).argmax()])
        in_line = (
            len(own) == 2 and ends.towards(joint, 2 * net.points[joint] - net.points[ends.joints[end ^ 1]])[1] > 0.99
        )
        found[end] = True
        if hinge.kind != "end" and len(own) > 1 and not in_line:
            log.error("sliding-which", name, hinge.at)
        elif not net.spans.beam[end // 2]:
            log.error("sliding-bar", name, hinge.at)
        elif found[end ^ 1]:
            log.error("sliding-twice", name, hinge.at)
    return found.reshape(-1, 2)
