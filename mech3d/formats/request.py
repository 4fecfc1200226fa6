"""What a format is asked to write."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from mech3d.kinematics import Motion
from mech3d.scene.scale import model_scale
from mech3d.units import convert

if TYPE_CHECKING:
    from mech3d.solids.assembly import Assembly


@dataclass(frozen=True)
class Note:
    """A sentence on what a file leaves out or simplifies."""

    text: str
    routine: bool = False  # true of every such file, as that a laser cuts no pins; not worth a Python warning


@dataclass(frozen=True, eq=False)
class ExportRequest:
    """The model and the user's options, already checked. Solids are laid out only if the writer asks for them."""

    model: "Motion | Assembly"
    time: float = 0.0  # of the pose
    tolerance: float | None = None
    points: tuple[str, ...] = ()  # as chosen; none leaves it to the format
    decimal_comma: bool = False
    duration: float | None = None  # seconds for one loop of an animation; none plays it in real time
    notes: list[Note] = field(default_factory=list)  # which the format adds to

    def note(self, text: str, routine: bool = False) -> None:
        """Tell the user what the file leaves out or simplifies, once."""
        note = Note(text, routine)
        if note not in self.notes:
            self.notes.append(note)

    @property
    def motion(self) -> Motion:
        return self.model if isinstance(self.model, Motion) else self.model.motion

    @cached_property
    def assembly(self) -> "Assembly":
        if not isinstance(self.model, Motion):
            return self.model
        from mech3d.layout import assemble

        assembly = assemble(self.model)
        for text in assembly.notes:  # the caller never sees this assembly
            self.note(text, routine=True)
        return assembly

    @property
    def traced(self) -> tuple[str, ...]:
        return self.points or self.motion.traced

    @property
    def scale(self) -> float:
        return model_scale(self.motion.scene)

    @property
    def mm(self) -> float:
        """Millimetres of the exported geometry, in the scene's unit."""
        return convert(self.motion.scene.units, "mm") * self.scale
