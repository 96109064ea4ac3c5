//! CS01, IR01, recovery01 and jump-to-default, for the trades that require the same market data.
//!
//! The parallel moves are made in full. The buckets come from a trade's gradient if it has one, and the market is moved
//! only for the quotes that this leaves.

use super::{
    adjoint::{Adjoint, Bucket},
    bumped::Bumper,
    check::{self, Comparison},
    full_move::{Batch, Changes, FullMove},
    position::{Position, Rough, unmoved_values},
    quotes::{QuoteSet, Quotes},
    rough_buckets::RoughBuckets,
};
use crate::{
    error::Result,
    market::{
        bump::{Direction, Target},
        gradient::{GradientTerm, MarketGradient},
    },
    names::Requirement,
    products::request::Request,
    results::risk::{BucketNames, MarketRisk, NameEffects},
    valuation::trades::models,
    warning::{Warning, WarningKind},
};
use credit_numerics::Accuracy;
use rayon::prelude::*;

const OWN_RATE: &str = "`ir01` is zero, as only an exact fit follows the discount curve; \
                        see the derivatives by the rate's parameters";

/// One thing for each parallel move.
struct Parallel<T> {
    spreads: T,
    rates: T,
    recovery: T,
}

impl<T: Sync> Parallel<T> {
    /// With `in_parallel`, the three are spread over the threads.
    fn map<U: Send>(&self, in_parallel: bool, of: impl Fn(&T) -> U + Sync) -> Parallel<U> {
        let of_credit = || (of(&self.spreads), of(&self.recovery));
        let (rates, (spreads, recovery)) = join_if(in_parallel, || of(&self.rates), of_credit);
        Parallel {
            spreads,
            rates,
            recovery,
        }
    }
}

pub(super) fn join_if<A: Send, B: Send>(
    in_parallel: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    match in_parallel {
        true => rayon::join(first, second),
        false => (first(), second()),
    }
}

/// The values of a batch, and their changes under the parallel moves.
pub(super) struct ParallelChanges {
    unmoved: Result<Vec<f64>>,
    changes: Parallel<Changes>,
}

/// One trade's market risk.
pub(super) struct TradeRisk {
    pub(super) risk: MarketRisk,
    pub(super) bucket_names: BucketNames,
    pub(super) warnings: Vec<Warning>,
    /// Each bucket from the gradient beside its full move, if a check was asked for.
    pub(super) comparisons: Vec<Comparison>,
}

/// What is known of one trade before any single quote is moved. Amounts are per unit notional.
#[derive(Default)]
pub(super) struct FirstPass {
    /// Its buckets, spreads first. One that is `None`, or past the end, needs a full move.
    buckets: Vec<Option<f64>>,
    names: Vec<NameEffects>,
    warning: Option<String>,
}

impl FirstPass {
    fn bucket(&self, quote: usize) -> Option<f64> {
        self.buckets.get(quote).copied().flatten()
    }
}

/// Every move of some market data.
pub(super) struct MarketMoves<'a> {
    bumper: &'a Bumper<'a>,
    inputs: &'a [Requirement],
    quotes: Quotes<'a>,
    adjoint: Adjoint<'a>,
    parallel: Parallel<FullMove<'a>>,
    /// The moves of the single quotes that some trade needs, by position.
    single: Vec<(usize, FullMove<'a>)>,
    /// Whether a model is fitted to spreads but not to the discount curve.
    ignores_curve: bool,
}

impl<'a> MarketMoves<'a> {
    /// Builds the parallel moves of these `inputs`; `None` if they hold no quotes.
    pub(super) fn new(bumper: &'a Bumper<'a>, inputs: &'a [Requirement]) -> Option<Self> {
        let quotes = bumper.quotes(inputs);
        if quotes.rates.len() == 0 {
            return None;
        }
        let context = &bumper.context;
        let is_least_squares = |name| {
            let fit = context
                .market
                .model(name)
                .ok()
                .and_then(|built| built.calibration.as_ref());
            fit.is_some_and(|fit| !fit.is_exact())
                && context.data.model(name).is_ok_and(|own| !own.reads_rates())
        };
        let targets = Parallel {
            spreads: Target::AllSpreads,
            rates: Target::AllRates,
            recovery: Target::Recovery,
        };
        Some(Self {
            bumper,
            inputs,
            adjoint: Adjoint::new(bumper, &quotes),
            quotes,
            parallel: targets.map(true, |target| FullMove::new(bumper, inputs, target.clone())),
            single: Vec::new(),
            ignores_curve: models(inputs).any(is_least_squares),
        })
    }

