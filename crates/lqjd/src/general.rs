//! The general model of section 2.1 of the paper.

use crate::{
    embedding::{Embedding, NameSet},
    engine::TransformEquations,
    fields::Fields,
    resolved::ResolvedTerms,
    riskless::RisklessCurve,
    terms::GeneralLqjdTerms,
};
use credit_market::{Curve, ShortRateShift};
use credit_numerics::{Error, Parameter, Parameters, Result, labels::check_count};
use std::sync::{Arc, OnceLock};

/// Several quadratic factors, sources of jumps and names:
///
/// r = shift(t) + Σ y² + Σ rate_loading·J, and dλ = speed·(mean − λ)dt + volatility·dW + Σ sensitivity·dJ.
///
/// Trades are priced under a [`Reference`](crate::Reference): one [`name`](Self::name) or a [`basket`](Self::basket).
///
/// ```
/// use credit_market::{Accuracy, Cds, Pricer};
/// use lqjd::{GeneralLqjd, GeneralLqjdTerms, JumpSize, JumpSource, MeanReversion};
///
/// let intensity = MeanReversion { initial: 0.02, speed: 1.0, mean: 0.02, volatility: 0.005 };
/// let sensitivity = vec![("A".into(), 5.0), ("B".into(), 8.0)];
/// let model = GeneralLqjd::new(GeneralLqjdTerms {
///     names: vec![("A".into(), intensity), ("B".into(), intensity)],
///     jumps: vec![("hikes".into(), JumpSource { sensitivity, ..JumpSource::new(1.0, JumpSize::exponential(0.005)?) })],
///     ..GeneralLqjdTerms::default()
/// })?;
/// let (cds, accuracy) = (Cds::new(5.0, 0.4)?, Accuracy::default());
/// let second = model.basket(&["A", "B"], 2)?.price(&cds, &accuracy)?;
/// assert!(second.value < model.name("A")?.price(&cds, &accuracy)?.value);
/// # Ok::<(), credit_market::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GeneralLqjd {
    unshifted: Arc<Unshifted>,
    /// The fitted shift of the rate, and of each name's intensity.
    pub(crate) rate_shift: ShortRateShift,
    pub(crate) intensity_shifts: Vec<Curve>,
}

/// What models that differ only in their shifts share: the terms, and what is derived from them on first use.
#[derive(Debug)]
struct Unshifted {
    resolved: ResolvedTerms,
    name_equations: Vec<Derived<TransformEquations<f64>>>,
    bond_equations: Derived<TransformEquations<f64>>,
    riskless_curve: Derived<RisklessCurve>,
}

type Derived<T> = OnceLock<Result<T>>;

fn get_or_derive<T>(slot: &Derived<T>, derive: impl FnOnce() -> Result<T>) -> Result<&T> {
    slot.get_or_init(derive).as_ref().map_err(Error::clone)
}

impl GeneralLqjd {
    /// The most factors.
    pub const FACTOR_LIMIT: usize = 10;
    /// The most names.
    pub const NAME_LIMIT: usize = 125;
    /// The most sources of jumps.
    pub const SOURCE_LIMIT: usize = 32;
    /// The most names in a basket.
    pub const BASKET_LIMIT: usize = 10;

    /// The model with these terms and no fitted shifts.
    ///
    /// # Errors
    /// If a scalar is out of range, a label is unknown or repeated, a list is over its limit, or the correlations or a
    /// source's frequency loadings are not positive semi-definite. The error names the job key.
    pub fn new(mut terms: GeneralLqjdTerms) -> Result<Self> {
        let names = terms.names.len();
        check_count("factors", terms.factors.len(), 0, Self::FACTOR_LIMIT)?;
        check_count("names", names, 1, Self::NAME_LIMIT)?;
        check_count("jumps", terms.jumps.len(), 0, Self::SOURCE_LIMIT)?;
        terms.check()?;
        let unshifted = Unshifted {
            resolved: ResolvedTerms::new(terms)?,
            name_equations: vec![OnceLock::new(); names],
            bond_equations: OnceLock::new(),
            riskless_curve: OnceLock::new(),
        };
        Ok(Self {
            unshifted: Arc::new(unshifted),
            rate_shift: ShortRateShift::default(),
            intensity_shifts: vec![Curve::default(); names],
        })
    }

