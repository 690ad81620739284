//! Procedures on words, arrays and stacks, run from the command line.

use crate::harness::{Folder, Output, ROOT, rpp, rpp_with_input};

fn run(file: &str, arguments: &str) -> Output {
    rpp(&[&["run", "-f", file], &arguments.split(' ').collect::<Vec<_>>()[..]].concat())
}

/// Runs a procedure of this text, which is called `f`.
fn run_text(text: &str, arguments: &str) -> Output {
    run(&Folder::new().file("f.rpp", text), &format!("f {arguments}"))
}

#[test]
fn every_listed_run_holds_both_ways_under_both_engines() {
    let rows = std::fs::read_to_string(format!("{ROOT}/tests/cases/programs/runs.jsonl")).unwrap();
    for line in rows.lines() {
        let row: serde_json::Value = serde_json::from_str(line).unwrap();
        let [file, name] = ["file", "proc"].map(|key| row[key].as_str().unwrap());
        let given: Vec<_> =
            row["in"].as_array().unwrap().iter().flat_map(|it| it.as_str()).collect();
        let path = format!("tests/cases/programs/{file}");
        for engine in ["fast", "reference"] {
            let start = ["run", "-f", &path, name, "--engine", engine];
            let output = rpp(&[&start, &given[..]].concat());
            let Some(out) = row["out"].as_str() else {
                output.fails(1, &[&format!("--> {path}:{}:", row["broken"])]);
                continue;
            };
            assert_eq!(output.success(), out, "{line}");
            let back =
                rpp(&[&start[..], &["--inverse"], &out.split(' ').collect::<Vec<_>>()].concat());
            assert!(back.success().starts_with(&given.join(" ")), "{line}");
        }
    }
}

fn words(hexadecimal: &str) -> String {
    let words = hexadecimal.split_whitespace().map(|word| u32::from_str_radix(word, 16).unwrap());
    format!("[{}]", words.map(|word| word.to_string()).collect::<Vec<_>>().join(","))
}

#[track_caller]
fn maps(file: &str, name: &str, before: &str, after: &str) {
    let file = format!("examples/{file}.rpp");
    assert_eq!(run(&file, &format!("{name} {before}")).success(), after);
    assert_eq!(run(&file, &format!("{name} --inverse {after}")).success(), before);
}

#[test]
fn the_ciphers_give_their_published_vectors() {
    // Beaulieu and others, "The Simon and Speck Families of Lightweight Block Ciphers".
    let key = words("0100 0908 1110 1918");
    let [plain, cipher] =
        [(0x6574, 0x694C), (0xA868, 0x42F2)].map(|(x, y)| format!("{x} {y} {key}"));
    maps("ciphers", "speck", &plain, &cipher);
    for (key, plain, cipher) in [
        ("0 0 0 0", "0 0", "dee9d4d8 f7131ed9"),
        ("00010203 04050607 08090a0b 0c0d0e0f", "41424344 45464748", "497df3d0 72612cb5"),
    ] {
        let [plain, cipher] =
            [plain, cipher].map(|block| format!("{} {}", words(block), words(key)));
        maps("ciphers", "xtea", &plain, &cipher);
    }
    // RFC 8439, section 2.3.2.
    let state = words(
        "61707865 3320646e 79622d32 6b206574 03020100 07060504 0b0a0908 0f0e0d0c \
         13121110 17161514 1b1a1918 1f1e1d1c 00000001 09000000 4a000000 00000000",
    );
    let block = words(
        "e4e7f110 15593bd1 1fdd0f50 c47120a3 c7f4d1c7 0368c033 9aaa2204 4e6cd4c3 \
         466482d2 09aa9f07 05d7c214 a2028bd9 d19c12b5 b94e16de e883d0cb 4e3c50a2",
    );
    let zeros = words(&"0 ".repeat(16));
    maps("ciphers", "chacha_block", &format!("{state} {zeros}"), &format!("{state} {block}"));
}

