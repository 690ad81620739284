//! The command line is a shell over the API, and the API needs only what its host gives.

use std::collections::BTreeMap;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use rpp::emulator::{Assembly, Options, Streams};
use rpp::{
    Assistant, COptions, Compiled, DrawOptions, Engine, Error, ErrorKind, Format, Host, Int, Job,
    ProofFile,
};
use rpp::{Labels, Limits, Move, PathOptions, Program, ProveOptions, Severity, ShowOptions};
use rpp::{TraceOptions, Verdict};

use crate::architecture::sources;
use crate::harness::{ROOT, rpp, rpp_with_input};

#[test]
fn the_command_line_uses_only_the_public_api() {
    let sources = sources();
    assert!(sources.iter().any(|(path, _)| path == "cli/run.rs"));
    for (path, code) in sources {
        if path.starts_with("cli/") {
            for rest in code.split("crate::").skip(1) {
                let used = rest.lines().next().unwrap();
                assert!(used.starts_with("api") || used.starts_with("cli"), "{path} uses {used}");
            }
            let upwards = if path == "cli/mod.rs" { "super::" } else { "super::super" };
            assert!(!code.contains(upwards), "{path} has `{upwards}`");
        }
        // So what `cli` sees of `api` is what any other crate sees.
        assert!(!path.starts_with("api/") || !code.contains("pub(crate)"), "{path}");
        assert!(path != "api/mod.rs" || !code.contains("pub(super)"), "{path}");
    }
}

#[test]
fn nothing_under_the_command_line_reaches_for_the_system() {
    let manifest = include_str!("../../Cargo.toml");
    let (everywhere, _) = manifest.split_once("[target.").unwrap();
    let crates = ["clap", "ctrlc", "rustyline", "tempfile", "terminal_size"];
    crates.iter().for_each(|name| assert!(!everywhere.contains(name), "{name}"));
    let modules = ["fs", "env", "process", "thread", "net"].map(|name| format!("std::{name}"));
    let others = "Instant SystemTime stdin( stdout( stderr( println! print! dbg! \
                  .canonicalize( .exists() .is_file() .is_dir() .read_dir( .metadata(";
    let crates = crates.map(|name| format!("{name}::"));
    for (path, code) in sources() {
        let allowed: &[&str] = match &*path {
            "api/system.rs" | "main.rs" => continue,
            _ if path.starts_with("cli/") => continue,
            "limits.rs" => &["std::thread", "with_deep_stack"],
            "api/host.rs" | "fuzz.rs" => &["with_deep_stack"],
            _ => &[],
        };
        let words = modules.iter().chain(&crates).map(String::as_str);
        for word in words.chain(others.split(' ')).chain(["with_deep_stack"]) {
            assert!(allowed.contains(&word) || !code.contains(word), "{path} has `{word}`");
        }
    }
}

/// With files in memory and no threads. Each reading of the clock is a second after the last.
fn hosted(files: &[(&str, &str)]) -> Program {
    let files = files.iter().map(|&(path, text)| (PathBuf::from(path), text.to_owned()));
    let seconds = AtomicU64::new(0);
    let clock = move || Duration::from_secs(seconds.fetch_add(1, Ordering::Relaxed));
    Program::with_host(Host::new(BTreeMap::from_iter(files), clock))
}

fn job(program: &Program) -> Job {
    Job::new(program.host(), Limits::default())
}

#[test]
fn every_format_takes_its_files_from_the_host() {
    let mut program = hosted(&[
        ("a/main.rpp", "import \"../b/two.lean\"\nimport \"three.rl\""),
        ("b/two.lean", "import one\ndef two := one ;; one"),
        ("b/one.lean", "def one := Su"),
        ("a/three.rl", "import Unit.* module Three { def three := unit;unit;unit }"),
        ("a/deep/any.rl", "module Unit { def unit := inc }"),
    ]);
    program.load_file("a/main.rpp").unwrap();
    assert_eq!(program.term("two ;; three").unwrap().run([0]).unwrap(), [Int::from(5)]);
    let on_disk = format!("{ROOT}/examples/loops.rpp");
    assert_eq!(program.load_file(&on_disk).unwrap_err().kind(), ErrorKind::Input);
    assert!(Assembly::from_file(program.host(), Path::new(&on_disk)).is_err());
    let misspelt = program.load_file("a/mian.rpp").unwrap_err();
    assert_eq!(misspelt.diagnostics()[0].help(), Some("did you mean `main.rpp`?"));
}

