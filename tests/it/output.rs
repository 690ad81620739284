//! No output destroys data or passes for what it is not, and no status is given before it is known.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::harness::{Folder, Output, RPP, capture, command, rpp};

#[test]
fn a_failure_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::new();
    let old = folder.file("out.c", "old");
    rpp(&["compile", "unknown", "--to", "c", "-o", &old]).fails(2, &["unknown name"]);
    // The disk takes only the first block of the new file.
    let script = "trap '' XFSZ && ulimit -f 1 && exec \"$@\"";
    let arguments = ["-c", script, "sh", RPP, "compile", "sqrt", "--to", "c", "--main", "-o", &old];
    capture(Command::new("sh").args(arguments), "").fails(2, &["cannot write", "out.c"]);
    assert_eq!(fs::read_to_string(&old).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}

#[test]
fn links_and_permissions_survive() {
    let folder = Folder::new();
    let (file, link) = (folder.file("file", "old"), folder.path("link"));
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    rpp(&["draw", "inc", "-o", &link]).success();
    assert_eq!(fs::read_to_string(&file).unwrap(), rpp(&["draw", "inc"]).stdout);
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_place_that_cannot_hold_a_file_is_named() {
    let folder = Folder::new();
    rpp(&["draw", "inc", "-o", &folder.path("no/such")]).fails(2, &["folder does not exist"]);
    rpp(&["draw", "inc", "-o", &folder.path("")]).fails(2, &["is a directory"]);
}

/// Runs a line of shell in the folder, with `$0` for `rpp`.
fn shell(folder: &Folder, line: &str) -> Output {
    capture(Command::new("sh").args(["-c", line, RPP]).current_dir(folder.path("")), "")
}

#[test]
fn no_output_replaces_an_input() {
    let folder = Folder::new();
    let sources = [
        ("main", "import \"inner\"\ntheorem t : 1 < 2"),
        ("inner", "proc f(a, b) { a += b }"),
        ("script", "draw Su -o script"),
    ];
    sources.iter().for_each(|(name, text)| drop(folder.file(name, text)));
    symlink("inner", folder.path("soft")).unwrap();
    fs::hard_link(folder.path("inner"), folder.path("hard")).unwrap();
    shell(&folder, "\"$0\" prove main --coq project").success();
    fs::remove_file(folder.path("project/certificates/Proofs.v")).unwrap();
    symlink("../../inner", folder.path("project/certificates/Proofs.v")).unwrap();
    let mut lines = Vec::new();
    for call in ["compile f --to c", "compile f --to pisa", "draw f", "path f"] {
        let names = ["main", "./inner", "soft", "hard", "project/../main"];
        lines.extend(names.map(|name| format!("\"$0\" {call} -f main -o {name}")));
    }
    lines.extend(
        [
            "\"$0\" draw f -f /dev/stdin -o inner < inner",
            "\"$0\" draw f -f inner -o /dev/stdout >> inner",
            "\"$0\" compile f --to c -f main >> inner",
            "\"$0\" prove main >> main",
            "\"$0\" run Su --batch < script >> script",
            "\"$0\" repl < script >> script",
            "\"$0\" prove main --coq project",
            "\"$0\" repl --stop-on-error < script",
            "printf 'load main\\ndef g := f\\npath g -o inner' | \"$0\" repl --stop-on-error",
        ]
        .map(String::from),
    );
    for line in lines {
        shell(&folder, &line).fails(2, &["would destroy the input"]);
    }
    shell(&folder, "cp inner more && \"$0\" show f --inverse -f more >> more").success();
    for (name, text) in sources {
        assert_eq!(fs::read_to_string(folder.path(name)).unwrap(), text);
    }
}

#[test]
fn an_open_descriptor_is_written_where_it_stands() {
    let (folder, picture) = (Folder::new(), rpp(&["draw", "inc"]).stdout);
    symlink("/dev/stdout", folder.path("link")).unwrap();
    for place in [
        "/dev/stdout >> log",
        "/dev/fd/1 >> log",
        "link >> log",
        "/dev/stderr 2>> log",
        "/dev/fd/3 3>> log",
    ] {
        let line = format!("echo old > log; \"$0\" draw inc -o {place}; cat log");
        assert_eq!(shell(&folder, &line).stdout, format!("old\n{picture}"), "{place}");
    }
    let line = "{ echo old; \"$0\" draw inc -o /dev/stdout; echo new; } > log; cat log";
    assert_eq!(shell(&folder, line).stdout, format!("old\n{picture}new\n"));
}

#[test]
fn a_name_gets_the_format_that_it_asks_for_or_a_refusal() {
    let folder = Folder::new();
    for call in [
        "draw inc -o a.png",
        "draw inc -o a.PDF",
        "draw inc --format svg -o a.png",
        "draw inc -o a.c",
        "path inc -o a.jpg",
        "path inc --format latex -o a.pdf",
        "compile inc --to c -o a.pal",
        "compile inc --to c -o a.o",
        "compile inc --to c -o a.rpp",
        "compile inc --to pisa -o a.c",
    ] {
        shell(&folder, &format!("\"$0\" {call}")).fails(2, &["and this would be"]);
    }
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 0);
    for (call, name, mark) in [
        ("draw inc", "a.htm", "<html"),
        ("draw inc", "a.tikz", "tikzpicture"),
        ("draw inc", "a.out", "──"),
        ("draw inc --format svg", "a.txt", "<svg"),
        ("compile inc --to c", "a.cpp", "rpp_inc"),
    ] {
        let written = shell(&folder, &format!("\"$0\" {call} -o {name} && cat {name}")).success();
        assert!(written.contains(mark), "{name}");
    }
}

