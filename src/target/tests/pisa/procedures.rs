//! Procedures of the whole language.

use super::*;
use crate::algebra::{Cells, Expr, List, Relation};
use crate::limits::{MAX_PISA_CELLS, MAX_PISA_STACK_CELLS};
use crate::program::{Action, CheckedProcedure, Command};

/// Whether every integer among the values has 32 bits with its sign, and every word has 32 without.
fn fit(case: &Case, values: &[Value]) -> bool {
    values.iter().zip(&case.procedure().types).all(|(value, ty)| match (ty.width, value) {
        (Some(width), _) => width <= 32,
        (None, Value::Number(number)) => i32::try_from(number).is_ok(),
        (None, Value::List(list)) => list.cells.iter().all(|cell| i32::try_from(cell).is_ok()),
    })
}

#[test]
fn the_listed_runs_hold_exactly_where_their_values_fit() {
    let mut held = 0;
    for case in cases::listed() {
        if !fit(&case, &case.arguments) {
            let refusal = compile(&case.program, &case.term, "", &case.arguments).unwrap_err();
            assert!(refusal.message.contains("32 bits"), "{}", case.name);
            continue;
        }
        let fits = case.expected.iter().all(|results| fit(&case, results));
        assert_eq!(hold(&case).is_some(), fits, "{}", case.name);
        held += usize::from(fits);
    }
    assert!(held > 250, "{held}");
}

#[test]
fn random_programs_agree_with_exec() {
    let all: Vec<Case> = cases::seeded(0..150, Scale::Small, 1).into_iter().flatten().collect();
    let held = all.iter().filter(|case| hold(case).is_some());
    let (ended, broken): (Vec<&Case>, Vec<&Case>) = held.partition(|case| case.expected.is_ok());
    let counts = (all.len(), ended.len(), broken.len());
    assert!(counts.1 >= 100 && counts.2 >= 100, "{counts:?}");
    assert!(counts.1 + counts.2 >= counts.0 * 85 / 100, "{counts:?}");
}

#[test]
fn the_corners_of_the_c_target_agree_with_exec() {
    let text = include_str!("../corners.rpp");
    let program = syntax::load_onto(&syntax::library(), text);
    let calls = text.lines().filter_map(|line| line.strip_prefix("-- run "));
    let all = calls.flat_map(|call| cases::both_ways(&program, call));
    let fitting: Vec<Case> = all.filter(|case| fit(case, &case.arguments)).collect();
    assert!(fitting.len() >= 30);
    fitting.iter().for_each(|case| assert!(hold(case).is_some(), "{}", case.name));
}

const PROGRAMS: &str = "
    proc cube(c[][][], total) {
      local t[len c][len c[0]][len c[0][0]] {
        with {
          swap t, c
        } do {
          for i in 0..len t { for j in 0..len t[i] { for k in rev 0..len t[i][j] {
            total *= 2; total += t[i][j][k]
          } } }
        }
      }
    }
    proc columns(m[][2] : u8) { for i in 0..len m { m[i][0] -= m[i][1] } }
    proc any_columns(m[][] : u8) { call columns(m) }
    proc three_rows(m[3][] : u8) { uncall any_columns(m) }
    proc trade(s : stack, t : stack, x) { swap s, t; push x, s; pop x, t }
    proc nested(n, total) {
      if n > 0 { local s : stack, t[2] { local m = n - 1 {
        with { t[1] += n; push t[1], s } do { call nested(m, total); total += top s }
      } } }
    }
    proc closed(n, x) { repeat n { x += 3 } }
    proc halves(x, y) { y += x / 2; call closed(x, y) }
    proc of_terms(a[], n) {
      call closed(n, a[0]); uncall halves(n, a[1]); call square(a[2], a[3])
      for i in 0..2 { uncall (Su ;; Sw)(a[i], a[i + 2]) }
    }
    proc dirty_term(a[]) { call mul(a[0], a[1]) }
    proc grow(n, s : stack) { local x { repeat n { push x, s } } }
    proc wide(x) { local w : u33 { assert x = w } }
    proc calls_wide(a[]) { call wide(a[0]) }
";

#[test]
fn lists_and_calls_agree_with_exec_both_ways() {
    let program = syntax::load_onto(&syntax::library(), PROGRAMS);
    for (name, arguments, ends) in [
        ("cube", "[[[1,2],[3,4],[5,6]],[[7,8],[9,0],[-1,-2]]] 0", true),
        ("cube", "[[[],[]]] 5", true),
        ("cube", "[] 5", false),
        ("columns", "[[1,2],[3,4],[255,0]]", true),
        ("any_columns", "[]", true),
        ("any_columns", "[[1,2,3]]", false),
        ("three_rows", "[[1,2],[3,4],[5,6]]", true),
        ("three_rows", "[[],[],[]]", false),
        ("trade", "[1,2,3,4] [5] 6", true),
        ("trade", "[] [5,0,7] 6", false),
        ("nested", "1000 0", true),
        ("of_terms", "[1,2,3,4] 2000", true),
        ("dirty_term", "[2,3]", false),
    ] {
        let case = case(&program, name, &arguments.split(' ').collect::<Vec<_>>());
        assert_eq!(case.expected.is_ok(), ends, "{}", case.name);
        assert!(hold(&case).is_some(), "{}", case.name);
        assert!(backwards(case).iter().all(|case| hold(case).is_some()), "{name}");
    }
}

