"""A measured figure, and its row in a Markdown table."""

from collections.abc import Iterable
from typing import NamedTuple

NOISE = 1.1  # "No more than" compares two noisy figures that should be equal.


class Figure(NamedTuple):
    name: str
    value: float
    unit: str
    detail: str = ""
    most: float | None = None
    least: float | None = None

    @property
    def missed(self) -> bool:
        return (self.most is not None and self.value > self.most) or (
            self.least is not None and self.value < self.least
        )

    def row(self) -> str:
        bounds = (("≥", self.least), ("≤", self.most))
        limit = ", ".join(f"{sign} {bound:,g}" for sign, bound in bounds if bound is not None)
        measured = f"{number(self.value)} {self.unit}".strip() + (" **missed**" if self.missed else "")
        return f"| {self.name} | {measured} | {limit} | {self.detail} |"


def number(value: float) -> str:
    return (
        f"{value:,.0f}" if value >= 100 or isinstance(value, int) else f"{value:#.3g}" if value >= 1 else f"{value:.3f}"
    )


def ratio(name: str, ours: float, theirs: float, unit: str, *, of: str, most: float | None = None) -> Figure:
    return Figure(name, ours / theirs, f"× {of}", f"{number(ours)} against {number(theirs)} {unit}", most)


def percentile(values: Iterable[float], percent: int) -> float:
    ordered = sorted(values)
    return ordered[len(ordered) * percent // 100]


def print_table(figures: Iterable[Figure]) -> bool:
    """Row by row, as they are measured. Returns whether every limit was kept."""
    print("| Figure | Measured | Limit | Detail |\n| --- | --- | --- | --- |", flush=True)
    kept = True
    for figure in figures:
        print(figure.row(), flush=True)
        kept = kept and not figure.missed
    return kept
