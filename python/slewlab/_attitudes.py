"""Attitude files: CSV, CCSDS AEM and STK."""

import os
from collections.abc import Mapping, Sequence

from . import _command
from ._command import Path
from ._tables import Table, read_csv


def _flags(options: Mapping[str, object]) -> list[str]:
    """The command's flags for `options`. A list of columns becomes one comma-separated value."""
    joined = {key: ",".join(map(str, value)) for key, value in options.items() if isinstance(value, (list, tuple))}
    return _command.flags({**options, **joined})


def convert(source: Path, target: Path, **options: str | float | Sequence[str | int]) -> None:
    """Converts the attitude file `source` to the format of `target`'s extension: .csv, .aem or .a.

    `options` are the flags of `slewlab convert`, such as `epoch="2026-03-20T12:00:00"`, `angle_unit="deg"`,
    `attitude_columns=["x", "y", "z"]` or `skip_bad_rows=True`. Columns that are given by number count from 1.
    """
    _command.run(["convert", os.path.abspath(source), os.path.abspath(target), *_flags(options)])


def read_attitudes(path: Path, **options: str | float | Sequence[str | int]) -> Table:
    """Reads an attitude file as the columns `t` and `q_x` to `q_w`, with `w_x` to `w_z` if it has rates.

    `options` are as for `convert`.
    """
    return read_csv(_command.run(["convert", os.path.abspath(path), "-", *_flags(options)]))
