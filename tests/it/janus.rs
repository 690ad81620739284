//! Janus programs, as a user meets them.

use std::fs;
use std::path::Path;

use crate::harness::{Folder, Output, ROOT, entries, rpp};

const CASES: &str = "tests/cases/janus";

fn run(text: &str) -> Output {
    rpp(&["run", &Folder::new().file("test.ja", text)])
}

/// Runs a call such as `f 1 2` on a file of the cases.
fn call(file: &str, call: &str) -> Output {
    rpp(&[&["run", "-f", file], &call.split(' ').collect::<Vec<_>>()[..]].concat())
}

#[test]
fn every_case_prints_what_jana_prints() {
    let mut files = entries(&Path::new(ROOT).join(CASES));
    files.retain(|file| file.extension().is_some_and(|it| it == "ja"));
    assert_eq!(files.len(), 12);
    for (file, engine) in files.iter().flat_map(|file| [(file, "fast"), (file, "reference")]) {
        let (path, text) = (file.to_str().unwrap(), fs::read_to_string(file).unwrap());
        let output = rpp(&["run", path, "--engine", engine]);
        assert_eq!(
            output.stdout,
            fs::read_to_string(file.with_extension("out")).unwrap(),
            "{path}"
        );
        match text.split([' ', ':']).collect::<Vec<_>>()[..8] {
            ["//", "Fails", "at", "line", line, "with", "status", status] => {
                output.fails(status.parse().unwrap(), &[&format!(".ja:{line}:")]);
            }
            _ => assert_eq!(output.status, 0, "{}", output.stderr),
        }
    }
}

const HELPERS: &str = "procedure add(int x, int y) x += y  procedure both(int z, int x, int y) z += x * y \
    procedure dot(int z, int a[], int b[2]) z += a[0] * b[1]  procedure tops(int z, stack s, stack t) z += top(s) * size(t) \
    procedure corner(int z, int m[][], int n[][], int c) z += m[1][0] * n[1][1] + c
procedure main() int x int y = 3 int a[2] = {2, 5} int m[][] = {{1}, {3, 4}} stack s\n";

#[test]
fn statements_have_their_meaning() {
    for (body, x) in [
        ("call both(x, a[1], a[y - 2])", 25),
        ("call dot(x, a, a)", 10),
        ("call corner(x, m, m, m[0][0])", 13),
        ("push(7, s) push(y, s) call tops(x, s, s)", 6),
        ("push(7, s) push(top(s), s) pop(7, s) pop(x, s)", 7),
        ("x += -7 / (0 - y) * 10 + 7 % (0 - y)", 18),
        ("x += 2 ** y + (+1 << y) + 1 / size(a)", 16),
        ("iterate int i = 10 by 0 - y to 1 x += i end", 22),
        ("local int t[y] = {1} y += 1 x += size(t) delocal int t[y - 1] = {1, 0}", 3),
        ("local int t[][2] = {{1, 2}} x += t[0][1] delocal int t[1][] = {{1, 2}}", 2),
        ("local int t = y, int u = t + 1 x += u delocal int t = y, int u = t + 1", 4),
        ("a[a[0] - 1] += 1 a[0] <=> a[0] x += a[1]", 6),
    ] {
        let printed = run(&format!("{HELPERS}{body}")).success();
        assert!(printed.lines().any(|line| line == format!("x = {x}")), "{body}: {printed}");
    }
}

