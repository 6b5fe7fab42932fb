"""Checks each member to the standard of its material."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cadlink.design import scope
from cadlink.design.checker import Checker
from cadlink.design.concrete.members import ConcreteMembers
from cadlink.design.elastic import elastic_of
from cadlink.design.frame_buckling import STABLE
from cadlink.design.members import Designed, Group, MemberDesign
from cadlink.design.segments import Segments
from cadlink.design.steel.members import SteelMembers
from cadlink.design.timber.members import TimberMembers
from cadlink.diagnostics import CadlinkError
from cadlink.materials import grade_of, is_concrete
from cadlink.model import Analysis, Member, Model
from cadlink.results.envelopes import Envelope
from cadlink.results.results import Results
from cadlink.sections.shapes import FAMILIES
from cadlink.solver.analysis import solve
from cadlink.solver.factor import Singular
from cadlink.solver.structure import Structure
from cadlink.text import Phrase, phrase

STANDARDS: tuple[type[Checker], ...] = (SteelMembers, TimberMembers, ConcreteMembers)


def standard_of(member: Member) -> type[Checker] | None:
    return next((standard for standard in STANDARDS if standard.covers(member)), None)


def design_members(results: Results, structure: Structure | None = None) -> Designed:
    """Under every result for strength. The model must have a DESIGN statement. `structure` saves a factorisation."""
    model, envelope = results.model, results.strength
    makes, index = model.profiles
    standards = [standard_of(make) for make in makes]
    present = [standard for standard in STANDARDS if standard in standards]
    unchecked = [MemberDesign(gaps=(_uncovered(make),)) for make in makes]
    records = [unchecked[make] for make in index.tolist()]
    assumptions: list[Phrase] = []
    critical = None
    if envelope is None:
        records = [MemberDesign(gaps=(phrase("check-only-nonlinear" if results.by_name else "check-no-loads"),))] * len(
            records
        )
    elif present:
        try:
            axes = [standard.axes(make) if standard else None for make, standard in zip(makes, standards)]
            elastic = elastic_of(model, axes, [bool(standard and standard.cracks) for standard in standards])
            convex = all(standard.convex for standard in present)
            segments = Segments(_first_order(envelope), elastic, structure, convex)
            checkers = [one(segments, results, np.array([own is one for own in standards])[index]) for one in present]
            critical = _run(segments, checkers, envelope)
            names = [result.name for result in envelope.results]
            found = [pair for checker in checkers for pair in checker.records(names)]
        except (Singular, CadlinkError):
            records = [MemberDesign(gaps=(phrase("gap-unstable"),))] * len(records)
        except FloatingPointError:
            records = [MemberDesign(gaps=(phrase("gap-no-forces"),))] * len(records)
        else:
            for member, record in found:
                records[member] = record
            assumptions += [text for checker in checkers for text in checker.assumptions()]
            assumptions = list(dict.fromkeys([*assumptions, *scope.assumptions(segments, model.analysis.second_order)]))
    left_out = tuple(phrase(f"scope-{key}") for standard in present for key in standard.left_out)
    return Designed(tuple(records), _groups(model, records), tuple(assumptions), critical, left_out)


def _uncovered(member: Member) -> Phrase:
    section, material = member.section, member.material
    if member.tapers and (grade_of(material) or is_concrete(material)):
        return phrase("gap-taper-material", name=material.name)
    if (
        not section.composite
        and (grade_of(material) or is_concrete(material))
        and FAMILIES.get(section.family) != "RECT"
    ):
        return phrase("gap-shape-concrete" if material.fc else "gap-shape", name=section.name)
    return phrase("gap-material", name=section.name if section.composite else material.name)


def _run(segments: Segments, checkers: Sequence[Checker], envelope: Envelope) -> tuple[float, str] | None:
    lowest = (np.inf, "")
    for block in segments.loaded():
        forces = segments.with_sway(block)
        if not np.isfinite(forces).all():  # no comparison fails on NaN, so every member would pass
            raise FloatingPointError
        for checker in checkers:
            checker.stability(block, forces)
            checker.cross_sections(block.positions, forces, block.x)
        lowest = min(
            lowest, *((own.lowest, envelope.results[n].name) for own, n in zip(block.swaying, block.positions))
        )
    if envelope is not segments.envelope:
        for positions, forces, x in segments.sample(envelope):
            for checker in checkers:
                checker.cross_sections(positions, forces, x)
    return lowest if lowest[0] < STABLE else None


def _first_order(envelope: Envelope) -> Envelope:
    """Equivalent columns take first-order forces: with those of second order, bowing and sway would count twice.

    A result that is no plain combination of its model stays as it is.
    """
    model = envelope.results[0].model
    if not model.analysis.second_order:
        return envelope
    results = solve(replace(model, analysis=Analysis(model.analysis.shear, imperfection=model.analysis.imperfection)))
    return Envelope(envelope.name, [results.by_name.get(result.name, result) for result in envelope.results])


def _groups(model: Model, records: list[MemberDesign]) -> tuple[Group, ...]:
    layers: dict[str, list[int]] = {}
    for number, member in enumerate(model.members):
        layers.setdefault(member.origin.layer, []).append(number)
    groups = []
    for layer, own in sorted(layers.items()):
        statuses = {records[n].status for n in own}
        governing = max(own, key=lambda n: round(records[n].utilisation or 0.0, 9))
        groups.append(
            Group(
                layer, tuple(own), governing, "fail" if "fail" in statuses else "open" if "open" in statuses else "pass"
            )
        )
    return tuple(groups)
