//! Janus in the style of 1982.

use crate::harness::{Folder, Output, rpp};

fn run(text: &str) -> Output {
    rpp(&["run", &Folder::new().file("test.ja", text)])
}

#[test]
fn statements_and_operators_have_their_meaning() {
    for (body, x) in [
        ("x : y", 3),
        ("x <=> a[1]", 5),
        ("x != 6 x != y x ^= 8", 13),
        ("x += y ! 1", 2),
        ("x += 17 \\ a[1] - -y", 5),
        ("IF y # 0 THEN x += 1 FI x", 1),
        ("if y else x += 1 fi ~x", 0),
        ("if ~(y = 3) | (y > 2) & a[1] then x += 1 fi x = 1", 1),
        ("if y & 4 then x += 1 else x += 2 fi x = 1", 2),
        ("from x = 0 do x += 1 until x = y", 3),
        ("call double call double uncall double ; x += 100", 6),
        ("size += 4 x += size", 4),
    ] {
        let text = format!(
            "; a comment\nx y, size a[2]\nprocedure double x += 2 * y\nPROCEDURE main y += 3 a[1] += 5 {body}\nwrite x"
        );
        assert_eq!(run(&text).success().lines().next(), Some(&*format!("x = {x}")), "{body}");
    }
}

#[test]
fn what_it_does_not_have_is_named() {
    for (text, message) in [
        ("x\nprocedure main read x", "`read` is not supported"),
        ("x y\nprocedure main x += y */ 3", "fractional products are not supported"),
        ("x\nprocedure main() skip", "parameter lists below global variables"),
        ("n\na[n] procedure main skip", "is a number"),
        ("x y\nprocedure main x += y < 1", "expected a number"),
        ("x\nprocedure main x # 1", "expected `+=`"),
        ("x\nx procedure main skip", "declared twice"),
    ] {
        run(text).fails(2, &[message, "test.ja:2:"]);
    }
    let globals: String = (0..1000).map(|at| format!("x{at} ")).collect();
    run(&format!("{globals} procedure main {}", "call f ".repeat(1000))).fails(3, &["limit"]);
}

#[test]
fn a_procedure_takes_the_globals_and_its_inverse_can_be_pasted() {
    let text = "n a b
procedure pair
    if n then n -= 1 call pair a += b a : b else a += 1 b != 1 fi a # b\n";
    let folder = Folder::new();
    let file = folder.file("pair.ja", text);
    assert_eq!(rpp(&["run", "-f", &file, "pair", "4"]).success(), "0 5 8");
    let inverse = rpp(&["show", "-f", &file, "pair", "--inverse"]).success();
    let both = folder.file("both.ja", text.to_string() + &inverse);
    assert_eq!(rpp(&["run", "-f", &both, "pair_inverse", "0", "5", "8"]).success(), "4 0 0");
}
