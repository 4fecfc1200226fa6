"""Hinges in space: closed loops come apart, and shafts pass torque. Parts are read from STL."""

import numpy as np
import pytest
import trimesh

from mech3d.formats.contents.thinness import thinnest
from tests.kinematics.linkages import scene
from tests.layout.test_spatial_joints import ALL_ROUND, Exported, exported, meets, slides, unit, without
from tests.support import assembled


def ways_of(parts, name, pose):
    """Along the normals of its largest flat faces, and then all round."""
    mesh = parts.meshes[name]
    normals = mesh.facets_normal[np.argsort(-mesh.facets_area)[:4]]
    principal = mesh.principal_inertia_vectors
    return [*(sign * pose[:3, :3] @ way for way in (*normals, *principal) for sign in (1, -1)), *ALL_ROUND]


def left_when_taken_apart(parts):
    """One part at a time, at the first pose. A small part is off when it has gone its own length."""
    solids = parts.seen_from("ground", 0)
    size = parts.motion.mechanism.size
    while True:
        before = len(solids)
        for name in sorted(solids.keys() - {"ground"}, key=lambda name: solids[name].volume()):
            travel = min(parts.meshes[name].extents.max(), size / 4)
            ways = ways_of(parts, name, parts.motion.pose(parts.links[name])[0])
            others = without(solids, name)
            freed = (way for way in ways if not meets(solids[name].translate(travel / 24 * way), others))
            if any(slides(solids[name], travel * way, others) for way in freed):
                del solids[name]
        if len(solids) == before:
            return set(solids)


@pytest.mark.parametrize("model", ["bennett", "hooke", "rssr"])
def test_a_closed_loop_comes_apart_one_part_at_a_time(model):
    assert left_when_taken_apart(exported(model)) == {"ground"}


def turned(solid, point, axis, degrees):
    return solid.transform(trimesh.transformations.rotation_matrix(np.radians(degrees), axis, point)[:3])


def assert_passes_torque(parts, joint, link):
    mechanism = parts.motion.mechanism
    point = mechanism.links[link].points[joint]
    axis = mechanism.joints[joint].axes[link]
    solids = parts.seen_from(link, 0)
    shaft = solids[f"{joint} shaft"]
    assert not meets(shaft, [solids[link], solids["ground"]])
    for sign in (1, -1):
        assert meets(turned(shaft, point, axis, sign * 10), [solids[link]])
        assert not meets(turned(shaft, point, axis, sign * 10), [solids["ground"]])
        held = shaft + solids[f"{joint} cap"] + solids[link]
        assert meets(held.translate(sign * 0.5 * axis), [solids["ground"]])

    # Its end beyond the bearing has a flat.
    vertices = parts.meshes[f"{joint} shaft"].vertices - point
    outward = axis * np.sign((vertices @ axis).mean() - (parts.meshes[link].center_mass - point) @ axis)
    end = vertices[vertices @ outward > (vertices @ outward).max() - 1e-3]
    across = end - np.outer(end @ axis, axis)
    radius = np.linalg.norm(across, axis=1).max()
    assert (across @ -unit(across.mean(axis=0))).max() == pytest.approx(0.7 * radius, rel=0.1)


@pytest.mark.parametrize(
    ("model", "joint", "link"), [("looper", "O1", "crank"), ("rssr", "O", "crank"), ("hooke", "I", "input")]
)
def test_a_driven_pivot_has_a_shaft_with_flats(model, joint, link):
    assert_passes_torque(exported(model), joint, link)


def test_both_hinges_of_a_gear_pair_have_shafts():
    parts = Exported(
        scene(
            points={"O": [0, 0, 0], "A": [0, 40, 0], "Q": [90, 0, 60], "B": [90, 40, 60]},
            links={"ground": ["O", "Q"], "first": ["O", "A"], "second": ["Q", "B"]},
            joints={"Q": {"axis": [1, 0, 0]}},
            gears={"bevel": {"joints": ["O", "Q"], "ratio": 1}},
            drives={"first": {}},
        )
    )
    assert_passes_torque(parts, "Q", "second")


def test_the_generated_parts_of_the_looper_are_stout_enough_to_print():
    generated = [part for part in assembled("looper").parts if part.role != "user"]
    assert [part.name for part in generated if thinnest(part.mesh, wall=0.8, floor=0.8)] == []
