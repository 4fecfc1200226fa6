"""What every design method must do."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, Literal, NamedTuple, TypeVar

from mech3d.charts import Curves
from mech3d.scene import Scene
from mech3d.scene.schema.synthesis import MethodTable
from mech3d.synthesis.achievement import Achievement
from mech3d.synthesis.builder import SceneBuilder

Table = TypeVar("Table", bound=MethodTable)


@dataclass(frozen=True)
class Outcome:
    """A method's answer."""

    best: SceneBuilder
    published: SceneBuilder | None = None  # the method as published, where `best` is refined and that exists
    alternatives: Sequence[SceneBuilder] = ()
    notes: Sequence[str] = ()
    # Further alternatives, whose parts have not been tried. Of each group, the first that can be built is offered.
    runners_up: Sequence[Sequence[SceneBuilder]] = ()


class Plotted(NamedTuple):
    """One of the designs that a plot compares."""

    label: str
    scene: Scene
    style: Literal["line", "dashed"]


@dataclass(frozen=True)
class Method(ABC, Generic[Table]):
    """A way from requirements to a mechanism. `table` is a file's [synthesis], or a result's [requirements].

    `achievements` and `curves` know nothing of `solve`: they simulate a scene, which the user may have edited since.
    """

    table: Table

    @abstractmethod
    def solve(self, requirements: Scene) -> Outcome:
        """The mechanism, or else a MechanismError that names the requirement which cannot be met.

        `requirements` is the file that holds the table. It gives the units, the parameters, and the place of a fault.
        """

    @abstractmethod
    def achievements(self, scene: Scene) -> list[Achievement]:
        """How well a mechanism meets the table."""

    @abstractmethod
    def curves(self, scene: Scene, published: Scene | None) -> list[Curves]:
        """Plots of a mechanism's motion and of its error."""

    def compared(self, scene: Scene, published: Scene | None) -> list[Plotted]:
        """The result, and beside a refined one the published."""
        result = Plotted("refined" if self.table.refine else "published", scene, "line")
        return [result, Plotted("published", published, "dashed")] if published else [result]
