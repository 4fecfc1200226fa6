"""The model behind the window. It follows the sliders and the scene file, solved and checked in the background."""

from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from mech3d.clearance import Clearance, clearance
from mech3d.errors import Mech3dError
from mech3d.render.model import Model, prepare
from mech3d.solids.assembly import Assembly

Reload = Callable[[Mapping[str, float]], Assembly]


class Live:
    """`assembly` and `model` are always the last good ones; `error` says why there are no newer."""

    def __init__(self, reload: Reload, watch: Path | None) -> None:
        self._reload, self._watch = reload, watch
        self._stamp = self._file_stamp()
        self.overrides: dict[str, float] = {}
        self.assembly, self.model = self._solve({})
        self.as_saved = self.assembly.motion.scene  # with no slider moved
        self.clearance: Clearance | None = None
        self.error = ""
        self._workers = ThreadPoolExecutor(2, "mech3d-view")
        self._stale, self._unchecked = False, True
        self._solving: tuple[Future[tuple[Assembly, Model]], bool] | None = None
        self._checking: tuple[Future[Clearance], Assembly] | None = None

    @property
    def solving(self) -> bool:
        return self._stale or self._solving is not None

    @property
    def checking(self) -> bool:
        return self._unchecked or self._checking is not None

    def set(self, overrides: Mapping[str, float]) -> None:
        """Ask for the scene with these parameters. Of many quick requests, only the newest is solved."""
        self.overrides, self._stale = dict(overrides), True

    def poll(self) -> bool:
        """Take in finished work and start what is due, without waiting. True if there is news."""
        before = (self.model, self.clearance, self.error, self.solving, self.checking)
        stamp = self._file_stamp()
        if stamp != self._stamp:
            self._stamp = stamp
            self.set({})  # a slider must not mask the number that was just typed
        self._collect()
        if self._stale and not self._solving:
            self._solving, self._stale = (self._workers.submit(self._solve, self.overrides), not self.overrides), False
        if self._unchecked and not self._checking and not self.solving:
            self._checking, self._unchecked = (self._workers.submit(clearance, self.assembly), self.assembly), False
        after = (self.model, self.clearance, self.error, self.solving, self.checking)
        return any(old is not new for old, new in zip(before, after, strict=True))

    def close(self) -> None:
        self._workers.shutdown(wait=False, cancel_futures=True)

    def _collect(self) -> None:
        try:
            if self._solving and self._solving[0].done():
                (job, as_saved), self._solving = self._solving, None
                self.assembly, self.model = job.result()
                self.clearance, self.error, self._unchecked = None, "", True
                if as_saved:
                    self.as_saved = self.assembly.motion.scene
            if self._checking and self._checking[0].done():
                (check, subject), self._checking = self._checking, None
                if subject is self.assembly:
                    self.clearance = check.result()
        except Mech3dError as error:
            self.error = str(error)

    def _solve(self, overrides: Mapping[str, float]) -> tuple[Assembly, Model]:
        assembly = self._reload(overrides)
        return assembly, prepare(assembly)

    def _file_stamp(self) -> tuple[int, int] | None:
        try:
            status = self._watch.stat() if self._watch else None
        except OSError:  # an editor may remove the file for a moment as it saves
            return None
        return (status.st_mtime_ns, status.st_size) if status else None
