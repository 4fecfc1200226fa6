"""Reading targets as a scene does, with the notes that it leaves."""

import numpy as np

from mech3d.scene.schema.tables import CurveKeys
from mech3d.scene.source import Source
from mech3d.scene.targets import read_path, read_points, read_poses
from mech3d.scene.values import Values

READERS = {"path": read_path, "poses": read_poses, "points": read_points}


def targets(path, kind="path", units="mm", flag=False, **keys):
    """The targets, and the notes as one text. `flag` is `timed` for paths and poses, and `planar` for points."""
    values = Values(Source("scene.toml", "", path.parent), {})
    read = READERS[kind](values, path.name, ("synthesis", "points"), CurveKeys(**keys), units, flag)
    return read, "\n".join(values.notes)


def farthest(points, chain):
    """The greatest distance from one of the points to the polyline through `chain`."""
    points, chain = np.asarray(points, float), np.asarray(chain, float)
    sides = np.diff(chain, axis=0)
    offsets = points[:, None] - chain[:-1]
    shares = np.clip((offsets * sides).sum(2) / np.maximum((sides**2).sum(1), 1e-300), 0, 1)
    return np.linalg.norm(offsets - shares[..., None] * sides, axis=2).min(1).max()
