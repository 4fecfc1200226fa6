"""A mechanism as a robot simulator has it: rigid bodies in a tree, and the joints that are cut to make it one.

Everything here is in SI units, at the scene's own size. Places and directions are the world's at the run's first pose,
where every freedom is 0.

    pairs     what each joint lets one link do against another, as hinges, slides and balls
    tree      which of those carry the bodies, and which close the loops
    matter    each body's mass and meshes
    model     these together, with the ties that threads and couplings make between the freedoms
"""
