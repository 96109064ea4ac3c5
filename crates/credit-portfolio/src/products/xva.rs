//! The CVA and the DVA of the swaps that name one netting set.

pub(crate) mod members;
pub(crate) mod terms;

use super::{
    product::{Pricing, Product},
    request::Request,
    swap::PlainSwap,
};
use crate::{
    error::{Error, Result},
    market::{built::BuiltMarket, data::MarketData, gradient::RoughGradient},
    names::Requirement,
    results::{
        figures::{Figure, FigureLayout, Figures, Record, Unit, Value},
        priced::{ExposurePoint, Priced, Profiles},
    },
    warning::{Warning, WarningKind},
};
use ccirs::{Counterparty, Shortcuts, Xva, XvaSwap};
use credit_market::{Date, Tenor, years_between};
use credit_numerics::{Accuracy, Plan, Pricer};
use indexmap::IndexSet;
use members::Member;
use terms::XvaTerms;

impl Figure {
    /// The expected loss from the counterparty's default.
    pub const CVA: Self = Self::new("cva", Unit::Amount);
    /// The counterparty's expected loss from our own.
    pub const DVA: Self = Self::new("dva", Unit::Amount);
    /// The value of a netting set's swaps, free of default.
    pub const NET_VALUE: Self = Self::new("net_value", Unit::Amount);
}

static LAYOUT: FigureLayout = FigureLayout {
    single: &[Figure::CVA, Figure::DVA, Figure::NET_VALUE],
    list: None,
};

/// An exposure is not multiplied by a probability of default, so it is held to this many times the tolerance.
const EXPOSURE_TOLERANCES: f64 = 20.0;

/// The most dates of a profile that is chosen for the user: enough for a line in a chart.
const MOST_DATES: u32 = 80;

/// A model's discount factors may differ from a swap's curve by this share before a warning says so.
const CURVE_GAP: f64 = 1e-6;

impl Product {
    /// The adjustments of a netting set. Its swaps are the trades of the portfolio that
    /// [name](crate::Trade::in_netting_set) this trade's id.
    ///
    /// Its value is the DVA less the CVA, and its tolerance is per unit of its swaps' gross notional.
    pub fn xva(terms: XvaTerms) -> Self {
        Self::new(NettedSwaps::new(terms, None))
    }
}

#[derive(Debug)]
pub(crate) struct NettedSwaps {
    terms: XvaTerms,
    /// `None` until a portfolio has found them.
    members: Option<Result<Vec<Member>>>,
    /// The curves that they read.
    curves: Vec<Requirement>,
    gross_notional: f64,
}

impl NettedSwaps {
    fn new(terms: XvaTerms, members: Option<Result<Vec<Member>>>) -> Self {
        let found = || members.iter().flatten().flatten();
        let curves: IndexSet<_> = found().flat_map(|own| own.product.requirements()).collect();
        let notionals = found().map(|own| own.size * own.product.pricing().units());
        Self {
            terms,
            curves: curves.into_iter().collect(),
            gross_notional: notionals.reduce(|sum, own| sum + own).unwrap_or(1.0),
            members,
        }
    }

    /// Each swap with its trade.
    fn swaps(&self) -> Result<impl Iterator<Item = (&Member, &PlainSwap)>> {
        let members = match &self.members {
            Some(Ok(members)) => members,
            Some(Err(error)) => return Err(error.clone()),
            None => return Err(Error::EmptyNettingSet),
        };
        Ok(members
            .iter()
            .filter_map(|own| Some((own, own.product.downcast_ref()?))))
    }

    fn contract(&self, market: &BuiltMarket, request: &Request) -> Result<Xva> {
        let mut swaps = Vec::new();
        for (member, own) in self.swaps()? {
            swaps.push(XvaSwap::new(&own.swap, own.curves(market)?).scaled(member.size)?);
        }
        self.terms.contract(swaps, market, request)
    }

    /// The sum of the swaps' own values, per unit of gross notional.
    fn net_value(&self, market: &BuiltMarket) -> Result<f64> {
        let mut sum = 0.0;
        for (member, own) in self.swaps()? {
            let value = own.swap.value(own.curves(market)?);
            sum += member.size * value.map_err(|error| member.failure(error.into()))?.value;
        }
        Ok(sum / self.gross_notional)
    }