/// Each kind of long work, on input that would take it years.
fn endless_work(program: &Program, job: &dyn Fn() -> Job) -> Vec<Error> {
    let (term, values) =
        (program.term("spin").unwrap(), || vec![Int::from(10).pow(30), Int::ONE << 50]);
    let mut picture = DrawOptions::default();
    picture.labels = Labels::Values(values());
    let spin = ";; pendulum pal file\nSTART\na: BNE $2 $0 b\nADDI $2 1\nb: BRA a\nFINISH";
    let mut forever = Options::default();
    forever.max_steps = u64::MAX;
    vec![
        term.runner(Engine::Fast).run(values(), &job()).unwrap_err(),
        term.runner(Engine::Reference).run(values(), &job()).unwrap_err(),
        term.draw(&picture, &job()).unwrap_err(),
        term.plot_path(values(), &PathOptions::default(), &job()).unwrap_err(),
        term.trace(values(), &TraceOptions::default(), &job()).unwrap().stopped.unwrap(),
        term.debug(values(), false).unwrap().make(Move::Continue, &job()).unwrap_err(),
        program.describe("spin", ShowOptions::default(), &job()).unwrap_err(),
        Assembly::new("a.pal", spin)
            .unwrap()
            .run(&forever, Streams::default(), &job())
            .unwrap_err(),
    ]
}

#[test]
fn all_long_work_obeys_the_hosts_clock_and_can_be_cancelled() {
    let mut program = hosted(&[]);
    let text = "proc spin(n, x, y) { repeat n { x -= y / 1000; y += x / 999 + 1 } }\n\
                theorem far : ‹spin› [10 ^ 30, 2 ^ 50, 0] = [0, 0, 0]";
    program.load_str("spin.rpp", text).unwrap();
    let soon = Limits::default().timeout(Duration::from_secs(10));
    for error in endless_work(&program, &|| Job::new(program.host(), soon)) {
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("time"), "{error}");
    }
    assert_eq!(program.prove_within(soon)[0].limit().unwrap().kind(), ErrorKind::Limit);
    let cancelled = || {
        let asked = AtomicU64::new(0);
        let is_enough = move || asked.fetch_add(1, Ordering::Relaxed) == 10;
        Job::cancelled_when(program.host(), Limits::default(), is_enough)
    };
    for error in endless_work(&program, &cancelled) {
        assert_eq!(error.kind(), ErrorKind::Cancelled, "{error}");
    }
    let (job, far) = (cancelled(), program.theorem("far").unwrap());
    let decision = program.prover(ProveOptions::default(), &job).decide(&far);
    assert_eq!(decision.unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(job.steps() > 0 && job.check().is_err());
}

#[test]
fn a_server_may_share_values_between_threads_and_catch_panics() {
    fn sturdy<T: Send + Sync + UnwindSafe + RefUnwindSafe>(_: &T) {}
    let mut program = hosted(&[]);
    program.load_str("a.rpp", "theorem t : 2 < 1").unwrap();
    let (term, error) = (program.term("inc").unwrap(), program.term("(").unwrap_err());
    sturdy(&(&program, &term, &error, program.prove()));
    let (mut runner, job) = (term.runner(Engine::Fast), job(&program));
    let worker = std::thread::spawn(move || runner.run(vec![2.into(), 3.into()], &job));
    assert_eq!(worker.join().unwrap().unwrap(), [2, 5].map(Int::from));
}

#[test]
fn errors_and_warnings_are_data() {
    let mut program = hosted(&[]);
    let error =
        program.load_str("a.rpp", "def é := Su\ndef é := Pr\ndef g := nothing").unwrap_err();
    let [twice, unknown] = error.diagnostics() else { panic!("{error}") };
    let place = twice.place().unwrap();
    assert_eq!((place.file(), place.start(), place.end()), ("a.rpp", (2, 5), (2, 6)));
    assert_eq!(twice.related().next().unwrap().0.start(), (1, 5));
    assert_eq!(unknown.place().unwrap().text(), "nothing");

    let text = "theorem t : 1 < 2 := rfl\nproc leak(x) {\n  local t { t += x }\n}";
    program.load_str("b.rpp", text).unwrap();
    let severities: Vec<_> = program.take_warnings().iter().map(|one| one.severity()).collect();
    assert_eq!((severities, program.take_warnings().len()), (vec![Severity::Warning], 0));
    let broken = program.term("leak").unwrap().run([3]).unwrap_err();
    assert_eq!(broken.diagnostics()[0].place().unwrap().to_string(), "b.rpp:3");
}

