"""Parts as solids, in the scene's units.

    shapes/          the one description of a part, and its readings: polygons, triangles and exact CAD solids
    assembly         a Part is a shape on a link; an Assembly is the parts and the Motion that moves them
    members          the axles and bars that carry the loads, for the check of strength
    accurate_mesh    a finer mesh of a part, for making and weighing it
    sheets           the stock that a laser cuts parts from
    user_parts/      from the user's STL, OBJ, 3MF or STEP file to a shape

`mech3d.layout` decides which parts a mechanism has.
"""
