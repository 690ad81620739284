//! `rpp pisa --check`

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use fastrand::Rng;

use crate::harness::{Folder, Output, capture, command, entries, rpp};

const CACHE: &str = env!("CARGO_TARGET_TMPDIR");
const AGREES: &str = "the certified emulator agrees";

/// Each mnemonic that changes a register, under its operands.
const UPDATES: [(&str, &str); 5] = [
    ("d", "NEG"),
    ("ds", "ADD SUB XOR RLV RRV"),
    ("dc", "ADDI XORI RL RR"),
    ("dst", "ANDX ORX NORX SLTX SLLVX SRAVX SRLVX"),
    ("dsc", "ANDIX ORIX SLTIX SLLX SRAX SRLX"),
];

/// Lines may be parted by ` / `.
fn source(body: &str) -> String {
    format!(";; pendulum pal file\n{}\n", body.replace(" / ", "\n"))
}

fn checked(source: &str, arguments: &[&str]) -> Output {
    let mut command = command(&["pisa", "-", "--check"]);
    capture(command.args(arguments).env("XDG_CACHE_HOME", CACHE), source)
}

#[track_caller]
fn accepted(source: &str, arguments: &[&str]) -> serde_json::Value {
    let output = checked(source, &[arguments, &["--json"]].concat());
    assert_eq!(output.json()["lean"], "accepted", "{}\n{source}", output.stderr);
    output.json()
}

fn word(rng: &mut Rng) -> i32 {
    let edges = [0, 1, -1, 31, 32, 33, -32, 64, i32::MIN, i32::MAX];
    if rng.bool() { edges[rng.usize(..edges.len())] } else { rng.i32(..) }
}

fn shown(word: i32) -> String {
    format!("XORI $20 {word} / SHOW $20 / XORI $20 {word}")
}

/// Every update, in a random order, on `$3` to `$8`.
fn updates(rng: &mut Rng) -> Vec<String> {
    let mut lines = Vec::new();
    for (operands, mnemonics) in UPDATES {
        for mnemonic in mnemonics.split(' ') {
            let d = rng.usize(..6);
            let operands = operands.chars().map(|kind| match kind {
                'd' => format!(" ${}", 3 + d),
                'c' => format!(" {}", word(rng)),
                _ => format!(" ${}", 3 + (d + rng.usize(1..6)) % 6),
            });
            lines.push(mnemonic.to_owned() + &operands.collect::<String>());
        }
    }
    rng.shuffle(&mut lines);
    lines
}

/// It has every instruction but `EMIT`, unless it `emits`, and halts both ways.
fn random_program(rng: &mut Rng, emits: bool) -> String {
    let mut lines = updates(rng);
    let tests = ["BEQ $9 $10", "BNE $9 $10", "BGEZ $9", "BGTZ $9", "BLEZ $10", "BLTZ $10"];
    for (n, (test, body)) in tests.iter().zip(updates(rng)).enumerate() {
        lines.push(format!("a{n}: {test} b{n} / {body} / b{n}: {test} a{n}"));
    }
    for address in ["cell".to_owned(), rng.i32(-3..0).to_string(), (1 << 30).to_string()] {
        let d = rng.u8(3..9);
        lines.push(format!("XORI $11 {address} / EXCH ${d} $11 / XORI $11 {address}"));
    }
    for header in [0, 1, 0x10, 0x200, 0x201] {
        lines.push(format!("{} / SHOW ${} / {}", shown(header), rng.u8(3..9), shown(0xFF00)));
    }
    lines.extend(["BRA f", "RBRA f", "XOR $9 $3", "ADDI $10 -1"].map(String::from));
    lines.extend(emits.then(|| format!("EMIT ${}", rng.u8(3..9))));
    rng.shuffle(&mut lines);
    let (main, routine) = (lines.join(" / "), updates(rng).join(" / "));
    source(&format!(
        "top: BRA end / f: SWAPBR $2 / NEG $2 / {routine} / end: BRA top / .start main / \
         main: START / {main} / FINISH / cell: DATA {}",
        word(rng)
    ))
}

#[test]
#[ignore = "needs lean"]
fn the_certified_emulator_passes_the_vectors_of_pendvm() {
    let vectors = include_str!("../../cases/pisa-vectors.jsonl");
    assert_eq!(vectors.lines().count(), 40);
    for line in vectors.lines() {
        let vector: serde_json::Value = serde_json::from_str(line).unwrap();
        let run = accepted(vector["source"].as_str().unwrap(), &["--round-trip", "--energy"]);
        for field in ["output", "steps", "registers"] {
            assert_eq!(run[field], vector[field], "{line}");
        }
    }
}

#[test]
#[ignore = "needs lean"]
fn the_emulators_agree_on_random_programs_both_ways() {
    for seed in 0..32 {
        let (mut rng, emits) = (Rng::with_seed(seed), seed % 4 == 0);
        let program = random_program(&mut rng, emits);
        let settings: Vec<_> = (3..11).map(|r| format!("--set=${r}={}", word(&mut rng))).collect();
        let mut arguments = vec!["--round-trip", "--energy", "--result=$4", "--set=cell=-7"];
        arguments.extend(settings.iter().map(String::as_str));
        arguments.extend((seed % 8 == 0).then_some("--radix=16"));
        arguments.extend((seed % 3 == 1).then_some("--inverse"));
        let run = accepted(&program, &arguments);
        assert!(emits || run["restored"] == true, "{program}");
    }
}

