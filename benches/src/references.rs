//! The reference cases of the two PDE models, whose prices were computed independently of this code.
//!
//! They are read from the jobs in `crates/credit-cli/tests/reference`. Fixed grids need the models themselves, so
//! the few keys that those jobs use are read here into the library's types.

use anyhow::{Context, Result, bail};
use credit_pricing::{
    ccirs::{Ccirs, CcirsTerms, Closeout, MeanReversion, Swap, SwapProtection, SwapSide},
    migration::{Asset, FirmBond, Migration, MigrationTerms, Trigger},
};
use serde_json::Value;

/// A model, a contract and its true price.
#[derive(Clone, Debug)]
pub struct Reference<M, C> {
    /// The trade's id in its job.
    pub id: String,
    /// The model.
    pub model: M,
    /// The contract.
    pub contract: C,
    /// The price, good to 1e-7 or better.
    pub value: f64,
}

macro_rules! reference_file {
    ($name:literal) => {
        include_str!(concat!("../../crates/credit-cli/tests/reference/", $name))
    };
}

/// The reference job of `migration`, in TOML.
pub const MIGRATION_JOB: &str = reference_file!("migration.toml");

/// The name and the reference job of each paper's model.
pub const JOBS: [(&str, &str); 4] = [
    ("lqjd", reference_file!("lqjd.toml")),
    ("contagion", reference_file!("contagion.toml")),
    ("ccirs", reference_file!("ccirs.toml")),
    ("migration", MIGRATION_JOB),
];

/// One of the [`JOBS`] as JSON.
///
/// # Errors
/// If the text is not TOML.
pub fn parse_job(text: &str) -> Result<Value> {
    Ok(toml::from_str(text)?)
}

/// The swaps of the `ccirs` job.
///
/// # Errors
/// If the job has a form that is not read here.
pub fn swaps() -> Result<Vec<Reference<Ccirs, SwapProtection>>> {
    let job = Job::new(reference_file!("ccirs.toml"), reference_file!("ccirs.json"))?;
    job.cases("ccirs", ccirs_model, swap_protection)
}

/// The bonds of the `migration` job.
///
/// # Errors
/// If the job has a form that is not read here.
pub fn bonds() -> Result<Vec<Reference<Migration, FirmBond>>> {
    let job = Job::new(MIGRATION_JOB, reference_file!("migration.json"))?;
    job.cases("zero_bond", migration_model, |trade| {
        Ok(FirmBond::new(number(trade, "maturity")?)?)
    })
}

/// One of the [`bonds`].
///
/// # Errors
/// If none has this id.
pub fn bond(id: &str) -> Result<Reference<Migration, FirmBond>> {
    let found = bonds()?.into_iter().find(|case| case.id == id);
    found.with_context(|| format!("no reference bond is called {id}"))
}

struct Job {
    job: Value,
    results: Value,
}

impl Job {
    fn new(job: &str, results: &str) -> Result<Self> {
        Ok(Self {
            job: parse_job(job)?,
            results: serde_json::from_str(results)?,
        })
    }

    /// The trades of one type.
    fn cases<M, C>(
        &self,
        kind: &str,
        model: fn(&Value) -> Result<M>,
        contract: fn(&Value) -> Result<C>,
    ) -> Result<Vec<Reference<M, C>>> {
        let trades = self.job["trades"].as_array().context("no trades")?;
        let case = |trade: &Value| {
            let id = text(trade, "id")?;
            Ok(Reference {
                id: id.to_owned(),
                model: model(&self.job["models"][text(trade, "model")?])?,
                contract: contract(trade)?,
                value: number(&self.results[id], "value")?,
            })
        };
        trades
            .iter()
            .filter(|trade| trade["type"] == kind)
            .map(case)
            .collect()
    }
}

fn number(table: &Value, key: &str) -> Result<f64> {
    table[key]
        .as_f64()
        .with_context(|| format!("`{key}` is not a number in {table}"))
}

fn numbers(table: &Value, key: &str) -> Result<Vec<f64>> {
    serde_json::from_value(table[key].clone())
        .with_context(|| format!("`{key}` is not a list of numbers in {table}"))
}

fn text<'a>(table: &'a Value, key: &str) -> Result<&'a str> {
    table[key]
        .as_str()
        .with_context(|| format!("`{key}` is not text in {table}"))
}

fn ccirs_model(model: &Value) -> Result<Ccirs> {
    Ok(Ccirs::new(CcirsTerms {
        rate: process(&model["rate"])?,
        intensity: process(&model["intensity"])?,
        correlation: number(model, "correlation")?,
    })?)
}

fn process(table: &Value) -> Result<MeanReversion> {
    Ok(MeanReversion {
        initial: number(table, "initial")?,
        speed: number(table, "speed")?,
        mean: number(table, "mean")?,
        volatility: number(table, "volatility")?,
    })
}

fn swap_protection(trade: &Value) -> Result<SwapProtection> {
    let side = match trade["side"].as_str() {
        None | Some("payer") => SwapSide::Payer,
        Some("receiver") => SwapSide::Receiver,
        Some(other) => bail!("the side {other} is not read here"),
    };
    let closeout = match text(trade, "closeout")? {
        "restart" => Closeout::Restart,
        "full_coupon" => Closeout::FullCoupon,
        other => bail!("the close-out {other} is not read here"),
    };
    let swap = Swap::new(
        number(trade, "maturity")?,
        number(trade, "frequency")?,
        number(trade, "fixed_rate")?,
    )?;
    Ok(SwapProtection::new(
        swap.with_side(side),
        closeout,
        number(trade, "recovery")?,
    )?)
}

fn migration_model(model: &Value) -> Result<Migration> {
    let trigger = match text(model, "trigger")? {
        "current" => Trigger::Current,
        "total" => Trigger::Total,
        other => bail!("the trigger {other} is not read here"),
    };
    Ok(Migration::new(MigrationTerms {
        rate: number(model, "rate")?,
        debt: number(model, "debt")?,
        liquidity: number(model, "liquidity")?,
        correlation: number(model, "correlation")?,
        trigger,
        thresholds: numbers(model, "thresholds")?,
        blend: model["blend"].as_f64(),
        current_assets: asset(&model["current_assets"])?,
        fixed_assets: asset(&model["fixed_assets"])?,
    })?)
}

fn asset(table: &Value) -> Result<Asset> {
    Ok(Asset {
        value: number(table, "value")?,
        volatility: numbers(table, "volatility")?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use credit_pricing::numerics::{Accuracy, Pricer};

    /// A term that was misread would move a price by far more than this tolerance.
    fn assert_prices_match<M: Pricer<C>, C>(cases: &[Reference<M, C>]) {
        let accuracy = Accuracy::new(1e-5).unwrap();
        for case in cases {
            let price = case.model.price(&case.contract, &accuracy).unwrap();
            assert!((price.value - case.value).abs() < 1e-5, "{}", case.id);
        }
    }

    #[test]
    fn every_case_is_read_as_its_job_means_it() {
        let swaps = swaps().unwrap();
        let bonds = bonds().unwrap();
        assert_eq!((swaps.len(), bonds.len()), (13, 16));
        assert_prices_match(&swaps);
        assert_prices_match(&bonds);
    }
}
