//! An option on one name: by Black's formula if it has a quote, and otherwise under the model's own dynamics.

use super::{
    contract::{CdsOption, OptionDetails, OptionRight, Strike},
    exercise::Exercise,
    formula::{Formula, Lognormal},
    forward::{Forward, ForwardLegs},
};
use crate::{Curve, IntensityModel, Side, legs::LegValues};
use credit_numerics::{Accuracy, Error, Estimate, Plan, Price, PricedBy, Result};
use std::borrow::Cow;

/// What the tolerance is divided by for the forward legs, whose estimate is doubled, and for the exercise.
const FORWARD_TIGHTENING: f64 = 4.0;
const EXERCISE_TIGHTENING: f64 = 2.0;

/// A check aims at a share of the option's value, but of no less than this. A narrower band would be out of a
/// simulation's reach for an option that is far out of the money.
const LEAST_CREDIT_PART: f64 = 5e-3;

/// The discretisations of an option that is priced from a model's dynamics.
struct OptionPlan {
    forward: Plan,
    exercise: Plan,
}

/// The accuracy of one of those two solves.
fn for_part(accuracy: &Accuracy, tightening: f64, part: fn(&OptionPlan) -> &Plan) -> Accuracy {
    let tight = accuracy.tightened(tightening);
    match accuracy.plan().get() {
        Some(plans) => tight.with_plan(part(plans).clone()),
        None => tight,
    }
}

/// An option on one name, resolved against one model.
struct OnName<'a, M> {
    option: &'a CdsOption,
    model: &'a M,
    legs: ForwardLegs,
    discount: Cow<'a, Curve>,
    strike: f64,
}

impl<'a, M: IntensityModel> OnName<'a, M> {
    fn new(option: &'a CdsOption, model: &'a M) -> Result<Self> {
        let Strike::Spread(strike) = option.strike() else {
            let accepted =
                "left out for an option on one name, which is struck at a spread: give `strike`";
            return Err(Error::invalid("strike_price", "given", accepted));
        };
        let legs = ForwardLegs::of_name(option);
        Ok(Self {
            discount: legs.from_today.discount_under(model)?,
            option,
            model,
            legs,
            strike,
        })
    }

    /// What exercise gives a receiver.
    fn units(&self) -> LegValues {
        Side::Seller.units(self.option.recovery(), self.strike)
    }

    fn forward(&self, accuracy: &Accuracy) -> Result<Price<Forward>> {
        let tight = for_part(accuracy, FORWARD_TIGHTENING, |plans| &plans.forward);
        self.legs
            .under(self.model, &self.discount, self.units(), &tight)
    }

    fn formula(&self, forward: Forward) -> Formula<'a> {
        let settlement_factor = self.discount.factor(self.legs.from_today.settlement);
        self.option.black(self.strike, settlement_factor, forward)
    }

    /// The receiver's exercise. Its payoff is bounded, so a model prices that one, and parity gives the payer.
    fn exercise(&self, formula: &Formula) -> Exercise {
        Exercise {
            expiry: self.legs.expiry,
            payoff: self.legs.payoff(&self.discount, self.units()),
            forward_value: -formula.scale * formula.forward_value,
        }
    }

    /// The buyer's price from that of the receiver's exercise.
    fn with_parity(&self, receiver: Price, formula: &Formula, forward_error: f64) -> Result<Price> {
        // The error of the method can leave an option that is far from the money a little under its lower bound.
        let receivers_bound = (-formula.scale * formula.forward_value).max(0.0);
        let time_value = (receiver.value - receivers_bound).max(0.0);
        let error = receiver.error_estimate + forward_error;
        receiver.revalued(Estimate::new(formula.intrinsic_value() + time_value, error))
    }

    fn needs_dynamics(&self) -> bool {
        self.option.quote().is_none() && self.legs.expiry > 0.0
    }
}