#[test]
fn a_failure_names_its_line_and_prints_no_final_values() {
    for (body, message) in [
        ("x += 1 / (y - 3)", "division by zero"),
        ("x += y % 0", "division by zero"),
        ("x += 2 ** -1", "negative"),
        ("x += 1 >> 0 - y", "negative"),
        ("x += top(s)", "`s` is empty"),
        ("pop(x, s)", "is empty"),
        ("push(1, s) pop(2, s)", "must end as 2"),
        ("iterate int i = 2 to 0 skip end", "does not step exactly"),
        ("iterate int i = 0 by 2 to y skip end", "does not step exactly"),
        ("iterate int i = 0 by x to 0 skip end", "does not step exactly"),
        ("call add(a[0], a[y - 3])", "passed twice"),
        ("call add(y + 1, y)", "must end as 4"),
        ("local int t[x] skip delocal int t[x]", "at least 1"),
        ("local int t[y] = {0, 0, 0, 0} skip delocal int t[y]", "at least 4"),
        ("local int t[2] skip delocal int t[3]", "must end as 3"),
        ("local int t[2] skip delocal int t[2] = {0, 1}", "`t[1]` does not end"),
        ("local int t[y] call dot(x, a, t) delocal int t[y]", "not as long"),
        ("call missing(x)", "`missing` is not defined"),
        ("error(\"no \\\"luck\\\"\")", "no \"luck\""),
        ("int b[x] skip", "at least 1"),
        ("int z = a[y] skip", "out of range"),
    ] {
        let output = run(&format!("{HELPERS}{body}")).fails(1, &[message, "test.ja:3:"]);
        assert_eq!(output.stdout, "", "{body}");
    }
}

#[test]
fn a_static_error_names_its_line_and_nothing_runs() {
    for (body, message) in [
        ("x += z", "`z` is not declared"),
        ("_x += 1", "starts with a letter"),
        ("x += x", "its own update"),
        ("x <=> x", "given twice"),
        ("x <=> a", "one type"),
        ("x += -y", "`0 - x`"),
        ("x += a", "expected a number"),
        ("x += y < 1", "expected a number"),
        ("if x & 1 = 0 then skip fi true", "expected a number"),
        ("if x then skip fi true", "expected a condition"),
        ("if x == 0 then skip fi true", "single `=`"),
        ("if true then fi true", "never empty"),
        ("x += size(y)", "an array or a stack"),
        ("x += top(a)", "expected a stack"),
        ("x += s[0]", "expected an array"),
        ("call add(x)", "takes 2 arguments"),
        ("call add(x, x)", "`x` is passed twice"),
        ("call main()", "cannot be called"),
        ("local int y skip delocal int y", "may hide"),
        ("local int t skip delocal int u", "the name and the type"),
        ("local int t, int u skip delocal int t", "repeats each variable"),
        ("local int t[2] skip delocal int t[size(t)]", "mentions `t`"),
        ("local int t[] skip delocal int t[]", "needs a length"),
        ("local int t[0] skip delocal int t[0]", "at least 1"),
        ("local int t[1] = {1, 2} skip delocal int t[1]", "has 2 values"),
        ("local stack t skip delocal stack t", "= nil"),
        ("printf(\"%d %d\", x)", "more places"),
        ("printf(\"%d\", x, y)", "fewer places"),
        ("printf(\"%t\", a)", "a stack for `%t`"),
        ("printf(\"%s\", x)", "unknown `%`"),
        ("int z", "at the start of `main`"),
        ("skip procedure add() skip", "declared twice"),
        ("skip procedure unused(int p, int p) skip", "declared twice"),
        ("x += (u8) y", "sized integers and casts are not supported"),
        ("local bool b skip delocal bool b", "`bool` are not supported"),
        ("call external f(x)", "`external` procedures are not supported"),
        ("call add(x, m[0])", "a row of a matrix"),
        ("local stack t = s skip delocal stack t = s", "is not supported"),
        ("iterate int i = 0 to y y += 1 end", "is not supported"),
        ("call f(a, y) procedure f(int b[n], int n) skip", "is not declared"),
        ("call f(y, a) procedure f(int n, int b[n]) skip", "not a literal is not supported"),
        ("call f(a, a[0]) procedure f(int b[], int c) c += 1", "is not supported"),
        ("skip procedure old skip", "style of 1982"),
        ("skip #define N 3", "`#define`"),
    ] {
        let output = run(&format!("{HELPERS}show(x) {body}")).fails(2, &[message, "test.ja:3:"]);
        assert_eq!((&*output.stdout, output.stderr.matches("error:").count()), ("", 1), "{body}");
    }
    run("\nprocedure f() skip").fails(2, &["no `procedure main()`", "test.ja:1:"]);
    run("int x\nprocedure main() skip").fails(2, &["global variables", "test.ja:1:"]);
}

