"""The standard CDS in itofin, a native library behind thin bindings, on the inputs of `src/peers/isda.rs`."""

import math

import itofin
from isda import RECOVERY, SPREADS, ZERO_RATES
from itofin import instruments, pricingengines, quotes, termstructures, time
from timing import serve

TRADE, MATURITY = time.Date(9, 10, 2024), time.Date(20, 12, 2029)
TIME, ACCRUAL = time.DayCounter.actual365_fixed(), time.DayCounter.actual360()
ISDA = instruments.PricingModel.Isda
BASIS_POINT = 1e-4

SETTINGS = itofin.Settings()
SETTINGS.set_evaluation_date(TRADE)
DISCOUNT = termstructures.DiscountCurve(
    [TRADE] + [TRADE + 365 * years for years in ZERO_RATES],
    [1.0] + [math.exp(-rate * years) for years, rate in ZERO_RATES.items()],
    TIME,
)


def contract(coupon: float) -> instruments.CreditDefaultSwap:
    """Five years of protection on a unit."""
    return instruments.MakeCreditDefaultSwap(MATURITY, coupon, SETTINGS, nominal=1.0, trade_date=TRADE).build()


def upfront() -> list[float]:
    """The clean upfront of a five-year contract with a coupon of 100 bp, quoted at 250 bp."""
    hazard = contract(0.025).implied_hazard_rate(0.0, DISCOUNT, TIME, RECOVERY, 1e-10, ISDA)
    curve = termstructures.FlatHazardRate.with_rate(TRADE, hazard, TIME)
    traded = contract(0.01)
    traded.set_isda_engine(pricingengines.IsdaCdsEngine(curve, RECOVERY, DISCOUNT, SETTINGS))
    return [traded.fair_upfront()]


def hazard_curve(spreads: list[quotes.SimpleQuote]) -> termstructures.PiecewiseDefaultCurve:
    """The curve through eight par spreads. It is bootstrapped when it is read, and again after a spread changes."""
    calendar, rule = time.Calendar.weekends_only(), time.DateGeneration.CDS2015
    helpers = [
        termstructures.SpreadCdsHelper.with_terms(
            spread,
            time.Period(months, "Months"),
            0,
            calendar,
            time.Frequency.Quarterly,
            time.BusinessDayConvention.Following,
            rule,
            ACCRUAL,
            RECOVERY,
            DISCOUNT,
            SETTINGS,
            model=ISDA,
        )
        for months, spread in zip(SPREADS, spreads, strict=True)
    ]
    return termstructures.PiecewiseDefaultCurve(TRADE, helpers, TIME)


def bootstrap() -> list[float]:
    """The ten-year survival probability."""
    return [hazard_curve([quotes.SimpleQuote(spread) for spread in SPREADS.values()]).survival_probability(10.0)]


def buckets() -> list[float]:
    """The change in the five-year contract's value as each spread in turn rises by a basis point."""
    spreads = [quotes.SimpleQuote(spread) for spread in SPREADS.values()]
    traded = contract(0.01)
    traded.set_isda_engine(pricingengines.IsdaCdsEngine(hazard_curve(spreads), RECOVERY, DISCOUNT, SETTINGS))
    unmoved = traded.npv()
    changes = []
    for spread, level in zip(spreads, SPREADS.values(), strict=True):
        spread.set_value(level + BASIS_POINT)
        changes.append(traded.npv() - unmoved)
        spread.set_value(level)
    return changes


if __name__ == "__main__":
    serve({"upfront": upfront, "bootstrap": bootstrap, "buckets": buckets})
