"""A place for each text, on the sheet.

Texts are placed one after another. Each tries boxes all round its anchors, at growing distances, and takes the one of
least cost, which is the distance plus the ink that the box would cover. A box that overlaps another text is never
taken. A text that ends up far from its anchor gets a leader line.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import rcParams
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from scipy.spatial import KDTree

from mech3d.render.plots.diagram.sheet import INK_STEP, Diagram, Label, Role, densely, finite
from mech3d.render.style.lettering import one_line

_LONGEST_TEXT = 28  # letters
_SIZES = {Role.POINT: 1.0, Role.DIMENSION: 1.0, Role.LINK: 0.85, Role.AXIS: 0.85}  # ems
_MEASURING_SIZE = 100  # points
_PADDING = 0.15  # ems, round each text
_DIRECTIONS = np.exp(2j * np.pi * (np.arange(16) + 2) / 16)  # from the upper right
_GAPS = np.array([0.25, 0.5, 0.8, 1.2, 2, 3, 4.5, 7, 10, 15])  # ems, from the anchor to the box
_LONGEST_WITHOUT_LEADER = 1.5  # ems
# Costs, in ems of distance.
_COST_OF_INK = 4.0  # for an em of line under the text
_COST_OF_NEIGHBOUR = 0.15  # for an em of line close to the text, which it might be taken to name
_COST_OF_LATER_ANCHOR = 0.06
_CLOSE = 0.5  # ems


class Placed(NamedTuple):
    label: Label
    centre: complex
    half: complex  # half the width + i half the height of its box
    leader: tuple[complex, complex] | None


def font_of(role: Role, em: float) -> FontProperties:
    """`em` is in points."""
    serif = ["DejaVu Serif"] if role == Role.DIMENSION else []  # without serifs, an italic l looks like a slash
    return FontProperties(
        family=[*serif, *rcParams["font.family"]],
        size=em * _SIZES[role],
        weight="bold" if role == Role.POINT else "normal",
        style="italic" if role == Role.DIMENSION else "normal",
    )


def place_labels(diagram: Diagram) -> list[Placed]:
    """Without those for which there is no room. Call it within `typesetting`, which chooses the fonts."""
    ink = finite([diagram.sheet.ink(), *map(densely, diagram.paths())])
    tree = KDTree(np.column_stack([ink.real, ink.imag]))
    placed: list[Placed] = []
    for label in sorted(diagram.sheet.labels, key=lambda label: label.role.value):
        if found := _best_place(label._replace(text=one_line(label.text, _LONGEST_TEXT)), tree, placed):
            placed.append(found)
    return placed


def _best_place(label: Label, ink: KDTree, others: Sequence[Placed]) -> Placed | None:
    font = font_of(label.role, _MEASURING_SIZE)
    width, _, _ = text_to_path.get_text_width_height_descent(label.text, font, ismath=False)
    half = complex(width / _MEASURING_SIZE / 2 + _PADDING, _SIZES[label.role] / 2 + _PADDING)
    to_edge = np.clip(2 * _DIRECTIONS.real, -1, 1) * half.real + 1j * np.clip(2 * _DIRECTIONS.imag, -1, 1) * half.imag
    taken = np.array([other.centre for other in others], complex)
    room = np.array([other.half for other in others], complex) + half
    anchors = label.anchors[:, None]

    best = None
    least_cost = np.inf
    for gap in _GAPS:
        if gap >= least_cost:
            break
        edges = anchors + gap * _DIRECTIONS  # (anchors, directions)
        centres = edges + to_edge
        costs = gap + _COST_OF_LATER_ANCHOR * np.arange(len(anchors))[:, None] + _cost_of_ink(ink, centres, half)
        costs[_within(centres[..., None] - taken, room).any(axis=-1)] = np.inf
        anchor, direction = np.unravel_index(costs.round(6).argmin(), costs.shape)
        if costs[anchor, direction] < least_cost:
            least_cost = costs[anchor, direction]
            leader = (label.anchors[anchor], edges[anchor, direction]) if gap > _LONGEST_WITHOUT_LEADER else None
            best = Placed(label, centres[anchor, direction], half, leader)
    return best


def _cost_of_ink(ink: KDTree, centres: np.ndarray, half: complex) -> np.ndarray:
    """For the boxes at `centres` (anchors, directions)."""
    wider = half + _CLOSE * (1 + 1j)
    costs = np.zeros(centres.shape)
    for row, ring in enumerate(centres):
        middle = ring.mean()
        nearby = ink.query_ball_point([middle.real, middle.imag], np.abs(ring - middle).max() + abs(wider))
        offsets = ink.data[nearby] @ [1, 1j] - ring[:, None]
        covered = _within(offsets, half).sum(axis=1)
        close = _within(offsets, wider).sum(axis=1)
        costs[row] = INK_STEP * (_COST_OF_INK * covered + _COST_OF_NEIGHBOUR * close)
    return costs


def _within(offsets: np.ndarray, half: complex | np.ndarray) -> np.ndarray:
    return np.asarray((np.abs(offsets.real) < half.real) & (np.abs(offsets.imag) < half.imag))
