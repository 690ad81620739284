//! Programs of the whole language.

use std::slice::from_ref;

use super::formulas::{Formulas, PRELUDE};
use super::scope::{Kind, Scale, Variable, ascription, with, without};

/// Source text that passes the static checks and ends in `proc main`. About half of all runs keep
/// their promises. A few never end, or make huge numbers, so give `exec` a budget.
pub fn whole_program(seed: u64, scale: Scale) -> String {
    let mut text = Formulas::new(seed, scale);
    let widths: &[usize] = match scale {
        Scale::Tiny => &[1, 2, 3],
        Scale::Small => &[1, 5, 8, 16, 31, 32, 32],
        Scale::Large => &[1, 7, 8, 16, 32, 32, 33, 63, 64, 64],
        Scale::Huge => &[8, 32, 64, 64, 65, 100],
    };
    let width = Some(text.among(widths));
    let pool = [
        Variable::new("x", None, Kind::Number),
        Variable::new("y", None, Kind::Number),
        Variable::new("w", width, Kind::Number),
        Variable::new("v", width, Kind::Number),
        Variable::new("a", None, Kind::Array),
        Variable::new("b", None, Kind::Array),
        Variable::new("c", None, Kind::Triple),
        Variable::new("t", width, Kind::Array),
        Variable::new("u", width, Kind::Array),
        Variable::new("m", text.among(&[None, None, width]), Kind::Matrix),
        Variable::new("s", None, Kind::Stack),
    ];
    let is_tiny = scale == Scale::Tiny;
    let mut parameters: Vec<Variable> = pool[..1].to_vec();
    parameters.extend(pool[1..].iter().filter(|_| text.one_in(2 + usize::from(is_tiny))).cloned());
    let mut writer = Writer { text, callees: Vec::new() };
    let inner = writer.helper("inner", &parameters, false);
    let deep = writer.helper("deep", &parameters, true);
    writer.text.variables = parameters.clone();
    let body = writer.block(&parameters, if is_tiny { 1 + seed as usize % 2 } else { 3 });
    format!("{PRELUDE}{inner}{deep}proc main({}) {body}\n", declarations(&parameters))
}

fn declarations(variables: &[Variable]) -> String {
    variables.iter().map(Variable::declaration).collect::<Vec<_>>().join(", ")
}

#[derive(Clone)]
struct Callee {
    name: String,
    parameters: Vec<Variable>,
    /// It also takes a first argument that says how deep to go.
    recurses: bool,
}

struct Writer {
    text: Formulas,
    callees: Vec<Callee>,
}

impl Writer {
    /// A procedure on some of these variables.
    fn helper(&mut self, name: &str, pool: &[Variable], recurses: bool) -> String {
        let mut parameters = pool.to_vec();
        self.text.rng.shuffle(&mut parameters);
        parameters.truncate(self.text.rng.usize(1..4));
        self.text.variables = parameters.clone();
        let (declared, n) = (declarations(&parameters), Variable::new("n", None, Kind::Number));
        let text = if recurses {
            self.text.variables.push(n);
            let [before, after] = [(); 2].map(|()| self.statement(&parameters, 0));
            let names = parameters.iter().map(|it| &*it.name).collect::<Vec<_>>().join(", ");
            let call = self.text.among(&["call", "call", "uncall"]);
            let (descent, end) = match self.text.rng.bool() {
                true => (format!("local d = n - 1 {{ {call} {name}(d, {names}) }}"), ""),
                false => (format!("n -= 1; {call} {name}(n, {names}); n += 1"), " fi n > 0"),
            };
            format!(
                "proc {name}(n, {declared}) {{ if n > 0 {{\n{before}\n{descent}\n{after}\n}}{end} }}\n"
            )
        } else {
            format!("proc {name}({declared}) {}\n", self.block(&parameters, 1))
        };
        self.callees.push(Callee { name: name.to_string(), parameters, recurses });
        text
    }

    fn block(&mut self, writable: &[Variable], depth: usize) -> String {
        let count = self.text.rng.usize(1..if self.text.scale == Scale::Tiny { 3 } else { 4 });
        let statements = (0..count).map(|_| self.statement(writable, depth));
        format!("{{\n{}\n}}", statements.collect::<Vec<_>>().join("\n"))
    }

    /// A block in which one more variable can be read.
    fn block_with(&mut self, local: &Variable, writable: &[Variable], depth: usize) -> String {
        self.text.variables.push(local.clone());
        let block = self.block(writable, depth);
        self.text.variables.pop();
        block
    }

    /// A form is left for another if there are no variables that it suits.
    fn statement(&mut self, writable: &[Variable], depth: usize) -> String {
        let mut attempt = || match depth > 0 && !self.text.one_in(3) {
            true => self.compound(writable, depth - 1),
            false => self.simple(writable),
        };
        (0..8).find_map(|_| attempt()).unwrap_or_else(|| "assert true".to_string())
    }

