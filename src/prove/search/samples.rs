//! Runs a loop on numbers, to see what its wires may have to do with each other.

use super::relations::{Guess, guesses};
use super::{Fact, Found, Search};
use crate::algebra::{Int, Poly, Var};
use crate::engine::{self, Engine};
use crate::program::Program;
use crate::prove::kernel::{Code, FactId, Formula};

/// How many states are looked at, and from how many starts if the start is not one fixed list.
const ROWS: usize = 600;
const STARTS: usize = 24;

/// The work that all the runs may take, and about what the guessing then takes.
const RUNNING: u64 = 1_000_000;
const GUESSING: u64 = 200_000;

/// Loops with more unknown values than this have too many possible relations.
const MAX_COLUMNS: usize = 24;

struct Start {
    /// By variable.
    values: Vec<Int>,
    /// The loop's count, if these values fix it.
    count: Option<Int>,
}

impl Search<'_> {
    /// The wires are the count and then the body's. Guesses are about the wires in `open`, each of
    /// which has a variable, about the variable `rounds`, and about the variables of the start.
    pub(super) fn guess_relations(
        &mut self,
        body: &Code,
        wires: &[Poly],
        rounds: Var,
        open: &[(usize, Var)],
    ) -> Found<Vec<Guess>> {
        let mut given: Vec<Var> = wires[1..].iter().flat_map(Poly::vars).collect();
        given.sort_unstable();
        given.dedup();
        if given.len() + open.len() > MAX_COLUMNS {
            return Ok(Vec::new());
        }
        let start = |term| Engine::new(&Program::default(), term, engine::Options::default());
        let mut engine = body.as_term().map(start);
        let mut meter = self.checker.meter.with_budget(RUNNING);
        let (starts, mut rows) = (self.starts(&given, &wires[0])?, Vec::new());
        for Start { values, count } in &starts {
            let most = Int::from(ROWS / starts.len());
            let count = count.as_ref().map_or(&most, |count| count.min(&most));
            let mut state: Vec<Int> = wires[1..].iter().map(|wire| wire.eval(values)).collect();
            for round in (0..).map(Int::from).take_while(|round| round <= count) {
                let row = given.iter().map(|&var| &values[var as usize]).chain([&round]);
                let row = row.chain(open.iter().map(|&(wire, _)| &state[wire]));
                let Ok(row) = row.map(i32::try_from).collect() else { break };
                rows.push(row);
                let goes_on = match &mut engine {
                    Some(engine) => engine.run(&mut state, &mut meter).is_ok(),
                    None => body.run(&mut state, &mut meter) == Ok(true),
                };
                if !goes_on {
                    break;
                }
            }
        }
        self.checker.meter.spend(meter.spent() + GUESSING)?;
        let first = given.len() as Var + 1;
        let columns = given.into_iter().chain([rounds]).chain(open.iter().map(|wire| wire.1));
        let columns: Vec<Poly> = columns.map(Poly::var).collect();
        let rename = |guess: Guess| guess.substitute(|at| columns[at as usize].clone());
        Ok(guesses(&rows, first).into_iter().map(rename).collect())
    }

    /// Small values for these variables that do not plainly go against what is known.
    fn starts(&mut self, given: &[Var], count: &Poly) -> Found<Vec<Start>> {
        let Some(&last) = given.last() else {
            return Ok(vec![Start { values: Vec::new(), count: count.as_constant() }]);
        };
        let (mut rng, mut starts) = (fastrand::Rng::with_seed(0), Vec::new());
        for trial in 0..STARTS * 20 {
            let (mut solver, meter) = (self.state.solver.clone(), &mut self.checker.meter);
            let mut values = vec![Int::ZERO; last as usize + 1];
            let reach = 4 << (trial % 3);
            for &var in given {
                let forced = solver.normal(&Poly::var(var), meter)?.as_constant();
                let value = forced.unwrap_or_else(|| rng.i32(-reach / 4..=reach).into());
                let pinned = Formula::Eq(Poly::var(var).plus(-&value));
                solver.learn(Fact::of_context(pinned, FactId::new(0)), meter)?;
                values[var as usize] = value;
            }
            if solver.conflict().is_none() {
                starts.push(Start { values, count: solver.normal(count, meter)?.as_constant() });
            }
            if starts.len() == STARTS {
                break;
            }
        }
        Ok(starts)
    }
}
