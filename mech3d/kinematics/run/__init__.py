"""Reading a solved run at chosen times. `Motion` is the public face of this.

pose_table   the poses in some frames, and any quantity of them with its derivatives over time
memory       where a long table keeps them
sampling     the frames that miss nothing
angles       the direction that a link turns about, and its angle with the whole turns
"""
