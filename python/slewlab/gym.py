"""A scene as a Gymnasium environment. Importing this registers it as `slewlab/Attitude-v0`.

The id `slewlab.gym:slewlab/Attitude-v0` also does the import, which a worker process needs.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy
from numpy.typing import ArrayLike, NDArray

try:
    import gymnasium
except ModuleNotFoundError as error:
    raise ModuleNotFoundError('`slewlab.gym` needs Gymnasium: pip install "slewlab[gym]"', name=error.name) from error

from . import _spaces
from ._command import Path
from ._flights import Flights
from ._laws import Command
from ._native import LawError, Measurement
from ._scene import Scene
from ._warning import warn

__all__ = ["AttitudeEnv"]

Observation = NDArray[numpy.float32]
Action = NDArray[numpy.float32]

# The limit on each observed rate, in units of `usual_rate`.
MAX_RATE = _spaces.MAX_SCALED
EFFORT_WEIGHT = 0.05
# The number of study runs from which an episode is drawn.
RUNS = 10**9


class AttitudeEnv(gymnasium.Env[Observation, Action]):
    """One step is one control period, and an episode is the scene's duration. Each episode is a run of its study.

    The observation is ε (3), η, δω (3) and ω (3), as measured. The rates are in units of `usual_rate`.
    The action, from −1 to 1 on each axis, is the torque in units of `max_torque`.
    The options `observe` and `act_by` add to the observation and replace the action, in units of `nominal_sizes`.
    The reward is 1 − θ/π − 0.05 mean(action²), where θ is the true error. An episode ends early on divergence.
    """

    metadata = {"render_modes": ["ansi"]}

    def __init__(
        self,
        scene: Scene | Path = "design",
        *,
        name: str = "agent",
        max_torque: float | None = None,
        render_mode: str | None = None,
        act_by: str | Sequence[str] = "torque",
        observe: str | Sequence[str] = (),
    ) -> None:
        """`max_torque` is by default the actuator's limit, or else roughly the torque of a large slew, N m.

        `act_by` is any of "torque", "dipole", "wheel_torques" and "gimbal_rates", which the action holds end to end.
        `observe` names further attributes of the measurement, such as "field", to append to the observation.
        """
        # Training libraries ask every environment for pictures, so an unknown mode must not stop them.
        if render_mode is not None and render_mode not in self.metadata["render_modes"]:
            warn([f"the render mode `{render_mode}` is ignored: use `ansi`, or `flights().record(path)` for pictures"])
            render_mode = None
        self.render_mode = render_mode
        if max_torque is not None and not 0 < max_torque < math.inf:
            raise ValueError(f"`max_torque` must be a number above zero, not {max_torque}")
        self.scene = scene if isinstance(scene, Scene) else Scene.open(scene)
        self._loop = self.scene.loop(name)
        native = self._loop._native
        self._parts = _spaces.action_parts(native, act_by)
        if max_torque is not None and "torque" not in self._parts:
            raise ValueError("`max_torque` scales a torque, and `act_by` has none: set the device's limit in the scene")
        self._action_size = max(part.stop for part in self._parts.values())
        self._observables = _spaces.observables(native, observe, self.scene.value("time.duration"))
        self.nominal_sizes = native.nominal_sizes
        self.max_torque = max_torque or self.nominal_sizes["torque"]
        self.usual_rate = self.nominal_sizes["rate"]
        self.metadata = self.metadata | {"render_fps": 1 / native.measurement.dt}
        added = [each.limit for each in self._observables for _ in numpy.ravel(each.read(native.measurement))]
        limits = numpy.array([1] * 4 + [MAX_RATE] * 6 + added, dtype=numpy.float32)
        self._limits = limits
        self.observation_space = gymnasium.spaces.Box(-limits, limits)
        self.action_space = gymnasium.spaces.Box(-1, 1, shape=(self._action_size,))

    def _observe(self, m: Measurement) -> Observation:
        rates = numpy.concatenate([m.rate_error, m.rate]) / self.usual_rate
        added = [numpy.ravel(each.read(m)) for each in self._observables]
        unclipped = numpy.concatenate([m.error_vector, [m.error_scalar], rates, *added])
        observation: Observation = unclipped.clip(-self._limits, self._limits).astype(numpy.float32)
        return observation

    def _command(self, fraction: NDArray[numpy.float64]) -> Command:
        if list(self._parts) == ["torque"]:
            return self.max_torque * fraction
        if fraction.shape != (self._action_size,):
            raise LawError(f"an action is {self._action_size} numbers, not an array of shape {fraction.shape}")
        return {
            name: (self.max_torque if name == "torque" else self.nominal_sizes[name]) * fraction[part]
            for name, part in self._parts.items()
        }

    def _info(self, m: Measurement) -> dict[str, Any]:
        return {"t": m.t, "error_deg": self._loop.error_deg}

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """Draws a run of the scene's study. `options={"run": k}` selects run k; k = None is the nominal scene."""
        super().reset(seed=seed)
        m = self._loop.reset((options or {}).get("run", int(self.np_random.integers(RUNS))))
        return self._observe(m), self._info(m)

    def step(self, action: Action) -> tuple[Observation, float, bool, bool, dict[str, Any]]:
        """Holds the action for one control period."""
        fraction = _clip_action(action)
        m = self._loop.step(self._command(fraction))
        reward = 1 - self._loop.error_deg / 180 - EFFORT_WEIGHT * float(fraction @ fraction) / self._action_size
        diverged = self._loop.diverged
        return self._observe(m), reward, diverged, self._loop.done and not diverged, self._info(m)

    def render(self) -> Any:
        """With `render_mode="ansi"`, a line with the time, the true error and the measured rate. Otherwise None."""
        if self.render_mode is None:
            return None
        m = self._loop._native.measurement
        rate = math.degrees(math.hypot(*m.rate))
        return f"t = {m.t:g} s, error {self._loop.error_deg:.3g}°, rate {rate:.3g}°/s"

    def flights(self) -> Flights:
        """This episode's run and score so far, beside those of the scene's own controllers."""
        return self._loop.flights()

    def as_law(self, policy: Callable[[Observation], ArrayLike]) -> Callable[[Measurement], Command]:
        """Wraps a policy as one of `laws`, to be simulated, studied and shown beside the papers' laws."""
        return lambda m: self._command(_clip_action(policy(self._observe(m))))


def _clip_action(action: ArrayLike) -> NDArray[numpy.float64]:
    return numpy.asarray(action, dtype=numpy.float64).clip(-1, 1)


gymnasium.register("slewlab/Attitude-v0", entry_point="slewlab.gym:AttitudeEnv")
