//! Operators at the edges of 32 bits, and the steps that they take.

use super::*;

const WORDS: [u32; 10] =
    [0, 1, 5, 31, 32, 0x7FFF_FFFF, 0x8000_0000, 0x9E37_79B9, 0xFFFF_FFFE, 0xFFFF_FFFF];
const INTEGERS: [i32; 9] = [0, 1, -1, -2, 31, 46341, 1 << 30, i32::MAX, i32::MIN];

const FUNCTIONS: &str = "
    function rotl(x, k) := (x << k ||| x >> (32 - k)) % 2 ^ 32
    function ch(x, y) := x & y xor (-1 - x) & rotl(y, 7)
";

fn procedure(parameters: &str, body: &str, library: &Program) -> Program {
    syntax::load_onto(library, &format!("proc f({parameters}) {{ {body} }}"))
}

fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    format!("[{}]", items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(","))
}

/// Runs the statement for each pair of `x : u32` and `y : u32`, with an integer `k` and a word `z`.
fn on_words(library: &Program, width: usize, statement: &str) -> Case {
    let body = format!(
        "for i in 0..len out {{ local x : u32 = a[i / 10] {{
           local y : u32 = a[i % 10] {{ local k = b[i % 9] {{ {} }} }}
         }} }}",
        statement.replace('z', "out[i]")
    );
    let program = procedure(&format!("a[] : u32, b[], out[] : u{width}"), &body, library);
    let start = (0..100u64).map(|at| (at * 0x9E37_79B9) % (1 << width));
    let case = case(&program, "f", &[&list(WORDS), &list(INTEGERS), &list(start)]);
    assert!(case.expected.is_ok(), "{statement}");
    Case { name: format!("{statement} on u{width}"), ..case }
}

#[test]
fn the_right_side_of_a_word_update_is_exact() {
    let library = syntax::load_onto(&syntax::library(), FUNCTIONS);
    for value in [
        "(x << 4 xor x >> 5) + x xor y + k",
        "x * y * y - 0x1234567890ABCDEF1234567890ABCDEF123 * k",
        "(x + y) >> 1",
        "(x - y) / 8 + (x xor k) / 2 ^ 33",
        "x * y >> 32",
        "x * y * k >> 61",
        "(x * 0x9E3779B9 >> y % 70) + (k >> y) + (x >> y) + (x >> k % 40 - 3)",
        "((x - y << y % 40) >> 37) + (x << k % 40 - 3)",
        "x / y + 3 * (x % y)",
        "(x + y) / k + 5 * ((x - y) % k) + k / y + k % y",
        "x * y % 4294967291 + x * k / 1000003",
        "(x + y) % 2 ^ 32 >> 3",
        "√x + √k + √(x - y)",
        "x ^ (y % 100) + 2 ^ (k % 70) + (x ^ 3 >> 70)",
        "min x y + max x k / 2 + abs (x - y) / 4",
        "if x < y ∨ x + y = 2 ^ 32 then 1 else if k ≥ x - y ∧ x ≠ k then 2 else 4",
        "if x * y > k * x → -x ≤ k then x else -y",
        "((∑ j in 0..len a, a[j] * x) >> 40) + (∏ j in 1..4, a[j] + y) + ∑ j in 0..3, x",
        "rotl(x, y % 32) + ch(x, y) / 3",
    ] {
        assert!(hold(&on_words(&library, 32, &format!("z += {value}"))).is_some(), "{value}");
    }
}

#[test]
fn words_of_each_width_wrap() {
    let library = syntax::library();
    let updates = "z += x * 3; z <<= y; z ^= k; z *= 2 * x + 1; z >>= k; negate z; z /= 2 * k - 1
                   z -= 40000; z >>= 3; local t : uN = x - y { z ^= t }";
    for width in [1, 2, 7, 16, 31, 32] {
        let case = on_words(&library, width, &updates.replace('N', &width.to_string()));
        assert!(hold(&case).is_some() && hold(&backwards(case).unwrap()).is_some(), "u{width}");
    }
}

