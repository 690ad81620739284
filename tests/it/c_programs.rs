//! Generated C for procedures on arrays, words and stacks: its driver, and its interface.

use std::process::Command;

use crate::harness::{Folder, capture, rpp, rpp_with_input};
use crate::saved::variants;
use crate::targets::{C, build};

const CPP: &[&str] = &["g++", "-std=c++17", "-x", "c++"];

const PROCEDURES: &str = "
proc mix(a[], m[][] : u12, n, key[2] : u64, s : stack) {
  for i in 0..len a { a[i] += n }
  if len m > 0 { m[0][0] += 1 }
  key[0] -= 1
  local x = n { push x, s } delocal 0
}
proc descend(n, total, a[]) {
  if n ≠ 0 {
    local m = n - 1 { local t[len a] { swap t, a; swap a, t; call descend(m, total, a) } }
    total += n
  }
}
proc count_down(n, total) { if n ≠ 0 { local m = n - 1 { call count_down(m, total) }; total += n } }
proc hoard(n, s : stack) { repeat n { local x { push x, s } } }
proc triangle(n, x, y, a[]) { repeat n { x += 1; y += x }; call mul(x, n, a[0]) }
proc wide(x : u65) { x += 1 }
proc wide_inside(x) {
  local y : u100 = x { y <<= 99; x += y % 2; y >>= 99 }
}";

/// Arguments, parted by `|`.
const CALLS: &[&str] = &[
    "[3,1,2]|[[1,2],[3,4095]]|-5|[0,0xFFFFFFFFFFFFFFFF]|[7]",
    "[3,1,2]|[[1,2],[3,4]]|5|[1,2]|[5]|--inverse",
    "[]|[]",
    " [ 3, -1 ] |[[1 2] [3 4]]|0b101",
    "[\"3\",\"1\"]|[[1;2];[3;4]]|-0x10",
    "[1]|[[],[]]",
    "[1]|[[1]]|5|[1,2]|[4]|--inverse",
    "[1]",
    "1|[]",
    "[1]|[1]",
    "[[1]]|[]",
    "[1]|[]|[1]",
    "[1|[]",
    "[1]]|[]",
    "[1][2]|[]",
    "[1,,2]|[]",
    "[1,2 3]|[]",
    "[1,000]|[]",
    "[1.5]|[]",
    "[1]|[[1,2],[3]]",
    "[1]|[[4096]]",
    "[1]|[[-1]]",
    "[1]|[]|0|[1,2,3]",
    "[1]|[]|0|[1,18446744073709551616]",
    "[1]|[]|0|[1,2]|[]|0",
    "@no-such-file|[]",
];

const BATCHES: &[&str] = &[
    "[3,1,2] [[1,2],[3,4]] 5\n# a comment\n[1, 2];[];6;[1,2];[9]\n[] []\n",
    "n,m,a\n1,[[2]],\"[3,4]\"\n2,[],[]\n",
    "[[1,2],[[3]],4]\n([1],[],2),\n",
    "[1] []\n[1] [[]]\n[1] []\n",
    "[1] []\n[1]\n",
];

/// For `a`, and for `m`.
const FILES: &[&str] = &[
    "1\n2\n3\n",
    "",
    "1 2\n3 4\n",
    "1,2,3\n4,5\n",
    "Some title\nx;a\n# a comment\n1;2\n\n3;0x10\n",
    "[1, 2],\n[3, 4]\n",
    "[[1, 2],\n [3, 4]]\n",
    "[\n  1,\n# a comment\n  2\n]\n",
    "[]\n",
    "1\n1,000\n",
    "1\nNA\n",
    "only words\n",
];

#[test]
#[ignore = "needs gcc and g++"]
fn the_driver_reads_and_prints_lists_as_run_does() {
    let folder = Folder::new();
    let call = ["mix", "-f", &folder.file("lists.rpp", PROCEDURES)];
    let binary = build(&folder, C, &call);
    let mut statuses = [0; 3];
    let mut compare = |arguments: &[&str], input: &[u8]| {
        let ours = capture(Command::new(&binary).args(arguments), input);
        let (options, values): (Vec<&str>, Vec<&str>) =
            arguments.iter().partition(|it| it.starts_with("--"));
        let run =
            rpp_with_input(&[&["run"], &call[..], &options, &["--"], &values].concat(), input);
        let input = String::from_utf8_lossy(input);
        assert_eq!(
            (ours.status, &ours.stdout),
            (run.status, &run.stdout),
            "{arguments:?} {input}: {}{}",
            ours.stderr,
            run.stderr
        );
        if ours.status == 1 {
            let place = ours.stderr.lines().last().unwrap().trim_start_matches(" --> ");
            assert!(
                place.contains("lists.rpp:") && run.stderr.contains(&format!("{place}:")),
                "{}",
                run.stderr
            );
        }
        statuses[ours.status as usize] += 1;
    };
    CALLS.iter().for_each(|call| compare(&call.split('|').collect::<Vec<_>>(), b""));
    BATCHES.iter().for_each(|rows| compare(&["--batch"], rows.as_bytes()));
    for text in FILES {
        let file = format!("@{}", folder.file("table.txt", text));
        compare(&[&file, "[]"], b"");
        compare(&[&file, "@-"], text.as_bytes());
    }
    for (_, bytes) in variants("numéro;x\n1;2\n3;4\n") {
        compare(&["[]", &format!("@{}", folder.file("table.txt", bytes))], b"");
    }
    assert!(statuses.iter().all(|&count| count >= 3), "{statuses:?}");

    let run = |arguments: &[&str]| capture(Command::new(&binary).args(arguments), "");
    run(&["[9223372036854775807]", "[]", "1"]).fails(3, &["overflow"]);
    run(&["[9223372036854775808]", "[]"]).fails(3, &["overflow"]);

    let long = format!("{:?}", (0..3000).collect::<Vec<_>>());
    let call = [&call[..], &[&long, "[[1,2]]", "3"]].concat();
    let printed = capture(&mut Command::new(build(&folder, CPP, &call)), "").success();
    assert_eq!(printed, rpp(&[&["run"], &call[..]].concat()).success());
}

