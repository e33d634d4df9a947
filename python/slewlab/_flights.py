"""The results of `Scene.fly`."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _html, _results
from ._command import Path
from ._native import SceneError, save_text
from ._tables import Reports, Table
from ._warning import warn

if TYPE_CHECKING:
    import subprocess
    from collections.abc import Sequence

    import numpy
    import pandas
    from numpy.typing import NDArray

    from ._results import Score
    from ._scene import Scene


@dataclass(frozen=True)
class Figure:
    """One of the window's plots. A notebook displays it."""

    svg: str = field(repr=False)

    def save(self, path: Path) -> None:
        """Writes the figure as SVG."""
        save_text(path, self.svg)

    def _repr_html_(self) -> str:
        return _html.figures([self.svg])


class SharedResults:
    """The scene and the summary that all flights of one simulation share."""

    def __init__(self, simulated: Scene, summary: _results.Json) -> None:
        self.simulated = simulated
        self.summary = summary

    @cached_property
    def scene(self) -> Scene:
        logs: dict[str, str | None] = self.summary["logs"]
        too_long = SceneError(
            "a Python law's run is too long to keep in a scene, which holds about 100,000 torques, or fewer with plots,"
            " terms or direct commands: lengthen its `period`, or shorten `time.duration`"
        )
        if None in logs.values():
            raise too_long
        try:
            return self.simulated._edited({f"controller.{name}.log": log for name, log in logs.items()})
        except SceneError:
            raise too_long from None

    def html(self, controller: str) -> str:
        head, *rows = self.summary["scoreboard"]
        parts = [_html.heading(self.simulated.title), _html.table(head, rows)]
        if self.summary["goals"]:
            parts.append(_html.table(["", "controller", "goal", "found"], self.summary["goals"]))
        try:
            parts.append(_html.figures(self.scene._native.figures(None, controller)))
        except SceneError as error:
            parts.append(_html.note(f"There are no plots: {error}."))
        return "".join(parts)


class Viewable:
    """The methods that `Flight` and `Flights` share, for plotting, viewing and recording."""

    _shared: SharedResults
    _selected: str

    @property
    def scene(self) -> Scene:
        """The simulated scene. It has a log of each Python law's commands, so it runs the same without Python."""
        return self._shared.scene

    def plot(self, name: str = "error") -> Figure:
        """One of the window's plots, such as "log error", "torque" or "bode"."""
        return Figure(self.scene._native.figures(name, self._selected)[0])

    def show(self, *, wait: bool = True) -> subprocess.Popen[bytes] | None:
        """Opens the run in the window, as `Scene.show` does."""
        return self.scene.show(wait=wait)

    def link(self, site: str | None = None) -> str:
        """The link that opens the run in a browser, as `Scene.link` returns it."""
        return self.scene.link(site)

    def record(self, path: Path, **options: Any) -> None:
        """Records a clip, a picture or a plot, as `Scene.record` does."""
        self.scene.record(path, **{"controller": self._selected} | options)

    def _repr_html_(self) -> str:
        return self._shared.html(self._selected)


class Flight(Table, Viewable):
    """One controller's run: the columns of the CSV that `slewlab run --out` writes, and its score."""

    score: Score

    def vector(self, prefix: str) -> NDArray[numpy.float64]:
        """The columns `w_x`, `w_y` and `w_z` side by side, for "w". A quaternion has its scalar last."""
        import numpy

        axes = "xyzw" if f"{prefix}_w" in self else "xyz"
        return numpy.column_stack([self[f"{prefix}_{axis}"] for axis in axes])


class Flights(Reports[Flight], Viewable):
    """Each controller's run, by its name. It prints as the scoreboard, and in a notebook it has plots too."""

    @property
    def scores(self) -> dict[str, Score]:
        """Each controller's score."""
        return {name: flight.score for name, flight in self.items()}

    def to_pandas(self) -> pandas.DataFrame:
        """Every controller's rows, with its name in a first column, `controller`."""
        import pandas

        frames = {name: flight.to_pandas() for name, flight in self.items()}
        # A law may have plotted a column of that name.
        return pandas.concat(frames, names=["controller"]).reset_index(0, allow_duplicates=True).reset_index(drop=True)

    def export(
        self, folder: Path, format: str = "csv", *, epoch: str | None = None, columns: Sequence[str] = ()
    ) -> None:
        """Writes a file for each controller, as `Scene.export` does."""
        self.scene.export(folder, format, epoch=epoch, columns=columns)


def gather(simulated: Scene, summary_json: str, tables: list[dict[str, NDArray[numpy.float64]]]) -> Flights:
    summary = json.loads(summary_json)
    warn(summary["warnings"])
    shared = SharedResults(simulated, summary)
    flights = Flights({}, summary["report"])
    for entry, table in zip(summary["scores"], tables, strict=True):
        flight = flights[entry["name"]] = Flight(table)
        flight.score = _results.score(entry)
        flight._shared = shared
        flight._selected = entry["name"]
    flights._shared = shared
    flights._selected = next((name for name in flights if name in summary["logs"]), simulated.controllers[0])
    return flights
