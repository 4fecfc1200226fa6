"""The [optimize] table: vary some of a scene's parameters toward goals, under limits."""

from pydantic import Field

from mech3d.scene.schema.base import Acute, Bounded, Positive, Range, Table
from mech3d.scene.schema.mechanism import LawForm
from mech3d.scene.schema.tables import CurveKeys, Rows


class GoalTable(CurveKeys):
    """One goal of the optimisation. Give one of: figure, follow, straight, dwell."""

    figure: str | None = Field(None, description="A figure of merit, such as stroke(D), that should equal `target`")
    target: Bounded | None = Field(None, description="The value that `figure` or `dwell` should have")
    follow: str | None = Field(
        None, description="A point that should follow `points`, or a quantity that should follow `law`"
    )
    points: Rows | None = Field(None, description="Rows of [x, y] or [x, y, z], or the name of a table or a drawing")
    law: LawForm | None = Field(None, description="The motion law to follow")
    straight: str | None = Field(None, description="A point that should move in a straight line")
    dwell: str | None = Field(None, description="A quantity that should stay constant, at `target` if that is given")
    over: Range | None = Field(None, description="The range of input in which the goal applies. Default: the whole run")
    weight: Positive = Field(1, description="The importance of this goal relative to the others")


class OptimizeTable(Table):
    """Varies parameters to reach goals. Every design must complete the whole run."""

    vary: dict[str, Range] = Field(
        min_length=1, max_length=40, description="The parameters to vary, each with its [minimum, maximum]"
    )
    goals: list[GoalTable] = Field(min_length=1, max_length=40)
    min_transmission: Acute | None = Field(None, description="The minimum transmission angle, in degrees")
    max_link: Positive | None = Field(None, description="The maximum size of any link")
    limits: dict[str, Range] = Field({}, description="Figures of merit, each with its allowed [minimum, maximum]")
    seed: int = Field(0, ge=0, description="Another seed gives another random search")
