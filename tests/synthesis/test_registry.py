from mech3d.scene.schema import json_schema
from mech3d.synthesis.registry import METHODS


def test_every_method_of_the_schema_has_an_entry_and_no_other_has():
    assert set(METHODS) == set(json_schema()["properties"]["synthesis"]["discriminator"]["mapping"])
