//! Prices of swap protection: one contract, or a book from one solve.

use crate::{
    contract::{NettingSet, SwapProtection},
    counterparty::Counterparty,
    forward::valuation::Valuation,
    model::Ccirs,
    netting::valuation::NettingPlan,
    simulation::protection::Control,
};
use credit_numerics::{Accuracy, Estimate, Plan, Price, Pricer, Result};
use rayon::prelude::*;

/// The most payments for which Jamshidian's formula is quicker than a simulation.
const FORMULA_PAYMENTS: usize = 130;

/// As a check, that formula runs this many times tighter than is asked, so that the band is the price's own.
const FORMULA_TIGHTENING: f64 = 1e4;

/// The share of a simulation's tolerance that the forward equation may take for the price of its control.
const CONTROL_SHARE: f64 = 0.2;

/// The most that the rate may revert, spread and accrue within one period, as an exponent, for the expansion to be tried.
const MOST_DECAY_IN_PERIOD: f64 = 3.0;

/// About the smallest error that a simulation reaches within its work limit.
const SIMULATION_REACH: f64 = 5e-6;

/// The plan of prices of which some have a path-dependent close-out.
struct SimulatedPlan {
    /// That of the forward equation.
    grid: Plan,
    /// That of the paths or of the expansion: one for every contract, or one for each contract of a book.
    paths: Vec<Plan>,
}

/// The part of a plan that fixes the forward equation's grid.
fn grid_plan(plan: &Plan) -> &Plan {
    plan.get::<SimulatedPlan>().map_or(plan, |plan| &plan.grid)
}

/// The part of a plan that fixes the paths of the contract at `index` in a book.
fn path_plan(plan: &Plan, index: usize) -> Plan {
    match plan.get::<SimulatedPlan>().map(|plan| &plan.paths[..]) {
        Some([shared]) => shared.clone(),
        Some(each) => each.get(index).cloned().unwrap_or_default(),
        None => plan.clone(),
    }
}

impl Ccirs {
    /// The prices of many contracts on this counterparty, in their order, each within the tolerance.
    ///
    /// One forward solve to the longest maturity serves them all, and the rest of the work runs on all threads.
    /// The contracts are [`SwapProtection`]s or [`NettingSet`]s. Those with a path-dependent close-out share a second solve.
    ///
    /// # Errors
    /// If a result is not finite, or a set with a path-dependent close-out is too large to simulate.
    pub fn price_book<C: AsRef<NettingSet>>(
        &self,
        book: &[C],
        accuracy: &Accuracy,
    ) -> Result<Vec<Price>> {
        let sets: Vec<&NettingSet> = book.iter().map(AsRef::as_ref).collect();
        let mut prices = self.expanded_prices(&sets, accuracy)?;
        let on_grid = accuracy
            .clone()
            .with_plan(grid_plan(accuracy.plan()).clone());
        let rest: Vec<usize> = (0..sets.len())
            .filter(|&index| prices[index].is_none())
            .collect();
        let rest_sets: Vec<&NettingSet> = rest.iter().map(|&index| sets[index]).collect();
        for (index, price) in rest
            .into_iter()
            .zip(self.forward_prices(&rest_sets, &on_grid)?)
        {
            prices[index] = Some(if sets[index].closeout.is_path_dependent() {
                let on_paths = accuracy
                    .clone()
                    .with_plan(path_plan(accuracy.plan(), index));
                self.add_simulated_gap(sets[index], price, &on_paths)?
            } else {
                price.warn_if_short_of(accuracy.tolerance())
            });
        }
        Ok(prices
            .into_iter()
            .flatten()
            .map(|price| self.with_warnings(price))
            .collect())
    }

    /// Whether a set's close-out is path-dependent, and the rate's past adds little enough to expand in it.
    pub(crate) fn has_small_residual(&self, set: &NettingSet) -> bool {
        let periods = set
            .swaps()
            .map(|swap| swap.maturity().min(1.0 / swap.frequency));
        let pace =
            self.dynamics().rate.duration_decay() + self.rate.initial().max(self.rate.mean());
        set.closeout.is_path_dependent()
            && pace * periods.fold(0.0, f64::max) <= MOST_DECAY_IN_PERIOD
    }

