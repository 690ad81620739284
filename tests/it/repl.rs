//! `rpp repl`, from a pipe and on a terminal, and `rpp completions`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use crate::harness::{Folder, Output, RPP, capture, command, rpp, rpp_with_input};

/// Counting so far by ones never ends.
const ENDLESS: &str = "run --engine reference It Su 1000000000000000";

fn session(input: &str) -> Output {
    rpp_with_input(&["repl", "-f", "tests/cases/procedures.rpp"], input)
}

#[test]
fn terms_need_no_quotes_and_commands_no_colon() {
    let input = "square 5 1\nSu ‖ Id 1 -5 6 -- a comment\nstep[Su ;; Sw] 1 2\nstep (Su ;; Sw) 1 0\n\
                 :run --inverse --engine reference square ;; Id 1 5 26\ndef path := Ne\npath 3\nquit\nSu 1";
    assert_eq!(session(input).success(), "5 26 0\n-4 6\n2 1 0\n0 2 0\n5 1 0\n-3");
    for (line, arguments) in [
        ("draw cp 2 3 --depth 1", &["draw", "cp", "2", "3", "--depth", "1"][..]),
        (":path Su ‖ Pr --steps 3", &["path", "Su ‖ Pr", "--steps", "3"]),
        ("trace --inverse 'It Su' 2", &["trace", "--inverse", "It Su", "2"]),
        ("show sqrt", &["show", "sqrt"]),
    ] {
        assert_eq!(session(line).success(), rpp(arguments).success());
    }
}

#[test]
fn declarations_may_take_several_lines() {
    let input = "/-- Adds\ntwo. -/\ndef two := Su ;;\n  Su\ntwo 1\n\
                 proc p(a, b) {\nrepeat a {\n\nb += 3\n}\n}\np 2\n\
                 primrec fact(0) := 1\n | fact(n + 1) := (n + 1) * fact(n)\n\
                 proc q(z, n) { call (encode fact)(z, n) }\nq 0 4\nshow two";
    let output = session(input);
    assert_eq!(output.stderr, "");
    assert!(output.stdout.starts_with("3\n2 6\n24 4\n-- Adds\n-- two.\n"), "{output:?}");
}

#[test]
fn constants_functions_and_contracts_are_declared_line_by_line() {
    let input = "const N := 2\ndef const := Su\nconst 4\n\
                 function fib(0) := 0\n| fib(1) := 1\n| fib(n + N) := fib(n + 1) + fib(n)\n\
                 function u(0) := 1 | u(n + 1) := v(n)\nand v(0) := 5 | v(n + 1) := u(n)\n\
                 proc p(a[N])\nrequires true\n  ensures true\n{\na[0] += fib(10)\na[1] += u(3)\n}\n\
                 p [0,0]\nshow N";
    assert_eq!(session(input).success(), "5\n[55,5]\nconst N := 2");
}

#[test]
fn an_error_loses_no_definition_and_no_later_line() {
    let input = b"def f := Su\ndef f := (Pr\nf 1\ndef f := g\nf x\n:nothing\nload none.rpp\nback\n\xff\nf 2\ndef g :=";
    let output = rpp_with_input(&["repl"], input);
    assert_eq!(
        output.stderr.lines().filter(|line| line.starts_with("error")).count(),
        8,
        "{output:?}"
    );
    assert_eq!(output.success(), "2\n3");
    let output =
        rpp_with_input(&["repl", "--stop-on-error"], "Su 1\nnone\nSu 2").fails(2, &["none"]);
    assert_eq!(output.stdout, "2\n");
    let output = rpp_with_input(&["repl", "--timeout", "0.2"], format!("{ENDLESS}\nSu 1"));
    assert_eq!(output.fails(0, &["time limit"]).stdout, "2\n");
}

#[test]
fn an_open_brace_or_comment_swallows_no_command() {
    for (input, printed) in [
        ("proc f(a) {\na += 1\nquit\n}\nSu 1", ""),
        ("proc f(a) {\na += (1 +\n:quit\nSu 1", ""),
        ("/- open\nexit\n-/\nSu 1", ""),
        ("proc f(a) {\nSu 1\nSu 2", "2\n3"),
        ("proc f(a) { repeat a {\n}\nshow Su\nSu 2", "Su\n-- arity 1, size 1\n3"),
        ("proc f(a) {\ndef g := Pr\ng 1", "0"),
    ] {
        let output = session(input);
        assert!(output.stderr.starts_with("error"), "{output:?}");
        assert_eq!(output.success(), printed, "{input}");
    }
    let statements = "proc f(next, show, n, q) {\nnext += 1\nshow +=\nsqrt 4\nrepeat 3\n{\n\
                      n -= 1 +\nq\n}\n/-\nshow Su\n-/\n}\nf 0";
    assert_eq!(session(statements).success(), "1 2 -3 0");
}

