"""What a synthesis gives: a plain scene, its figures of merit and the curves that show them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from mech3d.charts import Curves
from mech3d.files import write_text
from mech3d.scene import Scene
from mech3d.synthesis.achievement import Achievement
from mech3d.synthesis.writing import relocated


@dataclass(frozen=True, eq=False)
class Design:
    """The scene that meets some requirements, and how well it does."""

    scene: Scene
    figures: tuple[Achievement, ...]
    curves: tuple[Curves, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = ()
    published: Scene | None = None  # the method as published, beside a refined result
    others: tuple[Callable[[], "Design | None"], ...] = field(default=(), repr=False)  # each may give an alternative

    @cached_property
    def alternatives(self) -> tuple["Design", ...]:
        """Their parts are tried only now, since that takes longer than the search that found them."""
        return tuple(design for other in self.others if (design := other()))

    @property
    def text(self) -> str:
        return self.scene.source.text

    def text_for(self, folder: Path) -> str:
        """The text, with the names of its other files right for a scene in `folder`."""
        return relocated(self.text, self.scene.source.folder, folder)

    def save(self, path: str | Path) -> Path:
        return write_text(path, self.text_for(Path(path).parent))