    /// A warning for each curve that discounts a swap, if the model has other discount factors.
    fn curve_gaps(&self, model: &Counterparty, market: &BuiltMarket) -> Result<Vec<Warning>> {
        let horizon = self.horizon();
        let mut warnings = Vec::new();
        for name in self
            .swaps()?
            .map(|(_, own)| &own.discount)
            .collect::<IndexSet<_>>()
        {
            let curve = market.curve(name)?.curve();
            let times = curve
                .dates()
                .filter(|&time| time < horizon)
                .chain([0.5 * horizon, horizon]);
            let gaps =
                times.map(|time| (model.discount_factor(time) / curve.factor(time) - 1.0).abs());
            let gap = gaps.fold(0.0, f64::max);
            if gap > CURVE_GAP {
                let message = format!(
                    "the model's discount factors differ from those of the swaps' curve `{name}` by up to {:.2e} of \
                     themselves, and the exposure is on the model's; put its rate on that curve, or fit it exactly",
                    gap
                );
                warnings.push(Warning::new(WarningKind::Input, message));
            }
        }
        Ok(warnings)
    }

    fn exposure(
        &self,
        (model, set): (&Counterparty, &Xva),
        dates: &[Date],
        request: &Request,
    ) -> Result<(Vec<ExposurePoint>, Vec<Warning>)> {
        let Some(today) = self.today() else {
            return Ok(Default::default());
        };
        let times: Vec<f64> = dates
            .iter()
            .map(|&date| years_between(today, date))
            .collect();
        let tolerance = (EXPOSURE_TOLERANCES * request.accuracy.tolerance()).min(1.0);
        let accuracy = request.accuracy.clone().with_tolerance(tolerance)?;
        let profile = model.exposure_profile(set, &times, self.terms.quantile, &accuracy)?;
        let doubt =
            |message| Warning::new(WarningKind::Profile, format!("in the exposure, {message}"));
        let warnings = profile.warnings.iter().map(doubt).collect();
        let points = profile
            .details
            .iter()
            .zip(dates)
            .map(|(point, &date)| ExposurePoint {
                date: Some(date),
                time: point.time,
                expected: request.notional * point.expected.value,
                expected_negative: Some(request.notional * point.expected_negative.value),
                peak: Some(request.notional * point.peak),
                given_default: point.given_default.map(|own| request.notional * own.value),
            });
        Ok((points.collect(), warnings))
    }

    fn today(&self) -> Option<Date> {
        Some(self.swaps().ok()?.next()?.1.swap.valuation_date())
    }

    /// Today, and equal steps of whole months up to the first date with nothing left.
    fn chosen_dates(&self) -> Result<Vec<Date>> {
        let months = (12.0 * self.horizon()).ceil() as u32;
        let step = months.div_ceil(MOST_DATES).max(1);
        let mut dates = Vec::from_iter(self.today());
        for index in 0..months.div_ceil(step) as usize {
            dates.push(Tenor::months(step)?.after(dates[index]));
        }
        Ok(dates)
    }
}

/// The name of the type.
const KIND: &str = "xva";

impl Product {
    /// Whether swaps can name it as their netting set, even if it has failed.
    pub(crate) fn is_netting_set(&self) -> bool {
        self.kind() == KIND
    }
}

