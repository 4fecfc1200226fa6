"""Spatial mechanisms as rods between bearings, balls, forks and rails, on a base plate."""

from mech3d.kinematics import Motion
from mech3d.layout.kit import Kit
from mech3d.layout.spatial.bodies import Run
from mech3d.layout.spatial.search import Search
from mech3d.solids.assembly import piece_name


def lay_out(motion: Motion, kit: Kit) -> None:
    trial, kit.conflict = Search(Run(motion), kit.style).best()
    for link in motion.links:
        kit.body(link, trial.shape(link), "link", trial.pieces(link))
    for joint in motion.mechanism.joints.values():
        loose = [kit.hardware(*each) for each in trial.hardware.loose if each[0] == joint.name]
        seats = [piece_name(link, joint.name) for link in joint.links]
        play = kit.style.at(joint.links).clearance
        kit.fit(loose, seats, play)
        if joint.type != "universal":  # its forks touch only the cross
            kit.fit(seats, seats, play)
    kit.notes += trial.hardware.notes
    kit.notes += [
        f"{each.name} has no teeth in the solids: only planar scenes get them." for each in motion.mechanism.couplings
    ]
