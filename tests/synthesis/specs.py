"""Requirements as keywords, and a design's figures by name."""

import json

from mech3d.scene import parse_scene
from mech3d.synthesis import synthesize


def design(method, units="mm", **keys):
    lines = "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items())
    return synthesize(parse_scene(f'format = 1\nunits = "{units}"\n[synthesis]\nmethod = "{method}"\n{lines}'))


def achieved(result):
    assert [figure.name for figure in result.figures if figure.met is False] == []
    return {figure.name: figure.achieved for figure in result.figures}


def lengths(result, names):
    return [result.scene.parameters[name] for name in names.split()]


def nearest_value(error):
    return float(str(error.value).rpartition(" ")[2])
