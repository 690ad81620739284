//! `show --simplify`, `compile` and `pisa`.

use std::process::Command;

use serde_json::json;

use crate::harness::{Folder, Output, capture, rpp, rpp_with_input};

const PROCEDURES: &str = "tests/cases/procedures.rpp";

fn emulate(lines: &str, options: &[&str]) -> Output {
    rpp_with_input(&[&["pisa", "-"], options].concat(), format!(";; pendulum pal file\n{lines}"))
}

fn through_pisa(call: &[&str], options: &[&str]) -> Output {
    let assembly = rpp(&[&["compile", "--to", "pisa", "-f", PROCEDURES], call].concat()).success();
    rpp_with_input(&[&["pisa", "-"], options].concat(), assembly)
}

fn doublings(seed: &str) -> String {
    let lines = (1..=200).map(|level| format!("def d{level} := d{0} ;; d{0}\n", level - 1));
    format!("def d0 := {seed}\n{}", lines.collect::<String>())
}

#[test]
fn simplify_prints_a_term_that_reads_back() {
    let shown = rpp(&["show", "--simplify", "--json", "Su ;; cp ;; cu ;; Sw ;; Sw"]).json();
    assert_eq!(
        (&shown["term"], &shown["arity"], &shown["size"]),
        (&json!("Su ‖ Id 3"), &json!(4), &json!(3))
    );
    let simpler = rpp(&["show", "--simplify", "--json", "mkpair"]).json();
    assert_eq!(rpp(&["run", simpler["term"].as_str().unwrap(), "3", "4"]).success(), "19 0 0 0 0");
    assert_eq!(rpp(&["show", "--simplify", "--json", "⌊0, 1, 2⌉"]).json()["term"], "Id 3");
}

#[test]
fn shared_definitions_are_worked_on_once() {
    let folder = Folder::new();
    let file = folder.file("doubled.rpp", doublings("If Su Ne Pr ;; Id 1 ;; Sw"));
    for command in
        [&["show", "--simplify"][..], &["compile", "--to", "c"], &["compile", "--to", "pisa"]]
    {
        assert!(rpp(&[command, &["-f", &file, "d200"]].concat()).success().len() < 500_000);
    }
}

#[test]
fn c_that_would_be_too_long_is_refused() {
    let folder = Folder::new();
    let wide = ["It Su"; 100_001].join(" ‖ ");
    let deep = format!("{}Su ;; Sw{}", "It (".repeat(5000), ")".repeat(5000));
    for (term, cause) in [(wide, "100000 operations"), (deep, "operands")] {
        let file = folder.file("large.rpp", format!("def f := {term}"));
        rpp(&["compile", "f", "-f", &file, "--to", "c"]).fails(3, &[cause]);
    }
}

#[test]
fn compiled_pisa_prints_what_run_prints() {
    for call in [
        &["sqrt", "1000"][..],
        &["inc", "2000000000", "-7", "99"],
        &["cu", "--inverse", "3", "4"],
        &["fibonacci", "10", "0", "1"],
        &["haar", "-7", "12"],
        &["Id 40 ‖ mkpair ;; ⌊41, 40⌉ ;; Su", "1", "2"],
        &["Id 0"],
    ] {
        let expected = rpp(&[&["run", "-f", PROCEDURES], call].concat()).success();
        assert_eq!(through_pisa(call, &["--round-trip"]).success().replace('\n', " "), expected);
    }
}

#[test]
fn compiled_pisa_reports_overflow_and_broken_promises() {
    through_pisa(&["inc", "2147483647", "1"], &[]).fails(3, &["32 bits", "ADD "]);
    assert_eq!(through_pisa(&["Su", "2147483647"], &["--wrap"]).success(), "-2147483648");
    through_pisa(&["order", "1", "2", "1"], &[]).fails(2, &["broken promise"]);
    rpp(&["compile", "Su", "2147483648", "--to", "pisa"]).fails(2, &["32 bits"]);
    rpp(&["compile", "Id 40000", "--to", "pisa"]).fails(3, &["at most 32000 wires"]);
}

fn listed_through_pisa(file: &str, call: &str, options: &[&str]) -> Output {
    let (file, call) =
        (format!("tests/cases/programs/{file}.rpp"), Vec::from_iter(call.split(' ')));
    let assembly = rpp(&[&["compile", "--to", "pisa", "-f", &file], &call[..]].concat()).success();
    rpp_with_input(&[&["pisa", "-"], options].concat(), assembly)
}

