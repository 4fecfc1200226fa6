"""Helpers for every test package."""

import os

import pytest


def need(condition, reason):
    """Skip where something optional is missing. CI installs everything, so there it is a failure."""
    if not condition:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
