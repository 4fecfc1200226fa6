"""The text of the scene file that the user gets: from a method, [optimize] or [balance], or saved elsewhere."""

import os
import re
import tomllib
from collections.abc import Mapping, MutableMapping
from pathlib import Path

import tomlkit

from mech3d.scene import Scene, parse_scene
from mech3d.scene.reader import toml_text
from mech3d.scene.schema import FORMAT
from mech3d.scene.schema.mechanism import TABLE_SUFFIXES
from mech3d.synthesis.builder import SceneBuilder, number_text

# From requirements to their result.
_CARRIED_OVER = ("trace", "solids", "parts", "quantities", "dynamics", "film", "balance")
_CURVE_SUFFIXES = (".svg", ".dxf", ".sldcrv", ".ibl")
_PART_SUFFIXES = (".stl", ".obj", ".3mf", ".step", ".stp")
_FILE_SUFFIXES = (*TABLE_SUFFIXES, *_CURVE_SUFFIXES, *_PART_SUFFIXES, ".toml")
_LINE_ON_A_HEADING = re.compile(r"^([^#\n].*)\n(?=\[\w)", re.MULTILINE)  # with no blank line between; not a comment


def written_scene(requirements: Scene, mechanism: SceneBuilder) -> Scene:
    """A method's mechanism, with the user's own tables and a record of what was asked for."""
    document = tomlkit.parse(_head(requirements) + mechanism.text())
    _carry_over(requirements, document)
    tables = _LINE_ON_A_HEADING.sub(r"\1\n\n", tomlkit.dumps(document).rstrip())
    text = f"{tables}\n\n{_record(requirements)}"
    return parse_scene(text, f"{requirements.source.label} (synthesized)", requirements.source.folder)


def _head(requirements: Scene) -> str:
    keys = {
        "format": FORMAT,
        "name": requirements.name,
        "description": requirements.document.description,
        "units": requirements.units,
    }
    return tomlkit.dumps({key: value for key, value in keys.items() if value})


def _carry_over(requirements: Scene, document: tomlkit.TOMLDocument) -> None:
    """The user's tables win over the method's. They may use the user's parameters, but there the method's win."""
    given = tomllib.loads(toml_text(requirements.source.text))
    _merge(document, {key: given[key] for key in _CARRIED_OVER if key in given})
    taken = document.unwrap().get("parameters", {})
    parameters = {name: value for name, value in requirements.parameters.items() if name not in taken}
    _merge(document, {"parameters": parameters})


def _merge(table: MutableMapping, additions: Mapping) -> None:
    for key, value in additions.items():
        if isinstance(value, dict) and isinstance(table.get(key), MutableMapping):
            _merge(table[key], value)
        else:
            table[key] = value


def _record(requirements: Scene) -> str:
    table = requirements.document.synthesis
    assert table is not None
    asked = table.model_dump(by_alias=True, exclude_unset=True, exclude_none=True, warnings=False)
    method_first = {"method": table.method} | asked
    comment = "# What this scene was synthesized for; `mech3d check` measures it against this.\n"
    return comment + tomlkit.dumps({"requirements": method_first})


def optimised_scene(scene: Scene, found: Mapping[str, float]) -> Scene:
    """The user's own text with the parameters that were found, and its [optimize] table as a comment."""
    rounded = {name: float(number_text(value)) for name, value in found.items()}
    return answered_scene(scene, "optimize", {"parameters": rounded}, "The parameters were found for:")


def answered_scene(scene: Scene, question: str, answer: Mapping, heading: str) -> Scene:
    """The user's own text with the tables of the `answer`, and with the table `question` as a comment at its end."""
    document = tomlkit.parse(toml_text(scene.source.text))
    asked = tomlkit.dumps({question: document.unwrap()[question]})
    del document[question]
    if scene.overrides:
        _merge(document, {"parameters": dict(scene.overrides)})
    _merge(document, answer)
    record = "".join(f"# {line}".rstrip() + "\n" for line in asked.splitlines())
    text = f"{tomlkit.dumps(document).rstrip()}\n\n# {heading}\n{record}"
    return parse_scene(text, scene.source.label, scene.source.folder)


def relocated(text: str, origin: Path, folder: Path) -> str:
    """The text of a scene in `origin`, as it must read in `folder` to name the same files."""
    document = tomlkit.parse(toml_text(text))
    _rename_files(document, origin, folder)
    return tomlkit.dumps(document)


def _rename_files(node: object, origin: Path, folder: Path) -> None:
    """In a table, or a list of tables, and in all below it."""
    if isinstance(node, list):
        for each in node:
            _rename_files(each, origin, folder)
    elif isinstance(node, MutableMapping):
        for key, value in list(node.items()):
            if isinstance(value, str) and value.lower().endswith(_FILE_SUFFIXES) and (origin / value).is_file():
                node[key] = _name_from(folder.resolve(), (origin / value).resolve())
            else:
                _rename_files(value, origin, folder)


def _name_from(folder: Path, file: Path) -> str:
    """The file's relative name; or its full one on Windows, where no relative name leads to another drive."""
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:
        return file.as_posix()
