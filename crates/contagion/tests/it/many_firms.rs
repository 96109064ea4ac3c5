use crate::{assert_confirmed, cds, firm, model, precisely, terms};
use contagion::{Contagion, ContagionTerms, Firm, FractionalRate, TerminalCds};
use credit_market::{Accuracy, Pricer, ZeroBond};

fn with_third(on_a: f64, on_b: f64) -> Contagion {
    let firms = vec![
        firm("A", 0.02, 0.3, &[("C", on_a)]),
        firm("B", 0.01, 0.2, &[("A", 0.1), ("C", on_b)]),
        firm("C", 0.05, 1.5, &[("A", 0.3), ("B", 0.2)]),
    ];
    Contagion::new(ContagionTerms { firms, ..terms() }).unwrap()
}

/// A bond of B, the terminal swap and a swap with a delay: each value with its error estimate.
fn prices(model: &Contagion, accuracy: &Accuracy) -> [(f64, f64); 3] {
    let bond = model
        .firm("B")
        .unwrap()
        .price(&ZeroBond::new(5.0, 0.0).unwrap(), accuracy)
        .unwrap();
    let terminal = model
        .parties("A", "B")
        .unwrap()
        .price(&TerminalCds::new(5.0, 0.4).unwrap(), accuracy)
        .unwrap();
    let swap = model
        .protection("A", Some("B"), 0.5)
        .unwrap()
        .price(&cds(5.0), accuracy)
        .unwrap();
    assert!((swap.details.protection_leg - 0.01 * swap.details.annuity - swap.value).abs() < 1e-9);
    [
        bond.with_details(()),
        terminal.with_details(()),
        swap.with_details(()),
    ]
    .map(|price| (price.value, price.error_estimate))
}

#[test]
fn a_third_firm_that_infects_no_one_changes_nothing() {
    let two = prices(&model(&[]), &Accuracy::default());
    assert_eq!(prices(&with_third(0.0, 0.0), &Accuracy::default()), two);
    // A trace of contagion sends the same trades through the simulation.
    for ((value, error), (exact, _)) in prices(&with_third(1e-12, 1e-12), &Accuracy::default())
        .into_iter()
        .zip(two)
    {
        assert!(
            (value - exact).abs() <= error && (1e-8..=1e-4).contains(&error),
            "{value} ± {error} against {exact}"
        );
    }
}

#[test]
fn the_chain_agrees_with_drawn_default_times() {
    let model = with_third(0.2, 0.15);
    assert_confirmed(&model.firm("B").unwrap(), &ZeroBond::new(5.0, 0.4).unwrap());
    assert_confirmed(
        &model.parties("A", "B").unwrap(),
        &TerminalCds::new(5.0, 0.4).unwrap(),
    );
    assert_confirmed(&model.protection("A", Some("B"), 0.5).unwrap(), &cds(5.0));
    // With no delay this trade has a closed form again.
    assert_confirmed(&model.protection("A", Some("B"), 0.0).unwrap(), &cds(5.0));
    assert!(precisely(&model.protection("A", Some("B"), 0.0).unwrap(), &cds(5.0)).value > 0.0);
}

/// In a pool of like firms only the number of defaults matters, and it is a pure birth process. Returns the
/// probability that `parties` given firms are all alive at time 5, by Runge-Kutta steps.
fn pool_survival(firms: usize, parties: usize, base: f64, added: f64) -> f64 {
    let others = firms - parties;
    let slope = |p: &[f64]| -> Vec<f64> {
        let intensity = |k: usize| base + added * k as f64;
        let inflow = |k: usize| {
            if k == 0 {
                0.0
            } else {
                (others + 1 - k) as f64 * intensity(k - 1) * p[k - 1]
            }
        };
        (0..=others)
            .map(|k| inflow(k) - (firms - k) as f64 * intensity(k) * p[k])
            .collect()
    };
    let mut p: Vec<f64> = (0..=others).map(|k| f64::from(k == 0)).collect();
    for _ in 0..1000 {
        let stage = |y: Vec<f64>, order: f64| {
            p.iter()
                .zip(slope(&y))
                .map(|(p, slope)| p + 0.005 / order * slope)
                .collect()
        };
        p = [4.0, 3.0, 2.0, 1.0].into_iter().fold(p.clone(), stage);
    }
    p.iter().sum()
}

