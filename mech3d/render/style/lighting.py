"""The lights, and the finish of the parts. VTK and the report's shader both follow Phong's model:

    colour seen = AMBIENT c + Σ strength ((n · l) c + gloss strength × (r · v) ^ gloss exponent)

c is the part's colour, n its normal, l the direction towards a light, r that mirrored in n, and v towards the eye.
"""

from typing import NamedTuple

from mech3d.solids.assembly import Role


class Light(NamedTuple):
    direction: tuple[float, float, float]  # towards it: right, up and towards the viewer, so it moves with the camera
    strength: float


class Gloss(NamedTuple):
    """Of a highlight."""

    strength: float
    exponent: float  # the greater, the tighter


# Together, these give a face that is square to the viewer nearly its own colour.
AMBIENT = 0.43
LIGHTS = (
    Light((-0.3, 0.65, 0.8), 0.66),  # key, which casts the shadows
    Light((0.7, -0.2, 0.7), 0.27),  # fill
    Light((0.3, 0.85, -0.4), 0.2),  # rim
)
EDGE_SHADE = 0.42  # an edge is its part's colour, times this

MATT = Gloss(0, 1)
GLOSS: dict[Role, Gloss] = {
    "hardware": Gloss(0.55, 36.0),  # pins shine
    "link": Gloss(0.25, 28.0),
    "user": Gloss(0.25, 28.0),
    "frame": Gloss(0.06, 12.0),
}
