//! The report on a run's energy.

use std::fmt;

use serde_json::{Map, Value, json};

use super::{Counts, Technology};

/// It displays as exact counts first, and then estimates with the parameters behind them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Energy {
    /// What the run did.
    pub counts: Counts,
    /// What the [estimates](Counts::estimate) assume.
    pub technology: Technology,
}

/// A figure's name in JSON, its label in the report, and its value.
type Row<T> = (&'static str, &'static str, T);

fn bit_counts(counts: &Counts) -> [Row<u64>; 4] {
    [
        ("toggled", "H  bits toggled", counts.toggled),
        ("discarded", "X  bits discarded by EMIT", counts.discarded),
        ("garbage", "G  bits of garbage", counts.garbage),
        ("overwritten", "B  bits that overwriting would erase", counts.overwritten),
    ]
}

fn object<T: Into<Value>>(rows: impl IntoIterator<Item = Row<T>>) -> Map<String, Value> {
    rows.into_iter().map(|(name, _, value)| (name.to_owned(), value.into())).collect()
}

impl Energy {
    fn estimates(&self) -> [Row<f64>; 4] {
        let joules = self.counts.estimate(&self.technology);
        [
            ("landauer", "Landauer floor         (X + G)·kT ln 2", joules.landauer),
            (
                "landauer_overwriting",
                "  if it overwrote      B·kT ln 2",
                joules.landauer_overwriting,
            ),
            ("ordinary", "ordinary switching     H·CV²/2", joules.ordinary),
            ("adiabatic", "adiabatic switching    H·CV²·min(1/2, RC/t) + N·P·t", joules.adiabatic),
        ]
    }

    /// Each label is a symbol and a unit.
    fn parameters(&self) -> [Row<f64>; 6] {
        [
            ("temperature", "T K", self.technology.temperature),
            ("capacitance", "C F", self.technology.capacitance),
            ("voltage", "V V", self.technology.voltage),
            ("resistance", "R Ω", self.technology.resistance),
            ("step_time", "t s", self.technology.step_time),
            ("leakage", "P W", self.technology.leakage),
        ]
    }

    pub(super) fn json(&self) -> Value {
        let counts = &self.counts;
        json!({
            "steps": object(counts.steps.map(|(class, count)| (class, "", count))),
            "bits": object(bit_counts(counts)),
            "estimated_joules": object(self.estimates()),
            "parameters": object(self.parameters()),
        })
    }
}

impl fmt::Display for Energy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = &self.counts;
        let count = |label: &str, count: u64| format!("  {label:38}{count:>12}");
        let mut lines = vec!["Exact counts".to_owned(), count("N  steps", counts.total_steps())];
        lines.extend(counts.steps.map(|(class, steps)| count(&format!("     {class}"), steps)));
        lines.extend(bit_counts(counts).map(|(_, label, bits)| count(label, bits)));
        lines.push("Estimates, which compare programs and do not predict a chip".to_owned());
        lines.extend(
            self.estimates().map(|(_, label, joules)| format!("  {label:52}{joules:>9.2e} J")),
        );
        let parameters = self.parameters().map(|(_, label, value)| {
            let number = if (0.01..1e5).contains(&value) {
                format!("{value}")
            } else {
                format!("{value:e}")
            };
            label.replace(' ', &format!(" = {number} "))
        });
        lines.push(format!("  with {}\n", parameters.join(", ")));
        out.write_str(&lines.join("\n"))
    }
}
