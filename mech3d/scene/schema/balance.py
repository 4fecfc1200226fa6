"""The [balance] table: find the counterweights that leave the least shaking, within limits."""

from pydantic import Field

from mech3d.scene.schema.base import Table, Value


class BalanceTable(Table):
    """A limit is one value for every link, or a table of values by link."""

    links: list[str] | None = Field(
        None, min_length=1, max_length=40, description="That may carry one. Default: those on a hinge of the frame"
    )
    max_mass: Value | dict[str, Value] = Field({}, description="Of each counterweight, in kg")
    reach: Value | dict[str, Value] = Field({}, description="From the link's pivot to the counterweight's centre")
    moment: Value = Field(0, description="How much the shaking moment counts beside the force; 1 is as much")
