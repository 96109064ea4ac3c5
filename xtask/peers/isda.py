"""The standard CDS in QuantLib, on the inputs of `src/peers/isda.rs`."""

import math

import QuantLib as ql
from timing import serve

TRADE = ql.Date(9, 10, 2024)
ZERO_RATES = {1: 0.043, 2: 0.039, 3: 0.037, 4: 0.036, 5: 0.036, 6: 0.036, 7: 0.036, 10: 0.037, 15: 0.038}
SPREADS = {6: 0.006, 12: 0.007, 24: 0.009, 36: 0.011, 48: 0.013, 60: 0.015, 84: 0.017, 120: 0.018}
RECOVERY = 0.4
TIME, CALENDAR, RULE = ql.Actual365Fixed(), ql.WeekendsOnly(), ql.DateGeneration.CDS2015
ACCRUAL, LAST_ACCRUAL = ql.Actual360(), ql.Actual360(True)

ql.Settings.instance().evaluationDate = TRADE
DISCOUNT = ql.YieldTermStructureHandle(
    ql.DiscountCurve(
        [TRADE] + [TRADE + 365 * years for years in ZERO_RATES],
        [1.0] + [math.exp(-rate * years) for years, rate in ZERO_RATES.items()],
        TIME,
    )
)


def upfront() -> list[float]:
    """The clean upfront of a five-year contract with a coupon of 100 bp, quoted at 250 bp."""
    maturity = ql.cdsMaturity(TRADE, ql.Period(5, ql.Years), RULE)
    quarterly = ql.Period(ql.Quarterly)
    schedule = ql.Schedule(TRADE, maturity, quarterly, CALENDAR, ql.Following, ql.Unadjusted, RULE, False)
    settlement = CALENDAR.advance(TRADE, 3, ql.Days)
    dates = (schedule, ql.Following, ACCRUAL, True, True, TRADE, settlement)
    quoted, traded = (
        ql.CreditDefaultSwap(ql.Protection.Buyer, 1.0, 0.0, coupon, *dates, ql.FaceValueClaim(), LAST_ACCRUAL)
        for coupon in (0.025, 0.01)
    )
    hazard = quoted.impliedHazardRate(0.0, DISCOUNT, TIME, RECOVERY, 1e-10, ql.CreditDefaultSwap.ISDA)
    curve = ql.FlatHazardRate(TRADE, ql.QuoteHandle(ql.SimpleQuote(hazard)), TIME)
    traded.setPricingEngine(ql.IsdaCdsEngine(ql.DefaultProbabilityTermStructureHandle(curve), RECOVERY, DISCOUNT))
    return [traded.fairUpfront()]


def bootstrap() -> list[float]:
    """The ten-year survival probability on the curve through eight par spreads."""
    dates = (0, CALENDAR, ql.Quarterly, ql.Following, RULE, ACCRUAL)
    model = (RECOVERY, DISCOUNT, True, True, ql.Date(), LAST_ACCRUAL, True, ql.CreditDefaultSwap.ISDA)
    helpers = [
        ql.SpreadCdsHelper(spread, ql.Period(months, ql.Months), *dates, *model) for months, spread in SPREADS.items()
    ]
    return [ql.PiecewiseFlatHazardRate(TRADE, helpers, TIME).survivalProbability(10.0)]


if __name__ == "__main__":
    serve({"upfront": upfront, "bootstrap": bootstrap})
