"""Capital letters of one stroke, and the error of a path against a target by plain geometry."""

import numpy as np

POINTS = 80  # of a letter, evenly along it


def arc(x, y, width, height, start, stop):
    """Of an ellipse, by its centre, its half axes and degrees."""
    angles = np.radians(np.linspace(start, stop, 60))
    return list(zip(x + width * np.cos(angles), y + height * np.sin(angles), strict=True))


# 100 high. Where a pen would be lifted, it goes back along its own line.
STROKES = {
    "A": [(0, 0), (35, 100), (70, 0), (56, 40), (14, 40)],
    "B": [(0, 0), (0, 100), *arc(25, 76, 28, 24, 90, -90), (15, 52), *arc(28, 26, 32, 26, 90, -90), (0, 0)],
    "C": arc(40, 50, 40, 50, 45, 315),
    "D": [(0, 0), (0, 100), *arc(20, 50, 48, 50, 90, -90), (0, 0)],
    "E": [(60, 100), (0, 100), (0, 50), (45, 50), (0, 50), (0, 0), (60, 0)],
    "F": [(60, 100), (0, 100), (0, 55), (45, 55), (0, 55), (0, 0)],
    "G": [*arc(40, 50, 40, 50, 45, 355), (45, 45.6)],
    "H": [(0, 100), (0, 0), (0, 50), (60, 50), (60, 100), (60, 0)],
    "I": [(0, 100), (0, 0)],
    "J": [(50, 100), *arc(25, 25, 25, 25, 0, -180)],
    "K": [(0, 100), (0, 0), (0, 45), (55, 100), (12, 57), (60, 0)],
    "L": [(0, 100), (0, 0), (60, 0)],
    "M": [(0, 0), (0, 100), (40, 30), (80, 100), (80, 0)],
    "N": [(0, 0), (0, 100), (65, 0), (65, 100)],
    "O": arc(40, 50, 40, 50, 90, 450),
    "P": [(0, 0), (0, 100), *arc(28, 73, 30, 27, 90, -90), (0, 46)],
    "Q": [*arc(40, 50, 40, 50, -50, 310), (85, -8)],
    "R": [(0, 0), (0, 100), *arc(28, 73, 30, 27, 90, -90), (15, 46), (60, 0)],
    "S": [*arc(32, 75, 30, 25, 30, 270), *arc(32, 25, 32, 25, 90, -150)],
    "T": [(0, 100), (70, 100), (35, 100), (35, 0)],
    "U": [(0, 100), *arc(32, 32, 32, 32, 180, 360), (64, 100)],
    "V": [(0, 100), (35, 0), (70, 100)],
    "W": [(0, 100), (25, 0), (50, 70), (75, 0), (100, 100)],
    "X": [(0, 100), (70, 0), (35, 50), (70, 100), (0, 0)],
    "Y": [(0, 100), (35, 50), (70, 100), (35, 50), (35, 0)],
    "Z": [(0, 100), (65, 100), (0, 0), (65, 0)],
}
ALPHABET = "".join(STROKES)


def letter(name):
    """Its points, and whether it is closed."""
    corners = np.array(STROKES[name], float)
    closed = bool(np.allclose(corners[0], corners[-1]))
    along = np.append(0, np.linalg.norm(np.diff(corners, axis=0), axis=1).cumsum())
    even = np.linspace(0, along[-1], POINTS, endpoint=not closed)
    return np.column_stack([np.interp(even, along, each) for each in corners.T]), closed


def distances(points, line):
    """From each point to a polyline."""
    starts, chords = line[:-1], np.diff(line, axis=0)
    offsets = points[:, None] - starts
    along = np.clip((offsets * chords).sum(axis=2) / np.maximum((chords**2).sum(axis=1), 1e-300), 0, 1)
    return np.linalg.norm(offsets - along[..., None] * chords, axis=2).min(axis=1)


def errors(path, points, closed):
    """The RMS distance from the points to the path, and from the path to their outline, in % of their diagonal."""
    outline = np.vstack([points, points[:1]]) if closed else points
    both = distances(points, path), distances(path, outline)
    return [100 * np.sqrt(np.mean(each**2)) / np.hypot(*np.ptp(points, axis=0)) for each in both]
