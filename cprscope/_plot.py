"""A stretch of an analysis, drawn with matplotlib, which is imported only here."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

LEAST_MV = 0.5  # above and below zero: on a finer scale, the noise of a flat line would look like VF
NO_MATPLOTLIB = (
    'plot() needs matplotlib: run `pip install matplotlib`, or `pip install ".[plot]"` in cprscope\'s folder'
)


def plot_stretch(
    signals: pd.DataFrame, compressions: pd.DataFrame, summary: dict[str, Any], start_s: float, length_s: float
) -> Figure:
    if not 0 <= start_s < summary["duration_s"]:
        raise ValueError(f"start_s is {start_s}, but the recording runs from 0 to {summary['duration_s']:g} s")
    if not 0 < length_s <= math.inf:
        raise ValueError(f"length_s must be above zero, not {length_s}")
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError(NO_MATPLOTLIB) from error
    stop_s = min(start_s + length_s, summary["duration_s"])
    shown = signals[signals.time_s.between(start_s, stop_s)]
    has_ecg = signals.ecg_mv.notna().any()
    has_depth = signals.depth_mm.notna().any()
    figure: Figure
    figure, lanes = pyplot.subplots(
        3 if has_ecg else 1, sharex=True, squeeze=False, figsize=(11, 6), layout="constrained"
    )
    if has_ecg:
        _draw_ecg(lanes[0, 0], shown.time_s, shown.ecg_mv, "ECG as measured", "0.4")
        _draw_ecg(lanes[1, 0], shown.time_s, shown.clean_mv, f"ECG cleaned by {summary['filter']}", "#0c8a4c")
        _hatch_doubt(lanes[1, 0], shown)
    chest = lanes[-1, 0]
    if has_depth:
        chest.plot(shown.time_s, shown.depth_mm, color="#1178a8", linewidth=1)
        chest.set(ylabel="mm", ylim=(80, -5))
        chest.set_title("Compression depth", loc="left")
    else:
        chest.vlines(compressions.time_s[compressions.time_s.between(start_s, stop_s)], 0, 1, color="#1178a8")
        chest.set(yticks=[])
        chest.set_title("Compressions found; their depth was not measured", loc="left")
    chest.set(xlabel="Time, s", xlim=(start_s, stop_s))
    return figure


def _draw_ecg(lane: Axes, time_s: pd.Series, ecg_mv: pd.Series, title: str, colour: str) -> None:
    lane.plot(time_s, ecg_mv, color=colour, linewidth=1)
    low_mv, high_mv = lane.get_ylim()
    lane.set(ylabel="mV", ylim=(min(low_mv, -LEAST_MV), max(high_mv, LEAST_MV)))
    lane.set_title(title, loc="left")
    lane.grid(alpha=0.3)


def _hatch_doubt(lane: Axes, shown: pd.DataFrame) -> None:
    doubted = shown.doubt > 0
    if doubted.any():
        whole_height = lane.get_xaxis_transform()
        look: dict[str, Any] = {
            "facecolor": "none",
            "edgecolor": "#c26a00",
            "hatch": "//",
            "alpha": 0.5,
            "linewidth": 0,
        }
        lane.fill_between(shown.time_s, 0, 1, where=doubted, transform=whole_height, **look)
        lane.set_title("Hatched: not to be trusted", loc="right", color="#c26a00")
