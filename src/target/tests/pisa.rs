use super::*;
use crate::pisa::{self, Emulator, Image, Location, Opcode, Stop};
use crate::target::pisa::compile;

/// Runs a compiled program, and checks that it is portable, leaves no garbage and runs back.
fn emulate(program: &Program, term: &Term, inputs: &[Int]) -> Result<(Vec<Int>, u64), Stop> {
    let inputs: Vec<i32> = inputs.iter().map(|input| input.try_into().unwrap()).collect();
    let text = compile(program, term, "a test", &inputs).unwrap();
    let image = pisa::assemble(&text).expect(&text);
    assert_portable(&image, &text);
    let start = Emulator::new(&image, pisa::Options { check_overflow: true, ..Default::default() });
    let mut machine = start.clone();
    match machine.run(50_000_000, &mut ()) {
        Stop::Halted => {}
        stop => return Err(stop),
    }
    let is_wire = |at| image.data_labels().any(|(_, address)| at == Location::Cell(address));
    assert!(machine.differences(&start).all(is_wire), "{text}");
    let output = String::from_utf8(machine.output().clone()).unwrap();
    let steps = machine.steps;
    machine.retrace();
    machine.run(steps, &mut ());
    assert!(machine.is_back_at(&start), "{text}");
    Ok((output.lines().map(|line| line.parse().unwrap()).collect(), steps))
}

fn assert_portable(image: &Image, text: &str) {
    use Opcode::{Data, Emit, Orix, Sltix, Srlvx, Srlx};
    assert!(!text.contains(".start") && text.lines().all(|line| line.len() <= 254));
    assert!(image.labels.iter().all(|(label, _)| label.len() <= 15));
    for cell in &image.cells {
        assert!(![Orix, Sltix, Srlx, Srlvx, Emit].contains(&cell.opcode));
        assert!(cell.opcode == Data || i16::try_from(cell.immediate).is_ok());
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
