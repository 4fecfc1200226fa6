"""What a column's heading says: a name, and perhaps a unit."""

import math
import re
from dataclasses import dataclass
from typing import Literal, NamedTuple

Kind = Literal["length", "angle", "time", "force", "number", "torque", "speed", "rotation speed"]


class Unit(NamedTuple):
    kind: Kind
    factor: float  # to metres, degrees, seconds or newtons


_SPELLINGS: list[tuple[Kind, float, str]] = [
    ("length", 0.001, "mm мм millimetre millimetres millimeter millimeters"),
    ("length", 0.01, "cm см centimetre centimetres centimeter centimeters"),
    ("length", 1.0, "m м metre metres meter meters"),
    ("length", 0.0254, 'in inch inches "'),
    ("angle", 1.0, "deg degree degrees ° º град grad"),
    ("angle", 180 / math.pi, "rad radian radians рад"),
    ("time", 1.0, "s sec second seconds с сек"),
    ("time", 0.001, "ms мс"),
    ("force", 1.0, "n н"),
    ("force", 1000.0, "kn кн"),
    ("force", 4.4482216152605, "lbf"),
]
UNITS = {word: Unit(kind, factor) for kind, factor, words in _SPELLINGS for word in words.split()}
# These are read only where a column must be of their kind, so "at 60 rpm" can be part of any other's name.
_COMPOUND: dict[Kind, dict[str, float]] = {  # to N·m, metres a second and rpm
    "torque": {"n·m": 1.0, "n·cm": 0.01, "n·mm": 0.001, "mn·m": 0.001, "kn·m": 1000.0, "lbf·in": 0.112984829},
    "speed": {"mm/s": 0.001, "cm/s": 0.01, "m/s": 1.0, "in/s": 0.0254},
    "rotation speed": {"rpm": 1.0, "1/min": 1.0, "r/min": 1.0, "rad/s": 30 / math.pi, "deg/s": 1 / 6},
}
# Units that are not read. They are listed so that x(ft) is refused, and not taken for the x of a point named ft.
_OTHER_UNITS = re.compile(r"ft|feet|yd|mils?|thou|[µμundk]m|microns?|px|pixels?|pt|min|h|rev|turns?|gon|-?|.*[/^%].*")
_BRACKET = re.compile(r"(?P<opening>[\[(])\s*(?:in\s+(?=\w))?(?P<inside>.*?)\s*[\])]", re.IGNORECASE)
_TRAILING_UNIT = re.compile(r"(?:\s+in\s+|[\s,_/]+)(?P<word>[^\s,_/]+)$|(?P<sign>°)$", re.IGNORECASE)
_POINT_NAME = re.compile(r"[A-Z](?:_?\{?\d+\}?|['′])*")


@dataclass(frozen=True)
class Heading:
    name: str  # as written, without the unit
    unit: str = ""  # in lower case
    doubtful: str = ""  # a word in brackets that was taken as part of the name, but might be a unit

    @property
    def words(self) -> list[str]:
        """In lower case, without what stands in brackets."""
        return re.findall(r"[^\W\d_]+|[#№]", _BRACKET.sub(" ", self.name).casefold())


def read_heading(title: str) -> Heading:
    """The unit stands in brackets or last, as in x [cm] and x_cm. GeoGebra's x(P) and a formula's x(t) have none."""
    doubtful = ""
    for bracket in _BRACKET.finditer(title):
        before = title[: bracket.start()]
        inside = bracket["inside"]
        is_round = bracket["opening"] == "("
        like_a_unit = inside.casefold().rstrip(".") in UNITS or _OTHER_UNITS.fullmatch(inside.casefold())
        if is_round and before.strip() in ("x", "y", "z") and _POINT_NAME.fullmatch(inside):
            doubtful = inside if inside == "M" else ""
        elif is_round and not like_a_unit and not before.endswith(" "):
            doubtful = inside if len(inside) > 1 else ""
        else:
            return Heading(before.strip(), inside.casefold())
    last = _TRAILING_UNIT.search(title)
    if last and (unit := (last["word"] or last["sign"]).casefold()) in UNITS:
        return Heading(title[: last.start()], unit)
    return Heading(title, "", doubtful)


def is_unit(text: str) -> bool:
    return text.casefold().strip("[]()") in UNITS


def could_be_unit(text: str) -> bool:
    """Also of units that are not read, such as mm/s, and of an empty cell."""
    bare = text.casefold().strip("[]()")
    return bare in UNITS or _OTHER_UNITS.fullmatch(bare) is not None


def unit_mentioned(text: str) -> str:
    """The unit of a title such as "Position [cm]" or "Foot path in cm", or of a bare "cm"; else nothing."""
    found = re.search(r"(?:^|[\[(]|(?<!\d )\bin )([^\s\[(]+?)[\])]?$", text.casefold())
    return found[1] if found and found[1] in UNITS else ""


def units_of(kind: Kind) -> list[str]:
    return [*(words.split()[0] for each, _, words in _SPELLINGS if each == kind), *_COMPOUND.get(kind, ())]


def factor_of(unit: str, kind: Kind) -> float | None:
    """None if it is no unit of that kind. A product may be written as N·m, N*m, N m or Nm."""
    if unit in UNITS:
        return UNITS[unit].factor if UNITS[unit].kind == kind else None
    factors = {name.replace("·", ""): factor for name, factor in _COMPOUND.get(kind, {}).items()}
    return factors.get(re.sub(r"[·⋅*.\s-]", "", unit))
