"""The bound on the search for a planar layout."""

import time


class Deadline:
    """When a search is to give up. It counts processor time, so that a busy machine finds the same layout."""

    def __init__(self, seconds: float) -> None:
        self._end = time.process_time() + seconds

    @property
    def passed(self) -> bool:
        return time.process_time() > self._end
