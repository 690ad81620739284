//! What the form is like for the programs that must be fast, and for those that could explode.

use super::Tally;
use crate::engine::flow::walk::is_leaf;
use crate::engine::flow::*;
use crate::limits::with_deep_stack;
use crate::procedure::cases::both_ways;
use crate::program::Program;
use crate::syntax;

fn program(text: &str) -> Program {
    let files = [
        include_str!("../../../../tests/cases/programs/arrays.rpp"),
        include_str!("../../../../tests/cases/programs/ciphers.rpp"),
        include_str!("../../../../tests/cases/programs/numbers.rpp"),
        include_str!("../../../../tests/cases/programs/signals.rpp"),
        include_str!("../../../../tests/cases/programs/sorting.rpp"),
        text,
    ];
    files.iter().fold(syntax::library(), |program, text| syntax::load_onto(&program, text))
}

fn flow(program: &Program, name: &str, backwards: bool) -> Flow {
    let checked = program.procedures.of(program.scope.term(name).unwrap()).unwrap();
    lower(&program.procedures, &checked.source, backwards, &Options::default()).unwrap()
}

fn count(block: &[Statement], is_counted: impl Fn(&Statement) -> bool) -> usize {
    let mut count = 0;
    walk(block, &mut |statement| count += usize::from(is_counted(statement)));
    count
}

fn is_check(statement: &Statement) -> bool {
    matches!(statement, Statement::Check(..))
}

fn can_exit(statement: &Statement) -> bool {
    statement.exit().is_some()
}

fn uses_memory(statement: &Statement) -> bool {
    matches!(statement, Statement::Let(_, Op::Load(_)) | Statement::Store(..))
}

/// The loops that have none inside.
fn innermost(flow: &Flow) -> Vec<&Statement> {
    let mut loops = Vec::new();
    flow.functions[0].walk(&mut |statement| {
        if !is_leaf(std::slice::from_ref(statement)) && statement.blocks().all(|it| is_leaf(it)) {
            loops.push(statement);
        }
    });
    loops
}

fn body(statement: &Statement) -> &[Statement] {
    statement.blocks().next().unwrap()
}

#[test]
fn ciphers_have_no_checks_and_keep_their_state_in_variables() {
    let program = program(
        "proc teas(n, v[2] : u32, key[4] : u32) { repeat n { call xtea(v, key) } }
         proc specks(n, x : u16, y : u16, key[4] : u16) { repeat n { call speck(x, y, key) } }
         proc chachas(n, s[16] : u32) { repeat n { call chacha_rounds(s) } }",
    );
    // The last is the most operations of a round. Speck's key schedule is not among them.
    for (name, most) in [("teas", 32 * 12 + 2), ("specks", 22 * 5 + 2), ("chachas", 8 * 12 + 16)] {
        for flow in [false, true].map(|backwards| flow(&program, name, backwards)) {
            assert_eq!(count(&flow.functions[0].body, can_exit), 0, "{flow}");
            let [only] = innermost(&flow)[..] else { panic!("{flow}") };
            assert_eq!(count(body(only), uses_memory), 0, "{flow}");
            assert!(body(only).len() <= most, "{flow}");
        }
    }
}

#[test]
fn stencils_have_independent_rounds_with_plain_indices_between_their_ends() {
    let program = program("");
    for (name, stride, due) in [("wave", 1, 1), ("automaton", 1, 2), ("wavelet", 2, 2)] {
        let flow = flow(&program, name, false);
        let is_plain = |statement: &&Statement| {
            let is_odd = |statement: &Statement| match statement {
                Statement::Let(_, Op::Load(cell)) | Statement::Store(cell, _) => {
                    cell.stride != Some(stride)
                }
                other => is_check(other),
            };
            count(body(statement), is_odd) == 0
        };
        assert_eq!(innermost(&flow).into_iter().filter(is_plain).count(), due, "{flow}");
    }
}

#[test]
fn insertion_sort_loads_and_stores_one_cell_a_round() {
    let program = program("");
    for (backwards, checks) in [(false, 0), (true, 2)] {
        let flow = flow(&program, "insertion_sort", backwards);
        let round = body(innermost(&flow)[0]);
        assert_eq!(round.iter().filter(|it| uses_memory(it)).count(), 2, "{flow}");
        assert_eq!(count(round, can_exit), checks, "{flow}");
    }
}

