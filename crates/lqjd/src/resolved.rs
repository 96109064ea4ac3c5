//! The terms of the general model once they are checked, with positions in place of labels.

use crate::terms::{GeneralLqjdTerms, JumpSource, RateShift};
use credit_market::{Curve, HORIZONS, MATURITIES};
use credit_numerics::{
    Cholesky, Error, Range, Result,
    labels::{check_count, check_distinct, labels, position},
};
use std::collections::BTreeSet;
use stochastic::MeanReversion;

/// The most levels of a [`RateShift`].
const LEVEL_LIMIT: usize = 10_000;

/// A volatility below this moves no price, and its square would lose digits to underflow. It counts as zero.
const NEGLIGIBLE_VOLATILITY: f64 = 1e-100;

/// Noises are numbered with the factors first and then the names.
#[derive(Debug)]
pub(crate) struct ResolvedTerms {
    pub(crate) terms: GeneralLqjdTerms,
    /// Of the pairs of noises that have one.
    correlations: Vec<PairWeight>,
    /// One for each source of jumps.
    loadings: Vec<Loadings>,
    /// The terms' own deterministic part of the short rate.
    pub(crate) rate_shift: Curve,
}

/// A number that belongs to two positions, in either order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PairWeight {
    pub(crate) first: usize,
    pub(crate) second: usize,
    pub(crate) weight: f64,
}

/// What a source of jumps reads and moves.
#[derive(Debug)]
pub(crate) struct Loadings {
    /// The weights of products of two factors in the frequency.
    pub(crate) frequency: Vec<PairWeight>,
    /// For each name, if the source lists it.
    pub(crate) sensitivity: Vec<Option<f64>>,
}

impl ResolvedTerms {
    /// From terms whose scalars are each in range.
    pub(crate) fn new(terms: GeneralLqjdTerms) -> Result<Self> {
        let noises = [labels(&terms.factors), labels(&terms.names)].concat();
        check_distinct("factors and names", &noises)?;
        check_distinct("jumps", &labels(&terms.jumps))?;
        let correlations = resolve_correlations(&terms.correlations, &noises)?;
        let mut loadings = Vec::with_capacity(terms.jumps.len());
        for (label, source) in &terms.jumps {
            let resolved = Loadings::new(source, &terms);
            loadings.push(resolved.map_err(|error| error.within(&format!("jumps.{label}")))?);
        }
        let rate_shift =
            shift_curve(&terms.rate_shift).map_err(|error| error.within("rate_shift"))?;
        Ok(Self {
            terms,
            correlations,
            loadings,
            rate_shift,
        })
    }

    /// The intensity of the name at a position.
    pub(crate) fn intensity(&self, name: usize) -> MeanReversion {
        self.terms.names[name].1
    }

    /// The positions of the names whose noise is correlated with any other.
    pub(crate) fn correlated_names(&self) -> Vec<usize> {
        let factors = self.terms.factors.len();
        let is_correlated = |&name: &usize| {
            let mut pairs = self.correlations.iter().filter(|pair| pair.weight != 0.0);
            pairs.any(|pair| pair.first == factors + name || pair.second == factors + name)
        };
        (0..self.terms.names.len()).filter(is_correlated).collect()
    }

    /// The correlation of two different noises.
    pub(crate) fn correlation(&self, one: usize, other: usize) -> f64 {
        let mut pairs = self.correlations.iter();
        let found =
            pairs.find(|pair| [[one, other], [other, one]].contains(&[pair.first, pair.second]));
        found.map_or(0.0, |pair| pair.weight)
    }

    /// Each source of jumps, with what it reads and moves.
    pub(crate) fn sources(&self) -> impl Iterator<Item = (&JumpSource, &Loadings)> {
        self.terms
            .jumps
            .iter()
            .map(|(_, source)| source)
            .zip(&self.loadings)
    }

    /// The Gaussian processes that matter to some names: each factor, and then each of their intensities.
    pub(crate) fn diffusions(&self, names: &[usize]) -> Vec<MeanReversion> {
        let factors = self.terms.factors.iter().map(|(_, factor)| MeanReversion {
            initial: factor.initial,
            speed: factor.speed,
            mean: 0.0,
            volatility: factor.volatility,
        });
        factors
            .chain(names.iter().map(|&name| self.intensity(name)))
            .collect()
    }

