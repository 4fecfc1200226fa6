"""mech3d in FreeCAD. This runs in FreeCAD's own Python, which may be as old as 3.8, and imports nothing of mech3d.

protocol    what is asked of mech3d, and what it answers
process     asking it
feedback    waiting, notes and errors, with a window or without
tree        the objects of a mechanism: a Part for each link, and a solid for each part
motion      moving those
mechanism   the object that holds them: its properties, and rebuilding it
bodies      the user's own bodies on the links, and their clearance
importer    File > Open
panel       the slider and the buttons
workbench   the menu and the toolbar
"""
