"""Standard output and error where their encoding is not UTF-8, as when they are redirected on Windows.

Prose keeps the stream's encoding, since that is what its reader expects, and spells out the signs that it lacks.
Data must lose nothing: CSV is UTF-8, as it is in a file, and JSON is ASCII.
"""

import codecs
import io
import unicodedata
from typing import TextIO

_HANDLER = "mech3d.spell"
_SPELLINGS = {
    "≥": ">=",
    "≤": "<=",
    "≈": "~",
    "≠": "!=",
    "×": "x",
    "·": "*",
    "±": "+/-",
    "−": "-",
    "–": "-",
    "—": "-",
    "°": " deg",
    "²": "^2",
    "³": "^3",
    "⁻": "^-",
    "√": "sqrt",
    "∞": "inf",
    "→": "->",
    "←": "<-",
    "›": ">",
    "′": "'",
    "″": "''",
    "‘": "'",
    "’": "'",
    "“": '"',
    "”": '"',
}


def spell_out_missing_signs(stream: TextIO) -> None:
    codecs.register_error(_HANDLER, _spell_out)
    if isinstance(stream, io.TextIOWrapper):
        stream.reconfigure(errors=_HANDLER)


def carry_data(stream: TextIO) -> None:
    """Write UTF-8 from now on, unless a person is reading."""
    if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
        stream.reconfigure(encoding="utf-8", errors=stream.errors)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelling, error.object[error.start : error.end])), error.end


def _spelling(character: str) -> str:
    """In ASCII. A letter of another script has no spelling but its escape, which at least keeps names apart."""
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    match unicodedata.name(character, "").split():
        case ["GREEK", "CAPITAL", "LETTER", letter]:
            return letter.capitalize()
        case ["GREEK", "SMALL", "LETTER", letter]:
            return letter.lower()
    decomposed = unicodedata.normalize("NFKD", character)  # … is three dots, and é is an e with an accent
    plain = "".join(each for each in decomposed if not unicodedata.combining(each))
    return plain if plain.isascii() else character.encode("ascii", "backslashreplace").decode()
