//! The risk of every trade in a book.

use super::{
    bumped::Bumper,
    check,
    market_risk::{FirstPass, MarketMoves, ParallelChanges, join_if},
    parameters::{BatchDerivatives, ParameterMoves},
    position::Position,
    rough,
};
use crate::{
    market::gradient::MarketGradient,
    names::Requirement,
    products::request::Request,
    results::risk::Risk,
    trade::Trade,
    valuation::{
        context::Context,
        outcome::TradeValuation,
        trades::{models, shared_solves},
    },
    warning::{Warning, WarningKind},
};
use credit_numerics::Accuracy;
use indexmap::IndexMap;
use rayon::prelude::*;
use std::collections::HashSet;

/// From so many trades in a group, the threads have enough to do with a trade each, and share out no single one.
const MANY_TRADES: usize = 64;

/// The trades that require the same market data.
#[derive(Default)]
struct Group<'a> {
    /// Those that one solve prices together.
    together: Vec<Position<'a>>,
    alone: Vec<Position<'a>>,
}

/// Gives every priced trade its risk.
pub(crate) fn add_risk(context: Context, trades: &[Trade], results: &mut [TradeValuation]) {
    let books = shared_solves(trades.iter().enumerate());
    let shared: HashSet<usize> = books.iter().flatten().map(|&(index, _)| index).collect();
    let mut groups: IndexMap<Vec<Requirement>, Group> = IndexMap::new();
    for (index, (trade, result)) in trades.iter().zip(results).enumerate() {
        let Ok(priced) = &mut result.outcome else {
            context.options.advance(1);
            continue;
        };
        let group = groups.entry(trade.product().requirements()).or_default();
        let list = if shared.contains(&index) {
            &mut group.together
        } else {
            &mut group.alone
        };
        list.push(Position {
            trade,
            priced,
            rough: None,
        });
    }
    let bumper = Bumper::new(context);
    Vec::from_iter(groups)
        .into_par_iter()
        .for_each(|(requirements, group)| add_to_group(&bumper, &requirements, group));
}

fn add_to_group(bumper: &Bumper, requirements: &[Requirement], group: Group) {
    let context = bumper.context;
    let shared = group.together.len();
    let mut positions = group.together;
    positions.extend(group.alone);

    let (together, alone) = positions.split_at_mut(shared);
    rough::choose(together, &context);
    alone
        .par_chunks_mut(1)
        .for_each(|batch| rough::choose(batch, &context));

    let inputs = context.data.with_inputs(requirements);
    let batches = || {
        [&positions[..shared]]
            .into_iter()
            .chain(positions[shared..].chunks(1))
    };
    let of_model = |name| ParameterMoves::new(bumper, &inputs, name, batches());
    let (parameters, market) = rayon::join(
        || models(&inputs).rev().filter_map(of_model).collect(),
        || MarketMoves::new(bumper, &inputs),
    );
    let mut moves = Moves {
        context,
        parameters,
        market,
        in_parallel: positions.len() - shared < MANY_TRADES,
    };
    // Where one solve prices many trades, moving every quote costs less than a gradient for each trade.
    let mut passes: Vec<FirstPass> = (0..shared).map(|_| FirstPass::default()).collect();
    let first_pass = |position: &Position| moves.first_pass(position);
    let (own_passes, repriced): (Vec<_>, Vec<_>) =
        positions[shared..].par_iter().map(first_pass).unzip();
    passes.extend(own_passes);
    if let Some(market) = &mut moves.market {
        market.build_single_moves(&passes);
    }
    let (together, alone) = positions.split_at_mut(shared);
    rayon::join(
        || moves.add_to(together, &passes[..shared], None),
        || {
            let batches = alone.par_chunks_mut(1).zip(passes[shared..].par_chunks(1));
            batches
                .zip(repriced)
                .for_each(|((batch, passes), known)| moves.add_to(batch, passes, known));
        },
    );
}

/// Every move that a group of trades is exposed to.
struct Moves<'a> {
    context: Context<'a>,
    /// The trades' own model first, and then any that it is built on.
    parameters: Vec<ParameterMoves<'a>>,
    market: Option<MarketMoves<'a>>,
    in_parallel: bool,
}

/// The moves that a batch is always priced under, whatever its gradient says.
struct Repriced {
    by_model: Vec<BatchDerivatives>,
    parallel: Option<ParallelChanges>,
}

