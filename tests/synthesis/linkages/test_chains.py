"""The search's own kinematics and derivatives, against the solver and against differences."""

import numpy as np
import pytest

import mech3d
from mech3d.synthesis.linkages.chains import SLOPE, SPAN, Poses
from mech3d.synthesis.linkages.descent import Objective, _model
from mech3d.synthesis.linkages.drawing import drawn
from mech3d.synthesis.linkages.finishing import Found
from mech3d.synthesis.linkages.limits import Limits
from mech3d.synthesis.linkages.matching import AtTargets, ByLength, Designs, at_targets
from mech3d.synthesis.linkages.outline import Outline
from mech3d.synthesis.linkages.scene import linkage_scene
from mech3d.synthesis.linkages.target import Family, Target

ARC = 0.4 * np.exp(1j * np.linspace(0, 4, 30)) + 0.1 * np.linspace(0, 1, 30)
TARGET = Target(ARC, None, None, Outline(ARC, closed=False), Limits(3, 20, (-1 - 1j, 1 + 0.5j), (-2 - 2j, 1 + 1j)))
families = pytest.mark.parametrize("family", [Family(1), Family(1, slides=True), Family(2), Family(3)], ids=str)


def some_designs(family):
    designs, _ = drawn(TARGET, family, 500, 6, seed=(1,))
    return Designs(designs.chains.with_numbers(designs.chains.numbers.astype(float)), designs.stations.astype(float))


@families
def test_a_chain_and_its_scene_move_alike(family):
    chains = some_designs(family).chains
    chains.numbers[::2, SLOPE] = 0.7
    for index in range(len(chains)):
        chain = chains[index : index + 1]
        scene = linkage_scene(Found(chain, False, 0.3, 2.0, 0, 0), 50.0, 7 - 9j).scene()
        motion = mech3d.simulate(scene, 24)
        poses = Poses(chain, 0.3 + np.linspace(0, 2 * np.pi, 25)[None])
        assert motion.position("P")[:, :2] @ [1, 1j] == pytest.approx(50 * poses.tracer[0] + 7 - 9j, abs=1e-7)
        heading = np.exp(1j * np.radians(motion.angle("coupler")))
        assert heading == pytest.approx(poses.heading[0] * np.exp(1j * chain.numbers[0, SLOPE]), abs=1e-8)
        assert len(motion.links) == 2 + 2 * family.dyads


@families
@pytest.mark.parametrize("by_length", [True, False])
def test_the_gradient_of_the_merit_is_its_slope(family, by_length):
    designs = some_designs(family)
    matching = ByLength(TARGET.outline, 10, 0.3, has_free_span=True)
    if not by_length:
        designs = at_targets(designs, TARGET.outline.shares)
        matching = AtTargets(ARC, np.linspace(0, 1, 30), True, TARGET.outline, 0.5, 20, 10)
    objective = Objective(matching, TARGET.limits, strength=0.1, floor=0)
    way = np.random.default_rng(0).normal(size=designs.chains.numbers.shape)
    way[:, SPAN] *= by_length

    def logarithm(step):
        moved = designs.chains.with_numbers(designs.chains.numbers + step * way)
        return np.log(_model(Designs(moved, designs.stations), objective).merit)

    model = _model(designs, objective)
    slope = 2 * (model.gradient * way).sum(axis=1) / (model.error + 0.05**2 * (model.slack < 0))
    step = 1e-4 if by_length else 1e-7  # the outline's table has single precision
    assert np.median(np.abs((logarithm(step) - logarithm(-step)) / (2 * step) / slope - 1)) < 0.01
