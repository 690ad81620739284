//! The C function that is being written: its variables, what is known of them, and its lines.

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::expression::{self, Notation, literal, total};
use super::liveness::{read_by, without_dead_stores};
use super::names::identifiers;
use super::values::{Known, Values};
use crate::algebra::{Expr, Operator};
use crate::engine::form::{Op, Reg};

pub const INDENT: &str = "    ";

/// A variable whose value is a known number does not hold it: its uses name the number instead.
pub struct Frame {
    pub names: Vec<String>,
    pub values: Vec<Known>,
    pub lines: Vec<String>,
    /// How many blocks are open.
    pub depth: usize,
    /// What undoing the operations on the way here would give.
    pub undoings: Vec<Undoing>,
}

/// The operation takes its registers from the first values to the second.
pub struct Undoing(pub Op, pub Vec<Known>, pub Vec<Known>);

/// Writes the statements that give a variable the value of an expression.
type Write = fn(&mut Frame, Reg, &Expr);

impl Frame {
    pub fn new(names: Vec<String>, values: Vec<Known>) -> Frame {
        Frame { names, values, lines: Vec::new(), depth: 1, undoings: Vec::new() }
    }

    pub fn line(&mut self, text: impl AsRef<str>) {
        self.lines.push(INDENT.repeat(self.depth) + text.as_ref());
    }

