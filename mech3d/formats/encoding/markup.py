"""XML for robot simulators: numbers in attributes, comments, and names that must differ."""

import textwrap
from collections.abc import Iterable
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np
from numpy.typing import ArrayLike

from mech3d.formats.encoding.names import printable

_DIGITS = 12  # an overconstrained loop closes only as well as its axes are written
_ROUNDING = 1e-14  # of the largest number in a vector
_COMMENT_WIDTH = 110


class Names:
    """One set of names, all different. Those that the user gave are `kept`, so nothing added can take one."""

    def __init__(self, kept: Iterable[str] = (), forbidden: Iterable[str] = ()) -> None:
        self._taken = set(forbidden)
        self._kept = {name: self.new(name) for name in kept}

    def __getitem__(self, name: str) -> str:
        return self._kept[name]

    def new(self, wanted: str) -> str:
        stem = printable(wanted)
        name = stem
        count = 1
        while name in self._taken:
            count += 1
            name = f"{stem}_{count}"
        self._taken.add(name)
        return name


def numbers(values: ArrayLike, digits: int = _DIGITS) -> str:
    flat = np.ravel(values).astype(float)
    flat[np.abs(flat) <= _ROUNDING * np.abs(flat).max()] = 0
    return " ".join(f"{value:.{digits}g}" for value in flat.tolist())


def add(parent: Element, tag: str, **attributes: ArrayLike | None) -> Element:
    """An attribute is text, a number or a vector. One that is None is left out."""
    given = {key: value for key, value in attributes.items() if value is not None}
    texts = {key: value if isinstance(value, str) else numbers(value) for key, value in given.items()}
    return ElementTree.SubElement(parent, tag, texts)


def document(root: Element, remarks: Iterable[str]) -> str:
    """The remarks are comments at its head."""
    for index, remark in enumerate(remarks):
        text = printable(remark).replace("--", "– –")  # two hyphens would end the comment
        lines = textwrap.wrap(text, _COMMENT_WIDTH, break_on_hyphens=False)
        root.insert(index, ElementTree.Comment(" " + "\n       ".join(lines) + " "))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'
