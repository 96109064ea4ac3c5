//! One cell of a table.

use std::{borrow::Cow, fmt};

/// One cell. Text converts into it, and [`numbers`](crate::numbers) makes those of numbers.
///
/// A number keeps its digits until its table is shown, and then has as many decimals as any in its column needs.
#[derive(Clone, Debug)]
pub struct Cell {
    pub(crate) content: Content,
    pub(crate) is_alarm: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Text(String),
    /// A message, in which keys stand between backticks.
    Message(String),
    Number {
        value: f64,
        /// The fewest that it needs.
        decimals: usize,
        /// Whether it bounds an error, and so is never rounded down.
        is_bound: bool,
    },
}

impl Cell {
    pub(crate) fn new(content: Content) -> Self {
        Self {
            content,
            is_alarm: false,
        }
    }

    /// A cell that reports a failure. The page makes it stand out.
    pub fn alarm(text: impl Into<String>) -> Self {
        Self {
            is_alarm: true,
            ..Self::from(text)
        }
    }

    /// A warning or the reason for a failure.
    pub(crate) fn message(text: impl Into<String>) -> Self {
        Self::new(Content::Message(text.into()))
    }

    /// The fewest decimals that it needs.
    pub(crate) fn decimals(&self) -> usize {
        match self.content {
            Content::Number { decimals, .. } => decimals,
            Content::Text(_) | Content::Message(_) => 0,
        }
    }

    /// As plain text, in a column with so many decimals.
    pub(crate) fn text(&self, decimals: usize) -> Cow<'_, str> {
        match &self.content {
            Content::Text(text) => text.into(),
            Content::Message(text) => text.replace('`', "'").into(),
            &Content::Number {
                value, is_bound, ..
            } => {
                let last_digit = 10f64.powi(-(decimals as i32));
                let value = if is_bound {
                    rounded_up(value, last_digit)
                } else {
                    value
                };
                grouped(value, decimals).into()
            }
        }
    }
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::new(Content::Text(text.into()))
    }
}

/// As it would be alone in a column.
impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(self.decimals()))
    }
}

/// The next multiple of `unit`.
pub(crate) fn rounded_up(number: f64, unit: f64) -> f64 {
    // The small factor keeps 0.25 from rounding up to 0.26 on the noise of the division.
    let rounded = (number / unit * (1.0 - 1e-12)).ceil() * unit;
    if rounded.is_finite() { rounded } else { number }
}

/// With so many decimals and with thousands marks. A figure that rounds to zero has no sign.
pub(crate) fn grouped(number: f64, decimals: usize) -> String {
    if number.abs() >= 1e18 {
        return format!("{number:.6e}");
    }
    let mut text = format!("{:.decimals$}", number.abs());
    let whole_digits = text.find('.').unwrap_or(text.len());
    for group in 1..whole_digits.div_ceil(3) {
        text.insert(whole_digits - 3 * group, ',');
    }
    if number < 0.0 && text.contains(|c: char| ('1'..='9').contains(&c)) {
        text.insert(0, '-');
    }
    text
}
