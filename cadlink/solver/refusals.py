"""What only the exact member law can take. Other methods refuse it, and never ignore it."""

import numpy as np

from cadlink.diagnostics import fault
from cadlink.model import Model
from cadlink.text import phrase


def refuse_shaping(model: Model, method: str) -> None:
    """Raises CadlinkError, with the place, for a taper, a rigid part, a sliding end or a support that only pushes."""
    found = [
        ("taper", t.origin, model.place(n, (t.start + t.end) / 2))
        for n in np.flatnonzero(model.tapered).tolist()
        for t in model.members[n].tapers
    ]
    found += [("link", link.origin, model.joints[link.start]) for link in model.links]
    found += [("floor", floor.origin, model.joints[floor.joints[0]]) for floor in model.floors]
    found += [
        ("sliding", model.members[n].origin, model.joints[model.ends[n, end]])
        for n, end in np.argwhere(model.sliding).tolist()
    ]
    found += [("lifting", s.origin, model.joints[s.joint]) for s in model.supports if not s.tension]
    for kind, origin, at in found[:1]:
        raise fault("cannot-take", origin.layer, at, method=method, what=phrase(f"shaping-{kind}"))
