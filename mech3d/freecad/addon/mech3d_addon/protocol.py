"""What the add-on and mech3d say to each other: a `Question` and an `Answer`, as JSON files in one folder.

Lengths are in the model's millimetres, and times in seconds. If mech3d cannot answer, it fails as any command does.
"""

from __future__ import annotations

from typing import TypedDict

VERSION = 1  # the add-on is a copy, so it may be older or newer than the mech3d that it starts
QUESTION = "question.json"
ANSWER = "answer.json"
COMMAND = "command.json"  # beside this file once it is installed: the words that start mech3d


class Body(TypedDict):
    """One of the user's own."""

    key: str  # its name in the document
    label: str
    link: str
    file: str  # STEP or STL, in the link's frame


class Question(TypedDict):
    version: int
    scene: str  # a path, or a bundled name
    settings: dict[str, float]  # as `--set` gives them
    shown: str | None  # the fingerprint of the model that the document has
    bodies: list[Body] | None  # if given, the clearance is wanted


class Pose(TypedDict):
    origin: list[float]  # x, y, z
    turn: list[float]  # a quaternion: x, y, z, w


class Piece(TypedDict):
    """A part, or a traced path."""

    name: str
    label: str
    shape: int  # its place in the model's `shapes`
    pose: Pose  # within its link
    colour: list[float]  # red, green and blue, from 0 to 1
    see_through: bool


class Link(TypedDict):
    name: str
    poses: list[Pose]  # one for each of the model's `times`
    parts: list[Piece]


class Facts(TypedDict):
    """What a document keeps of its model, beside the shapes and the poses."""

    fingerprint: str
    parameters: dict[str, float]  # those that are plain numbers, and so are free to be changed
    input_unit: str
    one_way: bool  # or else it is played there and back
    playing_seconds: float  # for the whole run


class Model(TypedDict):
    name: str
    facts: Facts
    times: list[float]
    inputs: list[float]
    shapes: list[str]  # as BREP
    links: list[Link]
    traces: list[Piece]
    notes: list[str]


class Gap(TypedDict):
    parts: list[str]  # two, each the name of a part or the label of a body
    bodies: list[str | None]  # for each of them, its key if it is a body
    status: str
    gap: float
    time: float
    when: str  # in words


class Clearance(TypedDict):
    ok: bool
    verdict: str
    gaps: list[Gap]  # the worst first
    notes: list[str]


class Answer(TypedDict):
    model: Model | None  # none if the document has it already
    clearance: Clearance | None
