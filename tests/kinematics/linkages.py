"""Scenes for the solver's tests, and a check of their joints that uses nothing but the links' poses."""

import numpy as np

from mech3d.scene import parse_scene


def toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f'"{key}" = {toml(each)}' for key, each in value.items()) + " }"
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, complex):
        return toml([value.real, value.imag])
    if isinstance(value, bool):
        return str(value).lower()
    return (
        "[" + ", ".join(map(toml, value)) + "]" if isinstance(value, list | tuple | np.ndarray) else repr(float(value))
    )


def scene(**tables):
    return parse_scene("\n".join(f"{name} = {toml(table)}" for name, table in tables.items()))


def bar(first, second, length):
    return {first: [0, 0], second: [length, 0]}


def four_bar(ground, crank, coupler, rocker, sketch=None, tracer=None, **drive):
    links = {
        "ground": bar("O", "Q", ground),
        "crank": bar("O", "A", crank),
        "coupler": bar("A", "B", coupler) | ({"P": tracer} if tracer else {}),
        "rocker": bar("Q", "B", rocker),
    }
    return scene(points={"B": [ground, rocker]} if sketch is None else sketch, links=links, drives={"crank": drive})


def slider_crank(crank, rod, offset, drives, sketch):
    links = {
        "ground": {"O": [0, 0], "S": [0, offset]},
        "crank": bar("O", "A", crank),
        "rod": bar("A", "B", rod),
        "slider": bar("B", "S", 0),
    }
    return scene(points=sketch, links=links, joints={"S": {"type": "prismatic", "axis": [1, 0]}}, drives=drives)


def dyad_chain(dyads):
    """A crank, then rockers on a row of pivots, each coupled to the one before."""
    points, links = {"G0": 0j, "B0": 10j}, {"ground": ["G0"], "crank": ["G0", "B0"]}
    for n in range(1, dyads + 1):
        points |= {f"G{n}": 50.0 * n + 0j, f"B{n}": 50.0 * n + (30 + n % 3) * 1j}
        links["ground"].append(f"G{n}")
        links |= {f"coupler{n}": [f"B{n - 1}", f"B{n}"], f"rocker{n}": [f"G{n}", f"B{n}"]}
    return scene(points=points, links=links, drives={"crank": {}})


def worst_gap(motion):
    """The worst fault of any joint or pose in any frame, as a share of the mechanism's size or in radians."""
    mechanism, worst = motion.mechanism, 0.0
    poses = {link: motion.pose(link) for link in motion.links}
    for pose in poses.values():
        turn = pose[:, :3, :3]
        worst = max(worst, np.abs(turn @ turn.swapaxes(1, 2) - np.eye(3)).max(), np.abs(np.linalg.det(turn) - 1).max())
    for joint in mechanism.joints.values():
        places = [(poses[link] @ [*mechanism.links[link].points[joint.name], 1])[:, :3] for link in joint.links]
        axes = [poses[link][:, :3, :3] @ joint.axes[link] for link in joint.links if joint.axes]
        for index in range(1, len(places)):
            apart = places[index] - places[0]
            worst = max(worst, np.abs(np.cross(apart, axes[0]) if joint.slides else apart).max() / mechanism.size)
            if joint.type in ("universal", "slot"):
                worst = max(worst, np.abs((axes[0] * axes[1]).sum(axis=1)).max())
            elif axes:
                worst = max(worst, np.abs(axes[index] - axes[0]).max())
        if joint.type == "prismatic":
            relative = poses[joint.links[0]][:, :3, :3].swapaxes(1, 2) @ poses[joint.links[1]][:, :3, :3]
            worst = max(worst, np.ptp(relative, axis=0).max())
    return worst


def everything(motion):
    """(3, points, frames, 3): positions, velocities and accelerations."""
    return np.array(
        [[read(p) for p in motion.points] for read in (motion.position, motion.velocity, motion.acceleration)]
    )


def assert_same(first, second, tolerance=1e-9):
    """Each order of derivative agrees to this share of its largest value."""
    for a, b in zip(first, second, strict=True):
        assert np.abs(a - b).max() <= tolerance * max(np.abs(a).max(), 1e-3)


def assert_derivatives(motion, tolerance=1e-6):
    """Central differences of exact positions and velocities confirm the analytic ones."""
    step = 1e-6 * motion.duration
    times = motion.duration * np.array([0.0713, 0.2371, 0.4219, 0.6137, 0.8803])
    before, now, after = (everything(motion.at(times + offset)) for offset in (-step, 0, step))
    assert_same(now[1:], (after - before)[:2] / (2 * step), tolerance)
