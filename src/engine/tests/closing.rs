//! What closes in a plain procedure closes beside arrays and words too.

use super::*;
use crate::algebra::Value;
use crate::program::Broken;
use crate::syntax::list;

const N: &str = "1000000000000000000000000000000";

impl Case {
    /// The arguments as a command line gives them.
    pub fn arguments(&self, line: &str) -> Vec<Value> {
        let types = &self.program.procedures.of(&self.term).unwrap().source.types;
        let value = |(text, of): (&str, &crate::program::Type)| match of.dimensions() {
            0 => list::number(text).unwrap().into(),
            _ => list::literal(text, of.width).unwrap().into(),
        };
        line.split(' ').zip(types).map(value).collect()
    }

    fn run_line(&self, line: &str) -> Result<Vec<Value>, Stop> {
        let (mut values, mut meter) = (self.arguments(line), Meter::default().with_budget(BUDGET));
        self.engine().run_values(&mut values, &mut meter).map(|()| values)
    }
}

#[track_caller]
fn closes(source: &str, inputs: &str, outputs: &str) {
    let case = Case::new(&format!("const N := {N}\n{source}"), "f");
    let [inputs, outputs] = [inputs, outputs].map(|line| line.replace('N', N));
    assert_eq!(case.run_line(&inputs), Ok(case.arguments(&outputs)), "forwards");
    assert_eq!(case.inverse().run_line(&outputs), Ok(case.arguments(&inputs)), "backwards");
}

fn broken(case: &Case, line: &str) -> Broken {
    match case.run_line(line) {
        Err(Stop::Broken(broken)) => *broken,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_plain_loop_closes_beside_an_array() {
    closes(
        "proc f(a[], x, y) { a[0] ^= 1; repeat N { x += y } }",
        "[4] 0 3",
        "[5] 3000000000000000000000000000000 3",
    );
    closes("proc f(a[], n, x) { a[0] ^= 1; for n { x += 1 } }", "[4] -N 0", "[5] -N -N");
}

#[test]
fn cells_and_words_that_stay_the_same_are_operands() {
    closes("proc f(a[], w : u8, x) { repeat a[0] { x += a[1] * w } }", "[N,2] 5 0", "[N,2] 5 N0");
    closes(
        "proc f(a[], x) { repeat N { if ∃ i in 0..len a, a[i] = 2 { x += len a } } }",
        "[2] 0",
        "[2] N",
    );
}

#[test]
fn cells_and_words_may_be_added_to() {
    closes("proc f(a[], i) { repeat N { a[i] += a[0] } }", "[1,0] 1", "[1,N] 1");
    closes("proc f(w : u8) { repeat N + 2 { w += 3 } }", "255", "5");
}

#[test]
fn calls_close_on_cells() {
    closes("proc f(a[]) { call mul(a[0], a[1], a[2]) }", "[N,10,0]", "[N,10,N0]");
    let source = "proc g(n, x) { repeat n { x += 1 } }\nproc f(a[]) { call g(a[a[2]], a[1]) }";
    closes(source, "[N,0,0]", "[N,N,0]");
    let source = "primrec twice(0) := 0 | twice(n + 1) := twice(n) + 10\nproc f(a[]) { a[1] += twice(a[0]) }";
    closes(source, "[N,0]", "[N,N0]");
}

#[test]
fn ranges_bindings_and_assertions_close() {
    let n = power_of_ten(30);
    let squares: Int = (&n - 1) * &n * (&n * 2 - 1) / 6;
    for range in ["0..N", "rev 0..N"] {
        closes(
            &format!("proc f(x) {{ for i in {range} {{ x += i * i }} }}"),
            "0",
            &squares.to_string(),
        );
    }
    let pairs: Int = (&n - 1) * &n / 2;
    let source = "proc g(n, x) { for j in 0..n { local k = j + 1 { assert k > 0; x += k - j } } }
                  proc f(x) { for i in 0..N { uncall g(i, x) } }";
    closes(source, &pairs.to_string(), "0");
}

#[test]
fn a_loop_closes_inside_native_code() {
    let source = "proc f(a[], x) {
        for i in 0..20000 {
          a[i % 2] ^= 1
          repeat (if i % 5000 = 4999 then 1000000000000000 else 1) { x += 1 }
          if i = 19999 { repeat 1000 { repeat 1000 { repeat 1000 { repeat 1000 { x += 1 } } } } }
        }
      }";
    closes(source, "[0,0] 0", "[0,0] 4001000000019996");
}

#[test]
fn two_names_for_one_cell_are_left_to_exec() {
    let case = Case::new("proc f(a[], i, j) { repeat 5 { a[i] += 1; a[j] += 2 } }", "f");
    assert_eq!(case.run_line("[0] 0 0"), Ok(case.arguments("[15] 0 0")));
    let case = Case::new("proc f(a[], i, j) { repeat 5 { a[i] += a[j] } }", "f");
    assert!(broken(&case, "[0] 0 0").message.contains("which it changes"));
}

#[test]
fn an_operand_that_a_guard_hides_is_not_evaluated() {
    let source = "function slow(0) := 0 | slow(n + 1) := slow(n) xor n
                  proc f(a[], n, x) { repeat 9 { if n < 0 { x += slow(n) + a[n] } else { x += 1 } } }";
    closes(source, "[] N 0", "[] N 9");
}

#[test]
fn a_promise_that_breaks_late_is_reported_with_its_values_and_calls() {
    let plain = "proc check(x) { if x < N { x += 1 } else { x += 2 } fi x ≤ N + 2 }
                 proc count(x) { repeat 2 * N { call check(x) } }
                 proc f(x) { call count(x) }";
    let whole = "proc check(x, i) { assert i < N; x += 1 }
                 proc count(a[]) { for i in 0..2 * N { call check(a[0], i) } }
                 proc f(a[]) { call count(a) }";
    let n = power_of_ten(30);
    for (source, arguments, shown) in
        [(plain, "0", ("x", &n + 2)), (whole, "[0]", ("i", n.clone()))]
    {
        let case = Case::new(&format!("const N := {N}\n{source}"), "f");
        let broken = broken(&case, arguments);
        let line = |span| case.program.sources.line_and_column(span).0;
        let calls: Vec<usize> = broken.calls.iter().map(|&(call, _)| line(call)).collect();
        assert_eq!((line(broken.span), calls), (2, vec![3, 4]));
        assert_eq!(broken.shown, [(shown.0.to_owned(), shown.1.into())]);
    }
}