#[test]
fn a_pool_of_like_firms_follows_its_birth_process() {
    for (count, added, tolerance) in [(9, 0.03, 1e-5), (20, 0.01, 3e-4), (125, 0.002, 3e-4)] {
        let others = |own| {
            (0..count)
                .filter(|&other| other != own)
                .map(|other| (format!("F{other}"), added))
                .collect()
        };
        let firms = (0..count).map(|i| {
            (
                format!("F{i}"),
                Firm {
                    base: 0.01,
                    rate_loading: 0.25,
                    on_default_of: others(i),
                },
            )
        });
        let rate = FractionalRate {
            initial: 0.04,
            mean: 0.04,
            ..FractionalRate::default()
        };
        let model = Contagion::new(ContagionTerms {
            rate,
            firms: firms.collect(),
            ..terms()
        })
        .unwrap();
        let [one, two] =
            [1, 2].map(|parties| f64::exp(-0.2) * pool_survival(count, parties, 0.02, added));
        let accuracy = Accuracy::new(tolerance).unwrap();
        let bond = model
            .firm("F3")
            .unwrap()
            .price(&ZeroBond::new(5.0, 0.0).unwrap(), &accuracy)
            .unwrap();
        let swap = model
            .parties("F0", "F1")
            .unwrap()
            .price(&TerminalCds::new(5.0, 0.0).unwrap(), &accuracy)
            .unwrap();
        assert!(
            (bond.value - one).abs() <= bond.error_estimate && bond.error_estimate <= tolerance,
            "{bond:?}, {one}"
        );
        assert!(
            (swap.value - (one - two)).abs() <= swap.error_estimate
                && swap.error_estimate <= tolerance,
            "{swap:?}"
        );
        if count > 9 {
            let loose = Accuracy::new(1e-3).unwrap();
            let of_bond = model
                .firm("F3")
                .unwrap()
                .second_price(&ZeroBond::new(5.0, 0.0).unwrap(), &loose);
            let of_swap = model
                .parties("F0", "F1")
                .unwrap()
                .second_price(&TerminalCds::new(5.0, 0.0).unwrap(), &loose);
            for (second, exact) in [(of_bond, one), (of_swap, one - two)] {
                let second = second.unwrap().unwrap();
                assert_eq!(second.method, "competing-risks");
                assert!(
                    (second.value - exact).abs() <= second.error_estimate
                        && second.error_estimate <= 1e-3,
                    "{second:?}, {exact}"
                );
            }
        }
        assert_eq!(
            bond.warnings
                .iter()
                .any(|warning| warning.contains("floored at zero")),
            count > 9
        );
    }
}

/// Idle firms push the same trades past the limit of the chain.
#[test]
fn drawn_default_times_price_a_delay_as_the_chain_does() {
    let mut terms = with_third(0.2, 0.15).terms().clone();
    terms.rate.volatility = 0.005;
    let few = prices(
        &Contagion::new(terms.clone()).unwrap(),
        &Accuracy::default(),
    );
    for name in (0..9).map(|i| format!("idle{i}")) {
        terms.firms.push(firm(&name, 0.0, 0.0, &[]));
        terms.firms[1].1.on_default_of.push((name, 1e-9));
    }
    for (many, few) in prices(
        &Contagion::new(terms).unwrap(),
        &Accuracy::new(3e-4).unwrap(),
    )
    .into_iter()
    .zip(few)
    {
        assert!(
            (many.0 - few.0).abs() <= many.1 + few.1 && many.1 <= 3e-4,
            "{many:?} against {few:?}"
        );
    }
}

/// The intensities are often negative here, so the check must floor them as the price does.
#[test]
fn many_firms_have_a_second_method_with_a_seller_and_a_delay() {
    let mut terms = with_third(0.2, 0.15).terms().clone();
    terms.rate.volatility = 0.04;
    for name in (0..10).map(|i| format!("small{i}")) {
        terms.firms.push(firm(&name, 0.002, 0.8, &[("A", 0.05)]));
        terms.firms[0].1.on_default_of.push((name, 0.01));
    }
    let parties = Contagion::new(terms)
        .unwrap()
        .protection("A", Some("B"), 0.5)
        .unwrap();
    let accuracy = Accuracy::new(5e-4).unwrap();
    let price = parties.price(&cds(5.0), &accuracy).unwrap();
    let check = parties
        .check(&cds(5.0), &price, &accuracy)
        .unwrap()
        .unwrap();
    assert!(
        check.agrees && check.method == "competing-risks" && check.band < 1.2e-3,
        "{check:?}"
    );
}
