"""The model behind the window. It follows the sliders and the scene file, solved and checked in the background.

A change makes a solve due, and a finished solve makes a clearance check due. At most one of each runs at a time. Only
`poll` takes their results in, so the window's thread needs no lock.
"""

from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from mech3d.clearance import Clearance, clearance
from mech3d.errors import Mech3dError
from mech3d.render.drawable import Drawable, make_drawable
from mech3d.solids.assembly import Assembly

Reload = Callable[[Mapping[str, float]], Assembly]


class _Solved(NamedTuple):
    assembly: Assembly
    drawable: Drawable


class _Solve(NamedTuple):
    future: Future[_Solved]
    is_as_saved: bool  # no slider overrides the file


class _Check(NamedTuple):
    future: Future[Clearance]
    assembly: Assembly


class _FileVersion(NamedTuple):
    modified: int  # in nanoseconds
    size: int


class LiveModel:
    """`assembly` and `drawable` are always the last good ones; `error` says why there are no newer."""

    def __init__(self, reload: Reload, watch: Path | None) -> None:
        self._reload = reload
        self._watch = watch
        self._file_version = _version_of(watch)
        self.overrides: dict[str, float] = {}
        self.assembly, self.drawable = self._solved({})
        self.as_saved = self.assembly.motion.scene  # with no slider moved
        self.clearance: Clearance | None = None
        self.error = ""
        self._workers = ThreadPoolExecutor(2, "mech3d-view")  # so that a solve need not wait for an old check
        self._solve_due = False
        self._check_due = True
        self._solve: _Solve | None = None
        self._check: _Check | None = None

    @property
    def solving(self) -> bool:
        return self._solve_due or self._solve is not None

    @property
    def checking(self) -> bool:
        return self._check_due or self._check is not None

    def override(self, parameters: Mapping[str, float]) -> None:
        """Ask for the scene with these parameters. Of many quick requests, only the newest is solved."""
        self.overrides = dict(parameters)
        self._solve_due = True

    def poll(self) -> bool:
        """Take in finished work and start what is due, without waiting. True if there is anything new to show."""
        before = self._shown()
        self._follow_file()
        try:
            self._collect_solve()
            self._collect_check()
        except Mech3dError as error:
            self.error = str(error)
        self._start_due_work()
        return any(old is not new for old, new in zip(before, self._shown(), strict=True))

    def close(self) -> None:
        self._workers.shutdown(wait=False, cancel_futures=True)

    def _shown(self) -> tuple[object, ...]:
        return self.drawable, self.clearance, self.error, self.solving, self.checking

    def _follow_file(self) -> None:
        version = _version_of(self._watch)
        if version != self._file_version:
            self._file_version = version
            self.override({})  # a slider must not mask the number that was just typed

    def _collect_solve(self) -> None:
        solve = self._solve
        if solve is None or not solve.future.done():
            return
        self._solve = None
        self.assembly, self.drawable = solve.future.result()
        self.clearance = None
        self.error = ""
        self._check_due = True
        if solve.is_as_saved:
            self.as_saved = self.assembly.motion.scene

    def _collect_check(self) -> None:
        check = self._check
        if check is None or not check.future.done():
            return
        self._check = None
        if check.assembly is self.assembly:
            self.clearance = check.future.result()

    def _start_due_work(self) -> None:
        if self._solve_due and self._solve is None:
            self._solve = _Solve(self._workers.submit(self._solved, self.overrides), is_as_saved=not self.overrides)
            self._solve_due = False
        if self._check_due and self._check is None and not self.solving:
            self._check = _Check(self._workers.submit(clearance, self.assembly), self.assembly)
            self._check_due = False

    def _solved(self, overrides: Mapping[str, float]) -> _Solved:
        assembly = self._reload(overrides)
        return _Solved(assembly, make_drawable(assembly))


def _version_of(file: Path | None) -> _FileVersion | None:
    if file is None:
        return None
    try:
        status = file.stat()
    except OSError:  # an editor may remove the file for a moment as it saves
        return None
    return _FileVersion(status.st_mtime_ns, status.st_size)
