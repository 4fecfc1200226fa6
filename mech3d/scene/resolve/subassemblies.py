"""What the parameters' values settle about each include: that it fits, and what mechanism it is by itself."""

from collections.abc import Callable, Sequence

import numpy as np

from mech3d.errors import InputError
from mech3d.model import Mechanism
from mech3d.model.mechanism import Subassembly
from mech3d.scene.includes import Inclusion
from mech3d.scene.includes.draft import Demand
from mech3d.scene.includes.formulas import transposed
from mech3d.scene.schema import Document
from mech3d.scene.values import Values

Resolver = Callable[[Document, Values, Sequence[Inclusion]], Mechanism]

_SAME = 1e-6  # of two vectors' lengths, or of a unit if they are shorter: rounding in a number that was typed


def need_fit(values: Values, inclusion: Inclusion) -> None:
    """The include's own numbers are tried first, since they stand in many expressions of the inner scene."""
    key = ("includes", inclusion.name)
    table = inclusion.table
    values.vector(table.at, (*key, "at"))
    values.vector(table.rotate, (*key, "rotate"))
    values.number(table.phase or 0.0, (*key, "phase"))
    for demand in inclusion.demands:
        _need_met(values, demand)
    notes = list(inclusion.notes)
    if inclusion.inner.inclusions:
        inner = _inner_values(values, inclusion)
        try:
            for nested in inclusion.inner.inclusions:
                need_fit(inner, nested)
        except InputError as error:
            raise values.source.error(key, str(error)) from None
        values.sound = values.sound & inner.sound
        notes += inner.notes
    for note in notes:
        values.note(key, note)


def read_subassembly(values: Values, inclusion: Inclusion, resolve: Resolver) -> Subassembly:
    key = ("includes", inclusion.name)
    placement = inclusion.placement
    columns = [values.vector(column, key) for column in transposed(placement.matrix)]
    document = inclusion.inner.document
    inner = _inner_values(values, inclusion)
    sketch = {name: inner.vector(given, ("points", name)) for name, given in document.points.items()}
    try:
        alone = resolve(document, inner, inclusion.inner.inclusions)
    except InputError:  # what matters to the whole machine has been refused there
        alone = None
    nested = {each.names[point] for each in (alone.subassemblies if alone else ()) for point in each.hints}
    return Subassembly(
        host=inclusion.table.on,
        axes=np.stack(np.broadcast_arrays(*columns), axis=-2),
        origin=values.vector(placement.offset, key),
        names=inclusion.points,
        sketch=sketch,
        hints=frozenset({*sketch, *nested} - inclusion.sketched_outside),
        alone=alone,
        lent=frozenset(inclusion.lent),
    )


def _inner_values(values: Values, inclusion: Inclusion) -> Values:
    names = inclusion.inner.document.parameters
    return Values(inclusion.inner.source, {name: values.parameters[f"{inclusion.name}_{name}"] for name in names})


def _need_met(values: Values, demand: Demand) -> None:
    first = values.vector(demand.first, demand.key)
    second = values.vector(demand.second, demand.key)
    miss = np.linalg.norm(first - second, axis=-1)
    if demand.either_way:
        miss = np.minimum(miss, np.linalg.norm(first + second, axis=-1))
    met = miss <= _SAME * np.maximum(np.linalg.norm(first, axis=-1), 1)
    if met.ndim:
        values.require(met, demand.key, demand.cause)
    elif not met:
        raise values.source.error(demand.key, f"{demand.cause}. It has {_spelt(first)}, and needs {_spelt(second)}")


def _spelt(vector: np.ndarray) -> str:
    """Without rounding noise. Adding 0 turns -0 into 0."""
    return "[" + ", ".join(f"{each:.7g}" for each in vector.round(9) + 0) + "]"
