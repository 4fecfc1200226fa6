"""Commands that hand out scenes and their schema."""

import json
import tomllib
from pathlib import Path
from typing import Annotated

import typer

import mech3d
from mech3d.cli.options import output, wrote
from mech3d.cli.text import table
from mech3d.errors import InputError, unknown
from mech3d.files import together, write_bytes, write_text


def list_scenes() -> None:
    """List the bundled scenes, which come with mech3d."""
    scenes = []
    requirements = []
    for name, path in mech3d.bundled().items():
        document = tomllib.loads(path.read_text(encoding="utf-8"))
        description = document.get("description", "")
        if "synthesis" in document or "optimize" in document:
            requirements.append([name, "requirements", description])
        else:
            scenes.append([name, "scene", description])
    print(table(scenes + requirements))


def new(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A bundled scene; see `mech3d list`.")],
    path: Annotated[Path | None, output("The new file. Default: NAME.toml.")] = None,
) -> None:
    """Copy a bundled scene to a file that you can edit.

    \b
    Example:
      mech3d new four-bar -o wiper.toml
    """
    from mech3d.scene.reader.locating import includable

    scenes = includable()
    source = scenes.get(name.removesuffix(".toml"))
    if source is None:
        raise InputError(unknown("bundled scene", name, scenes))
    target = path or Path(source.name)
    if target.is_dir():
        target /= source.name
    text = source.read_bytes()
    named_files = [file for file in source.parent.iterdir() if f'"{file.name}"'.encode() in text]  # its tables
    copies = {target: text} | {target.with_name(file.name): file.read_bytes() for file in named_files}
    for copy, data in copies.items():
        if copy.exists() and (copy == target or copy.read_bytes() != data):
            raise InputError(f"{copy} exists already; move it, or choose another place with -o")
    with together():
        paths = [write_bytes(copy, data) for copy, data in copies.items()]
    wrote(paths)


def schema(path: Annotated[Path | None, output("The file to write. Default: standard output.")] = None) -> None:
    """Print the JSON Schema of scene files.

    An editor can use it to complete and check the keys of a scene.

    \b
    Example:
      mech3d schema -o scene.schema.json
    Then begin a scene with the line
      #:schema scene.schema.json
    """
    from mech3d.scene.schema import json_schema

    text = json.dumps(json_schema(), indent=1) + "\n"
    if path is None:
        print(text, end="")
    else:
        wrote([write_text(path, text)])