#[test]
fn a_pipe_may_hold_any_encoding_and_line_end() {
    let text = "def é := Su ;;\r\n  Su\r\né 1\ré 2\r\n";
    let marked = || std::iter::once(0xFEFF).chain(text.encode_utf16());
    let encodings: [Vec<u8>; 6] = [
        text.into(),
        text.chars().map(|letter| letter as u8).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked().flat_map(u16::to_le_bytes).collect(),
        marked().flat_map(u16::to_be_bytes).collect(),
        marked().map(u32::from).flat_map(u32::to_le_bytes).collect(),
    ];
    for bytes in encodings {
        assert_eq!(rpp_with_input(&["repl", "--stop-on-error"], bytes).success(), "3\n4");
    }
}

#[test]
fn every_command_warns_of_a_value_on_an_ancilla() {
    let warnings = |output: Output| output.stderr.matches("go to ancillae").count();
    let compile = [&["compile", "--to", "pisa"][..], &["compile", "--to", "c", "--main"]];
    for call in [&["run"][..], &["trace"], &["draw"], &["path"]].into_iter().chain(compile) {
        let given =
            |last| [call, &["-f", "examples/wavelet.rpp", "haar", "7", "20", last]].concat();
        assert_eq!([warnings(rpp(&given("1"))), warnings(rpp(&given("0")))], [1, 0], "{call:?}");
    }
    assert_eq!(warnings(session("haar 7 20 1\ndebug haar 7 20 1")), 2);
}

/// The wires after each command.
fn debugged(commands: &str) -> Vec<String> {
    session(&commands.replace("; ", "\n")).success().lines().step_by(2).map(str::to_owned).collect()
}

#[test]
fn q_leaves_the_debugger_before_it_leaves_the_repl() {
    let printed = session("def kept := Ne\ndebug inc 1 2\nq\nkept 7\nq\nkept 8").success();
    assert_eq!(printed.lines().last(), Some("-7"));
}

#[test]
fn the_debugger_steps_into_over_and_back() {
    let over = debugged("debug square 5 1; next 2; next; back; continue; next; rewind; back");
    assert_eq!(over, ["5 1 0", "5 5 1", "5 5 26", "5 5 1", "5 26 0", "5 26 0", "5 1 0", "5 1 0"]);
    let into = debugged("debug mul 2 3; step 3; step; step; unstep; out; out; out");
    assert_eq!(into, ["2 3 0", "2 3 0", "2 3 1", "2 3 2", "2 3 1", "2 3 3", "2 3 6", "2 3 6"]);
}

#[test]
fn the_debugger_goes_back_over_rounds_that_no_log_could_hold() {
    let wires = debugged(
        "debug sqrt 1000000000000000000; step; round 1000000000000000000; back; round 2; continue; back",
    );
    let wires: Vec<&str> = wires.iter().map(|line| line.split_once(' ').unwrap().1).collect();
    assert_eq!(
        wires[2..],
        [
            "1999999998 0 0 999999999",
            "1999999997 1 0 999999999",
            "0 2 0 1",
            "0 2000000000 0 1000000000",
            "0 0 0 0"
        ]
    );
    session("debug sqrt 9\nround 1\nstep\nround 10").fails(0, &["in no loop", "rounds 1 to 9"]);
}

#[test]
fn the_debugger_follows_a_procedure_by_statement() {
    let output = session("debug fibonacci 10 0 1\nstep\nnext 3\nback\nwhere\nout").success();
    let lines: Vec<&str> = output.lines().collect();
    assert_eq!(lines[4..6], ["a = 2, b = 1", "  next: swap a, b, in round 2 of 10"]);
    assert_eq!(lines[6..8], ["a = 1, b = 1", "  next: a += b, in round 2 of 10"]);
    assert_eq!(lines[10], "  round 2 of 10, tests/cases/procedures.rpp:5: a += b");
    assert_eq!(lines[11..], ["n = 10, a = 55, b = 89", "  at the end"]);
}

/// A session that answers each line before it gets the next.
struct Dialogue(Child, BufReader<ChildStdout>);

