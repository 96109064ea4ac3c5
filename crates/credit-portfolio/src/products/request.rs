//! How a product is to be priced, and the way from a model's price to a trade's.

use crate::{
    error::Result,
    results::{
        figures::Figures,
        priced::{CheckOutcome, Details, Priced},
    },
    warning::{Warning, WarningKind},
};
use credit_market::Side;
use credit_numerics::{Accuracy, Check, Estimate, Price, Pricer};

/// How a product is to be priced.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) accuracy: &'a Accuracy,
    /// What the amounts per unit are multiplied by.
    pub(crate) notional: f64,
    pub(crate) check: bool,
    /// Whether to keep the discretisation, for sensitivities.
    pub(crate) keep_plan: bool,
    /// What a bump adds to the trade's recovery.
    pub(crate) recovery_rise: f64,
    /// What a bump adds to the spread of a trade that has its own quote.
    pub(crate) spread_rise: f64,
}

impl<'a> Request<'a> {
    /// For the value alone, per unit notional.
    pub(crate) fn value(accuracy: &'a Accuracy) -> Self {
        Self {
            accuracy,
            notional: 1.0,
            check: false,
            keep_plan: false,
            recovery_rise: 0.0,
            spread_rise: 0.0,
        }
    }

    /// Prices a contract. `figures` takes the results beside the value from the pricer's details.
    pub(crate) fn price<P: Pricer<C>, C>(
        &self,
        pricer: &P,
        contract: &C,
        figures: impl FnOnce(P::Details) -> Figures,
    ) -> Result<Priced> {
        let price = pricer.price(contract, self.accuracy)?;
        self.finish(pricer, contract, price, figures)
    }

    /// Checks a price if that is wanted, and scales it by the notional.
    pub(crate) fn finish<P: Pricer<C>, C>(
        &self,
        pricer: &P,
        contract: &C,
        price: Price<P::Details>,
        figures: impl FnOnce(P::Details) -> Figures,
    ) -> Result<Priced> {
        let check = self
            .check
            .then(|| self.verdict(pricer.check(contract, &price, self.accuracy)));
        let (price, details) = price.split();
        let scaled = Estimate::new(price.value, price.error_estimate) * self.notional;
        let price = price.revalued(scaled)?;
        let mut figures = figures(details);
        figures.scale(self.notional);

        let mut details = Details {
            figures,
            extras: None,
        };
        if self.check || self.keep_plan {
            let extras = details.extras_mut();
            extras.check = check;
            extras.plan = price.plan;
            extras.simulated = price.standard_error > 0.0;
        }
        Ok(Priced {
            value: price.value,
            error_estimate: price.error_estimate,
            method: price.method,
            warnings: Warning::all(WarningKind::Method, price.warnings),
            details,
        })
    }

    fn verdict(&self, check: credit_numerics::Result<Option<Check>>) -> CheckOutcome {
        match check {
            Ok(Some(mut check)) => {
                check.value *= self.notional;
                check.error_estimate *= self.notional;
                check.band *= self.notional;
                CheckOutcome::Compared(check)
            }
            Ok(None) => CheckOutcome::Unavailable {
                reason: "this trade has no independent method".to_owned(),
                cause: None,
            },
            Err(error) => CheckOutcome::Unavailable {
                reason: format!("the second method has no value: {error}"),
                cause: Some(error),
            },
        }
    }
}

/// One side's price of a contract that has no side of its own, from the buyer's. Its figures stay as they are.
pub(super) fn for_side(mut priced: Priced, side: Side) -> Priced {
    if side == Side::Buyer {
        return priced;
    }
    priced.value = -priced.value;
    if let Some(extras) = &mut priced.details.extras
        && let Some(CheckOutcome::Compared(check)) = &mut extras.check
    {
        check.value = -check.value;
    }
    priced
}
