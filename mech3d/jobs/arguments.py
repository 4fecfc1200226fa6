"""The types of the public calls' arguments. An argument's name means the same in every call, so one table has them all.

Only the type is checked here. Whether a value makes sense is for the job to say, since it knows the scene.
"""

import inspect
import operator
import os
import reprlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache, wraps
from numbers import Integral, Real
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import numpy as np

from mech3d.errors import InputError
from mech3d.kinematics import Motion
from mech3d.scene import Scene

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


@dataclass(frozen=True)
class _Kind:
    expected: str
    read: Callable[[Any], object]  # gives the value as the job takes it, or raises TypeError


def public(job: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """`job` as `mech3d` offers it: an argument of the wrong type is an InputError that names it."""
    signature = inspect.signature(job)
    readers = {name: _reader(job.__name__, parameter) for name, parameter in signature.parameters.items()}
    in_order = list(readers.values())

    @lru_cache(maxsize=64)  # binding costs several times all the rest, and depends only on the call's form
    def need_valid_form(positional: int, keywords: tuple[str, ...]) -> None:
        try:
            signature.bind(*range(positional), **dict.fromkeys(keywords))
        except TypeError as error:
            raise TypeError(f"{job.__name__}(): {error}") from None

    @wraps(job)
    def call(*arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        need_valid_form(len(arguments), tuple(named))
        positional = list(map(operator.call, in_order, arguments))
        for name, value in named.items():
            if name in readers:
                named[name] = readers[name](value)
        return job(*positional, **named)

    call.__module__ = "mech3d"  # where pickle looks for it, to send it to a worker process
    return call


def _reader(job: str, parameter: inspect.Parameter) -> Callable[[object], Any]:
    """What turns a value given for this parameter into the one that the job takes. None stands for the default."""
    kind = _KINDS.get(parameter.name)
    has_default = parameter.default is not inspect.Parameter.empty and parameter.name not in _FLAGS

    def read(value: object) -> object:
        if value is None and has_default:
            return parameter.default
        if kind is None:
            return value
        try:
            return kind.read(value)
        except TypeError:
            raise InputError(f"{job}(): `{parameter.name}` must be {kind.expected}, not {_described(value)}") from None

    return read


def _described(value: object) -> str:
    if value is None or isinstance(value, str | bytes | Real | list | tuple | dict):
        return reprlib.repr(value)
    name = type(value).__name__
    return f"{'an' if name[0] in 'AEIOaeio' else 'a'} {name}"


def _need(condition: bool) -> None:
    if not condition:
        raise TypeError


def _text(value: object) -> object:
    _need(isinstance(value, str))
    return value


def _path(value: Any) -> str | Path:
    name = os.fspath(value)
    _need(isinstance(name, str) and "\0" not in name)
    return value if isinstance(value, str) else Path(name)


def _scene(value: object) -> object:
    return value if isinstance(value, Scene) else _path(value)


def _motion(value: object) -> object:
    _need(isinstance(value, Motion))
    return value


def _model(value: object) -> object:
    if isinstance(value, Scene | Motion):
        return value
    if isinstance(value, str | os.PathLike):
        return _path(value)
    from mech3d.solids.assembly import Assembly

    _need(isinstance(value, Assembly))
    return value


def _names(value: Iterable[object]) -> list[object]:
    """One name alone stands for a list of one, and not for its letters."""
    return [value] if isinstance(value, str) else [_text(each) for each in value]


def _by_name(value: Any) -> dict[object, object]:
    """Anything with `items` will do, such as a row of a pandas table."""
    _need(hasattr(value, "items"))
    return {_text(name): each for name, each in value.items()}


def _numbers_by_name(value: object) -> dict[object, float]:
    return {name: _number(each) for name, each in _by_name(value).items()}


def _number(value: Any) -> float:
    _need(isinstance(value, Real) and not isinstance(value, bool))
    return float(value)


def _whole(value: Any) -> int:
    if type(value) is int:  # the test for `Integral` is slow
        return value
    _need(isinstance(value, Integral) and not isinstance(value, bool))
    return int(value)


def _seed(value: object) -> int:
    _need(_whole(value) >= 0)
    return _whole(value)


def _flag(value: object) -> bool:
    _need(value is None or isinstance(value, Integral | np.bool_))
    return bool(value)


_SCENE = _Kind("a Scene, a path or the name of a bundled scene", _scene)
_MODEL = _Kind("a Scene, a Motion, an Assembly, a path or the name of a bundled scene", _model)
_PATH = _Kind("a path", _path)
_NAMES = _Kind("a list of names", _names)
_NUMBER = _Kind("a number", _number)
_FLAGS = dict.fromkeys(("film", "decimal_comma"), _Kind("True or False", _flag))
_KINDS = _FLAGS | {
    "scene": _SCENE,
    "requirements": _SCENE,
    "model": _MODEL,
    "beside": _MODEL,
    "motion": _Kind("a Motion, as `simulate` gives", _motion),
    "path": _PATH,
    "folder": _PATH,
    "name": _Kind('text, such as "P.x" or "stroke(P.x)"', _text),
    "kind": _Kind('text, such as "parts"', _text),
    "figures": _NAMES,
    "curves": _NAMES,
    "quantities": _NAMES,
    "points": _NAMES,
    "links": _NAMES,
    "lanes": _NAMES,
    "against": _Kind('text, such as "time" or "P.x"', _text),
    "parameters": _Kind('a dictionary such as {"crank": 35}', _by_name),
    "ranges": _Kind('a dictionary such as {"crank": [30, 35, 40]}', _by_name),
    "tolerances": _Kind('a dictionary of numbers, such as {"crank": 0.05}', _numbers_by_name),
    "steps": _Kind("a whole number of 1 or more", _whole),
    "samples": _Kind("a whole number", _whole),
    "seed": _Kind("a whole number of 0 or more", _seed),
    "at": _NUMBER,
    "tolerance": _NUMBER,
    "duration": _NUMBER,
}
