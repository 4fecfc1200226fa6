"""Helpers for every test package."""

import os
from functools import cache
from importlib import import_module

import pytest

import mech3d
from mech3d.errors import SetupError
from mech3d.render import opengl
from tests.remembering import afresh


@cache
def assembled(name):
    """A bundled scene's parts, laid out once for all the tests that only look at them."""
    with afresh(False):
        return mech3d.assemble(name)


def need(condition, reason):
    """Skip where something optional is missing. CI installs everything, so there it is a failure."""
    if not condition:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def need_module(name):
    """One that is installed may still lack a library of the system."""
    try:
        return import_module(name)
    except (ImportError, OSError) as error:
        return need(False, f"{name} does not load: {error}")


def need_opengl():
    try:
        opengl.need_opengl()
    except SetupError as error:
        need(False, str(error))
