"""Progress of long jobs. The library is silent; the command turns bars on, on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_shown = ContextVar("shown", default=False)


@contextmanager
def showing(shown: bool = True) -> Iterator[None]:
    """Within this block, tasks draw their bars, or do not."""
    token = _shown.set(shown)
    try:
        yield
    finally:
        _shown.reset(token)


@contextmanager
def task(label: str, total: int) -> Iterator[Callable[..., None]]:
    """Yield `advance(amount=1)`. Only the outermost task draws a bar."""
    if not _shown.get():
        yield lambda amount=1: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with showing(False), Progress(console=Console(file=sys.stderr), redirect_stdout=False) as bar:
        job = bar.add_task(escape(label), total=total)
        yield lambda amount=1: bar.advance(job, amount)
        bar.update(job, completed=total)
