//! The derivatives by a model's parameters, for the trades on it.

mod moved_model;
mod one_sided;

use super::{bumped::Bumper, position::Position};
use crate::{
    error::Error,
    market::{
        built::BuiltModel,
        gradient::{GradientTerm, MarketGradient},
        option_quotes,
    },
    model::{any::Model, hull_white::QuotedHullWhite},
    names::{ModelName, Requirement},
    valuation::context::Context,
    warning::{Warning, WarningKind},
};
use credit_calibration::{BumpSize, Bumps};
use credit_numerics::{Accuracy, Result};
use moved_model::{Amounts, ByParameter, MovedModel};
use one_sided::OneSidedMoves;

/// How far an option's volatility is moved each way: far above the noise of a fit, and still a tenth of a point.
const VOLATILITY_STEP: f64 = 1e-3;

/// One trade's derivatives, by the parameter's name.
pub(super) type Derivatives = Vec<(String, Option<f64>)>;

/// The derivatives of a batch by one model's parameters.
pub(super) struct BatchDerivatives {
    pub(super) by_trade: Vec<Derivatives>,
    /// The same from a longer step. Each is empty unless a check was asked for, and the price is not simulated.
    pub(super) confirming: Vec<Derivatives>,
    /// Those that all the trades share.
    pub(super) warnings: Vec<Warning>,
}

/// How a price is differenced.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Difference {
    /// Both ways, on the price's own discretisation.
    Central(BumpSize),
    /// One way, on a rough discretisation.
    OneSided { has_jumps: bool },
}

impl Difference {
    /// The one that gives the derivatives of a batch, and any that confirms them. There is none if it reads no parameters.
    fn of_batch(batch: &[Position], context: &Context) -> [Option<Self>; 2] {
        let reads = |own: &Position| {
            own.trade
                .product()
                .pricing()
                .reads_parameters(context.market)
        };
        let Some(first) = batch.first().filter(|_| batch.iter().any(reads)) else {
            return [None; 2];
        };
        let is_simulated = batch.iter().any(Position::is_simulated);
        let own = match &first.rough {
            Some(rough) => Self::OneSided {
                has_jumps: rough.has_jumps,
            },
            None if is_simulated => Self::Central(BumpSize::Large),
            None => Self::Central(BumpSize::Small),
        };
        let is_checked = context.options.check && !is_simulated;
        [
            Some(own),
            is_checked.then_some(Self::Central(BumpSize::Confirming)),
        ]
    }
}

/// The moved models of one kind of [`Difference`].
enum Moves<'a> {
    Central(Bumps<Model>),
    OneSided(OneSidedMoves<'a>),
}

impl<'a> Moves<'a> {
    fn new(model: MovedModel<'a>, difference: Difference) -> Result<Self> {
        let refit = |moved: Model| model.refitted(moved, None);
        match difference {
            Difference::Central(size) => {
                Bumps::new(model.unmoved(), size, refit).map(Self::Central)
            }
            Difference::OneSided { has_jumps } => {
                OneSidedMoves::new(model, has_jumps).map(Self::OneSided)
            }
        }
    }
}

/// A model with each of its parameters moved in turn, and its exact shifts fitted again.
pub(super) struct ParameterMoves<'a> {
    model: MovedModel<'a>,
    /// Those that some trade needs.
    moves: Vec<(Difference, Result<Moves<'a>>)>,
    /// The name of each option that the model is fitted to, and the model with that quote lowered and raised.
    option_quotes: Vec<(String, Result<[Model; 2]>)>,
}

