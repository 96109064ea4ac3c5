//! What is wanted from a valuation beside the prices.

use crate::market::{fitted::FittedModels, solved::SolvedFits};
use credit_numerics::{Accuracy, Stop};
use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
};

/// What is wanted beside the prices.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PriceOptions {
    /// Price each trade again by an independent method, and confirm that each fit reprices its inputs. With the risk,
    /// also confirm that by full moves.
    pub check: bool,
    /// Find the sensitivities, and the totals.
    pub risk: bool,
    /// With the risk, find the quoted instruments that cancel the buckets of each trade and of the book.
    pub hedges: bool,
    /// Find the models' survival and spread curves, and the trades' cash flows and exposure profiles.
    pub profiles: bool,
    /// Counts the steps of the work as they are done, for another thread to watch.
    pub progress: Option<Arc<AtomicU64>>,
    /// Ends the work early.
    pub stop: Option<Stop>,
    /// Models that are taken as they are, and not bootstrapped or fitted again.
    pub fitted: FittedModels,
    /// Fits that another process has made, from [`Portfolio::solve`](crate::Portfolio::solve).
    pub solved: SolvedFits,
    /// Counts the fits that are made to the unmoved market.
    pub fits: Option<Arc<AtomicU64>>,
}

impl PriceOptions {
    /// The same options, with the check by a second method.
    #[must_use]
    pub fn with_check(self) -> Self {
        Self {
            check: true,
            ..self
        }
    }

    /// The same options, with the sensitivities.
    #[must_use]
    pub fn with_risk(self) -> Self {
        Self { risk: true, ..self }
    }

    /// The same options, with the sensitivities and their hedges.
    #[must_use]
    pub fn with_hedges(self) -> Self {
        Self {
            hedges: true,
            ..self.with_risk()
        }
    }

    /// The same options, with curves, cash flows and exposure profiles.
    #[must_use]
    pub fn with_profiles(self) -> Self {
        Self {
            profiles: true,
            ..self
        }
    }

    pub(crate) fn count_fit(&self) {
        if let Some(fits) = &self.fits {
            fits.fetch_add(1, Ordering::Relaxed);
        }
    }

    pub(crate) fn advance(&self, steps: usize) {
        if let Some(progress) = &self.progress {
            progress.fetch_add(steps as u64, Ordering::Relaxed);
        }
    }
}

/// The accuracy of curves and exposure profiles. A line in a chart needs less than a price does.
pub(crate) fn picture_accuracy(of_prices: &Accuracy) -> Accuracy {
    let looser = of_prices.clone().with_tolerance(1e-5);
    looser
        .and_then(|accuracy| accuracy.with_max_paths(12_000))
        .unwrap_or_default()
}
