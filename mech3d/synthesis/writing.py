"""The text of a synthesized scene."""

import os
import re
import tomllib
from collections.abc import MutableMapping
from pathlib import Path
from typing import Any

import tomlkit

from mech3d.scene import Scene
from mech3d.scene.reader import toml_text
from mech3d.scene.schema import FORMAT
from mech3d.scene.schema.mechanism import TABLE_SUFFIXES

_CARRIED = ("solids", "parts", "dynamics", "film")
_CURVE_SUFFIXES = (".svg", ".dxf", ".sldcrv", ".ibl")
_PART_SUFFIXES = (".stl", ".obj", ".3mf", ".step", ".stp")
_FILES = (*TABLE_SUFFIXES, *_CURVE_SUFFIXES, *_PART_SUFFIXES, ".toml")


def scene_text(requirements: Scene, body: str) -> str:
    """A method's mechanism, with the user's own tables and a record of what was asked for."""
    document = requirements.document
    assert document.synthesis is not None
    head = {"format": FORMAT, "name": requirements.name, "description": document.description, "units": document.units}
    written = tomlkit.parse(tomlkit.dumps({key: value for key, value in head.items() if value}) + body.strip() + "\n")
    given = tomllib.loads(toml_text(requirements.source.text))
    _merge(written, {key: given[key] for key in ("trace", *_CARRIED) if key in given})
    # The user's tables may use the user's parameters.
    taken = written.unwrap()["parameters"]
    _merge(written, {"parameters": {k: v for k, v in requirements.parameters.items() if k not in taken}})
    asked = document.synthesis.model_dump(by_alias=True, exclude_unset=True, exclude_none=True, warnings=False)
    asked = {"method": asked["method"]} | asked
    record = "# What this scene was synthesized for; `mech3d check` measures it against this.\n"
    text = re.sub(
        r"^([^#\n].*)\n(?=\[\w)", r"\1\n\n", tomlkit.dumps(written).rstrip(), flags=re.MULTILINE
    )  # space tables
    return f"{text}\n\n{record}{tomlkit.dumps({'requirements': asked})}"


def _merge(written: Any, given: dict[str, Any]) -> None:
    for key, value in given.items():
        if isinstance(value, dict) and isinstance(written.get(key), MutableMapping):
            _merge(written[key], value)
        else:
            written[key] = value


def relocated(text: str, origin: Path, folder: Path) -> str:
    """The text of a scene in `origin`, as it must read in `folder` to name the same files."""

    def move(table: Any) -> None:
        for key, value in list(table.items()):
            if isinstance(value, MutableMapping):
                move(value)
            elif isinstance(value, list):
                for each in value:
                    if isinstance(each, MutableMapping):
                        move(each)
            elif isinstance(value, str) and value.lower().endswith(_FILES) and (origin / value).is_file():
                table[key] = _name_from(folder.resolve(), (origin / value).resolve())

    document = tomlkit.parse(toml_text(text))
    move(document)
    return tomlkit.dumps(document)


def _name_from(folder: Path, file: Path) -> str:
    """The file's relative name; or its full one on Windows, where no relative name leads to another drive."""
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:
        return file.as_posix()