#[test]
fn procedures_come_into_scope_and_a_fault_shows_only_when_it_is_used() {
    let [calls, stacks] = ["calls", "stacks"].map(|name| format!("{CASES}/{name}.ja"));
    assert_eq!(call(&calls, "add_square 1 7").success(), "50 7");
    assert_eq!(call(&calls, "odd 1 7 --inverse").success(), "0 7");
    assert_eq!(call(&stacks, "pour [1,2,3] []").success(), "[] [3,2,1]");
    assert_eq!(call(&format!("{CASES}/loops.ja"), "halves 0").success(), "2");
    call(&calls, "never_called 0").fails(2, &["`undeclared` is not declared", "calls.ja:29:"]);
    call(&calls, "main").fails(2, &["unknown name `main`"]);
    assert_eq!(call(&format!("{CASES}/claims.rpp"), "divide 0 0 7 -2").success(), "-4 -1 7 -2");
    rpp(&["run", &calls, "--inverse"]).fails(2, &["-f"]);
}

#[test]
fn the_claims_of_the_cases_are_proved() {
    let output = rpp(&["prove", &format!("{CASES}/claims.rpp")]);
    assert!(output.stdout.ends_with("\n5 proved\n"), "{}", output.stdout);
}

#[test]
fn the_inverse_is_janus_and_can_be_pasted() {
    for (file, name, before, after) in [
        ("arrays", "rotate_front", "[1,2,3,4] 3", "[3,1,2,4] 3"),
        ("arrays", "add_rows", "[[1,2,3],[4,5,6]] [0,0]", "[[1,2,3],[4,5,6]] [6,15]"),
        ("calls", "even", "0 4", "1 4"),
        ("locals", "swap", "1 2", "2 1"),
        ("loops", "triangle", "0 4", "10 4"),
        ("loops", "count", "1 3 7", "1 3 7"),
        ("stacks", "pour", "[1,2] []", "[] [2,1]"),
    ] {
        let (file, folder) = (format!("{ROOT}/{CASES}/{file}.ja"), Folder::new());
        assert_eq!(call(&file, &format!("{name} {before}")).success(), after);
        let inverse = rpp(&["show", "-f", &file, name, "--inverse"]).success();
        let both = folder.file("both.ja", fs::read_to_string(&file).unwrap() + &inverse);
        assert_eq!(call(&both, &format!("{name}_inverse {after}")).success(), before);
    }
}

#[test]
fn a_file_is_read_as_it_is_saved_and_its_strings_print_as_they_are() {
    let text = "\u{FEFF}procedure main()\r\n int x // “x\r\n x += 3 − 1 print(\"“a” – b\")\r\n";
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &wide] {
        assert_eq!(
            rpp(&["run", &Folder::new().file("a.JANUS", bytes)]).success(),
            "“a” – b\nx = 2"
        );
    }
}

#[test]
fn limits_end_a_run_and_refuse_what_is_too_large() {
    let endless = "procedure main() int x show(x) from x = 0 loop x += 1 until false";
    let output = rpp(&["run", &Folder::new().file("a.j", endless), "--timeout", "0.2"]);
    assert_eq!(output.fails(3, &["time limit"]).stdout, "x = 0\n");
    run("procedure main() int a[100000][100000] skip").fails(3, &["cells"]);
    run("procedure main() int n = 10 ** 12 int a[n] skip").fails(3, &["cells"]);
    for nested in ["x += ".to_string() + &"(".repeat(100_000), "from true do ".repeat(100_000)] {
        run(&format!("procedure main() int x {nested}")).fails(3, &["nesting limit"]);
    }
    let chain = (0..3000).map(|at| format!("procedure p{at}(int x) call p{}(x) ", at + 1));
    let chain = chain.collect::<String>()
        + "procedure p3000(int x) x ^= 1 procedure main() int x call p0(x)";
    assert_eq!(run(&chain).success(), "x = 1");
}
