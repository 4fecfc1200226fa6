"""The requirements that both function generators have."""

from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import FunctionTable
from mech3d.synthesis.refusals import USABLE_TOLERANCE, out_of_reach

DEFAULT_LENGTH = 100  # mm, of the link that sets the size
DEFAULT_LONGEST = 3.0  # times that link


def longest_ratio(table: FunctionTable, size: float) -> float:
    """`max_link`, over the length of the link that sets the size."""
    return table.max_link / size if table.max_link else DEFAULT_LONGEST


def tolerance_in_percent(table: FunctionTable) -> float | None:
    return None if table.tolerance is None else 100 * table.tolerance


def check_tolerance(requirements: Scene, table: FunctionTable, deviation: float) -> None:
    """Refuse a search's best result, if it strays too far."""
    if table.tolerance and deviation > USABLE_TOLERANCE * table.tolerance:
        raise out_of_reach(requirements, "tolerance", table.tolerance, deviation / USABLE_TOLERANCE)
