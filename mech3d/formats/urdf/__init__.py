"""URDF, the format of ROS and of most robot simulators. It holds a tree, so the closing joints go in a file beside it.

robot     the tree's links and joints, and the frames that mark points and closing joints
gimbals   a ball, as the three hinges that URDF needs for it
loops     the JSON file of all that the tree leaves open
"""

from pathlib import Path

from mech3d.files import write_bytes, write_text
from mech3d.formats.contents.multibody.model import Multibody
from mech3d.formats.encoding.markup import document
from mech3d.formats.encoding.names import file_names, listed
from mech3d.formats.request import ExportRequest
from mech3d.formats.urdf.loops import loops_text
from mech3d.formats.urdf.robot import Robot
from mech3d.solids.shapes import Mesh

_HEAD = (
    "Written by mech3d, in SI units. Every joint is 0 at the run's first pose, and each point is a frame of its own "
    "name. The scene sets no limits, so those of the slides are merely wide. The meshes are visual only."
)


def tree(request: ExportRequest, path: Path) -> list[Path]:
    multibody = Multibody(request, list(request.motion.mechanism.motors.values()), every_stage=False)
    robot = Robot(multibody)
    meshes = {}
    stems = file_names(visual.part.name for visual in multibody.visuals)
    for visual, stem in zip(multibody.visuals, stems, strict=True):
        file = f"{path.stem}-meshes/{stem}.stl"
        robot.add_visual(visual.part, file)
        meshes[path.parent / file] = visual.mesh

    loops_path = path.with_suffix(".loops.json")
    _note_what_is_open(request, robot, loops_path.name)
    _note_forces(request, multibody)
    notes = [note.text for note in request.notes]
    return [
        write_text(path, document(robot.root, [_HEAD, *notes])),
        write_text(loops_path, loops_text(robot, path.name, notes)),
        *(write_bytes(file, _stl(mesh)) for file, mesh in meshes.items()),
    ]


def _stl(mesh: Mesh) -> bytes:
    from trimesh import Trimesh
    from trimesh.exchange.stl import export_stl

    return bytes(export_stl(Trimesh(mesh.vertices, mesh.faces, process=False)))


def _note_what_is_open(request: ExportRequest, robot: Robot, loops_file: str) -> None:
    if cut := dict.fromkeys(closure.joint for closure in robot.multibody.tree.closures):
        text = f"URDF holds no loops, so they are open at {listed(cut)}; {loops_file} says how to close them."
        request.note(text, routine=True)
    if robot.unmimicked:
        request.note(f"URDF cannot say how {listed(robot.unmimicked)} couples its joints; {loops_file} does.")


def _note_forces(request: ExportRequest, multibody: Multibody) -> None:
    machine = multibody.machine
    table = machine.reader.table
    lost = ["gravity"] if machine.gravity.any() else []
    lost += [f"the spring {name}" for name in table.springs]
    lost += [f"the load {name}" for name in table.loads]
    lost += [f"the tension of {name}" for name in table.tensions]
    lost += ["friction that grows with the load"] if machine.frictions else []
    lost += [f"the motor of {machine.motor.key[1]}"] if machine.motor else []
    if lost:
        request.note(f"Left out, since URDF has no place for it: {listed(lost)}.")