    /// All that a trade's gradient and the parallel moves give. The `terms` are added to its gradient, which is of no
    /// use without them.
    pub(super) fn first_pass(&self, position: &Position, terms: MarketGradient) -> FirstPass {
        let context = &self.bumper.context;
        let planned = position.priced.planned(context.accuracy);
        let request = Request::value(&planned);
        let product = position.trade.product().pricing();
        let mut pass = FirstPass::default();
        let of_pool = self.parallel.spreads.raised().map_or(Ok(None), |raised| {
            product.pool_risk(raised, &request, position.priced)
        });
        let gradient = match of_pool {
            Ok(Some(risk)) => {
                pass.names = risk.names;
                risk.gradient
            }
            // Without a gradient every quote is moved in full, and that reports whatever is wrong.
            Ok(None) => product
                .gradient(context.market, &request, position.priced)
                .ok()
                .flatten(),
            Err(error) => {
                pass.warning = Some(format!("there is no risk by name: {error}"));
                None
            }
        };
        let buckets = gradient.zip(terms).and_then(|(mut all, terms)| {
            all.extend(terms);
            self.adjoint.buckets(&all, &self.quotes, product, None)
        });
        pass.buckets = buckets.into_iter().flatten().map(Bucket::linear).collect();
        pass
    }

    /// The first pass of a trade that has a rough discretisation; `None` if every quote must be moved in full. The `terms`
    /// are added to its gradient.
    pub(super) fn rough_pass(
        &self,
        position: &Position,
        rough: &Rough,
        terms: Vec<GradientTerm>,
    ) -> Option<FirstPass> {
        let trade = RoughBuckets {
            bumper: self.bumper,
            inputs: self.inputs,
            quotes: &self.quotes,
            position,
            rough,
            adjoint: &self.adjoint,
            terms,
        };
        Some(FirstPass {
            buckets: trade.find()?,
            ..FirstPass::default()
        })
    }

    fn needs_move(&self, passes: &[FirstPass], quote: usize) -> bool {
        let is_unknown = |pass: &FirstPass| pass.bucket(quote).is_none();
        !self.quotes.is_only_of_its_kind(quote)
            && (self.bumper.context.options.check || passes.iter().any(is_unknown))
    }

    /// Builds the moves of the single quotes that these trades still need.
    pub(super) fn build_single_moves(&mut self, passes: &[FirstPass]) {
        let needed = (0..self.quotes.len()).filter(|&quote| self.needs_move(passes, quote));
        let targets: Vec<_> = needed
            .filter_map(|quote| Some((quote, self.quotes.target(quote)?)))
            .collect();
        let (bumper, inputs) = (self.bumper, self.inputs);
        let moves = targets
            .into_par_iter()
            .map(|(quote, target)| (quote, FullMove::new(bumper, inputs, target)));
        self.single = moves.collect();
    }

    /// What the parallel moves do to a batch. With `in_parallel`, they are spread over the threads.
    pub(super) fn parallel_changes(
        &self,
        positions: &[Position],
        planned: &Accuracy,
        in_parallel: bool,
    ) -> ParallelChanges {
        let batch = Batch {
            positions,
            planned,
            unmoved: unmoved_values(positions, self.bumper.context.market, planned),
        };
        ParallelChanges {
            changes: self.parallel.map(in_parallel, |own| own.changes(&batch)),
            unmoved: batch.unmoved,
        }
    }

    /// The risk of each trade of that batch.
    pub(super) fn risk_of(
        &self,
        positions: &[Position],
        passes: &[FirstPass],
        ParallelChanges {
            changes: parallel,
            unmoved,
        }: ParallelChanges,
        planned: &Accuracy,
        in_parallel: bool,
    ) -> Vec<TradeRisk> {
        let batch = Batch {
            positions,
            planned,
            unmoved,
        };
        let single: Vec<_> = self
            .single
            .iter()
            .filter(|(quote, _)| self.needs_move(passes, *quote))
            .collect();
        let of_single = |(_, own): &&(usize, FullMove)| own.changes(&batch);
        let changes: Vec<Changes> = match in_parallel {
            true => single.par_iter().map(of_single).collect(),
            false => single.iter().map(of_single).collect(),
        };
        let as_parallel = |quote: usize| {
            let of_its_kind = match self.quotes.is_spread(quote) {
                true => &parallel.spreads,
                false => &parallel.rates,
            };
            Some(of_its_kind).filter(|_| self.quotes.is_only_of_its_kind(quote))
        };
        let mut by_quote: Vec<Option<&Changes>> = (0..self.quotes.len()).map(as_parallel).collect();
        for ((quote, _), changes) in single.iter().zip(&changes) {
            by_quote[*quote] = Some(changes);
        }

        let of_trade = |(index, pass): (usize, &FirstPass)| {
            let mut risk = self.assemble(&positions[index], index, pass, &parallel, &by_quote);
            if self.bumper.context.options.check {
                let derived = single
                    .iter()
                    .filter(|(quote, _)| pass.bucket(*quote).is_some());
                let compare = |(quote, moved): &&(usize, FullMove)| {
                    let up = by_quote[*quote]?.amounts.as_ref().ok()?[index];
                    let down = || Some(moved.downward(&batch).ok()?[index]);
                    check::of_bucket(
                        &risk.risk,
                        *quote,
                        self.quotes.figure(*quote),
                        &positions[index],
                        up,
                        down,
                    )
                };
                risk.comparisons = derived.filter_map(compare).collect();
            }
            self.with_own_quote(risk, &positions[index])
        };
        passes.iter().enumerate().map(of_trade).collect()
    }

