//! Callable bonds, where the rate and the issuer's credit both move the call.
//!
//! Between its dates the bond of a live issuer solves Vₜ + LV − (r + λ)V + λR = 0. On each date it gains its payment,
//! and wherever the issuer may call it is the lesser of that and the call's cost. [`grid`] solves this by ADI, and
//! [`tree`] on a trinomial tree. Both read the dates from a [`timeline`], and the two processes as [`factors`].
//! An [`option`] on the issuer's CDS is the same problem with one call.

mod exercise;
mod factors;
mod gradient;
mod grid;
pub(crate) mod option;
mod timeline;
mod tree;

use crate::{Ccirs, HullWhiteCcirs, counterparty::Counterparty};
use credit_market::{
    CallableBond, CallableDetails, Curve, Gradient, HullWhite, IntensityModel, Shifts,
};
use credit_numerics::{Accuracy, Error, Estimate, Price, Pricer, Range, Result};
use factors::Factors;
use grid::Grids;
use stochastic::MeanReversion;
use timeline::Timeline;

/// The move of the spread that gives the slope of the price in it.
const SPREAD_BUMP: f64 = 1e-4;

/// One bond under one model.
struct Problem<'a> {
    bond: &'a CallableBond,
    factors: Factors,
    timeline: Timeline,
}

impl<'a> Problem<'a> {
    fn new(issuer: Counterparty, bond: &'a CallableBond) -> Result<Self> {
        let accepted = "given for a bond that can default";
        let recovery = bond.bond().recovery();
        let recovery = recovery.ok_or_else(|| Error::invalid("recovery", "missing", accepted))?;
        let factors = Factors::new(issuer, bond.bond().maturity_time());
        Ok(Self {
            bond,
            timeline: Timeline::of_bond(bond, recovery, &factors),
            factors,
        })
    }

    fn grids(&self, accuracy: &Accuracy) -> Grids<'_> {
        Grids::new(&self.factors, &self.timeline, accuracy)
    }

    /// The value of the bond without its calls, with Q at settlement as its details.
    fn straight(&self, model: &impl IntensityModel, accuracy: &Accuracy) -> Result<Price<f64>> {
        let price = model.price(self.bond.bond(), accuracy)?;
        let at_settlement = 100.0 * price.value / price.details.dirty_price;
        Ok(price.with_details(at_settlement))
    }

    fn price(
        &self,
        model: &impl IntensityModel,
        accuracy: &Accuracy,
    ) -> Result<Price<CallableDetails>> {
        let (straight, at_settlement) = self.straight(model, accuracy)?.split();
        let without_calls = straight.value;
        let price = match self.timeline.first_call() {
            None => straight,
            Some(_) => {
                let price = self.grids(accuracy).price(0.0)?;
                self.factors
                    .with_warnings(price)
                    .warn_if_short_of(accuracy.tolerance())
            }
        };
        // The calls are never worth less than nothing, so that bound only reduces the error of their value.
        let details =
            self.bond
                .details(price.value, without_calls.max(price.value), at_settlement)?;
        Ok(price.with_details(details))
    }

    /// Searches on the first grids, and then corrects for the error that finer ones show.
    fn adjusted_spread(
        &self,
        model: &impl IntensityModel,
        clean_price: f64,
        accuracy: &Accuracy,
    ) -> Result<Estimate> {
        let at_settlement = self.straight(model, accuracy)?.details;
        let start = self.bond.bond().settlement_time();
        let to_dirty = |spread: f64| (spread * start).exp() / at_settlement;
        let grids = self.grids(accuracy);
        let rough_at = |spread: f64| Ok(grids.rough_value(spread)? * to_dirty(spread));
        let spread = self.bond.spread_for(clean_price, rough_at)?;

        let rough = rough_at(spread)?;
        let slope = (rough_at(spread + SPREAD_BUMP)? - rough) / SPREAD_BUMP;
        let fine = grids.price(spread)?;
        let fine = Estimate::new(fine.value, fine.error_estimate) * to_dirty(spread);
        let spread = Estimate::new(spread + (rough - fine.value) / slope, fine.error / slope);
        spread.check_finite("adi")?;
        Ok(spread)
    }
}

/// Gives a model of this crate its callable bonds.
macro_rules! prices_callable_bonds {
    ($model:ty) => {
        impl Pricer<CallableBond> for $model {
            type Details = CallableDetails;

            /// By ADI on the backward equation.
            fn price(
                &self,
                bond: &CallableBond,
                accuracy: &Accuracy,
            ) -> Result<Price<CallableDetails>> {
                Problem::new(self.into(), bond)?.price(self, accuracy)
            }

            /// On a trinomial tree.
            fn second_price(
                &self,
                bond: &CallableBond,
                accuracy: &Accuracy,
            ) -> Result<Option<Price>> {
                let problem = Problem::new(self.into(), bond)?;
                tree::price(&problem.factors, &problem.timeline, accuracy).map(Some)
            }

            fn credit_part(&self, _: &CallableBond, price: &Price<CallableDetails>) -> f64 {
                price.details.call_value.max(tree::LEAST_CALL_VALUE)
            }
        }

        impl $model {
            /// The constant that must be added to the discount rate for a callable bond to have this clean price.
            ///
            /// # Errors
            /// If the bond has no recovery, the price is out of range, or no spread gives it.
            pub fn option_adjusted_spread(
                &self,
                bond: &CallableBond,
                clean_price: f64,
                accuracy: &Accuracy,
            ) -> Result<Estimate> {
                Problem::new(self.into(), bond)?.adjusted_spread(self, clean_price, accuracy)
            }

            /// The derivatives of a callable bond's value by the curve that the rate is on, and by the intensity's shift.
            ///
            /// They are from the finest grid of the plan in `accuracy`. There are none with calls at any time.
            ///
            /// # Errors
            /// If the bond has no recovery.
            pub fn callable_gradient(
                &self,
                bond: &CallableBond,
                accuracy: &Accuracy,
            ) -> Result<Option<Gradient>> {
                Problem::new(self.into(), bond)?.grids(accuracy).gradient()
            }

            /// A callable bond's value on one grid, so many times finer than the coarsest, with no extrapolation.
            ///
            /// # Errors
            /// If the bond has no recovery, or the fineness is not from 1 to 256.
            pub fn callable_on_grid(&self, bond: &CallableBond, fineness: usize) -> Result<f64> {
                let fineness = credit_numerics::check_integer("fineness", fineness, 1..=256)?;
                let problem = Problem::new(self.into(), bond)?;
                problem
                    .grids(&Accuracy::default())
                    .value(fineness, 0.0, &mut 0)
            }
        }
    };
}

prices_callable_bonds!(Ccirs);
prices_callable_bonds!(HullWhiteCcirs);

impl HullWhiteCcirs {
    /// The model of an issuer whose hazard is a given curve, and so independent of the rate.
    ///
    /// # Errors
    /// If the hazard is negative anywhere.
    pub fn from_hazard(rate: HullWhite, hazard: Curve) -> Result<Self> {
        for own in hazard.rates() {
            Range::NON_NEGATIVE.check("hazard", own)?;
        }
        let model = Self::new(rate, MeanReversion::default(), 0.0)?;
        model.with_shifts(Shifts::new(Curve::default(), hazard))
    }
}
