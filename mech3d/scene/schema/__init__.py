"""The scene file's shape, one module for each family of tables."""

from typing import Any, Literal

from pydantic import Field

from mech3d import limits
from mech3d.scene.schema.balance import BalanceTable
from mech3d.scene.schema.base import Table, Value, Vector
from mech3d.scene.schema.belts import BeltTable
from mech3d.scene.schema.cams import CamTable
from mech3d.scene.schema.dynamics import DynamicsTable
from mech3d.scene.schema.film import FilmTable
from mech3d.scene.schema.includes import IncludeTable
from mech3d.scene.schema.mechanism import DriveTable, GearTable, GenevaTable, JointTable, LinkShape, RackTable
from mech3d.scene.schema.optimize import OptimizeTable
from mech3d.scene.schema.quantities import QuantityForm
from mech3d.scene.schema.solids import PartTable, SolidsTable
from mech3d.scene.schema.synthesis import SynthesisTable

FORMAT = 1


class Document(Table):
    """A mech3d scene: the description of one mechanism."""

    format: int = Field(FORMAT, ge=1, le=FORMAT, description="The version of the scene format")
    name: str | None = Field(None, description="The name that reports and pictures show")
    description: str | None = Field(None, description="A sentence that the report shows")
    units: Literal["mm", "cm", "m", "in"] = Field("mm", description="The unit of length")
    trace: list[str] | None = Field(None, description="The points whose paths are drawn and exported")
    parameters: dict[str, Value] = Field({}, description="Named numbers, or expressions of other parameters")
    includes: dict[str, IncludeTable] = Field({}, description="Other scenes, as sub-assemblies")
    points: dict[str, Vector] = Field({}, description="The sketch: the positions of points in one pose")
    links: dict[str, LinkShape] = Field(
        {}, description="Each link is a list of sketched points, or a table of points in its own coordinate system"
    )
    joints: dict[str, JointTable] = Field({}, description="The joints that are not revolute joints about z")
    drives: dict[str, DriveTable] = Field({}, description="The prescribed motions. The first drive gives the input")
    belts: dict[str, BeltTable] = Field({}, description="Belts and their pulleys")
    gears: dict[str, GearTable] = Field({}, description="Pairs of gears")
    racks: dict[str, RackTable] = Field({}, description="Racks and pinions")
    cams: dict[str, CamTable] = Field({}, description="Disc cams")
    genevas: dict[str, GenevaTable] = Field({}, description="Geneva wheels")
    solids: SolidsTable | None = None
    parts: dict[str, PartTable] = Field({}, description="Your own parts, each fixed to a link")
    quantities: dict[str, QuantityForm] = Field(
        {}, max_length=limits.QUANTITIES, description="Your own quantities, each an expression"
    )
    dynamics: DynamicsTable | None = None
    film: FilmTable | None = None
    synthesis: SynthesisTable | None = Field(None, description="The requirements for a synthesis, instead of links")
    requirements: SynthesisTable | None = Field(
        None, description="A record of the requirements for which this scene was synthesized"
    )
    optimize: OptimizeTable | None = None
    balance: BalanceTable | None = None

    @property
    def runs_freely(self) -> bool:
        return any(drive.runs_freely for drive in self.drives.values())

    @property
    def draws_all_parts(self) -> bool:
        return self.solids is not None and not self.solids.generate

    @property
    def replaced_links(self) -> set[str]:
        """Those whose generated shape a part of the user's takes the place of."""
        return {table.link for table in self.parts.values() if table.mode == "replace"}


def json_schema() -> dict[str, Any]:
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **_for_toml(Document.model_json_schema())}


def _for_toml(schema: Any) -> Any:
    """TOML has no null, so an optional key is just one that may be left out."""
    if isinstance(schema, list):
        return [_for_toml(each) for each in schema if each != {"type": "null"}]
    if not isinstance(schema, dict):
        return schema
    schema = {key: _for_toml(value) for key, value in schema.items() if value is not None}
    if len(schema.get("anyOf", ())) == 1:
        (only_choice,) = schema.pop("anyOf")
        return only_choice | schema
    return schema