#[test]
fn the_other_examples_do_what_they_say() {
    maps("signals", "wavelet", "[10,12,14,16,18]", "[10,0,14,0,18]");
    maps("signals", "wave", "1 [0,0,0,0] [0,1,0,0]", "1 [0,1,0,0] [1,0,1,0]");
    maps("signals", "automaton", "1 [0,0,0,0,0] [0,0,1,0,0]", "1 [0,0,1,0,0] [0,1,1,1,0]");
    maps("permutations", "insertion_sort", "[3,1,2] [0,0,0]", "[1,2,3] [0,1,1]");
    maps("permutations", "ranks", "[30,10,20] [0,0,0]", "[30,10,20] [2,0,1]");
    maps("permutations", "number_permutation", "[2,1,0] 0", "[0,0,0] 5");
    maps("stacks", "digits", "1973 []", "0 [3,7,9,1]");
    maps("stacks", "run_length", "[7,7,7,5] []", "[] [5,1,7,3]");
    maps("stacks", "euclid", "355 113 []", "1 0 [3,7,16]");
    maps("stacks", "fibonacci_pair", "10 0 0", "0 89 144");
}

const SHAPES: &str = "proc f(w : u8, a[2] : u8, m[][2], s : stack) { }";

#[test]
fn arguments_are_read_as_people_write_them_and_filled_in() {
    assert_eq!(run_text(SHAPES, "0xFF [0b1,2] []").success(), "255 [1,2] [] []");
    assert_eq!(
        run_text("proc f(x, a[2][2], s : stack) { }", "-1").success(),
        "-1 [[0,0],[0,0]] []"
    );
    let folder = Folder::new();
    let file = folder.file("f.rpp", "proc f(m[][]) { }");
    for written in
        ["[[1, -2], [3, 4]]", "[[1 −2]\n [3 4]]", " [[1,-2,],[3,4],] ", r#"[["1","-2"],["3","4"]]"#]
    {
        assert_eq!(rpp(&["run", "-f", &file, "f", written]).success(), "[[1,-2],[3,4]]");
    }
    assert_eq!(run(&file, "f [[],[]]").success(), "[[],[]]");
    let huge = format!("[[1,{}]]", "9".repeat(40));
    assert_eq!(run(&file, &format!("f {huge}")).success(), huge);
}

#[test]
fn a_value_that_does_not_fit_is_bad_input() {
    for (arguments, cause) in [
        ("256", "the value of `w`: `256` is no u8, which goes from 0 to 255"),
        ("-1", "`-1` is no u8"),
        ("[1]", "the value of `w`: a list stands for a number"),
        ("0 5", "the value of `a`: a number stands for a list"),
        ("0 [1,256]", "the value of `a`: `256` is no u8"),
        ("0 [1,2,3]", "its length is 3, and must be 2"),
        ("0 [[1,2]]", "it has 2 dimensions, and needs 1"),
        ("0 [1,2]", "the array `m` has no stated length, and is missing"),
        ("0 [1,2] [1,2]", "it has 1 dimension, and needs 2"),
        ("0 [1,2] [[1,2,3]]", "the length of its rows is 3, and must be 2"),
        ("0 [1,2] [[1,2],[3]]", "rows must be equally long"),
        ("0 [1,2] [[1,2],3]", "numbers and rows stand side by side"),
        ("0 [1,2] [[],3]", "numbers and rows stand side by side"),
        ("0 [1, 2]", "a `[` is not closed"),
        ("0 [1,2]]", "a `]` closes no `[`"),
        ("0 [1,2][3]", "a second list follows the first"),
        ("0 [1,,2]", "an item is empty"),
        ("0 [1,000]", "`000` is ambiguous"),
        ("0 [1.5,2]", "has a decimal point"),
        ("0 [1,2] [] [] 0", "`f` takes 4 arguments (w, a, m, s), and is given more"),
        ("@f.txt", "cannot read `f.txt`"),
    ] {
        run_text(SHAPES, arguments).fails(2, &[cause]);
    }
    rpp(&["run", "inc", "[1,2]"]).fails(2, &["only an array or a stack"]);
}

#[test]
fn json_gives_the_parameters_by_name() {
    let output = run_text(SHAPES, "--json 7 [1,2] [[3,-4]]").success();
    assert_eq!(output, r#"{"values":{"w":"7","a":["1","2"],"m":[["3","-4"]],"s":[]}}"#);
    let plain = run("examples/wavelet.rpp", "haar --json 7 20").json();
    assert_eq!(plain["values"], serde_json::json!({"a": "13", "b": "13"}));
    assert_eq!(plain["wires"][1], "13");
}

#[test]
fn a_list_is_one_field_of_a_batch_row() {
    let folder = Folder::new();
    let text = "proc f(a[], n) { n += len a }\nproc g(n, m[][]) { n += len m }\nproc h(a[]) { }";
    let file = folder.file("f.rpp", text);
    let batch = |name, rows: &str| rpp_with_input(&["run", "-f", &file, name, "--batch"], rows);
    let rows = "[1,2] 5\n[1, 2], 5\n\"[1,2]\";5\n[[1, 2], 5]\n[1 2]\t5\n";
    assert_eq!(batch("f", rows).success(), ["[1,2] 7"; 5].join("\n"));
    assert_eq!(batch("f", "[4,5]\n[] 1\n").success(), "[4,5] 2\n[] 1");
    assert_eq!(batch("f", "note,N,a\nfirst,5,\"[1, 2]\"\n").success(), "[1,2] 7");
    assert_eq!(batch("g", "0 [[1],[2]]\n[0, [[1], [2]]]\n").success(), "2 [[1],[2]]\n2 [[1],[2]]");
    assert_eq!(batch("h", "[1,2]\n[]\n[[3]]\n").success(), "[1,2]\n[]\n[3]");
    let stopped =
        batch("f", "[1] 0\n1 2\n").fails(2, &["line 2 of the input", "a number stands for a list"]);
    assert_eq!(stopped.stdout, "[1] 1\n");
    batch("f", "[1,2\n").fails(2, &["line 1 of the input", "not closed"]);
}

fn from_file(parameter: &str, content: impl AsRef<[u8]>) -> Output {
    let folder = Folder::new();
    let source = folder.file("f.rpp", format!("proc f({parameter}) {{ }}"));
    rpp(&["run", "-f", &source, "f", &format!("@{}", folder.file("data.csv", content))])
}

#[test]
fn a_file_gives_a_list_as_people_save_it() {
    for content in [
        "1\n-2\n3\n",
        "1 -2 3",
        "1,-2\r\n3\r\n",
        "[1, -2, 3]\n",
        "[\n  1,\n  -2,\n  3\n]\n",
        "\u{feff}Readings of May\n\n# raw\nvalue\n1\n−2\n3\n\n",
        ",value\n0,1\n1,-2\n2,3\n",
        "time;A\n10:00;1\n10:05;-2\n10:10;3\n",
    ] {
        assert_eq!(from_file("a[]", content).success(), "[1,-2,3]", "{content:?}");
    }
    let utf16: Vec<u8> =
        "\u{feff}1\t2\r\n3\t4\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        "1 2\n3 4",
        "x,y\n1,2\n3,4\n",
        ",0,1\n0,1,2\n1,3,4\n",
        "[1,2],\n[3,4]\n",
        "[[1 2]\n [3 4]]\n",
    ];
    for content in texts.map(|text| text.as_bytes().to_vec()).into_iter().chain([utf16]) {
        assert_eq!(from_file("m[][]", &content).success(), "[[1,2],[3,4]]", "{content:?}");
    }
    assert_eq!(from_file("s : stack", "").success(), "[]");
    assert_eq!(from_file("m[][]", "1\n2\n").success(), "[[1],[2]]");
    assert_eq!(from_file("c[][][]", "[[[1],[2]]]").success(), "[[[1],[2]]]");
}

#[test]
fn a_file_that_could_be_misread_is_refused_with_its_line() {
    for (parameter, content, cause) in [
        ("a[]", "1\n2\n1,000\n", "line 3 of the input: `1,000` is ambiguous"),
        ("a[]", "1\nNA\n", "line 2 of the input: `NA` is not an integer"),
        ("a[] : u8", "1\n2\n300\n", "line 3 of the input: `300` is no u8"),
        ("m[][]", "1 2\n3\n", "line 2 of the input: rows must be equally long"),
        ("a[]", "only words\n", "line 1 of the input: these words have no row"),
        ("a[2]", "1\n", "its length is 1, and must be 2"),
        ("x : u8", "1\n", "a number belongs here"),
    ] {
        from_file(parameter, content).fails(2, &["data.csv: ", cause]);
    }
}

#[test]
fn a_line_of_any_length_is_read_and_output_reads_back() {
    let numbers: Vec<String> = (0..60_000).map(|n| (n * 7 - 1000).to_string()).collect();
    let list = format!("[{}]", numbers.join(","));
    for content in
        [list.clone(), numbers.join(" ") + "\n", format!("values\n{}\n", numbers.join(";"))]
    {
        assert!(from_file("a[]", content).success() == list);
    }
    let matrix = format!("[{list},{list}]");
    for content in
        [matrix.clone(), format!("{list}\n{list}\n"), format!("{0}\r\n{0}", numbers.join("\t"))]
    {
        assert!(from_file("m[][]", content).success() == matrix);
    }
    let piped = rpp_with_input(
        &["run", "-f", "examples/stacks.rpp", "digits", "--inverse", "0", "@-"],
        "3 7",
    );
    assert_eq!(piped.success(), "73 []");
}

#[test]
fn a_broken_promise_gives_its_line_the_values_and_the_calls() {
    let text = "proc at(a[], i, x) {\n  x += a[i]\n}\nproc down(a[], i, x) {\n  \
                if i > 2 { i -= 1; call down(a, i, x); i += 1 } else {\n    call at(a, i, x)\n  } fi i > 2\n}\n\
                proc f(a[], i, x) {\n  uncall down(a, i, x)\n}\n";
    for engine in ["fast", "reference"] {
        run_text(text, &format!("--engine {engine} [4,5] 9 0")).fails(
            1,
            &[
                "`a[2]` is out of range, since `a` has 2 cells (a = [4,5], i = 2, x = 0)",
                "f.rpp:2:3",
                "call at(a, i, x)",
                "called from here, 7 calls deep",
                "uncall down(a, i, x)",
            ],
        );
    }
}

const DEEP: &str = "proc f(n, x) { if n > 0 { local m = n - 1 { call f(m, x) }; x += 1 } }";

#[test]
fn a_recursion_a_million_deep_works() {
    for engine in ["fast", "reference"] {
        let output = run_text(DEEP, &format!("--engine {engine} 1000000"));
        assert_eq!(output.success(), "1000000 1000000");
    }
}

#[test]
fn endless_and_huge_runs_stop_at_a_stated_limit() {
    let endless = "proc f(x : u8, y) { from y = 0 loop { x += 1; y += 1 } until y < 0 }";
    for engine in ["fast", "reference"] {
        let run = |text, arguments| run_text(text, &format!("--engine {engine} {arguments}"));
        run(endless, "--timeout 0.2").fails(3, &["--timeout"]);
        run("proc f(x) { call f(x) }", "0").fails(3, &["4000000 calls deep"]);
        let square = "proc f(a[]) { local t[len a * 10 ^ 6][len a * 10 ^ 6] { } }";
        run(square, "[1]").fails(3, &["100000000 cells"]);
        let pushes = "proc f(x, s : stack) { repeat 10 ^ 30 { push x, s } }";
        run(pushes, "--max-memory 8").fails(3, &["--max-memory"]);
    }
}
