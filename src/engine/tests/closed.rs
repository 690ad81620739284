//! Loops that must cost what their arithmetic costs.

use super::*;
use crate::algebra::integer;

const ZERO: Int = Int::ZERO;

fn check_the_library(digits: usize, budget: u64) {
    let (a, b) = (long_number(7, digits), long_number(3, digits / 2));
    let (root, divisor) = (integer::sqrt(&a), &b + Int::ONE);
    let (rest, remainder) = (&a - &root * &root, &a % &divisor);
    let cantor = (&a + &b) * (&a + &b + 1) / 2 + &a;
    let cases = [
        ("sqrt", vec![a.clone()], vec![a.clone(), rest.clone(), &root * 2 - rest, ZERO, root]),
        (
            "div",
            vec![a.clone(), ZERO, b.clone()],
            vec![a.clone(), remainder.clone(), &b - remainder, ZERO, &a / divisor],
        ),
        ("cp", vec![a.clone(), b.clone()], vec![cantor]),
        ("mkpair", vec![a.clone(), b.clone()], vec![integer::mkpair(&a, &b)]),
        ("mkpair", vec![b.clone(), a.clone()], vec![integer::mkpair(&b, &a)]),
    ];
    for (name, inputs, outputs) in cases {
        for case in [Case::new("", name), Case::new("", name).without_shortcuts()] {
            let (inputs, outputs) = (case.wires(&inputs), case.wires(&outputs));
            assert!(run(&mut case.engine(), &inputs, budget).unwrap() == outputs, "{name}");
            assert!(
                run(&mut case.inverse().engine(), &outputs, budget).unwrap() == inputs,
                "{name}⁻¹"
            );
        }
    }
}

#[test]
fn the_library_runs_on_a_thousand_digits() {
    check_the_library(1000, 300_000);
}

#[test]
fn the_library_runs_on_a_hundred_thousand_digits() {
    check_the_library(100_000, 20_000_000);
}

#[test]
fn a_path_that_a_user_invents_closes() {
    let (q, x) = (long_number(7, 500), long_number(3, 400));
    let n: Int = (&q * &q * 3 - &q) / 2 + &x;
    let outputs = [n.clone(), x.clone(), &q * 3 - x, ZERO, q];
    Case::new("", "It step[Su ;; Su ;; Su ;; Sw ‖ Su]").maps_both_ways(&[n], &outputs);
}

#[test]
fn diagonals_may_grow_quadratically() {
    // Diagonal q has (q + 1)(q + 2)/2 points.
    let case = Case::new("", "It step[Id 2 ‖ Su ;; ⌊2, 0⌉ ;; inc ;; ⌊2, 0⌉⁻¹ ;; Su ;; Sw]");
    let (q, x) = (long_number(7, 333), long_number(3, 600));
    let n: Int = &q * (&q + 1) * (&q + 2) / 6 + &x;
    let outputs = [n.clone(), x.clone(), (&q + 1) * (&q + 2) / 2 - 1 - x, ZERO, q];
    case.maps_both_ways(&[n], &outputs);
}

#[test]
fn cycles_nest() {
    // Walks the triangles of a tetrahedron, each by its diagonals.
    let source = "proc walk(n, x, y, z) { repeat n {
        if y > 0 { x += 1; y -= 1 } else {
          if z > 0 { x += 1; z -= 1; swap x, y } else { x += 1; swap x, z } fi y > 0
        } fi x > 0 } }";
    let side = long_number(7, 300);
    let n: Int = &side * (&side + 1) * (&side + 2) / 6;
    Case::new(source, "walk")
        .maps_both_ways(std::slice::from_ref(&n), &[n.clone(), ZERO, ZERO, side]);
}

#[test]
fn procedures_run_on_a_thousand_digits() {
    let (a, b) = (long_number(7, 1000), -long_number(3, 1000));
    let length = integer::sqrt(&(&a * &a + &b * &b));
    let cubes: Int = (&a * &a + &a).pow(2) / 4;
    Case::procedure("hypot").maps_both_ways(&[ZERO, a.clone(), b.clone()], &[length, a.clone(), b]);
    Case::procedure("sum_of_cubes").maps_both_ways(std::slice::from_ref(&a), &[a.clone(), cubes]);
}

