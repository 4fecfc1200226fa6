"""Finding a scene's file."""

from pathlib import Path

from mech3d.errors import InputError, unknown

_PACKAGE = Path(__file__).parents[2]
_QUOTED = 100  # characters of a name that is too long for the system


def bundled() -> dict[str, Path]:
    """The scenes that ship with mech3d, by name."""
    installed = _PACKAGE / "_scenes"
    folder = installed if installed.is_dir() else _PACKAGE.parent / "scenes"
    return dict(sorted((path.stem, path) for path in folder.glob("*.toml")))


def locate(scene: str | Path) -> Path:
    """The file for a path or a bundled name. A file of that name wins."""
    path = Path(scene)
    try:
        if path.is_file() or path.suffix or len(path.parts) != 1:
            return path
    except OSError as error:
        raise InputError(f"{str(scene)[:_QUOTED]}: {error.strerror}") from None
    scenes = bundled()
    if path.name not in scenes:
        raise InputError(f"{scene}: no such file, and {unknown('bundled scene', path.name, scenes)}")
    return scenes[path.name]
