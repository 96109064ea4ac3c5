//! The jobs of the slow corners.

use anyhow::{Context, Result};
use credit_benches::{books::LEHMAN, references};
use serde_json::{Value, json};

pub(super) struct Job {
    /// Its ending gives the format.
    pub(super) file: &'static str,
    pub(super) text: String,
    /// What every estimate must be within; `None` leaves the job its default.
    pub(super) tolerance: Option<f64>,
}

/// A five-year standard CDS under a model with these keys, fitted exactly to Lehman's quotes.
fn exact_fit(model: &str) -> Result<Job> {
    let market = LEHMAN.split_once("[models.lehman_jumps]");
    let (market, _) = market.context("the Lehman job has changed")?;
    let text = format!(
        r#"{market}
        [models.fitted]
        {model}
        fit = {{ to = "lehman", free = ["intensity.initial", "intensity.speed", "intensity.mean"], exact = true }}

        [[trades]]
        type = "standard_cds"
        model = "fitted"
        maturity = "5Y"
        coupon = "500bp"
        "#
    );
    Ok(Job {
        file: "job.toml",
        text,
        tolerance: None,
    })
}

/// The rate starts just below the threshold.
pub(super) fn threshold_fit() -> Result<Job> {
    exact_fit(
        r#"type = "lqjd"
        correlation = 0.4
        factor = { initial = 0.17, speed = 0.05, volatility = 0.04 }
        intensity = { initial = 0.2, speed = 0.8, mean = 0.06, volatility = 0.015 }
        jumps = { frequency = 1.0, mean_size = 0.0025, sensitivity = 1.0, threshold = 0.03 }"#,
    )
}

pub(super) fn feller_fit() -> Result<Job> {
    exact_fit(
        r#"type = "ccirs"
        correlation = 0.5
        rate = { initial = 0.025, speed = 0.2, mean = 0.05, volatility = 0.08 }
        intensity = { initial = 0.2, speed = 0.8, mean = 0.06, volatility = 0.6 }"#,
    )
}

/// Under the model of Liang, Xu and Guo (2011).
pub(super) fn swap(closeout: &str) -> Job {
    let job = json!({
        "models": { "paper": {
            "type": "ccirs",
            "correlation": 0.6,
            "rate": { "initial": 0.04, "speed": 0.2, "mean": 0.04, "volatility": 0.1 },
            "intensity": { "initial": 0.05, "speed": 0.4, "mean": 0.05, "volatility": 0.1 },
        }},
        "trades": [{
            "type": "ccirs",
            "model": "paper",
            "maturity": 10,
            "frequency": 2,
            "fixed_rate": 0.04,
            "recovery": 0.4,
            "closeout": closeout,
        }],
    });
    Job {
        file: "job.json",
        text: job.to_string(),
        tolerance: Some(1e-6),
    }
}

pub(super) fn bonds(tolerance: f64) -> Job {
    Job {
        file: "job.toml",
        text: references::MIGRATION_JOB.into(),
        tolerance: Some(tolerance),
    }
}

/// One job for each trade of a reference job, with that trade's id.
pub(super) fn each_trade(text: &str) -> Result<Vec<(String, Job)>> {
    let whole = references::parse_job(text)?;
    let alone = |trade: &Value| {
        let mut job = whole.clone();
        job["trades"] = json!([trade]);
        let job = Job {
            file: "job.json",
            text: job.to_string(),
            tolerance: None,
        };
        Ok((trade["id"].as_str().context("no id")?.to_owned(), job))
    };
    let trades = whole["trades"].as_array().context("no trades")?;
    trades.iter().map(alone).collect()
}
