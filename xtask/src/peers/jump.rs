//! `lqjd` and `contagion` beside the same equations in SciPy. The inputs are those of `xtask/peers/jump.py`.

use super::{
    python::Python,
    row::{Agreement, NO_TARGET, Row},
    timing::best_time,
};
use anyhow::Result;
use credit_benches::jump::{hikes, spread_curve, two_firms};
use credit_pricing::market::{Accuracy, Cds, Pricer};

const CONTAGION_TARGET: f64 = 200.0;

pub(super) fn rows(python: &Python) -> Result<Vec<Row>> {
    Ok(vec![spread_curve_row(python)?, contagion_row(python)?])
}

fn spread_curve_row(python: &Python) -> Result<Row> {
    let model = hikes(None)?;
    let curve = spread_curve()?;
    let accuracy = Accuracy::new(1e-10)?;
    let ours = best_time(|| Ok(curve.par_spreads(&model, &accuracy)?.details))?;
    let theirs = python.time("jump", "spread_curve")?;
    let differences = ours
        .result
        .iter()
        .zip(theirs.result)
        .map(|(a, b)| (a - b).abs());
    Ok(Row {
        work: "`lqjd` spread curve of 8 maturities to 1e-10, from a built model".into(),
        peer: "SciPy's DOP853, with Python's overhead".into(),
        peer_time: theirs.seconds,
        our_time: ours.seconds,
        target: NO_TARGET,
        agreement: Some(Agreement::new(
            differences.fold(0.0, f64::max),
            accuracy.tolerance(),
        )),
    })
}

fn contagion_row(python: &Python) -> Result<Row> {
    let parties = two_firms()?.protection("A", Some("B"), 0.25)?;
    let cds = Cds::new(5.0, 0.4)?.with_coupon(0.01)?;
    let accuracy = Accuracy::new(1e-8)?;
    let ours = best_time(|| Ok(parties.price(&cds, &accuracy)?.value))?;
    let theirs = python.time("jump", "contagion_swap")?;
    Ok(Row {
        work: "Two-firm `contagion` CDS to 1e-8".into(),
        peer: "SciPy's quad, with Python's overhead".into(),
        peer_time: theirs.seconds,
        our_time: ours.seconds,
        target: CONTAGION_TARGET,
        agreement: Some(Agreement::new(
            ours.result - theirs.result[0],
            accuracy.tolerance(),
        )),
    })
}
