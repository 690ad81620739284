//! Hot statements on arrays, words and stacks. These tests pass without native code too, and check
//! that it ran where it is built.

use std::sync::Arc;

use super::whole::{EAGER, engine_with};
use super::*;
use crate::algebra::Value;
use crate::limits::Limit;

pub const IS_NATIVE: bool = cfg!(feature = "native");

fn run_values(engine: &mut Engine, mut values: Vec<Value>) -> Result<Vec<Value>, Stop> {
    engine.run_values(&mut values, &mut Meter::default()).map(|()| values)
}

/// Holds an engine against `exec`, and gives the ending.
#[track_caller]
pub fn agrees(case: &Case, engine: &mut Engine, values: Vec<Value>) -> Result<Vec<Value>, Stop> {
    let mut exec = Engine::new(&case.program, &case.term, Options { reference: true, ..CHECKED });
    let expected = run_values(&mut exec, values.clone());
    assert_eq!(run_values(engine, values.clone()), expected, "on {values:?}");
    expected
}

pub fn list(cells: impl Iterator<Item = i128>) -> String {
    format!("[{}]", cells.map(|cell| cell.to_string()).collect::<Vec<_>>().join(","))
}

#[test]
fn code_is_entered_again_when_the_values_fit() {
    let source = "proc f(a[], x) {
        for i in 0..30000 {
          a[i % len a] += i xor 5
          if i = 10000 { a[0] += 2 ^ 70; x *= 2 ^ 70 }
          if i = 10100 { a[0] -= 2 ^ 70; x /= 2 ^ 70 }
        }
      }";
    let case = Case::new(source, "f");
    let mut engine = case.engine();
    agrees(&case, &mut engine, case.arguments("[1,2,3] 3")).unwrap();
    let tally = tally(&engine);
    assert_eq!(tally.compiled > 29_000 && tally.exits < 5, IS_NATIVE, "{tally:?}");
}

#[test]
fn code_that_always_exits_is_seldom_entered() {
    let source = "proc f(a[], x) { for i in 0..20000 { a[i % 2] ^= x * x * x / (x + i) / x } }";
    let case = Case::new(source, "f");
    let mut engine = case.engine();
    agrees(&case, &mut engine, case.arguments("[1,2] 4000000000")).unwrap();
    assert_eq!((1..40).contains(&tally(&engine).exits), IS_NATIVE, "{:?}", tally(&engine));
}

#[test]
fn a_total_of_any_size_stays_in_native_code() {
    let case = Case::new("proc f(a[], x) { for i in 0..20000 { x += a[i % 3] * i } }", "f");
    let mut engine = case.engine();
    agrees(&case, &mut engine, case.arguments("[1,-2,9000000000000] 0")).unwrap();
    let tally = tally(&engine);
    assert_eq!(tally.compiled > 19_500 && tally.exits > 10, IS_NATIVE, "{tally:?}");
}

#[test]
fn branching_recursions_agree_with_exec() {
    let sums = "proc f(n, x) {
        if n < 2 { x += n; assert x ≠ 40 } else { for i in 1..3 { local m = n - i { call f(m, x) } } }
      }";
    let towers = "proc f(n, a : stack, b : stack, c : stack) {
        if n > 0 {
          local m = n - 1 { call f(m, a, c, b); local x { pop x, a; push x, c }; call f(m, b, a, c) }
        }
      }";
    let runs = [
        (sums, ["9 0", "12 0", "12 9223372036854775700"]),
        (towers, ["6 [6,5,4,3,2,1] [] []", "6 [3,2,1] [] []", "3 [] [] [9,8,7]"]),
    ];
    for (source, lines) in runs {
        let forwards = Case::new(source, "f");
        for case in [forwards.inverse(), forwards] {
            let mut engine = engine_with(&case.program, &case.term, EAGER);
            let endings = lines.map(|line| agrees(&case, &mut engine, case.arguments(line)));
            assert!(endings.iter().any(Result::is_ok));
            assert_eq!(tally(&engine).work > 0, IS_NATIVE);
        }
    }
}

