//! The market under one bump. Only what some trades require is moved, and only if the bump reaches it.

use super::quotes::{OwnerNames, QuoteSet, Quotes};
use crate::{
    error::Result,
    market::{
        built::{BuiltMarket, BuiltModel},
        bump::{Bump, Direction, QuoteRise, Target},
        curve::DiscountCurve,
        definition::ModelDefinition,
    },
    names::{CurveName, ModelName, Requirement},
    valuation::{context::Context, trades::models},
};
use rayon::prelude::*;
use std::{
    collections::HashMap,
    sync::{Arc, OnceLock},
};

/// Fewer bootstraps than this are not worth handing to another thread.
const NAMES_OF_A_THREAD: usize = 8;

type MovedCurve = Result<Arc<DiscountCurve>>;

/// Moves markets. Thousands of names may share one curve, so each move up of a curve is built once and kept.
pub(super) struct Bumper<'a> {
    pub(super) context: Context<'a>,
    curves: HashMap<&'a CurveName, CurveMoves>,
}

struct CurveMoves {
    names: OwnerNames,
    /// The curve with all its quotes raised, and then with each one.
    raised: Vec<OnceLock<MovedCurve>>,
    changes: OnceLock<Vec<Option<Vec<RateChanges>>>>,
}

/// What the rise of one quote does to the forward rates of one curve.
pub(super) struct RateChanges {
    pub(super) curve: CurveName,
    /// The position of each rate that changes, and its change.
    pub(super) pieces: Vec<(usize, f64)>,
}

impl<'a> Bumper<'a> {
    pub(super) fn new(context: Context<'a>) -> Self {
        let moves = |name: &CurveName, curve: &DiscountCurve| {
            let quotes = curve.quote_names();
            CurveMoves {
                raised: vec![OnceLock::new(); 1 + quotes.len()],
                names: OwnerNames::new(name.as_str(), quotes.iter()),
                changes: OnceLock::new(),
            }
        };
        let curves = context.data.curves();
        Self {
            context,
            curves: curves
                .map(|(name, curve)| (name, moves(name, curve)))
                .collect(),
        }
    }

