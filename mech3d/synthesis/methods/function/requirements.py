"""The requirements that both function generators have."""

from mech3d.analysis import figure
from mech3d.kinematics import simulate
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import FunctionTable
from mech3d.synthesis.refusals import USABLE_TOLERANCE, out_of_reach

DEFAULT_LENGTH = 100  # mm, of the link that sets the size
DEFAULT_LONGEST = 3.0  # times that link


def longest_ratio(table: FunctionTable, size: float) -> float:
    """`max_link`, over the length of the link that sets the size."""
    return table.max_link / size if table.max_link else DEFAULT_LONGEST


def greatest_pressure(scene: Scene, table: FunctionTable) -> float:
    """In degrees: at B, and in a six-bar at D too."""
    motion = simulate(scene)
    joints = ["B", "D"] if table.links == 6 and "lever" in scene.mechanism.links else ["B"]
    return max(figure(motion, f"max({joint}.pressure)").value for joint in joints)


def notes_on_published(table: FunctionTable) -> list[str]:
    return ["The method as published gives a four-bar; for a six-bar, set refine = true."] if table.links == 6 else []


def tolerance_in_percent(table: FunctionTable) -> float | None:
    return None if table.tolerance is None else 100 * table.tolerance


def is_within_tolerance(table: FunctionTable, deviation: float) -> bool:
    return not table.tolerance or deviation <= USABLE_TOLERANCE * table.tolerance


def check_tolerance(requirements: Scene, table: FunctionTable, deviation: float) -> None:
    """Refuse a search's best result, if it strays too far."""
    if table.tolerance and not is_within_tolerance(table, deviation):
        raise out_of_reach(requirements, "tolerance", table.tolerance, deviation / USABLE_TOLERANCE)
