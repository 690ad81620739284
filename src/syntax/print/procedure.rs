//! Procedures, one statement a line.

use super::formula::Printer as Formulas;
use super::{Style, term};
use crate::algebra::Place;
use crate::program::{
    Action, Callee, Command, Hints, Operand, Procedure, Program, Shape, Target, Test, Type,
};

/// Deeper blocks are not indented further, which keeps the text in step with the source.
pub const DEEPEST_INDENT: usize = 40;

/// The inverse of procedure `f` as a procedure `f_inverse`, which may be declared beside it.
pub fn inverse_procedure(program: &Program, procedure: &Procedure, style: Style) -> String {
    let name = format!("{}_inverse", procedure.name);
    self::procedure(program, &Procedure { name, ..crate::procedure::inverse(procedure) }, style)
}

pub fn procedure(program: &Program, procedure: &Procedure, style: Style) -> String {
    let (formulas, types) = (Formulas::new(&procedure.variables, style), &procedure.types);
    let mut printer = Printer { program, formulas, types, depth: 0, text: String::new() };
    let (parameters, contract) = (printer.declared(0..procedure.parameters), &procedure.contract);
    printer.text = format!("proc {}({parameters})", procedure.name);
    let tests = [("requires", &contract.requires[..]), ("ensures", &contract.ensures)];
    printer.clauses(&tests, &contract.decreases);
    printer.block(&procedure.body);
    printer.text
}

struct Printer<'a> {
    program: &'a Program,
    formulas: Formulas<'a>,
    types: &'a [Type],
    depth: usize,
    text: String,
}

impl Printer<'_> {
    fn block(&mut self, block: &[Command]) {
        self.text += "{";
        self.depth += 1;
        for command in block.iter().filter(|command| !matches!(command.action, Action::Print(_))) {
            self.new_line();
            self.action(&command.action);
        }
        self.depth -= 1;
        self.new_line();
        self.text += "}";
    }

    fn new_line(&mut self) {
        self.text += "\n";
        self.text += &"  ".repeat(self.depth.min(DEEPEST_INDENT));
    }

    /// One a line, and then the space before a block.
    fn clauses(&mut self, tests: &[(&str, &[Test])], decreases: &Option<Operand>) {
        let tests =
            tests.iter().flat_map(|(word, tests)| tests.iter().map(move |test| (word, test)));
        let mut lines: Vec<String> = tests.map(|(word, test)| self.test(word, test)).collect();
        lines.extend(decreases.iter().map(|measure| self.operand("decreases", measure)));
        for line in &lines {
            self.new_line();
            self.text += &format!("  {line}");
        }
        if lines.is_empty() { self.text += " " } else { self.new_line() }
    }

    fn hinted(&mut self, head: &str, hints: &Hints) {
        self.text += head;
        self.clauses(&[("invariant", &hints.invariants)], &hints.decreases);
    }

    fn headed(&mut self, head: &str, block: &[Command]) {
        self.text.extend([head, " "]);
        self.block(block);
    }

    fn action(&mut self, action: &Action) {
        let formulas = &self.formulas;
        match action {
            Action::Update { target, operation, value } => {
                let value = match operation.modulus().map(|it| formulas.expression(it).text) {
                    Some(modulus) => {
                        format!("{} mod {modulus}", formulas.before("mod", value).text)
                    }
                    None => formulas.expression(value).text,
                };
                self.text += &format!("{} {} {value}", formulas.place(target), operation.symbol());
            }
            Action::Negate(place) => self.text += &format!("negate {}", formulas.place(place)),
            Action::Swap(a, b) => self.text += &format!("swap {}", self.places([a, b])),
            Action::Push { backwards, place, stack } => {
                let places = self.places([place, &Place::whole(*stack)]);
                self.text += &format!("{} {places}", if *backwards { "pop" } else { "push" });
            }
            Action::Assert(test, _) => self.text += &self.test("assert", test),
            Action::Print(_) => {}
            Action::Loop { signed, count, hints, body, .. } => {
                let keyword = if *signed { "for" } else { "repeat" };
                self.hinted(&format!("{keyword} {}", formulas.expression(count).text), hints);
                self.block(body);
            }
            Action::Range { index, downwards, from, to, hints, body, .. } => {
                let (index, rev) = (formulas.names[*index], if *downwards { "rev " } else { "" });
                self.hinted(&format!("for {index} in {rev}{}", formulas.bounds(from, to)), hints);
                self.block(body);
            }
            Action::From { entry, hints, first, second, exit } => {
                self.hinted(&self.test("from", entry), hints);
                if !first.is_empty() || second.is_empty() {
                    self.block(first);
                }
                if !second.is_empty() {
                    self.headed(if first.is_empty() { "loop" } else { " loop" }, second);
                }
                self.text += &self.test(" until", exit);
            }
            Action::If { entry, then, otherwise, exit } => {
                self.headed(&self.test("if", entry), then);
                if !otherwise.is_empty() {
                    self.headed(" else", otherwise);
                }
                if let Some(exit) = exit {
                    self.text += &self.test(" fi", exit);
                }
            }
            Action::Local { variables, body, .. } => {
                self.headed(&format!("local {}", self.declared(variables.iter().copied())), body);
            }
            Action::Bind { variable, start, body, end } => {
                let head = format!("local {} =", self.declared([*variable]));
                self.headed(&self.operand(&head, start), body);
                if end.value != start.value {
                    self.text += &self.operand(" delocal", end);
                }
            }
            Action::With { setup, body } => {
                self.headed("with", setup);
                self.headed(" do", body);
            }
            Action::Call { backwards, callee, arguments } => {
                let keyword = if *backwards { "uncall" } else { "call" };
                self.text +=
                    &format!("{keyword} {}({})", self.callee(callee), self.places(arguments));
            }
        }
    }

    fn callee(&self, callee: &Callee) -> String {
        let printed = match &callee.target {
            Target::Term(called) => term(self.program, called, self.formulas.style),
            Target::Declared(_) => None,
        };
        let text = printed.unwrap_or_else(|| callee.text.clone());
        if text.contains(' ') { format!("({text})") } else { text }
    }

    fn test(&self, keyword: &str, test: &Test) -> String {
        format!("{keyword} {}", self.formulas.condition(&test.condition).text)
    }

    fn operand(&self, keyword: &str, operand: &Operand) -> String {
        format!("{keyword} {}", self.formulas.expression(&operand.value).text)
    }

    fn places<'p>(&self, places: impl IntoIterator<Item = &'p Place>) -> String {
        places.into_iter().map(|place| self.formulas.place(place)).collect::<Vec<_>>().join(", ")
    }

    /// Variables with their types.
    fn declared(&self, variables: impl IntoIterator<Item = usize>) -> String {
        let declare = |variable: usize| {
            let (mut text, holds) =
                (self.formulas.names[variable].to_string(), &self.types[variable]);
            match &holds.shape {
                Shape::Number => {}
                Shape::Stack => text += " : stack",
                Shape::Array(lengths) => text.extend(lengths.iter().map(|length| {
                    let length = length.as_ref().map(|it| self.formulas.expression(it).text);
                    format!("[{}]", length.unwrap_or_default())
                })),
            }
            text + &holds.width.map(|width| format!(" : u{width}")).unwrap_or_default()
        };
        variables.into_iter().map(declare).collect::<Vec<_>>().join(", ")
    }
}
