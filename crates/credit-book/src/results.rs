//! A valuation as it is written out: every error and warning is text, and names its place in the files.

use credit_pricing::{
    market::Date,
    numerics::{Check, Parameters},
    portfolio::{
        self, CheckOutcome, CorrelationPoint, CurvePoint, Details, ExposurePoint, FitResult,
        Holding, Model, ModelMatrix, ModelValuation, QuoteResult, QuotedCurve, Record,
        RepricedInput, Risk, Totals, TradeValuation, Valuation, Warning,
    },
};
use std::sync::Arc;

/// The models and trades of a job, in its order. Amounts are scaled by each trade's notional.
///
/// A typed [`Valuation`] converts into it, so a portfolio that was built in memory can be written out too.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Results {
    /// The job's valuation date.
    pub valuation_date: Option<Date>,
    /// Every model.
    pub models: Vec<ModelResult>,
    /// Every trade.
    pub trades: Vec<TradeResult>,
    /// The sums over the trades, if risk was asked for.
    pub totals: Option<Totals>,
    /// Warnings on the job and its files. Models and trades have their own.
    pub warnings: Vec<String>,
    pub(crate) checked: bool,
    pub(crate) writes_terms: bool,
}

/// One model, as it was used.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ModelResult {
    /// Its name in the job.
    pub name: Arc<str>,
    /// Its `type`.
    pub kind: &'static str,
    /// Whether it is from a quote file.
    pub from_file: bool,
    /// Its parameters after any fit; for a market model, the recovery and the hazard up to each quote.
    pub parameters: Vec<(String, f64)>,
    /// The numbers that it derives from its inputs.
    pub figures: Record,
    /// The tables that it derives from its inputs.
    pub matrices: Vec<ModelMatrix>,
    /// The quotes that it was built from or fitted to.
    pub quotes: Vec<QuoteResult>,
    /// How its fit went.
    pub fit: Option<FitResult>,
    /// Its inputs, priced afresh under it, if a check was asked for.
    pub check: Vec<RepricedInput>,
    /// Its survival and spread curves by name, if profiles were asked for.
    pub curves: Vec<(String, Vec<CurvePoint>)>,
    /// With them, its par spreads beside any quotes that it rests on.
    pub quoted_curve: Option<QuotedCurve>,
    /// Its base correlations, if it is an index.
    pub base_correlations: Vec<CorrelationPoint>,
    /// What a user should know before relying on it.
    pub warnings: Vec<String>,
    /// Why it could not be built.
    pub error: Option<String>,
    saved: Option<String>,
}

/// One trade.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TradeResult {
    /// Its `id`, or `#n` for the nth trade if it has none.
    pub id: String,
    /// Its `type`; empty if that could not be read.
    pub kind: &'static str,
    /// The position of its model in [`Results::models`].
    pub model: Option<usize>,
    /// Its notional, times any factor.
    pub notional: f64,
    /// Its terms as they were read, and its currency.
    pub holding: Holding,
    /// Its price, or what is wrong with it.
    pub outcome: Result<Priced, String>,
}

/// A trade's price.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Priced {
    /// The holder's value.
    pub value: f64,
    /// Meant to bound the value's numerical error.
    pub error_estimate: f64,
    /// The method's name.
    pub method: &'static str,
    /// What a user should know before relying on the value.
    pub warnings: Vec<String>,
    /// The other results, with their units.
    pub details: Details,
}

/// What the source of a portfolio can add to its results.
pub(crate) trait Wording {
    fn trade_error(&self, _position: usize, error: &portfolio::Error) -> String {
        error.to_string()
    }

    fn model_error(&self, _position: usize, error: &portfolio::Error) -> String {
        error.to_string()
    }

    /// A fitted model as a table of a job.
    fn saved_model(&self, _model: &ModelValuation) -> Option<String> {
        None
    }
}

/// The source of a portfolio that has no files.
struct InMemory;

impl Wording for InMemory {}

impl From<Valuation> for Results {
    fn from(valuation: Valuation) -> Self {
        Self::worded(valuation, &InMemory)
    }
}

fn messages(warnings: Vec<Warning>) -> Vec<String> {
    warnings.into_iter().map(String::from).collect()
}

impl Results {
    pub(crate) fn worded(valuation: Valuation, wording: &dyn Wording) -> Self {
        let is_checked = |trade: &TradeValuation| {
            trade
                .outcome
                .as_ref()
                .is_ok_and(|priced| priced.details.check().is_some())
        };
        let checked = valuation.trades.iter().any(is_checked);
        let models = valuation.models.into_iter().enumerate();
        // The two kinds of result have one size, so a million of them are converted where they lie.
        let trades = valuation.trades.into_iter().enumerate();
        Self {
            valuation_date: valuation.valuation_date,
            models: models
                .map(|(position, model)| ModelResult::worded(model, position, wording))
                .collect(),
            trades: trades
                .map(|(position, trade)| TradeResult::worded(trade, position, wording))
                .collect(),
            totals: valuation.totals,
            warnings: messages(valuation.warnings),
            checked,
            writes_terms: false,
        }
    }

