//! The correlation of each base tranche (McGinty and others, 2004).

use credit_numerics::{Error, Range, Result};

/// The Gaussian correlation at which the tranche from 0 to each strike is priced.
///
/// It is linear between strikes and flat outside them. Where there is a curve for each of several maturities, it is
/// linear between those and flat outside them too.
#[derive(Clone, Debug, PartialEq)]
pub struct BaseCorrelations {
    /// In order of maturity; at least one.
    curves: Vec<Skew>,
}

/// The correlations of one maturity.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Skew {
    pub(crate) maturity: f64,
    /// Pairs of a strike and its correlation, in order of strike; at least one.
    pub(crate) points: Vec<(f64, f64)>,
}

impl BaseCorrelations {
    /// The correlations that can be priced. The work grows without bound towards 1.
    pub const RANGE: Range = Range::closed(0.0, 0.9999);

    /// One correlation for every strike.
    ///
    /// # Errors
    /// If it is outside [`RANGE`](Self::RANGE).
    pub fn flat(correlation: f64) -> Result<Self> {
        Self::new(&[(1.0, Self::RANGE.check("correlation", correlation)?)])
    }

    /// From pairs of a detachment and its correlation, in any order, for every maturity.
    ///
    /// # Errors
    /// If there are none, a detachment is repeated or not above 0 and at most 1, or a correlation is outside
    /// [`RANGE`](Self::RANGE).
    pub fn new(points: &[(f64, f64)]) -> Result<Self> {
        let key = "base_correlations";
        for &(strike, correlation) in points {
            if !Range::UNIT.excluding_lower().contains(strike) {
                let value = format_args!("given for the detachment {strike}");
                return Err(Error::invalid(
                    key,
                    value,
                    "for detachments above 0 and at most 1, such as \"3%\"",
                ));
            }
            Self::RANGE.check(&format!("{key}.{}", Self::label(strike)), correlation)?;
        }
        let mut points = points.to_vec();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some([(strike, _), _]) = points.array_windows().find(|[a, b]| a.0 == b.0) {
            let value = format_args!("given twice for {}", Self::label(*strike));
            return Err(Error::invalid(key, value, "given once for each detachment"));
        }
        if points.is_empty() {
            return Err(Error::invalid(
                key,
                "empty",
                "given for at least one detachment",
            ));
        }
        Ok(Self::of_skews(vec![Skew {
            maturity: 0.0,
            points,
        }]))
    }

    /// From a skew for each of several maturities in years, as [`skews`](Self::skews) gives them.
    ///
    /// # Errors
    /// If there is none, the maturities do not increase, or [`new`](Self::new) refuses a skew.
    pub fn by_maturity<'a>(
        skews: impl IntoIterator<Item = (f64, &'a [(f64, f64)])>,
    ) -> Result<Self> {
        let mut curves = Vec::new();
        let mut later = Range::closed(0.0, f64::MAX);
        for (maturity, points) in skews {
            later.check("maturity", maturity)?;
            later = Range::closed(maturity, f64::MAX).excluding_lower();
            let skew = Self::new(points)?.curves.into_iter();
            curves.extend(skew.map(|skew| Skew { maturity, ..skew }));
        }
        if curves.is_empty() {
            return Self::new(&[]);
        }
        Ok(Self::of_skews(curves))
    }

    /// Each maturity in years, with its pairs of a detachment and a correlation.
    pub fn skews(&self) -> impl Iterator<Item = (f64, &[(f64, f64)])> {
        self.curves
            .iter()
            .map(|skew| (skew.maturity, &skew.points[..]))
    }

    /// `curves` are in order of maturity.
    pub(crate) fn of_skews(curves: Vec<Skew>) -> Self {
        Self { curves }
    }

    /// A strike as the market writes it, such as `3%`.
    pub fn label(strike: f64) -> String {
        let percent = format!("{:.6}", 100.0 * strike);
        format!("{}%", percent.trim_end_matches('0').trim_end_matches('.'))
    }

    /// The correlation at a strike, for a maturity in years.
    pub fn at(&self, strike: f64, maturity: f64) -> f64 {
        let of_skew = |skew: &Skew| (skew.maturity, interpolate(&skew.points, strike));
        interpolate(
            &self.curves.iter().map(of_skew).collect::<Vec<_>>(),
            maturity,
        )
    }

    /// Each point's maturity in years, its strike and its correlation. The maturity is `None` if there is one curve.
    pub fn points(&self) -> impl Iterator<Item = (Option<f64>, f64, f64)> + '_ {
        self.curves.iter().flat_map(|skew| {
            let maturity = (self.curves.len() > 1).then_some(skew.maturity);
            let points = skew.points.iter();
            points.map(move |&(strike, correlation)| (maturity, strike, correlation))
        })
    }

    /// The same with another correlation at a position among the [`points`](Self::points).
    ///
    /// # Errors
    /// If there is no such point, or the correlation is outside [`RANGE`](Self::RANGE).
    pub fn with_point(&self, position: usize, correlation: f64) -> Result<Self> {
        let mut moved = self.clone();
        let point = moved
            .curves
            .iter_mut()
            .flat_map(|skew| &mut skew.points)
            .nth(position);
        let (strike, own) =
            point.ok_or_else(|| Error::invalid("position", position, "that of a point"))?;
        *own = Self::RANGE.check(
            &format!("base_correlations.{}", Self::label(*strike)),
            correlation,
        )?;
        Ok(moved)
    }
}

/// Linear between increasing points, and flat outside them.
fn interpolate(points: &[(f64, f64)], x: f64) -> f64 {
    let next = points.partition_point(|&(own, _)| own <= x);
    let (x_before, before) = points[next.saturating_sub(1)];
    match points.get(next) {
        Some(&(x_after, after)) if next > 0 => {
            before + (after - before) * (x - x_before) / (x_after - x_before)
        }
        _ => before,
    }
}
