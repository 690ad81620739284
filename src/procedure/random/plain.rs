//! Programs whose procedures are all plain.

use fastrand::Rng;

use crate::circuit::random::Expressions;

const PRELUDE: &str = "
    primrec double(0) := 0 | double(n + 1) := double(n) + 2
    primrec tower(b, 0) := 1 | tower(b, n + 1) := b * tower(b, n) % 7
";

/// Writes procedures that pass the static checks. Their promises may or may not hold.
struct Writer {
    rng: Rng,
    tiny: bool,
    variables: Vec<String>,
    /// The earlier procedures, and some terms, each with its number of arguments.
    callees: Vec<(String, usize)>,
}

/// Source text that ends in `proc main`. `tiny` keeps it within reach of the reference engine.
pub fn program(seed: u64, tiny: bool) -> String {
    let callees = [("inc", 2), ("square", 2), ("less", 2), ("(Ne ;; Sw)", 2), ("Su", 1)];
    let callees = callees.map(|(name, count)| (name.to_string(), count)).to_vec();
    let variables = ["a", "b", "c", "d"].map(String::from).to_vec();
    let mut writer = Writer { rng: Rng::with_seed(seed), tiny, variables, callees };
    let mut text = PRELUDE.to_string();
    for (name, count, depth) in [("inner", 3, 1), ("main", 4, 2)] {
        let all = writer.variables.clone();
        writer.variables.truncate(count);
        let body = writer.block(&all[..count], depth);
        text += &format!("proc {name}({}) {body}\n", all[..count].join(", "));
        writer.variables = all;
        writer.callees.extend(vec![(name.to_string(), count); 3]);
    }
    text
}

impl Writer {
    fn block(&mut self, writable: &[String], depth: usize) -> String {
        let statements = (0..self.rng.usize(1..4)).map(|_| self.statement(writable, depth));
        format!("{{\n{}\n}}", statements.collect::<Vec<_>>().join("\n"))
    }

    fn statement(&mut self, writable: &[String], depth: usize) -> String {
        let mut writable = writable.to_vec();
        self.rng.shuffle(&mut writable);
        let Some((x, rest)) = writable.split_first() else { return String::new() };
        let without = |names: &[String], gone: &[String]| -> Vec<String> {
            names.iter().filter(|name| !gone.contains(name)).cloned().collect()
        };
        let others = without(&self.variables, &writable[..1]);
        let controls = without(&self.variables, rest);
        match self.rng.usize(0..if depth == 0 { 6 } else { 13 }) {
            0 => format!("negate {x}"),
            1 if let Some(y) = rest.first() => format!("swap {x}, {y}"),
            2 if let Some((name, count)) = self.rng.choice(&self.callees)
                && *count <= writable.len()
                && (self.tiny || name == "inner") =>
            {
                let keyword = if self.rng.bool() { "call" } else { "uncall" };
                format!("{keyword} {name}({})", writable[..*count].join(", "))
            }
            6 | 7 => {
                let keyword = if self.rng.bool() { "repeat" } else { "for" };
                let count = match self.tiny && self.rng.bool() {
                    true => x.clone(),
                    false => format!("{} % 5 - 2", self.expression(&controls)),
                };
                format!("{keyword} {count} {}", self.block(rest, depth - 1))
            }
            8 => {
                let [then, otherwise] = [(); 2].map(|()| self.block(rest, depth - 1));
                format!("if {} {then} else {otherwise}", self.condition(&controls))
            }
            9 => {
                let [then, otherwise] = [(); 2].map(|()| self.block(&writable, depth - 1));
                let [entry, exit] = [(); 2].map(|()| self.condition(&self.variables.clone()));
                format!("if {entry} {then}\nelse {otherwise}\nfi {exit}")
            }
            10 | 11 => {
                let (local, value) = (format!("t{depth}"), self.expression(&others));
                self.variables.push(local.clone());
                let changed = if self.rng.usize(0..4) == 0 { &writable } else { &writable[..1] };
                let body = self.statement(changed, depth - 1);
                self.variables.pop();
                format!("local {local} {{ {local} += {value}\n{body}\n{local} -= {value} }}")
            }
            12 => {
                let [setup, body] = [(); 2].map(|()| self.block(&writable, depth - 1));
                format!("with {setup} do {body}")
            }
            _ => format!("{x} {} {}", ["+=", "-="][self.rng.usize(0..2)], self.expression(&others)),
        }
    }

    fn expression(&mut self, atoms: &[String]) -> String {
        let depth = self.rng.usize(0..if self.tiny { 3 } else { 4 });
        self.formula(atoms, |source, rng| source.expression(rng, depth))
    }

    fn condition(&mut self, atoms: &[String]) -> String {
        self.formula(atoms, |source, rng| source.condition(rng, 1))
    }

    fn formula(
        &mut self,
        atoms: &[String],
        write: impl Fn(&Expressions, &mut Rng) -> String,
    ) -> String {
        let functions = &[("double".to_string(), 1), ("tower".to_string(), 2)];
        write(&Expressions { atoms, functions, natural: false, tiny: self.tiny }, &mut self.rng)
    }
}
