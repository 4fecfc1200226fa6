"""Parts for a laser cutter, in millimetres, with notes on what it cannot cut as designed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import mode

import numpy as np

from mech3d.formats.contents.kerf import grown
from mech3d.formats.contents.orienting import lengthwise
from mech3d.formats.contents.placing import made_parts
from mech3d.formats.contents.process import KERF_KEY, kerf_of
from mech3d.formats.contents.stacking import layers
from mech3d.formats.contents.thinness import by_thickness, thinnest
from mech3d.formats.encoding.names import listed
from mech3d.formats.request import ExportRequest
from mech3d.solids.assembly import Part
from mech3d.solids.shapes import Circle, Contour, Plate
from mech3d.solids.shapes.meshing import triangulate
from mech3d.solids.shapes.outlines import polygon
from mech3d.solids.sheets import INCH_SHEETS, METRIC_SHEETS, is_cut_from_sheet

_TOLERANCE = 0.01  # mm, for the polygons by which a plate is measured
_THINNEST_WEB = 1.0  # mm: a narrower strip of acrylic or plywood warps or chars between two cuts
_SAME_THICKNESS = 0.005  # mm


@dataclass(frozen=True, eq=False)
class Blank:
    """One flat piece: a part, or a layer of one."""

    name: str
    plate: Plate  # as designed
    cuts: tuple[Circle | Contour, ...]  # the beam's paths; holes first, so that it frees the piece last

    @property
    def thickness(self) -> float:
        return self.plate.top - self.plate.bottom

    @property
    def rim(self) -> np.ndarray:
        """(k, 2) corners of a polygon round all of its cuts."""
        return polygon(self.cuts[-1], _TOLERANCE, around=True)


def stacks_of(request: ExportRequest) -> dict[Part, list[Plate]]:
    """The layers of each part that is made, from the back and in the scene's units; none if it is not flat."""
    stacks = {part: layers(part) for part in made_parts(request)}
    return _from_one_sheet(request, stacks) if is_cut_from_sheet(request.motion.scene) else stacks


def blanks(request: ExportRequest) -> list[Blank]:
    kerf = kerf_of(request.motion.scene)
    stacks = stacks_of(request)
    found = [blank for part, stack in stacks.items() if stack for blank in _blanks_of(request, part, stack, kerf)]
    _note_uncut(request, [part for part, stack in stacks.items() if not stack])
    if names := [part.name for part, stack in stacks.items() if len(stack) > 1 and part.role != "hardware"]:
        request.note(
            f"Cut in layers, which you must join: {listed(names)}. The layers are numbered from the back, and drawn "
            "turned as they go together; the assembly shows where each sits."
        )
    if kerf:
        request.note(f"The cuts allow for a kerf of {kerf:.3g} mm, so set no offset in the cutter.", routine=True)
    _note_odd_thicknesses(request, found)
    _note_thin_webs(request, found)
    return found


def mapped(outline: Circle | Contour, matrix: np.ndarray, shift: np.ndarray) -> Circle | Contour:
    """Under a rotation that may also scale, and then a shift. Neither changes a bulge."""
    if isinstance(outline, Circle):
        x, y = (matrix @ outline.centre + shift).tolist()
        scale = float(np.hypot(*matrix[0]))
        return Circle((x, y), outline.radius * scale)
    vertices = np.array(outline.vertices, float)
    vertices[:, :2] = vertices[:, :2] @ matrix.T + shift
    return Contour(tuple(map(tuple, vertices.tolist())))


