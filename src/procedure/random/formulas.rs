//! Random expressions, conditions and places of the whole language, as source text.

use fastrand::Rng;

use super::scope::{Kind, Scale, Variable, with, without};
use crate::circuit::random::Expressions;

pub const PRELUDE: &str = "
const THREE := 0b11
primrec double(0) := 0 | double(n + 1) := double(n) + 2
function fib(0) := 0 | fib(1) := 1 | fib(n + 2) := fib(n + 1) + fib(n)
function up(0, b) := b | up(n + 1, b) := down(n, b) - n
     and down(0, b) := 1 | down(n + 1, b) := up(n, b) + 2 * b
function mirror(i, n) := if i < 0 then -i else if i < n then i else 2 * (n - 1) - i
";

pub struct Formulas {
    pub rng: Rng,
    pub scale: Scale,
    /// All that are in scope.
    pub variables: Vec<Variable>,
    /// Those among them that a loop or a sum takes through the indices of some array.
    pub indices: Vec<Variable>,
    names: usize,
}

impl Formulas {
    pub fn new(seed: u64, scale: Scale) -> Formulas {
        Formulas { rng: Rng::with_seed(seed), scale, variables: vec![], indices: vec![], names: 0 }
    }

    pub fn fresh(&mut self, width: Option<usize>, kind: Kind) -> Variable {
        self.names += 1;
        Variable::new(&format!("k{}", self.names), width, kind)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.rng.usize(0..count) == 0
    }

