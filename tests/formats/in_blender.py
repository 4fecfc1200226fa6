"""Run by Blender: `blender -b -P in_blender.py -- FILE.glb …` writes what it makes of each file to FILE.json."""

import json
import sys
from pathlib import Path

import bpy
import numpy as np

if "bool" not in vars(np):
    np.bool = bool  # the importer of Blender 3.4 needs it, and numpy 1.24 lacks it

PICTURE_SIDE = 96


def described(thing):
    """Its place in the tree and, for a mesh, (corners, 3) of its faces: their points and normals in its own frame."""
    found = {"parent": thing.parent and thing.parent.name, "animated": thing.animation_data is not None}
    if mesh := thing.data:
        if hasattr(mesh, "calc_normals_split"):  # later versions keep them up to date
            mesh.calc_normals_split()
        found["corners"] = [mesh.vertices[loop.vertex_index].co[:] for loop in mesh.loops]
        found["normals"] = [loop.normal[:] for loop in mesh.loops]
    return found


def played(scene):
    """By object, its matrix at each of Blender's frames from 0 to the last key."""
    last = max(action.frame_range[1] for action in bpy.data.actions)
    matrices = {thing.name: [] for thing in scene.objects}
    for frame in range(int(last + 1e-3) + 1):
        scene.frame_set(frame)
        for thing in scene.objects:
            matrices[thing.name].append([row[:] for row in thing.matrix_world])
    return matrices


def trace_pixels(scene, picture):
    """How many pixels Cycles covers when it renders the traces alone, from above."""
    traces = [thing for thing in scene.objects if thing.name.startswith("trace ")]
    for thing in scene.objects:
        thing.hide_render = thing not in traces
    corners = np.array([corner[:] for thing in traces for corner in thing.bound_box])
    size = np.ptp(corners, axis=0).max()
    camera = bpy.data.objects.new("camera", bpy.data.cameras.new("camera"))
    camera.data.type = "ORTHO"
    camera.data.ortho_scale = 1.1 * size
    camera.location = corners.mean(axis=0) + np.array([0, 0, 1 + size])
    scene.collection.objects.link(camera)
    scene.camera = camera
    scene.render.engine = "CYCLES"
    scene.cycles.samples = 8
    scene.cycles.use_denoising = False
    scene.render.film_transparent = True
    scene.render.resolution_x = scene.render.resolution_y = PICTURE_SIDE
    scene.render.filepath = str(picture)
    bpy.ops.render.render(write_still=True)
    opacities = np.array(bpy.data.images.load(str(picture)).pixels[:])[3::4]
    return int(np.count_nonzero(opacities))


for path in map(Path, sys.argv[sys.argv.index("--") + 1 :]):
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.import_scene.gltf(filepath=str(path))
    scene = bpy.context.scene
    report = {
        "rate": scene.render.fps,
        "objects": {thing.name: described(thing) for thing in scene.objects},
        "matrices": played(scene),
        "trace_pixels": trace_pixels(scene, path.with_suffix(".png")),
    }
    path.with_suffix(".json").write_text(json.dumps(report))
