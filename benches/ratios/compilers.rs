//! Compiled procedures and encodings of primitive recursive functions.

use rpp::Program;

use crate::harness::{Bench, Process, number, scratch_file};

const PROCEDURES: &str = "tests/cases/procedures.rpp";
const FUNCTIONS: &str = "tests/cases/primrec.rpp";

pub fn cases(bench: &mut Bench) {
    large_inputs(bench);
    long_sources(bench, "3 variables", few_variables);
    long_sources(bench, "a variable a statement", many_variables);
    encodings(bench);
}

fn large_inputs(bench: &mut Bench) {
    let [a, b] = [1, 2].map(|seed| number(seed, 1000).to_string());
    for (name, inputs) in [("hypot", vec!["0", &a, &b]), ("sum_of_cubes", vec![&a, "0"])] {
        let process = Process::rpp(&["run", "-f", PROCEDURES, name]).with(&inputs);
        bench.process(&format!("procedure `{name}`, 1e3 digits, process"), &process, 0.1, 20.0);
    }
}

/// Ten times the source may cost a little more than ten times as much, since caches fill.
fn long_sources(bench: &mut Bench, shape: &str, source: fn(usize) -> String) {
    let (library, [short, long]) = (Program::new(), [1_000, 10_000].map(source));
    let compile = |text: &str| {
        let mut program = library.clone();
        program.load_str("long.rpp", text).expect("it loads");
        program.term("f").expect("a name")
    };
    let case = format!("compiling 1e4 statements, {shape}");
    bench.ratio(&case, "1e3 statements", 15.0, || compile(&long), || compile(&short));
    bench.figure(&format!("term size at 1e4 statements over 1e3, {shape}"), "10.5×", || {
        let size = |text| {
            let file = scratch_file("long.rpp", text);
            let (json, _) = Process::rpp(&["show", "f", "--json", "-f"]).with(&[file]).output();
            let shown: serde_json::Value = serde_json::from_str(&json).expect("it is JSON");
            shown["size"].as_f64().expect("a size")
        };
        let ratio = size(&long) / size(&short);
        (format!("{ratio:.2}×"), ratio <= 10.5)
    });
}

fn few_variables(statements: usize) -> String {
    let five = "a += b * c % 1000003; if a > b { c += 1 }; repeat a % 3 { c -= √b }\n";
    format!("proc f(a, b, c) {{\n{}}}", five.repeat(statements / 5))
}

fn many_variables(statements: usize) -> String {
    let names: Vec<String> = (0..=statements).map(|index| format!("x{index}")).collect();
    let body = names.windows(2).map(|pair| format!("{} += {} / 3\n", pair[1], pair[0]));
    format!("proc f({}) {{\n{}}}", names.join(", "), body.collect::<String>())
}

fn encodings(bench: &mut Bench) {
    let pair = |a: u64, b: u64| if a < b { b * b + a } else { a * a + a + b };
    let run = |term: &str, arguments: &[u64]| {
        let arguments: Vec<String> = arguments.iter().map(u64::to_string).collect();
        Process::rpp(&["run", "-f", FUNCTIONS, term, "0"]).with(&arguments)
    };
    let factorial: rpp::Int = (1..=200).map(rpp::Int::from).product();
    let scrambled = (0..2000).fold(7u64, |x, _| (x * x + 1) % 1_000_003);
    for (term, shown, arguments, value) in [
        ("encode_paper plus", "(3, 15)", vec![pair(3, 15)], 18.into()),
        ("encode plus", "(500, 1000)", vec![pair(500, 1000)], 1500.into()),
        ("encode times", "(30, 40)", vec![pair(30, 40)], 1200.into()),
        ("encode fact", "200", vec![200], factorial),
        ("encode scramble", "2,000 rounds", vec![7, 2000], scrambled.into()),
        ("encode is_prime", "104729", vec![104_729], 1.into()),
    ] {
        let (case, process) = (format!("`{term}` on {shown}, process"), run(term, &arguments));
        if bench.wants(&case) {
            assert!(process.output().0.starts_with(&format!("{value} ")), "{case}");
            bench.process(&case, &process, 2.0, 200.0);
        }
    }
    let refused = run("encode_paper plus", &[pair(3, 60)]).exiting_with(3);
    bench.process("`encode_paper plus` on (3, 60) is refused, process", &refused, 5.0, 200.0);
}
