"""Moving the links, from the table of poses that the document keeps. It needs no mech3d."""

from __future__ import annotations

from bisect import bisect_right

from .tree import DocumentObject, links_of, settle


def pose_links(mechanism: DocumentObject, time: float) -> float:
    """Put each link where it is at this time, between the two nearest poses. Gives the input there."""
    times = mechanism.Times
    after = min(max(bisect_right(times, time), 1), len(times) - 1)
    before = after - 1
    share = (time - times[before]) / (times[after] - times[before])
    for link in links_of(mechanism).values():
        poses = link.Poses
        link.Placement = poses[before].slerp(poses[after], share)
        settle(link)
    inputs = mechanism.Inputs
    return inputs[before] + share * (inputs[after] - inputs[before])


def time_of(mechanism: DocumentObject, value: float) -> float:
    """When the input first has this value; or, if it never has, comes nearest to it."""
    times = mechanism.Times
    inputs = mechanism.Inputs
    value = min(max(value, min(inputs)), max(inputs))
    for index, (first, second) in enumerate(zip(inputs, inputs[1:])):
        if min(first, second) <= value <= max(first, second):
            share = (value - first) / (second - first) if second != first else 0.0
            return times[index] + share * (times[index + 1] - times[index])
    return times[0]
