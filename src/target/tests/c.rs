use std::fmt::Write;
use std::process::Command;

use super::*;
use crate::target::c::{Unit, compile};

pub const FLAGS: &str =
    "-std=c11 -O1 -Wall -Wextra -pedantic -Werror -fsanitize=undefined -fno-sanitize-recover";

const HARNESS: &str = r#"
#include <inttypes.h>
#include <stdio.h>
static void run(int (*function)(int64_t *), int count, int64_t *wires) {
    printf("%d", function(wires));
    for (int wire = 0; wire < count; wire++) printf(" %" PRId64, wires[wire]);
    puts("");
}
"#;

struct Case<'a> {
    subject: &'a Subject,
    backwards: bool,
    inputs: Vec<Int>,
    expected: Ending,
}

/// Builds one program from files and their texts, and gives what it prints.
pub fn build_and_run(files: &[(String, String)], flags: &[&str]) -> String {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let (mut gcc, mut program) = (Command::new("gcc"), Command::new(folder.path().join("a.out")));
    gcc.args(flags.iter().flat_map(|some| some.split(' ')))
        .args(files.iter().map(|(name, _)| name));
    let mut printed = Vec::new();
    for command in [&mut gcc, &mut program] {
        let output = command.current_dir(&folder).output().expect("gcc is installed");
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{errors}\nThe files are in {:?}", folder.keep());
        printed = output.stdout;
    }
    String::from_utf8(printed).unwrap()
}

