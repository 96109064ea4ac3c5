//! Swap protection against Jamshidian's formula, simulation and spectral elements.

mod density;
mod estimates;
mod protection;

use super::{
    agreement::checked,
    convergence::{Order, Study},
    report::Report,
};
use anyhow::Result;
use credit_benches::swaps::{paper_model, payer_swap};
use credit_pricing::{
    ccirs::{
        Accuracy, Ccirs, CcirsTerms, Closeout, FixedGrid, MeanReversion, NettingSet, Pricer, Swap,
        SwapSide,
    },
    market::{Cds, ZeroBond},
};
use protection::RECOVERY;

pub(super) fn validate(report: &mut Report) -> Result<()> {
    report.section("ccirs");
    convergence(report)?;
    agreement(report)?;
    estimates::coverage(report)
}

/// Both processes can reach zero.
fn feller_broken(correlation: f64) -> Result<Ccirs> {
    Ok(Ccirs::new(CcirsTerms {
        rate: MeanReversion {
            initial: 0.02,
            speed: 0.1,
            mean: 0.042,
            volatility: 0.3,
        },
        intensity: MeanReversion {
            initial: 0.03,
            speed: 0.3,
            mean: 0.04,
            volatility: 0.35,
        },
        correlation,
    })?)
}

fn convergence(report: &mut Report) -> Result<()> {
    report.text(
        "The backward equation on fixed grids, against the forward one at a tolerance of 1e-8, or against Jamshidian's \
         formula where there is no correlation. There are half as many cells in the intensity as in the rate.",
    );
    // The solution is not smooth at an edge that the processes reach.
    let reduced = Order {
        expected: 2.0,
        least: 1.5,
    };
    let studies = [
        study("correlation 0.6", &paper_model(0.6)?, Order::SECOND)?,
        study("correlation 0", &paper_model(0.0)?, Order::SECOND)?,
        study("correlation −1", &paper_model(-1.0)?, Order::SECOND)?,
        study(
            "Feller broken, correlation 0.6",
            &feller_broken(0.6)?,
            reduced,
        )?,
    ];
    report.convergence("ccirs", "A 5-year swap", "cells in the rate", &studies);
    Ok(())
}

fn study(name: &str, model: &Ccirs, order: Order) -> Result<Study> {
    let swap = payer_swap(5.0, Closeout::Restart)?;
    let tight = Accuracy::new(1e-8)?;
    let truth = if model.terms().correlation == 0.0 {
        model.price_by_jamshidian(&swap, &tight)?
    } else {
        model.price(&swap, &tight)?
    };
    Study::measure(name, order, &[20, 40, 80, 160], |cells| {
        let grid = FixedGrid::new([cells, cells / 2], 2 * cells)?;
        Ok(model.value_on_grid(&swap, &grid)? - truth.value)
    })
}

fn agreement(report: &mut Report) -> Result<()> {
    let model = paper_model(0.6)?;
    let swap = payer_swap(5.0, Closeout::Restart)?;
    let receiver = Swap::new(10.0, 2.0, 0.04)?.with_side(SwapSide::Receiver);
    let payer = Swap::new(3.3, 4.0, 0.035)?;
    let netting_set = NettingSet::new(
        vec![(receiver, 1.0), (payer, 1.8)],
        Closeout::Restart,
        RECOVERY,
    )?;
    report.agreement(&[
        checked("restart, correlation 0", &paper_model(0.0)?, &swap)?,
        checked("restart, correlation 0.6", &model, &swap)?,
        checked(
            "restart, Feller broken, correlation 1",
            &feller_broken(1.0)?,
            &swap,
        )?,
        checked(
            "full coupon",
            &model,
            &payer_swap(5.0, Closeout::FullCoupon)?,
        )?,
        checked(
            "last fixing",
            &model,
            &payer_swap(5.0, Closeout::LastFixing)?,
        )?,
        checked(
            "compounded",
            &model,
            &payer_swap(5.0, Closeout::Compounded)?,
        )?,
        checked("netting set", &model, &netting_set)?,
        checked("10-year bond", &model, &ZeroBond::new(10.0, RECOVERY)?)?,
        checked("5-year CDS", &model, &Cds::new(5.0, RECOVERY)?)?,
    ]);
    Ok(())
}
