"""From TOML's tables to a Document, with pydantic's faults put in our words."""

import re

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from mech3d.errors import InputError, unknown
from mech3d.scene.reader.syntax import Toml
from mech3d.scene.schema import FORMAT, Document
from mech3d.scene.source import Key, Source

# By pydantic's name for a value of the wrong type.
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
_QUOTED = 60  # characters of such a value


def validated(data: Toml, source: Source) -> Document:
    """When FORMAT rises, the migration of older files belongs here."""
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
    return document


def explain(error: ValidationError, data: object, source: Source, prefix: Key = ()) -> InputError:
    """The first fault that pydantic found in `data`, in our words, at its key below `prefix`."""
    fault = error.errors()[0]
    key = prefix + _key_in_file(fault["loc"], data)
    if fault["type"] == "unknown_key":  # raised by `schema.base.Table`
        return source.error((*key, fault["ctx"]["key"]), fault["ctx"]["why"])
    return source.error(key, _cause(fault))


def _cause(fault: ErrorDetails) -> str:
    context = fault.get("ctx", {})
    match fault["type"]:
        case "missing":
            return f"the key '{fault['loc'][-1]}' is missing; add it"
        case "literal_error":
            listed = str(context["expected"]).replace(" or ", ", ")
            return unknown("value", str(fault["input"]), re.findall(r"[^', ]+", listed))
        case "union_tag_not_found":
            return f"the key {context['discriminator']} is missing; add it"
        case "union_tag_invalid":
            return unknown("value", context["tag"], re.findall(r"'(.*?)'", context["expected_tags"]))
        case wrong_type if wrong_type in _EXPECTED:
            return f"expected {_EXPECTED[wrong_type]}, not {repr(fault['input'])[:_QUOTED]}"
    message = fault["msg"].removeprefix("Value error, ").replace(" after validation", "")
    return message[:1].lower() + message[1:]


def _key_in_file(location: Key, data: object) -> Key:
    """The parts of pydantic's location that are in the file; the others name the arms of unions."""
    key = []
    for part in location:
        entries = dict(enumerate(data)) if isinstance(data, list) else data
        if isinstance(entries, dict) and part in entries:
            key.append(part)
            data = entries[part]
    return tuple(key)
