"""A cluster of separate processes gives one machine's results, even if a worker dies."""

import json
import logging
import os
import shutil
import signal
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import credit_pricing as cp
import numpy as np
import pytest
from conftest import LEHMAN, STARTERS, small_job
from credit_pricing import distributed
from distributed import Client, LocalCluster, WorkerPlugin

pytestmark = pytest.mark.filterwarnings("ignore::credit_pricing.PricingWarning")


@pytest.fixture(scope="module")
def client(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Client]:
    """Its workers stay in a folder that has none of a test's files."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("workers"))
        cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as own:
        yield own


def book(count: int) -> dict[str, Any]:
    """Trades on two names and on their own quotes in turn, of which the last fails."""
    models = [("acme", "beta", None)[position % 3] for position in range(count)]
    return {
        "type": ["standard_cds"] * count,
        "model": models,
        "discount": [None if model else "USD" for model in models],
        "quoted_spread": [None if model else 0.02 for model in models],
        "recovery": [0.4] * (count - 1) + [7],
        "maturity": [f"{1 + position % 7}Y" for position in range(count)],
        "coupon": [0.01] * count,
        "notional": np.random.default_rng(1).uniform(1e5, 1e7, count),
    }


def assert_same(one: Any, other: Any) -> None:
    # As text, the order of the keys counts too.
    assert json.dumps(one.to_dict()).split(",") == json.dumps(other.to_dict()).split(",")
    assert one.to_pandas().equals(other.to_pandas())
    assert sorted(one.failures) == sorted(other.failures)


@pytest.mark.parametrize("name", ["xva", "index", "bonds", "ratings"])
def test_prices_risk_hedges_and_profiles_equal_one_machine(client: Client, name: str) -> None:
    job = STARTERS / f"{name}.toml"
    options: dict[str, Any] = {"hedges": True, "profiles": True}
    assert_same(distributed.price(job, client=client, tasks=4, **options), cp.price(job, **options))


@pytest.mark.parametrize("flag", ["risk", "check", "hedges", "profiles", "terms"])
def test_a_frame_keeps_its_order_and_its_totals(client: Client, flag: str) -> None:
    # More trades than have profiles.
    options: dict[str, Any] = {"trades": book(50), flag: True}
    assert_same(distributed.price(small_job(), client=client, tasks=5, **options), cp.price(small_job(), **options))


def tasks_and_fits(log: pytest.LogCaptureFixture) -> list[tuple[int, int]]:
    """Those of each round since the last look."""
    rounds: list[Any] = [record.args for record in log.records if record.name == distributed.__name__]
    log.clear()
    return rounds


def two_counterparties() -> dict[str, Any]:
    """Two fitted names, each with a netting set, on one rate that is fitted to swaptions."""
    job = small_job()
    swaptions = [{"expiry": f"{years}Y", "maturity": "5Y", "volatility": "90bp"} for years in (1, 3)]
    job["models"]["rates"] = {"type": "hull_white", "discount": "USD", "speed": 0.03, "swaptions": swaptions}
    intensity = {"initial": 0.005, "speed": 0.4, "mean": 0.01, "volatility": 0.05}
    swap = {"type": "swap", "discount": "USD", "start": "1Y", "maturity": "3Y", "fixed_rate": 0.04}
    job["trades"] = []
    for name in ("acme", "beta"):
        model = {"type": "ccirs", "rate": "rates", "intensity": intensity, "correlation": 0.3}
        job["models"][f"{name}_fit"] = model | {"fit": {"to": name, "exact": True}}
        job["trades"] += [{"id": name, "type": "xva", "model": f"{name}_fit"}, swap | {"netting_set": name}]
    return job


def test_a_rate_that_two_parts_need_is_fitted_once(client: Client, caplog: pytest.LogCaptureFixture) -> None:
    caplog.set_level(logging.INFO, distributed.__name__)
    job = two_counterparties()
    results = distributed.price(job, client=client, tasks=2, hedges=True)
    assert tasks_and_fits(caplog) == [(1, 1), (2, 2)]
    assert not results.failures
    assert_same(results, cp.price(job, hedges=True))


@pytest.mark.parametrize(
    ("job", "path", "fits"),
    [
        (two_counterparties(), "models.acme.spreads (bp)", [1, 2]),
        (LEHMAN, "models.lehman_jumps.correlation (%)", [2]),
        (STARTERS / "index.toml", "curves.* (bp)", [1]),
        (STARTERS / "firm.toml", "models.*.debt (%)", [2]),
    ],
)
def test_scenario_tasks_fit_nothing_that_has_not_moved(
    client: Client, caplog: pytest.LogCaptureFixture, job: Any, path: str, fits: list[int]
) -> None:
    caplog.set_level(logging.INFO, distributed.__name__)
    options: dict[str, Any] = {"scenarios": {path: [-1, 1, 2]}, "by_trade": True}
    results = distributed.scenarios(job, client=client, tasks=3, **options)
    assert tasks_and_fits(caplog) == [(count, count) for count in fits] + [(3, 0)]
    assert not results.failures
    assert_same(results, cp.scenarios(job, **options))


def test_workers_need_no_files(client: Client, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    shutil.copy(STARTERS / "market.toml", "job.toml")
    # Under the second scenario no spread is left, so it fails.
    Path("moves.csv").write_text("name,models.acme (bp)\nup,5\nimpossible,-9000\ndown,-5\n")
    assert not any(client.run(os.path.exists, "job.toml").values())
    spread = distributed.scenarios("job.toml", "moves.csv", client=client, tasks=3, by_trade=True)
    assert_same(spread, cp.scenarios("job.toml", "moves.csv", by_trade=True))
    assert [name for name, _ in spread.failures] == ["impossible"]


class DiesOnce(WorkerPlugin):
    """Kills the first worker that starts a task while it holds the result of an earlier one."""

    def __init__(self, mark: Path) -> None:
        self.mark = mark
        self.has_result = False

    def transition(self, key: Any, start: Any, finish: Any, **details: Any) -> None:
        if "credit-part" not in str(key):
            return
        self.has_result |= finish == "memory"
        if finish == "executing" and self.has_result:
            try:
                self.mark.touch(exist_ok=False)
            except FileExistsError:
                return
            os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.parametrize("task", ["price", "scenarios"])
def test_a_killed_worker_loses_nothing(client: Client, tmp_path: Path, task: str) -> None:
    options: dict[str, Any] = {"trades": book(60)}
    options |= {"risk": True} if task == "price" else {"scenarios": {"curves.USD (bp)": np.arange(-20, 20)}}
    client.wait_for_workers(2, timeout=120)
    client.register_plugin(DiesOnce(tmp_path / "died"), name="dies-once")
    results = getattr(distributed, task)(small_job(), client=client, tasks=8, **options)
    assert (tmp_path / "died").exists()
    assert_same(results, getattr(cp, task)(small_job(), **options))
