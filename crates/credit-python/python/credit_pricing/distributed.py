"""Books on a Dask cluster. It needs the extra `credit-pricing[dask]`, on the workers too.

The results are those of one machine, digit for digit and in order. Every file that the job reads is sent with it, so
the workers need no shared file system. Each task is a pure function, so Dask repeats those of a worker that dies.
"""

import logging
import uuid
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias, TypeVar

from . import _native
from ._errors import whole_number
from ._inputs import JobLike, ScenarioSource, Solved, Source, TableLike, TableOptions, Wanted, thread_count
from ._output import Output, Part, joined
from ._results import Results
from ._scenario_results import ScenarioResults

try:
    from distributed import Client, get_client
except ImportError as error:
    raise ImportError("credit_pricing.distributed needs Dask: pip install 'credit-pricing[dask]'") from error

__all__ = ["price", "scenarios"]

# Far more tasks than a scheduler handles well.
MOST_TASKS = 100_000

_LOG = logging.getLogger(__name__)

Outcome = TypeVar("Outcome")
# From the job, the fits so far, and its position among so many tasks.
Task: TypeAlias = Callable[[_native.Job, Solved, int, int], Outcome]


class _Parcel:
    """What every task of a round needs. Dask looks into lists, dicts and dataclasses, but not into this."""

    def __init__(self, source: Source, threads: int | None, solved: Solved, task: Task[Any]) -> None:
        self.version = _native.VERSION
        self.source = source
        self.threads = threads
        self.solved = solved
        self.task = task

    def deliver(self) -> "_Parcel":
        """As a task of its own, the scheduler keeps it and can send it again; scattered data dies with its worker."""
        return self

    def run(self, index: int, count: int) -> tuple[Any, int]:
        """The outcome of one of `count` tasks, and the number of fits that it made."""
        if self.version != _native.VERSION:
            raise RuntimeError(f"a worker has credit-pricing {_native.VERSION}, but must have {self.version}")
        job = self.source.read(self.threads)
        return self.task(job, self.solved, index, count), job.fit_count()


def _solve_fits(names: list[str], job: _native.Job, solved: Solved, index: int, count: int) -> Solved:
    return job.solve(names[index::count], solved)


def _price_part(wanted: Wanted, job: _native.Job, solved: Solved, index: int, count: int) -> Part:
    results, positions = job.price_part(wanted, index, count, solved)
    is_summed = (wanted.risk or wanted.hedges) and count > 1
    return Part(Output.of(results), positions, results.summands() if is_summed else [])


def _run_scenarios(
    given: ScenarioSource, confidence: float, by_trade: bool, job: _native.Job, solved: Solved, index: int, count: int
) -> bytes:
    ready = given.of_job(job, solved)
    start, end = (len(ready) * share // count for share in (index, index + 1))
    return ready.run(start, end, confidence, by_trade).to_bytes()


class _Call:
    """The rounds of tasks of one call. Each has the fits of those before it."""

    def __init__(self, client: Client | None, tasks: int | None, threads: int | None) -> None:
        thread_count(threads)
        self.threads = threads
        self.client = client or get_client()
        if tasks is None:
            self.most_tasks = max(1, sum(self.client.nthreads().values()))
        else:
            self.most_tasks = whole_number("tasks", tasks, 1, MOST_TASKS)
        self.solved: Solved = {}

    def share_fits(self, source: Source, rounds: list[list[str]]) -> None:
        """Makes the fits that later tasks would each make for themselves. They need no table of trades."""
        market = source.without_trade_table()
        for names in rounds:
            for solved in self.gather("fit", market, partial(_solve_fits, names), min(self.most_tasks, len(names))):
                self.solved = self.solved | solved

    def gather(self, name: str, source: Source, task: Task[Outcome], count: int) -> list[Outcome]:
        """The outcomes of so many tasks, in order."""
        label = uuid.uuid4().hex
        parcel = _Parcel(source, self.threads, self.solved, task)
        with warnings.catch_warnings():
            # The parcel is in the graph on purpose.
            warnings.filterwarnings("ignore", message="Sending large graph")
            delivered = self.client.submit(_Parcel.deliver, parcel, key=f"credit-job-{label}")
        futures = [
            self.client.submit(_Parcel.run, delivered, index, count, key=(f"credit-{name}-{label}", index))
            for index in range(count)
        ]
        try:
            done = self.client.gather(futures)
        except BaseException:
            self.client.cancel([delivered, *futures])
            raise
        _LOG.info("%d tasks made %d fits to the unmoved market", count, sum(fits for _, fits in done))
        return [outcome for outcome, _ in done]


def price(
    job: JobLike,
    trades: TableLike = None,
    *,
    client: Client | None = None,
    tasks: int | None = None,
    check: bool = False,
    risk: bool = False,
    hedges: bool = False,
    profiles: bool = False,
    terms: bool = False,
    tolerance: float | None = None,
    table: TableOptions | None = None,
    threads: int | None = 1,
) -> Results:
    """`credit_pricing.price` on a cluster.

    A netting set stays whole, and all the trades on a model go to one task. Each model is fitted once.

    Args:
        client: The current one by default.
        tasks: The most tasks; by default one for each thread of the cluster.
        threads: Those of each task.
    """
    source = Source.of(job, trades, tolerance, table)
    wanted = Wanted(check=check, risk=risk, hedges=hedges, profiles=profiles, terms=terms)
    ready = source.read()
    call = _Call(client, tasks, threads)
    count = ready.count_parts(wanted, call.most_tasks)

    source = source.holding(ready.input_files())
    if count > 1:
        call.share_fits(source, ready.shared_fits(for_scenarios=False))
    parts = call.gather("part", source, partial(_price_part, wanted), count)
    output = parts[0].output if count == 1 else joined(ready, parts, wanted, call.solved)
    results = Results(output, source, wanted, ready.input_files())
    results._warn()
    return results


def scenarios(
    job: JobLike,
    scenarios: TableLike = None,
    *,
    client: Client | None = None,
    tasks: int | None = None,
    trades: TableLike = None,
    confidence: float = 0.99,
    by_trade: bool = False,
    tolerance: float | None = None,
    table: TableOptions | None = None,
    scenarios_sheet: str | None = None,
    threads: int | None = 1,
) -> ScenarioResults:
    """`credit_pricing.scenarios` on a cluster.

    Each model is fitted once, and again only by a scenario that moves it. Each task values the whole book, and then
    revalues it under a run of the scenarios.

    Args:
        client: The current one by default.
        tasks: The most tasks; by default one for each thread of the cluster.
        threads: Those of each task.
    """
    given = ScenarioSource.of(Source.of(job, trades, tolerance, table), scenarios, scenarios_sheet)
    book = given.source.read()
    ready = given.of_job(book, {})
    call = _Call(client, tasks, threads)
    count = min(call.most_tasks, len(ready))

    source = given.source.holding(ready.input_files())
    if count > 1:
        call.share_fits(source, book.shared_fits(for_scenarios=True))
    runs = call.gather("part", source, partial(_run_scenarios, given, confidence, bool(by_trade)), count)
    results = ScenarioResults(ready.join(runs), ready.input_files())
    results._warn()
    return results
