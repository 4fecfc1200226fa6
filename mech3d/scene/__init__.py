"""The model and its TOML form."""

from mech3d.scene.mechanism import GROUND
from mech3d.scene.model import Scene
from mech3d.scene.reader import bundled, parse_scene, read_scene

__all__ = ["GROUND", "Scene", "bundled", "parse_scene", "read_scene"]