impl CdsOption {
    /// Black's formula on one name's forward contract, which settles at this discount factor.
    pub(super) fn black(
        &self,
        strike: f64,
        settlement_factor: f64,
        forward: Forward,
    ) -> Formula<'_> {
        let loss = 1.0 - self.recovery();
        let forward_spread = loss * forward.protection / forward.annuity;
        let early_losses = loss * forward.early_default;
        let covers_them = self.right() == OptionRight::Payer && !self.knocks_out();
        Formula {
            option: self,
            law: Box::new(Lognormal {
                forward: forward_spread,
                strike,
                scale: forward.annuity,
            }),
            scale: settlement_factor,
            forward_value: loss * forward.protection - strike * forward.annuity,
            extra: if covers_them { early_losses } else { 0.0 },
            forward_spread,
            early_losses,
        }
    }
}

fn for_holder(mut price: Price, side: Side) -> Price {
    price.value = side.sign() * price.value + 0.0;
    price
}

impl<M: IntensityModel> PricedBy<M> for CdsOption {
    type Details = OptionDetails;

    fn price_under(&self, model: &M, accuracy: &Accuracy) -> Result<Price<OptionDetails>> {
        let on_name = OnName::new(self, model)?;
        let (of_legs, forward) = on_name.forward(accuracy)?.split();
        let mut formula = on_name.formula(forward);
        let forward_error = Estimate::new(0.0, of_legs.error_estimate);
        let (price, volatility) = match self.quote() {
            Some(quote) => {
                if formula.forward_spread < 0.0 {
                    let reason = "the forward spread is negative, so it cannot be lognormal";
                    return Err(Error::unsolved("Black's formula", reason));
                }
                let (value, volatility) = formula.quoted(quote)?;
                let mut price = of_legs.revalued(value + forward_error)?;
                price.method = "black";
                (price, Some(volatility))
            }
            None if on_name.needs_dynamics() => {
                let tight = for_part(accuracy, EXERCISE_TIGHTENING, |plans| &plans.exercise);
                let mut receiver = model.exercise_value(&on_name.exercise(&formula), &tight)?;
                receiver.plan = Plan::new(OptionPlan {
                    forward: of_legs.plan,
                    exercise: receiver.plan,
                });
                let is_new = |warning: &String| !receiver.warnings.contains(warning);
                let inherited: Vec<String> = of_legs.warnings.into_iter().filter(is_new).collect();
                receiver.warnings.extend(inherited);
                let price = on_name.with_parity(receiver, &formula, forward_error.error)?;
                let volatility = formula.implied_volatility(price.value).ok();
                (price, volatility)
            }
            None => {
                let value = Estimate::rounded(formula.intrinsic_value());
                (of_legs.revalued(value + forward_error)?, None)
            }
        };
        Ok(for_holder(price, self.side()).with_details(formula.details(volatility)?))
    }

    fn second_price_under(&self, model: &M, accuracy: &Accuracy) -> Result<Option<Price>> {
        let on_name = OnName::new(self, model)?;
        let price = if on_name.needs_dynamics() {
            let forward = on_name.forward(&Accuracy::default())?;
            let formula = on_name.formula(forward.details);
            let receiver = model.confirm_exercise(&on_name.exercise(&formula), accuracy)?;
            let with_parity =
                |receiver| on_name.with_parity(receiver, &formula, forward.error_estimate);
            receiver.map(with_parity).transpose()?
        } else {
            let volatility = self
                .price_under(model, &Accuracy::default())?
                .details
                .volatility;
            let confirmed = on_name.legs.confirmed_under(
                model,
                &on_name.discount,
                on_name.units(),
                accuracy,
            )?;
            let by_quadrature = |confirmed: Price<Forward>| {
                let (of_legs, forward) = confirmed.split();
                let value = on_name
                    .formula(forward)
                    .by_quadrature(volatility.unwrap_or(0.0))?;
                let forward_error = Estimate::new(0.0, of_legs.error_estimate);
                of_legs.revalued(value + forward_error)
            };
            confirmed.map(by_quadrature).transpose()?
        };
        Ok(price.map(|price| for_holder(price, self.side())))
    }

    fn credit_part_of(&self, price: &Price<OptionDetails>) -> f64 {
        price.value.abs().max(LEAST_CREDIT_PART)
    }
}
