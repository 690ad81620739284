use rustc_hash::FxHashSet;

use super::*;
use crate::algebra::Value;
use crate::pisa::{self, Emulator, Image, Location, Opcode, Stop};
use crate::procedure::cases::{self, Case};
use crate::procedure::random::Scale;
use crate::program::Shape;
use crate::target::pisa::compile;

mod expressions;
mod procedures;

/// A run that has halted.
#[derive(Debug)]
struct Halt {
    /// What it printed, a line each.
    values: Vec<String>,
    steps: u64,
}

/// Runs a compiled program, and checks that it is portable, leaves no garbage and runs back. If it
/// stops, gives the line of assembly too.
fn run(program: &Program, term: &Term, values: &[Value]) -> Result<Halt, (Stop, String)> {
    let text = compile(program, term, "a test", values).unwrap();
    let image = pisa::assemble(&text).expect(&text);
    assert_portable(&image, &text);
    let start = Emulator::new(&image, pisa::Options { check_overflow: true, ..Default::default() });
    let mut machine = start.clone();
    match machine.run(200_000_000, &mut ()) {
        Stop::Halted => {}
        stop => {
            let line = text[image.origins[machine.control.pc as usize].start..].lines().next();
            return Err((stop, line.unwrap().into()));
        }
    }
    let output = String::from_utf8(machine.output().clone()).unwrap();
    let halt = Halt { values: output.lines().map(String::from).collect(), steps: machine.steps };
    let (results, pushed) = results(program, term, values, &halt, &image);
    let others = machine.differences(&start).filter(|at| !results.contains(at));
    assert_eq!(others.count(), pushed, "{text}");
    machine.retrace();
    machine.run(halt.steps, &mut ());
    assert!(machine.is_back_at(&start), "{text}");
    Ok(halt)
}

/// The labelled cells that may change, and how many more the stacks have filled with anything but 0.
fn results(
    program: &Program,
    term: &Term,
    values: &[Value],
    halt: &Halt,
    image: &Image,
) -> (FxHashSet<Location>, usize) {
    let (mut wires, mut lengths, mut pushed) = (Vec::new(), halt.values.len(), 0);
    for (at, printed) in halt.values.iter().enumerate() {
        let procedure = program.procedures.of(term);
        match procedure.map_or(&Shape::Number, |checked| &checked.source.types[at].shape) {
            Shape::Number => wires.push(format!("w{at}")),
            Shape::Array(stated) => lengths += stated.iter().filter(|it| it.is_none()).count(),
            Shape::Stack => {
                wires.push(format!("w{lengths}"));
                lengths += 1;
                let cells = printed.split(['[', ',', ']']).filter(|cell| !cell.is_empty());
                pushed += cells.skip(values[at].list().cells.len()).filter(|it| *it != "0").count();
            }
        }
    }
    let is_result = |label: &str| label.contains('.') || wires.iter().any(|wire| wire == label);
    let cells = image.data_labels().filter(|(label, _)| is_result(label));
    (cells.map(|(_, address)| Location::Cell(address)).collect(), pushed)
}

fn emulate(program: &Program, term: &Term, inputs: &[Int]) -> Result<(Vec<Int>, u64), Stop> {
    let values: Vec<Value> = inputs.iter().cloned().map(Value::from).collect();
    let halt = run(program, term, &values).map_err(|(stop, _)| stop)?;
    Ok((halt.values.iter().map(|line| line.parse().unwrap()).collect(), halt.steps))
}

/// Holds a run to what is expected of it, with the line of a broken promise. Gives its steps, or
/// nothing if it overflows.
fn hold(case: &Case) -> Option<u64> {
    let (ending, steps) = match run(&case.program, &case.term, &case.arguments) {
        Ok(halt) => (Ok(halt.values), halt.steps),
        Err((Stop::Overflow, _)) => return None,
        Err((stop, line)) => {
            assert_eq!(stop, Stop::NoInstruction, "{}", case.name);
            let place = line.split_once("; broken promise: ").expect(&line).1;
            (Err(place.split(':').nth(1).unwrap().parse().unwrap()), 0)
        }
    };
    let printed = |values: Vec<Value>| values.iter().map(Value::to_string).collect::<Vec<_>>();
    assert_eq!(ending, case.expected.clone().map(printed), "{}", case.name);
    Some(steps)
}