    /// What may be read beside a change of these. Now and then that has their own cells.
    fn beside(&mut self, changed: &[Variable]) -> Vec<Variable> {
        let daring = self.text.one_in(12);
        let mut readable = self.text.variables.clone();
        readable.retain(|it| !changed.contains(it) || (daring && it.is_array()));
        readable
    }

    fn simple(&mut self, writable: &[Variable]) -> Option<String> {
        let target = self.text.pick(writable, |it| it.kind != Kind::Stack)?;
        let readable = self.beside(from_ref(&target));
        let (p, e) = (self.text.place(&target, &readable), self.text.value(&readable));
        let (is_word, rarely) = (target.width.is_some(), self.text.one_in(10));
        let sign = self.text.among(&["+=", "-="]);
        Some(match self.text.rng.usize(0..20) {
            0 => format!("negate {p}"),
            1 | 2 => format!("{p} {} {e}", self.text.among(&["^=", "⊕="])),
            3 | 4 if is_word => format!("{p} {} {e}", self.text.among(&["<<=", ">>="])),
            3 if rarely => format!("{p} {sign} {e} mod {}", self.text.value(&readable)),
            3 => {
                let modulus = self.text.among(&[2, 7, 41]);
                let reduced = format!("0 ≤ {p} ∧ {p} < {modulus}");
                format!("if {reduced} {{ {p} {sign} {e} mod {modulus} }} fi {reduced}")
            }
            5 if rarely => format!("{p} {} {e}", self.text.among(&["*=", "/="])),
            5 if is_word => format!("{p} {} 2 * {e} + 1", self.text.among(&["*=", "/="])),
            5 => format!("{p} *= 2 * ({e} % 2) - 4; {p} /= -2"),
            6 | 7 => return self.swap(writable),
            8 | 9 => return self.on_stack(writable),
            10..14 => return self.call(writable),
            14 if rarely => format!("assert {}", self.text.test(&self.text.variables.clone())),
            _ => format!("{p} {sign} {e}"),
        })
    }

    fn swap(&mut self, writable: &[Variable]) -> Option<String> {
        let a = self.text.pick(writable, |it| it.kind != Kind::Stack)?;
        let b = self.text.pick(writable, |it| {
            it.width == a.width && it.kind != Kind::Stack && (*it != a || a.is_array())
        })?;
        if a != b && a.kind == b.kind && self.text.rng.bool() {
            return Some(format!("swap {}, {}", a.name, b.name));
        }
        let readable = self.beside(&[a.clone(), b.clone()]);
        let [a, b] = [a, b].map(|variable| self.text.place(&variable, &readable));
        Some(format!("swap {a}, {b}"))
    }

    fn on_stack(&mut self, writable: &[Variable]) -> Option<String> {
        let stack = self.text.pick(writable, |it| it.kind == Kind::Stack)?;
        let target = self.text.pick(writable, |it| it.kind != Kind::Stack && it.width.is_none())?;
        let readable = self.beside(&[stack.clone(), target.clone()]);
        let (p, s) = (self.text.place(&target, &readable), stack.name);
        let [k, r] = [(); 2].map(|()| self.text.fresh(None, Kind::Number).name);
        Some(match self.text.rng.usize(0..8) {
            0 => format!("pop {p}, {s}"),
            1 => format!("push {p}, {s}"),
            2 | 3 => format!(
                "local {r} : stack {{ from len {r} = 0 loop {{ local {k} {{ pop {k}, {s}; \
                 {p} += {k}; push {k}, {r} }} }} until len {s} = 0\nswap {s}, {r} }}"
            ),
            4 | 5 => format!("local {k} {{ push {p}, {s}; pop {k}, {s}; {p} -= {k}; {k} += {p} }}"),
            _ => format!(
                "if len {s} > 0 {{ local {k} {{ pop {k}, {s}; swap {k}, {p}; push {k}, {s} }} }} \
                 fi len {s} > 0"
            ),
        })
    }

    fn call(&mut self, writable: &[Variable]) -> Option<String> {
        let callee = match self.text.rng.choice(&self.callees).cloned() {
            Some(callee) if !self.text.one_in(5) => callee,
            _ => Callee {
                name: self.text.among(&["(Ne ;; Sw)", "(Su ‖ Pr)", "(If Su Ne Pr)"]).to_string(),
                parameters: vec![Variable::new("wire", None, Kind::Number); 2],
                recurses: false,
            },
        };
        let mut passed: Vec<Variable> = Vec::new();
        let mut whole: Vec<Variable> = Vec::new();
        for wanted in &callee.parameters {
            let given = self.text.pick(writable, |it| {
                let fits = match wanted.kind {
                    Kind::Number => it.kind != Kind::Stack,
                    Kind::Array => matches!(it.kind, Kind::Array | Kind::Triple),
                    kind => it.kind == kind,
                };
                let is_taken = if wanted.kind == Kind::Number { &whole } else { &passed };
                fits && it.width == wanted.width && !is_taken.contains(it)
            })?;
            whole.extend((wanted.kind != Kind::Number || !given.is_array()).then(|| given.clone()));
            passed.push(given);
        }
        let readable = self.beside(&passed);
        let arguments = passed.iter().map(|given| match whole.contains(given) {
            true => given.name.clone(),
            false => self.text.place(given, &readable),
        });
        let arguments = arguments.collect::<Vec<_>>().join(", ");
        let call = format!("{} {}", self.text.among(&["call", "uncall"]), callee.name);
        if !callee.recurses {
            return Some(format!("{call}({arguments})"));
        }
        let depth = self.text.value(&without(&self.text.variables, &passed));
        let d = self.text.fresh(None, Kind::Number).name;
        Some(format!("local {d} = {depth} % THREE {{ {call}({d}, {arguments}) }}"))
    }

