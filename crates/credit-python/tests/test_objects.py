"""Curves, models, contracts and paths."""

import dataclasses
import datetime
import pickle
from typing import Any

import credit_pricing as cp
import numpy as np
import pytest
from conftest import small_job

TODAY = datetime.date(2025, 3, 27)
USD = cp.Curve(valuation_date=TODAY, currency="USD", swaps={"1Y": 0.041, "5Y": 0.038})
ACME = cp.MarketModel(discount=USD, recovery=0.4, spreads={"1Y": 0.006, "5Y": 0.012})
CIR = cp.MeanReversion(initial=0.015, speed=0.4, mean=0.02, volatility=0.1)


def test_objects_are_values() -> None:
    for item in (USD, ACME, cp.Cds(maturity=5, coupon=0.01)):
        assert pickle.loads(pickle.dumps(item)) == item
        assert hash(eval(repr(item), vars(cp) | {"datetime": datetime})) == hash(item)
    with pytest.raises(dataclasses.FrozenInstanceError):
        ACME.recovery = 0.5  # type: ignore[misc]
    with pytest.raises(TypeError):
        ACME.spreads["5Y"] = 0.1  # type: ignore[index]
    with pytest.raises(cp.JobError, match="recovery"):
        ACME.replace(recovery=2)


def test_a_fitted_model_prices_as_its_job_does() -> None:
    fit = cp.Fit(to=ACME, free=["intensity.initial", "intensity.mean"])
    model = cp.Ccirs(rate=CIR, intensity=CIR, correlation=0.0, fit=fit)
    job = small_job()
    process = dataclasses.asdict(CIR)
    job["models"]["cir"] = {"type": "ccirs", "rate": process, "intensity": process, "correlation": 0}
    job["models"]["cir"]["fit"] = {"to": "acme", "free": fit.free}
    job["trades"] = [{"type": "cds", "model": "cir", "maturity": years} for years in (2, 4)]
    expected = cp.price(job)
    assert list(model.price_all(cp.Cds(maturity=years) for years in (2, 4))["value"]) == list(expected["value"])
    assert model.parameters == expected.to_dict()["models"]["cir"]["parameters"]
    # A bond that recovers nothing is worth the discounted survival.
    bond = model.price(cp.ZeroBond(maturity=3, recovery=0))
    assert model.survival(3) * model.discount_factor(3) == pytest.approx(bond.value, abs=2e-6)


def test_a_netting_set_and_an_index_are_made_of_objects() -> None:
    rates = cp.HullWhite(discount=USD, speed=0.03, volatility=0.01)
    swap = cp.Swap(discount=USD, start="1Y", maturity="5Y", fixed_rate=0.04)
    price = ACME.price(cp.Xva(rates=rates, swaps=[swap]))
    assert price.net_value == pytest.approx(USD.price(swap).value, abs=1e-12)
    assert price.value == -price.cva < 0
    index = cp.Index(discount=USD, coupon=0.01, recovery=0.4, constituents=[ACME])
    single = ACME.price(cp.StandardCds(maturity="5Y", coupon=0.01))
    assert index.price(cp.CdsIndex(maturity="5Y")).value == pytest.approx(single.value, abs=1e-10)


def test_the_classes_have_the_keys_of_the_schema() -> None:
    """A key or a type that the job file gains must reach Python too."""
    job = cp.schema()["properties"]
    # What the pricing object supplies, and other spellings of keys that the classes have.
    spared = {"type", "model", "discount", "netting_set", "rating", "coupon_type", "call_date", "call_price"}
    spared |= {"threshold", "own_threshold", "margin_period"}
    for base, forms in ((cp.Model, job["models"]["additionalProperties"]), (cp.Contract, job["trades"]["items"])):
        classes: list[Any] = [own for own in vars(cp).values() if isinstance(own, type) and issubclass(own, base)]
        by_type = {getattr(own, "_type", None): own for own in classes}
        for form in forms["anyOf"]:
            keys = form["properties"]
            own = by_type[keys["type"]["anyOf"][0]["enum"][0]]
            assert set(keys) - spared <= {field.name.removesuffix("_") for field in dataclasses.fields(own)}, own


