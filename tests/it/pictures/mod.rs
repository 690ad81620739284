//! `rpp draw` and `rpp path`.

#[cfg(unix)]
mod browser;
#[cfg(unix)]
mod chromium;
mod gallery;
mod latex;
mod programs;

use crate::harness::{Folder, rpp};

const PROCEDURES: &str = "tests/cases/procedures.rpp";

/// Names and a doc comment that mean something in XML, HTML or TeX, or that pdfLaTeX has no font for.
const AWKWARD: &str = r#"
/-- </title></script><script>document.title = "changed"</script> & "$x_1" % \undefined{
\end{document} `<b>` -/
def é_λ₁' := It Su
def 数える := Sw
/-- <!-- ]]> -/
def awkward := é_λ₁' ;; 数える ;; é_λ₁'⁻¹
proc compare(größe, x_1) { größe += x_1 % 3 + x_1 ^ 2; if größe < 2 ∧ ¬ größe ≥ 5 { x_1 += √größe } }
/-- </script> & \undefined{ -/
proc lists(größe[], x_1 : u8) {
  from x_1 = 0 /- </script> \undefined{ -/ {
    x_1 ⊕= größe[0] & 1 << 2 ||| ∑ i in 0..2, i ^ 2 % 3
  } until ∀ i in 0..0, i < 0 → x_1 > 0
}
"#;

fn draw(arguments: &[&str]) -> String {
    rpp(&[&["draw"], arguments].concat()).success()
}

fn path(arguments: &[&str]) -> String {
    rpp(&[&["path"], arguments].concat()).success()
}

/// What is written on each wire of a diagram that has one row.
fn labels(arguments: &[&str]) -> Vec<Vec<String>> {
    let picture = draw(&[arguments, &["--width", "500"]].concat());
    let wires =
        picture.lines().filter(|line| line.contains("──") && !line.trim().starts_with(['┌', '└']));
    let wires = wires.filter(|line| !line.contains(['┌', '└']));
    let pieces = |line: &str| {
        let outside_blocks = line.split('┤').map(|piece| piece.rsplit('├').next().unwrap());
        let pieces = outside_blocks.flat_map(|piece| piece.split('─')).map(str::trim);
        pieces.filter(|piece| !piece.is_empty()).map(str::to_owned).collect()
    };
    wires.map(pieces).collect()
}

fn chain(blocks: usize) -> String {
    format!("def chain := {}", vec!["inc"; blocks].join(" ;; "))
}

#[test]
fn values_stand_between_the_blocks() {
    let expected =
        [vec!["5", "5", "5", "5"], vec!["1", "0", "5", "5", "0", "26"], vec!["0", "1", "26", "0"]];
    assert_eq!(labels(&["square", "5", "1"]), expected);
    assert_eq!(labels(&["square", "5", "26", "--inverse"])[1].last().unwrap(), "1");
    assert_eq!(labels(&["Su", "-1", "7"]), [["-1", "0"], ["7", "7"]]);
}

#[test]
fn formulas_are_those_of_the_paper() {
    assert_eq!(labels(&["square"])[2], ["0", "x", "x + n·n", "0"]);
    assert_eq!(labels(&["sqrt"])[4], ["0", "√n"]);
    assert_eq!(labels(&["cp"])[0].last().unwrap(), "(x + y)·(x + y + 1)/2 + x");
    assert_eq!(labels(&["square", "--inverse"])[1].last().unwrap(), "x");
    assert!(draw(&["step[Su;;Sw]"]).ends_with("for x, y ∈ ℕ and 0 < y"));
    assert_eq!(
        labels(&["step[Su;;Sw]", "--theorem", "cantor_step_hop"])[1].last().unwrap(),
        "x + 1"
    );
    assert_eq!(labels(&["-f", PROCEDURES, "haar"])[1], ["b", "b − a", "b − a"]);
    rpp(&["draw", "sqrt", "--theorem", "square_def"]).fails(2, &["no run of this term"]);
}

#[test]
fn a_formula_is_never_guessed() {
    let folder = Folder::new();
    let source = "def twice := inc ;; inc
                  theorem wrong (n : ℕ) (x : ℤ) : ‹twice› [n, x] = [n, x + n * n]
                  def wild := It (Sw ;; ItR Su ;; Ne)";
    let file = folder.file("a.rpp", source);
    assert_eq!(labels(&["-f", &file, "twice"])[1], ["x", "x + n", "x + n + n"]);
    assert_eq!(labels(&["-f", &file, "Id 2 ;; twice"])[1], ["y", "y + 2·max x 0"]);
    assert_eq!(labels(&["-f", &file, "wild"]), [vec!["x", "x"], vec!["y"], vec!["z"]]);
    assert_eq!(labels(&["-f", &file, "wild ;; wild⁻¹"])[2], ["z", "z"]);
}

#[test]
fn names_stay_closed_until_the_depth_opens_them() {
    let closed = draw(&["square"]);
    assert!(closed.contains("mul") && !closed.contains("It"), "{closed}");
    assert!(draw(&["square", "--depth", "1"]).contains("It inc"));
}

#[test]
fn a_procedure_shows_its_variables_and_statements() {
    assert_eq!(
        labels(&["-f", PROCEDURES, "haar", "3", "9"]),
        [["a: 3", "3", "6"], ["b: 9", "6", "6"]]
    );
    assert!(draw(&["-f", PROCEDURES, "haar"]).contains("a += b / 2"));
    rpp(&["draw", "-f", PROCEDURES, "order", "1", "2", "1"]).fails(1, &["procedures.rpp:"]);
}

#[test]
fn a_procedure_is_labelled_by_variable_through_blocks_and_hidden_names() {
    let folder = Folder::new();
    let source = "proc hides(a, b) { local a { a += 7; b += a; a -= 7 }; b += a }
                  proc either(n, x) { for n { x += 2 } }";
    let file = folder.file("a.rpp", source);
    let picture = |call: &[&str]| draw(&[&["-f", &file, "--width", "200"], call].concat());
    let numbers = |picture: String| -> Vec<Vec<i32>> {
        let wires = picture.lines().filter(|line| line.contains(": "));
        let outside = wires.map(|line| {
            line.split('┤').map(|piece| piece.rsplit('├').next().unwrap()).collect::<String>()
        });
        outside.map(|line| line.split(' ').filter_map(|word| word.parse().ok()).collect()).collect()
    };
    assert_eq!(
        numbers(picture(&["hides", "1", "10"])),
        [&[1, 1][..], &[10, 17, 18], &[0, 7, 7, 0]]
    );
    // The value between the two loops is not known, and must not be the one from before them.
    assert_eq!(numbers(picture(&["either", "3", "1"])), [[3, 3], [1, 7]]);
    let order = draw(&["-f", PROCEDURES, "walk", "3"]);
    assert!(
        ["╭ repeat n ", "╭ if y > 0 ", "╭ else "].iter().all(|head| order.contains(head)),
        "{order}"
    );
}

#[test]
fn long_numbers_are_shortened() {
    let square = format!("1{}", "0".repeat(600));
    let wires = labels(&["sqrt", &square]);
    assert_eq!(wires[0][0], "1000…0000 (601 digits)");
    assert_eq!(wires[4][1], "1000…0000 (301 digits)");
}

#[test]
fn a_wide_diagram_wraps_and_a_huge_one_is_refused() {
    let folder = Folder::new();
    let picture = draw(&["-f", &folder.file("a.rpp", chain(1000)), "chain", "1", "--width", "60"]);
    assert!(picture.lines().all(|line| line.chars().count() <= 60));
    assert_eq!(picture.matches("inc").count(), 1000);
    assert!(picture.lines().nth_back(1).unwrap().ends_with(" 1000"));

    let doublings = (0..200).map(|level| format!("def d{} := d{level} ;; d{level}\n", level + 1));
    let file = folder.file("b.rpp", format!("def d0 := Su\n{}", doublings.collect::<String>()));
    assert_eq!(draw(&["-f", &file, "d200", "--no-labels"]).matches("d199").count(), 2);
    rpp(&["draw", "-f", &file, "d200", "--depth", "12"]).fails(3, &["2000 blocks", "--depth"]);
    rpp(&["draw", "-f", &file, "d200", "--depth", "200"]).fails(3, &["--depth"]);
    rpp(&["draw", "Id 100000"]).fails(3, &["200 wires"]);
}

#[test]
fn doc_comments_stay_text() {
    let folder = Folder::new();
    let file = folder.file("awkward.rpp", AWKWARD);
    for (term, value) in [("é_λ₁'", "1"), ("awkward", "1"), ("lists", "[4]")] {
        let picture = |format| draw(&["-f", &file, term, value, "--format", format]);
        let svg = picture("svg");
        assert!(
            svg.contains("&lt;/script&gt;") && !svg.contains("</script") && !svg.contains("<<")
        );
        assert_eq!(picture("html").matches("<script").count(), 2);
        let latex = picture("latex");
        assert!(latex.lines().all(|line| line.starts_with('%') || line.is_ascii() && !line.contains("undefined")));
    }
}

#[test]
fn the_extension_chooses_the_format_unless_one_is_asked_for() {
    let folder = Folder::new();
    for (name, start) in
        [("a.svg", "<svg"), ("a.HTML", "<!DOCTYPE"), ("a.tex", "% Su"), ("a.txt", "  ")]
    {
        assert_eq!(draw(&["Su", "-o", &folder.path(name)]), "");
        assert!(std::fs::read_to_string(folder.path(name)).unwrap().starts_with(start), "{name}");
    }
    draw(&["Su", "--format", "latex", "-o", &folder.path("a.svg")]);
    assert!(std::fs::read_to_string(folder.path("a.svg")).unwrap().starts_with("% Su"));
}

#[test]
fn paths_follow_figure_8() {
    let points =
        |arguments: &[&str]| path(arguments).split("\n\n").nth(1).unwrap().replace(['\n', ' '], "");
    assert_eq!(points(&["step[Su;;Sw]", "--steps", "4"]), "(0,0)→(0,1)→(1,0)→(0,2)→(1,1)");
    assert_eq!(
        points(&["step[Su;;Sw]", "1", "0", "--steps", "2", "--inverse"]),
        "(1,0)→(0,1)→(0,0)"
    );
    assert_eq!(
        points(&["step[Sw‖Su]", "0", "1", "--steps", "2", "--wires", "3,0"]),
        "(0,0)→(0,1)→(1,0)"
    );
    assert_eq!(points(&["Pr ‖ Ne", "0", "-2", "--steps", "2"]), "(0,-2)→(-1,2)→(-2,-2)");
    assert_eq!(
        points(&["-f", "examples/walks.rpp", "mkpair_step", "--steps", "9"]),
        "(0,0)→(0,1)→(1,0)→(1,1)→(0,2)→(1,2)→(2,0)→(2,1)→(2,2)→(0,3)"
    );
}

#[test]
fn a_path_may_be_still_or_huge() {
    let huge = format!("1{}", "0".repeat(400));
    for format in ["text", "svg", "latex"] {
        for call in [&["Id 2", "--steps", "0"][..], &["Id 2"], &["Sw ;; Ne", &huge], &["Su", &huge]]
        {
            let picture = path(&[call, &["--format", format]].concat());
            assert!(!picture.contains("NaN") && !picture.contains("inf") && picture.len() < 20_000);
        }
    }
    rpp(&["path", "Su", "--wires", "0,5"]).fails(2, &["no wire 5"]);
    rpp(&["path", "Su", "--wires", "1"]).fails(2, &["two wires"]);
    rpp(&["path", "Su", "--steps", "1000000"]).fails(3, &["--steps"]);
}
