"""What goes into a file, whatever its format. Lengths are in millimetres.

placing     each part's mesh: assembled, or lying flat
exact       each part's exact solid, which identical parts share
shading     a mesh with smooth faces and sharp edges
orienting   which way a part lies to be measured, or on a sheet
process     what the scene says of the machines that make its parts
printing    parts on print plates, and notes on what is hard to print
resting     the stance in which a part prints best
cutting     parts for a laser, and notes on what is hard to cut
stacking    a part as flat layers
kerf        the beam's path round an outline
thinness    walls and webs that are too thin for either process
packing     rectangles side by side
springs     springs and dampers, as pieces to draw and articles to buy
traces      traced paths as points
splines     a curve through those
shading     a mesh with normals: smooth where it is round, and sharp at its edges
tubes       a path made thick
keyframes   the instants of an animation, and when each is played
tubes       a thin tube round them
keyframes   the instants of an animation
sheet       a flat drawing of plates and paths
drafting/   a dimensioned drawing of a plate
multibody/  the mechanism as a tree of bodies and the joints that close it, in SI units
"""
