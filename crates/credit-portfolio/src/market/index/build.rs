//! From an index's definition to its adjusted names and its correlations.

use super::terms::{Correlations, IndexDefinition};
use crate::{
    error::{Error, Result},
    market::{
        built::{BuiltMarket, BuiltModel},
        bump::Bump,
        solved::{SolvedFit, points},
    },
    model::{any::Model, index::IndexModel},
    names::ModelName,
    results::{figures::Unit, models::QuoteResult},
    warning::{Warning, WarningKind},
};
use credit_calibration::Market;
use credit_copula::{BaseCorrelations, GaussianCopula, TrancheQuote, bootstrap_correlations};
use credit_market::{
    CdsQuote, CdsQuotes, Constituent, CreditIndex, Curve, FlatHazard, IndexCds, MarketModel,
    MarketQuote, Pool, StandardCds, Term,
};
use credit_numerics::{Accuracy, Pricer};
use std::sync::Arc;

/// The constituents' warnings that an index repeats. The rest are counted.
const REPEATED_WARNINGS: usize = 5;

/// An adjustment by more than this factor, either way, gets a warning. Real bases stay within a quarter or so.
const LARGE_ADJUSTMENT: f64 = 2.0;

/// A tranche that sets no correlation gets a warning if it is this far from its quote: a tenth of a point.
const MISSED_QUOTE: f64 = 1e-3;

impl IndexDefinition {
    /// Whether its names are adjusted to its quotes, or its correlations bootstrapped.
    pub(crate) fn has_fit(&self) -> bool {
        self.has_constituents() && !(self.quotes.is_empty() && self.tranche_quotes().is_empty())
    }

    /// The adjustment, and then each skew, whose maturities are the parameters.
    pub(crate) fn solved(built: &Model) -> SolvedFit {
        let mut solved = SolvedFit::default();
        if let Some(model) = built.downcast_ref::<IndexModel>() {
            solved.curves.push(points(model.index.adjustment()));
            for (maturity, skew) in model.correlations.iter().flat_map(BaseCorrelations::skews) {
                solved.parameters.push(maturity);
                solved.curves.push(skew.to_vec());
            }
        }
        solved
    }

    /// It searches for nothing if it is given what has been [`solved`](Self::solved).
    pub(crate) fn build(
        &self,
        name: &ModelName,
        solved: Option<&SolvedFit>,
        market: &BuiltMarket,
        accuracy: &Accuracy,
    ) -> Result<BuiltModel> {
        let discount = market.curve(&self.discount)?.curve();
        let quotes = self.as_quoted_spreads(discount)?;
        let index = match solved.map(|own| own.curve(0)).transpose()?.flatten() {
            Some(factors) => self.index(market, None, 0.0)?.with_adjustment(factors)?,
            None => self.index(market, quotes.as_ref(), 0.0)?,
        };
        let correlations = match &self.correlations {
            Correlations::None => None,
            _ if !self.has_constituents() => {
                let accepted =
                    "given for an index that has correlations, as a tranche depends on each name";
                return Err(Error::invalid("constituents", "missing", accepted));
            }
            Correlations::Given(given) => Some(given.clone()),
            Correlations::Quoted(_) if market.is_moved() && !self.has_moved_tranches => {
                unmoved_correlations(name, market)?
            }
            Correlations::Quoted(quotes) => Some(match solved {
                Some(SolvedFit {
                    parameters, curves, ..
                }) => {
                    let skews = curves.iter().skip(1).map(Vec::as_slice);
                    BaseCorrelations::by_maturity(parameters.iter().copied().zip(skews))?
                }
                None => bootstrap_correlations(&index, quotes, accuracy)?,
            }),
        };

        let mut results = Vec::new();
        for (term, _) in quotes.iter().flat_map(CdsQuotes::quotes) {
            results.push(self.repriced(&index, term)?);
        }
        let mut warnings = self.warnings(market, &index);
        for (quote, correlations) in self
            .tranche_quotes()
            .iter()
            .zip(correlations.iter().cycle())
        {
            let result = repriced_tranche(&index, correlations, quote, accuracy)?;
            warnings.extend(missed_quote(&result));
            results.push(result);
        }
        let model = IndexModel {
            adjusted_to: self.adjusted_terms(quotes.as_ref()),
            index: Arc::new(index),
            correlations,
        };
        Ok(BuiltModel {
            quoted: quotes
                .map(|quotes| Market::new(quotes, discount))
                .transpose()?,
            quotes: results,
            warnings,
            ..BuiltModel::new(model.into(), Some(self.recovery()))
        })
    }

