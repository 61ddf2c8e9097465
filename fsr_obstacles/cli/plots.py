"""Pictures of a forecast and of an evaluation. Matplotlib is imported only to draw."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.errors import FileError
from fsr_obstacles.files.output import write_whole
from fsr_obstacles.files.text_file import PathLike
from fsr_obstacles.prediction.forecast import Forecast

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from fsr_obstacles.recordings.evaluation import Evaluation

FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_MAX_LABELS = 40


def check_format(path: PathLike) -> None:
    """Refuse a name from which no picture format follows."""
    if Path(path).suffix.lower() not in FORMATS:
        raise FileError(f"{path}: a picture's name must end in one of {', '.join(FORMATS)}")


def plot_forecast(
    forecast: Forecast, path: PathLike, title: str, actual: Mapping[str, Floats] | None = None
) -> None:
    """Draw the sets coloured by look-ahead, the bodies, the mean paths and any `actual` paths."""
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.colors import ListedColormap, Normalize

    figure = _figure(8, 6.5)
    axes = figure.add_subplot(xlabel="x (m)", ylabel="y (m)")
    axes.set_title(title, parse_math=False)
    pale = 0.35 + 0.65 * colormaps["viridis"](np.linspace(0, 1, forecast.steps))
    half_step, horizon = forecast.dt / 2, forecast.steps * forecast.dt
    scale = ScalarMappable(Normalize(half_step, horizon + half_step), ListedColormap(pale))
    # Opaque and latest first, so that overlapping pieces read as one set and near sets stay on top.
    order = np.argsort(-forecast.piece_step, kind="stable")
    pieces = [forecast.vertices[forecast.starts[i] : forecast.starts[i + 1]] for i in order]
    colours = pale[forecast.piece_step[order] - 1]
    axes.add_collection(PolyCollection(pieces, facecolors=colours, edgecolors=colours, lw=0.3))
    bodies, paths = list(forecast.bodies), list(forecast.paths)
    axes.add_collection(PolyCollection(bodies, fc="white", ec="black", label="body now", zorder=3))
    axes.add_collection(LineCollection(paths, colors="black", ls="--", lw=0.8, label="mean path"))
    if actual:
        taken = list(actual.values())
        axes.add_collection(LineCollection(taken, colors="crimson", lw=1.2, label="path taken"))
    if len(forecast.ids) <= _MAX_LABELS:
        for id, (x, y) in zip(forecast.ids, forecast.paths[:, 0], strict=True):
            offset: dict[str, Any] = {"xytext": (6, 6), "textcoords": "offset points"}
            axes.annotate(id[:20], (x, y), fontsize=8, parse_math=False, **offset)
    axes.autoscale_view()
    axes.set_aspect("equal", adjustable="datalim")
    figure.legend(loc="lower center", ncol=3, frameon=False)
    figure.colorbar(scale, ax=axes, label="look-ahead (s)")
    _save(figure, path)


def plot_evaluation(evaluation: "Evaluation", path: PathLike, title: str) -> None:
    """Draw the hit rate against alpha, and the area, by look-ahead."""
    ahead, rate, low, high, side, area = (
        np.array([getattr(row, name) for row in evaluation.rows], float)
        for name in ("look_ahead", "hit_rate", "low", "high", "worst_side", "area")
    )
    figure = _figure(10, 4.5)
    figure.suptitle(title, parse_math=False)
    hits, areas = figure.subplots(1, 2, sharex=True)
    hits.fill_between(ahead, 100 * low, 100 * high, alpha=0.25, label="95% interval")
    hits.plot(ahead, 100 * rate, "o-", markersize=4, label="hit rate")
    hits.plot(ahead, 100 * side, ".:", color="grey", label="worst side")
    hits.axhline(100 * evaluation.alpha, color="crimson", label="alpha")
    hits.set(xlabel="look-ahead (s)", ylabel="touches at the set's edge (%)", ylim=(0, None))
    areas.plot(ahead, area, "o-", markersize=4)
    areas.set(xlabel="look-ahead (s)", ylabel="mean area (m²)", xlim=(0, None), ylim=(0, None))
    figure.legend(loc="lower center", ncol=4, frameon=False)
    _save(figure, path)


def _figure(width: float, height: float) -> "Figure":
    """A figure outside pyplot, which needs no display, with room for a legend below."""
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    return Figure((width, height), layout=ConstrainedLayoutEngine(rect=(0, 0.07, 1, 0.93)))


def _save(figure: "Figure", path: PathLike) -> None:
    check_format(path)
    with write_whole(path) as scratch:
        figure.savefig(scratch, dpi=130)
