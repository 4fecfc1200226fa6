"""Giving every plate a layer, so that nothing which meets when seen from above is at the same height.

Each piece fills an interval of layers: a plate one, and a pin all those between its outermost links. Two pieces that
would meet must have intervals apart, one way round or the other, which is a small integer programme. The frame is layer
0. A pivot that cannot come from there, as in a drag link, comes from a bracket in front of everything.
"""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from mech3d.errors import MechanismError
from mech3d.layout.planar.discs import corners, gaps
from mech3d.layout.planar.pieces import Drawing, Pin, Sheet
from mech3d.model import GROUND

Piece = Sheet | Pin
_MOST_NODES = 2000  # of the search, after which the best layout so far is taken
_MOST_LAYERS = 30


@dataclass(frozen=True)
class Layers:
    of: dict[Sheet, int]
    front: list[Pin]  # those that hang from the bracket
    conflict: str | None = None  # what had to be allowed to meet


def assign(drawing: Drawing) -> Layers:
    sheets = [*(plate for link, plate in drawing.plates.items() if link != GROUND), *drawing.wheels]
    pieces: list[Piece] = [*sheets, *drawing.pins]
    boxes = {piece: _swept(drawing, piece) for piece in pieces}
    near = (pair for pair in combinations(pieces, 2) if (boxes[pair[0]] + boxes[pair[1]][::-1] > 0).all())
    clashes = [(a, b) for a, b in near if not _joined(a, b) and not _enclosed(drawing, a, b) and _meet(drawing, a, b)]
    for brackets in (False, True):
        if (layers := _Programme(drawing, sheets, clashes, brackets).layers()) is not None:
            return layers
    layers, blamed = _Programme(drawing, sheets, clashes, True).blame()
    pairs = "; ".join(list(dict.fromkeys(f"{_called(a)} meets {_called(b)}" for a, b in blamed))[:3])
    remedy = "Move those joints apart or change a length; or in [solids] set a smaller pin and width, or free a layer"
    conflict = f"no layout clears the parts: in any order of layers, {pairs or 'the set layers clash'}. {remedy}"
    if layers is None:
        raise MechanismError(conflict)
    return replace(layers, conflict=conflict)


def _called(piece: Piece) -> str:
    return piece.name if isinstance(piece, Sheet) else f"pin {piece.name} (of {', '.join(piece.seats)})"


def _swept(drawing: Drawing, piece: Piece) -> np.ndarray:
    """[[−least x, −least y], [greatest x, greatest y]] over the run, with room to spare."""
    places = drawing.seen([centre for centre, _ in piece.discs], piece.link)
    reach = max(radius for _, radius in piece.discs) + drawing.style.gap + np.abs(np.diff(places, axis=0)).max()
    return np.array([[-places.real.min(), -places.imag.min()], [places.real.max(), places.imag.max()]]) + reach


def _joined(a: Piece, b: Piece) -> bool:
    """Pieces that are meant to share a layer."""
    if isinstance(a, Pin) or isinstance(b, Sheet):
        return isinstance(a, Sheet) and a.mate is b
    return (a.link in b.seats and a.teeth is None) or (a.pivot == b.name and not a.bore)


def _enclosed(drawing: Drawing, a: Piece, b: Piece) -> bool:
    """A pivot inside a wide journal is out of the way of the journal and of what turns on it."""
    for wide in (pin for pin in drawing.pins if pin.inner in (a, b)):
        other = b if wide.inner is a else a
        return other is wide or (isinstance(other, Sheet) and other.link in wide.seats)
    return False


def _meet(drawing: Drawing, a: Piece, b: Piece) -> bool:
    plain = isinstance(a, Sheet) and isinstance(b, Sheet) and a.teeth is None and b.teeth is None
    if plain and any(a.link in pin.seats and b.link in pin.seats for pin in drawing.pins):
        return True
    (own, own_radii), (other, radii) = (zip(*corners(piece.discs), strict=True) for piece in (a, b))
    places = drawing.seen(list(other), b.link, a.link)
    # Between two frames a piece is never farther than half a step from where one of them has it.
    steps = np.abs(np.diff(places, axis=0)).max(axis=1)
    room = 1.2 * drawing.style.gap + 0.55 * np.maximum(np.append(steps, 0), np.append(0, steps))
    if isinstance(a, Sheet) and a.bore and ((np.abs(places - own[0]) + radii).max(axis=1) + room < a.bore).all():
        return False
    return bool((gaps(np.array([own]), np.array(own_radii), places, np.array(radii)) < room).any())


