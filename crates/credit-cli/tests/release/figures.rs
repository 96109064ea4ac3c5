//! Compares an output with the release's, field by field.
//!
//! Every released field must be there. Names, flags and nulls must be equal, and lists as long. Warnings are free,
//! and so is the wording of messages. A number may differ by what [`Comparison::allowance`] gives.

use crate::corrections::Correction;
use serde_json::Value;

/// The share of itself by which any figure may differ. It leaves room for another platform's rounding to pass
/// through a root search or a fit, and is a tenth of the default tolerance.
const RELATIVE: f64 = 1e-7;
/// What a figure that is zero but for rounding may differ by.
const ABSOLUTE: f64 = 1e-12;
/// The share for the result of a search for a minimum, whose place is known less well than its height.
const RELATIVE_AT_OPTIMUM: f64 = 1e-5;
/// The share for a sensitivity or a standard error, as differences of nearly equal numbers lose digits.
const RELATIVE_IN_DIFFERENCE: f64 = 1e-4;
/// A small sensitivity may also differ by this share of the largest one beside it.
const SHARE_OF_LARGEST_RISK: f64 = 1e-8;
/// A bucket comes from a gradient, and is promised to be within this share of the largest of its kind.
const SHARE_OF_LARGEST_BUCKET: f64 = 1e-3;

/// What a fitted model's quote may differ by: 0.0001 bp, a hundredth of what an exact fit promises.
const QUOTE: f64 = 1e-8;
/// How many times wider an error estimate or a check's band may become. It may narrow freely.
const ESTIMATE_GROWTH: f64 = 4.0;

/// The fields that hold text for people.
const MESSAGES: [&str; 3] = ["error", "reason", "job"];

/// Where `current` breaks a promise of `released`.
pub(crate) fn differences(
    released: &Value,
    current: &Value,
    corrections: &[&Correction],
) -> Vec<String> {
    let mut comparison = Comparison {
        corrections,
        path: Vec::new(),
        faults: Vec::new(),
    };
    comparison.compare(released, current, Scale::default());
    comparison.faults
}

/// What the released objects around a figure say about its accuracy.
#[derive(Clone, Copy, Default)]
struct Scale {
    /// The size of the nearest `value`.
    value: f64,
    /// Its `error_estimate`.
    error_estimate: f64,
    /// The largest sensitivity of the trade or the totals; `None` outside those.
    largest_risk: Option<f64>,
    /// The largest of the buckets that the figure is among, or zero.
    largest_bucket: f64,
}

impl Scale {
    /// The scale of the figures inside `object`, which stands under `key`.
    fn inside(mut self, key: &str, object: &Value) -> Self {
        if let Some(error_estimate) = object["error_estimate"].as_f64() {
            self.error_estimate = error_estimate;
            self.value = object["value"].as_f64().map_or(0.0, f64::abs);
        }
        if let ("risk" | "totals", Some(fields)) = (key, object.as_object()) {
            let sizes = fields.values().filter_map(Value::as_f64).map(f64::abs);
            self.largest_risk = sizes.reduce(f64::max);
        }
        if let ("cs01_by_quote" | "ir01_by_quote", Some(fields)) = (key, object.as_object()) {
            let sizes = fields.values().filter_map(Value::as_f64).map(f64::abs);
            self.largest_bucket = sizes.fold(0.0, f64::max);
        }
        self
    }

    /// Two prices that are each within the estimate of the truth differ by at most this share. The trade's other
    /// figures come from the same discretisation, and are allowed the same share.
    fn relative_error(&self) -> f64 {
        if self.value > 0.0 {
            2.0 * self.error_estimate / self.value
        } else {
            0.0
        }
    }
}

struct Comparison<'a> {
    corrections: &'a [&'a Correction],
    /// The keys that lead to the present field. An item of a list goes by its `id`, or else its position.
    path: Vec<String>,
    faults: Vec<String>,
}

