"""How things are spelled in files: names, colours, rotations, and the container of binary glTF."""