    pub fn among<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(0..items.len())].clone()
    }

    pub fn pick(
        &mut self,
        from: &[Variable],
        fits: impl Fn(&Variable) -> bool,
    ) -> Option<Variable> {
        self.rng.choice(from.iter().filter(|it| fits(it)).collect::<Vec<_>>()).cloned()
    }

    pub fn value(&mut self, readable: &[Variable]) -> String {
        let depth = self.rng.usize(0..if self.scale == Scale::Tiny { 2 } else { 4 });
        self.expression(readable, depth)
    }

    pub fn test(&mut self, readable: &[Variable]) -> String {
        let depth = self.rng.usize(0..if self.scale == Scale::Tiny { 2 } else { 3 });
        self.condition(readable, depth)
    }

    /// The variable, or a cell of it that is mostly there.
    pub fn place(&mut self, variable: &Variable, readable: &[Variable]) -> String {
        let name = &variable.name;
        let mut index = |of: &str| self.index(&format!("(len {of})"), variable.kind, readable);
        match variable.kind {
            Kind::Number => name.clone(),
            Kind::Matrix => format!("{name}[{}][{}]", index(name), index(&format!("{name}[0]"))),
            _ => format!("{name}[{}]", index(name)),
        }
    }

    /// `a..b`, mostly over the indices of an array.
    pub fn range(&mut self, readable: &[Variable]) -> String {
        match self.pick(&self.variables.clone(), Variable::is_array) {
            Some(Variable { name, .. }) if !self.one_in(4) => {
                let (from, to) =
                    (self.among(&[0, 0, 0, 1]), self.among(&["", "", "", " - 1", " / 2"]));
                format!("{from}..len {name}{to}")
            }
            _ if self.rng.bool() => "0..THREE".to_string(),
            _ => format!("{}..{} % 4", self.rng.i32(-1..2), self.expression(readable, 1)),
        }
    }

    fn index(&mut self, length: &str, kind: Kind, readable: &[Variable]) -> String {
        let (indices, is_careful) = (self.indices.clone(), !self.one_in(4));
        let counter = self.pick(&indices, |index| readable.contains(index));
        let Some(Variable { name: i, .. }) = counter.filter(|_| !self.one_in(8)) else {
            return match self.rng.usize(usize::from(is_careful)..24) {
                0 => self.number(readable),
                1..6 => self.rng.usize(0..2).to_string(),
                6..9 => format!("{length} - 1"),
                9..12 => format!("{} % {length}", self.expression(readable, 1)),
                _ => format!("{} % {length}", self.number(readable)),
            };
        };
        // Only these arrays are mostly as long as the range of a loop.
        let choices = if kind == Kind::Array || !is_careful { 24 } else { 5 };
        match self.rng.usize(usize::from(is_careful)..choices) {
            0 => format!("{i} {}", self.among(&["+ 1", "- 1", "* 2"])),
            1..5 => format!("({i} {}) % {length}", self.among(&["+ 1", "- 1", "* 2"])),
            5..7 => format!("mirror({i} {}, {length})", self.among(&["+ 1", "- 1"])),
            7..10 => format!("{length} - 1 - {i}"),
            10..14 => format!("{i} % {length}"),
            _ => i,
        }
    }

    /// It needs no parentheses, and neither does a condition.
    fn expression(&mut self, readable: &[Variable], depth: usize) -> String {
        if depth == 0 {
            return self.atom(readable);
        }
        let [a, b] = [(); 2].map(|()| {
            let depth = self.rng.usize(0..depth);
            self.expression(readable, depth)
        });
        let most_shift = match self.scale {
            Scale::Tiny => 3,
            Scale::Small => 9,
            _ => self.among(&[9, 9, 33, 70]),
        };
        match self.rng.usize(0..20) {
            0..6 => format!("({a} {} {b})", self.among(&["+", "+", "-", "-", "*"])),
            6..9 => format!("({a} {} {b})", self.among(&["&", "xor", "⊕", "|||"])),
            9 => format!("({a} {} {})", self.among(&["<<", ">>"]), self.rng.usize(0..most_shift)),
            10 => format!("({a} {} {b} % {most_shift} - 1)", self.among(&["<<", ">>"])),
            11 => format!("({a} {} {})", self.among(&["/", "%"]), self.among(&[2, 3, 4, 7])),
            12 => format!("({a} ^ ({b} % 4 - 1))"),
            13 => {
                let fold = self.among(&["∑", "∑", "sum", "∏"]);
                self.binder(fold, readable, |it, readable| match fold {
                    "∏" => format!("{} % 3", it.expression(readable, depth - 1)),
                    _ => it.expression(readable, depth - 1),
                })
            }
            14 => format!("(if {} then {a} else {b})", self.condition(readable, depth - 1)),
            _ => {
                let functions = [("double", 1), ("fib", 1), ("up", 2), ("down", 2), ("mirror", 2)];
                let functions = &functions.map(|(name, count)| (name.to_string(), count));
                let (atoms, tiny) = (&[a, b], self.scale != Scale::Huge);
                Expressions { atoms, functions, natural: false, tiny }.expression(&mut self.rng, 1)
            }
        }
    }

    fn condition(&mut self, readable: &[Variable], depth: usize) -> String {
        let inner = |it: &mut Formulas, readable: &[Variable]| it.condition(readable, depth - 1);
        match self.rng.usize(0..if depth == 0 { 8 } else { 16 }) {
            0 if self.one_in(4) => format!("({})", self.rng.bool()),
            8 => format!("(¬{})", inner(self, readable)),
            9..12 => {
                let connective = self.among(&["∧", "∨", "→"]);
                format!("({} {connective} {})", inner(self, readable), inner(self, readable))
            }
            12 | 13 => {
                let quantifier = self.among(&["∀", "∃", "forall"]);
                self.binder(quantifier, readable, inner)
            }
            14 if let Some(list) = self.pick(readable, |it| it.kind == Kind::Array) => {
                let (a, i) = (list.name, self.number(readable));
                format!("(0 ≤ {i} ∧ {i} < len {a} ∧ {a}[{i}] > 0)")
            }
            _ => {
                let [a, b] = [depth, 0].map(|depth| self.expression(readable, depth));
                format!("({a} {} {b})", self.among(&["=", "≠", "<", "≤", ">", "≥"]))
            }
        }
    }

    fn binder(
        &mut self,
        word: &str,
        readable: &[Variable],
        body: impl FnOnce(&mut Formulas, &[Variable]) -> String,
    ) -> String {
        let (range, index) = (self.range(readable), self.fresh(None, Kind::Number));
        self.indices.push(index.clone());
        let body = body(self, &with(readable, &index));
        self.indices.pop();
        format!("({word} {} in {range}, {body})", index.name)
    }

    fn atom(&mut self, readable: &[Variable]) -> String {
        let Some(list) = self.pick(readable, |_| true).filter(|it| it.kind != Kind::Number) else {
            return self.number(readable);
        };
        let name = &list.name;
        match self.rng.usize(0..8) {
            0 => format!("(len {name})"),
            1 if list.kind == Kind::Matrix => format!("(len {name}[0])"),
            1 if list.kind == Kind::Stack && self.one_in(4) => format!("(top {name})"),
            _ if list.kind == Kind::Stack && !self.one_in(12) => {
                format!("(if len {name} > 0 then top {name} else 1)")
            }
            // An index that reads no list of the same name keeps the text finite.
            _ => {
                format!("({})", self.place(&list, &without(readable, std::slice::from_ref(&list))))
            }
        }
    }

    fn number(&mut self, readable: &[Variable]) -> String {
        match self.pick(readable, |it| it.kind == Kind::Number) {
            Some(variable) if !self.one_in(4) => variable.name,
            _ if self.scale >= Scale::Large && self.one_in(5) => {
                format!("0x{:X}", self.rng.u64(..) >> self.rng.u32(0..64))
            }
            _ if self.scale == Scale::Tiny => self.rng.usize(0..3).to_string(),
            _ if self.one_in(4) => format!("(-{})", self.rng.usize(1..9)),
            _ => self.rng.usize(0..17).to_string(),
        }
    }
}
