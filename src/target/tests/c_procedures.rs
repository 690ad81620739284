//! Procedures that are not plain as C, against `exec`.

use std::fmt::Write;

use super::c::{FLAGS, build_and_run};
use crate::algebra::{Int, Value};
use crate::procedure::cases::{self, Case};
use crate::procedure::random::Scale;
use crate::program::{Shape, Type};
use crate::syntax;
use crate::target::c::{Refusal, Unit, compile};

/// Calls a function as a user's program would, and prints the status, the line and every cell.
const HARNESS: &str = r#"
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static rpp_promise_t broken;
static int status;
/* Exactly as long as it has to be, so that the sanitizer sees any step outside. */
__attribute__((unused)) static void *copy(const void *cells, size_t bytes) {
    return bytes ? memcpy(malloc(bytes), cells, bytes) : NULL;
}
#define BEGIN(call) status = call; printf("\n%d %ld", status, status == RPP_BROKEN_PROMISE ? broken.line : 0);
#define SHOW(format, type, cells, count) \
    for (size_t at = 0; !status && at != count; at++) printf(" %" format, (type)cells[at]); \
    printf(" ;"); \
    free(cells);
"#;

/// The cells of each result, or the line of a broken promise.
type Ending = Result<Vec<Vec<Int>>, usize>;

fn cells(value: &Value) -> Vec<Int> {
    match value {
        Value::Number(number) => vec![number.clone()],
        Value::List(list) => list.cells.iter().collect(),
    }
}

fn c_type(holds: &Type) -> String {
    holds
        .width
        .map_or("int64_t".into(), |width| format!("uint{}_t", width.next_power_of_two().max(8)))
}

/// A block that runs the case, unless an argument does not fit.
fn call(function: &str, case: &Case) -> Option<String> {
    let (mut before, mut arguments, mut after) = (String::new(), String::new(), String::new());
    for (at, (value, holds)) in case.arguments.iter().zip(&case.procedure().types).enumerate() {
        let (kind, cells) = (c_type(holds), cells(value));
        let bits = |cell: &Int| match holds.width {
            Some(_) => u64::try_from(cell).ok(),
            None => i64::try_from(cell).ok().map(i64::cast_unsigned),
        };
        let literals = cells.iter().map(|cell| Some(format!("({kind}){}u, ", bits(cell)?)));
        let (literals, count) = (literals.collect::<Option<String>>()?, cells.len());
        let memory = format!("copy(({kind}[]){{{literals}0}}, {count} * sizeof({kind}))");
        let shown = if holds.width.is_some() { "PRIu64, uint64_t" } else { "PRId64, int64_t" };
        if holds.shape == Shape::Stack {
            write!(before, "rpp_stack_t v{at} = {{{memory}, {count}, {count}}}; ").unwrap();
            write!(arguments, "&v{at}, ").unwrap();
            write!(after, "SHOW({shown}, v{at}.cells, v{at}.length) ").unwrap();
        } else {
            write!(before, "{kind} *v{at} = {memory}; ").unwrap();
            write!(arguments, "v{at}, ").unwrap();
            (0..holds.dimensions())
                .for_each(|it| write!(arguments, "{}, ", value.list().lengths[it]).unwrap());
            write!(after, "SHOW({shown}, v{at}, {count}) ").unwrap();
        }
    }
    let way = if case.term.is_inverted() { "_inverse" } else { "" };
    Some(format!("{{ {before}BEGIN({function}{way}({arguments}&broken)) {after}}}\n"))
}

