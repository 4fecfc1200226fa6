"""Reading [quantities], and the names of quantities in [film]. Their values are for `analysis.quantities` to find.

Only what precedes a name's last dot is checked here, since what may follow it depends on the motion.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import get_args

from mech3d.errors import unknown
from mech3d.model import Mechanism
from mech3d.scene.expressions import Expression
from mech3d.scene.expressions.functions import CONSTANTS
from mech3d.scene.schema import Document
from mech3d.scene.schema.film import PlotKind
from mech3d.scene.source import Key
from mech3d.scene.values import Values

OF_THE_RUN = ("input", "time")  # the quantities that belong to no point or link
SHAKING = "shaking"  # the subject of the shaking force and moment


@dataclass(frozen=True)
class Formula:
    expression: Expression
    unit: str | None  # if the user gives it


def read_quantities(document: Document, values: Values, mechanism: Mechanism) -> dict[str, Formula]:
    """By name. Each comes after those that it uses."""
    formulas = {}
    for name, given in document.quantities.items():
        key = ("quantities", name)
        _need_free_name(values, mechanism, name)
        text, unit = (given, None) if isinstance(given, str) else (given.expression, given.unit)
        expression = values.expression(text, key, of_quantities=True)
        others = (*document.quantities, *values.parameters, *CONSTANTS)
        for used in expression.names:
            _need_known(values, mechanism, key, used, others)
        formulas[name] = Formula(expression, unit)
    needs = {name: tuple(filter(formulas.__contains__, each.expression.names)) for name, each in formulas.items()}
    order = values.in_order_of_need("quantities", needs, remedy="Write one of them without the next")
    return {name: formulas[name] for name in order}


def need_plottable(document: Document, values: Values, mechanism: Mechanism) -> None:
    """Refuse what [film] would plot, if the scene has no such thing."""
    film = document.film
    if film is None:
        return
    for name in film.plot:
        _need_known(values, mechanism, ("film", "plot"), name, (*document.quantities, *get_args(PlotKind)))
    drives = [drive.name for drive in mechanism.drives]
    for name in film.lanes:
        _need_known(values, mechanism, ("film", "lanes"), name, (*document.quantities, *drives))
    if film.against is not None:
        _need_known(values, mechanism, ("film", "against"), film.against, document.quantities)


def _need_free_name(values: Values, mechanism: Mechanism, name: str) -> None:
    key = ("quantities", name)
    cause = "a quantity's name cannot be empty or have a dot, a comma or brackets; rename it"
    values.require(name.strip() != "" and not set(name) & set(".,()"), key, cause)
    taken: Mapping[str, Iterable[str]] = {
        "a parameter": values.parameters,
        "a point, which alone means its travel": mechanism.owners,
        "a link, which alone means its angle": mechanism.links,
        "built in": (*OF_THE_RUN, *CONSTANTS),
    }
    for meaning, names in taken.items():
        values.require(name not in names, key, f"the name {name} is taken: it is {meaning}. Rename the quantity")


def _need_known(values: Values, mechanism: Mechanism, key: Key, name: str, others: Iterable[str]) -> None:
    """`others` are the names that may stand here, besides the built-in quantities."""
    subjects = (*mechanism.owners, *mechanism.links)
    whole_names = (*others, *OF_THE_RUN, *subjects)
    subject = name.rpartition(".")[0]
    couplings = [each for coupling in mechanism.couplings for each in (coupling.name, coupling.label)]
    if name not in whole_names and subject not in (*subjects, *couplings, *mechanism.motors, SHAKING):
        cause = unknown("point or link", subject, subjects) if subject else unknown("name", name, whole_names)
        raise values.source.error(key, cause)