impl Pricing for NettedSwaps {
    fn kind(&self) -> &'static str {
        KIND
    }

    fn requirements(&self) -> Vec<Requirement> {
        let models = self.terms.models().cloned().map(Requirement::Model);
        models.chain(self.curves.iter().cloned()).collect()
    }

    fn terms(&self) -> Record {
        let count = self.swaps().map_or(0, Iterator::count);
        let mut record = vec![("swaps", Value::Number(count as f64, Unit::Count))];
        record.extend(self.terms.record());
        record.push(("years", Value::Number(self.horizon(), Unit::Years)));
        record
    }

    fn horizon(&self) -> f64 {
        let swaps = self.swaps().into_iter().flatten();
        let last_payment = swaps.map(|(_, own)| own.swap.horizon()).fold(0.0, f64::max);
        last_payment + self.terms.collateral.margin_period()
    }

    fn units(&self) -> f64 {
        self.gross_notional
    }

    fn validate(&self, data: &MarketData) -> Result<()> {
        self.terms.validate(data)?;
        match &self.members {
            Some(Ok(members)) => members::validate(members, self.terms.rate_model(), data),
            Some(Err(error)) => Err(error.clone()),
            None => Ok(()),
        }
    }

    fn price(&self, market: &BuiltMarket, request: &Request) -> Result<Priced> {
        let net_value = self.net_value(market)?;
        let model = self.terms.counterparty(market)?;
        let set = self.contract(market, request)?;
        let price = model.price(&set, request.accuracy)?;
        let parts = model.contributions(&set, &price)?;
        let mut priced = request.finish(&model, &set, price, |details| {
            Figures::new(
                &LAYOUT,
                [details.cva.value, details.dva.value, net_value].map(Some),
            )
        })?;
        priced.warnings.extend(self.curve_gaps(&model, market)?);
        priced.warnings.extend(members::doubts(self.swaps()?));

        let extras = priced.details.extras_mut();
        extras.contributions = parts
            .iter()
            .map(|own| [own.cva, own.dva].map(|part| request.notional * part))
            .collect();
        if !self.terms.exposure_dates.is_empty() {
            let (points, warnings) =
                self.exposure((&model, &set), &self.terms.exposure_dates, request)?;
            extras.profiles.exposure = points;
            priced.warnings.extend(warnings);
        }
        Ok(priced)
    }

    fn bumped_value(
        &self,
        market: &BuiltMarket,
        request: &Request,
        _unmoved: &Priced,
    ) -> Result<f64> {
        let set = self.contract(market, request)?;
        let price = self
            .terms
            .counterparty(market)?
            .price(&set, request.accuracy)?;
        Ok(request.notional * price.value)
    }

    fn shortcuts(&self, plan: &Plan) -> Option<Shortcuts> {
        Shortcuts::new(plan)
    }

    fn rough_gradient(
        &self,
        market: &BuiltMarket,
        request: &Request,
    ) -> Result<Option<RoughGradient>> {
        let model = self.terms.counterparty(market)?;
        let Some(found) = model.gradient(&self.contract(market, request)?, request.accuracy)?
        else {
            return Ok(None);
        };
        let mut terms = self.terms.gradient_terms(market, &found)?;
        for ((_, own), by_coupon) in self.swaps()?.zip(&found.coupons) {
            terms.extend(own.basis_terms(market, by_coupon)?);
        }
        let value = found.value;
        Ok(Some(RoughGradient { value, terms }))
    }

    fn variance_gradient(
        &self,
        market: &BuiltMarket,
        request: &Request,
    ) -> Result<Option<Vec<f64>>> {
        let model = self.terms.counterparty(market)?;
        Ok(model.variance_gradient(&self.contract(market, request)?, request.accuracy)?)
    }

    fn gross_value(&self, priced: &Priced) -> f64 {
        let parts = [Figure::CVA, Figure::DVA].map(|part| priced.details.figure(part));
        parts.into_iter().flatten().map(f64::abs).sum()
    }

    fn repeats_its_price(&self) -> bool {
        true
    }

    /// The adjustment for a default of the counterparty now is the loss on the swaps.
    fn value_at_default(&self, market: &BuiltMarket, accuracy: &Accuracy) -> Result<Option<f64>> {
        let set = self.contract(market, &Request::value(accuracy))?;
        Ok(Some(-set.loss_at_default(self.net_value(market)?)))
    }

    fn has_profiles(&self) -> bool {
        self.terms.exposure_dates.is_empty()
    }

    fn profiles(&self, market: &BuiltMarket, request: &Request) -> Result<Profiles> {
        let model = self.terms.counterparty(market)?;
        let set = self.contract(market, request)?;
        let (exposure, _) = self.exposure((&model, &set), &self.chosen_dates()?, request)?;
        Ok(Profiles {
            exposure,
            ..Profiles::default()
        })
    }
}
