//! An interest-rate swap on real dates, free of default.

use super::{
    product::{Pricing, Product},
    request::Request,
};
use crate::{
    error::Result,
    market::{
        built::BuiltMarket,
        data::MarketData,
        gradient::{GradientTerm, MarketGradient},
    },
    names::{CurveName, Requirement},
    results::{
        figures::{Figure, FigureLayout, Figures, Record, Unit, Value},
        priced::{PAID_AMOUNT, PAYMENT_DATE, Priced, Profiles},
    },
};
use credit_market::{GradientSum, ResolvedSwap, SwapCashFlow, SwapCurves};
use credit_numerics::{Accuracy, Estimate, Price, Pricer};

impl Figure {
    /// The fixed rate at which a swap would be worth nothing.
    pub const PAR_RATE: Self = Self::new("par_rate", Unit::Percent);
    /// A swap's part of the CVA of its netting set.
    pub const CVA_CONTRIBUTION: Self = Self::new("cva_contribution", Unit::Amount);
    /// Its part of the DVA.
    pub const DVA_CONTRIBUTION: Self = Self::new("dva_contribution", Unit::Amount);
}

static ALONE: FigureLayout = FigureLayout {
    single: &[Figure::PAR_RATE, Figure::ACCRUED],
    list: None,
};

static IN_A_SET: FigureLayout = FigureLayout {
    single: &[
        Figure::PAR_RATE,
        Figure::ACCRUED,
        Figure::CVA_CONTRIBUTION,
        Figure::DVA_CONTRIBUTION,
    ],
    list: None,
};

/// The words for the months between a leg's payments.
const PERIODS: [&str; 12] = [
    "1M", "2M", "3M", "4M", "5M", "6M", "7M", "8M", "9M", "10M", "11M", "1Y",
];

impl Product {
    /// A swap that `discount` discounts. Its floating rate is read from `projection`, or else from the same curve.
    ///
    /// The swap's own notionals are multiplied by the trade's. [`Trade::in_netting_set`](crate::Trade::in_netting_set)
    /// puts it under an [`xva`](Self::xva).
    pub fn swap(
        swap: ResolvedSwap,
        discount: impl Into<CurveName>,
        projection: Option<CurveName>,
    ) -> Self {
        Self::new(PlainSwap {
            swap,
            discount: discount.into(),
            projection,
        })
    }
}

#[derive(Debug)]
pub(crate) struct PlainSwap {
    pub(super) swap: ResolvedSwap,
    pub(super) discount: CurveName,
    projection: Option<CurveName>,
}

impl PlainSwap {
    pub(super) fn curves<'a>(&self, market: &'a BuiltMarket) -> Result<SwapCurves<'a>> {
        let projection = self.projection.as_ref().map(|name| market.curve(name));
        let projection = projection.transpose()?.map(|own| own.curve());
        Ok(SwapCurves::new(
            market.curve(&self.discount)?.curve(),
            projection,
        ))
    }

    /// The terms for the basis of its projection curve over its discount curve, from the derivatives of a value by the
    /// logarithm of each floating coupon's amount.
    pub(super) fn basis_terms(
        &self,
        market: &BuiltMarket,
        by_coupon: &[f64],
    ) -> Result<Vec<GradientTerm>> {
        let Some(projection) = &self.projection else {
            return Ok(Vec::new());
        };
        let coupons = self.swap.flows(self.curves(market)?).coupons;
        let of_growth = |(name, sign): (&CurveName, f64)| {
            let mut sum = GradientSum::new(market.curve(name)?.curve());
            for (coupon, derivative) in coupons.iter().zip(by_coupon) {
                sum.add_payment(coupon.start, sign * derivative);
                sum.add_payment(coupon.end, -sign * derivative);
            }
            Ok(GradientTerm::Curve(name.clone(), sum.finish()))
        };
        [(projection, 1.0), (&self.discount, -1.0)]
            .into_iter()
            .map(of_growth)
            .collect()
    }
}

/// A swap's figures with its parts of its netting set's CVA and DVA, which are `None` if the set has no price.
pub(crate) fn with_contributions(priced: &Priced, parts: Option<[f64; 2]>) -> Figures {
    let own = priced.details.figures().map(|(_, number)| number);
    let parts = [0, 1].map(|side| parts.map(|both| both[side]));
    Figures::new(&IN_A_SET, own.take(ALONE.single.len()).chain(parts))
}

/// Values a swap per unit of its first notional.
struct OnCurves<'a>(SwapCurves<'a>);

impl Pricer<ResolvedSwap> for OnCurves<'_> {
    type Details = [Option<f64>; 2];

    fn price(
        &self,
        swap: &ResolvedSwap,
        _: &Accuracy,
    ) -> credit_numerics::Result<Price<Self::Details>> {
        let per_unit = 1.0 / swap.terms().notional();
        let found = swap.value(self.0)?;
        let mut price = Price::new(
            Estimate::new(found.value, found.error) * per_unit,
            "closed-form",
        )?;
        price.warnings = swap.warnings();
        Ok(price.with_details([found.par_rate, Some(found.accrued * per_unit)]))
    }

    /// The price projects each coupon and discounts it. Here each is a pair of bonds instead, as under a model.
    fn second_price(
        &self,
        swap: &ResolvedSwap,
        _: &Accuracy,
    ) -> credit_numerics::Result<Option<Price>> {
        let flows = swap.flows(self.0);
        let factor = |time: f64| self.0.discount().factor(time);
        let known = flows
            .payments
            .iter()
            .map(|due| due.amount * factor(due.time));
        let floating = flows.coupons.iter().map(|coupon| coupon.value(factor));
        let value: Estimate = known.chain(floating).map(Estimate::rounded).sum();
        Price::new(value * (1.0 / swap.terms().notional()), "replication").map(Some)
    }

    fn credit_part(&self, _: &ResolvedSwap, _: &Price<Self::Details>) -> f64 {
        0.0
    }
}

