"""Masses, and the effort that the drives must give. Everything here is in SI units, but for points, in the scene's.

mass, weighing    a link's mass, centre and inertia, from its solids
wrenches          what acts on the links: weight and inertia, and loads
springs           and springs
effort            the drive's torque or force that balances all those, by virtual power
"""