/// The exit status when nobody reads standard output.
fn status_unread(arguments: &[&str], input: &str) -> i32 {
    let (folder, (reader, writer)) = (Folder::new(), std::io::pipe().unwrap());
    drop(reader);
    let input = fs::File::open(folder.file("input", input)).unwrap();
    let status = command(arguments).stdin(input).stdout(writer).stderr(Stdio::null()).status();
    status.unwrap().code().unwrap()
}

#[test]
fn a_closed_pipe_hides_no_verdict_and_loses_no_project() {
    let folder = Folder::new();
    let good = folder.file("good.rpp", "theorem yes : 1 < 2");
    let bad = folder.file(
        "bad.rpp",
        "theorem yes : 1 < 2\ntheorem no : 2 < 1\nproc leak(x) { local t { t += x } }",
    );
    let project = folder.path("project");
    assert_eq!(status_unread(&["prove", &good], ""), 0);
    assert_eq!(status_unread(&["prove", &bad, "--json"], ""), 1);
    assert_eq!(status_unread(&["prove", &bad, "--coq", &project], ""), 1);
    let theorems = fs::read_to_string(folder.path("project/certificates/Theorems.v")).unwrap();
    assert!(theorems.contains("Theorem yes"));
    assert_eq!(status_unread(&["trace", "-f", &bad, "leak", "1"], ""), 1);
    let script = ["repl", "-f", &bad, "--stop-on-error"];
    assert_eq!(status_unread(&script, "prove"), 1);
    assert_eq!(status_unread(&script, "Su 1\nprove"), 141);
    let lossy = ";; pendulum pal file\nSTART\nADDI $1 5\nEMIT $1\nFINISH\n";
    assert_eq!(status_unread(&["pisa", "-", "--round-trip"], lossy), 1);
    assert_eq!(status_unread(&["pisa", "-"], lossy), 0);
    assert_eq!(status_unread(&["run", "Su"], ""), 0);
}

#[test]
#[cfg(target_os = "linux")]
fn no_signal_leaves_coq_running() {
    let wait_until = |what: &str, holds: &dyn Fn() -> bool| {
        let deadline = Instant::now() + Duration::from_secs(60);
        while !holds() {
            assert!(Instant::now() < deadline, "{what}");
            std::thread::sleep(Duration::from_millis(10));
        }
    };
    for signal in ["TERM", "HUP", "USR1", "KILL"] {
        let folder = Folder::new();
        let (file, noted) = (folder.file("a.rpp", "theorem t : 1 < 2"), folder.path("pid"));
        // Like the wrapper of a package manager, it leaves the work to a child.
        let script = format!(
            "#!/bin/sh\n[ $1 = --print-version ] && exit\nsleep 100 &\necho $! > '{noted}'\nwait\n"
        );
        fs::set_permissions(folder.file("coqc", script), fs::Permissions::from_mode(0o755))
            .unwrap();
        let path = format!("{}:{}", folder.path(""), std::env::var("PATH").unwrap());
        let mut prove = command(&["prove", &file, "--check"]);
        prove.env("PATH", path).env("XDG_CACHE_HOME", folder.path("cache")).stdout(Stdio::null());
        let mut prove = prove.spawn().unwrap();
        let pid = || fs::read_to_string(&noted).unwrap_or_default();
        wait_until("Coq never started", &|| pid().ends_with('\n'));
        shell(&folder, &format!("kill -s {signal} {}", prove.id())).success();
        assert!(!prove.wait().unwrap().success());
        let state = || fs::read_to_string(format!("/proc/{}/stat", pid().trim()));
        wait_until("Coq still runs", &|| state().map_or(true, |state| state.contains(") Z ")));
    }
}