    /// The index after a bump. Its quotes are held as quoted spreads, and its base correlations stay as they are.
    pub(crate) fn follow(
        &self,
        name: &ModelName,
        bump: Bump,
        market: &BuiltMarket,
    ) -> Result<BuiltModel> {
        let unmoved = market.unmoved().model(name)?;
        let quotes = unmoved
            .quoted
            .as_ref()
            .map(|quoted| self.bumped(quoted.quotes(), name, bump));
        let index = self.index(market, quotes.transpose()?.as_ref(), bump.recovery_rise())?;
        let model = IndexModel {
            index: Arc::new(index),
            correlations: unmoved_correlations(name, market)?,
            adjusted_to: Vec::new(),
        };
        Ok(unmoved.moved_to(model.into()))
    }

    fn bumped(&self, quotes: &CdsQuotes, name: &ModelName, bump: Bump) -> Result<CdsQuotes> {
        let rise = bump.of_spreads(name);
        let moved = quotes
            .quotes()
            .enumerate()
            .map(|(position, (term, mut quote))| {
                if let (Some(rise), CdsQuote::QuotedSpread { spread, .. }) = (rise, &mut quote)
                    && rise.only.is_none_or(|only| only == position)
                {
                    *spread += rise.rise;
                }
                (term, quote)
            });
        let recovery = self.recovery() + bump.recovery_rise();
        Ok(CdsQuotes::new(
            Some(self.conventions.clone()),
            recovery,
            moved,
        )?)
    }

    pub(crate) fn contract(&self, term: Term) -> credit_numerics::Result<StandardCds> {
        StandardCds::new(&self.conventions, term, self.coupon(), self.recovery())
    }

    /// Its quotes, with prices converted; `None` if it has none.
    fn as_quoted_spreads(&self, discount: &Curve) -> Result<Option<CdsQuotes>> {
        let convert = |&(term, quote): &(Term, MarketQuote)| {
            let price = FlatHazard::new(discount, quote)
                .price(&self.contract(term)?, &Accuracy::default())?;
            let spread = price
                .details
                .quoted_spread
                .unwrap_or(price.details.par_spread);
            Ok((
                term,
                CdsQuote::QuotedSpread {
                    coupon: self.coupon(),
                    spread,
                },
            ))
        };
        let mut quotes = Vec::new();
        for quote in &self.quotes {
            let key = if matches!(quote.1, MarketQuote::Price(_)) {
                "prices"
            } else {
                "quoted_spreads"
            };
            quotes.push(convert(quote).map_err(|error| match error {
                credit_numerics::Error::Invalid {
                    value, accepted, ..
                } => Error::invalid(format!("{key}.{}", quote.0), value, accepted),
                other => other.into(),
            })?);
        }
        let conventions = Some(self.conventions.clone());
        let quotes =
            (!quotes.is_empty()).then(|| CdsQuotes::new(conventions, self.recovery(), quotes));
        Ok(quotes.transpose()?)
    }

    /// `recovery_rise` is added to each live name's recovery, as the bump has added it to that of the name's quotes.
    fn index(
        &self,
        market: &BuiltMarket,
        quotes: Option<&CdsQuotes>,
        recovery_rise: f64,
    ) -> Result<CreditIndex> {
        let discount = market.curve(&self.discount)?.curve().clone();
        if self.live.is_empty() && self.defaulted.is_empty() {
            let quotes = quotes.ok_or_else(|| {
                Error::invalid(
                    "constituents",
                    "missing",
                    "given for an index that has no quotes",
                )
            })?;
            return Ok(CreditIndex::quoted(
                discount,
                quotes,
                self.coupon(),
                self.factor.unwrap_or(1.0),
            )?);
        }
        if let Some(factor) = self.factor {
            let accepted =
                "left out of an index with constituents; list the names that have `defaulted`";
            return Err(Error::invalid("factor", factor, accepted));
        }
        let mut names = self.defaulted.clone();
        for (name, weight) in &self.live {
            names.push(constituent(market, name, recovery_rise)?.with_weight(*weight)?);
        }
        let index = CreditIndex::of_names(
            discount,
            Pool::new(names)?,
            self.coupon(),
            self.recovery() + recovery_rise,
        )?;
        Ok(match quotes {
            Some(quotes) => index.adjusted_to(quotes)?,
            None => index,
        })
    }

