"""Containers for results: dicts by name, and tables of columns."""

from __future__ import annotations

import difflib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

if TYPE_CHECKING:
    import pandas
    from numpy.typing import NDArray

T = TypeVar("T")


class Named(dict[str, T]):
    """A dict whose KeyError suggests the nearest key, or lists all keys."""

    def __missing__(self, name: object) -> NoReturn:
        near = difflib.get_close_matches(str(name), self, n=1)
        hint = f"did you mean `{near[0]}`?" if near else f"it has `{'`, `'.join(self)}`"
        raise KeyError(f"there is no `{name}`; {hint}")

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        """Uses `repr`, since IPython would otherwise print this as a plain dict."""
        printer.text(repr(self))


class Reports(Named[T]):
    """One result for each controller, by name. It prints as the command's output."""

    def __init__(self, entries: dict[str, T], text: str) -> None:
        super().__init__(entries)
        self._text = text.strip()

    def __repr__(self) -> str:
        return self._text


class Table(Named["NDArray[Any]"]):
    """NumPy arrays of one length, by the names that the CSV gives them."""

    def to_pandas(self) -> pandas.DataFrame:
        """The columns as a DataFrame. `pandas.DataFrame(table)` gives the same."""
        import pandas

        return pandas.DataFrame(dict(self))

    def __repr__(self) -> str:
        rows = len(next(iter(self.values()), ()))
        return f"<{type(self).__name__} of {rows} rows: {', '.join(self)}>"


def read_csv(text: str) -> Table:
    """Parses a CSV. Each column holds integers, floats, booleans or text. A missing number is NaN."""
    import csv
    import io

    return Table({name: _column(cells) for name, *cells in zip(*csv.reader(io.StringIO(text)), strict=True)})


def _column(cells: Sequence[str]) -> NDArray[Any]:
    import numpy

    if set(cells) <= {"true", "false"}:
        return numpy.array([cell == "true" for cell in cells])
    if all(cell.isdecimal() for cell in cells):
        return numpy.array([int(cell) for cell in cells])
    try:
        return numpy.array([float(cell or "nan") for cell in cells])
    except ValueError:
        return numpy.array(cells)
