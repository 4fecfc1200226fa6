"""The [film] table: how films and stills of the scene look. A call's options override it."""

from typing import Annotated, Literal, TypeGuard, get_args

from pydantic import Field, PlainValidator, WithJsonSchema

from mech3d import limits
from mech3d.errors import unknown
from mech3d.scene.schema.base import Table, Value

View = Literal["auto", "front", "back", "left", "right", "top", "bottom", "iso"]
PlotKind = Literal[
    "position",
    "velocity",
    "acceleration",
    "angle",
    "omega",
    "alpha",
    "transmission",
    "effort",
    "force",
    "polar",
    "shaking",
    "timing",
]
MOST_LANES = 16  # of a timing diagram; more could not be read beside a film
SMALLEST_SIDE = 64


def _is_pair(given: object, *types: type) -> TypeGuard[list]:
    return isinstance(given, list) and len(given) == 2 and all(type(each) in types for each in given)


def _size(given: object) -> list[int]:
    if not _is_pair(given, int):
        raise ValueError("expected [width, height] in whole pixels, such as [1280, 720]")
    if not all(SMALLEST_SIDE <= side <= limits.PICTURE_SIDE for side in given):
        raise ValueError(f"each side must be from {SMALLEST_SIDE} pixels to the limit of {limits.PICTURE_SIDE}")
    return list(given)


def _camera(given: object) -> str | list[float]:
    if isinstance(given, str):
        if given not in get_args(View):
            raise ValueError(f"{unknown('view', given, get_args(View))}; or give [azimuth, elevation] in degrees")
        return given
    if _is_pair(given, int, float):
        azimuth, elevation = given
        if abs(azimuth) <= 360 and abs(elevation) <= 90:
            return [float(azimuth), float(elevation)]
    raise ValueError("expected a view's name, or [azimuth, elevation] within ±360 and ±90 degrees")


def _pair_schema(items: dict[str, object]) -> dict[str, object]:
    return {"type": "array", "items": items, "minItems": 2, "maxItems": 2}


Size = Annotated[
    list[int],
    PlainValidator(_size),
    WithJsonSchema(_pair_schema({"type": "integer", "minimum": SMALLEST_SIDE, "maximum": limits.PICTURE_SIDE})),
]
Camera = Annotated[
    str | list[float],
    PlainValidator(_camera),
    WithJsonSchema({"anyOf": [{"enum": list(get_args(View))}, _pair_schema({"type": "number"})]}),
]
Plotted = Annotated[str, WithJsonSchema({"anyOf": [{"enum": list(get_args(PlotKind))}, {"type": "string"}]})]


class FilmTable(Table):
    """The appearance of films and pictures."""

    size: Size | None = Field(None, description="[width, height] in pixels")
    duration: float | None = Field(
        None, gt=0, le=limits.FILM_FRAMES, description="The duration of one loop of the film, in seconds"
    )
    fps: int = Field(25, ge=1, le=120, description="Frames per second")
    quality: Literal["draft", "full"] = Field("full", description="A draft has no anti-aliasing, edges or shadows")
    camera: Camera = Field("auto", description="A standard view, or [azimuth, elevation] in degrees")
    up: Literal["x", "y", "z", "-x", "-y", "-z"] = Field("y", description="The axis that points up in the picture")
    zoom: float = Field(1.0, ge=0.1, le=50, description="A value above 1 zooms in on the traced paths")
    orbit: float = Field(
        0.0, ge=-360, le=360, description="The angle in degrees through which the camera moves; 360 is a full circle"
    )
    theme: Literal["light", "dark"] = "light"
    transparent: bool = Field(False, description="Make the background of PNG files transparent")
    traces: bool = Field(True, description="Draw the paths of the traced points")
    target: bool = Field(True, description="With the traces, draw the path or the poses of [requirements]")
    labels: bool = Field(False, description="Show the names of the points, and the input")
    arrows: list[Literal["velocity", "acceleration", "force"]] = Field([], description="The arrows to draw at `points`")
    ghosts: int = Field(0, ge=0, le=24, description="The number of faint poses to draw, spread over the run")
    explode: float = Field(0.0, ge=0, le=10, description="Moves the parts apart; 1 gives a normal exploded view")
    plot: list[Plotted] = Field(
        [], max_length=4, description="The quantities or kinds of plot to show beside the model"
    )
    against: str | None = Field(
        None, description="The quantity on the horizontal axis of plots. Default: the input or the time"
    )
    lanes: list[str] = Field([], max_length=MOST_LANES, description="The quantities or drives in the timing diagram")
    points: list[str] | None = Field(None, description="The points for arrows and plots. Default: the traced points")
    at: Value | None = Field(None, description="The input whose pose a single picture shows")
    beside: str | None = Field(
        None, description="A second scene to show on the right: a file, or the name of a bundled scene"
    )