/// A run of a procedure in scope, with the ending that `exec` gives it.
fn case(program: &Program, name: &str, arguments: &[&str]) -> Case {
    let [forwards, _] = cases::both_ways(program, &[&[name], arguments].concat().join(" "));
    forwards
}

/// The run from a case's results back to its arguments.
fn backwards(case: Case) -> Option<Case> {
    let Case { name, program, term, arguments, expected } = case;
    let (name, term) = (format!("backwards {name}"), term.inv());
    Some(Case { name, program, term, arguments: expected.ok()?, expected: Ok(arguments) })
}

fn assert_portable(image: &Image, text: &str) {
    use Opcode::{Data, Emit, Orix, Sltix, Srlvx, Srlx};
    assert!(!text.contains(".start") && text.lines().all(|line| line.len() <= 254));
    assert!(image.labels.iter().all(|(label, _)| label.len() <= 15));
    for cell in &image.cells {
        assert!(![Orix, Sltix, Srlx, Srlvx, Emit].contains(&cell.opcode));
        let is_far = cell.opcode.operands().ends_with('l') && image.cells.len() > 1 << 15;
        assert!(cell.opcode == Data || is_far || i16::try_from(cell.immediate).is_ok());
        assert!(!cell.opcode.operands().starts_with('d') || cell.registers[0].index() != 0);
    }
}

/// Counts the runs that `ev` finished.
fn compare(subjects: &[Subject]) -> usize {
    let (mut rng, mut compared) = (Rng::with_seed(3), 0);
    for (subject, backwards) in
        subjects.iter().flat_map(|subject| [(subject, false), (subject, true)])
    {
        let inputs = random::wires(&mut rng, subject.visible, 3);
        let Some(expected) = subject.run(&inputs, backwards, true) else { continue };
        let ending = match emulate(&subject.program, &subject.term.inverted_if(backwards), &inputs)
        {
            Ok((wires, _)) => Ending::Wires(wires),
            Err(Stop::NoInstruction) => Ending::BrokenPromise,
            Err(stop) => panic!("{stop:?} in {}", subject.description),
        };
        assert_eq!(
            ending, expected,
            "{} on {inputs:?}, backwards {backwards}",
            subject.description
        );
        compared += 1;
    }
    compared
}

#[test]
fn random_terms_agree_with_ev() {
    let program = syntax::library();
    assert!(compare(&random_terms(&program, 1, 300)) > 500);
}

#[test]
fn random_procedures_agree_with_exec() {
    let program = syntax::library();
    assert!(compare(&random_procedures(&program, 0..60, true)) > 80);
}

#[test]
fn sums_and_products_are_not_counted_out() {
    let mut program = syntax::library();
    let (most, least) = (i32::MAX, i32::MIN);
    for (text, inputs, result, most_steps) in [
        ("inc", vec![most - 5, 5], Ok(most), 50),
        ("add_abs", vec![most, -1], Ok(most - 1), 50),
        ("add", vec![least, 1], Ok(least + 1), 50),
        ("mul", vec![46340, 46340, 1], Ok(46340 * 46340 + 1), 500),
        ("mul", vec![most, 1, 0], Ok(most), 900),
        ("mul", vec![-7, 9, 1], Ok(1), 100),
        ("add_product", vec![-30000, 70000, 0], Ok(-2_100_000_000), 500),
        ("add_product⁻¹", vec![-3, -5, 0], Ok(-15), 200),
        ("inc", vec![most, 1], Err(Stop::Overflow), 0),
        ("mul", vec![65536, 65536, 0], Err(Stop::Overflow), 0),
    ] {
        let term = Subject::parse(&mut program, text).term;
        let run = emulate(&program, &term, &inputs.into_iter().map(Int::from).collect::<Vec<_>>());
        assert!(run.iter().all(|(_, steps)| *steps <= most_steps), "{text}: {run:?}");
        assert_eq!(
            run.map(|(wires, _)| wires[wires.len() - 1].clone()),
            result.map(Int::from),
            "{text}"
        );
    }
}

#[test]
fn a_shared_term_is_one_subroutine_in_both_directions() {
    let seed = Term::co([Term::select(Term::su(), Term::ne(), Term::pr()), Term::sw()]);
    let term = (0..200).fold(seed, |f, _| Term::co([f.clone(), Term::su(), f.inv()]));
    let text = compile(&syntax::library(), &term, "a test", &[]).unwrap();
    assert!(text.lines().count() < 200 * 60);
    assert!(text.matches("SWAPBR").count() <= 200 && text.contains("RBRA"));
}