/// Each group is of one procedure. It gives the cases that overflowed, and how many agreed.
fn compare<'a>(
    groups: impl IntoIterator<Item = &'a [Case]>,
    flags: &[&str],
) -> (Vec<&'a Case>, usize) {
    let (mut files, mut run) = (Vec::new(), Vec::new());
    let (mut headers, mut calls) = (String::new(), String::new());
    for (number, group) in groups.into_iter().enumerate() {
        let Some(Case { program, term, .. }) = group.first() else { continue };
        let (name, term) = (format!("case{number}"), term.inverted_if(term.is_inverted()));
        if program.procedures.of(&term).unwrap().is_plain {
            continue;
        }
        let code = match compile(program, &term, "a test", &name, Unit::Library) {
            Err(Refusal::WideWord(_)) if has_wide_word(&group[0]) => continue,
            code => code.expect(&group[0].name),
        };
        files.push((format!("{name}.c"), code));
        headers += &compile(program, &term, "a test", &name, Unit::Header).unwrap();
        for (case, call) in group.iter().filter_map(|case| Some((case, call(&name, case)?))) {
            calls += &call;
            run.push(case);
        }
    }
    // The caller is long, and only the others need a sanitizer's checks or an optimiser's time.
    let main = format!(
        "{headers}{HARNESS}__attribute__((optimize(0), no_sanitize(\"address\", \"undefined\")))\nint main(void) {{\n{calls}}}\n"
    );
    files.push(("main.c".to_owned(), main));
    let output = build_and_run(
        &files,
        &[&[FLAGS, "-fsanitize=address -Wshadow -Wconversion"], flags].concat(),
    );
    let (lines, mut overflowed): (Vec<&str>, _) = (output.lines().skip(1).collect(), Vec::new());
    assert_eq!(lines.len(), run.len());
    for (line, &case) in lines.iter().zip(&run) {
        let expected = case.expected.as_ref().map(|values| values.iter().map(cells).collect());
        match ending(line) {
            Some(ending) => assert_eq!(ending, expected.map_err(|line| *line), "{}", case.name),
            None => overflowed.push(case),
        }
    }
    let agreed = run.len() - overflowed.len();
    (overflowed, agreed)
}

fn has_wide_word(case: &Case) -> bool {
    let mut types = case.program.procedures.all().flat_map(|it| &it.source.types);
    types.any(|holds| holds.width.is_some_and(|width| width > 64))
}

/// There is none for an overflow.
fn ending(line: &str) -> Option<Ending> {
    let (status, rest) = line.split_once(' ').expect(line);
    let (broken, values) = rest.split_once(' ').unwrap_or((rest, ""));
    let value = |text: &str| text.split_whitespace().map(|cell| cell.parse().unwrap()).collect();
    match status {
        "0" => Some(Ok(values.trim_end().split_terminator(';').map(value).collect())),
        "1" => None,
        "2" => Some(Err(broken.parse().unwrap())),
        _ => panic!("status {status}"),
    }
}

fn by_procedure(cases: &[Case]) -> impl Iterator<Item = &[Case]> {
    cases.chunk_by(|a, b| std::ptr::eq(a.procedure(), b.procedure()))
}

#[test]
#[ignore = "needs gcc"]
fn listed_runs_hold_where_their_values_fit() {
    let cases = cases::listed();
    let (overflowed, agreed) = compare(by_procedure(&cases), &[]);
    for case in overflowed {
        let mut results = case.expected.iter().flatten().flat_map(cells);
        assert!(results.any(|cell| i64::try_from(cell).is_err()), "{}", case.name);
    }
    assert!(agreed > 220, "{agreed}");
}

fn seeded(seeds: std::ops::Range<u64>, scale: Scale, flags: &[&str]) -> (usize, usize) {
    let programs = cases::seeded(seeds, scale, 6);
    let (overflowed, agreed) = compare(programs.iter().map(Vec::as_slice), flags);
    (agreed, overflowed.len())
}

#[test]
#[ignore = "needs gcc"]
fn seeded_programs_agree_with_exec() {
    let (agreed, overflowed) = seeded(0..30, Scale::Small, &[]);
    assert!(agreed > 200 && overflowed * 10 < agreed, "{agreed}, {overflowed}");
}

#[test]
#[ignore = "needs gcc"]
fn seeded_programs_on_large_numbers_are_exact_or_overflow() {
    for (seeds, flags) in [(100..112, "-O2"), (200..212, "-DRPP_PORTABLE")] {
        let (agreed, overflowed) = seeded(seeds, Scale::Large, &[flags]);
        assert!(agreed > 20 && overflowed > 0, "{agreed}, {overflowed}");
    }
}

#[test]
#[ignore = "needs gcc"]
fn the_corners_of_the_c_target_agree_with_exec() {
    let program = syntax::load_onto(&syntax::library(), include_str!("corners.rpp"));
    let mut cases = Vec::new();
    for line in include_str!("corners.rpp").lines().filter_map(|line| line.strip_prefix("-- run "))
    {
        cases.extend(cases::both_ways(&program, line));
    }
    for flags in ["-O2", "-DRPP_PORTABLE"] {
        let (overflowed, agreed) = compare(by_procedure(&cases), &[flags]);
        assert_eq!(agreed, cases.len(), "{:?}", overflowed.first().map(|case| &case.name));
    }
}
