"""From the paths, dicts and frames of a call to what the native module reads."""

import dataclasses
import decimal
import json
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np

from . import _native
from ._errors import JobError, whole_number
from ._frames import Columns, columns_of, date_text, is_frame, is_missing

PathLike: TypeAlias = str | os.PathLike[str]
JobLike: TypeAlias = PathLike | Mapping[str, Any]
# A path, a frame of pandas or Polars, a dict of columns or a list of rows. Neither library has to be installed.
TableLike: TypeAlias = Any
# The files and the tables that are in memory, by the paths that stand for them.
Held: TypeAlias = dict[str, bytes | Columns]
# What each fit found, by the name of its model. Only the native module reads it.
Solved: TypeAlias = dict[str, Any]

# The limits of the command and of the job file.
MOST_THREADS = 1024
DEEPEST_NESTING = 32


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """What settles the things that a table cannot show by itself, as the command's flags of these names do.

    `columns` gives the heading of the column that holds each key, as in `{"coupon (bp)": "Cpn", "ignore": ["Desk"]}`.
    `date_order` says how to read 03/04/2024. `sheet` is that of a workbook, and `encoding` that of a text file.
    """

    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    date_order: Literal["dmy", "mdy"] | None = None
    sheet: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.date_order not in (None, "dmy", "mdy"):
            raise JobError(f"`date_order` is {self.date_order!r}, but must be 'dmy' or 'mdy'")

    def column_pairs(self) -> list[tuple[str, str]]:
        """Each key with each of its headings."""
        each = self.columns.items()
        return [(key, heading) for key, own in each for heading in ([own] if isinstance(own, str) else own)]


@dataclass(frozen=True, kw_only=True)
class Wanted:
    """What is wanted beside the prices."""

    check: bool = False
    risk: bool = False
    hedges: bool = False
    profiles: bool = False
    terms: bool = False


def thread_count(threads: int | None) -> int:
    """The number of threads for the native module, to which 0 is one for each core."""
    return 0 if threads is None else whole_number("threads", threads, 1, MOST_THREADS)


def table_path(name: str, table: TableLike, held: Held) -> str:
    """The path of a table. One that is in memory is held under `name`."""
    if isinstance(table, (str, os.PathLike)):
        return os.fsdecode(table)
    held[name] = columns_of(name, table)
    return name


def _key(key: Any) -> str:
    return key if isinstance(key, str) else date_text(key) or str(key)


def _plain(value: Any, keys: tuple[str, ...], held: Held) -> Any:
    """A part of a job in the types of JSON. `keys` lead to it. A frame is held, and stands for a file."""
    if value is None or isinstance(value, (str, int)):
        return value
    place = ".".join(keys)
    if len(keys) > DEEPEST_NESTING:
        raise JobError(f"job: `{place}` is nested deeper than the limit of {DEEPEST_NESTING} levels")
    if isinstance(value, (float, np.floating, decimal.Decimal)) and math.isfinite(value):
        return float(str(value))
    if is_missing(value) or isinstance(value, (float, np.floating, decimal.Decimal)):
        raise JobError(f"job: `{place}` is {value}, but must be a finite number or a date, or be left out")
    if (date := date_text(value)) is not None:
        return date
    if isinstance(value, (np.integer, np.bool_)) and not isinstance(value, np.timedelta64):
        return value.item()
    if isinstance(value, os.PathLike) or is_frame(value):
        return table_path(place, value, held)
    if hasattr(value, "items"):
        return {_key(key): _plain(own, (*keys, _key(key)), held) for key, own in value.items()}
    if isinstance(value, np.ndarray) and value.ndim == 0:
        return _plain(value[()], keys, held)
    if isinstance(value, Iterable) and not isinstance(value, (bytes, set, frozenset)):
        return [_plain(own, (*keys, str(position)), held) for position, own in enumerate(value)]
    accepted = "text, a number, a date, a list, a dict or a frame"
    raise JobError(f"job: `{place}` is of type {type(value).__name__}, but must be {accepted}")


@dataclass(frozen=True, kw_only=True)
class Source:
    """A job, and how to read it. It can be pickled."""

    path: str
    held: Held
    trades: str | None
    tolerance: float | None
    table: TableOptions

    @classmethod
    def of(
        cls, job: JobLike, trades: TableLike = None, tolerance: float | None = None, table: TableOptions | None = None
    ) -> "Source":
        """From the arguments of a call. Paths in a dict are relative to the working directory."""
        held: Held = {}
        if isinstance(job, Mapping):
            if is_frame(job.get("trades")) and trades is None:
                trades = job["trades"]
                job = {key: own for key, own in job.items() if key != "trades"}
            path = "job"
            held[path] = json.dumps(_plain(job, (), held), indent=1, ensure_ascii=False).encode()
        elif isinstance(job, (str, os.PathLike)):
            path = os.fsdecode(job)
        else:
            raise JobError(f"`job` is of type {type(job).__name__}, but must be a path or a dict")
        of_trades = None if trades is None else table_path("trades", trades, held)
        return cls(path=path, held=held, trades=of_trades, tolerance=tolerance, table=table or TableOptions())

    def read(self, threads: int | None = None) -> _native.Job:
        """The job, checked and ready to price on so many threads."""
        return _native.Job(self, thread_count(threads))

    def without_trade_table(self) -> "Source":
        """The same curves and models, which are much quicker to read without a large book."""
        held = {path: content for path, content in self.held.items() if path != self.trades}
        return dataclasses.replace(self, held=held, trades=None, table=TableOptions())

    def holding(self, files: Iterable[Path]) -> "Source":
        """The same with these files in memory, for a machine that does not have them."""
        return dataclasses.replace(self, held=self.held | {str(file): file.read_bytes() for file in files})


@dataclass(frozen=True, kw_only=True)
class ScenarioSource:
    """A job, and the path of any table of scenarios."""

    source: Source
    path: str | None
    sheet: str | None

    @classmethod
    def of(cls, source: Source, scenarios: TableLike, sheet: str | None) -> "ScenarioSource":
        """From the arguments of a call."""
        held = dict(source.held)
        path = None if scenarios is None else table_path("scenarios", scenarios, held)
        if sheet is None and source.trades is None:
            sheet = source.table.sheet
        return cls(source=dataclasses.replace(source, held=held), path=path, sheet=sheet)

    def of_job(self, job: _native.Job, solved: Solved) -> _native.Scenarios:
        """The scenarios of the job that its source gave, checked and ready to run with these fits."""
        return job.scenarios(self.path, TableOptions(sheet=self.sheet, encoding=self.source.table.encoding), solved)