    /// The root of the covariance of the [`diffusions`](Self::diffusions), with each entry scaled by a function of
    /// the sum of the two speeds.
    pub(crate) fn noise_root(
        &self,
        names: &[usize],
        scale: impl Fn(f64) -> f64,
    ) -> Result<Cholesky> {
        let factors = self.terms.factors.len();
        let diffusions = self.diffusions(names);
        let correlations = symmetric_matrix(&self.correlations, factors + self.terms.names.len());
        let noise_number = |i: usize| {
            if i < factors {
                i
            } else {
                factors + names[i - factors]
            }
        };
        let volatility = |i: usize| match diffusions[i].volatility {
            ..NEGLIGIBLE_VOLATILITY => 0.0,
            volatility => volatility,
        };
        let entry = |i: usize, j: usize| {
            let correlation = if i == j {
                1.0
            } else {
                correlations[noise_number(i)][noise_number(j)]
            };
            correlation
                * volatility(i)
                * volatility(j)
                * scale(diffusions[i].speed + diffusions[j].speed)
        };
        Cholesky::new(diffusions.len(), entry).ok_or_else(|| {
            Error::invalid(
                "correlations",
                "on the edge of contradiction",
                "positive semi-definite",
            )
        })
    }
}

impl Loadings {
    fn new(source: &JumpSource, terms: &GeneralLqjdTerms) -> Result<Self> {
        let factors = labels(&terms.factors);
        let frequency = resolve_pairs("frequency_loadings", &source.frequency_loadings, &factors)?;
        let weights = symmetric_matrix(&frequency, factors.len());
        let form = |i: usize, j: usize| {
            if i == j {
                weights[i][j]
            } else {
                0.5 * weights[i][j]
            }
        };
        if Cholesky::new(factors.len(), form).is_none() {
            let fault = "negative for some values of the factors";
            return Err(Error::invalid(
                "frequency_loadings",
                fault,
                "a positive semi-definite form",
            ));
        }
        let names = labels(&terms.names);
        let mut sensitivity = vec![None; names.len()];
        for (name, value) in &source.sensitivity {
            sensitivity[position("sensitivity", name, &names)?] = Some(*value);
        }
        check_distinct("sensitivity", &labels(&source.sensitivity))?;
        Ok(Self {
            frequency,
            sensitivity,
        })
    }

    /// The jumps a year at these values of the factors, given those at zero. Rounding cannot make it negative.
    #[inline]
    pub(crate) fn frequency_at(&self, base: f64, factors: &[f64]) -> f64 {
        let mut frequency = base;
        for pair in &self.frequency {
            frequency += pair.weight * factors[pair.first] * factors[pair.second];
        }
        frequency.max(0.0)
    }
}

fn resolve_correlations(
    list: &[(String, String, f64)],
    noises: &[&str],
) -> Result<Vec<PairWeight>> {
    let pairs = resolve_pairs("correlations", list, noises)?;
    if let Some(pair) = pairs.iter().find(|pair| pair.first == pair.second) {
        let key = format!("correlations.{0}.{0}", noises[pair.first]);
        return Err(Error::invalid(key, "given", "left out, as it is 1"));
    }
    let matrix = symmetric_matrix(&pairs, noises.len());
    if Cholesky::new(noises.len(), |i, j| if i == j { 1.0 } else { matrix[i][j] }).is_none() {
        return Err(Error::invalid(
            "correlations",
            "contradictory",
            "a positive semi-definite matrix",
        ));
    }
    Ok(pairs)
}

/// Labelled pairs as positions in `known`. A pair may be given once, in either order.
fn resolve_pairs(
    key: &str,
    list: &[(String, String, f64)],
    known: &[&str],
) -> Result<Vec<PairWeight>> {
    let mut seen = BTreeSet::new();
    let mut pairs = Vec::with_capacity(list.len());
    for (first_label, second_label, weight) in list {
        let first = position(key, first_label, known)?;
        let second = position(key, second_label, known)?;
        if !seen.insert([first.min(second), first.max(second)]) {
            let key = format!("{key}.{first_label}.{second_label}");
            return Err(Error::invalid(
                key,
                "given twice",
                "given once, in either order",
            ));
        }
        pairs.push(PairWeight {
            first,
            second,
            weight: *weight,
        });
    }
    Ok(pairs)
}

fn symmetric_matrix(entries: &[PairWeight], size: usize) -> Vec<Vec<f64>> {
    let mut matrix = vec![vec![0.0; size]; size];
    for entry in entries {
        matrix[entry.first][entry.second] = entry.weight;
        matrix[entry.second][entry.first] = entry.weight;
    }
    matrix
}

fn shift_curve(RateShift { levels, times }: &RateShift) -> Result<Curve> {
    check_count("levels", levels.len(), 0, LEVEL_LIMIT)?;
    let count = levels.len().saturating_sub(1);
    if times.len() != count {
        let given = format_args!("a list of {}", times.len());
        let accepted = format!("a list of {count}, one fewer than the levels");
        return Err(Error::invalid("times", given, accepted));
    }
    if levels.is_empty() {
        return Ok(Curve::default());
    }
    let mut previous = 0.0;
    for (index, &time) in times.iter().enumerate() {
        let later = Range::closed(previous, MATURITIES.upper()).excluding_lower();
        previous = later.check(&format!("times.{index}"), time)?;
    }
    let ends = times.iter().copied().chain([HORIZONS.upper()]);
    let rates: Vec<(f64, f64)> = ends.zip(levels.iter().copied()).collect();
    Curve::from_rates(&rates)
}
