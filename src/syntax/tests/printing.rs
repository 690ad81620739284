//! Procedures, functions and claims about lists read back as they were.

use super::{ASCII, loaded};
use crate::algebra::Expr;
use crate::procedure::cases::{self, Case};
use crate::procedure::random::Scale;
use crate::program::{Command, Procedure, Program};
use crate::syntax::load_onto;
use crate::syntax::print::{self, Style};

const STYLES: [Style; 2] = [Style { ascii: false, expand: false }, ASCII];

fn files() -> impl Iterator<Item = Program> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/programs");
    let paths = folder.read_dir().unwrap().map(|file| file.unwrap().path());
    let paths = paths.filter(|path| path.extension().is_some_and(|it| it == "rpp"));
    paths.map(|path| loaded(&std::fs::read_to_string(path).unwrap()))
}

fn source<'a>(program: &'a Program, name: &str) -> Option<&'a Procedure> {
    Some(&program.procedures.of(program.scope.term(name)?)?.source)
}

fn expressions(block: &[Command], found: &mut Vec<Expr>) {
    for command in block {
        command.each_expression(&mut |expr| found.push(expr.clone()));
        command.blocks().for_each(|inner| expressions(inner, found));
    }
}

/// Gives the program with the procedure declared again, from its printed form.
fn reread(program: &Program, procedure: &Procedure, style: Style) -> Program {
    let text = print::procedure(program, procedure, style);
    assert!(!style.ascii || text.is_ascii(), "{text}");
    let copy = load_onto(program, &text);
    let again = source(&copy, &procedure.name).unwrap();
    let parts = |procedure: &Procedure| {
        let (contract, mut found) = (&procedure.contract, Vec::new());
        expressions(&procedure.body, &mut found);
        let clauses = contract.requires.iter().chain(&contract.ensures);
        (found, clauses.map(|it| it.condition.clone()).collect::<Vec<_>>(), procedure.types.clone())
    };
    assert!(parts(again) == parts(procedure), "{text}");
    assert_eq!(print::procedure(&copy, again, style), text);
    copy
}

#[test]
fn the_listed_procedures_read_back() {
    let mut count = 0;
    for program in files() {
        for procedure in program.scope.terms.keys().filter_map(|name| source(&program, name)) {
            STYLES.into_iter().for_each(|style| drop(reread(&program, procedure, style)));
            count += 1;
        }
    }
    assert!(count > 80, "{count}");
}

#[test]
fn random_procedures_and_their_inverses_read_back_and_run_alike() {
    let mut ended = 0;
    for (at, case) in cases::seeded(0..120, Scale::Small, 1).into_iter().flatten().enumerate() {
        let (style, forward) = (STYLES[at / 2 % 2], case.procedure());
        let (program, name) = match case.term.is_inverted() {
            true => {
                let text = print::inverse_procedure(&case.program, forward, style);
                (load_onto(&case.program, &text), "main_inverse")
            }
            false => (reread(&case.program, forward, style), "main"),
        };
        let copy = Case { term: program.scope.term(name).unwrap().clone(), program, ..case };
        assert_eq!(copy.exec().ok().as_ref(), copy.expected.as_ref().ok(), "{}", copy.name);
        ended += usize::from(copy.expected.is_ok());
    }
    assert!(ended > 50, "{ended}");
}

#[test]
fn theorems_and_contracts_read_back() {
    let more = "proc p(n, m[][], s : stack, k[2] : u8) { } proc q(x : u8) { }
        theorem a (m : list (list ℤ)) (k : list u8) : ‹p⁻¹› (‹p› [0, m, [], k]) = [0, m, [], k]
        theorem b : ‹p› [1, [[1], [2]]] ≠ [1, []] ∧ ‹q› [3] = ‹Su› [2]
        theorem c (X Y : list ℤ) (h : true) : X = Y → permutation(X, Y) ∧ ∃ i in 0..1, top X = Y[i]";
    for program in files().chain([loaded(more)]) {
        let own =
            program.theorems.iter().filter(|it| !program.library.theorems.contains_key(&it.name));
        for (theorem, style) in own.flat_map(|theorem| STYLES.map(|style| (theorem, style))) {
            let text = print::statement(&program, theorem.statement.as_ref().unwrap(), style);
            let copy = load_onto(&program, &format!("theorem t {text}"));
            let again = copy.theorems.last().unwrap().statement.as_ref().unwrap();
            assert_eq!(print::statement(&copy, again, style), text);
        }
    }
}

#[test]
fn functions_and_constants_print_as_they_are_declared() {
    for (name, text) in [
        ("N", "const N := -8"),
        ("f", "function f(i, n) := if i < 0 then -i else (∏ k in i..n, k ⊕ 1)"),
        ("fib", "function fib(0) := 0 | fib(1) := 1 | fib(n + 2) := fib(n + 1) + fib(n)"),
        (
            "v",
            "function u(b, 0) := b | u(b, n + 1) := v(b, n) - n \
             and v(b, 0) := 1 | v(b, 1) := 2 | v(b, n + 2) := u(b, n + 1) * v(b, n)",
        ),
    ] {
        let printed = print::declaration(&loaded(text), name, Style::default()).unwrap();
        let expected = text.replace("(∏ k in i..n, k ⊕ 1)", "(∏ k in i..n, k) ⊕ 1");
        assert_eq!(printed.split_whitespace().collect::<Vec<_>>().join(" "), expected);
    }
}