    /// The price of each path-dependent set by the expansion in the rate's past, unless a simulation would do better.
    fn expanded_prices(
        &self,
        sets: &[&NettingSet],
        accuracy: &Accuracy,
    ) -> Result<Vec<Option<Price>>> {
        let mut prices = vec![None; sets.len()];
        let model = Counterparty::from(self);
        let finish = |price: Price| price.warn_if_short_of(accuracy.tolerance());
        let mut unplanned = Vec::new();
        for (index, set) in sets
            .iter()
            .enumerate()
            .filter(|(_, set)| self.has_small_residual(set))
        {
            let plan = path_plan(accuracy.plan(), index);
            if plan.get::<NettingPlan>().is_some() {
                let planned = accuracy.clone().with_plan(plan);
                prices[index] = model.protections(&[set], &planned)?.pop().map(finish);
            } else if accuracy.plan().get::<SimulatedPlan>().is_none() {
                unplanned.push(index);
            }
        }
        let together: Vec<&NettingSet> = unplanned.iter().map(|&index| sets[index]).collect();
        // Where the expansion overflows, the simulation says whether the price does.
        let expanded = model.protections(&together, accuracy).unwrap_or_default();
        let good_enough = accuracy.simulation_tolerance().max(SIMULATION_REACH);
        for (index, price) in unplanned.into_iter().zip(expanded) {
            let is_best = price.error_estimate <= good_enough || !sets[index].can_be_simulated();
            prices[index] = is_best.then(|| finish(price));
        }
        Ok(prices)
    }

    /// The one plan under which [`price_book`](Self::price_book) repeats the book that gave these prices, in the same
    /// order, on the finest grid that any of its contracts needed. Each simulated contract keeps its own paths.
    ///
    /// Sensitivities need it: a price's own plan holds only the grid at which that contract met the tolerance.
    pub fn book_plan<D>(prices: &[Price<D>]) -> Plan {
        let grids = prices.iter().map(|price| grid_plan(&price.plan));
        let finest = grids.max_by_key(|plan| Valuation::planned_level(plan));
        let grid = finest.cloned().unwrap_or_default();
        let has_own_plan = |price: &Price<D>| {
            price.plan.get::<SimulatedPlan>().is_some() || price.plan.get::<NettingPlan>().is_some()
        };
        if !prices.iter().any(has_own_plan) {
            return grid;
        }
        let paths = prices.iter().enumerate();
        let paths = paths
            .map(|(index, price)| path_plan(&price.plan, index))
            .collect();
        Plan::new(SimulatedPlan { grid, paths })
    }

    /// Corrects the price under the stand-in close-out by its simulated gap to the path-dependent one.
    fn add_simulated_gap(
        &self,
        set: &NettingSet,
        stand_in: Price,
        accuracy: &Accuracy,
    ) -> Result<Price> {
        let gap = self.simulate_protection(set, Control::StandIn, accuracy)?;
        let sum = Estimate::new(stand_in.value, stand_in.error_estimate)
            + Estimate::new(gap.value, gap.error_estimate);
        let mut price = gap.revalued(sum)?;
        price.plan = Plan::new(SimulatedPlan {
            grid: stand_in.plan,
            paths: vec![price.plan],
        });
        Ok(price.warn_if_short_of(accuracy.simulation_tolerance()))
    }

    /// The price of a book of one contract.
    pub(crate) fn price_alone(&self, set: &NettingSet, accuracy: &Accuracy) -> Result<Price> {
        Ok(self.price_book(&[set], accuracy)?.swap_remove(0))
    }

