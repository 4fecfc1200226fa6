"""Pictures of a mechanism.

Other packages call these:

- `film`: films and stills, drawn off screen by VTK.
- `viewer`: the interactive window, also by VTK.
- `report`: one HTML page, in which the browser draws the model.
- `plots`: curves, maps and bars, by matplotlib.
- `gallery`: a page of stills.

The first three take an Assembly through the same stages:

1. `options` joins the scene's [film] table with the call's options.
2. `drawable` gives each part a shaded surface, and finds the traces and the space that the motion fills.
3. `camera` chooses a viewpoint, and frames that space. `upright` says which way is up.
4. `stage` makes VTK actors, once, and poses them by matrix. The report packs the same surfaces and poses instead.

`style` has the colours, lights and text of them all, `playback` their pace, and `opengl` the check that VTK can draw.
Only `stage` and the drawing modules inside each package import VTK or matplotlib, and only when a picture is made.
"""
