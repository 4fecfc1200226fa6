"""From a scene's bytes to TOML's tables, with a hint at the usual slips."""

import re
import tomllib
from typing import Any

from mech3d.errors import InputError
from mech3d.scene.text import readings

Toml = dict[str, Any]

_STRING_OR_COMMENT = r'"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:\\.|[^"\\\n])*"|\'[^\'\n]*\'|#.*'
_BARE_KEY = r"[\w-]+(?=[ \t]*[=.]|\][ \t]*(?:#.*)?$)"  # a word before = or a dot, or the last of a [header]
_PIECE = re.compile(rf"{_STRING_OR_COMMENT}|(?P<key>{_BARE_KEY})|[\w-]+|(?P<space>\xa0)", re.MULTILINE)
_TOML_ERROR = re.compile(r"(?P<cause>.*) \(at line (?P<line>\d+), column \d+\)")
# How many characters a message quotes.
_OF_A_LINE = 80
_OF_AN_ERROR = 200


def decoded(data: bytes, label: str) -> str:
    """The scene's text. Its code page may be in doubt only where that changes nothing, as in a comment."""
    text, *others = readings(data, label)
    for other in others:
        if parse_toml(text, label) != parse_toml(other, label):
            same = [one == another for one, another in zip(text.split("\n"), other.split("\n"), strict=True)]
            line = same.index(False) + 1
            raise InputError(f"{label}, line {line}: this could be Windows-1251 or Windows-1252; save it as UTF-8")
    return text


def parse_toml(text: str, label: str) -> Toml:
    try:
        return tomllib.loads(toml_text(text))
    except RecursionError:
        raise InputError(f"{label}: the file is nested too deeply to be a scene") from None
    except ValueError as error:
        found = _TOML_ERROR.fullmatch(str(error))
        if not found:
            raise InputError(f"{label}: this is not valid TOML: {str(error)[:_OF_AN_ERROR]}") from None
        number = int(found["line"])
        line = text.split("\n")[number - 1].strip()
        cause = f"{found['cause']}: {line[:_OF_A_LINE]}{_hint(line)}"
        raise InputError(f"{label}, line {number}: not valid TOML: {cause}") from None


def toml_text(text: str) -> str:
    """TOML 1.0 wants keys outside ASCII in quotes and knows no no-break space; people type both."""
    return text if text.isascii() else _PIECE.sub(_mended, text)


def _mended(piece: re.Match[str]) -> str:
    if piece["space"]:
        return " "
    if piece["key"] and not piece["key"].isascii():
        return f'"{piece["key"]}"'
    return piece.group()


def _hint(line: str) -> str:
    if re.search("[“”„«»‘’]", line):
        return '. Use straight quotes (")'
    if re.search(r"=\s*-?\d+,\d", line):
        return ". Write decimals with a point"
    statement, _, _ = line.partition("#")
    unquoted_letter_or_operator = re.search(r"=[^\"']*(?:[*/(]|[^\W\d])", statement)
    if unquoted_letter_or_operator and "{" not in line:
        return '. Text and expressions go in quotes, such as "2 * crank"'
    return ""
