"""A picture's options: the scene's [film] table, with those of the call on top."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import ValidationError

from mech3d.errors import InputError
from mech3d.scene import Scene
from mech3d.scene.reader import explain
from mech3d.scene.schema.film import FilmTable
from mech3d.scene.source import Source

_LISTS = ("arrows", "plot", "points")


@dataclass(frozen=True)
class Options:
    table: FilmTable
    scene: Scene
    called: frozenset[str]  # the keys that the call gave

    def error(self, key: str, cause: str) -> InputError:
        """A fault in one option, named where the user gave it."""
        if key not in self.called and key in self.table.model_fields_set:
            return self.scene.error(("film", key), cause)
        return _call(self.scene).error((key,), cause)


def merge(scene: Scene, given: Mapping[str, Any]) -> Options:
    """An option that is None counts as not given."""
    called = {key: _as_toml(value) for key, value in given.items() if value is not None}
    called.update({key: [called[key]] for key in _LISTS if isinstance(called.get(key), str)})
    stored = scene.document.film
    data = {key: getattr(stored, key) for key in (stored.model_fields_set if stored else ())} | called
    try:
        return Options(FilmTable.model_validate(data), scene, frozenset(called))
    except ValidationError as error:
        raise explain(error, data, _call(scene)) from None


def _call(scene: Scene) -> Source:
    return Source("film options", "", scene.source.folder)


def _as_toml(value: Any) -> Any:
    """Python callers write tuples and numpy numbers where a file has lists and plain ones."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [_as_toml(each) for each in value] if isinstance(value, tuple | list) else value
