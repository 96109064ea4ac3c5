"""The stubs, the GIL, Ctrl-C, the dependencies and the manual."""

import _thread
import re
import runpy
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import credit_pricing as cp
import pytest
from conftest import ROOT
from credit_pricing import _native


def test_the_stub_matches_the_native_module(tmp_path: Path) -> None:
    settings = str(ROOT / ".mypy.ini")
    line = [sys.executable, "-m", "mypy.stubtest", "--mypy-config-file", settings, "credit_pricing._native"]
    done = subprocess.run(line, capture_output=True, text=True, cwd=tmp_path, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


def test_only_numpy_is_imported() -> None:
    code = "import sys, credit_pricing; sys.exit(bool({'pandas', 'polars', 'dask'} & set(sys.modules)))"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_ctrl_c_ends_a_long_call() -> None:
    """The timer's thread can only interrupt if the GIL is free. To its end, the call would take minutes."""
    process = {"initial": 0.03, "speed": 0.4, "mean": 0.04, "volatility": 0.1}
    model = {"type": "ccirs", "rate": process, "intensity": process, "correlation": 0.5, "recovery": 0.4}
    swap = {"type": "ccirs", "model": "m", "maturity": 10, "frequency": 2, "fixed_rate": 0.04, "closeout": "restart"}
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        cp.sweep({"models": {"m": model}, "trades": [swap]}, {"correlation": "-0.9:0.9:10000"}, threads=1)
    assert caught.traceback[-1].name == "sweep"


def test_ctrl_c_ends_a_simulation_that_has_begun() -> None:
    """To its end, the one price would keep its thread for hours."""
    rate = {"initial": 0.03, "speed": 0.3, "mean": 0.05, "volatility": 0.02, "hurst": 0.7}
    firms = {name: {"base": 0.02, "rate_loading": 0.3} for name in "BC"}
    model = {"type": "contagion", "rate": rate, "firms": firms | {"A": {"base": 0.02, "on_default_of": {"B": 1, "C": 1}}}}
    bond = {"type": "zero_bond", "model": "m", "issuer": "A", "maturity": 10, "recovery": 0.4}
    job = {"tolerance": 1e-12, "monte_carlo": {"max_paths": 10**10}, "models": {"m": model}, "trades": [bond]}
    code = f"""
import _thread, threading, time, credit_pricing as cp
threading.Timer(0.3, _thread.interrupt_main).start()
try:
    cp.price({job!r})
except KeyboardInterrupt:
    is_busy = True
    while is_busy:
        before = time.process_time()
        time.sleep(0.3)
        is_busy = time.process_time() - before > 0.01
else:
    raise SystemExit("it was not interrupted")
"""
    subprocess.run([sys.executable, "-c", code], check=True, timeout=120)


@pytest.mark.parametrize("is_here", [True, False])
def test_a_panic_is_an_ordinary_exception(is_here: bool) -> None:
    with pytest.raises(RuntimeError, match="a bug in credit-pricing: on purpose"):
        _native.panic(is_here)


@pytest.mark.filterwarnings("ignore::credit_pricing.PricingWarning", "error::credit_pricing.FailureWarning")
def test_the_manual_runs(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    assert len(blocks) >= 5
    shutil.copy(ROOT / "docs/examples/lehman.toml", tmp_path)
    (tmp_path / "manual.py").write_text("\n".join(blocks))
    monkeypatch.chdir(tmp_path)
    runpy.run_path("manual.py")


def test_the_readme_runs(tmp_path: Path, monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]) -> None:
    [block] = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    shutil.copytree(ROOT / "crates/credit-cli/jobs/desk", tmp_path, dirs_exist_ok=True)
    (tmp_path / "readme.py").write_text(block)
    monkeypatch.chdir(tmp_path)
    runpy.run_path("readme.py")
    assert "acme-isda" in capsys.readouterr().out