    /// Makes the JSON and the CSV include each trade's terms as they were read.
    #[must_use]
    pub fn with_terms(self) -> Self {
        Self {
            writes_terms: true,
            ..self
        }
    }

    /// Whether a trade failed, a check disagreed, or a model under `models` could not be built or fitted.
    pub fn has_failures(&self) -> bool {
        let trade_failed =
            |trade: &TradeResult| trade.outcome.as_ref().map_or(true, Priced::has_failed);
        let model_failed = |model: &ModelResult| {
            (model.error.is_some() && !model.from_file) || model.disagreement().is_some()
        };
        self.trades.iter().any(trade_failed) || self.models.iter().any(model_failed)
    }

    /// The fitted models as TOML tables that a job can hold in their place; `None` if no model was fitted.
    pub fn fitted_models(&self) -> Option<String> {
        let tables: Vec<&str> = self
            .models
            .iter()
            .filter_map(|model| model.saved.as_deref())
            .collect();
        let date = self
            .valuation_date
            .map(|date| format!("# Times are years from valuation_date = {date}.\n\n"));
        (!tables.is_empty()).then(|| date.unwrap_or_default() + &tables.join("\n"))
    }
}

impl ModelResult {
    fn worded(model: ModelValuation, position: usize, wording: &dyn Wording) -> Self {
        let built = model.outcome.as_ref();
        Self {
            parameters: parameters(&model),
            figures: built.map(Model::figures).unwrap_or_default(),
            matrices: built.map(Model::matrices).unwrap_or_default(),
            base_correlations: built.map(Model::base_correlations).unwrap_or_default(),
            error: model
                .outcome
                .as_ref()
                .err()
                .map(|error| wording.model_error(position, error)),
            saved: wording.saved_model(&model),
            name: model.name.into(),
            kind: model.kind,
            from_file: model.optional,
            quotes: model.quotes,
            fit: model.fit,
            check: model.check,
            curves: model.curves,
            quoted_curve: model.quoted_curve,
            warnings: messages(model.warnings),
        }
    }

    /// The first of its inputs that it does not reprice, if a check was asked for.
    pub fn disagreement(&self) -> Option<&RepricedInput> {
        self.check.iter().find(|input| !input.agrees())
    }
}

fn parameters(result: &ModelValuation) -> Vec<(String, f64)> {
    let Ok(model) = &result.outcome else {
        return Vec::new();
    };
    let hazard = |quote: &QuoteResult| Some((format!("hazard.{}", quote.maturity), quote.hazard?));
    let hazards: Vec<_> = result.quotes.iter().filter_map(hazard).collect();
    if hazards.is_empty() {
        let own = model.parameters().into_iter();
        let own = own.map(|parameter| (parameter.name, parameter.value));
        return own.chain(model.derived_parameters()).collect();
    }
    let recovery = result
        .recovery
        .map(|recovery| ("recovery".to_owned(), recovery));
    recovery.into_iter().chain(hazards).collect()
}

impl TradeResult {
    fn worded(trade: TradeValuation, position: usize, wording: &dyn Wording) -> Self {
        let priced = |priced: portfolio::Priced| Priced {
            value: priced.value,
            error_estimate: priced.error_estimate,
            method: priced.method,
            warnings: messages(priced.warnings),
            details: priced.details,
        };
        Self {
            id: trade.id,
            kind: trade.kind,
            model: trade.model,
            notional: trade.notional,
            holding: trade.holding,
            outcome: trade
                .outcome
                .map(priced)
                .map_err(|error| wording.trade_error(position, &error)),
        }
    }
}

impl Priced {
    /// The results beside the value, by their names in JSON. `None` is a figure that does not exist for this trade.
    pub fn figures(&self) -> impl Iterator<Item = (&'static str, Option<f64>)> + '_ {
        self.details
            .figures()
            .map(|(figure, number)| (figure.name(), number))
    }

    /// One of those results.
    pub fn figure(&self, name: &str) -> Option<f64> {
        self.figures().find(|&(own, _)| own == name)?.1
    }

    /// For a `migration` bond, the probability of each rating at maturity, lowest first.
    pub fn rating_probabilities(&self) -> &[f64] {
        match self.details.list() {
            Some((portfolio::Figure::RATING_PROBABILITIES, probabilities)) => probabilities,
            _ => &[],
        }
    }

    /// The second method's verdict, or why there is none; `None` if no check was asked for.
    pub fn check(&self) -> Option<Result<&Check, &str>> {
        self.details.check().map(CheckOutcome::comparison)
    }

    /// The sensitivities, if they were asked for.
    pub fn risk(&self) -> Option<&Risk> {
        self.details.risk()
    }

    /// The exposure profile of protection on swaps, if profiles were asked for.
    pub fn exposure(&self) -> &[ExposurePoint] {
        self.details.exposure()
    }

    /// Whether the check of its price or of its risk disagreed.
    pub fn has_failed(&self) -> bool {
        self.details.check_disagrees()
            || self
                .risk()
                .is_some_and(|risk| risk.disagreement().is_some())
    }
}