#[test]
fn compiled_pisa_prints_lists_and_leaves_no_garbage() {
    for (file, call, output) in [
        ("arrays", "transpose [[1,2,3],[4,5,6],[7,8,-9]]", "[[1,4,7],[2,5,8],[3,6,-9]]\n"),
        ("ciphers", "xor_swap 1 0xFFFFFFFF", "4294967295\n1\n"),
        ("stacks", "euclid 1071 462", "21\n0\n[2,3,7]\n"),
        ("stacks", "euclid --inverse 21 0 [2,3,7]", "1071\n462\n[]\n"),
        ("stacks", "run_length [7,7,0,-2]", "[]\n[-2,1,0,1,7,2]\n"),
    ] {
        let options = ["--json", "--round-trip", "--energy"];
        let state = listed_through_pisa(file, call, &options).json();
        assert_eq!((&state["output"], &state["restored"]), (&json!(output), &json!(true)));
        assert_eq!(state["registers"], json!(vec![0; 32]));
        assert_eq!(state["energy"]["bits"]["garbage"], 0, "{call}");
    }
}

#[test]
fn compiled_pisa_stops_where_a_procedure_on_lists_cannot_go_on() {
    let broken = listed_through_pisa("promises", "index [4,5] 2", &[]);
    assert_eq!(broken.fails(2, &["broken promise: promises.rpp:5: an index"]).stdout, "");
    listed_through_pisa("arrays", "prefix_sums [2147483647,1]", &[]).fails(3, &["32 bits"]);
    listed_through_pisa("numbers", "operators 12 10", &[]).fails(3, &["32 bits"]);
    // A machine that wraps stops too where the code itself tests that a value fits.
    listed_through_pisa("numbers", "operators 1 31", &["--wrap"]).fails(2, &["does not fit"]);
    for (file, call, cause) in [
        ("ciphers", ["next_random", "1"], "`x` is a `u64`"),
        ("arrays", ["reverse", "[1,2147483648]"], "a cell of `a` does not fit"),
        ("arrays", ["reverse", "7"], "a number stands for a list"),
    ] {
        let file = format!("tests/cases/programs/{file}.rpp");
        rpp(&[&["compile", "--to", "pisa", "-f", &file], &call[..]].concat()).fails(2, &[cause]);
    }
}

#[test]
fn only_a_marked_sum_may_wrap() {
    let program = |mark: &str| format!(";; no wrap\nADDI $1 0x7FFFFFFF\nADDI $1 1 {mark}\nFINISH");
    assert_eq!(emulate(&program("; wraps"), &["--json"]).json()["registers"][1], i32::MIN);
    for mark in ["", "; wraps round", "\n; wraps"] {
        emulate(&program(mark), &[]).fails(3, &["32 bits"]);
    }
}

#[test]
fn a_program_runs_backwards_from_its_results() {
    let options = ["--inverse", "--set", "w0=7", "--set", "w1=6", "--set", "w2=42"];
    assert_eq!(through_pisa(&["mul"], &options).success(), "w0 = 7\nw1 = 6\nw2 = 0");
    let options = ["--inverse", "--set", "w0.0=3", "--set", "w0.1=10"];
    let start = listed_through_pisa("arrays", "prefix_sums [0,0]", &options).success();
    assert!(start.ends_with("w0.0 = 3\nw0.1 = 7"), "{start}");
    through_pisa(&["mul"], &["--set", "w9=1"]).fails(2, &["`w9` is neither"]);
}

#[test]
fn json_holds_the_forward_run() {
    let program =
        "START\nADDI $1 cell\nADDI $2 -8\nEXCH $2 $1\nSHOW $0\nSHOW $2\nFINISH\ncell: DATA 5";
    let state = emulate(program, &["--json", "--round-trip", "--energy"]).json();
    assert_eq!(
        (&state["output"], &state["steps"], &state["restored"]),
        (&json!("5"), &json!(6), &json!(true))
    );
    assert_eq!((&state["registers"][2], &state["data"]), (&json!(5), &json!({"cell": -8})));
    assert_eq!(state["energy"]["bits"]["garbage"], 32);
    let state = emulate(program, &["--json", "--energy", "--result", "$1"]).json();
    assert_eq!(state["energy"]["bits"]["garbage"], 0);

    let lost = emulate("START\nADDI $1 3\nEMIT $1\nFINISH", &["--json", "--round-trip"]);
    assert_eq!(lost.fails(1, &["$1 is -3 and was 0"]).json()["restored"], false);
}

