"""Timing, and tables of the results."""

import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


def timed(work: Callable[[], T], runs: int = 7, clock: Callable[[], float] = time.perf_counter) -> tuple[T, float]:
    """The result, and the median time in seconds."""
    times = []
    for _ in range(runs):
        start = clock()
        result = work()
        times.append(clock() - start)
    return result, statistics.median(times)


def in_turns(rounds: int, *measures: Callable[[], float]) -> list[float]:
    """The median of each measure. They take turns, so that a machine's drift falls on all alike."""
    times = [[measure() for measure in measures] for _ in range(rounds)]
    return [statistics.median(own) for own in zip(*times, strict=True)]


def cpu_time(work: Callable[[], object]) -> float:
    return timed(work, 1, time.process_time)[1]


def rounded(value: float) -> str:
    """To three digits."""
    return f"{float(f'{value:.3g}'):,.6f}".rstrip("0").rstrip(".")


def ms(seconds: float) -> str:
    return rounded(seconds * 1000)


def verdict(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


@dataclass
class Race:
    work: str
    seconds: float
    peer: str
    peer_seconds: float
    target: float | None = None

    @property
    def ratio(self) -> float:
        return self.peer_seconds / self.seconds


@dataclass
class Report:
    data: Path
    races: list[Race] = field(default_factory=list)

    def table(self, title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        lines = [header, ["---"] * len(header), *rows]
        print(f"### {title}\n", *(f"| {' | '.join(map(str, line))} |" for line in lines), "", sep="\n", flush=True)

    def race_table(self, title: str, races: list[Race]) -> None:
        self.races += races
        rows = [
            [race.work, ms(race.seconds), race.peer, ms(race.peer_seconds), rounded(race.ratio)]
            + [f"{rounded(race.target)}: {verdict(race.ratio >= race.target)}" if race.target else ""]
            for race in races
        ]
        self.table(title, ["work", "pgbody ms", "peer", "peer ms", "times faster", "target"], rows)
