//! The engine and the credit models, each against something independent.

mod engine;
mod example;
mod general;
mod grid;
mod options;
mod simulation;

use credit_market::{Accuracy, Cds, Price, Pricer};
use credit_numerics::Parameters;
use lqjd::{Factor, JumpSize, Jumps, Lqjd, LqjdTerms, MeanReversion};

fn hikes() -> LqjdTerms {
    LqjdTerms {
        factor: Factor {
            initial: 0.15,
            speed: 0.3,
            volatility: 0.08,
        },
        intensity: MeanReversion {
            initial: 0.02,
            speed: 1.2,
            mean: 0.025,
            volatility: 0.015,
        },
        correlation: 0.4,
        jumps: Jumps {
            sensitivity: 1.0,
            ..Jumps::new(2.0, JumpSize::exponential(0.0025).unwrap())
        },
    }
}

/// The model of [`hikes`] with some parameters changed.
fn model(changes: &[(&str, f64)]) -> Lqjd {
    changes
        .iter()
        .fold(Lqjd::new(hikes()).unwrap(), |model, (name, value)| {
            model.with_parameter(name, *value).unwrap()
        })
}

fn cds(maturity: f64) -> Cds {
    Cds::new(maturity, 0.4).unwrap().with_coupon(0.01).unwrap()
}

fn precisely<C, M: Pricer<C>>(model: &M, contract: &C) -> Price<M::Details> {
    model
        .price(contract, &Accuracy::new(1e-11).unwrap())
        .unwrap()
}

/// Checks that the second method agrees, within a band of at most 2% of the credit part.
#[track_caller]
fn assert_confirmed<C, M: Pricer<C>>(model: &M, contract: &C) {
    let price = precisely(model, contract);
    let check = model
        .check(contract, &price, &Accuracy::default())
        .unwrap()
        .unwrap();
    let aim = (0.02 * model.credit_part(contract, &price)).min(1e-3);
    assert!(
        check.agrees && check.band <= 1.001 * aim,
        "{check:?} against {}",
        price.value
    );
}
