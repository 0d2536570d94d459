"""How many times faster than each peer, as bars."""

from pathlib import Path

from matplotlib.figure import Figure

from report import Race, rounded


def draw(races: list[Race], path: Path) -> None:
    figure = Figure(figsize=(9, 0.3 * len(races) + 1), layout="constrained")
    axes = figure.subplots()
    ratios = [race.ratio for race in races]
    colors = ["#4a86c5" if race.ratio >= (race.target or 1) else "#d9663b" for race in races]
    bars = axes.barh(
        [f"{race.work} ({race.peer})" for race in races], [ratio - 1 for ratio in ratios], left=1, color=colors
    )
    axes.bar_label(bars, [f"{rounded(ratio)}×" for ratio in ratios], padding=3)
    axes.set(xscale="log", xlim=(min(1, *ratios) / 3, max(ratios) * 8), xlabel="times faster than the peer")
    axes.axvline(1, color="black", linewidth=0.8)
    axes.margins(y=0.01)
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=100)