impl Comparison<'_> {
    fn key(&self) -> &str {
        self.path.last().map_or("", String::as_str)
    }

    fn is_inside(&self, key: &str) -> bool {
        self.path.iter().any(|part| part == key)
    }

    fn fault(&mut self, what: String) {
        self.faults.push(format!("{} {what}", self.path.join("/")));
    }

    fn compare(&mut self, released: &Value, current: &Value, scale: Scale) {
        match (released, current) {
            _ if self.key() == "warnings" => {}
            (Value::Object(fields), Value::Object(_)) => {
                let scale = scale.inside(self.key(), released);
                for (key, field) in fields {
                    self.descend(key.clone(), field, current.get(key), scale);
                }
            }
            (Value::Array(items), Value::Array(now)) if items.len() == now.len() => {
                for (position, item) in items.iter().enumerate() {
                    let key = item["id"].as_str().map_or(position.to_string(), Into::into);
                    self.descend(key, item, now.get(position), scale);
                }
            }
            (Value::Number(released), Value::Number(current)) => {
                self.compare_numbers(released.as_f64().unwrap(), current.as_f64().unwrap(), scale);
            }
            (Value::String(_), Value::String(_)) if MESSAGES.contains(&self.key()) => {}
            (Value::String(_), Value::String(_)) if self.is_replaced_method() => {}
            _ if released == current => {}
            _ => self.fault(format!("is {current}, not {released}")),
        }
    }

    fn descend(&mut self, key: String, released: &Value, current: Option<&Value>, scale: Scale) {
        self.path.push(key);
        match current {
            Some(current) => self.compare(released, current, scale),
            None => self.fault("is missing".into()),
        }
        self.path.pop();
    }

    fn compare_numbers(&mut self, released: f64, current: f64, scale: Scale) {
        let is_estimate = matches!(self.key(), "error_estimate" | "band");
        // A correction that bounds its figures leaves their estimates to the usual rule.
        let applies = |own: &&Correction| !is_estimate || own.largest_other_move.is_none();
        let allowed = match self.correction().filter(applies) {
            Some(correction) if self.key() == "value" => correction.largest_move * released.abs(),
            Some(correction) => match correction.largest_other_move {
                Some(share) => share * released.abs().max(1.0),
                None => return,
            },
            None if is_estimate && (0.0..=released).contains(&current) => return,
            None if is_estimate => (ESTIMATE_GROWTH - 1.0) * released + RELATIVE * scale.value,
            None => self.allowance(released.abs(), scale),
        };
        if (current - released).abs() > allowed {
            self.fault(format!("is {current}, not {released} ± {allowed:.1e}"));
        }
    }

    fn correction(&self) -> Option<&Correction> {
        let here = self.path.join("/") + "/";
        let covers = |path: &&str| here.starts_with(&format!("{path}/"));
        let mut corrections = self.corrections.iter().copied();
        corrections.find(|correction| correction.paths.iter().any(covers))
    }

    /// Whether the present field is a `method` that a correction names by itself.
    fn is_replaced_method(&self) -> bool {
        let here = self.path.join("/");
        let mut paths = self.corrections.iter().flat_map(|own| own.paths);
        self.key() == "method" && paths.any(|path| *path == here)
    }

    /// How far the present figure, of this `size` in the release, may have moved.
    fn allowance(&self, size: f64, scale: Scale) -> f64 {
        if let Some(largest) = scale.largest_risk {
            let share = RELATIVE_IN_DIFFERENCE + scale.relative_error();
            share * size
                + SHARE_OF_LARGEST_RISK * largest
                + SHARE_OF_LARGEST_BUCKET * scale.largest_bucket
        } else if self.is_inside("standard_errors") || self.key() == "standard_error" {
            RELATIVE_IN_DIFFERENCE * size
        } else if self.is_inside("quotes") || self.key() == "rms_error" {
            QUOTE
        } else if self.is_inside("parameters") {
            RELATIVE_AT_OPTIMUM * size + ABSOLUTE
        } else {
            (RELATIVE + scale.relative_error()) * size + ABSOLUTE
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    /// The faults in a small output after `edit` has changed its one trade.
    fn faults(corrections: &[&Correction], edit: impl FnOnce(&mut Value)) -> Vec<String> {
        let released = json!({ "results": [{
            "id": "a", "value": 100.0, "error_estimate": 0.001, "par_spread": 0.01,
            "method": "adi", "warnings": [], "risk": { "cs01": 5.0 },
        }] });
        let mut current = released.clone();
        edit(&mut current["results"][0]);
        differences(&released, &current, corrections)
    }

    #[test]
    fn additions_and_moves_within_the_estimates_pass() {
        let found = faults(&[], |trade| {
            trade["value"] = json!(100.0019);
            trade["error_estimate"] = json!(1e-9);
            trade["warnings"] = json!(["new"]);
            trade["currency"] = json!("USD");
        });
        assert!(found.is_empty(), "{found:?}");
    }

    #[test]
    fn each_kind_of_change_is_found() {
        for (key, changed) in [
            ("value", json!(100.0021)),
            ("value", json!(null)),
            ("error_estimate", json!(0.005)),
            ("par_spread", json!(0.010001)),
            ("method", json!("other")),
            ("risk", json!({ "cs01": 5.001 })),
            ("risk", json!({})),
        ] {
            let found = faults(&[], |trade| trade[key] = changed);
            assert_eq!(found.len(), 1, "{key}");
        }
    }

    #[test]
    fn a_correction_frees_figures_but_not_fields() {
        let correction = Correction {
            output: "",
            paths: &["results/a"],
            largest_move: 0.1,
            largest_other_move: None,
        };
        let count = |key: &str, changed| faults(&[&correction], |trade| trade[key] = changed).len();
        assert_eq!(count("value", json!(109.0)), 0);
        assert_eq!(count("par_spread", json!(0.02)), 0);
        assert_eq!(count("value", json!(111.0)), 1);
        assert_eq!(count("risk", json!({})), 1);
        assert_eq!(count("method", json!("other")), 1);
    }
}
