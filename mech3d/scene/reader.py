"""From a file, a bundled name or text to a Scene."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from mech3d.errors import InputError, unknown
from mech3d.scene.model import Scene
from mech3d.scene.schema import FORMAT, Document
from mech3d.scene.source import Key, Source
from mech3d.scene.text import read_bytes, readings

_EXPECTED = {
    "dict_type": "a table",
    "model_type": "a table",
    "model_attributes_type": "a table",
    "list_type": "a list in [ ]",
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "int_type": "a whole number",
    "float_type": "a number",
}


def bundled() -> dict[str, Path]:
    """The scenes that ship with mech3d, by name."""
    package = Path(__file__).parent.parent
    folder = package / "_scenes" if (package / "_scenes").is_dir() else package.parent / "scenes"
    return dict(sorted((path.stem, path) for path in folder.glob("*.toml")))


def locate(scene: str | Path) -> Path:
    """The file for a path or a bundled name. A file of that name wins."""
    path = Path(scene)
    try:
        if path.is_file() or path.suffix or len(path.parts) != 1:
            return path
    except OSError as error:
        raise InputError(f"{str(scene)[:100]}: {error.strerror}") from None
    if path.name not in bundled():
        raise InputError(f"{scene}: no such file, and {unknown('bundled scene', path.name, bundled())}")
    return bundled()[path.name]


def read_scene(scene: str | Path, overrides: Mapping[str, float | str] | None = None) -> Scene:
    path, label = locate(scene), str(scene)
    text, *others = readings(read_bytes(path), label)
    if others and _toml(text, label) != _toml(others[0], label):
        line = next(n for n, (a, b) in enumerate(zip(text.split("\n"), others[0].split("\n"), strict=True)) if a != b)
        raise InputError(f"{label}, line {line + 1}: this could be Windows-1251 or Windows-1252; save it as UTF-8")
    return parse_scene(text, label, path.parent, overrides)


def parse_scene(
    text: str, label: str = "scene", folder: Path | None = None, overrides: Mapping[str, float | str] | None = None
) -> Scene:
    source = Source(label, text, (folder or Path()).absolute())
    data = _toml(text, label)
    version = data.get("format", FORMAT)
    if isinstance(version, int) and version > FORMAT:
        cause = f"the file has format {version}, newer than the format {FORMAT} that this mech3d reads; upgrade mech3d"
        raise source.error(("format",), cause)
    try:
        document = Document.model_validate(data)
    except ValidationError as error:
        raise explain(error, data, source) from None
    if document.synthesis is not None and document.links:
        raise source.error(("synthesis",), "a file has [synthesis] or [links], not both; remove one")
    return Scene(document, source).with_parameters(overrides or {})


def explain(error: ValidationError, data: Any, source: Source, prefix: Key = ()) -> InputError:
    """The first fault that pydantic found in `data`, in our words, at its key below `prefix`."""
    fault = error.errors()[0]
    key = prefix + _key(fault["loc"], data)
    context = fault.get("ctx", {})
    if fault["type"] == "unknown_key":
        return source.error((*key, context["key"]), context["why"])
    if fault["type"] == "missing":
        return source.error(key, f"the key '{fault['loc'][-1]}' is missing; add it")
    if fault["type"] == "literal_error":
        return source.error(key, unknown("value", str(fault["input"]), re.findall(r"[^', ]+", _choices(context))))
    if fault["type"] == "union_tag_not_found":
        return source.error(key, f"the key {context['discriminator']} is missing; add it")
    if fault["type"] == "union_tag_invalid":
        return source.error(key, unknown("value", context["tag"], re.findall(r"'(.*?)'", context["expected_tags"])))
    if fault["type"] in _EXPECTED:
        return source.error(key, f"expected {_EXPECTED[fault['type']]}, not {repr(fault['input'])[:60]}")
    message = fault["msg"].removeprefix("Value error, ").replace(" after validation", "")
    return source.error(key, message[:1].lower() + message[1:])


def _choices(context: Mapping[str, Any]) -> str:
    return str(context["expected"]).replace(" or ", ", ")


def _key(location: tuple[str | int, ...], data: Any) -> Key:
    """The parts of pydantic's location that are in the file; the others name the arms of unions."""
    key = []
    for part in location:
        if (isinstance(data, dict) and part in data) or (isinstance(data, list) and part in range(len(data))):
            key.append(part)
            data = data[part]  # type: ignore[index]
    return tuple(key)


def _toml(text: str, label: str) -> dict[str, Any]:
    try:
        return tomllib.loads(toml_text(text))
    except RecursionError:
        raise InputError(f"{label}: the file is nested too deeply to be a scene") from None
    except ValueError as error:
        found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error))
        if not found:
            raise InputError(f"{label}: this is not valid TOML: {str(error)[:200]}") from None
        line = text.split("\n")[int(found[2]) - 1].strip()
        raise InputError(f"{label}, line {found[2]}: not valid TOML: {found[1]}: {line[:80]}{_hint(line)}") from None


_STRING_OR_COMMENT = r'"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:\\.|[^"\\\n])*"|\'[^\'\n]*\'|#.*'
_WORDS = re.compile(rf"{_STRING_OR_COMMENT}|([\w-]+)(?=[ \t]*[=.]|\][ \t]*(?:#.*)?$)|[\w-]+|(\xa0)", re.MULTILINE)


def toml_text(text: str) -> str:
    """TOML 1.0 wants keys outside ASCII in quotes and knows no no-break space; people type both."""
    if text.isascii():
        return text
    return _WORDS.sub(lambda m: " " if m[2] else f'"{m[1]}"' if m[1] and not m[1].isascii() else m[0], text)


def _hint(line: str) -> str:
    if re.search("[“”„«»‘’]", line):
        return '. Use straight quotes (")'
    if re.search(r"=\s*-?\d+,\d", line):
        return ". Write decimals with a point"
    if re.search(r"=[^\"']*(?:[*/(]|[^\W\d])", line.split("#")[0]) and "{" not in line:
        return '. Text and expressions go in quotes, such as "2 * crank"'
    return ""
