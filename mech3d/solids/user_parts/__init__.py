"""The user's own parts, from a file to a solid.

    stl, obj, threemf, step   a reader a format: the triangles as they are stored
                              (with polygons, threemf_package and step_faces)
    mending                   shared vertices, faces that agree, and no cracks
    shells                    which triangles close, and which are open surfaces
    solid                     bodies and hollows, as one solid
    reading                   those steps in order, with units and messages

Up to `reading`, a fault of the file is a ValueError that says the cause and what to do.
"""
