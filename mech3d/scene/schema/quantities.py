"""The [quantities] table: quantities of the user's own."""

from typing import Annotated

from pydantic import Discriminator, Field, Tag

from mech3d.scene.schema.base import Table
from mech3d.scene.schema.mechanism import form_of


class QuantityTable(Table):
    """A quantity with a unit of your choice."""

    expression: str = Field(description="An expression of parameters and quantities, such as U.z - L.z")
    unit: str | None = Field(
        None, max_length=20, description="The unit to show. It is only a label, and converts nothing"
    )


QuantityForm = Annotated[
    Annotated[str, Tag("(plain)")] | Annotated[QuantityTable, Tag("(table)")], Discriminator(form_of)
]