/// Builds every subject into one program, and gives each case's ending, or `None` for overflow.
fn run_in_c(cases: &[Case<'_>], flags: &[&str]) -> Vec<Option<Ending>> {
    let mut files = Vec::new();
    let (mut declarations, mut calls) = (HARNESS.to_owned(), String::new());
    for (number, cases) in cases.chunk_by(|a, b| std::ptr::eq(a.subject, b.subject)).enumerate() {
        let (name, Subject { program, term, .. }) = (format!("case{number}"), cases[0].subject);
        let code = compile(program, term, "a test", &name, Unit::Library).unwrap();
        files.push((format!("{name}.c"), code));
        declarations += &compile(program, term, "a test", &name, Unit::Header).unwrap();
        for Case { backwards, inputs, .. } in cases {
            let word =
                |input: &Int| format!("(int64_t){}u, ", i64::try_from(input).unwrap() as u64);
            let (wires, count) = (inputs.iter().map(word).collect::<String>(), inputs.len());
            let suffix = if *backwards { "_inverse" } else { "" };
            writeln!(calls, "run({name}{suffix}, {count}, (int64_t[]){{{wires}0}});").unwrap();
        }
    }
    files.push(("main.c".to_owned(), format!("{declarations}int main(void) {{\n{calls}}}\n")));
    let output = build_and_run(&files, &[&[FLAGS], flags].concat());
    assert_eq!(output.lines().count(), cases.len());
    let ending = |(line, case): (&str, &Case<'_>)| {
        let wires: Vec<Int> = line.split(' ').skip(1).map(|word| word.parse().unwrap()).collect();
        if line.starts_with('0') {
            return Some(Ending::Wires(wires));
        }
        assert_eq!(wires, case.inputs, "an error must leave the wires as they were");
        line.starts_with('2').then_some(Ending::BrokenPromise)
    };
    output.lines().zip(cases).map(ending).collect()
}

/// Runs each subject both ways on a few inputs, and counts the runs that agreed and that overflowed.
fn compare(
    subjects: &[Subject],
    reference: bool,
    flags: &[&str],
    mut input: impl FnMut(&mut Rng, usize) -> i64,
) -> (usize, usize) {
    let (mut rng, mut cases) = (Rng::with_seed(4), Vec::new());
    for (subject, round) in
        subjects.iter().flat_map(|subject| (0..12).map(move |round| (subject, round)))
    {
        let inputs: Vec<Int> =
            (0..subject.visible).map(|wire| input(&mut rng, wire).into()).collect();
        let backwards = round % 2 == 1;
        let expected = subject.run(&inputs, backwards, reference);
        cases.extend(expected.map(|expected| Case { subject, backwards, inputs, expected }));
    }
    let endings = run_in_c(&cases, flags);
    for (Case { subject, backwards, inputs, expected }, ending) in cases.iter().zip(&endings) {
        let agrees = ending.as_ref().is_none_or(|ending| ending == expected);
        assert!(
            agrees,
            "{} on {inputs:?}, backwards {backwards}: {ending:?}, not {expected:?}",
            subject.description
        );
    }
    let agreed = endings.iter().flatten().count();
    (agreed, endings.len() - agreed)
}

/// Zeros are frequent, so that shortcuts apply as well as fail.
fn small(rng: &mut Rng, _: usize) -> i64 {
    if rng.bool() { 0 } else { rng.i64(-3..=5) }
}

/// Numbers of every length, and those at the ends of the range.
fn extreme(rng: &mut Rng) -> i64 {
    match rng.usize(0..8) {
        0 => i64::MAX - rng.i64(0..2),
        1 => i64::MIN + rng.i64(0..2),
        2 => rng.i64(-1..=1),
        _ => rng.i64(..) >> rng.u32(0..64),
    }
}

#[test]
#[ignore = "needs gcc"]
fn random_terms_agree_with_ev() {
    let program = syntax::library();
    let (agreed, overflowed) = compare(&random_terms(&program, 2, 120), true, &[], small);
    assert!(agreed > 1200 && overflowed == 0, "{agreed}, {overflowed}");
}

#[test]
#[ignore = "needs gcc"]
fn random_procedures_agree_with_exec() {
    let program = syntax::library();
    let (agreed, overflowed) = compare(&random_procedures(&program, 0..60, true), true, &[], small);
    assert!(agreed > 500 && overflowed == 0, "{agreed}, {overflowed}");
}

#[test]
#[ignore = "needs gcc"]
fn random_procedures_agree_with_exec_on_large_numbers() {
    let program = syntax::library();
    let subjects = random_procedures(&program, 100..150, false);
    let (agreed, overflowed) =
        compare(&subjects, true, &[], |rng, _| rng.i64(..) >> rng.u32(30..64));
    assert!(agreed > 300 && overflowed > 0, "{agreed}, {overflowed}");
}

#[test]
#[ignore = "needs gcc"]
fn every_operator_is_exact_or_overflows_at_any_size() {
    let mut program = syntax::library();
    let operations = "z += a + b, z -= a * b, z += a / b, z += a % b, z -= a / 16, z += a / 7, z += a % 7, \
        z += √a, z -= abs a, z += min a b, z += max a b, z += a ^ 3, z += mkpair a b, z += (unpair a).1, \
        z += (unpair a).2, z += (if a < b then a else b), negate z, repeat a { z += b; b += 1 }, \
        z += 18446744073709551616 * a";
    let subject = |statement| {
        let text = format!("proc f(z, a, b) {{ {statement} }}");
        syntax::load_text(&mut program, "operator.rpp", &text).unwrap();
        Subject { description: text, ..Subject::parse(&mut program, "f") }
    };
    let subjects: Vec<Subject> = operations.split(", ").map(subject).collect();
    for flags in [&[][..], &["-DRPP_PORTABLE"]] {
        let (agreed, overflowed) = compare(&subjects, false, flags, |rng, _| extreme(rng));
        assert!(agreed > 100 && overflowed > 20, "{agreed}, {overflowed}");
    }
}

#[test]
#[ignore = "needs gcc"]
fn the_library_is_exact_up_to_the_last_value_that_fits() {
    let mut program = syntax::library();
    let (most, root) = (i64::MAX, 3_037_000_499);
    let runs = [
        ("sqrt", vec![most], true),
        ("div", vec![most, 0, most], true),
        ("div", vec![most, 0, 6], true),
        ("cu", vec![most], true),
        ("cp", vec![(1 << 31) - 1, 1 << 31], true),
        ("cp", vec![1 << 31, (1 << 31) - 1], false),
        ("unpair", vec![most], true),
        ("mkpair", vec![root, root - 200_000_000], true),
        ("mul", vec![root, root], true),
        ("mul", vec![root + 1, root + 1], false),
        ("mul", vec![1 << 32, 1 << 31, -1], true),
        ("Ne ;; Pr ;; Ne", vec![most - 1], true),
    ];
    let subjects = runs.each_ref().map(|(text, ..)| Subject::parse(&mut program, text));
    let mut cases = Vec::new();
    for (subject, (_, values, fits)) in subjects.iter().zip(&runs) {
        let mut inputs: Vec<Int> = values.iter().map(|&value| value.into()).collect();
        inputs.resize(subject.visible, Int::ZERO);
        let expected = subject.run(&inputs, false, false).unwrap();
        cases.push((
            Case { subject, backwards: false, inputs: inputs.clone(), expected: expected.clone() },
            *fits,
        ));
        if let (Ending::Wires(outputs), true) = (expected, fits) {
            cases.push((
                Case { subject, backwards: true, inputs: outputs, expected: Ending::Wires(inputs) },
                true,
            ));
        }
    }
    let (cases, fit): (Vec<Case<'_>>, Vec<bool>) = cases.into_iter().unzip();
    for ((case, fits), ending) in cases.iter().zip(fit).zip(run_in_c(&cases, &[])) {
        assert_eq!(ending.as_ref(), fits.then_some(&case.expected), "{}", case.subject.description);
    }
}

#[test]
fn closed_forms_and_shortcuts_leave_no_loop() {
    let mut program = syntax::library();
    syntax::load_text(&mut program, "cases", include_str!("../../../tests/cases/procedures.rpp"))
        .unwrap();
    for (text, loops) in
        [("mul", 0), ("haar", 0), ("sum_of_cubes", 0), ("circle", 2), ("gingerbread", 2)]
    {
        let term = Subject::parse(&mut program, text).term;
        let code = compile(&program, &term, text, "f", Unit::Library).unwrap();
        assert_eq!(code.matches("for (int64_t").count(), loops, "{code}");
    }
}