#[test]
fn a_plain_callee_keeps_its_closed_loops() {
    let program = syntax::load_onto(&syntax::library(), PROGRAMS);
    assert!(hold(&case(&program, "of_terms", &["[1,2,3,4]", "2000"])).unwrap() < 3_000);
}

#[test]
fn more_variables_than_registers_survive_a_recursion() {
    let names: Vec<String> = (0..30).map(|at| format!("x{at}")).collect();
    let (all, turned) = (names.join(", "), [&names[7..], &names[..7]].concat().join(", "));
    let text = format!(
        "proc f(n, a[], {all}) {{ if n > 0 {{ local m = n - 1 {{
           a[m] += {}; x3 ^= a[m] * x29 % 1000; call f(m, a, {turned}); swap x0, x28
         }} }} }}",
        names.join(" - ")
    );
    let numbers: Vec<String> = (0..30).map(|at| (at * at).to_string()).collect();
    let arguments: Vec<&str> =
        ["4", "[1,2,3,4]"].into_iter().chain(numbers.iter().map(String::as_str)).collect();
    let case = case(&syntax::load_onto(&syntax::library(), &text), "f", &arguments);
    assert!(hold(&case).is_some() && hold(&backwards(case).unwrap()).is_some());
}

#[test]
fn a_run_that_has_no_room_stops() {
    let program = syntax::load_onto(&syntax::library(), PROGRAMS);
    let stop = |name: &str, n: usize, last: Value| {
        let term = program.scope.term(name).unwrap();
        run(&program, term, &[Int::from(n).into(), last]).unwrap_err()
    };
    let (why, line) =
        stop("grow", MAX_PISA_STACK_CELLS + 1, List::of(Cells::zeros(None, 0)).into());
    assert!(why == Stop::Overflow && line.contains("no room"), "{line}");
    assert_eq!(stop("nested", 3000, Value::ZERO).0, Stop::Overflow);
}

/// No text of our own language gives these forms.
#[test]
fn the_forms_that_janus_needs_are_compiled() {
    let text = "proc f(x, y : u8) {\n x += y\n assert x < 9\n negate x\n local t[1] {} }";
    let mut program = syntax::load_onto(&syntax::library(), text);
    let term = program.scope.term("f").unwrap().clone();
    let mut checked = CheckedProcedure::clone(program.procedures.of(&term).unwrap());
    for Command { action, .. } in &mut checked.source.body {
        match action {
            Action::Update { value, .. } => {
                *value = Expr::Promised(Relation::Ne, value.clone().into())
            }
            Action::Assert(_, words) => *words = Some("two\nFINISH".into()),
            Action::Negate(_) => *action = Action::Print(Vec::new()),
            _ => {}
        }
    }
    let declared = term.procedure().unwrap().declared;
    program.procedures.insert(declared, checked.clone().into());
    for (y, ending) in [("3", Ok(2)), ("0", Err(2)), ("200", Err(3))] {
        let case = case(&program, "f", &["1", y]);
        assert!(hold(&case).is_some() && case.expected.map(|values| values.len()) == ending);
    }
    checked.source.types[2].shape = Shape::Array(vec![Some(Expr::Var(0))]);
    program.procedures.insert(declared, checked.into());
    let refusal = compile(&program, &term, "", &[Value::ZERO, Value::ZERO]).unwrap_err();
    assert!(refusal.message.contains("`t` reads a variable"));
}

#[test]
fn what_cannot_be_compiled_is_refused() {
    let nest = format!("{}x ^= 1{}", "with { ".repeat(40), " } do { x += 1 }".repeat(40));
    let text = format!("{PROGRAMS} proc doubling(x) {{ {nest} }} proc long(a[]) {{}}");
    let program = syntax::load_onto(&syntax::library(), &text);
    let zeros = |count| List::of(Cells::zeros(None, count)).into();
    for (name, value, cause) in [
        ("calls_wide", zeros(1), "`w` is a `u33`"),
        ("doubling", Value::ZERO, "cells"),
        ("long", zeros(MAX_PISA_CELLS), "cells"),
    ] {
        let refusal = compile(&program, program.scope.term(name).unwrap(), "", &[value]);
        assert!(refusal.unwrap_err().message.contains(cause), "{name}");
    }
}
