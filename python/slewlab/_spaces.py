"""The optional parts of a Gymnasium environment's observations and actions."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy
from numpy.typing import ArrayLike

from ._native import Loop, Measurement, SceneError

# The limit on each observed quantity that has no bound of its own, in units of its nominal size.
MAX_SCALED = 100.0
# The device that each name needs.
DEVICES = {
    "dipole": "magnetorquers",
    "wheel_torques": "reaction wheels",
    "wheel_speeds": "reaction wheels",
    "wheel_axes": "reaction wheels",
    "gimbal_rates": "CMGs",
    "gimbals": "CMGs",
    "keep_outs": "keep-out cones",
    "mode": "pointing modes",
}


class Observable(NamedTuple):
    """A part of the observation: its scaled value, and the limit on each of its numbers."""

    read: Callable[[Measurement], ArrayLike]
    limit: float = 1.0


def select(option: str, names: str | Sequence[str], known: Collection[str]) -> list[str]:
    """The names that an option gives, each of which must be known and given once."""
    chosen = [names] if isinstance(names, str) else list(names)
    for name in chosen:
        if name not in known:
            raise ValueError(f"`{option}` has `{name}`; it may have `{'`, `'.join(known)}`")
        if chosen.count(name) > 1:
            raise ValueError(f"`{option}` has `{name}` twice")
    return chosen


def require_device(name: str, count: int) -> None:
    """Fails unless `name` has some numbers in this scene."""
    if count == 0:
        raise SceneError(f"`{name}` needs {DEVICES[name]}, and this scene has none")


def observables(loop: Loop, names: str | Sequence[str], duration: float) -> list[Observable]:
    """The named parts of the measurement."""
    sizes, modes = loop.nominal_sizes, loop.mode_names

    def unit(name: str) -> Observable:
        return Observable(lambda m: getattr(m, name))

    def scaled(name: str, size: float) -> Observable:
        # A torque limit may be zero.
        return Observable(lambda m: getattr(m, name) / (size or 1), MAX_SCALED)

    known = {
        "t": Observable(lambda m: m.t / duration),
        "mrp": unit("mrp"),
        "reference_rate": scaled("reference_rate", sizes["rate"]),
        "reference_acceleration": scaled("reference_acceleration", sizes["rate"] ** 2),
        **{name: unit(name) for name in ["dcm", "quaternion", "sun", "nadir", "wheel_axes", "boresight", "saturated"]},
        **{name: scaled(name, sizes.get(name, 1)) for name in ["field", "momentum", "wheel_speeds"]},
        "last_torque": scaled("last_torque", sizes["torque"]),
        "gimbals": Observable(lambda m: [numpy.cos(m.gimbals), numpy.sin(m.gimbals)]),
        "keep_outs": Observable(lambda m: [[*cone.direction, cone.half_angle / math.pi] for cone in m.keep_outs]),
        "mode": Observable(lambda m: [m.mode == mode for mode in modes]),
    }
    chosen = select("observe", names, known)
    for name in chosen:
        require_device(name, numpy.size(known[name].read(loop.measurement)))
    return [known[name] for name in chosen]


def action_parts(loop: Loop, names: str | Sequence[str]) -> dict[str, slice]:
    """Where each of the named commands lies in an action."""
    m = loop.measurement
    counts = {
        "torque": 3,
        "dipole": 3 if "dipole" in loop.nominal_sizes else 0,
        "wheel_torques": len(m.wheel_speeds),
        "gimbal_rates": len(m.gimbals),
    }
    parts, start = {}, 0
    for name in select("act_by", names, counts):
        require_device(name, counts[name])
        parts[name] = slice(start, start + counts[name])
        start += counts[name]
    if not parts:
        raise ValueError("`act_by` must name at least one command")
    return parts
