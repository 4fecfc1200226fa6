"""Lets a result show itself in Jupyter.

Drawing one takes the whole flow, which nothing down here may import. So the top of the package registers how.
"""

from collections.abc import Callable
from typing import Any

View = Callable[[Any], str | None]  # from a Scene, a Motion or an Assembly to HTML; None leaves the plain text

_view: View | None = None


def register_view(view: View) -> None:
    global _view
    _view = view


class Shown:
    def _repr_html_(self) -> str | None:
        return _view(self) if _view else None