#[test]
fn emit_prints_as_pendvm_does() {
    let program = "ADDI $1 -42\nEMIT $1\nADDI $1 171\nEMIT $1\nFINISH";
    assert_eq!(emulate(program, &[]).success(), "-0000042\n00000171");
    assert_eq!(emulate(program, &["--radix", "16"]).success(), "ffffffd6\n000000ab");
}

#[test]
fn errors_name_the_line_and_the_cause() {
    emulate("top: BRA botom\nbottom: BRA top\nADD $1 $1", &[]).fails(
        2,
        &["<stdin>:2:10", "did you mean `bottom`", "<stdin>:4:8", "both changed and read"],
    );
    emulate("ADDI $7 1\nEXCH $3 $7\nFINISH", &[])
        .fails(2, &["address 1", ":3:", "EXCH $3 $7", "$7 = 1"]);
    emulate("START\nADDI $7 1", &[]).fails(2, &["address 2", "no instruction", ":3:"]);
    rpp_with_input(&["pisa", "-"], "").fails(2, &["pendulum pal file"]);
}

#[test]
fn limits_end_a_run_with_status_3() {
    let endless = "a: BNE $2 $0 b\nADDI $2 64\nXOR $1 $2\nEXCH $1 $2\nb: BRA a";
    emulate(endless, &["--max-steps", "1000"]).fails(3, &["--max-steps", "after 1000 steps"]);
    emulate(endless, &["--max-memory", "1"]).fails(3, &["--max-memory"]);
    emulate("START\nFINISH", &["--max-steps", "1"]).success();
    let wraps = "ADDI $1 0x7fffffff\nADDI $1 1\nFINISH";
    emulate(wraps, &[]).success();
    emulate(wraps, &["--check-overflow"]).fails(3, &["overflow", ":3:"]);
}

#[test]
fn files_may_be_saved_in_any_way() {
    let text =
        ";; pendulum\u{A0}pal file\r\nétape: ADDI $1, 42 ; café\r\nSHOW $0\r\nOUTPUT $1\r\nFINISH";
    let wide = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let legacy = text.chars().map(|letter| letter as u8).collect();
    for bytes in [format!("\u{FEFF}{text}").into_bytes(), wide, legacy] {
        assert_eq!(rpp_with_input(&["pisa", "-"], bytes).success(), "42");
    }
}

/// Long labels, a jump to `START` over the code, and a stack above it, as ROOPL's compiler writes.
#[test]
fn a_large_program_keeps_its_stack_above_the_code() {
    let name = |method| format!("l_a_method_with_a_name_that_PendVM_would_cut_short_{method}");
    let mut program = "top: BRA start\nresult: DATA 0\n".to_string();
    for method in 0..1000 {
        let (this, call) = (name(method), format!("BRA {}", name(method + 1)));
        let call = if method < 999 { &call } else { "" };
        program += &format!(
            "{this}_top: BRA {this}_bot\nADDI $1 -1\nEXCH $2 $1\n{this}: SWAPBR $2\nNEG $2\n\
             EXCH $2 $1\nADDI $1 1\nADDI $3 {method}\n{call}\n{this}_bot: BRA {this}_top\n"
        );
    }
    program += &format!(
        "start: BRA top\nSTART\nADDI $1 stack\nBRA {}\nADDI $4 result\nEXCH $3 $4\nFINISH\nstack:",
        name(0)
    );
    assert!(program.len() > 300_000);
    let state = emulate(&program, &["--json", "--round-trip"]).json();
    assert_eq!((&state["data"]["result"], &state["restored"]), (&json!(499_500), &json!(true)));
}

/// Builds `compile --main` with the strictest flags, and gives the program's path.
pub fn build(folder: &Folder, compiler: &[&str], call: &[&str]) -> String {
    let (source, binary) = (folder.path("main.c"), folder.path("main"));
    rpp(&[&["compile", "--to", "c", "--main", "-o", &source], call].concat()).success();
    let strict =
        "-O1 -Wall -Wextra -Wshadow -Wconversion -pedantic -Werror -fsanitize=undefined,address";
    let mut command = Command::new(compiler[0]);
    capture(
        command.args(&compiler[1..]).args(strict.split(' ')).args([&source, "-o", &binary]),
        "",
    )
    .success();
    binary
}

pub const C: &[&str] = &["gcc", "-std=c11"];