impl Pricing for PlainSwap {
    fn kind(&self) -> &'static str {
        "swap"
    }

    fn requirements(&self) -> Vec<Requirement> {
        let curves = [&self.discount].into_iter().chain(&self.projection);
        curves.cloned().map(Requirement::Curve).collect()
    }

    fn terms(&self) -> Record {
        let terms = self.swap.terms();
        let rules = terms.conventions();
        let period = |months: u8| Value::Word(PERIODS[usize::from(months) - 1]);
        let mut record = vec![
            ("side", Value::Word(terms.side().name())),
            ("start", Value::Date(terms.start())),
            ("maturity", Value::Date(terms.maturity())),
            (
                "fixed_rate",
                Value::Number(terms.fixed_rate(), Unit::Percent),
            ),
            ("fixed_frequency", period(rules.fixed_months)),
            ("fixed_day_count", Value::Word(rules.fixed_day_count.name())),
            ("floating", Value::Word(rules.floating.name())),
            ("floating_frequency", period(rules.floating_months)),
            (
                "floating_day_count",
                Value::Word(rules.floating_day_count.name()),
            ),
            ("spread", Value::Number(terms.spread(), Unit::Rate)),
            (
                "payment_lag",
                Value::Number(rules.payment_lag.into(), Unit::Count),
            ),
            ("calendar", Value::Word(rules.calendar.name())),
            ("adjustment", Value::Word(rules.adjustment.name())),
        ];
        record.extend(
            rules
                .end_of_month
                .then_some(("end_of_month", Value::Word("true"))),
        );
        record.extend(
            self.swap
                .fixing()
                .map(|rate| ("fixing", Value::Number(rate, Unit::Percent))),
        );
        record
    }

    fn horizon(&self) -> f64 {
        self.swap.horizon()
    }

    fn units(&self) -> f64 {
        self.swap.terms().notional()
    }

    fn validate(&self, data: &MarketData) -> Result<()> {
        data.check_date(Some(self.swap.valuation_date()))?;
        let mut curves = [&self.discount].into_iter().chain(&self.projection);
        curves.try_for_each(|name| data.curve(name).map(drop))
    }

    fn price(&self, market: &BuiltMarket, request: &Request) -> Result<Priced> {
        let pricer = OnCurves(self.curves(market)?);
        request.price(&pricer, &self.swap, |figures| Figures::new(&ALONE, figures))
    }

    /// With a projection curve it has none. Full moves leave a swap that is one of that curve's quotes exactly no risk to
    /// the others, where the linear part would leave it some.
    fn gradient(
        &self,
        market: &BuiltMarket,
        _request: &Request,
        _unmoved: &Priced,
    ) -> Result<MarketGradient> {
        if self.projection.is_some() {
            return Ok(None);
        }
        let curves = self.curves(market)?;
        let flows = self.swap.flows(curves);
        let discount = curves.discount();
        let per_unit = 1.0 / self.units();
        let mut sum = GradientSum::new(discount);
        for due in &flows.payments {
            sum.add_payment(due.time, per_unit * due.amount * discount.factor(due.time));
        }
        for coupon in &flows.coupons {
            let value = per_unit * coupon.value(|time| discount.factor(time));
            sum.add_payment(coupon.start, value);
            sum.add_payment(coupon.end, -value);
            sum.add_payment(coupon.payment, value);
        }
        let term = GradientTerm::Curve(self.discount.clone(), sum.finish());
        Ok(Some(vec![term]))
    }

    /// A default of its counterparty is counted in its netting set.
    fn value_at_default(&self, _market: &BuiltMarket, _accuracy: &Accuracy) -> Result<Option<f64>> {
        Ok(None)
    }

    fn has_profiles(&self) -> bool {
        true
    }

    fn profiles(&self, market: &BuiltMarket, request: &Request) -> Result<Profiles> {
        let scale = request.notional / self.units();
        let flows = self.swap.cash_flows(self.curves(market)?);
        Ok(Profiles {
            cash_flows: flows.iter().map(|flow| cash_flow(flow, scale)).collect(),
            ..Profiles::default()
        })
    }
}

fn cash_flow(flow: &SwapCashFlow, scale: f64) -> Record {
    let amount = |amount: f64| Value::Number(scale * amount, Unit::Amount);
    vec![
        (
            "leg",
            Value::Word(if flow.is_floating {
                "floating"
            } else {
                "fixed"
            }),
        ),
        ("accrual_start", Value::Date(flow.start)),
        ("accrual_end", Value::Date(flow.end)),
        (PAYMENT_DATE, Value::Date(flow.payment)),
        ("notional", amount(flow.notional)),
        ("accrual", Value::Number(flow.accrual, Unit::Factor)),
        ("rate", Value::Number(flow.rate, Unit::Percent)),
        (PAID_AMOUNT, amount(flow.amount)),
        (
            "discount_factor",
            Value::Number(flow.discount_factor, Unit::Factor),
        ),
        ("present_value", amount(flow.amount * flow.discount_factor)),
    ]
}
