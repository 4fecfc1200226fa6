"""The scene file, and how it becomes a Mechanism.

    bytes → `text` → `reader` → `schema` → Document → `values` → `resolve` → Mechanism

1. `text` decodes the file, however it was saved. `reader` parses it as TOML and holds it to the `schema`, which gives
   a Document: the file's tables, with numbers still as they were written. `includes` adds those of included scenes.
2. `values` evaluates the parameters, and then any number of the file, with the arithmetic of `expressions`. A parameter
   may be an array, so one pass serves a whole batch of designs.
3. `resolve` builds the links, joints, couplings and drives. `laws` reads a motion law, and `moves` a list of moves.
4. `quantities` reads the scene's own, and `traces` chooses the points whose paths are drawn.

A `Scene` holds the Document and keeps the results of steps 2 to 4. Its `source` gives each error a file, line and key.
The files that a scene names are read by `tables` (CSV and workbooks), `curves` (drawings) and `targets` (either one, as
points or poses to pass). `overshoot` tells where the spline through a table swings past it.

`scale` and `counterweights` read what several later packages need.
"""

from mech3d.scene.reader import bundled, parse_scene, read_scene
from mech3d.scene.scene import Scene

__all__ = ["Scene", "bundled", "parse_scene", "read_scene"]
