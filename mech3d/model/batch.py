"""Numbers that may differ between the designs of a batch."""

from typing import Any, TypeAlias

import numpy as np

Number: TypeAlias = Any  # a float, or (designs,) in a batch; the checker has no type that is either and acts as both
Designs: TypeAlias = slice | np.ndarray  # some of a batch's designs, as an index
ALL = slice(None)


def per_design(number: Number) -> np.ndarray:
    """(designs or 1, 1), which broadcasts over frames."""
    return np.asarray(number, float).reshape(-1, 1)


def rows_of(array: np.ndarray, designs: Designs) -> np.ndarray:
    """Some designs' rows of an array. One row stands for all."""
    return array if len(array) == 1 else array[designs]
