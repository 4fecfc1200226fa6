"""Films and stills. `animation` has the call, which goes through these stages:

1. `output` fits the options to the kind of file.
2. `timing` says which instants to show; for a still, `pose` may choose.
3. `subjects` makes each scene ready to draw, with its caption and the plots beside it.
4. `composition` lays the picture out. Only from here on are VTK and matplotlib loaded. In each frame:
   - `shot` has VTK draw a model, and multiplies in the outlines and soft shadows of `shadows`;
   - `overlay` adds the flat `arrows`, with `force_arrows`, and `labels`, by `stamping`;
   - `side_plot` moves the plots' cursor.
5. `encode` hands each frame to ffmpeg, or saves it, as it comes.
"""

from mech3d.render.film.animation import animate

__all__ = ["animate"]