    pub fn notation(&self) -> Notation<'_> {
        Notation(&self.names)
    }

    pub fn known(&self, variable: Reg) -> Option<i64> {
        self.values[variable].number()
    }

    /// The variable's name, or its number.
    pub fn operand(&self, variable: Reg) -> String {
        self.known(variable).map_or_else(|| self.names[variable].clone(), literal)
    }

    pub fn snapshot(&self, variables: &[Reg]) -> Vec<Known> {
        variables.iter().map(|&variable| self.values[variable]).collect()
    }

    pub fn restore(&mut self, variables: &[Reg], values: &[Known]) {
        variables.iter().zip(values).for_each(|(&at, value)| self.values[at] = *value);
    }

    /// Makes the variable hold its value, and forgets what that is.
    pub fn forget(&mut self, variable: Reg, values: &mut Values) {
        if let Some(number) = self.known(variable) {
            self.line(format!("{} = {};", self.names[variable], literal(number)));
        }
        self.values[variable] = values.unknown();
    }

    pub fn swap(&mut self, a: Reg, b: Reg) {
        let (first, second) = (&self.names[a], &self.names[b]);
        match (self.known(a), self.known(b)) {
            (None, None) => self.line(format!("SWAP({first}, {second});")),
            (Some(_), None) => self.line(format!("{first} = {second};")),
            (None, Some(_)) => self.line(format!("{second} = {first};")),
            (Some(_), Some(_)) => {}
        }
        self.values.swap(a.index(), b.index());
    }

    /// Assigns to several variables at once: every expression reads the old values.
    pub fn assign(
        &mut self,
        assignments: impl IntoIterator<Item = (Reg, Expr)>,
        values: &mut Values,
    ) {
        self.assign_by(assignments, values, Frame::write_assignment);
    }

    /// Each operand must fit in 64 bits, where dividing and comparing are quick.
    pub fn assign_in_words(&mut self, target: Reg, expr: Expr, values: &mut Values) {
        self.assign_by([(target, expr)], values, Frame::write_in_words);
    }

    fn assign_by(
        &mut self,
        assignments: impl IntoIterator<Item = (Reg, Expr)>,
        values: &mut Values,
        write: Write,
    ) {
        let (mut pending, mut results) = (Vec::new(), Vec::new());
        for (target, expr) in assignments {
            let (expr, mut value) = values.fold(&expr, &self.values);
            if value.number().is_none() && value != self.values[target] {
                pending.push((target, expr));
                value = values.stored(value);
            }
            results.push((target, value));
        }
        self.share_costly_parts(&mut pending, write);
        while !pending.is_empty() {
            let is_free = |at: usize| {
                let mut others = pending.iter().filter(|other| other.0 != pending[at].0);
                others.all(|(_, expr)| !expr.mentions(pending[at].0.index()))
            };
            match (0..pending.len()).find(|&at| is_free(at)) {
                Some(at) => {
                    let (target, expr) = pending.remove(at);
                    write(self, target, &expr);
                }
                None => self.save(&expression::variable(pending[0].0), &mut pending, write),
            }
        }
        results.into_iter().for_each(|(target, value)| self.values[target] = value);
    }

    fn write_assignment(&mut self, target: Reg, expr: &Expr) {
        self.notation().assignment(target, expr).into_iter().for_each(|line| self.line(line));
    }

    fn write_in_words(&mut self, target: Reg, expr: &Expr) {
        let summands = expr.summands().into_iter();
        let terms =
            summands.map(|(summand, negative)| (!negative, self.with_plain_operands(summand)));
        let sum = total(terms.collect::<Vec<_>>());
        self.write_assignment(target, &sum);
    }

    /// The same operation on variables and numbers.
    fn with_plain_operands(&mut self, expr: &Expr) -> Expr {
        let (frame, top) = (RefCell::new(self), expr);
        expr.rewrite(&|part| match part {
            _ if std::ptr::eq(part, top) => None,
            Expr::Const(_) | Expr::Var(_) => None,
            _ => Some(frame.borrow_mut().temporary(part, Frame::write_in_words)),
        })
    }

    /// A new variable that holds this value.
    fn temporary(&mut self, value: &Expr, write: Write) -> Expr {
        let variable = self.names.len();
        self.names.push(format!("t{variable}"));
        self.values.push(Known::Number(0));
        write(self, Reg::new(variable), value);
        Expr::Var(variable)
    }

    /// Works out once each root or remainder that is used twice.
    fn share_costly_parts(&mut self, pending: &mut [(Reg, Expr)], write: Write) {
        loop {
            let (mut seen, mut repeated) = (FxHashSet::default(), None);
            for (_, expr) in pending.iter() {
                expr.walk(&mut |part| {
                    let is_costly = matches!(part, Expr::Apply(Operator::Sqrt | Operator::Mod, _));
                    if is_costly && !seen.insert(part.clone()) {
                        repeated = Some(part.clone());
                    }
                });
            }
            let Some(part) = repeated else { return };
            self.save(&part, pending, write);
        }
    }

    /// Keeps the value of `part` in a new variable, which the expressions read in its place.
    fn save(&mut self, part: &Expr, pending: &mut [(Reg, Expr)], write: Write) {
        let copy = self.temporary(part, write);
        for (_, expr) in pending {
            *expr = expr.rewrite(&|inner| (inner == part).then(|| copy.clone()));
        }
    }

    /// The function's body. `start` says what a variable starts as, or that it is a parameter.
    pub fn finish(self, start: impl Fn(usize) -> Option<String>) -> String {
        let lines = without_dead_stores(
            &self.lines,
            self.depth,
            self.names.iter().map(String::as_str).collect(),
        );
        let mentioned: FxHashSet<&str> = lines.iter().flat_map(|line| identifiers(line)).collect();
        let read: FxHashSet<&str> = lines.iter().flat_map(|line| read_by(line)).collect();
        let (mut declarations, mut unread) = (Vec::new(), String::new());
        for (variable, name) in self.names.iter().enumerate() {
            let start = start(variable);
            let is_declared = start.is_none() || mentioned.contains(name.as_str());
            declarations
                .extend(start.filter(|_| is_declared).map(|start| format!("{name} = {start}")));
            if is_declared && !read.contains(name.as_str()) {
                unread += &format!("{INDENT}(void){name};\n");
            }
        }
        let declarations =
            declarations.chunks(4).map(|some| format!("{INDENT}int64_t {};\n", some.join(", ")));
        let lines = lines.iter().map(|line| format!("{line}\n"));
        declarations.chain([unread]).chain(lines).collect::<String>() + INDENT + "return RPP_OK;\n"
    }
}
