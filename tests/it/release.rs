//! What release 0.1.0 promised. The files in `tests/release/` and the values here are frozen.

use std::fmt::{Debug, Display};
use std::fs;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::process::Command;
use std::time::Duration;

use rpp::{Decision, Error, ErrorKind, Int, Limits, Program, Term, Verdict};
use serde_json::Value;

use crate::certificates::coq::make;
use crate::harness::{Folder, Output, ROOT, capture, command};
use crate::transcript::{self, Exchange};

fn frozen(name: &str) -> String {
    format!("{ROOT}/tests/release/{name}")
}

fn rpp(arguments: &[&str], input: &str) -> Output {
    capture(command(arguments).current_dir(frozen("files")), input)
}

/// Equality, but for fields that an object has gained.
fn extends(now: &Value, released: &Value) -> bool {
    match (now, released) {
        (Value::Object(now), Value::Object(released)) => {
            released.iter().all(|(key, old)| now.get(key).is_some_and(|new| extends(new, old)))
        }
        (Value::Array(now), Value::Array(released)) => {
            now.len() == released.len() && now.iter().zip(released).all(|(a, b)| extends(a, b))
        }
        _ => now == released,
    }
}

fn agrees(output: &Output, released: &Exchange) -> bool {
    let same = |(now, old): (&str, &str)| match [now, old].map(serde_json::from_str::<Value>) {
        [Ok(now), Ok(old)] if old.is_object() => extends(&now, &old),
        _ => now == old,
    };
    let (now, old) = (output.stdout.lines(), released.output.lines());
    output.status == released.status
        && match &released.pieces[..] {
            [] => now.clone().count() == old.clone().count() && now.zip(old).all(same),
            pieces => pieces.iter().all(|piece| output.stdout.contains(piece)),
        }
}

#[test]
fn commands_give_what_they_gave() {
    transcript::check("tests/release/commands.txt", |released| {
        let output = rpp(&released.arguments(), &released.input);
        (!agrees(&output, released)).then_some(output)
    });
}

/// Writes the project that `Client.v` cites.
fn certify(project: &str) {
    rpp(&["prove", "names.rpp", "procedures.rpp", "primrec.rpp", "--coq", project], "").success();
}

#[test]
fn certificates_keep_their_names() {
    let folder = Folder::new();
    certify(&folder.path(""));
    let read = |name| fs::read_to_string(folder.path(&format!("certificates/{name}.v"))).unwrap();
    let text = read("Definitions") + &read("Theorems");
    let declared: Vec<&str> = text.lines().filter_map(|line| line.split(' ').nth(1)).collect();
    let client = fs::read_to_string(frozen("Client.v")).unwrap();
    for cited in client.lines().filter_map(|line| line.strip_prefix("Check ")) {
        let name = cited.trim_start_matches('(').split([' ', '.']).next().unwrap();
        assert!(declared.contains(&name), "`{name}` is gone from:\n{text}");
    }
}

#[test]
#[ignore = "needs Coq"]
fn a_coq_file_that_cites_a_certificate_compiles() {
    let folder = Folder::new();
    let project = folder.path("");
    certify(&project);
    make(&project).success();
    fs::copy(frozen("Client.v"), folder.path("Client.v")).unwrap();
    let arguments = ["-Q", "theories", "RPP", "-Q", "certificates", "Certified", "Client.v"];
    capture(Command::new("coqc").args(arguments).current_dir(project), "").success();
}

#[test]
#[ignore = "needs gcc"]
fn a_c_program_that_calls_generated_code_runs() {
    let folder = Folder::new();
    let [order, root, client] = ["order.c", "root.c", "client"].map(|name| folder.path(name));
    rpp(&["compile", "-f", "procedures.rpp", "order", "--to", "c", "-o", &order], "").success();
    rpp(&["compile", "sqrt", "--to", "c", "--name", "root", "--output", &root], "").success();
    let arguments = ["-std=c11", &frozen("client.c"), &order, &root, "-o", &client];
    capture(Command::new("gcc").args(arguments), "").success();
    capture(&mut Command::new(client), "").success();
}

#[test]
fn the_rust_api_keeps_its_traits_and_signatures() {
    fn shared<T: Clone + Debug + Send + Sync + Unpin + 'static>() {}
    fn plain<T: Copy + UnwindSafe + RefUnwindSafe>() {}
    fn compared<T: Eq>() {}
    fn shown<T: Display>() {}
    fn fresh<T: Default>() {}
    fn error<T: std::error::Error>() {}
    let _ = [shared::<Program>, shared::<Term>, shared::<Decision>, shared::<Error>, shared::<Int>];
    let _ = [shared::<Limits>, shared::<Verdict>, shared::<ErrorKind>];
    let _ = [plain::<Limits>, plain::<Verdict>, plain::<ErrorKind>];
    let _ = [compared::<Term>, compared::<Verdict>, compared::<ErrorKind>];
    let _ = [shown::<Term>, shown::<Decision>, fresh::<Program>, fresh::<Limits>, error::<Error>];

    let mut program: Program = Program::default();
    let loaded: Result<(), Error> = program.load_file(frozen("files/procedures.rpp"));
    loaded.unwrap();
    let haar: Term = program.term("haar").unwrap();
    let limits: Limits = Limits::default().timeout(Duration::from_secs(600)).max_digits(50_usize);
    let wires: Vec<dashu_int::IBig> = haar.run_within([7_u8, 20], limits).unwrap();
    assert_eq!(wires, [13, 13, 0, 0, 0, 0, 0, 0].map(Int::from));
    assert_eq!((haar.arity(), haar.inverse().to_string()), (8_usize, "haar⁻¹".to_owned()));
    let mut undone = haar.inverse().run(wires).unwrap();
    assert_eq!(undone[..2], [7, 20].map(Int::from));
    haar.ev(&mut undone);
    assert_eq!(undone[..2], [13, 13].map(Int::from));
    assert_eq!(program.term("It Su").unwrap(), program.term("inc").unwrap());
}

#[test]
fn the_rust_api_keeps_its_verdicts_and_errors() {
    let mut program = Program::new();
    let claims = "theorem yes : 1 < 2\ntheorem no (n : ℤ) : ‹inc› [n, 0] = [n, n]";
    program.load_str("a.rpp", claims).unwrap();
    program.load_str("b.lean", "lemma other (f : rpp) : f⁻¹⁻¹ = f := by simp").unwrap();
    for decisions in [program.prove(), program.prove_within(Limits::default())] {
        let found = decisions.iter().map(|one| (one.name(), one.verdict(), one.counterexample()));
        assert_eq!(
            found.collect::<Vec<_>>(),
            [
                ("yes", Verdict::Proved, None),
                ("no", Verdict::Refuted, Some(&[("n".to_owned(), Int::from(-1))][..])),
                ("other", Verdict::Skipped, None),
            ]
        );
    }
    assert_ne!(Verdict::Unknown, Verdict::Skipped);

    let failed = program.load_str("c.rpp", "def good := Su\ndef bad := Su ;;").unwrap_err();
    assert_eq!(failed.kind(), ErrorKind::Input);
    assert_eq!(program.term("good").unwrap_err().kind(), ErrorKind::Input);
    program.load_file(frozen("files/statements.rpp")).unwrap();
    let run = |name, limits| program.term(name).unwrap().run_within([3], limits).unwrap_err();
    assert_eq!(run("leaks", Limits::default()).kind(), ErrorKind::BrokenPromise);
    assert_eq!(run("constant", Limits::default().max_digits(20)).kind(), ErrorKind::Limit);
}