impl Moves<'_> {
    /// The first pass of a trade that is priced alone. Its repricings come with it if the pass needs them, or if there are
    /// threads to spare.
    fn first_pass(&self, position: &Position) -> (FirstPass, Option<Repriced>) {
        let Some(market) = &self.market else {
            return (FirstPass::default(), None);
        };
        let pass = |terms: MarketGradient| match &position.rough {
            Some(rough) => terms
                .and_then(|terms| market.rough_pass(position, rough, terms))
                .unwrap_or_default(),
            None => market.first_pass(position, terms),
        };
        let repriced = || self.reprice(std::slice::from_ref(position));
        if self.parameters.iter().any(ParameterMoves::has_swaptions) {
            let repriced = repriced();
            let each = self.parameters.iter().zip(&repriced.by_model);
            let through_volatility: Option<Vec<_>> = each
                .map(|(moves, found)| moves.through_swaptions(&found.by_trade[0], position))
                .collect();
            let terms = through_volatility.map(|terms| terms.concat());
            return (pass(terms), Some(repriced));
        }
        let pass = || pass(Some(Vec::new()));
        match self.in_parallel {
            true => rayon::join(pass, || Some(repriced())),
            false => (pass(), None),
        }
    }

    /// The batch must not be empty.
    fn reprice(&self, batch: &[Position]) -> Repriced {
        let planned = batch[0].priced.planned(self.context.accuracy);
        let in_parallel = self.shares_out(batch);
        let by_model = || {
            let each = self.parameters.iter();
            each.map(|moves| moves.derivatives_of(batch, &planned))
                .collect()
        };
        let for_curves = batch[0].for_curves(&planned);
        let parallel = || {
            Some(
                self.market
                    .as_ref()?
                    .parallel_changes(batch, for_curves, in_parallel),
            )
        };
        let (by_model, parallel) = join_if(in_parallel, by_model, parallel);
        Repriced { by_model, parallel }
    }

    /// Whether the moves of one batch are spread over the threads.
    fn shares_out(&self, batch: &[Position]) -> bool {
        self.in_parallel || batch.len() > 1
    }

    fn add_to(&self, batch: &mut [Position], passes: &[FirstPass], repriced: Option<Repriced>) {
        let Some(first) = batch.first() else { return };
        let planned = first.priced.planned(self.context.accuracy);
        let Repriced { by_model, parallel } = repriced.unwrap_or_else(|| self.reprice(batch));
        let of_market = self.market.as_ref().zip(parallel).map(|(moves, parallel)| {
            let for_curves = first.for_curves(&planned);
            moves.risk_of(batch, passes, parallel, for_curves, self.shares_out(batch))
        });

        let mut of_market = of_market.into_iter().flatten();
        for (index, position) in batch.iter_mut().enumerate() {
            let mut risk = Risk {
                parameters: self.own_derivatives(position, &planned),
                ..Risk::default()
            };
            let mut comparisons = Vec::new();
            for of_model in &by_model {
                let derivatives = &of_model.by_trade[index];
                comparisons.extend(check::of_parameters(
                    derivatives,
                    &of_model.confirming[index],
                    position,
                ));
                risk.parameters.extend_from_slice(derivatives);
                position
                    .priced
                    .warnings
                    .extend_from_slice(&of_model.warnings);
            }
            if let Some(own) = of_market.next() {
                risk.market = Some(own.risk);
                comparisons.extend(own.comparisons);
                position.priced.warnings.extend(own.warnings);
                position.priced.details.extras_mut().bucket_names = Some(own.bucket_names);
            }
            risk.check = self
                .context
                .options
                .check
                .then(|| check::verdict(comparisons));
            position.priced.details.extras_mut().risk = Some(risk);
        }
        self.context.options.advance(batch.len());
    }

    fn own_derivatives(
        &self,
        position: &mut Position,
        planned: &Accuracy,
    ) -> Vec<(String, Option<f64>)> {
        let request = Request {
            notional: position.trade.scale(),
            ..Request::value(planned)
        };
        match position.trade.product().pricing().own_derivatives(
            self.context.market,
            &request,
            position.priced,
        ) {
            Ok(derivatives) => derivatives
                .into_iter()
                .map(|(name, own)| (name.to_owned(), Some(own)))
                .collect(),
            Err(error) => {
                let message = format!("there is no risk to its own quote: {error}");
                position
                    .priced
                    .warn(&Warning::new(WarningKind::Risk, message));
                Vec::new()
            }
        }
    }
}