#[test]
#[ignore = "needs gcc and g++"]
fn the_c_driver_behaves_as_run_does() {
    let folder = Folder::new();
    for compiler in [C, &["g++", "-std=c++17", "-x", "c++"]] {
        let binary = build(&folder, compiler, &["sqrt", "27"]);
        let run = |arguments: &[&str], input| capture(Command::new(&binary).args(arguments), input);
        assert_eq!(run(&[], "").success(), "27 2 8 0 5");
        assert_eq!(
            run(&["--inverse", "27", "2", "8", "0", "5", "-1"], "").success(),
            "27 0 0 0 0 -1"
        );
        let rows = "\u{FEFF}4\r\n\r\n# a comment\n1000000000000000000, 0";
        assert_eq!(
            run(&["--batch"], rows).success(),
            "4 0 4 0 2\n1000000000000000000 0 2000000000 0 1000000000"
        );
        run(&["1.5"], "").fails(2, &["not an integer"]);
        run(&["9223372036854775808"], "").fails(3, &["overflow"]);
    }
    let binary = build(&folder, C, &["order", "-f", PROCEDURES]);
    let run = |arguments: &[&str]| capture(Command::new(&binary).args(arguments), "");
    assert_eq!(run(&["5", "3"]).success(), "3 5 1");
    run(&["3", "5", "1"]).fails(1, &["promise"]);
    run(&["3", "5", "0", "1"]).fails(2, &["ancillae"]);
}

#[test]
#[ignore = "needs gcc and g++"]
fn any_names_make_valid_c_and_cpp() {
    let folder = Folder::new();
    let text = "proc größe'(int, r2, wide, class, EOF, x₁, wires, larger, value_, SET) \
                { int += r2 * wide; class -= abs EOF; swap x₁, wires; larger += value_ / 3; negate SET }";
    let file = folder.file("names.rpp", text);
    for term in ["größe'", "Id 0", "Su /- */ /* -/ ;; Id 2"] {
        let call = [term, "-f", &file, "1", "2", "3", "4", "-5", "6", "7", "8", "9", "10"];
        for compiler in [C, &["g++", "-x", "c++"]] {
            let printed = capture(&mut Command::new(build(&folder, compiler, &call)), "").success();
            assert_eq!(printed, rpp(&[&["run"], &call[..]].concat()).success());
        }
    }
}

#[test]
fn a_name_that_c_has_taken_is_refused() {
    for name in ["strlen", "sqrtf", "RPP_OK", "INT64_MAX", "stdout", "main", "std", "size_t", "2x"]
    {
        rpp(&["compile", "Su", "--to", "c", "--main", "--name", name]).fails(2, &["--name"]);
    }
    // With no driver, the name is between the user and their compiler.
    assert!(rpp(&["compile", "sqrt", "--to", "c", "--name", "sqrt"]).success().contains(" sqrt("));
}

#[test]
#[ignore = "needs gcc and g++"]
fn a_function_may_share_its_name_with_the_driver_and_the_headers() {
    let folder = Folder::new();
    let names = ["status", "row", "div", "random", "BUFSIZ", "FILE"];
    for (name, compiler) in names.into_iter().zip([C, &["g++", "-x", "c++"]].into_iter().cycle()) {
        let binary = build(&folder, compiler, &["inc", "--name", name]);
        assert_eq!(capture(Command::new(binary).arg("--batch"), "n,x\n2,3").success(), "2 5");
    }
}

#[test]
fn names_in_one_file_get_functions_of_their_own() {
    let folder = Folder::new();
    let functions = [
        ("g", "rpp_g"),
        ("g'", "rpp_g_prime_2"),
        ("g''", "rpp_g_prime_prime"),
        ("g_prime", "rpp_g_prime"),
        ("g_", "rpp_g__2"),
        ("g_inverse", "rpp_g_inverse_2"),
        ("inc'", "rpp_inc_prime"),
        ("x1", "rpp_x1"),
        ("x₁", "rpp_xu2081"),
        ("y₁", "rpp_y1"),
        ("α", "rpp_term"),
        ("β", "rpp_u03B2"),
    ];
    let text = functions.map(|(name, _)| format!("def {name} := Su\n")).concat();
    let file = folder.file("names.rpp", text);
    for (name, function) in functions {
        let header = rpp(&["compile", "-f", &file, name, "--to", "c", "--header"]).success();
        assert!(header.contains(&format!("int {function}(")), "{name}: {header}");
    }
}