class _Programme:
    def __init__(
        self, drawing: Drawing, sheets: list[Sheet], clashes: list[tuple[Piece, Piece]], brackets: bool
    ) -> None:
        self.clashes = clashes
        self._bounds: list[tuple[float, float]] = []
        self._costs: list[float] = []
        self._rows: list[tuple[dict[int, float], float]] = []  # Σ factor · variable ≥ bound
        fixed = {link: table.layer for link, table in drawing.style.table.links.items() if table.layer}
        most = min(len(sheets), _MOST_LAYERS) + max(fixed.values(), default=0)
        self._big, top = most + 2, self._variable(1, most, 1)
        self.layer = {drawing.plates[GROUND]: self._variable(0, 0)}
        for sheet in sheets:
            given = fixed.get(sheet.link) if sheet.teeth is None else None
            self.layer[sheet] = self._variable(given or 1, given or most, 0.02)
            self._rows.append(({top: 1, self.layer[sheet]: -1}, 0))
        self.spans: dict[Piece, tuple[int, int]] = {sheet: (at, at) for sheet, at in self.layer.items()}
        self.front: dict[Pin, int] = {}
        for pin in drawing.pins:
            self._add_pin(drawing, pin, brackets)
        for wheel in drawing.wheels:
            own, plate, side = self.layer[wheel], self.layer[drawing.plates[wheel.link]], self._variable(0, 1)
            self._rows += [({own: s, plate: -s, side: -2 * s}, -s) for s in (1, -1)]  # one above its plate, or below
        self._rows += [({self.layer[sheet]: 1, self.layer[sheet.mate]: -1}, 0) for sheet in sheets if sheet.mate]
        self._excuses = [self._keep_apart(a, b) for a, b in clashes]

    def layers(self) -> Layers | None:
        found = self._solve()
        return self._read(found) if found else None

    def blame(self) -> tuple[Layers | None, list[tuple[Piece, Piece]]]:
        """With the fewest clashes allowed, and those clashes."""
        for excuse, pair in zip(self._excuses, self.clashes, strict=True):
            self._bounds[excuse], self._costs[excuse] = (0, 1), 60 if isinstance(pair[1], Sheet) else 50
        if not (found := self._solve()):
            return None, []
        return self._read(found), [pair for pair, at in zip(self.clashes, self._excuses, strict=True) if found[at]]

    def _read(self, found: list[int]) -> Layers:
        front = [pin for pin, at in self.front.items() if found[at]]
        return Layers({sheet: found[at] for sheet, at in self.layer.items()}, front)

    def _variable(self, low: float, high: float, cost: float = 0.0) -> int:
        self._bounds.append((low, high))
        self._costs.append(cost)
        return len(self._costs) - 1

    def _add_pin(self, drawing: Drawing, pin: Pin, brackets: bool) -> None:
        low, high = self.spans[pin] = self._variable(0, self._big, -0.01), self._variable(0, self._big, 0.01)
        wheels = [wheel for wheel in drawing.wheels if wheel.pivot == pin.name and not wheel.bore]
        for sheet in (*(drawing.plates[link] for link in pin.seats if link != GROUND), *wheels):
            self._rows += [({self.layer[sheet]: 1, low: -1}, 0), ({high: 1, self.layer[sheet]: -1}, 0)]
        if GROUND in pin.seats:
            fixed = any(wheel.link == GROUND for wheel in wheels) or any(
                each.inner and pin in (each, each.inner) for each in drawing.pins
            )
            cost = 4 if pin.shafts else 3
            front = self.front[pin] = (
                self.front[pin.twin] if pin.twin else self._variable(0, brackets and not fixed, cost)
            )
            self._rows += [({low: -1, front: self._big}, 0), ({high: 1, front: 1 - self._big}, 0)]

    def _keep_apart(self, a: Piece, b: Piece) -> int:
        (a_low, a_high), (b_low, b_high), big = self.spans[a], self.spans[b], self._big + 1
        above, excuse = self._variable(0, 1), self._variable(0, 0)
        self._rows.append(({b_low: 1, a_high: -1, above: big, excuse: big}, 1))
        self._rows.append(({a_low: 1, b_high: -1, above: -big, excuse: big}, 1 - big))
        return excuse

    def _solve(self) -> list[int] | None:
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import coo_array

        entries = [(row, at, factor) for row, (terms, _) in enumerate(self._rows) for at, factor in terms.items()]
        rows, columns, factors = zip(*entries, strict=True)
        matrix = coo_array((factors, (rows, columns)), shape=(len(self._rows), len(self._costs)))
        result = milp(
            self._costs,
            integrality=np.ones(len(self._costs)),
            bounds=Bounds(*np.array(self._bounds, float).T),
            constraints=LinearConstraint(matrix, [bound for _, bound in self._rows]),
            options={"node_limit": _MOST_NODES, "mip_rel_gap": 0.05},
        )
        return None if result.x is None else [round(value) for value in result.x]
