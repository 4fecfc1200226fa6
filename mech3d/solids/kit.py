"""The parts that a layout makes, as they are collected."""

from itertools import combinations

from mech3d.scene import GROUND
from mech3d.solids.assembly import Part, Role
from mech3d.solids.shapes import Shape
from mech3d.solids.style import Style

PRESSED = 0.15  # of the running clearance: the gap between parts that are pressed or glued together


class Kit:
    def __init__(self, style: Style) -> None:
        self.style = style
        self.parts: dict[str, Part] = {}
        self.fits: dict[frozenset[str], float] = {}
        self.notes: list[str] = []
        self.conflict: str | None = None

    def body(self, link: str, shape: Shape, kind: str) -> None:
        role: Role = "frame" if link == GROUND else "link"
        self.parts[link] = self.style.part(link, link, shape, "frame" if link == GROUND else kind, role)

    def hardware(self, owner: str, kind: str, link: str, shape: Shape) -> str:
        """Add a part that belongs to a joint or a coupling, and return its name."""
        document, name, count = self.style.scene.document, f"{owner} {kind}", 1
        while name in self.parts or name in document.links or name in document.parts:
            count += 1
            name = f"{owner} {kind} {count}"
        self.parts[name] = self.style.part(name, link, shape, kind)
        return name

    def fit(self, names: list[str], gap: float) -> None:
        """These parts are close to each other by design."""
        for pair in map(frozenset, combinations(dict.fromkeys(names), 2)):
            self.fits[pair] = min(gap, self.fits.get(pair, gap))
