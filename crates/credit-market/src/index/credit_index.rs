//! An index's market: its quotes, its names, or both.

use super::{
    adjustment,
    pool::{Constituent, Pool},
};
use crate::{Cds, CdsQuotes, Curve, hazard_solver::RECOVERIES};
use credit_numerics::{Range, Result};

/// The hazard that stands for a default now: the name is expected to last a third of a second.
const IMMEDIATE_HAZARD: f64 = 1e8;

/// A credit index on a discount curve. It prices [`IndexCds`](crate::IndexCds) and [`CdsOption`](crate::CdsOption),
/// and gives a copula the names for a [`Tranche`](crate::Tranche).
///
/// ```
/// use credit_market::*;
///
/// let conventions = CdsConventions::new(Date::constant(2025, 3, 27))?;
/// let five_years = Tenor::years(5)?;
/// let names = [("A", 0.01), ("B", 0.03)].map(|(name, hazard)| Constituent::new(name, 0.4, Curve::flat(hazard)?));
/// let pool = Pool::new(names.into_iter().collect::<Result<_>>()?)?;
/// let quote = (five_years.into(), CdsQuote::QuotedSpread { coupon: 0.01, spread: 0.011 });
/// let quotes = CdsQuotes::new(Some(conventions.clone()), 0.4, [quote])?;
/// let index = CreditIndex::of_names(Curve::flat(0.03)?, pool, 0.01, 0.4)?.adjusted_to(&quotes)?;
///
/// let cds = IndexCds::from(StandardCds::new(&conventions, five_years, 0.01, 0.4)?);
/// let details = index.price(&cds, &Accuracy::default())?.details;
/// assert!(details.standard.quoted_spread.is_some_and(|spread| (spread - 0.011).abs() < 1e-12));
/// assert!(details.intrinsic.is_some_and(|intrinsic| intrinsic.basis < Some(0.0)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CreditIndex {
    discount: Curve,
    coupon: f64,
    recovery: f64,
    /// The names that trades use, after any adjustment.
    pool: Pool,
    /// The names as they were given; `None` if the index is priced as one name.
    unadjusted: Option<Pool>,
    /// What the names' hazards were multiplied by.
    adjustment: Curve,
}

impl CreditIndex {
    /// The index as one name, bootstrapped from its own quotes. `factor` is the share that has not defaulted, and
    /// past defaults count at the quotes' recovery.
    ///
    /// # Errors
    /// If the coupon is outside [`Cds::COUPONS`], the factor is not above 0 and at most 1, or the quotes have no curve.
    pub fn quoted(discount: Curve, quotes: &CdsQuotes, coupon: f64, factor: f64) -> Result<Self> {
        Range::UNIT.excluding_lower().check("factor", factor)?;
        let recovery = quotes.recovery();
        let hazard = quotes.bootstrap(&discount)?.hazard().clone();
        let mut names = vec![Constituent::new("index", recovery, hazard)?.with_weight(factor)?];
        if factor < 1.0 {
            names.push(Constituent::defaulted("defaulted", recovery)?.with_weight(1.0 - factor)?);
        }
        Ok(Self {
            unadjusted: None,
            ..Self::of_names(discount, Pool::new(names)?, coupon, recovery)?
        })
    }

    /// The index at the intrinsic value of its names. `recovery` is the one that its quoted spreads assume.
    ///
    /// # Errors
    /// If the coupon is outside [`Cds::COUPONS`], or the recovery is not from 0 to below 1.
    pub fn of_names(discount: Curve, pool: Pool, coupon: f64, recovery: f64) -> Result<Self> {
        Ok(Self {
            discount,
            coupon: Cds::COUPONS.check("coupon", coupon)?,
            recovery: RECOVERIES.check("recovery", recovery)?,
            unadjusted: Some(pool.clone()),
            pool,
            adjustment: Curve::flat(1.0)?,
        })
    }

    /// The index with its names adjusted to reprice these quotes.
    ///
    /// One factor for each quote multiplies every live name's hazard since the maturity before. The last runs on.
    ///
    /// # Errors
    /// If the quotes have no dates or no curve, or no factor reprices one of them. The error names that quote.
    pub fn adjusted_to(self, quotes: &CdsQuotes) -> Result<Self> {
        let names = self.unadjusted.as_ref().unwrap_or(&self.pool);
        let adjustment = adjustment::factors(names, &self.discount, quotes, self.coupon)?;
        self.with_adjustment(adjustment)
    }

    /// The same index with an [`adjustment`](Self::adjustment) that is known already.
    ///
    /// # Errors
    /// If it leaves a name no valid hazard.
    pub fn with_adjustment(self, adjustment: Curve) -> Result<Self> {
        let names = self.unadjusted.as_ref().unwrap_or(&self.pool);
        Ok(Self {
            pool: names.scaled_by(&adjustment)?,
            adjustment,
            ..self
        })
    }

    /// The index after the hazard of the live name at a position has moved. The adjustment stays as it is, so the
    /// index moves with the name.
    ///
    /// # Errors
    /// If there is no such name, or the hazard is negative anywhere.
    pub fn with_name_moved(&self, position: usize, hazard: &Curve) -> Result<Self> {
        self.with_adjusted_hazard(position, hazard.times(&self.adjustment))
    }

    /// The index as the live name at a position is about to default. Contracts still hold the name, so their values
    /// include what the default pays.
    ///
    /// # Errors
    /// If there is no such name.
    pub fn with_name_defaulting(&self, position: usize) -> Result<Self> {
        self.with_adjusted_hazard(position, Curve::flat(IMMEDIATE_HAZARD)?)
    }

    fn with_adjusted_hazard(&self, position: usize, hazard: Curve) -> Result<Self> {
        Ok(Self {
            discount: self.discount.clone(),
            pool: self.pool.with_hazard(position, hazard)?,
            unadjusted: None,
            adjustment: self.adjustment.clone(),
            ..*self
        })
    }

    /// The discount curve.
    pub fn discount(&self) -> &Curve {
        &self.discount
    }

    /// The premium a year.
    pub fn coupon(&self) -> f64 {
        self.coupon
    }

    /// The recovery that its quotes assume.
    pub fn recovery(&self) -> f64 {
        self.recovery
    }

    /// The names that trades use, after any adjustment. An index without constituents is one name.
    pub fn pool(&self) -> &Pool {
        &self.pool
    }

    /// The constituents before any adjustment, if it has any.
    pub fn constituents(&self) -> Option<&Pool> {
        self.unadjusted.as_ref()
    }

    /// What the constituents' hazards are multiplied by, as a function of time.
    pub fn adjustment(&self) -> &Curve {
        &self.adjustment
    }
}
