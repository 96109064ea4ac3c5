//! Every bucket of a trade from its one gradient, by going back through the adjustment, the fit and the bootstraps.

mod curvature;

pub(super) use curvature::Bucket;

use super::{bumped::Bumper, quotes::Quotes};
use crate::{
    market::{bump::BASIS_POINT, gradient::GradientTerm, quoted::is_spread},
    model::index::IndexModel,
    names::{CurveName, ModelName, Requirement},
    products::product::Pricing,
};
use ccirs::HullWhiteCcirs;
use credit_calibration::ShiftJacobian;
use credit_market::{Gradient, IntensityModel, PoolGradient, QuoteJacobian};
use curvature::Linear;
use rayon::prelude::*;
use std::{ops::Range, sync::OnceLock};

/// The share of its bucket by which a move of an index's own quote may be away from linear, as for an equity tranche.
const INDEX_CURVATURE: f64 = 0.03;

/// The way from gradients to buckets, for the trades that require the same market data.
pub(super) struct Adjoint<'a> {
    bumper: &'a Bumper<'a>,
    /// One for each owner of spreads, made when it is first needed. `None` is a curve that has none.
    jacobians: Vec<OnceLock<Option<QuoteJacobian>>>,
    /// The same for the exact fit to each of them.
    fits: Vec<OnceLock<Option<ShiftJacobian>>>,
}

/// One trade's buckets while they are being gathered.
struct Sums<'a> {
    quotes: &'a Quotes<'a>,
    spreads: Vec<Linear>,
    /// The spreads that some free parameters follow.
    unknown: Range<usize>,
    /// The derivatives by each curve's forward rates, with the spreads held.
    curves: Vec<(&'a CurveName, Vec<f64>)>,
}

impl<'a> Adjoint<'a> {
    pub(super) fn new(bumper: &'a Bumper<'a>, quotes: &Quotes) -> Self {
        let jacobians = quotes.spreads.owners().map(|_| OnceLock::new()).collect();
        let fits = quotes.spreads.owners().map(|_| OnceLock::new()).collect();
        Self {
            bumper,
            jacobians,
            fits,
        }
    }

    /// The buckets per unit notional, spreads first, of a product with these terms; `None` if every one needs
    /// a full move. An adjustment for a counterparty's default comes with its `gross_value` per unit notional.
    pub(super) fn buckets(
        &self,
        terms: &[GradientTerm],
        quotes: &Quotes,
        product: &dyn Pricing,
        gross_value: Option<f64>,
    ) -> Option<Vec<Bucket>> {
        let mut sums = Sums {
            quotes,
            spreads: vec![Linear::default(); quotes.spreads.len()],
            unknown: 0..0,
            curves: Vec::new(),
        };
        // The value of a payment is the exponential of a move times the years to it, so the longest that counts is noted.
        let horizon = product.horizon();
        let mut longest = horizon;
        let mut least_curvature = product.least_curvature();
        for term in terms {
            match term {
                GradientTerm::Curve(name, derivatives) => sums.add_curve(name, derivatives),
                GradientTerm::Name(name, gradient) => {
                    let (last_quote, extrapolation) = self.reach(name, horizon)?;
                    longest = longest.max(last_quote);
                    self.add_name(&mut sums, name, gradient.clone(), |leverage| {
                        0.5 * BASIS_POINT * leverage * extrapolation
                    })?;
                }
                GradientTerm::Dynamic(name, gradient) => {
                    self.add_dynamic(&mut sums, name, gradient.clone(), horizon)?;
                }
                GradientTerm::Pool(name, gradient) => {
                    self.add_pool(&mut sums, name, gradient)?;
                    // No one name's move bends an option on a pool.
                    (longest, least_curvature) = (0.0, 0.0);
                }
            }
        }
        let rates = self.rate_buckets(&sums, 0.5 * BASIS_POINT * longest)?;
        let is_finite = sums
            .spreads
            .iter()
            .chain(&rates)
            .all(|bucket| bucket.amount.is_finite());
        let mut buckets = match gross_value {
            None => [
                curvature::of_contract(&sums.spreads, least_curvature),
                curvature::of_contract(&rates, least_curvature),
            ]
            .concat(),
            Some(gross_value) => [
                curvature::of_adjustment_by_spreads(&sums.spreads, gross_value),
                curvature::of_adjustment_by_rates(&rates, gross_value),
            ]
            .concat(),
        };
        buckets[sums.unknown].fill(Bucket::Unknown);
        is_finite.then_some(buckets)
    }