#[test]
fn a_complaint_of_coq_takes_only_its_theorem_and_the_users_of_that() {
    let mut program = hosted(&[]);
    let text = "def up := It (Su ;; Su)\n\
        theorem first (n : ℕ) : ‹up› [n, 41] = [n, 41 + 2 * n]\n\
        theorem user (n : ℕ) : ‹up ;; Sw› [n, 41] = [41 + 2 * n, n] := by use first(n)\n\
        theorem other : 1 < 2\ntheorem wrong : 2 < 1";
    program.load_str("a.rpp", text).unwrap();
    let mut options = ProveOptions::default();
    assert!(program.prover(options, &job(&program)).certificates(Assistant::Coq, &[]).is_err());
    options.certify = true;
    let mut prover = program.prover(options, &job(&program));
    assert!(prover.decide(&Program::new().theorem("inc_def").unwrap()).is_err());
    let mut decisions = ["first", "user", "other", "wrong"]
        .map(|name| prover.decide(&program.theorem(name).unwrap()).unwrap());
    let certificates = prover.certificates(Assistant::Coq, &decisions).unwrap();
    let checked: Result<(), ()> = certificates.check(&mut decisions, |files| {
        let ProofFile { name, text, .. } = files.last().unwrap();
        let line = text.lines().position(|line| line.starts_with("Theorem first"));
        let said =
            |line| format!("File \"./{name}\", line {}, characters 0-4:\nError: No.", line + 1);
        let fared = |file: &ProofFile| match line.filter(|_| file.name == *name) {
            Some(line) => Compiled::new(name, false, &said(line)),
            None => Compiled::new(file.name, true, ""),
        };
        Ok(files.iter().filter(|file| !file.is_theory).map(fared).collect())
    });
    checked.unwrap();
    let accepted = decisions.each_ref().map(|one| one.checks().next().map(|it| it.1.is_ok()));
    assert_eq!(accepted, [Some(false), Some(false), Some(true), None]);
    assert_eq!((decisions[3].verdict(), decisions[3].place().start()), (Verdict::Refuted, (5, 1)));
}

#[test]
fn the_api_gives_what_the_commands_print() {
    let program = hosted(&[]);
    let (term, job) = (program.term("mul").unwrap(), job(&program));
    let values = || vec![Int::from(7), Int::from(6)];
    let mut picture = DrawOptions::default();
    picture.format = Format::Svg;
    let code = term.to_pisa(&values()).unwrap();
    for (arguments, text) in [
        ("show mul", program.describe("mul", ShowOptions::default(), &job).unwrap().to_string()),
        ("draw mul --format svg", term.draw(&picture, &job).unwrap()),
        ("path mul 7 6", term.plot_path(values(), &PathOptions::default(), &job).unwrap()),
        ("trace mul 7 6", term.trace(values(), &TraceOptions::default(), &job).unwrap().table),
        ("compile mul --to c", term.to_c(&COptions::default()).unwrap()),
        ("compile mul 7 6 --to pisa", code.clone()),
    ] {
        assert_eq!(rpp(&arguments.split(' ').collect::<Vec<_>>()).stdout, text, "{arguments}");
    }
    let run =
        Assembly::new("a.pal", &code).unwrap().run(&Options::default(), Streams::default(), &job);
    assert_eq!(rpp_with_input(&["pisa", "-", "--json"], code).success(), run.unwrap().to_json());
}

#[test]
fn the_default_host_gives_every_call_a_stack_for_the_deepest_term() {
    let text = format!("{}Su{}", "(Su ;; ".repeat(20_000), ")".repeat(20_000));
    let program = Program::new();
    let (term, job) = (program.term(&text).unwrap(), job(&program));
    for engine in [Engine::Fast, Engine::Reference] {
        assert_eq!(term.runner(engine).run(vec![], &job).unwrap(), [Int::from(20_001)]);
    }
    assert_eq!(term, program.term(&text).unwrap());
    assert!(term.to_c(&COptions::default()).unwrap().contains("20001"));
    let mut debugger = term.debug(vec![], false).unwrap();
    debugger.make(Move::Continue, &job).unwrap();
    assert_eq!(debugger.status(false), "20001\n  at the end\n");
}
