//! `rpp trace`, and the debugger on procedures that take values.

use rpp::{ErrorKind, Int, Job, Limits, Move, Program, Value};

use crate::harness::{Folder, rpp, rpp_with_input};

const PROCEDURES: &str = "tests/cases/procedures.rpp";

/// The rows, with single spaces between their cells.
fn rows(table: &str) -> Vec<String> {
    table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

fn trace(arguments: &[&str]) -> Vec<String> {
    rows(&rpp(&[&["trace"], arguments].concat()).success())
}

#[test]
fn there_is_a_row_for_each_stage_either_way() {
    assert_eq!(
        trace(&["square", "5", "1"])[1..],
        [
            "start 5 1 0",
            "Id 1 ‖ Sw 5 0 1",
            "inc 5 5 1",
            "mul 5 5 26",
            "dec 5 0 26",
            "Id 1 ‖ Sw 5 26 0"
        ]
    );
    assert_eq!(
        trace(&["square", "5", "26", "--inverse"])[3..],
        ["dec⁻¹ 5 5 26", "mul⁻¹ 5 5 1", "inc⁻¹ 5 0 1", "Id 1 ‖ Sw 5 1 0"]
    );
}

#[test]
fn a_long_loop_shows_its_first_and_last_rounds() {
    let count = format!("1{}", "0".repeat(30));
    let rows = trace(&["sqrt", &count, "--rounds", "1", "--full"]);
    assert_eq!(rows[3], format!("round 1 {count} 0 2 0 1"));
    assert!(rows[4].starts_with(&format!("… rounds 2 to {} ", "9".repeat(30))));
    assert_eq!(rows[5..], [format!("round {count} {count} 0 2000000000000000 0 1000000000000000")]);
}

#[test]
fn an_open_stage_that_runs_nothing_still_has_its_wires() {
    assert_eq!(trace(&["It Su", "-3", "4"])[2..], ["It Su -3 4"]);
    assert_eq!(trace(&["If Su (Id 1) Pr", "0", "4"])[2..], ["If Su (Id 1) Pr 0 4"]);
    assert_eq!(trace(&["If Su (Id 1) Pr", "-1", "4"])[2..], ["If Su (Id 1) Pr", "Pr -1 3"]);
}

#[test]
fn a_procedure_is_traced_by_statement_and_variable() {
    assert_eq!(
        trace(&["-f", PROCEDURES, "haar", "3", "9"]),
        ["stage a b", "start 3 9", "b -= a 3 6", "a += b / 2 6 6"]
    );
    let fibonacci = trace(&["-f", PROCEDURES, "fibonacci", "10", "0", "1"]);
    assert_eq!(
        fibonacci[fibonacci.len() - 3..],
        ["a += b 89 55", "swap a, b 55 89", "end 10 55 89"]
    );
    assert!(
        trace(&["-f", PROCEDURES, "haar", "3", "9", "--compiled"])[0].starts_with("stage a b #2")
    );
}

#[test]
fn the_rows_before_a_broken_promise_are_shown() {
    let output =
        rpp(&["trace", "-f", PROCEDURES, "order", "1", "2", "1"]).fails(1, &["procedures.rpp:"]);
    assert_eq!(rows(&output.stdout)[1], "start 1 2 1");
}

fn program(file: &str) -> String {
    format!("tests/cases/programs/{file}.rpp")
}

fn counting(length: usize) -> String {
    format!("[{}]", (0..length).map(|cell| cell.to_string()).collect::<Vec<_>>().join(","))
}

#[test]
fn a_list_is_one_column_either_way() {
    let sums = ["-f", &program("arrays"), "prefix_sums"];
    assert_eq!(
        trace(&[&sums[..], &["[3,1,4]"]].concat()),
        [
            "stage a i",
            "start [3,1,4]",
            "for i in 1..len a { a[i] += a[i - 1] }",
            "round 1 1",
            "a[i] += a[i - 1] [3,4,4] 1",
            "round 2 2",
            "a[i] += a[i - 1] [3,4,8] 2",
            "end [3,4,8]"
        ]
    );
    let undone = trace(&[&sums[..], &["[3,4,8]", "--inverse"]].concat());
    assert_eq!(undone[3..5], ["round 1 2", "(a[i] += a[i - 1])⁻¹ [3,4,4] 2"]);
    rpp(&[&["trace"], &sums[..]].concat()).fails(2, &["`a`", "missing"]);
}

#[test]
fn a_long_list_shows_the_cells_that_change_and_is_whole_on_request() {
    let folder = Folder::new();
    let file = folder.file("a.rpp", "proc poke(a[], i) { a[i] += 1000; swap a[20], a[70] }");
    let rows = trace(&["-f", &file, "poke", &counting(100), "50"]);
    assert_eq!(rows[2], "a[i] += 1000 [0,1,2,3,…,50:1050,…,99:99] 50");
    assert_eq!(rows[3], "swap a[20], a[70] [0,1,2,3,…,20:70,…,70:20,…,99:99] 50");
    let rows = trace(&["-f", &file, "poke", &counting(100), "50", "--full"]);
    assert_eq!(rows[1], format!("start {} 50", counting(100)));

    let file = folder.file("b.rpp", "proc wide(a[700000]) { a[5] += 1; a[6] += 1 }");
    assert_eq!(trace(&["-f", &file, "wide"]).len(), 4);
    rpp(&["trace", "-f", &file, "wide", "--full"]).fails(3, &["2000000 values", "--full"]);
}

#[test]
fn a_from_loop_shows_its_first_and_last_rounds() {
    let rows = trace(&["-f", &program("numbers"), "root", "1000000", "--rounds", "1"]);
    assert_eq!(rows[6..8], ["… rounds 2 to 999 1999 999", "round 1000"]);
    assert_eq!(rows[10..], ["end 0 1000"]);
    // Its last round has only the first block.
    let rows = trace(&["-f", &program("numbers"), "bit_length", "1000", "0", "1", "--rounds", "1"]);
    assert_eq!(
        rows[6..],
        ["… rounds 2 to 9 1000 9 512", "round 10", "k += 1 10", "end 1000 10 512"]
    );
    let rows = trace(&["-f", &program("numbers"), "bit_length", "1000", "0", "1", "--rounds", "0"]);
    assert_eq!(rows[3..], ["… rounds 1 to 10 1000 10 512", "end 1000 10 512"]);
}

#[test]
fn a_recursion_is_opened_as_far_as_the_depth_and_the_run_go() {
    let folder = Folder::new();
    let source = "proc leaves(n, x) {
      if n = 0 { x += 1 } else { local m = n - 1 { call leaves(m, x); call leaves(m, x) } }
    }";
    let file = folder.file("a.rpp", source);
    let count = |depth| {
        let rows = trace(&["-f", &file, "leaves", "3", "--depth", depth]);
        assert_eq!(rows.last().unwrap(), "end 3 8");
        ["call", "x += 1"].map(|start| rows.iter().filter(|row| row.starts_with(start)).count())
    };
    assert_eq!([count("0"), count("1"), count("1000000")], [[0, 0], [2, 0], [14, 8]]);
    let endless = folder.file("b.rpp", "proc down(x) { call down(x) }");
    rpp(&["trace", "-f", &endless, "down", "--depth", "9999999"]).fails(3, &["2000000 values"]);
}