    /// The quotes of some market data.
    pub(super) fn quotes<'i>(&self, inputs: &'i [Requirement]) -> Quotes<'i> {
        let mut of_models = Vec::new();
        let mut of_curves = Vec::new();
        for input in inputs {
            match input {
                Requirement::Curve(name) => {
                    of_curves.extend(self.curves.get(name).map(|moves| (input, &moves.names)))
                }
                Requirement::Model(name) => {
                    let quotes = self
                        .context
                        .market
                        .model(name)
                        .into_iter()
                        .flat_map(BuiltModel::credit_quotes);
                    of_models.push((
                        input,
                        OwnerNames::new(name.as_str(), quotes.map(|quote| &quote.maturity)),
                    ));
                }
            }
        }
        Quotes {
            spreads: QuoteSet::new(of_models.iter().map(|(input, names)| (*input, names))),
            rates: QuoteSet::new(of_curves.into_iter()),
        }
    }

    /// For each quote of a curve, what its rise does to that curve and to those that are built on it; `None` if the
    /// rise leaves no curve.
    pub(super) fn rate_changes(&self, name: &CurveName) -> &[Option<Vec<RateChanges>>] {
        let Some(moves) = self.curves.get(name) else {
            return &[];
        };
        moves.changes.get_or_init(|| {
            let data = self.context.data;
            let own = Requirement::Curve(name.clone());
            let curves = data
                .curves()
                .map(|(other, _)| Requirement::Curve(other.clone()));
            let reached: Vec<_> = curves
                .filter(|other| data.with_inputs(std::slice::from_ref(other)).contains(&own))
                .collect();
            let of_quote =
                |position| self.changes_of(&reached, &Target::Rate(name.clone(), position));
            (0..moves.raised.len() - 1).map(of_quote).collect()
        })
    }

    fn changes_of(&self, curves: &[Requirement], target: &Target) -> Option<Vec<RateChanges>> {
        let direction = Direction::Up;
        let moved = self.market(curves, Bump { target, direction }).ok()?;
        let of_curve = |input: &Requirement| {
            let Requirement::Curve(name) = input else {
                return None;
            };
            let before = self.context.market.curve(name).ok()?.curve();
            let after = moved.curve(name).ok()?.curve();
            let changes = after
                .rates()
                .zip(before.rates())
                .map(|(after, before)| after - before);
            (before.breakpoints() == after.breakpoints()).then(|| RateChanges {
                curve: name.clone(),
                pieces: changes
                    .enumerate()
                    .filter(|&(_, change)| change != 0.0)
                    .collect(),
            })
        };
        curves.iter().map(of_curve).collect()
    }

    /// The market under a bump. Each of the `inputs` must come after its own requirements.
    pub(super) fn market(&self, inputs: &[Requirement], bump: Bump) -> Result<BuiltMarket<'a>> {
        self.follow(BuiltMarket::over(self.context.market), inputs, bump)
    }

    /// The market in which one model is replaced, and those of the `inputs` that are built on it follow.
    pub(super) fn with_model(
        &self,
        inputs: &[Requirement],
        name: &ModelName,
        model: BuiltModel,
    ) -> Result<BuiltMarket<'a>> {
        let mut market = BuiltMarket::over(self.context.market);
        market.put_model(name.clone(), Ok(model));
        let bump = Bump {
            target: &Target::Dependents,
            direction: Direction::Up,
        };
        self.follow(market, inputs, bump)
    }

    fn follow(
        &self,
        mut market: BuiltMarket<'a>,
        inputs: &[Requirement],
        bump: Bump,
    ) -> Result<BuiltMarket<'a>> {
        let is_one_name = |input: &Requirement| match input {
            Requirement::Model(name) => self
                .context
                .data
                .model(name)
                .is_ok_and(ModelDefinition::is_quoted),
            Requirement::Curve(_) => false,
        };
        // The names of an index read only curves, and so not each other.
        for run in inputs.chunk_by(|a, b| is_one_name(a) && is_one_name(b)) {
            if let [Requirement::Curve(name)] = run {
                self.follow_curve(&mut market, name, bump)?;
                continue;
            }
            let follow = |name: &ModelName| {
                let definition = self.context.data.model(name)?;
                definition.follow(name, bump, &market, self.context.accuracy)
            };
            let names: Vec<&ModelName> = models(run).collect();
            let each = names.par_iter().with_min_len(NAMES_OF_A_THREAD);
            let moved: Vec<Result<Option<BuiltModel>>> = each.map(|name| follow(name)).collect();
            for (name, model) in names.into_iter().zip(moved) {
                if let Some(model) = model? {
                    market.put_model(name.clone(), Ok(model));
                }
            }
        }
        Ok(market)
    }

    fn follow_curve(&self, market: &mut BuiltMarket, name: &CurveName, bump: Bump) -> Result<()> {
        if let Some(rise) = bump.of_rates(name) {
            market.put_curve(name.clone(), self.curve(name, rise, bump.direction)?);
        }
        let curve = market.curve(name)?;
        if let Some(other) = curve.discounted_by()
            && market.has_moved_any(&[Requirement::Curve(other.clone())])
        {
            let moved = curve.on_discount(market.curve(other)?.curve())?;
            market.put_curve(name.clone(), Arc::new(moved));
        }
        Ok(())
    }

    fn curve(&self, name: &CurveName, quotes: QuoteRise, direction: Direction) -> MovedCurve {
        let build = || {
            Ok(Arc::new(
                self.context
                    .data
                    .curve(name)?
                    .raised(quotes.only, quotes.rise)?,
            ))
        };
        match (direction, self.curves.get(name)) {
            (Direction::Up, Some(moves)) => {
                let slot = &moves.raised[quotes.only.map_or(0, |position| position + 1)];
                slot.get_or_init(build).clone()
            }
            _ => build(),
        }
    }
}
