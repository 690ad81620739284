//! `rpp run`: its arguments, its output and how it stops.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

use crate::harness::{Folder, RPP, capture, command, rpp, rpp_with_input};

const FOREVER: [&str; 5] = ["run", "--engine", "reference", "inc", "1000000000000000000000"];

#[test]
fn missing_wires_start_at_zero_and_extra_ones_pass_through() {
    assert_eq!(rpp(&["run", "sqrt", "27"]).success(), "27 2 8 0 5");
    assert_eq!(rpp(&["run", "inc", "2", "-5", "-7", "−9"]).success(), "2 -3 -7 -9");
    assert_eq!(rpp(&["run", "Id 0"]).success(), "");
}

#[test]
fn flags_may_stand_anywhere() {
    assert_eq!(rpp(&["run", "inc", "2", "--inverse", "-5"]).success(), "2 -7");
    let json = rpp(&["run", "--json", "sqrt", "27"]).json();
    assert_eq!(json["wires"], serde_json::json!(["27", "2", "8", "0", "5"]));
}

#[test]
fn a_bad_term_number_or_path_is_status_2() {
    rpp(&["run", "sqr", "4"]).fails(2, &["unknown name `sqr`", "did you mean `sqrt`?", ":1:1"]);
    rpp(&["run", "inc", "1.5"]).fails(2, &["`1.5`", "decimal point"]);
    rpp(&["run", "inc", "1,000"]).fails(2, &["`1,000` is ambiguous"]);
    rpp(&["run", "inc", "1e6"]).fails(2, &["exponent"]);
    rpp(&["run", "inc", ""]).fails(2, &["not an integer"]);
    rpp(&["run", "It", "Su"]).fails(2, &["`It` takes 1 term"]);
    rpp(&["run", "inc", "-f", "tests/cases/path.rpp"]).fails(2, &["no such file", "`paths.rpp`"]);
    rpp(&["run", "inc", "-f", "tests"]).fails(2, &["it is a folder"]);
    rpp(&["run", "tests/cases/paths.rpp"]).fails(2, &["-f tests/cases/paths.rpp"]);
    rpp(&["run", "inc", "--timeout", "-1"]).fails(2, &["a number of seconds"]);
    rpp(&["run", "inc", "1", "--batch"]).fails(2, &["--batch"]);
}

#[test]
fn a_timeout_is_status_3() {
    let output = rpp(&[&FOREVER[..], &["--timeout", "0.1"]].concat()).fails(3, &["--timeout"]);
    assert_eq!(output.stdout, "");
    assert!(!output.stderr.contains('\x1b'), "no colour or progress off a terminal");
}

#[test]
fn a_batch_keeps_the_answers_before_a_bad_row() {
    let output = rpp_with_input(&["run", "inc", "--batch"], "1 2\n3 4\n5 x\n7 8\n");
    assert_eq!(output.fails(2, &["line 3", "`x` is not an integer"]).stdout, "1 3\n3 7\n");
}

#[test]
fn a_batch_answers_each_row_before_the_next_arrives() {
    let mut run = command(&["run", "inc", "--batch"]);
    let mut child = run.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut questions = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for n in 1..4 {
        writeln!(questions, "{n} 10").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), format!("{n} {}", n + 10));
    }
    drop(questions);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut run = command(&["run", "Id 500000"]);
    let mut child = run.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_a_run_and_keeps_earlier_answers() {
    let mut run = command(&["run", "--engine", "reference", "inc", "--batch"]);
    run.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = run.spawn().unwrap();
    let mut questions = child.stdin.take().unwrap();
    writeln!(questions, "1 2").unwrap();
    let mut answer = [0; 4];
    child.stdout.as_mut().unwrap().read_exact(&mut answer).unwrap();
    assert_eq!(&answer, b"1 3\n");
    writeln!(questions, "{}", FOREVER[4]).unwrap();
    let kill = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert!(String::from_utf8_lossy(&output.stderr).contains("interrupted"));
}

#[test]
fn a_later_file_hides_an_earlier_one_without_changing_what_it_means() {
    let folder = Folder::new();
    let first = folder.file("first.rpp", "def inc := Ne\ndef only_here := Pr\ndef both := Su");
    let second = folder.file("second.rpp", "def both := inc ;; only_here");
    assert_eq!(rpp(&["run", "-f", &first, "-f", &second, "both", "2", "3"]).success(), "1 5");
    assert_eq!(rpp(&["run", "-f", &first, "-f", &second, "inc", "2", "3"]).success(), "-2 3");
}

#[test]
#[ignore = "needs script, from util-linux, for a terminal"]
fn a_terminal_gets_progress_and_colour() {
    let on_terminal = |settings: &str| {
        let line = format!("{settings} '{RPP}' {} --timeout 2", FOREVER.join(" "));
        let output = capture(Command::new("script").args(["-qec", &line, "/dev/null"]), "");
        output.fails(3, &[]).stdout
    };
    let screen = on_terminal("TERM=xterm NO_COLOR=");
    let (progress, last_line) = screen.rsplit_once("\r\x1b[K").unwrap();
    assert!(progress.contains("running: "), "{screen:?}");
    assert!(last_line.starts_with("\x1b[") && last_line.contains("--timeout"), "{screen:?}");
    assert!(on_terminal("TERM=xterm NO_COLOR=1").contains("\r\x1b[Kerror: the time limit"));
}