#[test]
#[ignore = "needs gcc and g++"]
fn a_recursion_is_deep_or_ends_with_a_status() {
    let folder = Folder::new();
    let file = folder.file("lists.rpp", PROCEDURES);
    let binary = build(&folder, C, &["count_down", "-f", &file]);
    let run = |arguments: &[&str]| capture(Command::new(&binary).args(arguments), "");
    assert_eq!(run(&["1000000"]).success(), "1000000 500000500000");
    run(&["-1"]).fails(3, &["too deep"]);
    let binary = build(&folder, CPP, &["descend", "-f", &file]);
    assert_eq!(
        capture(Command::new(binary).args(["50000", "0", "[1]"]), "").success(),
        "50000 1250025000 [1]"
    );
}

const CLIENT: &str = r#"
#include <assert.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include "mix.h"
#include "hoard.h"
#include "root.h"

int main(void) {
    int64_t a[] = {1, 2}, n = 5, wires[5] = {17};
    uint16_t m[2][1] = {{4095}, {4096}};
    uint64_t key[] = {0, 0};
    rpp_stack_t s = {NULL, 0, 0};
    rpp_promise_t broken;
    assert(rpp_mix(a, 2, *m, 2, 1, &n, key, 2, &s, NULL) == RPP_BAD_ARGUMENT);
    assert(rpp_mix(a, 2, *m, 1, 1, &n, key, 1, &s, NULL) == RPP_BAD_ARGUMENT);
    assert(rpp_mix(a, SIZE_MAX, *m, 1, 1, &n, key, 2, &s, NULL) == RPP_BAD_ARGUMENT);
    assert(a[0] == 1 && s.cells == NULL);
    assert(rpp_mix(a, 2, *m, 1, 1, &n, key, 2, &s, NULL) == RPP_OK);
    assert(a[1] == 7 && m[0][0] == 0 && key[0] == UINT64_MAX && s.length == 1 && s.cells[0] == 5);
    assert(rpp_mix_inverse(a, 2, *m, 1, 1, &n, key, 2, &s, NULL) == RPP_OK && a[1] == 2);
    assert(rpp_mix_inverse(a, 2, *m, 1, 1, &n, key, 2, &s, NULL) == RPP_BROKEN_PROMISE);
    assert(rpp_mix(a, 2, *m, 1, 0, &n, key, 2, &s, &broken) == RPP_BROKEN_PROMISE);
    assert(broken.line == 4 && strstr(broken.file, "lists.rpp") && n == 5);
    assert(root(wires) == RPP_OK && wires[4] == 4);

    const struct rlimit little = {1 << 26, 1 << 26};
    n = 1 << 24;
    assert(setrlimit(RLIMIT_AS, &little) == 0 && rpp_hoard(&n, &s, NULL) == RPP_OUT_OF_MEMORY);
    assert(s.length == 0);
    free(s.cells);
}"#;

#[test]
#[ignore = "needs gcc"]
fn a_c_program_calls_the_functions_and_gets_each_status() {
    let folder = Folder::new();
    let (file, mut gcc) = (folder.file("lists.rpp", PROCEDURES), Command::new("gcc"));
    for (name, call) in
        [("mix", &["mix"][..]), ("hoard", &["hoard"]), ("root", &["sqrt", "--name", "root"])]
    {
        let compile = |more: &[&str]| {
            rpp(&[&["compile", "--to", "c", "-f", &file], call, more].concat()).success()
        };
        folder.file(&format!("{name}.h"), compile(&["--header"]));
        gcc.arg(folder.file(&format!("{name}.c"), compile(&[])));
    }
    let binary = folder.path("client");
    capture(
        gcc.args([
            "-O2",
            "-Wall",
            "-Wextra",
            "-Werror",
            "-o",
            &binary,
            &folder.file("client.c", CLIENT),
        ]),
        "",
    )
    .success();
    capture(&mut Command::new(binary), "").success();
}

#[test]
fn plain_loops_stay_closed_among_arrays() {
    let folder = Folder::new();
    let code =
        rpp(&["compile", "triangle", "--to", "c", "-f", &folder.file("lists.rpp", PROCEDURES)])
            .success();
    let functions = &code[code.find("static int ").unwrap()..];
    assert!(!functions.contains("for ("), "{functions}");
}

#[test]
fn what_c_cannot_hold_is_refused() {
    let folder = Folder::new();
    let file = folder.file("lists.rpp", PROCEDURES);
    let compile = |call: &[&str]| rpp(&[&["compile", "--to", "c", "-f", &file], call].concat());
    compile(&["wide"]).fails(2, &["more than 64 bits", "lists.rpp:17"]);
    compile(&["wide_inside"]).fails(2, &["more than 64 bits", "lists.rpp:19"]);
    compile(&["mix", "--main", "[9223372036854775808]", "[]"]).fails(2, &["`a`", "64 bits"]);
    compile(&["mix", "--main", "[1]", "[[4096]]"]).fails(2, &["`m`", "u12"]);
    for name in ["realloc", "qsort", "enlarge", "promises", "RPP_TOO_DEEP", "rpp_stack_t"] {
        compile(&["mix", "--name", name]).fails(2, &["--name"]);
    }
}