#[test]
fn quotients_and_remainders_in_a_loop_close() {
    let source = "proc thirds(n, i, z) { repeat n { z += i / 3; i += 1 } }
        proc odds(n, i, z) { repeat n { if i % 2 = 1 { z += i }; i += 1 } }
        proc steady(n, a, b, z, i) { repeat n { i += 1; z += i * (a / b) + √a } }";
    let m = long_number(7, 100);
    let (three, two): (Int, Int) = (&m * 3, &m * 2);
    let thirds = [three.clone(), three.clone(), &three * (&m - 1) / 2];
    Case::new(source, "thirds").maps_both_ways(&[three], &thirds);
    Case::new(source, "odds")
        .maps_both_ways(std::slice::from_ref(&two), &[two.clone(), two.clone(), &m * &m]);
    let [a, b] = ints([1_000_000, 999]);
    let total = &m * (&m + 1) / 2 * 1001 + &m * 1000;
    let inputs = [m.clone(), a.clone(), b.clone()];
    Case::new(source, "steady").maps_both_ways(&inputs, &[m.clone(), a, b, total, m]);
}

#[test]
fn linear_updates_are_squared() {
    let n = Int::from(100_000);
    let (mut a, mut b) = (Int::ZERO, Int::ONE);
    for _ in 0..100_000 {
        a += &b;
        std::mem::swap(&mut a, &mut b);
    }
    let (inputs, outputs) = ([n.clone(), ZERO, Int::ONE], [n, a, b]);
    Case::procedure("fibonacci").maps_both_ways(&inputs, &outputs);
    // `inc` adds only a positive wire, so this one has guards.
    Case::new("", "It (Sw ;; inc ;; Sw ;; Sw)").maps_both_ways(&inputs, &outputs);
}

#[test]
fn updates_may_permute_and_negate() {
    let n: Int = long_number(7, 1000) * 60 + 7;
    let with_count = |values: &[Int]| [std::slice::from_ref(&n), values].concat();
    let check = |term, inputs: &[Int], outputs: &[Int]| {
        Case::new("", term).maps_both_ways(&with_count(inputs), &with_count(outputs));
    };
    check("It (Sw ;; Ne)", &ints([1, 2]), &ints([2, -1]));
    check("It ⌊1, 2, 3, 4, 0⌉", &ints([0, 1, 2, 3, 4]), &ints([2, 3, 4, 0, 1]));
    check("It (Su ;; Sw)", &ints([0, 0]), &[&n / 2, &n / 2 + 1]);
}

#[test]
fn states_that_come_round_again_are_skipped() {
    let source = "proc scramble(n, x, y, total) { repeat n {
        local t { t += (x + y * y + 7) % 101; x -= (t - y * y - 7) % 101; swap x, t }
        total += x; swap x, y } }";
    let (mut x, mut y, mut total, mut period) = (1, 2, 0, 0i128);
    while period == 0 || (x, y) != (1, 2) {
        (x, y) = (y, (x + y * y + 7) % 101);
        (total, period) = (total + y, period + 1);
    }
    let laps = power_of_ten(30);
    let [x, y] = ints([1, 2]);
    let inputs = [&laps * period, x, y, ZERO];
    let mut outputs = inputs.clone();
    outputs[3] = laps * total;
    Case::new(source, "scramble").maps_both_ways(&inputs, &outputs);
}

#[test]
fn uncomputation_is_free() {
    // Each level computes the one below, copies its result out and uncomputes it.
    let mut source = "def f0 := It (Sw ;; If Su Pr Pr)\n".to_owned();
    for level in 1..=60 {
        let (below, copy) = (level - 1, format!("⌊{}, {}⌉", level + 1, level + 2));
        source += &format!("def f{level} := f{below} ;; {copy} ;; add ;; {copy}⁻¹ ;; f{below}⁻¹\n");
    }
    let inputs = ints([200, 3, 4]);
    let result = Case::new(&source, "f0").run(&inputs).unwrap();
    let case = Case::new(&source, "f60");
    let mut outputs = case.wires(&inputs);
    outputs[62] = result[2].clone();
    case.maps_both_ways(&inputs, &outputs);
}

#[test]
fn a_short_inner_loop_that_permutes_is_part_of_the_outer_rule() {
    let n = power_of_ten(30);
    let [five, one] = ints([5, 1]);
    let half: Int = &n * 5 / 2;
    let inputs = [n.clone(), five.clone(), ZERO, one];
    Case::new("", "It (It (Sw ;; Su))").maps_both_ways(&inputs, &[n, five, half.clone(), half + 1]);
}

#[test]
fn definitions_that_double_are_a_loop() {
    let mut source = "def f0 := step[Su ;; Su ;; Sw ‖ Su]\n".to_owned();
    for level in 1..=200 {
        source += &format!("def f{level} := f{0} ;; f{0}\n", level - 1);
    }
    let root = Int::ONE << 100;
    Case::new(&source, "f200").maps_both_ways(&[], &[ZERO, &root * 2, ZERO, root]);
}

#[test]
fn a_path_may_step_through_its_code() {
    let n = long_number(7, 1000);
    let (a, b) = integer::unpair(&n);
    let case = Case::new("", "It (mkpair ;; Su ;; unpair)");
    case.maps_both_ways(std::slice::from_ref(&n), &[n.clone(), a, b]);
}
