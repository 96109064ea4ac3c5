"""Whole books on this machine."""

import json
from typing import Any

from . import _native
from ._inputs import JobLike, ScenarioSource, Source, TableLike, TableOptions, Wanted
from ._results import Results
from ._scenario_results import ScenarioResults


def price(
    job: JobLike,
    trades: TableLike = None,
    *,
    check: bool = False,
    risk: bool = False,
    hedges: bool = False,
    profiles: bool = False,
    terms: bool = False,
    tolerance: float | None = None,
    table: TableOptions | None = None,
    threads: int | None = None,
) -> Results:
    """Prices a job, as `credit price` does.

    Args:
        job: The path of a job file, or a dict of the same shape.
        trades: More trades: a path, a pandas or Polars frame, a dict of columns or a list of rows.
        check: Price each trade again by an independent method.
        risk: Add the sensitivities and the totals.
        hedges: Add the risk, and the quoted instruments that cancel it.
        profiles: Add survival curves, cash flows and exposures.
        terms: Add each trade's terms as they were read.
        tolerance: The absolute error per unit notional, in place of the job's.
        table: How to read `trades`.
        threads: One for each core by default. No digit depends on it.

    Raises:
        JobError: If the job is unusable. A trade that fails does so alone, with a `FailureWarning`.
    """
    source = Source.of(job, trades, tolerance, table)
    wanted = Wanted(check=check, risk=risk, hedges=hedges, profiles=profiles, terms=terms)
    ready = source.read(threads)
    results = Results(ready.price(wanted, []), source, wanted, ready.input_files())
    results._warn()
    return results


def scenarios(
    job: JobLike,
    scenarios: TableLike = None,
    *,
    trades: TableLike = None,
    confidence: float = 0.99,
    by_trade: bool = False,
    tolerance: float | None = None,
    table: TableOptions | None = None,
    scenarios_sheet: str | None = None,
    threads: int | None = None,
) -> ScenarioResults:
    """Revalues a job under stresses or historical moves, as `credit scenarios` does.

    Args:
        job: The path of a job file, or a dict of the same shape.
        scenarios: In place of the job's own, a table with a row for each scenario and a column of additions for each
            path, such as `curves.USD (bp)`.
        confidence: That of the value at risk and the expected shortfall.
        by_trade: Add each trade's profit and loss.
        scenarios_sheet: The sheet, if `scenarios` is a workbook.

    The other arguments are those of `price`.

    Raises:
        JobError: If the job or the scenarios are unusable.
    """
    given = ScenarioSource.of(Source.of(job, trades, tolerance, table), scenarios, scenarios_sheet)
    ready = given.of_job(given.source.read(threads), {})
    results = ScenarioResults(ready.run(0, len(ready), confidence, bool(by_trade)), ready.input_files())
    results._warn()
    return results


def schema() -> dict[str, Any]:
    """The JSON Schema of a job, which describes every key."""
    document: dict[str, Any] = json.loads(_native.schema())
    return document
