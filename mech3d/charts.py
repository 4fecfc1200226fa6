"""What a plot shows, as plain data. A label carries its unit, as in "P.x [mm]". NaN or masked values leave a gap."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np


@dataclass(frozen=True, eq=False)
class Series:
    """One curve. A series with no name stays out of the legend."""

    name: str
    x: np.ndarray  # (n,)
    y: np.ndarray  # (n,)
    style: Literal["line", "dashed", "points"] = "line"
    upper: np.ndarray | None = None  # fills the band from `y` up to this
    unit: str = ""  # in a lane, where no axis gives it
    holds: Sequence[tuple[float, float]] = ()  # in a lane: the spans of x in which it rests


class Mark(NamedTuple):
    """A label at one value of a panel's first series."""

    frame: int
    text: str


@dataclass(frozen=True, eq=False)
class Curves:
    """Curves on common axes."""

    x_label: str
    y_label: str
    series: Sequence[Series]
    title: str = ""
    equal: bool = False  # one scale on both axes, as a path needs
    family: bool = False  # the series are in order of a parameter: they take a colour ramp, and a few are named
    lanes: bool = False  # a timing diagram: each series has a strip of its own, from the top down, and fills it
    polar: bool = False  # it is `equal`, holds the origin, and has rings about that in place of a grid
    marks: Sequence[Mark] = ()


@dataclass(frozen=True, eq=False)
class Map:
    """A quantity over two parameters: `values[i, j]` belongs to `x[i]` and `y[j]`."""

    x_label: str
    y_label: str
    label: str  # of the values
    x: np.ndarray
    y: np.ndarray
    values: np.ndarray
    title: str = ""


@dataclass(frozen=True, eq=False)
class Bars:
    """A bar for each name, from the top down."""

    label: str  # of the values
    names: Sequence[str]
    values: Sequence[float] | np.ndarray
    title: str = ""


Panel = Curves | Map | Bars
