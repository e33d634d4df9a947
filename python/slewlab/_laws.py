"""Control laws that are written in Python."""

from __future__ import annotations

import copy
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

from ._native import Measurement

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Command: TypeAlias = "ArrayLike | Mapping[str, ArrayLike]"
"""A torque on the body; or a mapping with any of `torque`, its terms, `dipole`, `wheel_torques` and `gimbal_rates`."""


class HasTorque(Protocol):
    """A control law as an object. If it has a method `reset()`, that is called before each run."""

    def torque(self, m: Measurement, /) -> Command:
        """Returns the torque on the body in body axes, N m, or a mapping of commands, to hold for one period."""


Law: TypeAlias = "Callable[[Measurement], Command] | HasTorque | type[Any]"
"""A function of `m`; an object that has `torque(m)`, or is callable with `m`; or a class that makes one."""


class LawFactory:
    """Instantiates a law for a run. A call returns the torque function and the object that holds its state."""

    def __init__(self, name: str, law: Law, *, use_original: bool) -> None:
        """With `use_original`, the first run uses the object itself. Every other run uses a copy."""
        if not callable(law) and not callable(getattr(law, "torque", None)):
            raise TypeError(f"the law `{name}` must be a function of `m`, or have a method `torque(m)`")
        self.law: Any = law
        self.use_original = use_original

    def __call__(self) -> tuple[Callable[[Measurement], Command], object]:
        if isinstance(self.law, type):
            law = self.law()
        else:
            law = self.law if self.use_original else copy.deepcopy(self.law)
        self.use_original = False
        if callable(getattr(law, "reset", None)):
            law.reset()
        return (law.torque if callable(getattr(law, "torque", None)) else law), law


def law_factories(laws: Mapping[str, Law] | None, *, use_original: bool) -> list[tuple[str, LawFactory]]:
    if laws is not None and not isinstance(laws, Mapping):
        raise TypeError('`laws` gives each law a name, as in `laws={"mine": my_law}`')
    return [(name, LawFactory(name, law, use_original=use_original)) for name, law in (laws or {}).items()]
