"""The public names of `tests/format-1/5e295fe/python.json` can still be used as they were."""

import builtins
import inspect
import json
import pkgutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

import gymnasium
import pytest

import slewlab.gym

FROZEN = Path(__file__).parents[2] / "tests" / "format-1" / "5e295fe" / "python.json"
RELEASED = json.loads(FROZEN.read_text(encoding="utf-8"))
POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
VARIADIC = (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD)


def breaks(function: Callable[..., Any], released: str) -> list[str]:
    """The parameters that would break a call written for the signature `released`, such as "(path, *, wait=True)"."""
    then = inspect.signature(eval(f"lambda {released[1:-1]}: None")).parameters
    now = inspect.signature(function).parameters

    def is_kept(index: int, old: inspect.Parameter) -> bool:
        new = now.get(old.name)
        if new is None or old.default not in (old.empty, new.default):
            return False
        if old.kind in POSITIONAL and list(now).index(old.name) != index:
            return False
        return new.kind == old.kind or (old.kind not in VARIADIC and new.kind == new.POSITIONAL_OR_KEYWORD)

    changed = [old.name for index, old in enumerate(then.values()) if not is_kept(index, old)]
    required = [new.name for new in now.values() if new.default is new.empty and new.kind not in VARIADIC]
    return changed + [name for name in required if name not in then]


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda a, b=1, c=2, *, d=3: None, []),
        (lambda a, b=2, *, c=2: None, ["b"]),
        (lambda a, d=0, b=1, *, c=2: None, ["b"]),
        (lambda a, *, b=1, c=2: None, ["b"]),
        (lambda x, b=1, *, c=2: None, ["a", "x"]),
        (lambda a, b=1, *, d: None, ["c", "d"]),
    ],
)
def test_a_changed_signature_is_found(function: Callable[..., None], expected: list[str]) -> None:
    assert breaks(function, "(a, b=1, *, c=2)") == expected


@pytest.mark.parametrize("name", RELEASED["names"])
def test_a_public_name_keeps_its_members_and_their_parameters(name: str) -> None:
    released, public = RELEASED["names"][name], pkgutil.resolve_name(name)
    module, _, last = name.rpartition(".")
    assert last in pkgutil.resolve_name(module).__all__
    if "signature" in released:
        assert breaks(public, released["signature"]) == []
    if "base" in released:
        assert issubclass(public, getattr(builtins, released["base"]))
    for method, signature in released.get("methods", {}).items():
        assert breaks(getattr(public, method), signature) == [], method
    for attribute in released.get("attributes", []):
        assert hasattr(public, attribute) or any(attribute in inspect.get_annotations(it) for it in public.__mro__)


def test_the_gymnasium_environment_keeps_its_id_and_its_spaces() -> None:
    released = RELEASED["gymnasium"]
    env = gymnasium.make(released["id"])
    assert isinstance(env.unwrapped, slewlab.gym.AttitudeEnv)
    assert env.observation_space.shape == tuple(released["observation_shape"])
    assert env.action_space.shape == tuple(released["action_shape"])
    assert set(released["info"]) <= set(env.reset(seed=1)[1])
    assert [name for name in released["attributes"] if not hasattr(env.unwrapped, name)] == []
