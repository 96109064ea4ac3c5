//! A list of moves, which turns market data into other market data.

use super::{
    change::{Change, QuoteChange},
    curve::DiscountCurve,
    data::MarketData,
    definition::ModelDefinition,
    inputs::{Input, InputKind, NamedInput},
};
use crate::{
    error::{Error, Result},
    names::{CurveName, ModelName, Requirement},
};
use indexmap::IndexMap;
use std::sync::Arc;

/// A named list of moves of the market. They are applied in order.
#[derive(Clone, Debug, PartialEq)]
pub struct Scenario {
    name: String,
    moves: Vec<(Arc<[Input]>, Change)>,
    /// Why its moves are not known, if they are not.
    unreadable: Option<Arc<str>>,
}

impl Scenario {
    /// A scenario in which nothing moves yet.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            moves: Vec::new(),
            unreadable: None,
        }
    }

    /// Stands for a scenario that could not be read, so that it keeps its place and fails with this reason.
    pub fn unreadable(name: impl Into<String>, reason: impl Into<Arc<str>>) -> Self {
        Self {
            unreadable: Some(reason.into()),
            ..Self::new(name)
        }
    }

    /// Adds a move.
    #[must_use]
    pub fn with_move(self, input: Input, change: Change) -> Self {
        self.with_moves([input], change)
    }

    /// Adds the same move of several inputs. Many scenarios can share one list of them.
    #[must_use]
    pub fn with_moves(mut self, inputs: impl Into<Arc<[Input]>>, change: Change) -> Self {
        self.moves.push((inputs.into(), change));
        self
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its moves, in order.
    pub fn moves(&self) -> impl Iterator<Item = (&Input, Change)> {
        self.moves
            .iter()
            .flat_map(|(inputs, change)| inputs.iter().map(|input| (input, *change)))
    }
}

/// The changes of each owner's quotes. They are made together, so a curve is bootstrapped once however many move.
type QuoteChanges<'a, Name> = IndexMap<&'a Name, Vec<QuoteChange>>;

impl MarketData {
    /// Each number of a curve or a model that a scenario can move. A curve's discount factors are there as zero rates.
    ///
    /// # Errors
    /// If there is no such curve or model.
    pub fn inputs_of(&self, owner: &Requirement) -> Result<Vec<NamedInput>> {
        match owner {
            Requirement::Curve(name) => Ok(self.curve(name)?.inputs(name)),
            Requirement::Model(name) => {
                let mut inputs = self.model(name)?.inputs(name);
                let recovery = NamedInput::new(
                    Input::Recovery(name.clone()),
                    "recovery".to_owned(),
                    InputKind::Assumption,
                );
                inputs.extend(self.recovery_of(name).map(|_| recovery));
                Ok(inputs)
            }
        }
    }

    /// The market data under a scenario. Whatever does not move is shared with this one. Trades' own quotes are not here.
    ///
    /// # Errors
    /// If a move names something that is not there, or takes a number out of its range.
    pub fn under(&self, scenario: &Scenario) -> Result<Self> {
        self.part_under(scenario, self)
    }

    /// As [`under`](Self::under), for a part of the `whole` market data. Moves of the rest are passed over.
    pub(crate) fn part_under(&self, scenario: &Scenario, whole: &Self) -> Result<Self> {
        if let Some(reason) = &scenario.unreadable {
            return Err(Error::Unreadable(reason.clone()));
        }
        let mut moved = self.clone();
        let mut of_curves = QuoteChanges::new();
        let mut of_models = QuoteChanges::new();
        for (input, change) in scenario.moves() {
            let of = |only| QuoteChange { only, change };
            match input {
                Input::Rates(name) => of_curves.entry(name).or_default().push(of(None)),
                Input::Rate(name, term) => of_curves.entry(name).or_default().push(of(Some(*term))),
                Input::Quotes(name) => of_models.entry(name).or_default().push(of(None)),
                Input::Quote(name, term) => {
                    of_models.entry(name).or_default().push(of(Some(*term)))
                }
                Input::Recovery(name) => {
                    let recovery = moved.recovery_of(name);
                    moved.change_model(name, whole, |model| {
                        let recovery = recovery.ok_or_else(|| model.lacks("recovery"))?;
                        model.with_recovery(change.applied_to(recovery))
                    })?;
                }
                Input::Parameter(name, parameter) => {
                    moved.change_model(name, whole, |model| {
                        model.with_parameter_changed(parameter, change)
                    })?;
                }
                Input::TradeQuote(_) => {}
            }
        }
        for (name, changes) in of_curves {
            whole.curve(name)?;
            moved
                .change_curve(name, &changes)
                .map_err(|cause| Error::CurveFailed {
                    curve: name.clone(),
                    cause: Box::new(cause),
                })?;
        }
        for (name, changes) in of_models {
            moved.change_model(name, whole, |model| model.with_quotes_changed(&changes))?;
        }
        Ok(moved)
    }

    fn change_curve(&mut self, name: &CurveName, changes: &[QuoteChange]) -> Result<()> {
        match self.curves.get(name) {
            Some(curve) => self.replace_curve(name, curve.changed(changes)?),
            None => Ok(()),
        }
    }

    /// Replaces a curve, and bootstraps again those whose swaps it discounts.
    fn replace_curve(&mut self, name: &CurveName, curve: DiscountCurve) -> Result<()> {
        let dependents = self
            .curves()
            .filter(|(_, own)| own.discounted_by() == Some(name));
        let moved =
            dependents.map(|(other, own)| Ok((other.clone(), own.on_discount(curve.curve())?)));
        for (other, moved) in moved.collect::<Result<Vec<_>>>()? {
            self.replace_curve(&other, moved)?;
        }
        self.curves.insert(name.clone(), Arc::new(curve));
        Ok(())
    }

    fn change_model(
        &mut self,
        name: &ModelName,
        whole: &Self,
        change: impl FnOnce(&ModelDefinition) -> Result<ModelDefinition>,
    ) -> Result<()> {
        let Some(model) = self.models.get_mut(name) else {
            return whole.model(name).map(drop);
        };
        let moved = change(model).map_err(|cause| Error::ModelFailed {
            model: name.clone(),
            cause: Box::new(cause),
        })?;
        *model = Arc::new(moved);
        Ok(())
    }
}
