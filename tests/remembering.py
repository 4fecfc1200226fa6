"""The slow stages are done once in a run of the suite for each input, whichever test or worker asks first.

They are the synthesis, the layout, the clearance check and the order of assembly. A result is filed under a digest of
all that it depends on, in the run's own temporary folder, so nothing outlives the run. Refusals are not kept.

A test does the work afresh if it has the mark `afresh`, or if it takes `monkeypatch`, with which it may change a stage.
One whose fixtures change a stage needs the mark.
"""

import hashlib
import io
import os
import pickle
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest

_folder = None  # of the results
_afresh = False


@contextmanager
def remembering_in(folder):
    global _folder
    from mech3d import layout, synthesis
    from mech3d.clearance import check
    from mech3d.ordering import steps

    folder.mkdir(exist_ok=True)
    _folder = folder
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(synthesis, "synthesize", partial(_synthesized, synthesis.synthesize))
        patch.setattr(layout, "assemble", partial(_laid_out, layout.assemble))
        patch.setattr(check, "check_parts", partial(_of_assembly, check.check_parts))
        patch.setattr(check, "parts_pass", partial(_of_assembly, check.parts_pass))
        patch.setattr(steps, "find_order", partial(_of_assembly, steps.find_order))
        yield


@contextmanager
def afresh(wanted=True):
    global _afresh
    before = _afresh
    _afresh = wanted
    try:
        yield
    finally:
        _afresh = before


def _synthesized(synthesize, scene):
    if _afresh:
        return synthesize(scene)
    file = _file_for("synthesis", scene.source.label, scene.source.text, scene.source.folder.resolve(), _stated(scene))
    if file.exists():
        return pickle.loads(file.read_bytes())
    design = synthesize(scene)
    if not scene.values.notes:  # those are left on the scene, which a later test's would lack
        _write(file, design)
    return design


def _laid_out(assemble, motion, draft=False):
    if _afresh:
        return assemble(motion, draft)
    file = _file_for("layout", _run(motion))
    if file.exists():
        return replace(pickle.loads(file.read_bytes()), motion=motion)
    notes = list(motion.scene.values.notes)
    assembly = assemble(motion, draft)
    has_meshes = any(table.mesh for table in motion.scene.document.parts.values())  # those of STEP do not pickle
    if assembly.conflict is None and not has_meshes and motion.scene.values.notes == notes:
        _write(file, replace(assembly, motion=None))
    return assembly


def _of_assembly(stage, assembly):
    if _afresh or any(table.mesh for table in assembly.motion.scene.document.parts.values()):
        return stage(assembly)
    parts = [[getattr(part, field.name) for field in fields(part)] for part in assembly.parts]
    fits = sorted((sorted(pair), gap) for pair, gap in assembly.fits.items())
    file = _file_for(stage.__name__, _run(assembly.motion), parts, fits, assembly.clearance_limit, assembly.conflict)
    if file.exists():
        return pickle.loads(file.read_bytes())
    result = stage(assembly)
    _write(file, result)
    return result


def _run(motion):
    """With its frames, so that a test in few steps does not get what was found in many."""
    poses = [np.asarray(motion.pose(link)) for link in motion.links]
    return _stated(motion.scene), motion.scene.rerun is None, motion.time, poses


def _stated(scene):
    """Its tables and settings, and what is in the files that they name."""
    tables = scene.document.model_dump(warnings=False)
    named = (scene.source.folder / text for text in _texts([tables, dict(scene.overrides)]))
    return repr(tables), dict(scene.overrides), [file.read_bytes() for file in named if os.path.isfile(file)]


def _texts(value):
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list | tuple):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _texts(each)


class _ByValue(pickle.Pickler):
    """Equal values give equal bytes, however their objects are shared or their arrays lie in memory."""

    def __init__(self, stream):
        super().__init__(stream)
        self.fast = True

    def reducer_override(self, value):
        if isinstance(value, np.ndarray):
            return tuple, ([value.dtype.str, value.shape, value.tobytes()],)
        return NotImplemented


def _file_for(*inputs):
    stream = io.BytesIO()
    _ByValue(stream).dump(inputs)
    return _folder / hashlib.sha256(stream.getvalue()).hexdigest()


def _write(file, result):
    """Whole or not at all, since another worker may be about to read it."""
    draft = Path(f"{file}.{os.getpid()}")
    draft.write_bytes(pickle.dumps(result))
    draft.replace(file)