impl<'a> ParameterMoves<'a> {
    /// The moves that these batches need; `None` if the model has no parameters.
    pub(super) fn new<'b>(
        bumper: &'a Bumper<'a>,
        inputs: &'a [Requirement],
        name: &'a ModelName,
        batches: impl Iterator<Item = &'b [Position<'b>]>,
    ) -> Option<Self> {
        let context = bumper.context;
        if context.data.model(name).ok()?.is_quoted() {
            return None;
        }
        let built = context.market.model(name).ok()?;
        let model = MovedModel {
            bumper,
            inputs,
            name,
            built,
        };
        let mut moves = Vec::new();
        for wanted in batches
            .flat_map(|batch| Difference::of_batch(batch, &context))
            .flatten()
        {
            if moves.iter().all(|(known, _)| *known != wanted) {
                moves.push((wanted, Moves::new(model, wanted)));
            }
        }
        Some(Self {
            model,
            moves,
            option_quotes: option_moves(&context, built),
        })
    }

    pub(super) fn derivatives_of(
        &self,
        batch: &[Position],
        planned: &Accuracy,
    ) -> BatchDerivatives {
        let [own, confirming] = Difference::of_batch(batch, &self.model.bumper.context)
            .map(|difference| self.by_parameter(difference, batch, planned));
        let mut warnings = Vec::new();
        let mut found = own.unwrap_or_else(|error| {
            warnings.push(format!("there is no risk by parameter: {error}"));
            Vec::new()
        });
        found.extend(
            self.option_quotes
                .iter()
                .map(|(name, models)| (name.clone(), self.by_option(models, batch, planned))),
        );
        for (name, outcome) in &found {
            warnings.extend(
                outcome
                    .as_ref()
                    .err()
                    .map(|error| format!("the risk to `{name}` has no value: {error}")),
            );
        }
        BatchDerivatives {
            by_trade: by_trade(&found, batch.len()),
            confirming: by_trade(&confirming.unwrap_or_default(), batch.len()),
            warnings: Warning::all(WarningKind::Risk, warnings),
        }
    }

    pub(super) fn has_swaptions(&self) -> bool {
        self.model.built.by_quotes.is_some()
    }

    /// What a trade's gradient gains because this model's volatility is bootstrapped again when a curve moves. It
    /// follows from the trade's `derivatives` by the model.
    pub(super) fn through_swaptions(
        &self,
        derivatives: &Derivatives,
        position: &Position,
    ) -> MarketGradient {
        let Some(by_quotes) = &self.model.built.by_quotes else {
            return Some(Vec::new());
        };
        let quoted: &QuotedHullWhite = by_quotes.downcast_ref()?;
        // The speed comes before the quotes.
        let vegas = derivatives.get(1..)?.iter();
        let vegas = vegas.map(|&(_, vega)| Some(vega? / position.trade.scale()));
        let by_curves = quoted.by_curves(&vegas.collect::<Option<Vec<_>>>()?).ok()?;
        let definition = self
            .model
            .bumper
            .context
            .data
            .model(self.model.name)
            .ok()?
            .dynamic()?;
        let curves = [definition.curve(), definition.projection()]
            .into_iter()
            .zip(by_curves);
        let terms = curves.filter_map(|(name, own)| Some(GradientTerm::Curve(name?.clone(), own)));
        Some(terms.collect())
    }

    fn by_parameter(
        &self,
        difference: Option<Difference>,
        batch: &[Position],
        planned: &Accuracy,
    ) -> Result<ByParameter> {
        let Some((_, moves)) = self.moves.iter().find(|(own, _)| Some(*own) == difference) else {
            return Ok(Vec::new());
        };
        let found = match moves.as_ref().map_err(Clone::clone)? {
            Moves::Central(bumps) => {
                bumps.book_derivatives(|moved| self.model.values(moved, batch, planned))
            }
            Moves::OneSided(moves) => moves.derivatives(batch),
        };
        let prefix = self.model.built.model.risk_prefix();
        let named = |(name, derivatives)| (format!("{prefix}{name}"), derivatives);
        Ok(found.into_iter().map(named).collect())
    }

    fn by_option(
        &self,
        models: &Result<[Model; 2]>,
        batch: &[Position],
        planned: &Accuracy,
    ) -> Result<Amounts> {
        let [lowered, raised] = models.as_ref().map_err(Clone::clone)?;
        let pairs = self
            .model
            .values(raised, batch, planned)?
            .into_iter()
            .zip(self.model.values(lowered, batch, planned)?);
        Ok(pairs
            .map(|(up, down)| (up - down) / (2.0 * VOLATILITY_STEP))
            .collect())
    }
}

fn by_trade(by_parameter: &ByParameter, trades: usize) -> Vec<Derivatives> {
    let of_trade = |index: usize| {
        by_parameter
            .iter()
            .map(|(name, all)| (name.clone(), all.as_ref().ok().map(|all| all[index])))
            .collect()
    };
    (0..trades).map(of_trade).collect()
}

fn option_moves(context: &Context, built: &BuiltModel) -> Vec<(String, Result<[Model; 2]>)> {
    let Some(calibration) = &built.calibration else {
        return Vec::new();
    };
    let refit = |name: &str, rise: f64| {
        let quoted = context.market.fit_target(calibration.target())?;
        calibration.refit_to_option(built.model.clone(), name, rise, quoted, context.accuracy)
    };
    let both_ways = |name: String| {
        let models = refit(&name, -VOLATILITY_STEP)
            .and_then(|lowered| Ok([lowered, refit(&name, VOLATILITY_STEP)?]));
        (name, models.map_err(Error::into_numerical))
    };
    (0..calibration.options().len())
        .map(option_quotes::parameter)
        .map(both_ways)
        .collect()
}
