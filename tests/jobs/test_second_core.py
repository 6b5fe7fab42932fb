"""Files written by a second process, against those that one process writes."""

import multiprocessing
import os
import runpy
import shutil
from contextlib import contextmanager
from pathlib import Path

import ezdxf
import pytest

import cadlink
from cadlink.export import dxf, workbook
from cadlink.jobs import second_core
from cadlink.jobs.job import Job
from cadlink.jobs.options import FORMATS, Reading

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def solved(tmp_path, monkeypatch):
    def solve(name, alone=True):
        drawing = Path(shutil.copy(EXAMPLES / f"{name}.dxf", tmp_path))
        outcome = Job(drawing, Reading(language="pt"), tmp_path / str(alone), ("dxf", "xlsx"), alone=alone).solve()
        return outcome.solved and drawn(tmp_path / str(alone) / f"{name}.results.dxf")

    monkeypatch.setattr(second_core, "pays", lambda model, formats: True)
    yield solve
    assert multiprocessing.active_children() == []


def drawn(path):
    entities = [entity for block in ezdxf.readfile(path).blocks for entity in block]
    lines = [entity.get_points() for entity in entities if entity.dxftype() == "LWPOLYLINE"]
    return [repr(entity.dxfattribs({"handle", "owner"})) for entity in entities] + list(map(repr, lines))


@pytest.mark.parametrize("name", ["steel-portal", "sway-frame", "concrete-frame"])
def test_it_draws_what_the_first_process_would(solved, monkeypatch, name):
    expected = solved(name, alone=False)
    monkeypatch.setattr(dxf, "write", lambda *_: pytest.fail("the first process drew it"))
    assert solved(name) == expected and len(expected) > 100


def test_the_first_process_draws_if_the_second_dies(solved, monkeypatch):
    helping = second_core.helping

    @contextmanager
    def dying(model):
        with helping(model) as share:
            multiprocessing.active_children()[0].kill()
            yield share

    monkeypatch.setattr(second_core, "helping", dying)
    assert solved("portal") == solved("portal", alone=False)


def test_a_failure_of_the_first_leaves_no_file_of_the_second(solved, monkeypatch, tmp_path):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(workbook, "write", full)
    assert solved("portal") is False and list((tmp_path / "True").iterdir()) == []


def test_it_is_started_only_where_it_pays(monkeypatch, tmp_path):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1}, raising=False)
    runpy.run_path(str(EXAMPLES.parent / "benchmarks/warehouse.py"))["warehouse"](tmp_path / "a.dxf")
    portal, warehouse = cadlink.read(EXAMPLES / "portal.dxf"), cadlink.read(tmp_path / "a.dxf")
    assert second_core.pays(warehouse, FORMATS)
    assert not second_core.pays(warehouse, ("dxf", "xlsx")) and not second_core.pays(portal, FORMATS)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0})
    assert not second_core.pays(warehouse, FORMATS)
