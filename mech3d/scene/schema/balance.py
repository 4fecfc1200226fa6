"""The [balance] table: find the counterweights that leave the least shaking, within limits."""

from pydantic import Field

from mech3d.scene.schema.base import Table, Value


class BalanceTable(Table):
    """Finds counterweights. Each limit is one value for all links, or a table with a value for each link."""

    links: list[str] | None = Field(
        None,
        min_length=1,
        max_length=40,
        description="The links that may carry a counterweight. Default: those with a revolute joint on the ground",
    )
    max_mass: Value | dict[str, Value] = Field({}, description="The maximum mass of each counterweight, in kg")
    reach: Value | dict[str, Value] = Field(
        {}, description="The maximum distance from the link's pivot to the counterweight's centre"
    )
    moment: Value = Field(
        0, description="The weight of the shaking moment relative to the shaking force; 1 is equal weight"
    )
