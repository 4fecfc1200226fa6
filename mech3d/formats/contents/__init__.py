"""What goes into a file, whatever its format. Lengths are in millimetres.

placing     each part's mesh: assembled, lying flat, or on a print plate
orienting   which way a part lies
packing     rectangles side by side
traces      traced paths as points
splines     a curve through those
sheet       a flat drawing of plates and paths
"""
