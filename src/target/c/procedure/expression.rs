//! Operations and tests as C expressions, with no more casts and brackets than they need.

use std::fmt;

use super::kind::Kind;
use super::scope::{Scope, Slot};
use crate::engine::flow::{Binary, Call, Cell, Comparison, Function, Op, Operand, Size, Test};

#[derive(Clone)]
pub struct Code {
    text: String,
    kind: Kind,
    binding: Binding,
    /// The left operand, the operator and the right operand.
    parts: Option<(String, &'static str, String)>,
}

/// Loosest first. Readers know the order of sums and products, and of little else.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Loose,
    Sum,
    Product,
    Atom,
}

impl fmt::Display for Code {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl Code {
    pub fn atom(text: String, kind: Kind) -> Code {
        Code { text, kind, binding: Binding::Atom, parts: None }
    }

    fn binary(a: Code, operator: &'static str, b: Code, kind: Kind) -> Code {
        let (binding, left, right) = match operator {
            "+" | "-" => (Binding::Sum, Binding::Sum, Binding::Product),
            "*" | "/" | "%" => (Binding::Product, Binding::Product, Binding::Atom),
            _ => (Binding::Loose, Binding::Atom, Binding::Atom),
        };
        let text = format!("{} {operator} {}", a.within(left), b.within(right));
        Code { text, kind, binding, parts: Some((a.text, operator, b.text)) }
    }

    fn within(&self, least: Binding) -> String {
        if self.binding < least { format!("({self})") } else { self.text.clone() }
    }

    /// As one side of a comparison.
    pub fn compared(&self) -> String {
        self.within(Binding::Sum)
    }

    fn cast(&self, kind: Kind) -> Code {
        Code::atom(format!("({kind}){}", self.within(Binding::Atom)), kind)
    }

    fn exactly(self, kind: Kind) -> Code {
        if self.kind == kind { self } else { self.cast(kind) }
    }

    /// For a place where C converts it.
    pub fn fitting(self, kind: Kind) -> Code {
        // GCC looks through a cast, and may warn of the `int` inside it.
        let hides_int = self.kind.is_promoted() && self.text.starts_with('(');
        if kind.includes(self.kind) && !hides_int { self } else { self.exactly(kind) }
    }

    pub fn assigned_to(&self, target: &str) -> String {
        match &self.parts {
            Some((left, operator, right)) if left == target => {
                format!("{target} {operator}= {right};")
            }
            _ => format!("{target} = {self};"),
        }
    }

    /// The same, unless it is there already.
    pub fn moved_to(&self, target: &str) -> Option<String> {
        (self.text != target).then(|| self.assigned_to(target))
    }
}

impl Scope<'_> {
    /// An operand where C converts it to this type.
    pub fn operand(&self, operand: Operand, kind: Kind) -> Code {
        match operand {
            Operand::Const(number) => Code::atom(kind.literal(number), kind),
            Operand::Var(var) => match self.plan.folded[var.0] {
                Some(op) => self.operation(op, self.kind(var)),
                None => Code::atom(self.read(var), self.kind(var)),
            }
            .fitting(kind),
        }
    }

    /// One that decides the type of an operation.
    fn typed(&self, operand: Operand, kind: Kind) -> Code {
        let code = self.operand(operand, kind);
        if operand.var().is_some() { code.exactly(kind) } else { code.cast(kind) }
    }

    /// One for each of the callee's [parameters](Scope::parameters).
    pub fn arguments(&self, call: &Call, callee: &Function) -> Vec<String> {
        // What a function passes on to itself stays where it is, and so is not read.
        let is_own = std::ptr::eq(self.function, callee);
        let mut arguments = Vec::new();
        for (argument, parameter) in call.arguments.iter().zip(&callee.parameters) {
            arguments.extend(argument.list().map(|list| match parameter.list() {
                Some(own) if is_own && own == list => self.name(Slot::List(list)).to_owned(),
                _ => self.use_list(list),
            }));
            for (&given, own) in argument.operands().iter().zip(parameter.operands()) {
                arguments.extend(own.var().map(|own| match given {
                    Operand::Var(var) if is_own && own == var => {
                        self.name(self.slot(var)).to_owned()
                    }
                    _ => self.operand(given, Kind::of(&callee.variables[own.0])).to_string(),
                }));
            }
        }
        arguments
    }

    pub fn cell(&self, Cell { list, index, plus, .. }: Cell) -> String {
        let index = match (index, plus) {
            (Operand::Const(index), _) => {
                Code::atom(index.wrapping_add(plus).to_string(), Kind::Signed)
            }
            (Operand::Var(var), 0) => self.operand(index, self.kind(var)),
            (Operand::Var(var), _) => {
                // The sum is in range, so that only a huge offset can have wrapped.
                let is_exact = self.kind(var) != Kind::UNSIGNED && i32::try_from(plus).is_ok();
                let kind = if is_exact { Kind::Signed } else { Kind::UNSIGNED };
                self.binary(Binary::Add, index, Operand::Const(plus), kind)
            }
        };
        format!("{}[{index}]", self.cells(list))
    }

