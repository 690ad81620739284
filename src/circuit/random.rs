//! Seeded random expressions, as source text, for the property tests of both compilers.

use fastrand::Rng;

pub struct Expressions<'a> {
    /// Variables, and anything else that needs no parentheses.
    pub atoms: &'a [String],
    /// Each with its number of arguments.
    pub functions: &'a [(String, usize)],
    /// No negation, as in `primrec` equations.
    pub natural: bool,
    /// Constants small enough for the reference engine.
    pub tiny: bool,
}

impl Expressions<'_> {
    pub fn expression(&self, rng: &mut Rng, depth: usize) -> String {
        if depth == 0 {
            return self.leaf(rng);
        }
        let [a, b] = [(); 2].map(|()| {
            let depth = rng.usize(0..depth);
            self.expression(rng, depth)
        });
        match rng.usize(0..12) {
            0..=4 => format!("({a} {} {b})", ["+", "-", "*", "/", "%"][rng.usize(0..5)]),
            5 => format!("({} {a} {b})", ["min", "max", "mkpair"][rng.usize(0..3)]),
            6 => format!(
                "({} {a})",
                ["abs", "√", "-"][rng.usize(0..if self.natural { 2 } else { 3 })]
            ),
            7 => format!("({a} ^ {})", rng.usize(0..if self.tiny { 4 } else { 7 })),
            8 => format!("((unpair {a}).{})", rng.usize(1..=2)),
            9 if let Some((name, count)) = rng.choice(self.functions) => {
                // A function takes as many rounds as its argument says.
                let arguments = [a, b].map(|value| format!("min {value} 3"));
                format!("({name}({}))", arguments[..*count].join(", "))
            }
            9 => format!("(if {} then 1 else 0)", self.condition(rng, depth - 1)),
            _ => format!("(if {} then {a} else {b})", self.condition(rng, depth - 1)),
        }
    }

    pub fn condition(&self, rng: &mut Rng, depth: usize) -> String {
        if depth == 0 || rng.bool() {
            let [a, b] = [(); 2].map(|()| self.expression(rng, depth));
            return format!("({a} {} {b})", ["=", "≠", "<", "≤", ">", "≥"][rng.usize(0..6)]);
        }
        let [a, b] = [(); 2].map(|()| self.condition(rng, depth - 1));
        match rng.usize(0..4) {
            0 => format!("(¬{a})"),
            connective => format!("({a} {} {b})", ["∧", "∨", "→"][connective - 1]),
        }
    }

    fn leaf(&self, rng: &mut Rng) -> String {
        let constant = match rng.usize(0..12) {
            0..8 if let Some(atom) = rng.choice(self.atoms) => return atom.clone(),
            8 if !self.tiny => rng.u128(..) >> rng.u32(0..128),
            9 => rng.u128(0..20),
            _ => rng.u128(0..4),
        };
        if self.natural || rng.bool() { constant.to_string() } else { format!("(-{constant})") }
    }
}