#[test]
fn a_promise_that_breaks_among_unseen_rounds_comes_after_the_rounds_before_it() {
    let folder = Folder::new();
    let source = "proc bump(a[], i) { a[i] += 1 }
                  proc past(a[]) { for i in 0..1000 { call bump(a, i) } }";
    let call = ["-f", &folder.file("a.rpp", source), "past", &counting(100)];
    let traced = rpp(&[&["trace"], &call[..]].concat()).fails(1, &["`a[100]`", "called from"]);
    assert_eq!(traced.stderr, rpp(&[&["run"], &call[..]].concat()).stderr);
    let rows = rows(&traced.stdout);
    assert!(rows[9].starts_with("… rounds 4 to 98 "), "{rows:?}");
    assert_eq!(rows[rows.len() - 2..], ["call bump(a, i) [1,2,3,4,…,99:100] 99", "round 101 100"]);
}

#[test]
fn an_endless_loop_obeys_the_limits() {
    let folder = Folder::new();
    let file = folder.file("a.rpp", "proc ever(i) { from i = 0 loop { i += 1 } until i < 0 }");
    let call = ["-f", &file, "ever", "0", "--timeout", "0.5"];
    let output = rpp(&[&["trace"], &call[..]].concat()).fails(3, &["--timeout"]);
    assert_eq!(rows(&output.stdout).last().unwrap(), "i += 1 3");
    rpp(&[&["draw"], &call[..]].concat()).fails(3, &["--timeout"]);
    rpp(&["trace", "-f", &file, "ever", "--rounds", "99999999"]).fails(3, &["--rounds"]);
}