const DESCENT: &str = "proc f(n, x, s : stack, a[]) {
    if n > 0 {
      local t[2] {
        t[1] += n; push t[1], s
        local m = n - 1 { call f(m, x, s, a) }
        x *= 3; x += a[n % 4]; swap a[0], a[3]
      }
    }
  }";

#[test]
fn an_exit_rebuilds_every_frame_of_a_recursion() {
    let forwards = Case::new(DESCENT, "f");
    let mut engine = engine_with(&forwards.program, &forwards.term, EAGER);
    let results =
        agrees(&forwards, &mut engine, forwards.arguments("300 1 [7] [1,2,3,4]")).unwrap();
    let broken = agrees(&forwards, &mut engine, forwards.arguments("300 1 [] [1,2,3]"));
    assert!(matches!(broken, Err(Stop::Broken(broken)) if broken.calls[0].1 == 299));
    assert_eq!(tally(&engine).exits >= 2, IS_NATIVE);
    let backwards = forwards.inverse();
    let mut engine = engine_with(&backwards.program, &backwards.term, EAGER);
    agrees(&backwards, &mut engine, results).unwrap();
}

#[test]
fn recursion_takes_none_of_the_machine_stack() {
    let source = "proc f(n, w : u8) { if n > 0 { local m = n - 1 { call f(m, w) }; w += 1 } }";
    let case = Case::new(source, "f");
    let depth = if IS_NATIVE { 1_000_000 } else { 50_000 };
    let run = || run_values(&mut case.engine(), case.arguments(&format!("{depth} 0")));
    let found = std::thread::scope(|scope| {
        let small = std::thread::Builder::new().stack_size(1 << 20);
        small.spawn_scoped(scope, run).unwrap().join().unwrap()
    });
    assert_eq!(found, Ok(case.arguments(&format!("{depth} {}", depth % 256))));
}

#[test]
#[cfg(feature = "native")]
fn the_limit_on_the_depth_of_calls_is_exact() {
    use crate::limits::MAX_CALL_DEPTH;

    let case =
        Case::new("proc f(n, w : u1) { if n > 0 { n -= 1; call f(n, w); n += 1 } fi n > 0 }", "f");
    let mut engine = case.engine();
    let deepest = case.arguments(&format!("{MAX_CALL_DEPTH} 0"));
    assert_eq!(run_values(&mut engine, deepest.clone()), Ok(deepest));
    let deeper = case.arguments(&format!("{} 0", MAX_CALL_DEPTH + 1));
    assert_eq!(run_values(&mut engine, deeper), Err(Limit::Recursion.into()));
}

#[test]
fn endless_work_obeys_budgets_and_watchers() {
    let endless = [
        "proc f(x : u64) { from x = 0 loop { x += 1 } until false }",
        "proc f(x : u64) { repeat 2 ^ 62 { x *= 3; x += 1 } }",
        "proc f(x : u64) { repeat 2 ^ 62 { repeat 3 { x *= 3; x <<= 1 } } }",
        "proc f(x : u64) { x += ∑ i in 0..2 ^ 62, i & 1 }",
        "proc g(n) { if n > 0 { local m = n - 1 { call g(m); call g(m) } } }
         proc f(x : u64) { local n = 90 { call g(n) } }",
    ];
    for source in endless {
        let case = Case::new(source, "f");
        let mut meter = Meter::default().with_budget(300_000);
        let mut engine = case.engine();
        assert_eq!(
            engine.run_values(&mut case.arguments("0"), &mut meter),
            Err(Limit::Work.into())
        );
        assert_eq!(tally(&engine).work > 0, IS_NATIVE, "{source}");
        assert!(meter.spent() < 400_000, "{source}: {}", meter.spent());
        let polls = std::sync::atomic::AtomicU32::new(0);
        let mut meter = Meter::default();
        meter.watcher = Some(Arc::new(move |_| {
            let is_early = polls.fetch_add(1, std::sync::atomic::Ordering::Relaxed) < 20;
            if is_early { Ok(()) } else { Err(Limit::Interrupt) }
        }));
        let stopped = engine.run_values(&mut case.arguments("0"), &mut meter);
        assert_eq!(stopped, Err(Limit::Interrupt.into()), "{source}");
    }
}

