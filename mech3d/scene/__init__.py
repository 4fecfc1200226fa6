"""The scene file: its schema, expressions and tables, and how they resolve to a Mechanism."""

from mech3d.scene.model import Scene
from mech3d.scene.reader import bundled, parse_scene, read_scene

__all__ = ["Scene", "bundled", "parse_scene", "read_scene"]
