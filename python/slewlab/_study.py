"""The results of `Scene.study`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._tables import Named, Table, read_csv

if TYPE_CHECKING:
    from ._scene import Scene


class Study(Table):
    """A row for each run and controller: the columns of `slewlab batch --out`. It prints as the percentiles."""

    def __init__(self, scene: Scene, csv: str, report: str) -> None:
        import numpy

        super().__init__(read_csv(csv))
        # The CSV escapes a name that a spreadsheet would take for a formula, so the scene's names are used.
        self["controller"] = numpy.resize(numpy.array(scene.controllers), len(self["run"]))
        self._scene = scene
        self._report = report.strip()

    def of(self, controller: str) -> Table:
        """One controller's rows."""
        names = self._scene.controllers
        first = Named({name: index for index, name in enumerate(names)})[controller]
        return Table({name: column[first :: len(names)] for name, column in self.items()})

    def scene(self, run: int) -> Scene:
        """The scene that reproduces this run, when it is simulated with the same `laws`."""
        return self._scene._wrap(self._scene._native.runs().scene(run))

    def __repr__(self) -> str:
        return self._report