#[test]
fn stacks_and_local_arrays_keep_to_the_limit_on_memory() {
    let greedy = [
        "proc f(n, s : stack) { repeat n { local x { push x, s } } }",
        "proc f(n, s : stack) { local t[2000000] { } }",
    ];
    for source in greedy {
        let case = Case::new(source, "f");
        let mut meter = Meter::default();
        meter.max_memory = 1;
        let mut engine = engine_with(&case.program, &case.term, EAGER);
        let stopped = engine.run_values(&mut case.arguments("1000000 []"), &mut meter);
        assert_eq!(stopped, Err(Limit::Memory(1).into()), "{source}");
    }
}

#[test]
fn an_array_is_changed_where_it_lies() {
    let case = Case::new("proc f(a[]) { for i in 1..len a { a[i] += a[i - 1] } }", "f");
    let address = |values: &[Value]| match &values[0].list().cells {
        crate::algebra::Cells::I64(cells) => cells.as_ptr(),
        _ => panic!("the cells are boxed"),
    };
    let mut values = case.arguments(&list((0..20_000).map(|_| 1)));
    let (before, mut engine) = (address(&values), case.engine());
    engine.run_values(&mut values, &mut Meter::default()).unwrap();
    assert_eq!((address(&values), values[0].list().cells.get(19_999)), (before, 20_000.into()));
    assert_eq!(tally(&engine).compiled == 19_999, IS_NATIVE);
}

#[test]
fn short_runs_are_compiled_only_once_they_add_up() {
    let case = Case::new("proc f(x : u16, y : u16) { x >>= 7; x += y; y <<= 2; y ^= x }", "f");
    let (mut engine, mut values) = (case.engine(), case.arguments("1 2"));
    for runs in [100, 10_000] {
        (0..runs).for_each(|_| values = agrees(&case, &mut engine, values.clone()).unwrap());
        assert_eq!(tally(&engine).work > 0, IS_NATIVE && runs > 100);
    }
}

#[test]
fn terms_are_called_from_native_code() {
    let source = "proc f(a[], x) { for i in 0..len a { a[i] ^= 1; call mul(a[i], i, x) } }";
    let case = Case::new(source, "f");
    let mut engine = engine_with(&case.program, &case.term, EAGER);
    agrees(&case, &mut engine, case.arguments("[3,4,5,6] 0")).unwrap();
    assert_eq!(tally(&engine).exits, 0);
    agrees(&case, &mut engine, case.arguments("[3,4,5,6] 9223372036854775800")).unwrap();
    assert_eq!(tally(&engine).exits > 0, IS_NATIVE);
}

#[test]
fn stats_say_what_became_of_each_loop() {
    let source = "proc f(a[], x) {
        repeat 10 ^ 15 { x += a[0] }
        for i in 0..3 { a[i] ^= i }
        repeat 5000 {
          for i in 1..len a { a[i] ^= a[i - 1] }
        }
        if x < 0 { from x = 0 until true }
      }";
    let case = Case::new(source, "f");
    let mut engine = case.engine();
    run_values(&mut engine, case.arguments("[1,2,3] 0")).unwrap();
    let stats = engine.stats(&case.program.sources);
    let verdicts: Vec<&str> =
        stats.iter().filter_map(|line| line.split([',', ')']).nth(1)).collect();
    let hot = if IS_NATIVE {
        [": compiled", ": compiled into the loop around it"]
    } else {
        [": iterated"; 2]
    };
    assert_eq!(verdicts, [": closed", ": iterated", hot[0], hot[1], ": no round run"]);
}
