"""What a synthesis gives: a plain scene, its figures of merit and the curves that show them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from mech3d.charts import Curves
from mech3d.files import write_text
from mech3d.scene import Scene
from mech3d.synthesis.writing import relocated


@dataclass(frozen=True)
class Achievement:
    """`achieved` is measured by simulating the scene. `met` is None where nothing is required of it."""

    name: str
    unit: str
    achieved: float
    required: str | None = None  # in words, such as "≥ 40"
    met: bool | None = None
    published: float | None = None  # the same figure for the method as published


@dataclass(frozen=True)
class Outcome:
    """A method's answer, as the TOML of a mechanism: perhaps `trace`, then [parameters], [links] and so on."""

    body: str
    published: str | None = None  # the method as published, where `body` is refined and that exists
    alternatives: Sequence[str] = ()
    notes: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Design:
    """The scene that meets some requirements, and how well it does."""

    scene: Scene
    figures: tuple[Achievement, ...]
    curves: tuple[Curves, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = ()
    published: Scene | None = None
    alternatives: tuple["Design", ...] = field(default=(), repr=False)

    @property
    def text(self) -> str:
        return self.scene.source.text

    def text_for(self, folder: Path) -> str:
        """The text, with the names of its other files right for a scene in `folder`."""
        return relocated(self.text, self.scene.source.folder, folder)

    def save(self, path: str | Path) -> Path:
        return write_text(path, self.text_for(Path(path).parent))
