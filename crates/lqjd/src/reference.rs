//! The default that a trade refers to.

use crate::general::GeneralLqjd;
use credit_market::{Curve, Shifts};
use credit_numerics::{
    Error, Parameter, Parameters, Result,
    labels::{check_count, check_distinct, labels, position},
};

/// One name of a [`GeneralLqjd`], or the nth default in a basket of its names, as an
/// [`IntensityModel`](crate::IntensityModel).
///
/// Its parameters are the model's. The intensity shift of a single name is that name's own, and stays with the
/// [`model`](Self::model). That of a basket is added to each of its names, in this basket only.
#[derive(Clone, Debug)]
pub struct Reference {
    model: GeneralLqjd,
    /// Positions among the model's names. A trade has at least one.
    pub(crate) names: Vec<usize>,
    /// Which default among them counts, from 1.
    pub(crate) nth: usize,
    /// The shifts as a caller sees them.
    pub(crate) shifts: Shifts,
    /// For each of the names, its own shift plus the basket's.
    pub(crate) intensity_shifts: Vec<Curve>,
}

impl GeneralLqjd {
    /// The default of one name.
    ///
    /// # Errors
    /// If the model has no such name.
    pub fn name(&self, label: &str) -> Result<Reference> {
        let name = position("name", label, &labels(&self.terms().names))?;
        Ok(Reference::single(self.clone(), name))
    }

    /// The `nth` default, counted from 1, among up to 10 names.
    ///
    /// # Errors
    /// If there are no names or too many, one is unknown or repeated, or `nth` is not from 1 to their number.
    pub fn basket(&self, names: &[impl AsRef<str>], nth: usize) -> Result<Reference> {
        let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
        check_count("basket", names.len(), 1, Self::BASKET_LIMIT)?;
        check_distinct("basket", &names)?;
        if !(1..=names.len()).contains(&nth) {
            let accepted = format!("from 1 to {}, the size of the basket", names.len());
            return Err(Error::invalid("nth", nth, accepted));
        }
        let known = labels(&self.terms().names);
        let positions = names.iter().map(|name| position("basket", name, &known));
        Ok(Reference::new(
            self.clone(),
            positions.collect::<Result<_>>()?,
            nth,
            Curve::default(),
        ))
    }
}

impl Reference {
    pub(crate) fn single(model: GeneralLqjd, name: usize) -> Self {
        Self::new(model, vec![name], 1, Curve::default())
    }

    /// The first default among any number of names, for a simulation that only draws their noise.
    pub(crate) fn first_of(model: GeneralLqjd, names: &[usize]) -> Self {
        Self::new(model, names.to_vec(), 1, Curve::default())
    }

    fn new(model: GeneralLqjd, names: Vec<usize>, nth: usize, basket_shift: Curve) -> Self {
        let intensity_shifts: Vec<Curve> = names
            .iter()
            .map(|&name| model.intensity_shifts[name].plus(1.0, &basket_shift))
            .collect();
        let visible_shift = match &intensity_shifts[..] {
            [single] => single.clone(),
            _ => basket_shift,
        };
        Self {
            shifts: Shifts::from_parts(model.rate_shift.clone(), visible_shift),
            model,
            names,
            nth,
            intensity_shifts,
        }
    }

    /// The model, with the parameters and shifts that were set through this view.
    pub fn model(&self) -> &GeneralLqjd {
        &self.model
    }

    /// The same default under a model with the same names and shifts.
    pub(crate) fn under(&self, model: GeneralLqjd) -> Self {
        let basket_shift = match self.names[..] {
            [_] => Curve::default(),
            _ => self.shifts.intensity().clone(),
        };
        Self::new(model, self.names.clone(), self.nth, basket_shift)
    }

    /// The same default with these shifts in place of its own.
    pub(crate) fn shifted(&self, shifts: &Shifts) -> Result<Self> {
        let mut model = self.model.clone().with_rate_shift(shifts.short_rate())?;
        let intensity = shifts.intensity().clone();
        if let [name] = self.names[..] {
            model.intensity_shifts[name] = intensity;
            return Ok(Self::single(model, name));
        }
        Ok(Self::new(model, self.names.clone(), self.nth, intensity))
    }

    /// Whether a threshold or a ceiling decides which jumps reach one of the names.
    pub(crate) fn is_gated(&self) -> bool {
        self.model.resolved().sources().any(|(source, loadings)| {
            source.is_gated()
                && self
                    .names
                    .iter()
                    .any(|&name| loadings.sensitivity[name].is_some())
        })
    }

    /// The same default under the model whose gates let every jump through if they `are_open`, and otherwise none.
    pub(crate) fn without_gates(&self, are_open: bool) -> Result<Self> {
        let mut terms = self.model.terms().clone();
        for (_, source) in &mut terms.jumps {
            if source.is_gated() && !are_open {
                source.sensitivity.clear();
            }
            source.threshold = None;
            source.ceiling = None;
        }
        Ok(self.under(self.model.with_terms(terms)?))
    }

    /// The times at which a shift jumps or lagged jumps begin to arrive, in increasing order.
    pub(crate) fn breakpoints(&self) -> Vec<f64> {
        let lags = self
            .model
            .resolved()
            .sources()
            .map(|(source, _)| source.lag);
        self.shift_breakpoints_and(lags.filter(|&lag| lag > 0.0))
    }

    /// The times at which a shift jumps, and some `others`, in increasing order.
    pub(crate) fn shift_breakpoints_and(&self, others: impl IntoIterator<Item = f64>) -> Vec<f64> {
        let mut times = self.model.rate_breakpoints_before(f64::INFINITY);
        times.extend(self.intensity_shifts.iter().flat_map(Curve::breakpoints));
        times.extend(others);
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }
}

impl Parameters for Reference {
    fn parameters(&self) -> Vec<Parameter> {
        self.model.parameters()
    }

    fn with_parameter(&self, name: &str, value: f64) -> Result<Self> {
        Ok(self.under(self.model.with_parameter(name, value)?))
    }
}
