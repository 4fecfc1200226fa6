"""Spatial joints come apart and hold together. Parts are read from STL, and each way out is found from the meshes."""

import io
from functools import cache

import manifold3d
import numpy as np
import pytest
import trimesh

import mech3d
from tests.kinematics.linkages import bar, scene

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


MODELS = {
    "stout rods": slider_crank(30, {"type": "spherical"}, solids={"pin": 3, "width": 14, "thickness": 5}),
}


class Exported:
    """An assembly's parts as another program reads them, in some poses of the run."""

    def __init__(self, model):
        assembly = mech3d.assemble(model)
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
        self.ring = f"{joint} ring"
        self.socket = parts.links[self.cap]
        mechanism = parts.motion.mechanism
        (self.stud,) = set(mechanism.joints[joint].links) - {self.socket}
        self.centre = mechanism.links[self.socket].points[joint]
        in_stud = mechanism.links[self.stud].points[joint]
        self.radius = np.linalg.norm(parts.meshes[self.stud].vertices - in_stud, axis=1).min()
        self.ring_way = unit(parts.meshes[self.ring].center_mass - self.centre)
        cap = parts.meshes[self.cap]
        self.cap_way = -cap.facets_normal[cap.facets_area.argmax()]  # away from its largest flat face

    def ball(self):
        return manifold3d.Manifold.sphere(self.radius, 48).translate(self.centre)


BALLS = [("looper", "A"), ("looper", "B"), ("looper", "C"), ("rssr", "A"), ("rssr", "B"), ("stout rods", "A")]


@pytest.mark.parametrize(("model", "name"), BALLS)
def test_a_ball_joint_comes_apart_with_nothing_bent(model, name):
    joint = BallJoint(model, name)

    def comes_apart(frame):
        solids = joint.parts.seen_from(joint.socket, frame)
        reach = 1.5 * joint.radius  # more than the ring's length, and than the depth of each half
        return (
            slides(solids[joint.ring], reach * joint.ring_way, without(solids, joint.ring))
            and slides(solids[joint.cap], reach * joint.cap_way, without(solids, joint.ring, joint.cap))
            and slides(solids[joint.stud] ^ near, reach * joint.cap_way, [solids[joint.socket]])
        )

    near = manifold3d.Manifold.sphere(3 * joint.radius, 16).translate(joint.centre)  # the ball and its neck
    assert any(comes_apart(frame) for frame in range(POSES))


@pytest.mark.parametrize(("model", "name"), BALLS)
def test_a_closed_socket_holds_its_ball_and_the_ring_holds_the_cap(model, name):
    joint = BallJoint(model, name)
    solids = joint.parts.solids
    near = manifold3d.Manifold.cube([6 * joint.radius] * 3, center=True).translate(joint.centre)
    half, cap, ring = solids[joint.socket] ^ near, solids[joint.cap], solids[joint.ring]
    ball = joint.ball()
    assert not meets(ball, [half, cap, ring])
    for way in (*ALL_ROUND, -joint.ring_way, joint.cap_way):
        assert not slides(ball, joint.radius * way, [half, cap])
        assert meets(cap.translate(0.05 * joint.radius * way), [half, ring])
    assert slides(ball, joint.radius * joint.cap_way, [half])


@pytest.mark.parametrize(("model", "name"), BALLS)
def test_a_socket_admits_the_whole_swing(model, name):
    joint = BallJoint(model, name)
    for frame in range(POSES):
        solids = joint.parts.seen_from(joint.socket, frame)
        assert not meets(solids[joint.stud], [solids[part] for part in (joint.socket, joint.cap, joint.ring)])
