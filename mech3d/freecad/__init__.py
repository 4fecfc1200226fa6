"""The add-on for FreeCAD, and mech3d's side of it.

FreeCAD has a Python of its own, without mech3d's libraries. So the add-on holds no geometry and no kinematics: it
starts the installed mech3d as a process, asks it one question, and shows the answer.

    addon/       what runs in FreeCAD; `addon/mech3d_addon/protocol.py` says what is asked and answered
    installing   copies that into FreeCAD's folder, with the command that starts this mech3d
    answering    reads a question, and writes its answer
    describing   the model in the answer: exact solids, and each link's poses
    checking     the clearance in the answer, with the user's own bodies
"""
