"""The Scene: a validated file with its parameters evaluated."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType
from typing import TypeVar, cast

import numpy as np

from mech3d.display import Shown
from mech3d.errors import InputError, unknown
from mech3d.model import Drive, Mechanism
from mech3d.scene.includes import Inclusion
from mech3d.scene.quantities import Formula, need_plottable, read_quantities
from mech3d.scene.resolve import resolve
from mech3d.scene.schema import Document
from mech3d.scene.source import Key, Source
from mech3d.scene.traces import default_traces, is_held_still
from mech3d.scene.values import Values

Derived = TypeVar("Derived")


@dataclass(frozen=True, eq=False, repr=False)
class Scene(Shown):
    """A mechanism and all that its file says about it. It never changes; `with_parameters` gives a new one."""

    document: Document
    source: Source
    overrides: Mapping[str, float | str] = field(default_factory=dict)
    inclusions: tuple[Inclusion, ...] = ()  # their tables are written out in `document`
    rerun: Mechanism | None = None  # the file's own with another drive, as `with_drive` gives it
    _derived: dict[Hashable, object] = field(default_factory=dict, init=False)

    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "_derived": {}}

    def __repr__(self) -> str:
        return f"<Scene {self.name!r}: {len(self.document.links)} links, in {self.units}>"

    @property
    def name(self) -> str:
        return self.document.name or Path(self.source.label).stem

    @property
    def units(self) -> str:
        """mm, cm, m or in."""
        return self.document.units

    @property
    def parameters(self) -> Mapping[str, float]:
        """Every parameter's value."""
        return MappingProxyType(self.values.parameters)

    @cached_property
    def has_requirements(self) -> bool:
        """Whether its dimensions are still to be found, by [synthesis] or [optimize], or its weights by [balance]."""
        document = self.document
        return any(table is not None for table in (document.synthesis, document.optimize, document.balance))

    @property
    def is_timed(self) -> bool:
        """Whether only time locates an event: the input may rest while other drives move, or run freely."""
        first, *others = self.mechanism.drives
        return bool(others) or (self.document.runs_freely and not first.steady)

    def with_parameters(self, parameters: Mapping[str, float | str]) -> "Scene":
        """This scene with some parameters set to other numbers or expressions."""
        for name in parameters:
            self._need_parameter(name)
        scene = replace(self, overrides={**self.overrides, **parameters}, rerun=None)
        scene.validate()
        return scene

    def with_drive(self, drive: Drive, duration: float, cycles: float) -> "Scene":
        """This scene with its one drive replaced, as free running needs. The two share their notes."""
        scene = replace(self, rerun=replace(self.mechanism, drives=(drive,), duration=duration, cycles=cycles))
        vars(scene)["values"] = self.values
        return scene

    def derived(self, key: Hashable, make: Callable[[], Derived]) -> Derived:
        """What `make()` gives, made once for each key: for a later package to keep what follows from this scene alone.

        A changed, copied or unpickled scene starts with nothing kept. If `make` raises, nothing is kept either.
        """
        if key not in self._derived:
            self._derived[key] = make()
        return cast(Derived, self._derived[key])

    def validate(self) -> None:
        """Raise InputError for the first fault in the parameters or the mechanism. Reading them is what checks them."""
        _ = self.values
        if self.document.synthesis is None:
            _ = self.traced
            _ = self.quantities
            need_plottable(self.document, self.values, self.mechanism)

    @cached_property
    def values(self) -> Values:
        """Evaluates the file's numbers, and keeps the notes on how the file was read."""
        return Values(self.source, {**self.document.parameters, **self.overrides})

    @cached_property
    def mechanism(self) -> Mechanism:
        return self.rerun or resolve(self.document, self.values, self.inclusions)

    @cached_property
    def quantities(self) -> Mapping[str, Formula]:
        """Its own, each after those that it uses."""
        return read_quantities(self.document, self.values, self.mechanism)

    def batch(self, parameters: Mapping[str, np.ndarray]) -> tuple[Mechanism, Values]:
        """The mechanism for arrays of n designs; `values.sound` marks those whose dimensions make sense."""
        for name in parameters:
            self._need_parameter(name)
        values = Values(self.source, {**self.document.parameters, **self.overrides, **parameters})
        return resolve(self.document, values, self.inclusions), values

    @cached_property
    def traced(self) -> tuple[str, ...]:
        """The points whose paths are drawn: `trace`, else the moving ones that are no joints, else the last pin."""
        mechanism = self.mechanism
        if self.document.trace is not None:
            for point in self.document.trace:
                if point not in mechanism.owners:
                    raise self.error(("trace",), unknown("point", point, mechanism.owners))
            return tuple(dict.fromkeys(self.document.trace))
        return default_traces(mechanism, lambda point: not is_held_still(mechanism, point))

    def value(self, given: float | str, key: Key) -> float:
        """Evaluate a number or expression of the file; `key` is its place there, for errors."""
        return float(self.values.number(given, key))

    def vector(self, given: Sequence[float | str], key: Key) -> np.ndarray:
        """Evaluate [x, y] or [x, y, z] to shape (3,)."""
        return self.values.vector(given, key)

    def error(self, key: Key, cause: str) -> InputError:
        return self.source.error(key, cause)

    def _need_parameter(self, name: str) -> None:
        if name not in self.document.parameters:
            raise self.error((), "cannot set " + unknown("parameter", name, self.document.parameters))