    /// The risk of the trade at `index` in its batch.
    fn assemble(
        &self,
        position: &Position,
        index: usize,
        pass: &FirstPass,
        parallel: &Parallel<Changes>,
        by_quote: &[Option<&Changes>],
    ) -> TradeRisk {
        let mut warnings = Vec::from_iter(self.ignores_curve.then(|| OWN_RATE.to_owned()));
        warnings.extend(pass.warning.clone());
        let notional = position.trade.scale();
        let mut figure =
            |changes, name: &str| amount(changes, index, || name.to_owned(), &mut warnings);
        let cs01 = figure(&parallel.spreads, "cs01");
        let ir01 = figure(&parallel.rates, "ir01");
        let recovery01 = figure(&parallel.recovery, "recovery01");
        let mut bucket = |quote: usize| match pass
            .bucket(quote)
            .filter(|_| !self.quotes.is_only_of_its_kind(quote))
        {
            Some(per_unit) => Some(notional * per_unit + 0.0),
            None => amount(
                by_quote[quote]?,
                index,
                || self.quotes.figure(quote),
                &mut warnings,
            ),
        };
        let mut buckets = |set: &QuoteSet, first: usize| {
            set.in_trade
                .iter()
                .zip(first..)
                .map(|(name, quote)| (name.clone(), bucket(quote)))
                .collect()
        };
        let cs01_by_quote = buckets(&self.quotes.spreads, 0);
        let ir01_by_quote = buckets(&self.quotes.rates, self.quotes.spreads.len());
        let jump_to_default = self.jump_to_default(position, &pass.names);
        let jump_to_default = jump_to_default
            .map_err(|error| warnings.push(format!("`jump_to_default` has no value: {error}")));
        let by_name = |effect: fn(&NameEffects) -> f64| {
            pass.names
                .iter()
                .map(|own| (own.name.clone(), Some(notional * effect(own))))
                .collect()
        };
        TradeRisk {
            risk: MarketRisk {
                cs01,
                ir01,
                recovery01,
                jump_to_default: jump_to_default.ok(),
                cs01_by_quote,
                ir01_by_quote,
                cs01_by_name: by_name(|own| own.of_spreads),
                jump_to_default_by_name: by_name(|own| own.of_default),
                hedges: None,
            },
            bucket_names: BucketNames {
                spreads: self.quotes.spreads.in_totals.clone(),
                rates: self.quotes.rates.in_totals.clone(),
            },
            warnings: Warning::all(WarningKind::Risk, warnings),
            comparisons: Vec::new(),
        }
    }

    /// A trade that is priced from its own quote has that as its one bucket of CS01.
    fn with_own_quote(&self, mut own: TradeRisk, position: &Position) -> TradeRisk {
        if let Some(quote) = position.trade.product().pricing().own_quote() {
            own.bucket_names.spreads = [format!("quoted/{quote}").into()].into();
            own.risk.cs01_by_quote = vec![(quote.into(), own.risk.cs01)];
        }
        own
    }

    fn jump_to_default(&self, position: &Position, names: &[NameEffects]) -> Result<f64> {
        let of_names = names.iter().map(|own| own.of_default);
        if let Some(largest) = of_names.max_by(|a, b| a.abs().total_cmp(&b.abs())) {
            return Ok(position.trade.scale() * largest);
        }
        let context = &self.bumper.context;
        let product = position.trade.product().pricing();
        let after = product.value_at_default(context.market, context.accuracy)?;
        Ok(after.map_or(0.0, |value| {
            position.trade.scale() * value - position.priced.value
        }))
    }
}

/// One trade's change under a move, with a warning if it is missing or from the move down.
fn amount(
    changes: &Changes,
    index: usize,
    figure: impl FnOnce() -> String,
    warnings: &mut Vec<String>,
) -> Option<f64> {
    match (&changes.amounts, changes.direction) {
        (Err(error), _) => warnings.push(format!("`{}` has no value: {error}", figure())),
        (Ok(_), Direction::Down) => warnings.push(format!(
            "`{}` is from a move down, as the move up has no price",
            figure()
        )),
        (Ok(_), Direction::Up) => {}
    }
    changes.amounts.as_ref().ok().map(|amounts| amounts[index])
}
