//! Batches, as `rpp run` and the driver of generated C read them.

use std::collections::HashMap;
use std::process::Command;

use crate::harness::{Folder, Output, capture, rpp_with_input};
use crate::saved::variants;
use crate::targets::{C, build};
use crate::transcript;

const PROCEDURES: &str = "
proc haar(low, high) { high -= low; low += high / 2 }
proc three(a, A, größe) { größe += a - A }";

/// Holds a reader to the table of cases, and to some tables in every encoding.
fn check(mut run: impl FnMut(&str, &[u8]) -> Output) {
    transcript::check("tests/cases/tables.txt", |case| {
        let output = run(case.arguments()[0], case.input.as_bytes());
        let explains = case.pieces.iter().all(|piece| output.stderr.contains(piece));
        let agrees = (output.status, &output.stdout) == (case.status, &case.output);
        (!agrees || !explains).then_some(output)
    });
    for (term, table, expected) in [
        ("inc", "2 -3\n4 5\n", "2 -1\n4 9"),
        ("inc", "numéro x\n\n2, -3\n \n4,5\n", "2 -1\n4 9"),
        ("inc", "Runs of inc\n\"n\";\"x\"\n2; -3;\n;;\n\"4\";\"5\"\n", "2 -1\n4 9"),
        ("inc", "[2, -3],\n# a comment\n(+4 05)\n", "2 -1\n4 9"),
        ("three", "GRÖßE,A,a\n1, -3,5\n", "5 -3 9"),
    ] {
        for (variant, bytes) in variants(table) {
            let output = run(term, &bytes);
            assert_eq!((output.status, output.stdout.trim_end()), (0, expected), "{variant}");
        }
    }
}

#[test]
fn run_reads_every_table() {
    let folder = Folder::new();
    let file = folder.file("tables.rpp", PROCEDURES);
    check(|term, table| rpp_with_input(&["run", "-f", &file, term, "--batch"], table));
}

#[test]
#[ignore = "needs gcc"]
fn the_c_driver_reads_every_table() {
    let mut programs = HashMap::new();
    check(|term, table| {
        let (program, _folder) = programs.entry(term.to_owned()).or_insert_with(|| {
            let folder = Folder::new();
            (build(&folder, C, &[term, "-f", &folder.file("tables.rpp", PROCEDURES)]), folder)
        });
        capture(Command::new(program).arg("--batch"), table)
    });
}
