"""Small assemblies, built by hand so that their gaps, sizes and masses are known exactly."""

from mech3d.kinematics import simulate
from mech3d.scene import parse_scene
from mech3d.solids.assembly import Assembly, Part
from mech3d.solids.shapes import Circle, Contour, Plate

CRANK = """
format = 1
units = "{units}"
[links]
ground = {{ O = [0, 0] }}
crank = {{ O = [0, 0], A = [{length}, 0] }}
[drives.crank]
rpm = 60
"""


def crank(steps=None, units="mm", length=50):
    return simulate(parse_scene(CRANK.format(units=units, length=length)), steps)


def part(name, link, shape, tolerance=0.01, colour="#3366cc", kind=""):
    flat = shape if isinstance(shape, Plate) else None
    return Part(name, link, shape, "link", colour, "steel", 7800.0, tolerance, kind, flat)


def rig(motion, *parts, limit=0.2, fits=None):
    return Assembly(motion, parts, limit, {frozenset(pair): gap for pair, gap in (fits or {}).items()})


def bar(length, radius, hole, bottom=0, top=None):
    """A plate with round ends, and a hole in each."""
    outline = Contour(((0, -radius, 0), (length, -radius, 1), (length, radius, 0), (0, radius, 1)))
    return Plate(outline, (Circle((0, 0), hole), Circle((length, 0), hole)), bottom, radius if top is None else top)
