"""A pyvista plotter, with our lights and our camera."""

import numpy as np
import pyvista
from vtkmodules.vtkCommonCore import vtkLogger, vtkObject

from mech3d.render.camera import Camera, Size
from mech3d.render.style.lighting import LIGHTS


def new_plotter(size: Size, background: str, off_screen: bool) -> pyvista.Plotter:
    # VTK reports each kind of window that it tries in vain, and the library prints nothing.
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    vtkObject.GlobalWarningDisplayOff()
    plotter = pyvista.Plotter(
        off_screen=off_screen, notebook=False, window_size=list(size), lighting="none", theme=pyvista.themes.Theme()
    )
    plotter.render_window.SetMultiSamples(0)
    plotter.renderer.SetUseOIT(False)  # plain blending is several times quicker, and enough for faint parts
    plotter.set_background(background)
    for light in LIGHTS:
        # A camera light is placed in a space where the camera is at z = 1 and looks at the origin.
        plotter.add_light(pyvista.Light(position=light.direction, light_type="camera light", intensity=light.strength))
    return plotter


def aim(plotter: pyvista.Plotter, camera: Camera) -> None:
    """Make VTK project as `camera` does. The clipping planes are `camera.distance` apart, with the focus midway."""
    axes = camera.viewpoint.axes
    vtk_camera = plotter.renderer.GetActiveCamera()
    vtk_camera.SetFocalPoint(*camera.focus)
    vtk_camera.SetPosition(*(camera.focus + camera.distance * axes.towards))
    vtk_camera.SetViewUp(*axes.up)
    vtk_camera.SetParallelProjection(camera.viewpoint.parallel)
    vtk_camera.SetParallelScale(camera.half_height)
    vtk_camera.SetViewAngle(2 * np.degrees(np.arctan(camera.half_height / camera.distance)))
    vtk_camera.SetClippingRange(0.5 * camera.distance, 1.5 * camera.distance)
    plotter.camera_set = True  # or pyvista would frame the actors its own way
