//! Pictures of procedures with arrays, words, stacks, `from` loops and recursion.

use rpp::{DrawOptions, Format, Job, Labels, Limits, Program};

use super::{draw, path};
use crate::harness::{Folder, ROOT, entries, rpp};

pub fn program(file: &str) -> String {
    format!("tests/cases/programs/{file}.rpp")
}

/// In one row.
fn picture(file: &str, arguments: &[&str]) -> String {
    draw(&[&["-f", &program(file), "--width", "400"], arguments].concat())
}

fn wire<'a>(picture: &'a str, name: &str) -> &'a str {
    let found = picture.lines().map(str::trim).find(|line| line.starts_with(&format!("{name}:")));
    found.unwrap_or_else(|| panic!("no wire `{name}` in\n{picture}"))
}

#[test]
fn every_procedure_draws_in_every_format_either_way_with_no_values() {
    let mut drawn = 0;
    for file in entries(format!("{ROOT}/tests/cases/programs").as_ref()) {
        let (mut program, text) = (Program::new(), std::fs::read_to_string(&file).unwrap());
        let names = text.lines().filter_map(|line| line.strip_prefix("proc ")?.split('(').next());
        for (index, name) in names.enumerate() {
            if index == 0 {
                program.load_file(&file).unwrap();
            }
            let (term, job) =
                (program.term(name).unwrap(), Job::new(program.host(), Limits::default()));
            let formats = [Format::default(), Format::Svg, Format::Latex, Format::Html];
            for (at, format) in formats.into_iter().enumerate() {
                let mut options = DrawOptions::default();
                options.format = format;
                match term.takes_values() {
                    true => options.depth = (index + at) % 3,
                    false => options.labels = Labels::None,
                }
                for term in [term.clone(), term.inverse()] {
                    let picture = term.draw(&options, &job).unwrap();
                    let first = term.parameters().unwrap()[0].split('_').next_back().unwrap();
                    assert!(picture.contains(first), "{name}:\n{picture}");
                }
            }
            drawn += 1;
        }
    }
    assert!(drawn > 80, "{drawn}");
}

#[test]
fn a_list_is_one_thick_wire_and_a_local_exists_only_in_its_frame() {
    let digits = picture("stacks", &["digits", "1973"]);
    let [number, stack, local] = ["n", "s", "digit"].map(|name| wire(&digits, name));
    assert!(number.ends_with("─ 0") && !number.contains('━'), "{digits}");
    assert!(stack.contains(" [] ━") && stack.ends_with("━ [3,7,9,1]"), "{digits}");
    assert!(local.contains("┈─") && local.ends_with('┈'), "{digits}");
    let svg = picture("stacks", &["digits", "--format", "svg"]);
    assert!(svg.contains(r#"class="wire list""#) && svg.contains("stroke-dasharray=\"1 4\""));
}

#[test]
fn frames_have_the_words_at_both_their_ends_which_an_inverse_exchanges() {
    for (file, call, words) in [
        (
            "numbers",
            &["bit_length"][..],
            &["╭ from k = 0 ", "╭ loop ", " until n < 2 * power ╌╯"][..],
        ),
        ("numbers", &["root", "--inverse"], &["╭ from n ≤ 2 * r loop ", " until r = 0 ╌╯"]),
        ("sorting", &["order"], &["╭ if a[i] > a[j] ", " fi swapped = 1 ╌╯"]),
        ("sorting", &["order", "--inverse"], &["╭ if swapped = 1 ", " fi a[i] > a[j] ╌╯"]),
        ("promises", &["wrong_end"], &["╭ local t = x ", " delocal y ╌╯"]),
        ("promises", &["wrong_end", "--inverse"], &["╭ local t = y ", " delocal x ╌╯"]),
        (
            "sorting",
            &["ranks"],
            &["╭ with ", "╭ do ", "╭ with⁻¹ ", "╭ for j in rev i - moves[i]..i "],
        ),
        ("sorting", &["insertion_sort"], &["╭ for i in 0..len a ╌"]),
    ] {
        let picture = picture(file, call);
        assert!(words.iter().all(|words| picture.contains(words)), "{picture}");
    }
}

#[test]
fn depth_opens_calls_but_none_that_recurses() {
    let opened = |depth| picture("ciphers", &["speck", "1", "2", "--depth", depth]);
    assert!(!opened("0").contains("x >>= 7") && opened("1").contains("x >>= 7"));
    assert!(wire(&opened("1"), "speck_schedule.key").contains("━ [0,0,0,0] ━"));
    assert_eq!([opened("1"), opened("2")].map(|it| it.matches("x >>= 7").count()), [1, 3]);
    let fibonacci = |depth| picture("numbers", &["fibonacci", "20", "--depth", depth]);
    assert_eq!(fibonacci("0"), fibonacci("1000000"));
    assert!(wire(&fibonacci("0"), "a").ends_with(" 6765"));
}

#[test]
fn a_broken_promise_is_reported_as_a_run_reports_it() {
    let call = ["-f", &program("promises"), "unmultiply", "7", "2"];
    let run = rpp(&[&["run"], &call[..]].concat());
    for depth in ["0", "1"] {
        let drawn =
            rpp(&[&["draw", "--depth", depth], &call[..]].concat()).fails(1, &["called from"]);
        assert_eq!(drawn.stderr, run.stderr);
    }
    let theorem = ["draw", "-f", &program("arrays"), "reverse", "--theorem", "reverse_any"];
    rpp(&theorem).fails(2, &["no formulas"]);
}

#[test]
fn a_path_follows_numbers_and_cells() {
    let folder = Folder::new();
    let source = "proc turn(s : stack, m[2][2] : u2) { m[0][1] += 1; m[1][0] ^= m[0][1] }";
    let call = ["-f", &folder.file("a.rpp", source), "turn", "--steps", "4"];
    let plot = path(&[&call[..], &["--wires", "2,3"]].concat());
    assert!(plot.starts_with("m[1][0]") && plot.contains("─ m[0][1]"), "{plot}");
    assert!(plot.ends_with("(0, 0) → (1, 1) → (2, 3) → (3, 0) → (0, 0)"), "{plot}");
    rpp(&[&["path"], &call[..]].concat()).fails(2, &["wire 0 is the stack `s`"]);
    rpp(&[&["path", "--wires", "1,5"], &call[..]].concat()).fails(2, &["has 5 wires"]);
}
