"""Taking an exported assembly apart with trimesh and FCL alone. Nothing here comes from mech3d.

The room that a part sweeps in a straight move is bounded by the part at the two ends, and by the curtain that its
outline draws between them. Another part reaches into that room only if it crosses one of those, or else lies wholly
inside, and then a thread from any of its points, back along the move, meets the part. FCL tries each, so nothing is
jumped over. No part may bend, so any snap fit would fail: the strain allowed is 0.
"""

from itertools import combinations, pairwise, product

import fcl
import numpy as np
import trimesh

NUDGES = np.array([0.5, 2, 8])  # of the thinnest part: places that are tried first, since most are stopped there
EDGE_ON = 1e-6  # the cosine up to which a face does not look ahead, so that rounding makes no outline on a wall
FLAT_FACES = 5  # of each part, whose normals are tried


class Workbench:
    def __init__(self, file):
        scene = trimesh.load(file, force="scene", process=False)
        self.meshes = {}
        for node in scene.graph.nodes_geometry:
            pose, name = scene.graph[node]
            self.meshes[name] = scene.geometry[name].copy().apply_transform(pose)
        self.boxes = {name: mesh.bounds for name, mesh in self.meshes.items()}
        self.areas = {name: mesh.area for name, mesh in self.meshes.items()}
        self.bodies = {name: body(mesh.vertices, mesh.faces) for name, mesh in self.meshes.items()}
        self.normals = {name: flat_normals(mesh) for name, mesh in self.meshes.items()}
        self.size = float(np.linalg.norm(scene.extents))
        thinnest = min(
            np.ptp(self.meshes[name].vertices @ normals.T, axis=0).min() for name, normals in self.normals.items()
        )
        self.nudges = NUDGES * thinnest

    def touching(self):
        near = (pair for pair in combinations(self.meshes, 2) if boxes_meet(*map(self.boxes.get, pair)))
        return [pair for pair in near if fcl.collide(*(self.bodies[name] for name in pair))]

    def obstacle(self, name, start, end, others):
        """One of the others that the part touches anywhere between two offsets, or None. It is free at the first."""
        span = np.subtract(end, start)
        ahead = self.boxes_ahead(name, start, span, others)
        if not ahead:
            return None
        moving = self.bodies[name]
        try:
            for share in (*np.minimum(self.nudges / np.linalg.norm(span), 1), 1):
                moving.setTranslation(start + share * span)
                if other := self.met_by(moving, ahead):
                    return other
            if other := self.met_by(curtain(self.meshes[name], start, span), ahead):
                return other
            moving.setTranslation(start)
            engulfed = (other for other in ahead if fcl.collide(moving, thread(self.meshes[other].vertices[0], -span)))
            return next(engulfed, None)
        finally:
            moving.setTranslation(np.zeros(3))

    def met_by(self, surface, others):
        return next((other for other in others if fcl.collide(surface, self.bodies[other])), None)

    def boxes_ahead(self, name, start, span, others):
        """Those whose boxes its box is in, along all three axes, at some share of the span. The nearest are first."""
        others = sorted(others)
        boxes = np.array([self.boxes[other] for other in others]).reshape(-1, 2, 3)
        at_faces = (boxes - self.boxes[name][::-1] - start) / np.where(np.abs(span) > 1e-9, span, 1e-9)
        enters = at_faces.min(axis=1).max(axis=1).clip(min=0)
        leaves = at_faces.max(axis=1).min(axis=1).clip(max=1)
        return [others[k] for k in np.argsort(enters, kind="stable") if enters[k] <= leaves[k]]

    def take_apart(self, names, base):
        """The parts that are left when no more come straight out, one at a time."""
        present = set(names)
        stopped_by = {}

        def comes_out(name, directions):
            for direction in directions:
                key = (name, direction.tobytes())
                if stopped_by.get(key) not in present:
                    stopped_by[key] = self.obstacle(name, np.zeros(3), direction * self.size, present - {name})
                    if stopped_by[key] is None:
                        return True
            return False

        while waiting := sorted(present - {base}, key=self.areas.get):
            choices = product((self.own_directions, self.more_directions), waiting)
            freed = next((name for directions, name in choices if comes_out(name, directions(name))), None)
            if freed is None:
                return sorted(waiting)
            present.remove(freed)
        return []

    def first_clash(self, steps):
        """Go through the steps that `check` gives. The first two parts that meet on the way in, or None."""
        together = {}
        for step in steps:
            in_place = together.setdefault(step["onto"], {step["onto"]})
            for move in step["moves"]:
                path = np.array([(0, 0, 0), *move["path"][::-1]])
                for name, (start, end) in product(move["parts"], pairwise(path)):
                    if other := self.obstacle(name, start, end, in_place):
                        return name, other
                in_place.update(move["parts"])
        return None

    def own_directions(self, name):
        return np.vstack([self.normals[name], -self.normals[name]])

    def more_directions(self, name):
        """The normals of its neighbours, those square to two of its own, and the 26 of a cube."""
        theirs = [self.normals[other] for other, box in self.boxes.items() if boxes_meet(self.boxes[name], box)]
        crossed = [np.cross(*pair) for pair in combinations(self.normals[name], 2)]
        directions = np.vstack([*theirs, *crossed, *product((-1, 0, 1), repeat=3)])
        directions = trimesh.unitize(directions[np.linalg.norm(directions, axis=1) > 0.05])
        return np.vstack([directions, -directions])


def body(vertices, faces):
    model = fcl.BVHModel()
    model.beginModel(len(vertices), len(faces))
    model.addSubModel(np.asarray(vertices), np.asarray(faces))
    model.endModel()
    return fcl.CollisionObject(model)


def curtain(mesh, start, span):
    """What is swept by the edges between the faces that look along the span and those that do not."""
    looks_ahead = (mesh.face_normals @ trimesh.unitize(span) > EDGE_ON)[mesh.face_adjacency]
    outline = mesh.face_adjacency_edges[looks_ahead[:, 0] != looks_ahead[:, 1]]
    a, b = mesh.vertices[outline.T] + start
    corners = np.stack([a, b, b + span, a, b + span, a + span], axis=1).reshape(-1, 3)
    return body(corners, np.arange(len(corners)).reshape(-1, 3))


def thread(point, span):
    """A triangle that is as good as a line."""
    aside = 1e-9 * np.cross(span, [0.31, 0.53, 0.79])
    return body([point, point + span, point + span + aside], [[0, 1, 2]])


def boxes_meet(first, second):
    return bool((first[0] <= second[1]).all() and (second[0] <= first[1]).all())


def flat_normals(mesh):
    """Of its largest flat faces, with one for two that are opposite."""
    normals = mesh.face_normals * np.sign(mesh.face_normals @ [0.31, 0.53, 0.79])[:, None]
    _, plane = np.unique((1000 * normals).round() @ [2001**2, 2001, 1], return_inverse=True)  # as one number
    areas = np.bincount(plane, mesh.area_faces)
    sums = [mesh.area_faces[plane == each] @ normals[plane == each] for each in np.argsort(-areas)[:FLAT_FACES]]
    return trimesh.unitize(sums)