    /// What defines a variable of this type. The result has its size, and may differ in sign.
    pub fn operation(&self, op: &Op, kind: Kind) -> Code {
        let unsigned = |operand| self.operand(operand, Kind::UNSIGNED);
        let code = match *op {
            Op::Copy(a) => self.typed(a, kind),
            Op::Binary(binary, a, b) => self.binary(binary, a, b, kind),
            Op::Load(cell) => {
                self.use_list(cell.list);
                Code::atom(self.cell(cell), self.cell_kind(cell.list))
            }
            Op::Select(test, a, b) => {
                let arm = |arm: Operand| match arm {
                    Operand::Var(_) => self.typed(arm, kind).within(Binding::Sum),
                    Operand::Const(number) => kind.literal(number),
                };
                let text = format!("{} ? {} : {}", self.test(test), arm(a), arm(b));
                let code = Code { text, kind, binding: Binding::Loose, parts: None };
                let is_int = kind.is_promoted() || a.var().or(b.var()).is_none();
                if is_int { code.cast(kind) } else { code }
            }
            Op::Sqrt(a) => {
                let root = format!("(int64_t)wide_sqrt({})", self.operand(a, Kind::Signed));
                Code::atom(root, Kind::Signed)
            }
            Op::MulMod(a, b, m) => {
                let [a, b, m] = [a, b, m].map(unsigned);
                Code::atom(format!("product_mod({a}, {b}, {m})"), Kind::UNSIGNED)
            }
        };
        if code.kind.size() == kind.size() { code } else { code.cast(kind) }
    }

    fn binary(&self, binary: Binary, a: Operand, b: Operand, kind: Kind) -> Code {
        let word = Kind::Word(kind.size());
        let call = |function: &str, kind, cast: &str| {
            let amount = match b {
                Operand::Var(_) => {
                    format!("({cast}){}", self.operand(b, kind).within(Binding::Atom))
                }
                Operand::Const(number) => kind.literal(number),
            };
            Code::atom(format!("{function}({}, {amount})", self.operand(a, kind)), kind)
        };
        let (operator, kind) = match (binary, b) {
            (Binary::Add, Operand::Const(number @ -0x7FFF_FFFF..0)) => {
                return self.binary(Binary::Sub, a, Operand::Const(-number), kind);
            }
            (Binary::Add, _) => ("+", kind),
            (Binary::Sub, _) => ("-", kind),
            (Binary::Mul, _) => ("*", kind),
            (Binary::And, _) => ("&", kind),
            (Binary::Or, _) => ("|", kind),
            (Binary::Xor, _) => ("^", kind),
            (Binary::ShiftLeft, _) => ("<<", word),
            (Binary::ShiftRight, _) => (">>", word),
            (Binary::Div, _) => ("/", word),
            (Binary::Rem, _) => ("%", word),
            (Binary::ShiftRightSigned, _) => return call("floor_shift", Kind::Signed, "int"),
            (Binary::RotateLeft, _) => {
                return call(&format!("rotate_left{}", kind.size().bits()), word, "unsigned");
            }
            (Binary::MulHigh, _) => return call("product_high", word, "uint64_t"),
        };
        let right = self.operand(b, kind);
        let is_shift = matches!(operator, "<<" | ">>");
        let right_decides = !is_shift && b.var().is_some() && right.kind == kind;
        let mut left = if right_decides { self.operand(a, kind) } else { self.typed(a, kind) };
        if !kind.is_promoted() {
            return Code::binary(left, operator, right, kind);
        }
        if matches!(operator, "*" | "<<") {
            left = left.cast(Kind::Word(Size::Bits32));
        }
        Code::binary(left, operator, right, kind).cast(kind)
    }

    pub fn test(&self, test: Test) -> String {
        let Test(comparison, a, b) = test;
        if let Some(holds) = self.decided(test) {
            return u8::from(holds).to_string();
        }
        let has = |kind| [a, b].iter().filter_map(|it| it.var()).any(|var| self.kind(var) == kind);
        let (operator, mirrored, is_unsigned) = match comparison {
            Comparison::Equal => ("==", "==", has(Kind::UNSIGNED)),
            Comparison::Unequal => ("!=", "!=", has(Kind::UNSIGNED)),
            Comparison::Less => ("<", ">", false),
            Comparison::LessOrEqual => ("<=", ">=", false),
            Comparison::Below => ("<", ">", true),
            Comparison::BelowOrEqual => ("<=", ">=", true),
        };
        let kind = if is_unsigned { Kind::UNSIGNED } else { Kind::Signed };
        let [left, right] = [a, b].map(|side| self.operand(side, kind).compared());
        match a {
            Operand::Const(_) => format!("{right} {mirrored} {left}"),
            Operand::Var(_) => format!("{left} {operator} {right}"),
        }
    }

    /// Compilers warn of a comparison that the types alone decide.
    fn decided(&self, Test(comparison, a, b): Test) -> Option<bool> {
        if a == b {
            return Some(comparison.holds(0, 0));
        }
        let is_unsigned = matches!(comparison, Comparison::Below | Comparison::BelowOrEqual);
        let ends = |operand| match operand {
            Operand::Const(number) => [number; 2],
            Operand::Var(var) if is_unsigned || self.kind(var).size() < Size::Bits64 => {
                [0, self.kind(var).size().cut(-1)]
            }
            Operand::Var(_) => [i64::MIN, i64::MAX],
        };
        let ([least_a, most_a], [least_b, most_b]) = (ends(a), ends(b));
        if matches!(comparison, Comparison::Equal | Comparison::Unequal) {
            let are_apart = most_a < least_b || most_b < least_a;
            return are_apart.then_some(comparison == Comparison::Unequal);
        }
        let holds = comparison.holds(least_a, most_b);
        (holds == comparison.holds(most_a, least_b)).then_some(holds)
    }
}