    /// Adds the gradient by the curves of a dynamic model, for a trade of `horizon` years.
    fn add_dynamic<'s>(
        &'s self,
        sums: &mut Sums<'s>,
        name: &ModelName,
        mut gradient: Gradient,
        horizon: f64,
    ) -> Option<()> {
        let context = &self.bumper.context;
        let built = context.market.model(name).ok()?;
        let Some(fit) = &built.calibration else {
            return self.add_own_curve(sums, name, &gradient.discount);
        };
        let target = fit.target();
        let quoted = context.market.fit_target(target).ok()?;
        let (place, start) = sums
            .quotes
            .spreads
            .find(&Requirement::Model(target.clone()))?;
        if fit.has_free_parameters() {
            sums.unknown = start..start + quoted.spreads().len();
        }
        if !fit.is_exact() {
            return self.add_own_curve(sums, name, &gradient.discount);
        }
        let jacobian = self.fits[place]
            .get_or_init(|| fit.shift_jacobian(context.accuracy))
            .as_ref()?;
        let (_, extrapolation) = self.reach(target, horizon)?;
        let derivatives = jacobian
            .by_spreads(&mut gradient)
            .into_iter()
            .zip(jacobian.leverages());
        sums.add_spreads(start, derivatives, |leverage| {
            0.5 * BASIS_POINT * leverage * extrapolation
        });
        sums.add_curve(self.discount_of(target)?, &gradient.discount);
        Some(())
    }

    /// Adds the derivatives by the curve that a model or its Hull-White rate is on, if that is one of the market's.
    fn add_own_curve<'s>(
        &'s self,
        sums: &mut Sums<'s>,
        name: &ModelName,
        derivatives: &[f64],
    ) -> Option<()> {
        let context = &self.bumper.context;
        let model = &context.market.model(name).ok()?.model;
        // Shifts that were given put the model on a curve with other pieces.
        if model
            .downcast_ref::<HullWhiteCcirs>()
            .is_some_and(|own| !own.shifts().is_zero())
        {
            return None;
        }
        let of_rate = context
            .data
            .model(name)
            .ok()?
            .dynamic()?
            .rates()
            .unwrap_or(name);
        if let Some(curve) = context.data.model(of_rate).ok()?.dynamic()?.curve() {
            sums.add_curve(curve, derivatives);
        }
        Some(())
    }

    /// Adds the gradient by the curves of a bootstrapped model. `curvature` gives that of a bucket from its quote's leverage.
    fn add_name<'s>(
        &'s self,
        sums: &mut Sums<'s>,
        name: &ModelName,
        mut gradient: Gradient,
        curvature: impl Fn(f64) -> f64,
    ) -> Option<()> {
        let (jacobian, start) = self.kept_jacobian(sums.quotes, name)?;
        let derivatives = jacobian
            .by_quotes(&mut gradient)
            .into_iter()
            .zip(jacobian.leverages());
        sums.add_spreads(start, derivatives, curvature);
        sums.add_curve(self.discount_of(name)?, &gradient.discount);
        Some(())
    }

    fn add_pool<'s>(
        &'s self,
        sums: &mut Sums<'s>,
        name: &ModelName,
        gradient: &PoolGradient,
    ) -> Option<()> {
        let context = &self.bumper.context;
        let built = context.market.model(name).ok()?;
        let of_hazard = |hazard| Gradient {
            discount: Vec::new(),
            hazard,
        };
        let mut given = gradient.clone();
        if let Some(quoted) = &built.quoted {
            let index = built.model.downcast_ref::<IndexModel>()?.index();
            let by_quoted;
            (given, by_quoted) = index
                .before_adjustment(gradient, quoted.quotes(), quoted.model())
                .ok()?;
            self.add_name(sums, name, of_hazard(by_quoted), |_| INDEX_CURVATURE)?;
        }
        sums.add_curve(self.discount_of(name)?, &given.discount);
        let constituents = Vec::from_iter(context.data.model(name).ok()?.index()?.live_names());
        let quotes = sums.quotes;
        constituents.par_iter().for_each(|name| {
            self.kept_jacobian(quotes, name);
        });
        constituents
            .into_iter()
            .zip(given.names)
            .try_for_each(|(name, hazard)| self.add_name(sums, name, of_hazard(hazard), |_| 0.0))
    }

    /// For a trade of `horizon` years: the maturity of the last of a name's quotes that it depends on, and how many times
    /// as long as that quote's own piece of the hazard curve the trade reads that piece for, if that is more than once.
    fn reach(&self, name: &ModelName, horizon: f64) -> Option<(f64, f64)> {
        let quoted = self
            .bumper
            .context
            .market
            .model(name)
            .ok()?
            .quoted
            .as_ref()?;
        let mut piece = (0.0, 0.0);
        for end in quoted.quotes().maturities() {
            piece = (piece.1, end);
            if end >= horizon {
                break;
            }
        }
        let (start, end) = piece;
        Some((end, ((horizon - start) / (end - start)).max(1.0)))
    }

    fn discount_of(&self, model: &ModelName) -> Option<&'a CurveName> {
        self.bumper.context.data.model(model).ok()?.discount()
    }

    /// That of a name, with the position of its first spread.
    fn kept_jacobian(&self, quotes: &Quotes, name: &ModelName) -> Option<(&QuoteJacobian, usize)> {
        let (place, start) = quotes.spreads.find(&Requirement::Model(name.clone()))?;
        let jacobian = self.jacobians[place].get_or_init(|| self.jacobian(name));
        Some((jacobian.as_ref()?, start))
    }

    /// A name that has upfronts is moved by its par spreads.
    fn jacobian(&self, name: &ModelName) -> Option<QuoteJacobian> {
        let market = self
            .bumper
            .context
            .market
            .model(name)
            .ok()?
            .quoted
            .as_ref()?;
        let quotes = market.quotes();
        let jacobian = match quotes.quotes().all(|(_, quote)| is_spread(quote)) {
            true => quotes.jacobian(market.model()),
            false => quotes
                .with_par_spreads(market.spreads())
                .ok()?
                .jacobian(market.model()),
        };
        jacobian.ok()
    }

    fn rate_buckets(&self, sums: &Sums, curvature: f64) -> Option<Vec<Linear>> {
        let mut buckets = Vec::with_capacity(sums.quotes.rates.len());
        for (owner, _) in sums.quotes.rates.owners() {
            let Requirement::Curve(name) = owner else {
                return None;
            };
            for of_quote in self.bumper.rate_changes(name) {
                let mut amount = 0.0;
                for changes in of_quote.as_ref()? {
                    let derivatives = sums
                        .curves
                        .iter()
                        .find(|(curve, _)| **curve == changes.curve);
                    let derivatives = derivatives.map_or(&[][..], |(_, own)| own);
                    let parts = changes
                        .pieces
                        .iter()
                        .filter_map(|&(piece, change)| Some(change * derivatives.get(piece)?));
                    amount += parts.sum::<f64>();
                }
                buckets.push(Linear { amount, curvature });
            }
        }
        Some(buckets)
    }
}

impl<'a> Sums<'a> {
    /// Adds the derivatives by the spreads from `start` on, each with its leverage, from which `curvature` gives its own.
    fn add_spreads(
        &mut self,
        start: usize,
        derivatives: impl Iterator<Item = (f64, f64)>,
        curvature: impl Fn(f64) -> f64,
    ) {
        for (bucket, (derivative, leverage)) in self.spreads[start..].iter_mut().zip(derivatives) {
            bucket.amount += BASIS_POINT * derivative;
            bucket.curvature = curvature(leverage.abs());
        }
    }

    fn add_curve(&mut self, name: &'a CurveName, derivatives: &[f64]) {
        match self.curves.iter_mut().find(|(own, _)| *own == name) {
            Some((_, sums)) => {
                sums.resize(sums.len().max(derivatives.len()), 0.0);
                sums.iter_mut()
                    .zip(derivatives)
                    .for_each(|(sum, own)| *sum += own);
            }
            None => self.curves.push((name, derivatives.to_vec())),
        }
    }
}