/// With one operator in the statement, only a result that does not fit may overflow.
#[test]
fn an_operator_on_integers_is_exact_or_overflows() {
    let library = syntax::library();
    let operators = ["+", "-", "*", "/", "%", "&", "xor", "|||", ">>"];
    let values = operators.map(|operator| format!("a {operator} b"));
    let others = ["a << b % 40", "a ^ (b % 40)", "√a", "-a", "abs a", "(unpair a).2", "a * a % b"];
    for value in values.iter().map(String::as_str).chain(others) {
        let program = procedure("a, b, z", &format!("z ^= {value}"), &library);
        let seconds = if value.contains(" b") { &INTEGERS[..] } else { &[0] };
        for (a, b) in INTEGERS.iter().flat_map(|a| seconds.iter().map(move |b| (a, b))) {
            let mut case = case(&program, "f", &[&a.to_string(), &b.to_string()]);
            case.name += value;
            let result = i32::try_from(case.expected.as_ref().unwrap()[2].number());
            // The multiplier works on sizes, and that of the least integer does not fit.
            let is_least = *a == i32::MIN || result == Ok(i32::MIN);
            let (fits, multiplies) = (result.is_ok(), value == "a * b" || value.contains('^'));
            let may_overflow = !fits || (multiplies && is_least);
            assert!(hold(&case).map_or(may_overflow, |_| fits), "{}", case.name);
        }
    }
}

#[test]
fn updates_of_integers_reach_the_edges() {
    let library = syntax::library();
    for (body, arguments) in [
        ("x += a * x0 mod m", ["2147483646", "2147483645", "-2147483648", "2147483647"]),
        ("x -= a mod m", ["0", "2147483646", "0", "2147483647"]),
        ("x *= a", ["-46341", "46340", "0", "0"]),
        ("x /= a", ["2147483647", "-1", "0", "0"]),
        ("x /= 4", ["-2147483648", "0", "0", "0"]),
    ] {
        let case = case(&procedure("x, a, x0, m", body, &library), "f", &arguments);
        assert!(hold(&case).is_some() && hold(&backwards(case).unwrap()).is_some(), "{body}");
    }
}

#[test]
fn a_function_that_only_adds_is_not_counted_out() {
    let chain = (1..40).map(|at| format!("primrec g{at}(x) := g{}(x) + 1\n", at - 1));
    let functions = format!(
        "primrec g0(x) := x\n{}
         primrec times(a, 0) := 7 | times(a, n + 1) := times(a, n) + 2 * a
         primrec stairs(0) := 1 | stairs(n + 1) := n + stairs(n) + 3",
        chain.collect::<String>()
    );
    let library = syntax::load_onto(&syntax::library(), &functions);
    for (value, most) in [("g39(a)", 3_000), ("times(b, a)", 600), ("stairs(b)", 300)] {
        let program = procedure("a, b, z", &format!("z -= {value}"), &library);
        for arguments in [["10000", "5"], ["-3", "-1"], ["0", "9"]] {
            assert!(hold(&case(&program, "f", &arguments)).unwrap() <= most, "{value}");
        }
    }
}

#[test]
fn division_and_roots_take_steps_by_digits() {
    let library = syntax::load_onto(&syntax::library(), "primrec third(n) := n / 3");
    for (value, most) in [
        ("a / b", 1_700),
        ("a % b", 1_700),
        ("-a / 10", 1_700),
        ("√a", 900),
        ("(unpair a).1", 2_000),
        ("third(a)", 1_700),
    ] {
        // The assertion makes the procedure one that is not plain.
        for body in [format!("z += {value}"), format!("z += {value}; assert b > 0")] {
            let program = procedure("a, b, z", &body, &library);
            let steps = |a: i32| hold(&case(&program, "f", &[&a.to_string(), "3"])).unwrap();
            let [short, long] = [1 << 15, i32::MAX].map(steps);
            assert!(long <= most && long <= 3 * short, "{body}: {short} and {long} steps");
        }
    }
}
