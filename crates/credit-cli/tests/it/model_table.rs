//! The README's table of which model prices which contract, cell by cell.

use crate::*;

/// One model of each type, under the name of that type.
const MODELS: &str = "
valuation_date = 2025-03-27
tolerance = 1e-3
curves.USD.flat = 0.03
[models]
rates = { type = 'hull_white', discount = 'USD', speed = 0.03, volatility = 0.01 }
market = { type = 'market', discount = 'USD', recovery = 0.4, spreads = { 5Y = 0.01 } }
other = { type = 'market', discount = 'USD', recovery = 0.4, spreads = { 5Y = 0.02 } }
index = { type = 'index', discount = 'USD', coupon = 0.01, recovery = 0.4, constituents = ['market', 'other'], base_correlations = { '30%' = 0.3 } }
ratings = { type = 'ratings', discount = 'USD', ratings = ['A', 'D'], matrix = [[0.98, 0.02]] }
[models.lqjd]
type = 'lqjd'
correlation = 0.4
factor = { initial = 0.17, speed = 0.05, volatility = 0.04 }
intensity = { initial = 0.03, speed = 0.8, mean = 0.03, volatility = 0.005 }
jumps = { frequency = 1.0, mean_size = 0.0025, sensitivity = 1.0 }
[models.general_lqjd]
type = 'general_lqjd'
factors.y = { initial = 0.15, speed = 0.3, volatility = 0.08 }
names.A = { initial = 0.02, speed = 1.2, mean = 0.025, volatility = 0.005 }
names.B = { initial = 0.03, speed = 0.8, mean = 0.035, volatility = 0.005 }
[models.contagion]
type = 'contagion'
rate = { initial = 0.03, speed = 0.3, mean = 0.05, volatility = 0.01, hurst = 0.7 }
firms.A = { base = 0.02, rate_loading = 0.3 }
firms.B = { base = 0.01, rate_loading = 0.2, on_default_of = { A = 0.1 } }
[models.ccirs]
type = 'ccirs'
rate = 'rates'
correlation = 0.5
intensity = { initial = 0.015, speed = 0.4, mean = 0.02, volatility = 0.1 }
[models.migration]
type = 'migration'
rate = 0.03
debt = 10.0
barrier = { level = 8.0, growth = 0.0 }
current_assets = { value = 14.0, volatility = [0.2] }
";

/// The terms of the contract that a row names.
fn terms(row: &str) -> &'static str {
    let option =
        "type = 'cds_option', expiry = '6M', maturity = '2Y', right = 'payer', strike = 0.015";
    match row {
        "`zero_bond`" => "type = 'zero_bond', maturity = 2",
        "`bond`" => "type = 'bond', maturity = '2Y', coupon = 0.04",
        "`bond` with calls" => {
            "type = 'bond', maturity = '2Y', coupon = 0.04, call_date = 2026-03-27"
        }
        "`cds`, `standard_cds`" => "type = 'standard_cds', maturity = '2Y', coupon = 0.01",
        "`terminal_cds`" => "type = 'terminal_cds', maturity = 2, seller = 'B'",
        "`cds` on a basket" => "type = 'cds', maturity = 2, basket = ['A', 'B']",
        "`cds_option` at a quote" => format!("{option}, volatility = 0.5").leak(),
        "`cds_option` from dynamics" => option,
        "`cds_index`" => "type = 'cds_index', maturity = '2Y'",
        "`tranche`" => "type = 'tranche', maturity = '2Y', attachment = 0, detachment = 0.3",
        "`xva` of dated swaps" => "type = 'xva'",
        "`ccirs`, `netting_set`" => {
            "type = 'ccirs', maturity = 2, frequency = 2, fixed_rate = 0.03, closeout = 'restart'"
        }
        other => panic!("no terms for the row {other}"),
    }
}

/// Whether the model prices the contract with some choice of the keys that only some models take.
fn prices(desk: &Desk, model: &str, terms: &str) -> bool {
    let parties = [
        "",
        ", issuer = 'A'",
        ", reference = 'A'",
        ", rates = 'rates'",
        ", coupon = 0.01",
    ];
    let keys = parties
        .iter()
        .filter(|key| !key.contains("coupon") || !terms.contains("coupon"));
    let keys = keys
        .flat_map(|party| ["", ", recovery = 0.4"].map(|recovery| format!("{party}{recovery}")));
    let mut trades = Vec::new();
    for (number, keys) in keys.enumerate() {
        trades.push(format!(
            "{{ id = 'trade{number}', model = '{model}', {terms}{keys} }}"
        ));
        trades.push(format!("{{ type = 'swap', maturity = '2Y', fixed_rate = 0.03, discount = 'USD', netting_set = 'trade{number}' }}"));
    }
    desk.write(
        "job.toml",
        &format!("trades = [{}]{MODELS}", trades.join(",\n")),
    );
    let outcome = desk.run("price job.toml --format json");
    let output: Value = serde_json::from_str(&outcome.out).expect(&outcome.errors);
    let mut results = output["results"].as_array().unwrap().iter().step_by(2);
    results.any(|result| result["value"].is_number())
}

#[test]
fn a_cell_is_filled_just_where_the_model_prices_the_contract() {
    let readme =
        std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../README.md"))
            .unwrap();
    let lines = readme
        .lines()
        .skip_while(|line| !line.starts_with("| Contract |"));
    let rows = lines.take_while(|line| line.starts_with('|'));
    let rows = Vec::from_iter(
        rows.map(|line| Vec::from_iter(line[1..].split_terminator('|').map(str::trim))),
    );
    let desk = Desk::with_example("market");
    let mut wrong = Vec::new();
    for row in &rows[2..] {
        for (heading, cell) in rows[0].iter().zip(row).skip(1) {
            let model = heading.split('`').nth(1).unwrap();
            if prices(&desk, model, terms(row[0])) == cell.is_empty() {
                wrong.push((row[0], model));
            }
        }
    }
    assert!(rows.len() == 14 && wrong.is_empty(), "{wrong:?}");
}
