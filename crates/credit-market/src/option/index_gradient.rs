//! The derivatives of an option on an index by the index's curves.
//!
//! The names enter only through three sums, so the formula is differenced in those, and each sum has its own gradient.

use super::{
    contract::CdsOption,
    forward::{Forward, ForwardLegs},
};
use crate::{
    Constituent, CreditIndex, Curve, Gradient, GradientCurves, GradientSum, PoolGradient,
    gradient::add_scaled, legs::LegValues,
};
use credit_numerics::Result;

/// The step of the differences: far below any width of the formulas, and far above their rounding.
const STEP: f64 = 1e-6;

impl CdsOption {
    /// The derivatives of its value by the curves that the index's trades use. It must be quoted by its volatility.
    ///
    /// # Errors
    /// If it has no price on the index.
    pub fn gradient(&self, index: &CreditIndex) -> Result<PoolGradient> {
        let legs = ForwardLegs::of_index(self);
        let forward = legs.on_index(index);
        let discount = index.discount();
        let value = |discount: &Curve, forward: Forward| -> Result<f64> {
            let (value, _) = self
                .index_formula(index, discount, &legs, forward)?
                .quoted(self.index_quote()?)?;
            Ok(self.side().sign() * value.value)
        };
        let by_sum = |raise: fn(&mut Forward, f64)| {
            slope(|step| {
                let mut moved = forward;
                raise(&mut moved, step);
                value(discount, moved)
            })
        };
        // Losses before expiry count as those after it do.
        let slopes = LegValues {
            protection: by_sum(|sums, step| sums.protection += step)?,
            annuity: by_sum(|sums, step| sums.annuity += step)?,
        };
        let factor = index.pool().factor();
        let mut gradient = PoolGradient::of_names(
            index
                .pool()
                .live()
                .iter()
                .map(|name| name_gradient(&legs, discount, name, slopes, factor)),
        );

        // Both legs are stated as of settlement.
        let unaccrued = |name: &Constituent| {
            name.weight() / factor * name.hazard().factor(legs.expiry) * legs.at_expiry.accrued
        };
        let dirty_annuity =
            forward.annuity + index.pool().live().iter().map(unaccrued).sum::<f64>();
        let mut of_settlement = GradientSum::new(discount);
        of_settlement.add_payment(
            legs.from_today.settlement,
            -slopes.protection * forward.protection - slopes.annuity * dirty_annuity,
        );
        add_scaled(&mut gradient.discount, 1.0, &of_settlement.finish());

        // The formula reads the curve itself too, to discount and to convert a spread.
        let last_payment = legs.from_today.discount_times().fold(0.0, f64::max);
        for piece in 0..=discount.piece_at(last_payment) {
            gradient.discount[piece] +=
                slope(|step| value(&discount.with_piece_raised(piece, step), forward))?;
        }
        Ok(gradient)
    }
}

pub(super) fn slope(value: impl Fn(f64) -> Result<f64>) -> Result<f64> {
    Ok((value(STEP)? - value(-STEP)?) / (2.0 * STEP))
}

/// That of one name's terms in the sums, which have these `slopes`, with the discount factor of settlement held.
fn name_gradient(
    legs: &ForwardLegs,
    discount: &Curve,
    name: &Constituent,
    slopes: LegValues,
    factor: f64,
) -> Gradient {
    let on_loss = slopes.protection * name.loss() / factor;
    let on_premium = slopes.annuity * name.weight() / factor;
    let settlement_factor = discount.factor(legs.from_today.settlement);
    let units = LegValues {
        protection: on_loss / settlement_factor,
        annuity: on_premium / settlement_factor,
    };
    let mut sweep = legs.sweep(GradientCurves::new(discount, name.hazard()), units);
    let survival = name.hazard().factor(legs.expiry);
    sweep.hazard.add_payment(
        legs.expiry,
        -survival * (on_loss + on_premium * legs.at_expiry.accrued),
    );
    sweep.finish()
}
