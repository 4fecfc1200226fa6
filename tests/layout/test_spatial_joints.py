"""Spatial joints come apart and hold together. Parts are read from STL, and each way out is found from the meshes."""

import io
from functools import cache

import manifold3d
import numpy as np
import pytest
import trimesh

import mech3d
from mech3d.layout import assemble
from tests.kinematics.linkages import bar, scene
from tests.support import assembled

POSES = 12
STEPS = 12  # along a way
# The faces, edges and corners of a cube.
ALL_ROUND = [
    np.subtract(way, 1) / np.linalg.norm(np.subtract(way, 1)) for way in np.ndindex(3, 3, 3) if way != (1, 1, 1)
]


def slider_crank(throw, wrist, **tables):
    return scene(
        points={"B": [100, 40, 0]},
        links={
            "ground": {"O": [0, 0], "S": [0, 40]},
            "crank": {"O": [0, 0], "A": [0, throw]},
            "rod": bar("A", "B", 100),
            "slider": bar("B", "S", 0),
        },
        joints={
            "O": {"axis": [1, 0, 0]},
            "A": {"type": "spherical"},
            "B": wrist,
            "S": {"type": "prismatic", "axis": [1, 0]},
        },
        drives={"crank": {}},
        **tables,
    )


CROSS = {"type": "universal", "axis": {"rod": [0, 1, 0], "slider": [0, 0, 1]}}
MODELS = {
    "long eyes": slider_crank(20, CROSS, solids={"pin": 3, "thickness": 8}),
    "stout rods": slider_crank(30, {"type": "spherical"}, solids={"pin": 3, "width": 14, "thickness": 5}),
}


class Exported:
    """An assembly's parts as another program reads them, in some poses of the run."""

    def __init__(self, model):
        assembly = assembled(model) if isinstance(model, str) else mech3d.assemble(model)
        self.notes = assembly.notes
        self.motion = assembly.motion.resampled(POSES)
        self.links = {part.name: part.link for part in assembly.parts}
        self.meshes = {}
        self.solids = {}
        for part in assembly.parts:
            stl = trimesh.Trimesh(part.mesh.vertices, part.mesh.faces, process=False).export(file_type="stl")
            mesh = trimesh.load(io.BytesIO(stl), file_type="stl")
            assert mesh.is_volume and mesh.body_count == 1, part.name
            self.meshes[part.name] = mesh
            triangles = manifold3d.Mesh(mesh.vertices.astype(np.float32), mesh.faces.astype(np.uint32))
            self.solids[part.name] = manifold3d.Manifold(triangles)

    def seen_from(self, link, frame):
        """Every part, in the frame of one link."""
        to_link = np.linalg.inv(self.motion.pose(link)[frame])
        return {
            name: solid.transform((to_link @ self.motion.pose(self.links[name])[frame])[:3])
            for name, solid in self.solids.items()
        }


@cache
def exported(name):
    return Exported(MODELS.get(name, name))


def meets(solid, others):
    """By more than the rounding of an STL file."""
    return any((solid ^ other).volume() > 1e-4 for other in others)


def slides(solid, travel, others):
    return not any(meets(solid.translate(travel * share), others) for share in np.linspace(0, 1, STEPS + 1))


def without(solids, *names):
    return [solid for name, solid in solids.items() if name not in names]


def unit(vector):
    return vector / np.linalg.norm(vector)


class BallJoint:
    """Its measures, in the frame of the socket's link."""

    def __init__(self, model, joint):
        self.parts = parts = exported(model)
        self.cap = f"{joint} cap"
        self.stud = f"{joint} stud"
        self.socket = parts.links[self.cap]
        links = parts.motion.mechanism.links
        self.centre = links[self.socket].points[joint]
        from_centre = parts.meshes[self.stud].vertices - links[parts.links[self.stud]].points[joint]
        self.radius = np.median(np.linalg.norm(from_centre, axis=1))  # most of its vertices are the ball's
        self.length = np.linalg.norm(from_centre, axis=1).max()
        cap = parts.meshes[self.cap]
        self.way_out = cap.facets_normal[cap.facets_area.argmax()]  # its largest flat face is the outer one

    def ball(self):
        return manifold3d.Manifold.sphere(self.radius, 48).translate(self.centre)


BALLS = [("looper", "A"), ("looper", "B"), ("looper", "C"), ("rssr", "A"), ("rssr", "B"), ("stout rods", "A")]


@pytest.mark.parametrize(("model", "name"), BALLS)
def test_a_ball_joint_comes_apart_with_its_links_in_place(model, name):
    joint = BallJoint(model, name)
    solids = joint.parts.seen_from(joint.socket, 0)
    links = [solids[joint.socket], solids[joint.parts.links[joint.stud]]]
    assert slides(solids[joint.cap], 2 * joint.radius * joint.way_out, [*links, solids[joint.stud]])
    assert slides(solids[joint.stud], (joint.length + 2 * joint.radius) * joint.way_out, links)


