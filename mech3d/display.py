"""Lets a result show itself in Jupyter."""

from importlib import import_module


class Shown:
    def _repr_html_(self) -> str | None:
        # The one call against the flow, so it is bound late: only a notebook makes it.
        page: str | None = import_module("mech3d.jobs.present").notebook_page(self)
        return page
