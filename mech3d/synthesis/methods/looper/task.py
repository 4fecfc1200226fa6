"""What is asked of a looper, and its size beside the published one."""

from dataclasses import dataclass

from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import LooperTable
from mech3d.synthesis.requirements import length_or_default

# The published looper's path, in mm, and how far its pin C travels for that.
_PUBLISHED_LENGTH = 40
_PUBLISHED_WIDTH = 3
_PUBLISHED_STRAIGHT = 33
PUBLISHED_TRAVEL = _PUBLISHED_LENGTH / 3

LENGTH_TOLERANCE = 0.03  # of the path's length


@dataclass(frozen=True)
class Task:
    """The table, with its lengths filled in. They are those of the tip's path, in the scene's units."""

    table: LooperTable
    length: float  # in y, along the needles
    width: float  # in x; at the least
    straight: float  # of the straight stretch, in y

    @staticmethod
    def read(scene: Scene, table: LooperTable) -> "Task":
        length = length_or_default(scene, table.length, _PUBLISHED_LENGTH)
        width = table.width or length * _PUBLISHED_WIDTH / _PUBLISHED_LENGTH
        straight = table.straight or length * _PUBLISHED_STRAIGHT / _PUBLISHED_LENGTH
        return Task(table, length, width, straight)

    @property
    def scale(self) -> float:
        """From the published four-bar's lengths to those of one whose pin C travels as far as this task needs."""
        return self.length / self.table.lever_ratio / PUBLISHED_TRAVEL
