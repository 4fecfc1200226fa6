"""The flat parts as a workshop knows them: at nominal size, in millimetres, and with a point as the complex x + iy.

forms     what an outline is: a round hole, a D-hole, a slot, a pattern that repeats
teeth     a gear or a rack, from its outline
seats     where a part's joints and points are
datums    the origin and the x axis that a part is measured from
details   the distinct plates, and the stacks that are made of them
profiles  how an outline or a window is defined
"""
