"""Reading text however it was saved: UTF-8, -16 or -32, Windows-1251 or 1252, any line ends."""

import codecs
import re
import unicodedata
from pathlib import Path

from mech3d import limits
from mech3d.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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
    tidy = (re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "")).rstrip("\x1a") for text in texts)
    return list(dict.fromkeys(unicodedata.normalize("NFC", text) for text in tidy))


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _code_pages(data: bytes) -> list[str]:
    """Cyrillic words are wholly outside ASCII; Western ones mix accented and plain letters."""
    words = re.findall(rb"[A-Za-z\xa8\xb8\xc0-\xff]{2,}", data)
    cyrillic = sum(min(word) > 127 for word in words)
    western = sum(min(word) < 128 < max(word) for word in words)
    pages = [page for page, fits in (("cp1251", cyrillic >= western), ("cp1252", western >= cyrillic)) if fits]
    texts = (data.decode(page, "replace") for page in pages)
    return [text for text in texts if "\ufffd" not in text]
