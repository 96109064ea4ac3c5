//! Results by date: the models' survival and spread curves, and the trades' cash flows and exposures.

use super::{
    context::Context,
    models::horizons,
    outcome::{ModelValuation, Valuation},
};
use crate::{
    market::data::MarketData,
    model::{
        curves::{credit_curve, spreads_like},
        intensity::Intensity,
        parties::Parties,
    },
    names::ModelName,
    options::picture_accuracy,
    products::request::Request,
    results::models::QuotedCurve,
    trade::Trade,
    warning::{Warning, WarningKind},
};
use credit_numerics::Accuracy;
use rayon::prelude::*;
use std::collections::{HashMap, HashSet};

/// The most models, names in a model, and trades of each type that are profiled. More would fill no report usefully.
const MODELS: usize = 40;
const NAMES: usize = 6;
const TRADES: usize = 40;

/// The recovery of the spread curve of a model that has none of its own: the market's usual one for senior debt.
const USUAL_RECOVERY: f64 = 0.4;

/// The models and the trades of a whole book that have profiles. No price enters, so every part of the book agrees on it.
pub(crate) struct ProfileChoice<'a> {
    models: HashSet<&'a ModelName>,
    /// By id.
    trades: HashSet<&'a str>,
    leaves_some_out: bool,
}

impl<'a> ProfileChoice<'a> {
    pub(crate) fn new(data: &'a MarketData, book: &'a [Trade]) -> Self {
        let used = horizons(book);
        let mut models = data
            .models()
            .filter(|(name, model)| !model.is_optional() || used.contains_key(*name))
            .map(|(name, _)| name);
        let mut choice = Self {
            models: models.by_ref().take(MODELS).collect(),
            trades: HashSet::new(),
            leaves_some_out: models.next().is_some(),
        };
        let mut counts: HashMap<&str, usize> = HashMap::new();
        for trade in book {
            if !trade.product().pricing().has_profiles() {
                continue;
            }
            let count = counts.entry(trade.product().kind()).or_default();
            *count += 1;
            if *count <= TRADES {
                choice.trades.insert(trade.id());
            } else {
                choice.leaves_some_out = true;
            }
        }
        choice
    }

    /// The warning that it leaves some out, if it does.
    pub(crate) fn caveat(&self) -> Option<Warning> {
        self.leaves_some_out.then(|| {
            missing(format!(
                "only the first {MODELS} models and {TRADES} trades of each type have profiles"
            ))
        })
    }
}

impl Context<'_> {
    pub(crate) fn add_profiles(
        &self,
        valuation: &mut Valuation,
        trades: &[Trade],
        choice: &ProfileChoice,
    ) {
        let mut models: Vec<_> = valuation.models.iter_mut().collect();
        models.retain(|model| choice.models.contains(&model.name));
        let accuracy = picture_accuracy(self.accuracy);
        models.into_par_iter().for_each(|model| {
            add_curves(model, &accuracy);
            model.quoted_curve = self.quoted_curve(&model.name, &accuracy);
        });

        let chosen: Vec<_> = trades
            .iter()
            .zip(&mut valuation.trades)
            .filter(|(trade, _)| choice.trades.contains(trade.id()))
            .filter_map(|(trade, result)| Some((trade, result.outcome.as_mut().ok()?)))
            .collect();
        chosen.into_par_iter().for_each(|(trade, priced)| {
            let request = Request {
                notional: trade.scale(),
                ..Request::value(self.accuracy)
            };
            match trade.product().pricing().profiles(self.market, &request) {
                Ok(profiles) => priced.details.extras_mut().profiles = profiles,
                Err(error) => priced
                    .warnings
                    .push(missing(format!("there is no profile: {error}"))),
            }
        });
        valuation.warnings.extend(choice.caveat());
    }

    /// `None` for a model that rests on no spreads. One that has none to give gets its warning with its other curves.
    fn quoted_curve(&self, name: &ModelName, accuracy: &Accuracy) -> Option<QuotedCurve> {
        let built = self.market.model(name).ok()?;
        let source = built.calibration.as_ref().map_or(name, |fit| fit.target());
        let quoted = self.market.model(source).ok()?.quoted.as_ref()?;
        let quotes = quoted.quotes();
        let points = match &built.calibration {
            None => spreads_like(quotes, quoted.model(), accuracy),
            Some(fit) => {
                let parties = fit.quoted_name().map(Parties::name);
                let fitted = Intensity::new(&built.model, parties.as_ref()).ok()?;
                spreads_like(quotes, &fitted, accuracy)
            }
        };
        Some(QuotedCurve {
            source: source.clone(),
            quotes: quotes
                .maturities()
                .zip(quoted.spreads().iter().copied())
                .collect(),
            points: points.ok()?,
        })
    }
}

fn missing(message: String) -> Warning {
    Warning::new(WarningKind::Profile, message)
}

fn add_curves(result: &mut ModelValuation, accuracy: &Accuracy) {
    let Ok(model) = &result.outcome else { return };
    let is_alive = |name: &&str| Intensity::new(model, Some(&Parties::name(*name))).is_ok();
    let most_names = if model.names_are_classes() {
        MODELS
    } else {
        NAMES
    };
    let names: Vec<Option<&str>> = match model.names() {
        names if names.is_empty() => vec![None],
        names => names
            .into_iter()
            .filter(is_alive)
            .take(most_names)
            .map(Some)
            .collect(),
    };
    let recovery = result.recovery.filter(|&recovery| recovery < 1.0);
    // The names share the paths of one picture.
    let paths = accuracy.max_paths() / names.len().max(1) as u64;
    let accuracy = &accuracy.clone().with_max_paths(paths).unwrap_or_default();
    for name in names {
        match credit_curve(model, name, recovery.unwrap_or(USUAL_RECOVERY), accuracy) {
            Ok(points) if points.is_empty() => {}
            Ok(points) => {
                let name = name.unwrap_or(result.name.as_str());
                result.curves.push((name.to_owned(), points));
            }
            Err(error) => {
                let message = format!("the curves to 10 years cannot be drawn: {error}");
                result.warnings.push(missing(message));
            }
        }
    }
}
