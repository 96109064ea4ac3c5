//! How many decimals each kind of number needs.

use crate::cell::{Cell, Content, rounded_up};
use credit_portfolio::{Unit, Value};

/// Stands where there is no figure.
pub const NONE: &str = "-";

/// The most decimals that a small number asks of its column.
const MOST_DECIMALS: f64 = 10.0;

pub(crate) fn fixed(value: f64, decimals: usize) -> Cell {
    Cell::new(Content::Number {
        value,
        decimals,
        is_bound: false,
    })
}

pub(crate) fn count(count: usize) -> Cell {
    fixed(count as f64, 0)
}

/// Those of a hundred-millionth of the notional, or of a cent.
fn decimals_of_amounts(notional: f64) -> usize {
    (8.0 - notional.log10().floor()).clamp(2.0, 16.0) as usize
}

pub(crate) fn amount(amount: f64, notional: f64) -> Cell {
    fixed(amount, decimals_of_amounts(notional))
}

/// A bound on the error of an amount. It is never rounded down.
pub(crate) fn amount_bound(error: f64, notional: f64) -> Cell {
    Cell::new(Content::Number {
        value: error,
        decimals: decimals_of_amounts(notional),
        is_bound: true,
    })
}

/// A spread in basis points, without the unit.
pub(crate) fn basis_points(spread: f64) -> Cell {
    fixed(1e4 * spread, 2)
}

/// With six significant digits, as far as ten decimals give them.
pub fn significant(number: f64) -> Cell {
    let decimals = (5.0 - number.abs().log10().floor()).clamp(0.0, MOST_DECIMALS);
    fixed(number, if number == 0.0 { 0 } else { decimals as usize })
}

/// With the decimals that it was typed with, up to ten.
pub fn as_typed(number: f64) -> Cell {
    let text = format!("{number:.*}", MOST_DECIMALS as usize);
    let decimals = text.trim_end_matches('0').split_once('.');
    fixed(number, decimals.map_or(0, |(_, own)| own.len()))
}

/// An error bound of any size, with two digits and an exponent. It is never rounded down.
pub fn bound(error: f64) -> Cell {
    let second_digit = 10f64.powf(error.log10().floor() - 1.0);
    format!("{:.1e}", rounded_up(error, second_digit)).into()
}

/// A figure of a trade with this notional, as suits its unit. A rate is in basis points, and a yield in percent.
pub(crate) fn in_unit(number: Option<f64>, unit: Unit, notional: f64) -> Cell {
    let Some(number) = number else {
        return NONE.into();
    };
    match unit {
        Unit::Amount => amount(number, notional),
        Unit::Rate => basis_points(number),
        Unit::Percent => fixed(100.0 * number, 4),
        Unit::Probability | Unit::Price | Unit::Factor => fixed(number, 6),
        Unit::Years => fixed(number, 3),
        Unit::Count => fixed(number, 0),
        _ => significant(number),
    }
}

/// One of a trade's terms or a cell of its cash flows.
pub(crate) fn value(value: Value, notional: f64) -> Cell {
    match value {
        Value::Number(number, unit) => in_unit(Some(number), unit, notional),
        other => other.to_string().into(),
    }
}

/// The heading of a column of figures: their name in words, and the unit if [`in_unit`] changes it.
pub(crate) fn heading(name: &str, unit: Option<Unit>) -> String {
    let suffix = match unit {
        Some(Unit::Rate) => " (bp)",
        Some(Unit::Percent) => " (%)",
        _ => "",
    };
    name.replace('_', " ") + suffix
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_keeps_signs_groups_and_bounds() {
        let cases = [
            (fixed(-1_234_567.891, 2), "-1,234,567.89"),
            (fixed(-0.001, 2), "0.00"),
            (fixed(999.6, 0), "1,000"),
            (bound(1.01e-7), "1.1e-7"),
            (bound(0.25), "2.5e-1"),
            (bound(0.0), "0.0e0"),
            (amount_bound(1e-9, 1e7), "0.01"),
            (amount_bound(0.25, 1e7), "0.25"),
            (significant(0.012_345_678), "0.0123457"),
            (significant(2e-9), "0.0000000020"),
            (as_typed(0.1 + 0.2), "0.3"),
            (as_typed(100.0), "100"),
        ];
        for (cell, text) in cases {
            assert_eq!(cell.to_string(), text);
        }
    }
}