def test_survival_and_discounting_match_closed_forms() -> None:
    flat = cp.Curve(valuation_date=TODAY, flat=0.03)
    model = cp.MarketModel(discount=flat, recovery=0.4, hazards={"5Y": 0.02})
    times = np.array([[7.0, 0.0], [0.5, 7.0]])
    np.testing.assert_allclose(model.survival(times), np.exp(-0.02 * times), rtol=1e-13)
    np.testing.assert_allclose(flat.discount_factor(times), np.exp(-0.03 * times), rtol=1e-13)
    assert flat.discount_factor(datetime.date(2026, 3, 27)) == pytest.approx(np.exp(-0.03), rel=1e-13)
    with pytest.raises(cp.JobError, match="element 1"):
        model.survival([1, -1])


def test_conversions_broadcast_and_invert() -> None:
    spreads = np.array([[0.002], [0.025]])
    maturities = ["1Y", datetime.date(2030, 6, 20), "5Y"]
    upfronts = USD.upfront(spreads, maturity=maturities, coupon=0.01)
    trade = cp.StandardCds(maturity="1Y", coupon=0.01, quoted_spread=0.025, recovery=0.4)
    assert upfronts[1, 0] == USD.upfront(0.025, maturity="1Y", coupon=0.01) == USD.price(trade).clean_upfront
    back = USD.quoted_spread(upfronts, maturity=maturities, coupon=0.01)
    np.testing.assert_allclose(back, np.broadcast_to(spreads, (2, 3)), rtol=1e-10)
    with pytest.raises(cp.JobError, match="element 1.*quoted_spread"):
        USD.upfront([0.01, np.nan], maturity="5Y", coupon=0.01)


def test_paths_have_their_closed_form_moments() -> None:
    """With 20,000 paths, 5% is five standard errors of a variance, and more of these means."""
    size: dict[str, Any] = {"paths": 20_000, "seed": 1, "steps": 8, "horizon": 2.0}
    assert cp.fbm.paths(hurst=0.7, **size)[:, -1].var() == pytest.approx(2**1.4, rel=0.05)
    assert cp.fbm.noise(hurst=0.3, **size)[:, 0].var() == pytest.approx(0.25**0.6, rel=0.05)
    assert cp.fbm.paths_at([0.5, 3], hurst=0.7, paths=20_000, seed=1)[:, 1].var() == pytest.approx(3**1.4, rel=0.05)
    for draw in (cp.stochastic.cir_paths, cp.stochastic.ornstein_uhlenbeck_paths):
        ends = draw(initial=0.1, speed=0.5, mean=0.04, volatility=0.02, **size)[:, -1]
        assert ends.mean() == pytest.approx(0.04 + 0.06 * np.exp(-1), rel=0.05)
    pair = cp.stochastic.gbm_paths(initial=[1, 2], drift=0.1, volatility=0.2, correlation=[[1, 0.6], [0.6, 1]], **size)
    assert np.corrcoef(np.log(pair[:, :, -1]).T)[0, 1] == pytest.approx(0.6, rel=0.05)


def test_compound_poisson_paths_have_the_moments_of_their_law() -> None:
    """At time t the mean is frequency·t·E[Z], and the variance frequency·t·E[Z²]."""
    common: dict[str, Any] = {"frequency": 3, "horizon": 2, "steps": 4, "paths": 40_000, "seed": 1}
    laws: list[tuple[dict[str, Any], float, float]] = [
        ({"mean_size": -0.5}, -0.5, 0.5),
        ({"mean_size": 1, "size_deviation": 2}, 1, 5),
        ({"sizes": np.array([1, -1]), "probabilities": [0.75, 0.25]}, 0.5, 1),
    ]
    counts = 3 * np.linspace(0, 2, 5)
    for law, mean, mean_square in laws:
        paths = cp.stochastic.compound_poisson_paths(**common, **law)
        assert np.allclose(paths.mean(axis=0), counts * mean, rtol=0.03)
        assert np.allclose(paths.var(axis=0), counts * mean_square, rtol=0.05)
    with pytest.raises(cp.JobError, match="`mean_size` is missing"):
        cp.stochastic.compound_poisson_paths(**common, sizes=[1])
