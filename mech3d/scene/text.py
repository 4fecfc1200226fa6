"""Reading text however it was saved: UTF-8, -16 or -32, Windows-1251 or 1252, any line ends."""

import codecs
import re
import unicodedata
from pathlib import Path

from mech3d import limits
from mech3d.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF16_ZEROS = 1 / 8  # of the bytes. In UTF-16 every ASCII character has a zero byte, and other text has none
_WORD = re.compile(rb"[A-Za-z\xa8\xb8\xc0-\xff]{2,}")  # in either code page; A8 and B8 are Ё and ё


def read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise InputError(f"{path}: {'this is not a file' if path.exists() else 'no such file'}; check the path")
        if path.stat().st_size > limits.TEXT_BYTES:
            raise InputError(f"{path}: the file is past the limit of {limits.TEXT_BYTES / 1e6:g} MB")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None


def readings(data: bytes, label: str) -> list[str]:
    """The text that `data` holds: one reading, or two where the code page cannot be told."""
    try:
        texts = [data.decode(_unicode_encoding(data))]
    except UnicodeDecodeError:
        texts = _code_pages(data)
    if not texts or "\0" in texts[0]:
        raise InputError(f"{label}: this is not text in an encoding that mech3d knows; save it as UTF-8")
    return list(dict.fromkeys(map(_normalised, texts)))


def _normalised(text: str) -> str:
    """With plain line ends, composed accents, no byte order marks and no DOS end-of-file mark."""
    text = text.replace("\ufeff", "").rstrip("\x1a")
    return unicodedata.normalize("NFC", re.sub(r"\r+\n|\r", "\n", text))


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    zeros_first = data[0::2].count(0)
    zeros_second = data[1::2].count(0)
    if max(zeros_first, zeros_second) > _UTF16_ZEROS * len(data):
        return "utf-16-be" if zeros_first > zeros_second else "utf-16-le"
    return "utf-8"


def _code_pages(data: bytes) -> list[str]:
    """Cyrillic words are wholly outside ASCII; Western ones mix accented and plain letters. A tie gives both."""
    words = [word for word in _WORD.findall(data) if not word.isascii()]
    western = sum(re.search(rb"[A-Za-z]", word) is not None for word in words)
    votes = {"cp1251": len(words) - western, "cp1252": western}
    texts = [data.decode(page, "replace") for page in votes if votes[page] == max(votes.values())]
    return [text for text in texts if "\ufffd" not in text]
