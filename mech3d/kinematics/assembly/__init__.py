"""Choosing one assembly of each design, and keeping to it through the run.

search          of all the ways in which the groups close, the one nearest the sketch
first_pose      assembling at a regular pose, from which the branch can be followed
subassemblies   choosing the assembly of each included scene as it would by itself
branch          that choice, with the places where it changes sign
solver          the poses on a branch at any s, group by group
singularities   going over the whole run once, to find its locks and change points
"""
