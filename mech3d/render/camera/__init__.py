"""Where a picture is taken from.

1. `viewpoint` chooses the side to look from: the one that the options name, or the best by `visibility`.
2. `framing` places a camera on that side, so that the whole motion just fits.
3. `projection` defines the Viewpoint and the Camera, their frames, and where a point falls in the picture.
"""

from mech3d.render.camera.framing import box_middle, framed, zoomed
from mech3d.render.camera.projection import Camera, Size, Viewpoint
from mech3d.render.camera.viewpoint import STANDARD_VIEWS, choose_viewpoint

__all__ = ["STANDARD_VIEWS", "Camera", "Size", "Viewpoint", "box_middle", "choose_viewpoint", "framed", "zoomed"]
