//! `--energy`: exact counts first, then estimates with the parameters behind them.

use clap::Args;
use serde_json::{Map, Value, json};

use crate::pisa::{Counts, Technology};

#[derive(Args)]
#[group(id = "energy options")]
#[command(next_help_heading = "Energy")]
pub struct Arguments {
    /// Count steps and bits, and estimate the energy of the run
    #[arg(long = "energy")]
    pub wanted: bool,
    /// A register that holds a result and so is not garbage; may be repeated
    #[arg(long = "result", value_name = "PLACE", requires = "wanted")]
    pub results: Vec<String>,
    /// T
    #[arg(long, value_name = "KELVINS", default_value = "300", value_parser = positive, requires = "wanted")]
    temperature: f64,
    /// C, of one bit
    #[arg(long, value_name = "FARADS", default_value = "1e-15", value_parser = positive, requires = "wanted")]
    capacitance: f64,
    /// V
    #[arg(long, value_name = "VOLTS", default_value = "1", value_parser = positive, requires = "wanted")]
    voltage: f64,
    /// R, through which a bit is charged
    #[arg(long, value_name = "OHMS", default_value = "1e4", value_parser = quantity, requires = "wanted")]
    resistance: f64,
    /// t, over which a bit is charged
    #[arg(long, value_name = "SECONDS", default_value = "1e-9", value_parser = positive, requires = "wanted")]
    step_time: f64,
    /// P, the power that the whole machine leaks
    #[arg(long, value_name = "WATTS", default_value = "1e-9", value_parser = quantity, requires = "wanted")]
    leakage: f64,
}

fn quantity(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number| (0.0..1e30).contains(number));
    number.ok_or("expected a number from 0 to 1e30, such as 300 or 1e-15")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    quantity(text).and_then(|number| if number > 0.0 { Ok(number) } else { Err("it cannot be 0") })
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

impl Arguments {
    fn estimates(&self, counts: &Counts) -> [Row<f64>; 4] {
        let Arguments { temperature, capacitance, voltage, resistance, step_time, leakage, .. } =
            *self;
        let joules = counts.estimate(&Technology {
            temperature,
            capacitance,
            voltage,
            resistance,
            step_time,
            leakage,
        });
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
            ("temperature", "T K", self.temperature),
            ("capacitance", "C F", self.capacitance),
            ("voltage", "V V", self.voltage),
            ("resistance", "R Ω", self.resistance),
            ("step_time", "t s", self.step_time),
            ("leakage", "P W", self.leakage),
        ]
    }

    pub fn json(&self, counts: &Counts) -> Value {
        json!({
            "steps": object(counts.steps.map(|(class, count)| (class, "", count))),
            "bits": object(bit_counts(counts)),
            "estimated_joules": object(self.estimates(counts)),
            "parameters": object(self.parameters()),
        })
    }

    pub fn report(&self, counts: &Counts) -> String {
        let count = |label: &str, count: u64| format!("  {label:38}{count:>12}");
        let mut lines = vec!["Exact counts".to_owned(), count("N  steps", counts.total_steps())];
        lines.extend(counts.steps.map(|(class, steps)| count(&format!("     {class}"), steps)));
        lines.extend(bit_counts(counts).map(|(_, label, bits)| count(label, bits)));
        lines.push("Estimates, which compare programs and do not predict a chip".to_owned());
        lines.extend(
            self.estimates(counts)
                .map(|(_, label, joules)| format!("  {label:52}{joules:>9.2e} J")),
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
        lines.join("\n")
    }
}
