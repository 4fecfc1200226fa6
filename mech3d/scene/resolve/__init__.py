"""From a Document to a Mechanism: the sketch, `links`, `joints`, `couplings`, `drives` and the `run`, in that order.

`belts`, `cams` and `genevas` read those couplings, and `subassemblies` checks each include against its parameters.
Each step reads its own tables and refuses what makes no sense. Whether the mechanism can move is for `kinematics`.
"""

from collections.abc import Sequence
from dataclasses import replace

from mech3d.model import Mechanism
from mech3d.scene.includes import Inclusion
from mech3d.scene.resolve.couplings import read_couplings
from mech3d.scene.resolve.drives import read_drives
from mech3d.scene.resolve.drives.coordinate import Structure
from mech3d.scene.resolve.drives.motors import read_motors
from mech3d.scene.resolve.genevas import need_wheels_undriven
from mech3d.scene.resolve.joints import need_connected, read_joints
from mech3d.scene.resolve.links import need_comparable_sizes, need_sketch_used, read_links
from mech3d.scene.resolve.run import read_run
from mech3d.scene.resolve.subassemblies import need_fit, read_subassembly
from mech3d.scene.schema import Document
from mech3d.scene.values import Values


def resolve(document: Document, values: Values, inclusions: Sequence[Inclusion] = ()) -> Mechanism:
    for inclusion in inclusions:
        need_fit(values, inclusion)
    sketch = {name: values.vector(given, ("points", name)) for name, given in document.points.items()}
    links = read_links(document, values, sketch)
    joints = read_joints(document, values, links)
    need_connected(values, links, joints)
    need_sketch_used(values, links, sketch)
    couplings = read_couplings(document, values, links, joints)
    readings = read_drives(document, values, Structure(links, joints))
    run = read_run(values, readings, input_name=next(iter(document.drives)))
    drives = tuple(reading.drive for reading in readings)
    motors = read_motors(document, values, joints, drives)
    mechanism = Mechanism(links, joints, drives, couplings, sketch, run.duration, run.cycles, motors)
    need_comparable_sizes(values, mechanism)
    need_wheels_undriven(values, mechanism)
    if not inclusions:
        return mechanism
    return replace(mechanism, subassemblies=tuple(read_subassembly(values, each, resolve) for each in inclusions))
