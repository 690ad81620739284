use super::*;

fn image(body: &str) -> Image {
    assemble(&format!("{HEADER}\n{}", body.replace(" / ", "\n"))).expect(body)
}

fn halted(image: &Image) -> Emulator<'_> {
    let mut machine = Emulator::new(image, Options::default());
    assert_eq!(machine.run(10_000_000, &mut ()), Stop::Halted);
    machine
}

fn runs_back(image: &Image) -> bool {
    let mut machine = halted(image);
    let steps = machine.steps;
    machine.retrace();
    assert_eq!(machine.run(steps, &mut ()), Stop::Paused);
    machine.is_back_at(&Emulator::new(image, Options::default()))
}

fn printed(words: &[i32]) -> String {
    let show = |word| format!("XORI $1 {word} / SHOW $1 / XORI $1 {word} / ");
    let image = image(&(words.iter().map(show).collect::<String>() + "FINISH"));
    String::from_utf8(halted(&image).output().clone()).unwrap()
}

#[test]
fn every_vector_matches_pendvm_and_runs_back() {
    let vectors = include_str!("../../tests/cases/pisa-vectors.jsonl");
    assert_eq!(vectors.lines().count(), 40);
    for line in vectors.lines() {
        let vector: serde_json::Value = serde_json::from_str(line).unwrap();
        let image = assemble(vector["source"].as_str().unwrap()).unwrap();
        let mut machine = halted(&image);
        assert_eq!(machine.output(), vector["output"].as_str().unwrap().as_bytes(), "{line}");
        assert_eq!(machine.steps, vector["steps"], "{line}");
        assert_eq!(serde_json::json!(machine.registers), vector["registers"], "{line}");
        assert!(runs_back(&image), "{line}");
    }
}

#[test]
fn instructions_and_numbers_mean_what_the_manual_says() {
    for (code, expected) in [
        ("SRLX $1 $2 28", 15),
        ("SRLVX $1 $2 $3", 0x1FFF_FFFF),
        ("SRAX $1 $2 32", -1),
        ("SLLX $1 $3 33", 6),
        ("SLTIX $1 $2 5", 1),
        ("SLTX $1 $3 $2", 0),
        ("ORIX $1 $3 8", 11),
        ("ORX $1 $2 $3", -5),
        ("NORX $1 $2 $3", 4),
        ("addi $1, 010", 8),
        ("ADDI $1,-0x10", -16),
        ("XORI $1 0x1FFFFFFFF", -1),
        ("a,b: ADDI $1 -a,b", -2),
        ("7: / ADDI $1 7", 2),
        ("ADDI $1 -2147483648 / NEG $1", i32::MIN),
        ("ADDI $1 1 / RLV $1 $2", 1 << 24),
    ] {
        let image = image(&format!("ADDI $2 -8 / ADDI $3 3 / {code} / FINISH"));
        assert_eq!(halted(&image).registers[1], expected, "{code}");
        assert!(runs_back(&image), "{code}");
    }
}

#[test]
fn show_follows_its_headers() {
    assert_eq!(printed(&[0, -1, 0xFF00, -1, 1, -1, 0xFF00, 0x10, 255]), "-1\n4294967295\nff");
    assert_eq!(printed(&[0x100, 0x6c6c_6548, 0x6f, 0, 7]), "Hello7");
    let bits = 1.5f32.to_bits() as i32;
    assert_eq!(printed(&[0x200, bits, 0xFF00, 0x201, bits]), "1.500000\n1.500000e+00");
    assert_eq!(printed(&[0x300, 10, 0xFF00]), "unknown type: a\nunknown type: ff00\n");
}

#[test]
fn emit_cannot_be_undone() {
    let image = image("START / ADDI $1 -42 / EMIT $1 / FINISH");
    assert_eq!(halted(&image).output(), b"-0000042\n");
    assert!(!runs_back(&image));
}

#[test]
fn a_run_may_begin_anywhere_and_halt_at_start() {
    let image = image("START / a: RBRA b / .START b / b: BRA a");
    let machine = halted(&image);
    assert_eq!((machine.steps, machine.control.pc, machine.control.direction), (2, 0, -1));
    assert!(runs_back(&image));
}

