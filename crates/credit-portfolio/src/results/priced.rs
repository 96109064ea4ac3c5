//! One trade's price, with whatever was asked for beside it.

use super::{
    figures::{Figure, Figures, Record, Value},
    risk::{BucketNames, Risk},
};
use crate::warning::Warning;
use credit_market::Date;
use credit_numerics::{Accuracy, Check, Plan};

/// The two names that every cash flow has.
pub(crate) const PAYMENT_DATE: &str = "payment_date";
pub(crate) const PAID_AMOUNT: &str = "amount";

/// A trade's price. Amounts are scaled by its notional.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Priced {
    /// The holder's value.
    pub value: f64,
    /// Meant to bound the value's numerical error.
    pub error_estimate: f64,
    /// The method's name.
    pub method: &'static str,
    /// What a user should know before relying on the value.
    pub warnings: Vec<Warning>,
    /// The other results.
    pub details: Details,
}

/// A trade's results beside its value.
#[derive(Clone, Debug)]
pub struct Details {
    pub(crate) figures: Figures,
    pub(crate) extras: Option<Box<Extras>>,
}

/// What only some valuations ask for, kept apart so that a plain result is small.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    pub(crate) check: Option<CheckOutcome>,
    pub(crate) risk: Option<Risk>,
    pub(crate) bucket_names: Option<BucketNames>,
    pub(crate) profiles: Profiles,
    /// The discretisation of the price, which every moved price repeats.
    pub(crate) plan: Plan,
    pub(crate) simulated: bool,
    /// The CVA and the DVA of each swap of a netting set, until they have been handed to those swaps.
    pub(crate) contributions: Vec<[f64; 2]>,
}

/// A trade's results by date.
#[derive(Clone, Debug, Default)]
pub(crate) struct Profiles {
    pub(crate) exposure: Vec<ExposurePoint>,
    pub(crate) cash_flows: Vec<Record>,
}

/// What came of asking for a second method.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum CheckOutcome {
    /// The second method gave a value, which agrees or does not.
    Compared(Check),
    /// There is no second value.
    #[non_exhaustive]
    Unavailable {
        /// Why not, for people.
        reason: String,
        /// The second method's error; `None` if this trade has no such method.
        cause: Option<credit_numerics::Error>,
    },
}

impl CheckOutcome {
    /// The comparison, or the reason that there is none.
    ///
    /// # Errors
    /// The reason, if there is no second value.
    pub fn comparison(&self) -> Result<&Check, &str> {
        match self {
            Self::Compared(check) => Ok(check),
            Self::Unavailable { reason, .. } => Err(reason),
        }
    }
}

/// The expected exposure to a swap counterparty at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExposurePoint {
    /// The time in years.
    pub time: f64,
    /// The expected exposure, ignoring its dependence on default.
    pub expected: f64,
    /// The expected exposure given a default at that time.
    pub given_default: Option<f64>,
    /// The date, for a netting set of dated swaps.
    pub date: Option<Date>,
    /// For such a set, the counterparty's expected exposure to us.
    pub expected_negative: Option<f64>,
    /// For such a set, a high quantile of the exposure.
    pub peak: Option<f64>,
}

impl Details {
    /// Each figure of this type of trade. `None` is one that does not exist for this trade.
    pub fn figures(&self) -> impl Iterator<Item = (Figure, Option<f64>)> + '_ {
        self.figures.singles()
    }

    /// One figure, if the trade has it.
    pub fn figure(&self, wanted: Figure) -> Option<f64> {
        self.figures().find(|(figure, _)| *figure == wanted)?.1
    }

    /// The figure that is a list, such as [`Figure::RATING_PROBABILITIES`], if the trade has one.
    pub fn list(&self) -> Option<(Figure, &[f64])> {
        self.figures.list()
    }

    /// Whether another trade is known to have the same figures, so that the two can share the columns of a table.
    pub fn has_same_figures(&self, other: &Self) -> bool {
        self.figures.has_same_layout(&other.figures)
    }

    /// The second method's verdict, if a check was asked for.
    pub fn check(&self) -> Option<&CheckOutcome> {
        self.extras.as_ref()?.check.as_ref()
    }

    /// Whether the second method disagreed.
    pub fn check_disagrees(&self) -> bool {
        matches!(self.check(), Some(CheckOutcome::Compared(check)) if !check.agrees)
    }

    /// The sensitivities, if they were asked for.
    pub fn risk(&self) -> Option<&Risk> {
        self.extras.as_ref()?.risk.as_ref()
    }

    /// The exposure profile of a trade on swaps, if profiles were asked for.
    pub fn exposure(&self) -> &[ExposurePoint] {
        self.extras
            .as_ref()
            .map_or(&[], |extras| &extras.profiles.exposure)
    }

    /// The cash flows of a dated trade, if profiles were asked for. Every record has the same names.
    pub fn cash_flows(&self) -> &[Record] {
        self.extras
            .as_ref()
            .map_or(&[], |extras| &extras.profiles.cash_flows)
    }

    /// The date and the amount of each of those cash flows.
    pub fn payments(&self) -> impl Iterator<Item = (Date, f64)> + '_ {
        self.cash_flows().iter().filter_map(|record| {
            let named = |name: &str| record.iter().find(|(own, _)| *own == name);
            match (named(PAYMENT_DATE)?, named(PAID_AMOUNT)?) {
                (&(_, Value::Date(date)), &(_, Value::Number(amount, _))) => Some((date, amount)),
                _ => None,
            }
        })
    }

    pub(crate) fn extras_mut(&mut self) -> &mut Extras {
        self.extras.get_or_insert_default()
    }
}

impl Priced {
    /// The accuracy that repeats the discretisation of this price.
    pub(crate) fn planned(&self, accuracy: &Accuracy) -> Accuracy {
        let extras = self.details.extras.as_ref();
        let plan = extras.map(|extras| extras.plan.clone()).unwrap_or_default();
        accuracy.clone().with_plan(plan)
    }

    /// Adds a warning, unless the trade has its message already.
    pub(crate) fn warn(&mut self, warning: &Warning) {
        let is_known = |known: &Warning| known.message() == warning.message();
        if !self.warnings.iter().any(is_known) {
            self.warnings.push(warning.clone());
        }
    }
}