    fn adjusted_terms(&self, quotes: Option<&CdsQuotes>) -> Vec<Term> {
        let quotes = quotes.filter(|_| self.has_constituents());
        quotes
            .iter()
            .flat_map(|quotes| quotes.quotes())
            .map(|(term, _)| term)
            .collect()
    }

    /// The quote for a term as it was given, beside the built index's.
    fn repriced(&self, index: &CreditIndex, term: Term) -> Result<QuoteResult> {
        let contract = IndexCds::from(self.contract(term)?);
        let details = index
            .price(&contract, &Accuracy::default())?
            .details
            .standard;
        let given = self.quotes.iter().find(|&&(own, _)| own == term);
        let (market, model, unit) = match given.map(|&(_, quote)| quote) {
            Some(MarketQuote::QuotedSpread(spread)) => (
                spread,
                details.quoted_spread.unwrap_or(details.par_spread),
                Unit::Rate,
            ),
            Some(MarketQuote::PointsUpfront(points)) => {
                (100.0 * (1.0 - points), details.clean_price, Unit::Price)
            }
            Some(MarketQuote::Price(price)) => (price, details.clean_price, Unit::Price),
            _ => {
                return Err(Error::invalid(
                    "quote",
                    term,
                    "a quoted spread, an upfront or a price",
                ));
            }
        };
        Ok(QuoteResult {
            maturity: term.to_string(),
            time: contract.schedule().maturity(),
            market,
            model,
            unit,
            hazard: None,
        })
    }

    /// The doubts about its constituents, and about how far they had to be adjusted.
    fn warnings(&self, market: &BuiltMarket, index: &CreditIndex) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (name, _) in &self.live {
            let own = market
                .model(name)
                .into_iter()
                .flat_map(|built| &built.warnings);
            warnings.extend(own.map(|warning| {
                Warning::new(
                    warning.kind(),
                    format!("the constituent `{name}`: {warning}"),
                )
            }));
        }
        if let Some(more @ 1..) = warnings.len().checked_sub(REPEATED_WARNINGS) {
            warnings.truncate(REPEATED_WARNINGS);
            warnings.push(Warning::new(
                WarningKind::Input,
                format!("the constituents have {more} more warnings"),
            ));
        }
        let is_large =
            |factor: &f64| !(LARGE_ADJUSTMENT.recip()..=LARGE_ADJUSTMENT).contains(factor);
        if let Some(factor) = index.adjustment().rates().find(is_large) {
            let message = format!(
                "the constituents' hazards are multiplied by {factor:.3} to reprice the index's quotes; confirm that they are its names"
            );
            warnings.push(Warning::new(WarningKind::Fit, message));
        }
        warnings
    }
}

fn unmoved_correlations(
    name: &ModelName,
    market: &BuiltMarket,
) -> Result<Option<BaseCorrelations>> {
    let before = market
        .unmoved()
        .model(name)?
        .model
        .downcast_ref::<IndexModel>();
    Ok(before.and_then(|before| before.correlations.clone()))
}

fn constituent(market: &BuiltMarket, name: &ModelName, recovery_rise: f64) -> Result<Constituent> {
    let built = market.model(name)?;
    let (Some(model), Some(recovery)) = (built.model.downcast_ref::<MarketModel>(), built.recovery)
    else {
        return Err(Error::WrongModel {
            path: "constituents",
            model: name.clone(),
            kind: built.model.kind(),
            needed: "a model of type market",
        });
    };
    Ok(Constituent::new(
        name.as_str(),
        recovery + recovery_rise,
        model.hazard().clone(),
    )?)
}

fn repriced_tranche(
    index: &CreditIndex,
    correlations: &BaseCorrelations,
    quote: &TrancheQuote,
    accuracy: &Accuracy,
) -> Result<QuoteResult> {
    let details = GaussianCopula::new(index, correlations)
        .price(quote.tranche(), accuracy)?
        .details;
    Ok(QuoteResult {
        maturity: quote.label(),
        time: quote.tranche().schedule().maturity(),
        market: quote.points_upfront(),
        model: if details.factor > 0.0 {
            details.clean_upfront / details.factor
        } else {
            0.0
        },
        unit: Unit::Percent,
        hazard: None,
    })
}

fn missed_quote(result: &QuoteResult) -> Option<Warning> {
    ((result.model - result.market).abs() > MISSED_QUOTE).then(|| {
        let message = format!(
            "the tranche {} is quoted at {:.3} points, but the index and the tranches below it make it {:.3}",
            result.maturity,
            100.0 * result.market,
            100.0 * result.model
        );
        Warning::new(WarningKind::Fit, message)
    })
}