    /// The prices by the forward equation, each from the first grid on which it meets the tolerance.
    fn forward_prices(&self, sets: &[&NettingSet], accuracy: &Accuracy) -> Result<Vec<Price>> {
        let Some(longest) = sets
            .iter()
            .max_by(|a, b| a.maturity().total_cmp(&b.maturity()))
        else {
            return Ok(Vec::new());
        };
        let mut valuation = Valuation::new(self, sets, accuracy)?;
        if sets.len() > 1 {
            // One contract finds the level, so that the others are rarely valued twice.
            while needs_finer_grid(longest, valuation.protection(longest), accuracy)
                && valuation.refine()?
            {}
        }

        let mut results = vec![(Estimate::default(), Plan::default()); sets.len()];
        let mut waiting: Vec<usize> = (0..sets.len()).collect();
        loop {
            let value_of = |&index: &usize| valuation.protection(sets[index]);
            // One contract is not worth waking the threads for.
            let values: Vec<Estimate> = match waiting.len() {
                1 => waiting.iter().map(value_of).collect(),
                _ => waiting.par_iter().map(value_of).collect(),
            };
            let plan = valuation.plan();
            for (&index, value) in waiting.iter().zip(values) {
                results[index] = (value, plan.clone());
            }
            waiting.retain(|&index| needs_finer_grid(sets[index], results[index].0, accuracy));
            if waiting.is_empty() || !valuation.refine()? {
                break;
            }
        }

        let price = |(value, plan)| {
            let mut price = Price::new(value, "adi")?;
            price.work = valuation.work();
            price.plan = plan;
            Ok(price)
        };
        results.into_iter().map(price).collect()
    }

    fn second_protection(&self, set: &NettingSet, accuracy: &Accuracy) -> Result<Option<Price>> {
        let has_formula =
            self.is_uncorrelated() && set.positions.len() == 1 && !set.closeout.is_path_dependent();
        if has_formula && set.dates.len() <= FORMULA_PAYMENTS {
            return self
                .jamshidian(set, &accuracy.tightened(FORMULA_TIGHTENING))
                .map(Some);
        }
        let price = match set.can_be_simulated() {
            true => self.simulate_protection(set, Control::None, accuracy)?,
            false => Counterparty::from(self).sampled_protection(set, accuracy)?,
        };
        Ok(Some(
            price.warn_if_short_of(accuracy.simulation_tolerance()),
        ))
    }
}

/// Whether a value from the forward equation misses its tolerance. No grid mends one that is not finite.
fn needs_finer_grid(set: &NettingSet, value: Estimate, accuracy: &Accuracy) -> bool {
    let mut tolerance = accuracy.tolerance();
    if set.closeout.is_path_dependent() {
        tolerance = tolerance.min(CONTROL_SHARE * accuracy.simulation_tolerance());
    }
    value.error.is_finite() && value.error > tolerance * value.value.max(1.0)
}

/// By the forward equation. A path-dependent close-out adds an expansion in the rate's past, or where that fails a
/// simulation.
/// The second method is Jamshidian's formula where it holds, and otherwise plain simulation.
impl Pricer<NettingSet> for Ccirs {
    type Details = ();

    fn price(&self, set: &NettingSet, accuracy: &Accuracy) -> Result<Price> {
        self.price_alone(set, accuracy)
    }

    fn second_price(&self, set: &NettingSet, accuracy: &Accuracy) -> Result<Option<Price>> {
        self.second_protection(set, accuracy)
    }

    fn credit_part(&self, _: &NettingSet, price: &Price) -> f64 {
        price.value
    }
}

/// As the [`NettingSet`] of its one swap.
impl Pricer<SwapProtection> for Ccirs {
    type Details = ();

    fn price(&self, contract: &SwapProtection, accuracy: &Accuracy) -> Result<Price> {
        self.price_alone(contract.as_ref(), accuracy)
    }

    fn second_price(
        &self,
        contract: &SwapProtection,
        accuracy: &Accuracy,
    ) -> Result<Option<Price>> {
        self.second_protection(contract.as_ref(), accuracy)
    }

    fn credit_part(&self, _: &SwapProtection, price: &Price) -> f64 {
        price.value
    }
}
