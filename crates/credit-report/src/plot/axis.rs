//! An axis with round ticks, linear or logarithmic.

use crate::cell::grouped;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

/// About the most steps between the ticks of an axis.
const MOST_STEPS: f64 = 7.0;

/// The range that a chart shows, and its ticks.
pub(super) struct Axis {
    /// The ends, as logarithms on a logarithmic axis.
    low: f64,
    high: f64,
    log: bool,
    ticks: Vec<f64>,
    /// The distance between linear ticks.
    step: f64,
}

/// The smallest of 1, 2 or 5 times a power of ten that is at least `wanted`.
fn round_step(wanted: f64) -> f64 {
    let power = 10f64.powf(wanted.log10().floor());
    let mut candidates = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power);
    candidates
        .find(|&step| step >= wanted)
        .unwrap_or(10.0 * power)
}

/// The multiples of `step` from `low` to `high`.
fn multiples(step: f64, low: f64, high: f64) -> impl Iterator<Item = f64> {
    let counts = (low / step).ceil() as i64..=(high / step).floor() as i64;
    counts.map(move |count| count as f64 * step)
}

/// Round values between two logarithms: powers of ten over a wide range, and more between them over a narrow one.
fn logarithmic_ticks(low: f64, high: f64, step: f64) -> Vec<f64> {
    let digits: &[f64] = match high - low {
        ..=1.0 => &[1.0, 1.5, 2.0, 3.0, 5.0, 7.0],
        ..=2.6 => &[1.0, 2.0, 5.0],
        _ => {
            return multiples(step.max(1.0), low, high)
                .map(|power| 10f64.powf(power))
                .collect();
        }
    };
    let powers = multiples(1.0, low.floor(), high).map(|power| 10f64.powf(power));
    let ticks = powers.flat_map(|power| digits.iter().map(move |digit| digit * power));
    ticks
        .filter(|tick| (low..=high).contains(&tick.log10()))
        .collect()
}

/// The room beyond the values at each end. Values that are all equal still get an axis of some length.
fn margin(low: f64, high: f64, log: bool) -> f64 {
    let size = low.abs().max(high.abs());
    let is_zero = size < 1e-200;
    if high - low > 1e-9 * size && !is_zero {
        0.04 * (high - low)
    } else if log || is_zero {
        0.5
    } else {
        0.05 * size
    }
}

impl Axis {
    /// An axis a little wider than the values, which are finite, and positive if it is logarithmic.
    pub(super) fn around(values: impl Iterator<Item = f64>, log: bool) -> Self {
        let places: Vec<f64> = values
            .map(|value| if log { value.log10() } else { value })
            .collect();
        let least = places.iter().copied().reduce(f64::min).unwrap_or(0.0);
        let greatest = places.iter().copied().reduce(f64::max).unwrap_or(1.0);
        let low = least - margin(least, greatest, log);
        let high = greatest + margin(least, greatest, log);
        let step = round_step((high - low) / MOST_STEPS);
        let ticks = if log {
            logarithmic_ticks(low, high, step)
        } else {
            multiples(step, low, high).collect()
        };
        Self {
            low,
            high,
            log,
            ticks,
            step,
        }
    }

    /// The characters in the longest tick label.
    pub(super) fn label_length(&self) -> usize {
        self.ticks
            .iter()
            .map(|tick| self.format_ext(tick).len())
            .max()
            .unwrap_or(0)
    }

    fn value(&self, place: f64) -> f64 {
        if self.log { 10f64.powf(place) } else { place }
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let place = if self.log { value.log10() } else { *value };
        from + (f64::from(to - from) * (place - self.low) / (self.high - self.low)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _hint: Hint) -> Vec<f64> {
        self.ticks.clone()
    }

    fn range(&self) -> std::ops::Range<f64> {
        self.value(self.low)..self.value(self.high)
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, value: &f64) -> String {
        // Twelve digits drop the noise of multiplying the step.
        let value: f64 = format!("{value:.11e}").parse().unwrap_or(*value);
        let (low, high) = (self.value(self.low).abs(), self.value(self.high).abs());
        let plain = low.max(high) < if self.log { 1e7 } else { 1e10 }
            && if self.log {
                low > 5e-4
            } else {
                self.step > 5e-6
            };
        match (plain || value == 0.0, self.log) {
            (false, _) => format!("{value:e}"),
            (true, false) if plain => {
                grouped(value, (-self.step.log10() - 1e-9).ceil().max(0.0) as usize)
            }
            (true, _) => value.to_string(),
        }
    }
}
