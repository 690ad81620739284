//! Procedures, one statement a line.

use super::{Style, condition, expression, term};
use crate::program::{Action, Command, Procedure, Program};

/// Deeper blocks are not indented further, which keeps the text in step with the source.
const DEEPEST_INDENT: usize = 40;

/// The inverse of procedure `f` as a procedure `f_inverse`, which may be declared beside it.
pub fn inverse_procedure(program: &Program, procedure: &Procedure, style: Style) -> String {
    let name = format!("{}_inverse", procedure.name);
    self::procedure(program, &Procedure { name, ..crate::procedure::inverse(procedure) }, style)
}

pub fn procedure(program: &Program, procedure: &Procedure, style: Style) -> String {
    let names = &procedure.variables;
    let text = format!("proc {}({})", procedure.name, names[..procedure.parameters].join(", "));
    let mut printer = Printer { program, names, style, depth: 0, text };
    printer.block(&procedure.body);
    printer.text
}

struct Printer<'a> {
    program: &'a Program,
    names: &'a [String],
    style: Style,
    depth: usize,
    text: String,
}

impl Printer<'_> {
    fn block(&mut self, block: &[Command]) {
        self.text += " {";
        self.depth += 1;
        for command in block {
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

    fn action(&mut self, action: &Action) {
        let (names, style) = (self.names, self.style);
        let list = |variables: &[usize]| {
            variables.iter().map(|&variable| &*names[variable]).collect::<Vec<_>>().join(", ")
        };
        match action {
            Action::Update { target, operation, value } => {
                let (sign, value) = (
                    if operation.subtracts() { '-' } else { '+' },
                    expression(value, names, style),
                );
                self.text += &format!("{} {sign}= {value}", names[target.variable]);
            }
            Action::Negate(place) => self.text += &format!("negate {}", names[place.variable]),
            Action::Swap(a, b) => self.text += &format!("swap {}", list(&[a.variable, b.variable])),
            Action::Loop { signed, count, body, .. } => {
                let keyword = if *signed { "for" } else { "repeat" };
                self.headed(&format!("{keyword} {}", expression(count, names, style)), body);
            }
            Action::If { entry, then, otherwise, exit } => {
                self.headed(&format!("if {}", condition(&entry.condition, names, style)), then);
                if !otherwise.is_empty() {
                    self.headed(" else", otherwise);
                }
                if let Some(exit) = exit {
                    self.text += &format!(" fi {}", condition(&exit.condition, names, style));
                }
            }
            Action::Local { variables, body, .. } => {
                self.headed(&format!("local {}", list(variables)), body);
            }
            Action::With { setup, body } => {
                self.headed("with", setup);
                self.headed(" do", body);
            }
            Action::Call { backwards, callee, arguments } => {
                let keyword = if *backwards { "uncall" } else { "call" };
                let printed = term(self.program, callee.plain(), style);
                let callee = printed.as_ref().unwrap_or(&callee.text);
                let (open, close) = if callee.contains(' ') { ("(", ")") } else { ("", "") };
                self.text += &format!(
                    "{keyword} {open}{callee}{close}({})",
                    list(&arguments.iter().map(|place| place.variable).collect::<Vec<_>>())
                );
            }
            _ => crate::program::not_plain(),
        }
    }

    fn headed(&mut self, head: &str, block: &[Command]) {
        self.text += head;
        self.block(block);
    }
}
