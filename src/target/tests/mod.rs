//! Holds the back ends to `ev` and `exec`, on seeded random terms and procedures.

mod c;
mod c_procedures;
mod pisa;

use fastrand::Rng;

use crate::engine::{Engine, Options, Stop};
use crate::limits::Meter;
use crate::program::Program;
use crate::syntax;
use crate::term::{Int, Rewiring, Term, random};

/// A term, and how many wires its user sees.
struct Subject {
    program: Program,
    term: Term,
    visible: usize,
    description: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Ending {
    Wires(Vec<Int>),
    BrokenPromise,
}

impl Subject {
    fn of(program: &Program, term: Term) -> Subject {
        Subject {
            program: program.clone(),
            visible: term.arity(),
            description: format!("{term:?}"),
            term,
        }
    }

    fn parse(program: &mut Program, text: &str) -> Subject {
        let term = syntax::parse_term(program, text).expect(text);
        let parameters = term.parameters();
        Subject {
            program: program.clone(),
            visible: parameters.map_or(term.arity(), <[String]>::len),
            description: text.into(),
            term,
        }
    }

    /// `None` if the run takes too long.
    fn run(&self, inputs: &[Int], backwards: bool, reference: bool) -> Option<Ending> {
        let mut wires = inputs.to_vec();
        wires.resize(self.term.arity(), Int::ZERO);
        let options = Options { reference, check_promises: true };
        let mut engine = Engine::new(&self.program, &self.term.inverted_if(backwards), options);
        match engine.run(&mut wires, &mut Meter::default().with_budget(50_000)) {
            Ok(()) => Some(Ending::Wires(wires[..self.visible].to_vec())),
            Err(Stop::Broken(..)) => Some(Ending::BrokenPromise),
            Err(Stop::Limit(_)) => None,
        }
    }
}

/// Terms that use a part twice and backwards, with library terms among them. Some are wider than
/// PISA has registers.
fn random_terms(program: &Program, seed: u64, count: usize) -> Vec<Subject> {
    let mut rng = Rng::with_seed(seed);
    let names =
        ["mul", "square", "less", "sqrt", "div", "cp", "mkpair", "add_product", "add_quotient"];
    let subject = |round: usize| {
        let width = if round.is_multiple_of(4) { 30 } else { 5 };
        let shared = random::term(&mut rng, 4, 3);
        let known = program.library.term(names[round % names.len()]).unwrap();
        let parts = (0..rng.usize(1..6)).map(|_| {
            let part = match rng.usize(0..6) {
                0 | 1 => shared.clone(),
                2 => known.clone(),
                3 => Term::it(Term::co([shared.clone(), random::term(&mut rng, 4, 1)])),
                _ => random::term(&mut rng, 5, 3),
            };
            let mut front: Vec<usize> = (0..width).collect();
            rng.shuffle(&mut front);
            let part = Term::pa([Term::id(rng.usize(0..=width - 5)), part.inverted_if(rng.bool())]);
            let part = Term::co([Term::rewire(Rewiring::new(front).unwrap()), part]);
            if rng.usize(0..5) == 0 { Term::it(part) } else { part }
        });
        Subject::of(program, Term::co(parts.collect::<Vec<_>>()))
    };
    (0..count).map(subject).collect()
}

fn random_procedures(program: &Program, seeds: std::ops::Range<u64>, tiny: bool) -> Vec<Subject> {
    let subject = |seed| {
        let (mut program, text) = (program.clone(), crate::procedure::random::program(seed, tiny));
        syntax::load_text(&mut program, "random.rpp", &text).unwrap();
        Subject { description: text, ..Subject::parse(&mut program, "main") }
    };
    seeds.map(subject).collect()
}
