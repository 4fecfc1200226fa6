"""A stretch of a line, such as the length of a boss or a wheel along its axis."""

from typing import NamedTuple


class Span(NamedTuple):
    """Two distances along the line."""

    start: float
    end: float

    @classmethod
    def about(cls, middle: float, length: float) -> "Span":
        return cls(middle - length / 2, middle + length / 2)

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    def moved(self, distance: float) -> "Span":
        return Span(self.start + distance, self.end + distance)

    def signed(self, sign: int) -> "Span":
        """The same stretch, measured the other way if the sign is −1."""
        return self if sign > 0 else Span(-self.end, -self.start)

    def overlaps(self, other: "Span") -> bool:
        return self.start < other.end and other.start < self.end
