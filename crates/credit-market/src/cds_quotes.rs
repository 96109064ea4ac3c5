//! A name's CDS quotes, and the hazard curve that reprices them.

mod bootstrap;
mod pillar;

pub use pillar::CdsQuote;

use crate::{
    Cds, CdsConventions, CdsDetails, Curve, Gradient, GradientCurves, IntensityModel, MarketModel,
    Side, Term,
    gradient::quotes::{QuoteJacobian, QuotedContract},
    hazard_solver::{RECOVERIES, search::Hazards},
    legs::Legs,
};
use bootstrap::Bootstrap;
use credit_numerics::{Accuracy, Error, Price, Result};
use pillar::Pillar;
use std::borrow::Cow;

/// The maturity that stands for a hazard with no dates of its own: the market's benchmark, in years.
const BENCHMARK_MATURITY: f64 = 5.0;

/// One name's quotes, kept in order of maturity.
///
/// With conventions they are standard contracts. Without, a quote at `5Y` is the quarterly [`Cds`] of maturity 5.
#[derive(Clone, Debug, PartialEq)]
pub struct CdsQuotes {
    conventions: Option<CdsConventions>,
    recovery: f64,
    /// At least one.
    pillars: Vec<Pillar>,
}

impl CdsQuotes {
    /// The most quotes that a name can have.
    pub const LIMIT: usize = 400;

    /// Quotes in any order, with the recovery that they assume.
    ///
    /// # Errors
    /// If the recovery is not from 0 to below 1, there are no quotes or more than [`LIMIT`](Self::LIMIT), a quote or
    /// its maturity is out of range, or two quotes have one maturity.
    pub fn new(
        conventions: Option<CdsConventions>,
        recovery: f64,
        quotes: impl IntoIterator<Item = (Term, CdsQuote)>,
    ) -> Result<Self> {
        RECOVERIES.check("recovery", recovery)?;
        let mut pillars = Vec::new();
        for (term, quote) in quotes.into_iter().take(Self::LIMIT + 1) {
            pillars.push(Pillar::new(conventions.as_ref(), term, quote)?);
        }
        let accepted = || format!("from 1 to {} quotes", Self::LIMIT);
        if pillars.is_empty() {
            return Err(Error::invalid("spreads", "empty", accepted()));
        }
        if pillars.len() > Self::LIMIT {
            return Err(Error::invalid("spreads", "too long", accepted()));
        }
        pillars.sort_by(|a, b| a.time.total_cmp(&b.time));
        if let Some([first, second]) = pillars.array_windows().find(|[a, b]| a.time == b.time) {
            let value = format!("a second quote for the maturity of {}", first.term);
            return Err(Error::invalid(second.name(), value, "the only one"));
        }
        Ok(Self {
            conventions,
            recovery,
            pillars,
        })
    }

    /// The par spreads that a model gives to the dates of its own hazard curve, or to five years if that has none.
    ///
    /// [`maturities`](Self::maturities) are then exactly those dates, so a bootstrap gives the curve back. With
    /// conventions each contract matures on the last whole day up to its date. Without, it matures at the date itself,
    /// and the tenor in [`quotes`](Self::quotes) is only the nearest one.
    ///
    /// # Errors
    /// If the recovery is not from 0 to below 1, or the curve has more than [`LIMIT`](Self::LIMIT) dates or one beyond
    /// a century. With conventions, also if two dates fall within one day or one within the trade date.
    pub fn implied_by(
        conventions: Option<CdsConventions>,
        recovery: f64,
        model: &MarketModel,
    ) -> Result<Self> {
        RECOVERIES.check("recovery", recovery)?;
        let mut times: Vec<f64> = model.hazard().dates().collect();
        if times.is_empty() {
            times.push(BENCHMARK_MATURITY);
        }
        if times.len() > Self::LIMIT {
            let value = format_args!("given at {} dates", times.len());
            let accepted = format!("given at no more than {}", Self::LIMIT);
            return Err(Error::invalid("hazard", value, accepted));
        }
        let pillars: Vec<Pillar> = times
            .into_iter()
            .map(|time| Pillar::at_time(conventions.as_ref(), time))
            .collect::<Result<_>>()?;
        if conventions.is_some()
            && let Some([first, _]) = pillars.array_windows().find(|[a, b]| a.term == b.term)
        {
            let value = format_args!("given twice on {}", first.term);
            return Err(Error::invalid("hazard", value, "given once for each day"));
        }
        let contracts = Self {
            conventions,
            recovery,
            pillars,
        };
        let spreads = contracts.par_spreads(model, &Accuracy::default())?.details;
        contracts.with_par_spreads(&spreads)
    }

    /// The same maturities with these par spreads, shortest first.
    ///
    /// # Errors
    /// If there is not one spread for each maturity, or one is outside [`Cds::COUPONS`].
    pub fn with_par_spreads(&self, spreads: &[f64]) -> Result<Self> {
        let pillars = self.at_par_spreads(spreads)?.map(Pillar::checked);
        Ok(Self {
            conventions: self.conventions.clone(),
            recovery: self.recovery,
            pillars: pillars.collect::<Result<_>>()?,
        })
    }

    /// The same quotes under another recovery.
    ///
    /// # Errors
    /// If it is not from 0 to below 1.
    pub fn with_recovery(&self, recovery: f64) -> Result<Self> {
        Ok(Self {
            recovery: RECOVERIES.check("recovery", recovery)?,
            ..self.clone()
        })
    }

    /// The recovery that the quotes assume.
    pub fn recovery(&self) -> f64 {
        self.recovery
    }

