"""Choosing offsets, stud directions, bends and legs, one decision at a time, until no two links come too near."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from mech3d.layout.spatial.bodies import Run
from mech3d.layout.spatial.routing import Trial
from mech3d.layout.style import Style
from mech3d.model import GROUND

_FEWEST_FRAMES, _MOST_FRAMES = 24, 150  # at first; a frame in which a layout turns out to fail is added
_MOST_PAIRS = 6e7  # capsule pairs × frames × trials, which bounds the time at a few seconds
_TRIAL = 50_000  # what building a trial costs, in the same measure


class Search:
    def __init__(self, run: Run, style: Style) -> None:
        self.run, self.style = run, style
        # So many frames, and so spaced, that no joint moves more than a few pins from one to the next.
        paths = np.array([run.motion.position(point) for point in run.motion.points])
        gone = np.append(0, np.linalg.norm(np.diff(paths, axis=1), axis=2).max(axis=0).cumsum()) / style.common.pin
        gone += np.linspace(0, 3 * _FEWEST_FRAMES, len(gone))
        self.frames = np.unique(
            np.searchsorted(gone, np.linspace(0, gone[-1], min(int(gone[-1] / 3), _MOST_FRAMES), False))
        )
        self.options: dict[str, int] = {}
        self.spent = 0

    def best(self) -> tuple[Trial, str | None]:
        """A trial that is clear in every frame; or the nearest to one, and what is wrong with it."""
        rng, chosen = np.random.default_rng(0), dict[str, int]()
        cost = self._cost(chosen)
        bases = list(range(self.options["base"] - 1, 0, -1))
        while self.spent < _MOST_PAIRS or cost < 1:
            chosen, cost = self._descend(chosen, cost)
            if cost < 1:
                return self._trial(chosen), None
            worst = self._shortfalls(self._trial(chosen), self.frames)[1]
            # Stuck: try the base on another side, or shake a few decisions at once. Keep that if it leads further.
            keys = [key for key in self.options if self._concerns(key, worst)] or list(self.options)
            shaken = chosen | {str(key): int(rng.integers(self.options[key])) for key in rng.choice(keys, 3)}
            if GROUND in worst and bases:
                shaken = {key: option for key, option in chosen.items() if not key.startswith("leg ")} | {
                    "base": bases.pop()
                }
            chosen, cost = min((chosen, cost), self._descend(shaken, self._cost(shaken)), key=lambda pair: pair[1])
        worst = self._shortfalls(self._trial(chosen), None)[1]
        remedy = "Move their joints apart or change a length; or in [solids] set a smaller pin and width"
        return self._trial(chosen), f"no layout was found in which {worst[0]} clears {worst[1]}. {remedy}"

    def _descend(self, chosen: dict[str, int], cost: float) -> tuple[dict[str, int], float]:
        """Set each decision in turn to its best, while that helps. Once clear, only a plainer option can."""
        before = np.inf
        while cost < before - 1e-4 and (self.spent < _MOST_PAIRS or cost < 1):
            before, culprits = cost, self._shortfalls(self._trial(chosen), self.frames)[1]
            for key in sorted(self.options, key=self._lateness):
                if cost >= 1 and (not self._concerns(key, culprits) or self.spent > _MOST_PAIRS):
                    continue
                for option in range(self.options[key] if cost >= 1 else chosen.get(key, 0)):
                    if option != chosen.get(key, 0) and (tried := self._cost(chosen | {key: option})) < cost - 1e-4:
                        chosen, cost = chosen | {key: option}, tried
                        if cost < 1:
                            break
        return chosen, cost

    def _lateness(self, key: str) -> tuple[bool, ...]:
        """A rail is stiffer than a plunger, so with parts of the usual size it is given up late."""
        return key == "base", key.endswith(" form") and self.style.scale == 1, " bend " in key

    def _concerns(self, key: str, links: tuple[str, str]) -> bool:
        mechanism = self.run.mechanism
        own = [link for link in links if link in mechanism.links]
        names = [*own, *(joint.name for link in own for joint in mechanism.joints_of(link))]
        return any(key.startswith(f"{name} ") for name in names) or (
            GROUND in links and key.startswith(("base", "leg "))
        )

    def _trial(self, chosen: dict[str, int]) -> Trial:
        def choose(key: str, options: Sequence[Any]) -> Any:
            self.options[key] = len(options)
            return options[chosen.get(key, 0) % len(options)]

        return Trial(self.run, self.style, choose)

    def _cost(self, chosen: dict[str, int]) -> float:
        """1 or more if anything is too near; below that, how far the choices are from the plainest."""
        trial = self._trial(chosen)
        shortfalls = self._shortfalls(trial, self.frames)[0]
        if not shortfalls.any() and (shortfalls := self._shortfalls(trial, None)[0]).any():
            self.frames = np.union1d(self.frames, [shortfalls.argmax()])
        shortfall = float(shortfalls.sum()) / self.style.common.pin
        ornament = sum((0.01 if key == "base" else 0.002) * np.sqrt(option) for key, option in chosen.items())
        return min(ornament, 0.9) + (1 + 0.1 * np.sqrt(shortfall) if shortfall else 0)

    def _shortfalls(self, trial: Trial, frames: np.ndarray | None) -> tuple[np.ndarray, tuple[str, str]]:
        """In each of `frames`, or in all, by how much capsules are too near; and the two links that are the worst."""
        capsules, poses = trial.capsules, self.run.poses
        chosen = slice(None) if frames is None else frames
        ends = np.array([poses[c.link][chosen, :3] @ np.array([[*c.start, 1], [*c.end, 1]]).T for c in capsules])
        starts, spans, radii = ends[..., 0], ends[..., 1] - ends[..., 0], np.array([each.radius for each in capsules])
        pairs = [
            (i, j)
            for i, a in enumerate(capsules)
            for j, b in enumerate(capsules[:i])
            if a.link != b.link and not any(tag in b.tags for tag in a.tags)
        ]
        first, second = np.array(pairs, int).reshape(-1, 2).T
        room = radii[first] + radii[second] + self.style.limit + 0.1 * self.style.common.pin
        middles, reach = starts + spans / 2, np.linalg.norm(spans[:, 0], axis=1) / 2
        apart = middles[first] - middles[second]
        pair, frame = np.nonzero(
            np.einsum("pfi,pfi->pf", apart, apart) < ((room + reach[first] + reach[second]) ** 2)[:, None]
        )
        i, j = first[pair], second[pair]
        short = np.maximum(
            room[pair] - _distance(starts[i, frame], spans[i, frame], starts[j, frame], spans[j, frame]), 0
        )
        # The frame's legs are the easiest to move, so the moving links are sorted out first.
        short *= np.where([capsule.link == GROUND and not capsule.tags for capsule in capsules], 0.02, 1)[i]
        self.spent += _TRIAL + apart.size // 3
        worst = int(np.bincount(pair, short, 1).argmax())
        links = (capsules[first[worst]].link, capsules[second[worst]].link) if short.any() else ("", "")
        return np.bincount(frame, short, starts.shape[1]), links


def _distance(p: np.ndarray, u: np.ndarray, q: np.ndarray, v: np.ndarray) -> np.ndarray:
    """Between the segments p + s·u and q + t·v."""
    uu, uv, vv, ur, vr = (np.einsum("ni,ni->n", a, b) for a, b in ((u, u), (u, v), (v, v), (u, p - q), (v, p - q)))
    s = np.clip((uv * vr - ur * vv) / np.maximum(uu * vv - uv * uv, 1e-100), 0, 1)
    t = np.clip((uv * s + vr) / np.maximum(vv, 1e-300), 0, 1)
    s = np.clip((uv * t - ur) / np.maximum(uu, 1e-300), 0, 1)
    return np.asarray(np.linalg.norm(p + s[:, None] * u - q - t[:, None] * v, axis=1))