#[test]
#[ignore = "needs lean"]
fn the_printers_agree() {
    let mut rng = Rng::with_seed(1);
    let floats = [0.0, -0.0, 0.0078125, 0.0234375, 1.6777215e7, 1.0000005e7, 1e-40, 1e-5, 1e11];
    let floats = floats.into_iter().chain([f32::MAX, f32::NEG_INFINITY, -f32::NAN, 0.99999994]);
    let floats = floats.map(|float| float.to_bits() as i32).chain((0..300).map(|_| rng.i32(..)));
    let mut words: Vec<i32> = floats.flat_map(|it| [0x200, it, 0xFF00, 0x201, it, -1]).collect();
    words.extend([0x100, 0x6c6c_6548, -1, 0x4100_4241, 0x6f, 0x10011, -2, 0x300, 10, 0xFF00]);
    let lines: Vec<_> = words.into_iter().map(shown).collect();
    let emits = "ADDI $1 -42 / EMIT $1 / ADDI $1 -123456789 / EMIT $1 / EMIT $1";
    accepted(&source(&format!("{emits} / {} / FINISH", lines.join(" / "))), &["--energy"]);
}

#[test]
#[ignore = "needs lean"]
fn a_run_that_stops_early_is_compared_up_to_there() {
    let endless = "a: BNE $2 $0 b / ADDI $2 1 / SHOW $0 / b: BRA a";
    let filling = "a: BNE $2 $0 b / ADDI $2 -1 / XOR $1 $2 / EXCH $1 $2 / b: BRA a";
    for (body, arguments, status, cause) in [
        ("START", &[][..], 2, "there is no instruction"),
        ("START / DATA 1", &["--round-trip", "--energy"], 2, "a data cell"),
        ("ADDI $2 1 / EXCH $1 $2", &[], 2, "holds an instruction"),
        ("ADDI $1 0x7FFFFFFF / ADDI $1 1 / FINISH", &["--check-overflow"], 3, "overflow"),
        (endless, &["--max-steps=200001"], 3, "--max-steps"),
        (endless, &["--max-steps=0"], 3, "--max-steps"),
        ("START / DATA 1", &["--max-steps=1"], 3, "--max-steps"),
    ] {
        checked(&source(body), arguments).fails(status, &[cause, AGREES]);
    }
    for (body, limit) in [(filling, "--max-memory=1"), (endless, "--timeout=0.1")] {
        let output = checked(&source(body), &[limit]).fails(3, &[]);
        assert!(!output.stderr.contains(AGREES), "{output:?}");
    }
    let restarting = source("START / ADDI $1 1 / START / FINISH");
    checked(&restarting, &["--round-trip"]).fails(0, &["restored", AGREES]);
}

/// The `lean` here is a mock, whose emulator is the real one with its request edited.
#[test]
#[ignore = "needs lean"]
fn an_emulator_that_misreads_an_instruction_is_noticed() {
    let program = source(
        "START / ADDI $1 6 / RL $1 1 / ADDI $2 99 / XORI $3 5 / EXCH $3 $2 / \
         ADDI $4 7 / SHOW $0 / SHOW $4 / ADDI $4 -7 / XORI $5 1 / XORI $5 1 / FINISH",
    );
    accepted(&program, &[]);
    let mut built = entries(&Path::new(CACHE).join("rpp/lean"));
    built.retain(|entry| entry.to_str().unwrap().ends_with("-emulator"));
    let real = built.iter().max_by_key(|it| it.metadata().unwrap().modified().unwrap()).unwrap();
    let folder = Folder::new();
    let script = |name, text: String| {
        let path = folder.file(name, format!("#!/bin/sh\n{text}\n"));
        fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
        path
    };
    let editing = "sed \"$EDIT\" \"$1\" > \"$1.edited\"";
    let edited = script("edited", format!("{editing}; exec {real:?} \"$1.edited\" \"$2\""));
    script("bin/lean", format!("echo {:?}", folder.path("")));
    script("bin/leanc", format!("while [ \"$1\" != -o ]; do shift; done; cp {edited:?} \"$2\""));
    let run = |edit: &str| {
        let mut command = command(&["pisa", "-", "--check", "--json", "--energy", "--round-trip"]);
        command.env("PATH", folder.path("bin:/usr/bin:/bin")).env("EDIT", edit);
        capture(command.env("XDG_CACHE_HOME", folder.path("cache")), &program)
    };
    assert_eq!(run("").json()["lean"], "accepted");
    for (edit, difference) in [
        ("s/^RL /RR /", "$1: 12 here and 3 in Lean"),
        ("s/^XORI 3 0 0 5/XORI 3 0 0 0/", "[99]: 5 here and 0 in Lean"),
        ("s/^SHOW 4/SHOW 1/", "the output is \"7\" here and \"12\" in Lean"),
        ("s/^XORI 5 0 0 1/FINISH 0 0 0 0/", "steps: 12 here and 10 in Lean"),
        ("s/^XORI 5 0 0 1/XORI 5 0 0 3/", "bits toggled: "),
        ("s/^FINISH/START/", "the next step: a halt here and possible in Lean"),
        ("/^round-trip/d", "after the way back, steps: 12 here and missing in Lean"),
    ] {
        let output = run(edit).fails(1, &["the certified emulator disagrees", difference]);
        assert_eq!(output.json()["lean"], "rejected");
    }
}

#[test]
fn without_lean_the_check_says_how_to_install_it() {
    let mut command = command(&["pisa", "-", "--check"]);
    let output = capture(command.env("PATH", "/nonexistent"), source("EMIT $0 / FINISH"));
    assert_eq!(output.fails(2, &["`--check` needs Lean", "elan toolchain install"]).stdout, "");
    rpp(&["pisa", "-", "--check=coq"]).fails(2, &["lean"]);
}
