import math

import numpy as np
import pytest
import trimesh

from mech3d.dynamics.weighing import link_masses
from mech3d.solids.shapes import Box, Circle, Placed, Plate
from tests.solids.rigs import crank, part, rig


@pytest.mark.parametrize(("units", "k"), [("mm", 1000), ("in", 1 / 0.0254), ("m", 1)])
def test_two_halves_of_a_turned_block_make_the_block(units, k):
    pose = trimesh.transformations.euler_matrix(0.3, 0.5, 0.7)
    halves = (Placed(Box((low * k, 0, 0), (high * k, 0.2 * k, 0.1 * k)), pose) for low, high in ((0, 0.1), (0.1, 0.4)))
    masses = link_masses(rig(crank(units=units), *(part(str(i), "crank", half) for i, half in enumerate(halves))))
    mass, turn = masses["crank"], pose[:3, :3]
    assert (list(masses), mass.mass) == (["crank"], pytest.approx(62.4))
    np.testing.assert_allclose(mass.centre, turn @ [0.2, 0.1, 0.05])
    np.testing.assert_allclose(mass.inertia, turn @ np.diag([0.05, 0.17, 0.2]) @ turn.T * 62.4 / 12)


def test_a_thin_sleeve_is_weighed_truly_even_if_drawn_coarsely():
    sleeve = Plate(Circle((0, 0), 3), (Circle((0, 0), 2.7),), 0, 10)
    mass = link_masses(rig(crank(), part("sleeve", "crank", sleeve, tolerance=0.05)))["crank"]
    truth = 7800e-9 * math.pi * (9 - 2.7**2) * 10
    assert mass.mass == pytest.approx(truth, rel=0.006)
    assert mass.inertia[2, 2] == pytest.approx(truth * (9 + 2.7**2) / 2e6, rel=0.006)
