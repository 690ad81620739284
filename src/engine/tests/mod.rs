//! Every fast path is held against `ev` or `exec`. Work is measured by the meter, never by a clock.

mod closed;
mod closing;
mod compiled;
mod limits;
mod native;
mod procedures;
mod random;
mod vectors;
mod whole;

use super::stats::Tally;
use super::*;
use crate::syntax;

/// Far less than any loop in these tests would cost if it were iterated.
const BUDGET: u64 = 5_000_000;

const CHECKED: Options = Options { reference: false, check_promises: true };

/// A program, and a term in it.
struct Case {
    program: Program,
    term: Term,
}

impl Case {
    fn new(source: &str, term: &str) -> Case {
        let mut program = syntax::library();
        syntax::load_text(&mut program, "test.rpp", source).unwrap();
        let term = syntax::parse_term(&mut program, term).unwrap();
        Case { program, term }
    }

    fn procedure(name: &str) -> Case {
        Case::new(include_str!("../../../tests/cases/procedures.rpp"), name)
    }

    /// As if a user had written the library.
    fn without_shortcuts(mut self) -> Case {
        self.program.theorems.clear();
        self
    }

    fn inverse(&self) -> Case {
        Case { program: self.program.clone(), term: self.term.inv() }
    }

    fn engine(&self) -> Engine {
        Engine::new(&self.program, &self.term, CHECKED)
    }

    /// Keeps the rules from closing the loop, and so from hiding native code.
    fn engine_that_iterates(&self) -> Engine {
        let mut engine = self.engine();
        let loops = &mut engine.lowered(self.term.procedure().is_some()).unwrap().loops;
        loops.0.fill_with(|| Some(Box::new(looping::Loop::that_only_iterates())));
        engine
    }

    fn wires(&self, values: &[Int]) -> Vec<Int> {
        let mut wires = values.to_vec();
        wires.resize(self.term.arity().max(values.len()), Int::ZERO);
        wires
    }

    fn run(&self, values: &[Int]) -> Result<Vec<Int>, Stop> {
        run(&mut self.engine(), &self.wires(values), BUDGET)
    }

    #[track_caller]
    fn maps_both_ways(&self, inputs: &[Int], outputs: &[Int]) {
        assert!(self.run(inputs).unwrap() == self.wires(outputs), "forwards");
        assert!(self.inverse().run(outputs).unwrap() == self.wires(inputs), "backwards");
    }
}

fn run(engine: &mut Engine, wires: &[Int], budget: u64) -> Result<Vec<Int>, Stop> {
    let mut wires = wires.to_vec();
    engine.run(&mut wires, &mut Meter::default().with_budget(budget)).map(|()| wires)
}

/// The sum over all loops.
fn tally(engine: &Engine) -> Tally {
    let lowered = engine.lowered.iter().flatten().flatten();
    let tallies = lowered.flat_map(|lowered| &lowered.memory.stats.loops);
    let driven = engine.driver.as_ref().map(|driver| driver.tally()).unwrap_or_default();
    tallies.fold(driven, |sum, tally| sum.plus(*tally))
}

fn ints<const N: usize>(values: [i128; N]) -> [Int; N] {
    values.map(Int::from)
}

fn power_of_ten(exponent: usize) -> Int {
    Int::from(10).pow(exponent)
}

/// A number of about this many digits, with no pattern.
fn long_number(seed: u8, digits: usize) -> Int {
    Int::from(seed).pow((digits as f64 / f64::from(seed).log10()) as usize) + Int::from(12345)
}

#[test]
fn stats_name_each_loop_by_its_line() {
    let source = "def counted := It (Su ;; Su)\n\ndef walked := It step[Su ;; Su ;; Su ;; Sw ‖ Su]\n\
                  def brief := It (Sw ;; If Su Pr Pr)\ndef idle := for Sw";
    let case = Case::new(source, "counted ‖ walked ‖ brief ‖ sqrt ‖ idle");
    let mut wires = case.wires(&[]);
    (wires[2], wires[7], wires[10]) = (power_of_ten(40), 3.into(), 99.into());
    let mut engine = case.engine();
    run(&mut engine, &wires, BUDGET).unwrap();
    let stats = engine.stats(&case.program.sources);
    let verdicts: Vec<&str> = stats.iter().filter_map(|line| line.split(',').next()).collect();
    let expected = [
        "test.rpp:1 (counted): closed",
        "test.rpp:3 (walked): closed",
        "test.rpp:4 (brief): iterated",
        "test.rpp:5 (idle): no round run",
    ];
    assert_eq!(verdicts[..4], expected);
    assert!(
        matches!(verdicts[4..], [last] if last.ends_with("(sqrt_def): closed by this theorem"))
    );
}
