"""The least distance between moving meshes, over continuous time. docs/clearance.md explains the method.

Arrays here keep the index of the item last, as (3, n) and (3, 3, n), which numpy runs through several times faster.
"""