@pytest.mark.parametrize(("model", "name"), BALLS)
def test_a_capped_socket_holds_its_ball(model, name):
    joint = BallJoint(model, name)
    solids = joint.parts.seen_from(joint.socket, 0)
    near = manifold3d.Manifold.cube([6 * joint.radius] * 3, center=True).translate(joint.centre)
    socket, cap = solids[joint.socket] ^ near, solids[joint.cap]
    ball = joint.ball()
    assert not meets(ball, [socket, cap])
    for way in (*ALL_ROUND, joint.way_out, -joint.way_out):
        assert not slides(ball, joint.radius * way, [socket, cap])
        if way @ joint.way_out < 0.8:  # the cap and the stud are tight, and can only go out
            assert meets(cap.translate(0.05 * joint.radius * way), [socket])
            assert meets(
                solids[joint.stud].translate(0.05 * joint.radius * way), [solids[joint.parts.links[joint.stud]]]
            )


@pytest.mark.parametrize(("model", "name"), BALLS)
def test_a_socket_admits_the_whole_swing(model, name):
    joint = BallJoint(model, name)
    for frame in range(POSES):
        solids = joint.parts.seen_from(joint.socket, frame)
        assert not meets(solids[joint.stud], [solids[joint.socket], solids[joint.cap]])


CROSSES = [("hooke", "U"), ("long eyes", "B")]


def pins_of(parts, joint):
    """Each pin's way out, which is as long as the pin, in the frame of the cross."""
    ways = {}
    for name, mesh in parts.meshes.items():
        if name.startswith(f"{joint} pin"):
            outward = unit(mesh.center_mass)
            ways[name] = outward * np.ptp(mesh.vertices @ outward)
    assert len(ways) == 4
    return ways


@pytest.mark.parametrize(("model", "joint"), CROSSES)
def test_a_cross_leaves_its_forks_once_its_pins_are_drawn(model, joint):
    parts = exported(model)
    cross = f"{joint} cross"
    pins = pins_of(parts, joint)
    poses = [parts.seen_from(parts.links[cross], frame) for frame in range(POSES)]
    forks = parts.motion.mechanism.joints[joint].links
    solids = poses[0]

    # One fork is unpinned where it stands. That frees the other, whose pins need then clear only itself and the cross.
    free_in_place = []
    for fork in forks:
        own = [pin for pin in pins if solids[pin].min_gap(solids[fork], 1) < 0.3]
        assert len(own) == 2
        assert all(slides(solids[pin], pins[pin], [solids[fork], solids[cross]]) for pin in own)
        free_in_place.append(all(any(slides(at[pin], pins[pin], without(at, pin)) for at in poses) for pin in own))
    assert any(free_in_place)

    width = parts.meshes[cross].extents.max()
    for fork in forks:
        assert any(slides(solids[cross], width * way, [solids[fork]]) for way in ALL_ROUND), fork


@pytest.mark.parametrize(("model", "joint"), CROSSES)
def test_the_pins_hold_a_cross_in_each_fork(model, joint):
    parts = exported(model)
    cross = f"{joint} cross"
    pins = pins_of(parts, joint)
    solids = parts.seen_from(parts.links[cross], 0)
    pinned = sum((solids[pin] for pin in pins), solids[cross])
    for fork in parts.motion.mechanism.joints[joint].links:
        assert not meets(pinned, [solids[fork]])
        assert all(meets(pinned.translate(0.5 * way), [solids[fork]]) for way in ALL_ROUND)
    for pin, outward in pins.items():  # it is a tight fit in the cross, and can only go out
        free = [way for way in ALL_ROUND if not meets(solids[pin].translate(0.15 * way), [solids[cross]])]
        np.testing.assert_allclose(free, [unit(outward)], atol=1e-3)


def test_a_rod_between_two_balls_has_both_sockets():
    """Even where its neighbour has more balls, as the platform of a parallel robot has."""
    model = scene(
        points={"O": [0, 0, 0], "Q": [100, 0, 0], "A": [0, 20, 0], "B": [100, 40, 10], "R": [100, 0, 60]},
        links={"ground": ["O", "Q", "R"], "crank": ["O", "A"], "rod": ["A", "B"], "flap": ["B", "Q", "R"]},
        joints={name: {"type": "spherical"} for name in "ABQR"},
        drives={"crank": {"stop": 30}},
    )
    links = {part.name: part.link for part in mech3d.assemble(model).parts}
    assert [links[f"{joint} cap"] for joint in "ABQR"] == ["rod", "rod", "flap", "flap"]


def test_a_joint_with_no_way_in_is_noted(monkeypatch):
    """A drum of the user's own fills all the places where the stud could go in."""
    cage = {"link": "rod", "cylinder": [[-7, 0, 0], [7, 0, 0]], "diameter": 14}
    model = slider_crank(20, {"type": "spherical"}, parts={"cage": cage})
    monkeypatch.setattr("mech3d.layout.spatial.search.MOST_WORK", 1e5)  # the search is hopeless, so keep it short
    assert any("Joint A may have no room" in note for note in assemble(mech3d.simulate(model), draft=True).notes)
    monkeypatch.undo()
    assert not exported("rssr").notes