impl Dialogue {
    fn new() -> Dialogue {
        let mut child = command(&["repl"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let answers = BufReader::new(child.stdout.take().unwrap());
        Dialogue(child, answers)
    }

    fn ask(&mut self, lines: &str) -> String {
        writeln!(self.0.stdin.as_ref().unwrap(), "{lines}").unwrap();
        let mut answer = String::new();
        self.1.read_line(&mut answer).unwrap();
        answer.trim_end().to_owned()
    }
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn reload_reads_files_again_and_keeps_what_was_typed() {
    let (folder, mut dialogue) = (Folder::new(), Dialogue::new());
    let file = folder.file("my terms.rpp", "import \"inner.rpp\"");
    folder.file("inner.rpp", "def f := Su");
    assert_eq!(dialogue.ask(&format!("load \"{file}\"\ndef g := f ;; f\ng 0")), "2");
    folder.file("inner.rpp", "def f := Pr");
    assert_eq!(dialogue.ask("reload\ng 0"), "-2");
    folder.file("inner.rpp", "def f := (");
    assert_eq!(dialogue.ask("reload\nf 0"), "-1");
    folder.file("inner.rpp", "def h := Su");
    assert_eq!(dialogue.ask("reload\nnames"), "terms: g, h");
    assert_eq!(dialogue.ask("g 0"), "-2");
    folder.file("inner.rpp", "def f := Su ;; Su");
    assert_eq!(dialogue.ask(&format!("load \"{file}\"\nf 0")), "2");
}

/// A tmux server of the test's own, with one window.
struct Terminal(Folder);

impl Terminal {
    fn new() -> Terminal {
        let terminal = Terminal(Folder::new());
        let state = format!("XDG_STATE_HOME={}", terminal.0.path(""));
        let rpp = format!("RPP={RPP}");
        terminal.tmux(&[
            "-u",
            "-f",
            "/dev/null",
            "new-session",
            "-d",
            "-x",
            "100",
            "-y",
            "100",
            "-e",
            &state,
            "-e",
            &rpp,
            "sh",
        ]);
        terminal
    }

    fn tmux(&self, arguments: &[&str]) -> String {
        let mut tmux = Command::new("tmux");
        capture(
            tmux.env_remove("NO_COLOR").args(["-S", &self.0.path("socket")]).args(arguments),
            "",
        )
        .success()
    }

    /// Types, and waits until the screen ends with the text. Gives the screen with its colours.
    fn keys(&self, keys: &[&str], awaited: &str) -> String {
        self.tmux(&[&["send-keys"], keys].concat());
        let deadline = Instant::now() + Duration::from_secs(60);
        loop {
            let screen = self.tmux(&["capture-pane", "-p"]);
            if screen.trim_end().ends_with(awaited) {
                return self.tmux(&["capture-pane", "-p", "-e"]);
            }
            assert!(Instant::now() < deadline, "no `{awaited}` at the end of:\n{screen}");
            std::thread::sleep(Duration::from_millis(50));
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

#[test]
#[ignore = "needs tmux"]
fn a_terminal_has_completion_history_and_a_harmless_ctrl_c() {
    let terminal = Terminal::new();
    terminal.keys(&["\"$RPP\" repl; \"$RPP\" repl", "Enter"], "rpp>");
    terminal.keys(&["def mine := Su", "Enter"], "mine := Su\nrpp>");
    terminal.keys(&["def other := (", "Enter"], "...>");
    terminal.keys(&["C-c"], "rpp>");
    terminal.keys(&[ENDLESS, "Enter"], "(Ctrl-C stops it)");
    terminal.keys(&["C-c"], "interrupted\nrpp>");
    terminal.keys(&["min", "Tab", " 41", "Enter"], "mine 41\n42\nrpp>");
    terminal.keys(&["C-d"], "or `help`.\nrpp>");
    terminal.keys(&["Up"], "rpp> mine 41");
}

#[test]
#[ignore = "needs tmux"]
fn colour_is_for_terminals_that_have_not_declined_it() {
    for (prefix, suffix, coloured) in
        [("", "", true), ("NO_COLOR=1", "", false), ("", "| cat", false)]
    {
        for call in ["draw Su 1", "path Su", "trace Su 1"] {
            let line = format!("{prefix} \"$RPP\" {call} {suffix}; echo finished; read line");
            let screen = Terminal::new().keys(&[&line, "Enter"], "\nfinished");
            assert_eq!(screen.contains('\x1b'), coloured, "{screen}");
        }
    }
}

#[test]
fn shells_get_completions_for_every_command() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = rpp(&["completions", shell]).success();
        assert!(script.contains("repl") && script.contains("no-labels"), "{shell}");
    }
}