    /// The conventions of the quoted contracts; `None` if they have no dates.
    pub fn conventions(&self) -> Option<&CdsConventions> {
        self.conventions.as_ref()
    }

    /// The quotes, shortest first.
    pub fn quotes(&self) -> impl Iterator<Item = (Term, CdsQuote)> + '_ {
        self.pillars
            .iter()
            .map(|pillar| (pillar.term, pillar.quote))
    }

    /// The maturities in years, shortest first.
    pub fn maturities(&self) -> impl Iterator<Item = f64> + '_ {
        self.pillars.iter().map(|pillar| pillar.time)
    }

    /// The model whose hazard is flat between the maturities and reprices every quote. The hazard has no upper limit.
    ///
    /// # Errors
    /// If no such curve exists. The error names the quote and the bound that it breaks.
    pub fn bootstrap(&self, discount: &Curve) -> Result<MarketModel> {
        let pillars = self.pillars.iter().copied();
        let hazard = self.solve_hazard(pillars, discount, Hazards::NonNegative)?;
        MarketModel::new(discount.clone(), hazard)
    }

    /// How the `model` that was [bootstrapped](Self::bootstrap) from these quotes answers to them.
    ///
    /// # Errors
    /// If its hazard does not have one piece for each quote, or survival is so rare that a quote does not depend on its own.
    pub fn jacobian(&self, model: &MarketModel) -> Result<QuoteJacobian> {
        let row = |pillar: &Pillar| {
            QuotedContract::new(&self.legs(pillar)?, model, self.recovery, pillar.quote)
        };
        QuoteJacobian::new(self.pillars.iter().map(row).collect::<Result<_>>()?)
    }

    /// The hazard that gives these maturities the given par spreads, even where it has to be negative.
    ///
    /// # Errors
    /// If there is not one spread for each maturity, or no hazard of either sign gives one of them.
    pub fn implied_hazard(&self, discount: &Curve, spreads: &[f64]) -> Result<Curve> {
        self.solve_hazard(self.at_par_spreads(spreads)?, discount, Hazards::AnySign)
    }

    /// A model's par spreads at these maturities, shortest first, in `details`. One solve gives them all.
    ///
    /// The value and its estimate are those of the longest contract at its quoted coupon.
    ///
    /// # Errors
    /// If the model cannot be solved up to the longest maturity, or leaves a contract no positive annuity.
    pub fn par_spreads(
        &self,
        model: &impl IntensityModel,
        accuracy: &Accuracy,
    ) -> Result<Price<Vec<f64>>> {
        let contracts = self.pillars.iter().map(|pillar| self.legs(pillar));
        let contracts: Vec<Legs> = contracts.collect::<Result<_>>()?;
        let discount = if self.conventions.is_some() {
            let times: Vec<f64> = contracts.iter().flat_map(Legs::discount_times).collect();
            model.discount_curve(&times)?
        } else {
            // Undated coupons are paid when they are observed, so the legs never read P.
            Cow::Owned(Curve::default())
        };

        let last = contracts.len() - 1;
        let units = Side::Buyer.units(self.recovery, self.pillars[last].quote.coupon());
        let price = contracts[last].solve(&contracts[..last], model, &discount, units, accuracy)?;
        let (price, solved) = price.split();

        let mut spreads = Vec::with_capacity(contracts.len());
        for (legs, values) in contracts
            .iter()
            .zip(solved.shorter.iter().chain([&solved.values]))
        {
            let protection = (1.0 - self.recovery) * values.protection;
            let annuity = values.annuity - legs.accrued * discount.factor(legs.settlement);
            spreads.push(CdsDetails::new(protection, annuity)?.par_spread);
        }
        Ok(price.with_details(spreads))
    }

    /// The derivatives of each of those spreads by a model's curves, which must reach the last maturity.
    ///
    /// # Errors
    /// If a contract has too many coupons to be priced.
    pub fn spread_gradients(&self, curves: GradientCurves) -> Result<Vec<Gradient>> {
        let of_pillar = |pillar| Ok(self.legs(pillar)?.spread_gradient(curves, self.recovery));
        self.pillars.iter().map(of_pillar).collect()
    }

    /// The pillars with these par spreads in place of their quotes, unchecked.
    fn at_par_spreads(&self, spreads: &[f64]) -> Result<impl Iterator<Item = Pillar>> {
        if spreads.len() != self.pillars.len() {
            let value = format_args!("{} long", spreads.len());
            let accepted = format!("{} long", self.pillars.len());
            return Err(Error::invalid("spreads", value, accepted));
        }
        Ok(self
            .pillars
            .iter()
            .zip(spreads)
            .map(|(&pillar, &spread)| Pillar {
                quote: CdsQuote::ParSpread(spread),
                ..pillar
            }))
    }

    fn legs(&self, pillar: &Pillar) -> Result<Legs> {
        match &self.conventions {
            Some(conventions) => {
                Ok(conventions.legs(conventions.maturity_date(pillar.term)?, None))
            }
            None => Cds::new(pillar.time, self.recovery)?.legs(),
        }
    }

    fn solve_hazard(
        &self,
        pillars: impl Iterator<Item = Pillar>,
        discount: &Curve,
        among: Hazards,
    ) -> Result<Curve> {
        let mut bootstrap = Bootstrap::new(discount, self.recovery, among);
        for pillar in pillars {
            bootstrap.add(pillar, &self.legs(&pillar)?)?;
        }
        Ok(bootstrap.finish())
    }
}