    /// The terms that it was built from.
    pub fn terms(&self) -> &GeneralLqjdTerms {
        &self.resolved().terms
    }

    #[inline]
    pub(crate) fn resolved(&self) -> &ResolvedTerms {
        &self.unshifted.resolved
    }

    /// The model with other terms for the same names, and with this one's shifts.
    pub(crate) fn with_terms(&self, terms: GeneralLqjdTerms) -> Result<Self> {
        let mut model = Self::new(terms)?;
        model.intensity_shifts.clone_from(&self.intensity_shifts);
        model.with_rate_shift(&self.rate_shift)
    }

    /// The model with this fitted shift of its rate.
    pub(crate) fn with_rate_shift(mut self, shift: &ShortRateShift) -> Result<Self> {
        self.rate_shift = match shift.discount() {
            Some(_) => shift.for_model(self.riskless_curve()?.clone()),
            None => shift.clone(),
        };
        Ok(self)
    }

    /// The whole deterministic part of the short rate at a time: the terms' own and the fitted one.
    #[inline]
    pub(crate) fn deterministic_rate(&self, time: f64) -> f64 {
        self.resolved().rate_shift.rate(time) + self.rate_shift.at(time)
    }

    /// Its integral from 0 to a time.
    #[inline]
    pub(crate) fn deterministic_integral(&self, time: f64) -> f64 {
        self.resolved().rate_shift.integral(time) + self.rate_shift.integral(time)
    }

    /// The times before `end` at which that part jumps, in increasing order.
    pub(crate) fn rate_breakpoints_before(&self, end: f64) -> Vec<f64> {
        let own = self.resolved().rate_shift.breakpoints();
        let mut times = [own, self.rate_shift.breakpoints()].concat();
        times.retain(|&time| time < end);
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }

    /// Whether one of the two was made from the other by a change in the shifts of the intensities, or by none.
    pub(crate) fn differs_only_in_intensity_shifts(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.unshifted, &other.unshifted) && self.rate_shift == other.rate_shift
    }

    /// The error of the integral of that part up to a time. A matched shift exists only as long as the unshifted bonds do.
    pub(crate) fn shift_error_until(&self, time: f64) -> Result<f64> {
        match self.rate_shift.discount() {
            Some(_) => self.riskless_curve()?.error_until(time),
            None => Ok(0.0),
        }
    }

    /// The equations of Q and q for the name at a position, without shifts.
    pub(crate) fn name_equations(&self, name: usize) -> Result<&TransformEquations<f64>> {
        get_or_derive(&self.unshifted.name_equations[name], || {
            Embedding::new(self.resolved(), &[name])?.first_default(NameSet::all(1))
        })
    }

    /// The equations of P, without shifts.
    pub(crate) fn bond_equations(&self) -> Result<&TransformEquations<f64>> {
        get_or_derive(&self.unshifted.bond_equations, || {
            Embedding::new(self.resolved(), &[])?.first_default(NameSet::EMPTY)
        })
    }

    fn riskless_curve(&self) -> Result<&RisklessCurve> {
        get_or_derive(&self.unshifted.riskless_curve, || {
            let equations = Embedding::new(self.resolved(), &[])?.forward_rate()?;
            Ok(RisklessCurve::new(
                equations,
                self.resolved().rate_shift.clone(),
            ))
        })
    }
}

impl Parameters for GeneralLqjd {
    fn parameters(&self) -> Vec<Parameter> {
        self.terms().parameters()
    }

    fn with_parameter(&self, name: &str, value: f64) -> Result<Self> {
        let terms = self.terms().with_scalar(name, value)?;
        self.with_terms(terms.ok_or_else(|| self.unknown_parameter(name))?)
    }
}