    fn compound(&mut self, writable: &[Variable], depth: usize) -> Option<String> {
        let all = self.text.variables.clone();
        let mut changed = writable.to_vec();
        changed.retain(|_| !self.text.one_in(4));
        let fixed = without(&all, &changed);
        let (e, c) = (self.text.value(&fixed), self.text.test(&fixed));
        let (local, rarely) = (self.text.fresh(None, Kind::Number), self.text.one_in(8));
        let (k, form) = (&local.name, self.text.rng.usize(0..13));
        let mut block = || self.block(&changed, depth);
        Some(match (form, rarely) {
            (0, _) => format!("repeat {e} % 4 {}", block()),
            (1, _) => format!("for {e} % 5 - 2 {}", block()),
            (2, _) => format!("if {c} {} else {}", block(), block()),
            (3, false) => format!("if {c} {} else {} fi {c}", block(), block()),
            (3, true) => format!("if {c} {} fi {}", block(), self.text.test(&all)),
            (4, _) => format!("with {} do {}", block(), block()),
            (5, _) => {
                let (first, second) = (block(), self.block_with(&local, &changed, depth));
                let (second, end) = (&second[1..], if rarely { "1" } else { "0" });
                format!(
                    "local {k} = {e} % 3 {{\nfrom {k} = {e} % 3 {first} loop {{ {k} -= 1{second} \
                     until {k} ≤ 0\n}} delocal {end}"
                )
            }
            (6, _) => {
                let width = self.text.pick(&all, |_| true)?.width;
                let local = Variable { width, ..local.clone() };
                let start = if rarely { self.text.value(&all) } else { e };
                let body = self.block_with(&local, &changed, depth);
                format!("local {k}{} = {start} {body}", ascription(width))
            }
            (7, _) => return self.with_local_array(&changed, depth, rarely),
            (8, _) => return self.search(&changed),
            _ => {
                let (order, range) = (self.text.among(&["", "", "rev "]), self.text.range(&fixed));
                self.text.indices.push(local.clone());
                let body = self.block_with(&local, &changed, depth.min(usize::from(rarely) + 1));
                self.text.indices.pop();
                format!("for {k} in {order}{range} {body}")
            }
        })
    }

    /// It is filled, used and cleared, unless it is left `dirty`.
    fn with_local_array(
        &mut self,
        changed: &[Variable],
        depth: usize,
        dirty: bool,
    ) -> Option<String> {
        let like = self.text.pick(&self.text.variables.clone(), |it| it.kind != Kind::Stack)?;
        let (kind, lengths) = match like.kind {
            Kind::Number | Kind::Triple => (Kind::Triple, "[THREE]".to_string()),
            Kind::Matrix => (Kind::Matrix, format!("[len {}][2]", like.name)),
            _ => (Kind::Array, format!("[len {}{}]", like.name, self.text.among(&["", " + 1"]))),
        };
        let (local, outside) = (self.text.fresh(like.width, kind), self.text.variables.clone());
        self.text.variables = with(&without(&outside, changed), &local);
        let fill = self.block(from_ref(&local), 1);
        self.text.variables = outside;
        let body = self.block_with(&local, changed, depth);
        let body = if dirty { fill } else { format!("{{ with {fill} do {body} }}") };
        Some(format!("local {}{lengths}{} {body}", local.name, ascription(like.width)))
    }

    /// A `from` loop that the data ends, as in insertion sort. A variable keeps where it did.
    fn search(&mut self, changed: &[Variable]) -> Option<String> {
        let a = self.text.pick(changed, |it| matches!(it.kind, Kind::Array | Kind::Triple))?.name;
        let x = self.text.pick(changed, |it| it.kind == Kind::Number && it.width.is_none())?.name;
        let j = self.text.fresh(None, Kind::Number).name;
        Some(format!(
            "local {j} = len {a} - 1 {{\nfrom {j} = len {a} - 1 \
             loop {{ swap {a}[{j} - 1], {a}[{j}]; {j} -= 1 }} \
             until {j} = 0 ∨ {a}[{j} - 1] ≤ {a}[{j}]\n{x} *= len {a}; {x} += {j}\n}} delocal {x} % len {a}"
        ))
    }
}
