"""The check's report. These keys are public, as JSON; docs/analysis.md describes them."""

import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NotRequired, TypedDict

from mech3d.analysis.summary.facts import Behaviour, Moment, Structure

if TYPE_CHECKING:
    from mech3d.analysis.summary.forces import ForceFacts, StrengthFacts
    from mech3d.synthesis import Achievement


class RequirementFacts(TypedDict):
    name: str
    unit: str
    achieved: float
    required: str | None
    met: bool | None
    published: float | None
    before: float | None


class CollisionFacts(Moment):
    parts: list[str]


class PairFacts(Moment):
    """Two parts, at the moment when they are nearest."""

    parts: list[str]
    status: str
    gap: float


class MoveFacts(TypedDict):
    parts: list[str]
    path: list[list[float]]


class StepFacts(Moment):
    """A step of the assembly, with the machine at this moment of its run."""

    onto: str
    moves: list[MoveFacts]


class Report(Structure, Behaviour):
    ok: bool
    faults: list[str]
    name: str
    units: str
    min_clearance: float | None
    collisions: list[CollisionFacts]
    notes: list[str]
    # If it cannot make its run; the keys depend on the fault.
    limit: NotRequired[Mapping[str, object]]
    # If it can.
    requirements: NotRequired[list[RequirementFacts]]
    # If its parts could be laid out and checked too.
    parts: NotRequired[int]
    own_parts: NotRequired[list[str]]
    clearance_limit: NotRequired[float]
    clearances: NotRequired[list[PairFacts]]
    # If it has [dynamics], or runs freely.
    forces: NotRequired["ForceFacts"]
    strength: NotRequired["StrengthFacts"]
    # If none of them collide, and they can be put together.
    assembly_order: NotRequired[list[StepFacts]]


def requirement_facts(achievements: "Iterable[Achievement]") -> list[RequirementFacts]:
    return [
        RequirementFacts(
            name=each.name,
            unit=each.unit,
            achieved=each.achieved,
            required=each.required,
            met=each.met,
            published=each.published,
            before=each.before,
        )
        for each in achievements
    ]


def missed(requirements: Iterable[RequirementFacts]) -> list[str]:
    """A fault for each that is not met."""
    return [f"misses a requirement: {each['name']}" for each in requirements if each["met"] is False]


def as_json(report: Report) -> str:
    return json.dumps(report, indent=2, default=lambda numpy_scalar: numpy_scalar.item()) + "\n"
