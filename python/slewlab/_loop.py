"""A control loop that another program closes."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING

from . import _flights, _native
from ._native import Measurement

if TYPE_CHECKING:
    from ._laws import Command
    from ._scene import Scene


class Loop:
    """One controller of a scene, stepped one control period at a time. The scene's own controllers run beside it.

    >>> import slewlab
    >>> loop = slewlab.Scene.open("eigenaxis").loop("mine")
    >>> m = loop.reset()
    >>> while not loop.done:
    ...     m = loop.step(-8 * m.mrp - 10 * m.rate_error)
    >>> loop.flights()["mine"].score.status
    'ok'
    """

    def __init__(self, scene: Scene, name: str) -> None:
        self._scene = scene._wrap(scene._native.with_external(name))
        self._name = name
        self.reset()

    @cached_property
    def _runs(self) -> _native.Runs:
        return self._scene._native.runs()

    def reset(self, run: int | None = None) -> Measurement:
        """Restarts, and returns the first measurement. `run` selects a run of the scene's study, with its own noise."""
        self._native = _native.Loop(self._scene._native if run is None else self._runs.scene(run), self._name)
        return self._native.measurement

    def step(self, torque: Command) -> Measurement:
        """Commands a torque on the body for one control period, N m, and returns the next measurement.

        As a law may, it also takes a mapping, such as `{"wheel_torques": [0.1, 0, 0]}`.
        """
        return self._native.step(torque)

    @property
    def done(self) -> bool:
        """Whether the scene's duration has elapsed, or the run has diverged."""
        return self._native.done

    @property
    def diverged(self) -> bool:
        """Whether the run has diverged."""
        return self._native.diverged

    @property
    def error_deg(self) -> float:
        """The true attitude error in degrees, which may differ from the measured one."""
        return math.degrees(self._native.error_angle)

    def flights(self) -> _flights.Flights:
        """Every controller's run and score so far."""
        simulated, summary, tables = self._native.results()
        return _flights.gather(self._scene._wrap(simulated), summary, tables)