#[test]
fn the_compiled_term_has_the_lengths_of_the_values() {
    let rows = trace(&["-f", &program("arrays"), "reverse", "[7,8,9]", "--compiled"]);
    assert!(rows[1].starts_with("start 7 8 9") && rows.last().unwrap().contains(" 9 8 7"));
    let root = ["-f", &program("numbers"), "root", "10", "--compiled"];
    rpp(&[&["trace"], &root[..]].concat()).fails(2, &["--fuel"]);
    assert!(trace(&[&root[..], &["--fuel", "5"]].concat()).last().unwrap().contains(" 1 3 0"));
}

/// What the debugger prints, a line at a time.
fn debug(file: &str, commands: &str) -> Vec<String> {
    rows(&rpp_with_input(&["repl", "-f", file], commands.replace("; ", "\n")).stdout)
}

#[test]
fn the_debugger_goes_into_and_out_of_a_recursion_both_ways() {
    let lines = debug(
        &program("numbers"),
        "debug fibonacci_pair 2; step 7; where; out; out; unstep; rewind",
    );
    assert_eq!(lines[2..4], ["n = 0, a = 0, b = 0", "next: a += 1, 2 calls deep"]);
    assert_eq!(
        lines[5..11].iter().filter(|line| line.contains(": call fibonacci_pair")).count(),
        2
    );
    assert_eq!(lines[11..13], ["n = 0, a = 1, b = 1", "next: a += b, 1 call deep"]);
    assert_eq!(lines[13..15], ["n = 0, a = 1, b = 2", "next: a += b"]);
    assert_eq!(lines[15..17], ["n = 0, a = 2, b = 1", "next: swap a, b, 1 call deep"]);
    assert_eq!(lines[17], "n = 2, a = 0, b = 0");

    let lines = debug(&program("numbers"), "debug fibonacci_pair 5000; step 9000; where; rewind");
    assert!(lines.contains(&"… 5951 more".to_owned()) && lines.len() < 60, "{lines:?}");
    assert_eq!(lines[lines.len() - 2], "n = 5000, a = 0, b = 0");
}

#[test]
fn the_debugger_finds_the_rounds_of_a_from_loop_from_either_end() {
    let commands =
        "debug root 1000000; continue; unstep; round 500; round 2000; rewind; step; round 0";
    let lines = debug(&program("numbers"), commands);
    assert_eq!(lines[4..6], ["n = 0, r = 999", "next: r += 1, in round 1000"]);
    assert_eq!(lines[6..8], ["n = 750999, r = 499", "next: n -= 2 * r + 1, in round 500"]);
    assert_eq!(lines[8..10], ["n = 0, r = 1000", "at the end"]);
    assert_eq!(lines.len(), 14);
}

#[test]
fn the_debugger_stops_before_a_broken_promise_and_can_go_back() {
    let lines = debug(&program("promises"), "debug dirty_array 5; step; step; unstep; unstep");
    assert_eq!(lines[4..6], ["x = 5, t = [0,5]", "next: the end of local t[2] { t[1] += x }"]);
    assert_eq!([&lines[6], &lines[8]], ["x = 5, t = [0,0]", "x = 5"]);
}

#[test]
fn the_debugger_of_the_api_gives_lists() {
    let mut program = Program::new();
    program.load_str("a.rpp", "proc fill(a[], n) { for i in 0..len a { a[i] += n } }").unwrap();
    let (fill, job) = (program.term("fill").unwrap(), Job::new(program.host(), Limits::default()));
    let mut debugger = fill.debug_values(vec![Value::list([1, 2]), 10.into()], false).unwrap();
    debugger.make(Move::Step(2), &job).unwrap();
    let values = debugger.values().unwrap().into_iter().map(|(name, it)| format!("{name}={it}"));
    assert!(values.eq(["a=[11,2]", "n=10", "i=1"]));
    assert_eq!(debugger.wires(), [10, 1].map(Int::from));
    debugger.make(Move::Step(1), &job).unwrap();
    assert!(debugger.status(true).starts_with("a = [11,\x1b[33m12\x1b[0m], n = 10\n"));
    assert_eq!(fill.debug(vec![1.into()], false).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn the_debugger_takes_lists_and_survives_an_endless_loop() {
    let folder = Folder::new();
    let source = "proc ever(a[]) { from a[0] = 0 loop { a[0] += 1 } until a[0] < 0 }";
    let commands = "debug ever [0, 7]\ncontinue\nstep 2\n";
    let repl = ["repl", "-f", &folder.file("a.rpp", source), "--timeout", "1"];
    let lines = rows(&rpp_with_input(&repl, commands).fails(0, &["--timeout"]).stdout);
    assert_eq!(lines[2], "a = [0,7]");
    assert_eq!(lines[4..], ["a = [1,7]", "next: a[0] += 1, in round 2"]);
}
