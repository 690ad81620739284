//! `rpp trace`.

use crate::harness::rpp;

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
