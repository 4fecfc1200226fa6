"""The colours of everything but the parts."""

from dataclasses import dataclass

# The palette of Okabe and Ito, which colour-blind viewers can tell apart, less its faint yellow.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a7f87")
MARKED = "#e8141e"
UNMARKED = "#c9cdd3"  # red reads as red to everyone only if nothing else has a hue


@dataclass(frozen=True)
class Theme:
    background: str
    ink: str  # text
    muted: str  # lesser text, and axes
    grid: str
    traces: tuple[str, ...]  # unlike any part's colour
    velocity: str  # arrows
    acceleration: str
    force: str
    load: str
    series: tuple[str, ...]  # curves in a plot

    def trace_colour(self, index: int) -> str:
        return self.traces[index % len(self.traces)]


THEMES = {
    "light": Theme(
        background="#ffffff",
        ink="#1c2128",
        muted="#5f6874",
        grid="#e3e6ea",
        traces=("#c2185b", "#3b2a98", "#00695c", "#6d4c00"),
        velocity="#0b4fd6",
        acceleration="#b33c00",
        force="#1c2128",
        load="#e8141e",
        series=SERIES,
    ),
    "dark": Theme(
        background="#14171c",
        ink="#e8ebef",
        muted="#9aa4b1",
        grid="#2c323b",
        traces=("#ff5c9d", "#f0e442", "#6ff0d2", "#c4b5ff"),
        velocity="#7fd0ff",
        acceleration="#ffb347",
        force="#ffffff",
        load="#ff6b6b",
        series=("#56b4e9", "#f5823b", "#2fc79b", "#e08fbd", "#f0e442", "#8f9bff", "#aab0b8"),
    ),
}
