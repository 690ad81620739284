//! Generated C against C written by hand, and the PISA emulator against C.

use crate::harness::{Bench, Process, medians, scratch_file, timed};
use crate::loops::{LOOPS, SOURCE, c_program};

/// PendVM does about 14 million a second, and the emulator should do 15 times that.
const MIN_MILLIONS_OF_STEPS: f64 = 210.0;

/// The certified emulator should match PendVM.
const MIN_CERTIFIED_MILLIONS_OF_STEPS: f64 = 14.0;

const ROUNDS: u32 = 50_000_000;

const COUNTED_LOOP_IN_C: &str = "
#include <stdio.h>
#include <stdlib.h>
int main(int argc, char **argv) {
    unsigned n = atol(argv[1]), a = 0, b = 0, c = 0;
    for (unsigned i = 0; i != n; i++) { a += i; b ^= a; c += b; a ^= c; }
    printf(\"%d\", (int)a);
}";

pub fn cases(bench: &mut Bench) {
    generated_c(bench);
    emulator(bench);
}

fn generated_c(bench: &mut Bench) {
    let file = scratch_file("loops.rpp", SOURCE);
    for (name, rounds, variables, body) in LOOPS {
        let case = format!("`{name}` compiled to C");
        if !bench.wants(&case) {
            continue;
        }
        let (names, values): (Vec<&str>, Vec<&str>) =
            [("n", rounds)].iter().chain(variables).copied().unzip();
        let (code, _) =
            Process::rpp(&["compile", name, "--to", "c", "--main", "-f"]).with(&[&file]).output();
        let ours = Process::from_c(&format!("{name}-generated"), &code).with(&values);
        let theirs = Process::from_c(name, &c_program(&names, body)).with(&values);
        bench.compare(&case, "C with no overflow checks", 1.5, &ours, &theirs);
    }
}

fn emulator(bench: &mut Bench) {
    let plain = counted_loop("plain", 0, "");
    let case = "PISA: a counted loop of additions and XORs";
    if bench.wants(case) {
        let theirs = Process::from_c("counted", COUNTED_LOOP_IN_C).with(&[ROUNDS.to_string()]);
        bench.compare(case, "C, `gcc -O2`", 30.0, &plain, &theirs);
    }
    speed(bench, "PISA: steps a second on that loop", &plain, MIN_MILLIONS_OF_STEPS);
    let (case, checked) = ("PISA: the same with `--check`", plain.clone().with(&["--check"]));
    speed(bench, case, &checked, MIN_CERTIFIED_MILLIONS_OF_STEPS);

    let [short, long] =
        [1_000, 10_000].map(|cells| counted_loop(&format!("padded-{cells}"), cells, ""));
    bench.compare("PISA: that loop among 10,000 cells", "among 1,000", 1.2, &long, &short);

    // Each round swaps a value with the next cell of a ring, and swaps it back.
    let [small, large] = [1 << 16, 1 << 20].map(|cells: u32| {
        let address = format!("ANDIX $6 $1 {}\nXORI $6 0x1000000\n", cells - 1);
        let body = format!("{address}EXCH $4 $6\nEXCH $4 $6\n{address}");
        counted_loop(&format!("ring-{cells}"), 0, &body)
    });
    bench.compare("PISA: that loop over 2²⁰ cells of memory", "over 2¹⁶", 1.2, &large, &small);
}

/// The run that counts the steps also builds the certified emulator, if the cache lacks it.
fn speed(bench: &mut Bench, case: &str, process: &Process, min_millions: f64) {
    bench.figure(case, &format!("{min_millions} M"), || {
        let (report, _) = process.clone().with(&["--json"]).output();
        let report: serde_json::Value = serde_json::from_str(&report).expect("it is JSON");
        let steps = report["steps"].as_f64().expect("steps are counted");
        let [time] = medians(|| [timed(|| process.run())]);
        let millions = steps / time.as_secs_f64() / 1e6;
        (format!("{millions:.0} M"), millions >= min_millions)
    });
}

/// The loop of `COUNTED_LOOP_IN_C` with more in its body, after cells that it jumps over.
fn counted_loop(name: &str, padding: usize, more: &str) -> Process {
    let padding = "ADDI $9 1\n".repeat(padding);
    let text = format!(
        ";; pendulum pal file\nSTART\nskip: BRA main\n{padding}main: BRA skip\nADDI $2 {ROUNDS}\n\
         top: BNE $1 $0 end\nADD $3 $1\nXOR $4 $3\nADD $5 $4\nXOR $3 $5\n{more}ADDI $1 1\n\
         end: BNE $1 $2 top\nSHOW $0\nSHOW $3\nFINISH\n"
    );
    Process::rpp(&["pisa"]).with(&[scratch_file(&format!("{name}.pal"), &text)])
}
