"""Tapers, links, floors and sliding ends in the drawing."""

from pathlib import Path

import numpy as np
import pytest

import cadlink
from cadlink.export.scene.board import Board, Draft
from cadlink.export.scene.primitives import Lines, Texts
from cadlink.export.scene.shaping import add_shaping
from cadlink.export.scene.structure import model_panel

MODEL = cadlink.read(Path(__file__).parents[3] / "examples/haunched-portal.dxf")


def test_a_haunch_is_drawn_to_scale_and_a_link_between_its_joints():
    draft = Draft(board := Board.of(MODEL))
    draft.structure()
    add_shaping(draft)
    drawn = np.concatenate([item.points for item in (*draft.backdrop, *draft.items) if isinstance(item, Lines)])
    across = np.array([-1, 9, 0]) / np.hypot(1, 9)  # the rafter rises 1 in 9
    for at in (np.array([0, 6, 0]) + 0.325 * across, np.array([1.8, 6.2, 0]) - 0.165 * across, np.array([0.5, 4.5, 0])):
        assert np.abs(drawn - board.paper(at))[:, :2].max(axis=1).min() == pytest.approx(0, abs=1e-6)


def test_they_are_named():
    words = {row for item in model_panel(Board.of(MODEL)).items if isinstance(item, Texts) for row in item.texts}
    assert {"h 650–330 mm", "h 330–650 mm", "sliding"} <= words