def _from_one_sheet(request: ExportRequest, stacks: dict[Part, list[Plate]]) -> dict[Part, list[Plate]]:
    """A layer that is a whole number of the links' sheet thick is cut that many times.

    A spacer is drawn with a clearance at each end. Its washers fill that too, so that they set the links exactly where
    they are drawn; the joint's play is then at the ends of its pin.
    """
    thicknesses = [plate.top - plate.bottom for part, stack in stacks.items() if part.flat for plate in stack]
    if not thicknesses:
        return stacks
    rounding = _SAME_THICKNESS / request.mm
    sheet = mode(round(thickness, 9) for thickness in thicknesses)

    def plies(part: Part, plate: Plate) -> list[Plate]:
        gaps = [gap for pair, gap in request.assembly.fits.items() if part.name in pair]
        play = 2 * max(gaps, default=0.0) if part.role == "hardware" else 0.0
        count = round((plate.top - plate.bottom + play) / sheet)
        if not -rounding <= count * sheet - (plate.top - plate.bottom) <= play + rounding:
            return [plate]
        bottoms = plate.bottom + sheet * np.arange(count)
        return [replace(plate, bottom=bottom, top=bottom + sheet) for bottom in bottoms.tolist()] or [plate]

    return {part: [ply for plate in stack for ply in plies(part, plate)] for part, stack in stacks.items()}


def _blanks_of(request: ExportRequest, part: Part, stack: Sequence[Plate], kerf: float) -> list[Blank]:
    """All are turned alike, which keeps a gear's teeth in phase with its link."""
    mm = request.mm
    rims = [polygon(plate.outline, _TOLERANCE / mm, around=True) for plate in stack]
    matrix = lengthwise(np.concatenate(rims)) * mm
    found = []
    for number, layer in enumerate(stack, start=1):
        outline, *holes = (mapped(each, matrix, np.zeros(2)) for each in (layer.outline, *layer.holes))
        hole_cuts = [grown(hole, -kerf / 2) for hole in holes]
        cause = f"{part.name} has a hole that is narrower than the kerf. Give a smaller kerf, or a larger pin"
        request.motion.scene.values.require(all(hole_cuts), KERF_KEY, cause)
        cuts = (*(cut for each in hole_cuts for cut in each), *grown(outline, kerf / 2))
        name = part.name if len(stack) == 1 else f"{part.name} {number}/{len(stack)}"
        found.append(Blank(name, Plate(outline, tuple(holes), layer.bottom * mm, layer.top * mm), cuts))
    return found


def _note_uncut(request: ExportRequest, uncut: Sequence[Part]) -> None:
    if names := [part.name for part in uncut if part.role != "hardware"]:
        request.note(
            f"Left out, since a laser cuts only plain plates: {listed(names)}. Export such parts as STL, 3MF or STEP."
        )
    if kinds := sorted({part.kind or part.role for part in uncut if part.role == "hardware"}):
        request.note(f"The joints' hardware ({', '.join(kinds)}) is not cut; the parts list has it.", routine=True)


def _note_odd_thicknesses(request: ExportRequest, found: Sequence[Blank]) -> None:
    stock = np.array(METRIC_SHEETS + INCH_SHEETS)
    odd = {each.name: each.thickness for each in found if np.abs(stock - each.thickness).min() > _SAME_THICKNESS}
    if odd:
        advice = "This matters only for a laser. For that, set [solids] thickness to your sheet's, and give a kerf."
        if is_cut_from_sheet(request.motion.scene):
            advice = "Print these, or make them up with shims."
        request.note(f"No stock sheet is this thick: {by_thickness(odd)}. {advice}", routine=True)


def _note_thin_webs(request: ExportRequest, found: Sequence[Blank]) -> None:
    thin = {}
    for blank in found:
        # Only the outline matters here, and the same height for all gives the same verdict on like outlines.
        mesh = triangulate(replace(blank.plate, bottom=0, top=2 * _THINNEST_WEB), _TOLERANCE)
        if (web := thinnest(mesh, wall=_THINNEST_WEB, floor=_THINNEST_WEB)) is not None:
            thin[blank.name] = web
    if thin:
        request.note(
            f"Too narrow to cut, since a web needs {_THINNEST_WEB:g} mm: {by_thickness(thin)}. "
            "Give a larger [solids] width or pin, or make the mechanism larger."
        )
