"""Design planar and spatial linkages: from the motion you need to parts that fit, films and CAD files.

The names in `__all__` are the public API; docs/python.md describes them. Each is imported when it is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mech3d import display
from mech3d.errors import InputError, Mech3dError, MechanismError, SetupError

if TYPE_CHECKING:
    from mech3d.jobs.build import build
    from mech3d.jobs.check import check
    from mech3d.jobs.measure import curve, effort, forces, measure
    from mech3d.jobs.models import assemble, load, simulate, synthesize
    from mech3d.jobs.present import animate, export, plot, view
    from mech3d.jobs.studies import sweep, tolerance
    from mech3d.kinematics import Motion
    from mech3d.scene import Scene, bundled
    from mech3d.solids.assembly import Assembly

__version__ = "0.1.0"

__all__ = [
    "Assembly",
    "InputError",
    "Mech3dError",
    "MechanismError",
    "Motion",
    "Scene",
    "SetupError",
    "animate",
    "assemble",
    "build",
    "bundled",
    "check",
    "curve",
    "effort",
    "export",
    "forces",
    "load",
    "measure",
    "plot",
    "simulate",
    "sweep",
    "synthesize",
    "tolerance",
    "view",
]

_NAMES_BY_MODULE = {
    "scene": ("Scene", "bundled"),
    "kinematics": ("Motion",),
    "solids.assembly": ("Assembly",),
    "jobs.models": ("assemble", "load", "simulate", "synthesize"),
    "jobs.measure": ("curve", "effort", "forces", "measure"),
    "jobs.studies": ("sweep", "tolerance"),
    "jobs.check": ("check",),
    "jobs.present": ("animate", "export", "plot", "view"),
    "jobs.build": ("build",),
}


def __getattr__(name: str) -> Any:
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            found = getattr(import_module(f"mech3d.{module}"), name)
            if module.startswith("jobs."):
                from mech3d.jobs.arguments import public

                found = public(found)
            globals()[name] = found  # so that this runs once for each name
            return found
    raise AttributeError(f"module 'mech3d' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _notebook_view(result: "Scene | Motion | Assembly") -> str | None:
    from mech3d.jobs.present import notebook_page

    return notebook_page(result)


display.register_view(_notebook_view)