#[test]
fn what_pendvm_misreads_is_refused() {
    for (code, culprit, cause) in [
        ("BRA nowhere", "nowhere", "is not defined"),
        ("a: START\na: FINISH", "a:", "defined twice"),
        ("NEG $foo", "$foo", "not a register"),
        ("NEG $3x", "$3x", "not a register"),
        ("NEG $32", "$32", "not a register"),
        ("ADDI $1 12abc", "12abc", "not a number"),
        ("ADDI $1 08", "08", "not a number"),
        ("ADDI $1 99999999999999999999", "99999999999999999999", "too large"),
        ("ANDX $1 $2 $01", "$01", "both changed and read"),
        ("EXCH $1 $1", "$1", "both changed and read"),
        ("ORIX $1 $2 $3", "$3", "found the register"),
        ("x: DATA x", "x", "is a label"),
        ("NEG $1 $2", "$2", "takes 1 operand, not 2"),
        ("ADD $1", "ADD", "takes 2 operands, not 1"),
        ("a:ADDI $1 1", "a:ADDI", "not an instruction"),
        ("a: b: START", "b:", "only one label"),
        (".start\nSTART", ".start", "one label or address"),
        ("", HEADER, "no instructions"),
    ] {
        let text = format!("{HEADER}\n{code}");
        let error = &assemble(&text).unwrap_err()[0];
        assert_eq!(&text[error.at.clone()], culprit);
        assert!(error.message.contains(cause), "{error:?}");
    }
    assert!(assemble("START\nFINISH").unwrap_err()[0].message.contains("header"));
}

#[test]
fn faults_and_limits_stop_at_their_instruction() {
    let options = Options { check_overflow: true, max_memory: 1024, ..Options::default() };
    for (code, stop, pc) in [
        ("START", Stop::NoInstruction, 1),
        ("START / DATA 1", Stop::NoInstruction, 1),
        ("ADDI $2 1 / EXCH $1 $2", Stop::ExchangeWithCode(1), 1),
        ("ADDI $1 0x7FFFFFFF / ADDI $1 1", Stop::Overflow, 1),
        ("a: BNE $2 $0 b / ADDI $2 999 / XOR $1 $2 / EXCH $1 $2 / b: BRA a", Stop::OutOfMemory, 3),
        ("a: BNE $2 $0 b / ADDI $2 1 / b: BRA a", Stop::Paused, 1),
    ] {
        let image = image(code);
        let mut machine = Emulator::new(&image, options);
        assert_eq!((machine.run(100, &mut ()), machine.control.pc), (stop, pc), "{code}");
    }
}

#[test]
fn energy_counts_bits_exactly() {
    let image = image(
        "START / ADDI $1 7 / ADDI $2 out / EXCH $1 $2 / XORI $3 3 / EMIT $3 / \
         ADDI $4 1 / SHOW $0 / SHOW $4 / FINISH / out: DATA 0",
    );
    let start = Emulator::new(&image, Options::default());
    let (mut end, mut tally) = (start.clone(), Tally::default());
    assert_eq!(end.run(100, &mut tally), Stop::Halted);
    let counts = tally.counts(&image, &start, &end, &[]);
    assert_eq!(counts.steps.map(|(_, count)| count), [3, 1, 0, 1, 1, 3]);
    assert_eq!(counts.toggled, 3 + 2 + 6 + 2 + 2 + 1);
    // Only the address in `$2` is garbage: `out` is labelled, and `$4` was printed.
    assert_eq!((counts.discarded, counts.garbage, counts.overwritten), (32, 32, 7 * 32));

    let near = |joules: f64, expected: f64| (joules / expected - 1.0).abs() < 1e-3;
    let technology = Technology {
        temperature: 300.0,
        capacitance: 1e-15,
        voltage: 1.0,
        resistance: 1e4,
        step_time: 1e-9,
        leakage: 1e-9,
    };
    let estimates = counts.estimate(&technology);
    assert!(near(estimates.landauer, 64.0 * 2.871e-21));
    assert!(near(estimates.landauer_overwriting, 224.0 * 2.871e-21));
    assert!(near(estimates.ordinary, 8e-15));
    assert!(near(estimates.adiabatic, 16e-17 + 9e-18));
    let hurried = Technology { step_time: 1e-15, ..technology };
    assert!(near(counts.estimate(&hurried).adiabatic, estimates.ordinary));
}