#[test]
fn a_matrix_product_of_small_cells_has_no_check_in_its_inner_loop() {
    let program = program("");
    let flow = flow(&program, "multiply_add", false);
    let multiplies = |it: &Statement| matches!(it, Statement::Let(_, Op::Binary(Binary::Mul, ..)));
    let is_bare =
        |it: &&Statement| count(body(it), can_exit) == 0 && count(body(it), multiplies) == 1;
    assert!(innermost(&flow).iter().any(is_bare), "{flow}");
    // On either side of what the scan allows, and of overflow.
    let mut tally = Tally::default();
    for cell in [3i64, (1 << 24) - 1, -1 << 24, 1 << 24, 1 << 30, 1 << 31] {
        let row = format!("[{}]", vec![cell.to_string(); 5].join(","));
        let matrix = format!("[{}]", vec![row; 5].join(","));
        tally.hold(&both_ways(&program, &format!("multiply_add {matrix} {matrix} {matrix}")));
    }
    assert_eq!((tally.finished, tally.handed_over), (10, 2));
}

#[test]
fn words_and_residues_never_overflow() {
    let program = program(
        "proc mix(x : u64, y : u64, z : u64) { x += (y * z >> 64) xor (y * y >> 7) - (z << 70); z ^= x / 10 + √ y }
         proc residue(x : u64, a : u64, e : u64, m : u64) { x += (a ^ e + a * e) % m }",
    );
    let (large, mut tally) = (u64::MAX - 58, Tally::default());
    tally.hold(&both_ways(&program, &format!("mix {large} {large} {large}")));
    tally.hold(&both_ways(&program, &format!("residue 1 {} 1000 {large}", large - 9)));
    tally.hold(&both_ways(
        &program,
        "multiply_mod 9223372036854775000 2 4611686018427387904 9223372036854775807",
    ));
    assert_eq!(tally.finished, 6);
}

#[test]
fn the_code_stays_small_where_inlining_and_trials_could_explode() {
    let chain = |first: &str, next: &dyn Fn(usize) -> String| {
        (0..40).map(next).fold(first.to_owned(), |all, it| all + &it)
    };
    let nest = |around: &dyn Fn(usize, String) -> String| {
        let inner = (0..24).fold("a[x] += 1".to_owned(), |inner, at| around(at, inner));
        format!("proc p40(x, a[]) {{ {inner} }}")
    };
    let texts = [
        chain("proc p0(x, a[]) { a[x] += 1; x += 1 }\n", &|at| {
            format!("proc p{}(x, a[]) {{ call p{at}(x, a); uncall p{at}(x, a) }}\n", at + 1)
        }),
        chain("function f0(x) := x * x\n", &|at| {
            format!("function f{}(x) := f{at}(f{at}(x))\n", at + 1)
        }) + "proc p40(x, a[]) { a[0] += f40(x) }",
        nest(&|at, inner| format!("for i{at} in 0..2 {{ {inner} }}")),
        nest(&|at, inner| format!("for i{at} in 0..len a {{ a[i{at}] += 1; {inner} }}")),
        nest(&|at, inner| {
            format!(
                "local j{at} {{ from j{at} = 0 {{ {inner} }} loop {{ j{at} += 1 }} until j{at} = x }}"
            )
        }),
        nest(&|_, inner| format!("for x {{ {inner} }}")),
        nest(&|_, inner| format!("with {{ {inner} }} do {{ a[0] += 1 }}")),
        format!(
            "proc p40(x, a[]) {{ a[0] += {} }}",
            (0..24).fold("x".to_owned(), |inner, _| format!("({inner} + 1) % x"))
        ),
    ];
    with_deep_stack(|| {
        for text in &texts {
            let flow = flow(&syntax::load_onto(&syntax::library(), text), "p40", false);
            let size: usize = flow.functions.iter().map(|it| count(&it.body, |_| true)).sum();
            let is_refused =
                |it: &Statement| it.exit().is_some_and(|it| it.cause == Cause::TooLong);
            let is_doubled = ["f40", "for x", "with"].iter().any(|it| text.contains(it));
            assert_eq!(count(&flow.functions[0].body, is_refused) > 0, is_doubled, "{text}");
            assert!(size < 20_000, "{size}: {text}");
        }
    });
}
