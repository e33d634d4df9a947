"""Formats Python values as TOML."""

import json
import os
from collections.abc import Mapping


def to_toml(value: object) -> str:
    """Formats a value as one line of TOML."""
    # Converts NumPy's arrays and numbers to Python's.
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{to_toml(str(key))} = {to_toml(each)}" for key, each in value.items()) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(to_toml(each) for each in value) + "]"
    raise TypeError(f"a scene holds numbers, text, flags, lists and dicts, and no `{type(value).__name__}`")
