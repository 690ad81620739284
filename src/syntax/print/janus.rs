//! A Janus procedure or its inverse, in Janus. Expressions and declarations stay as they are written.

use super::procedure::DEEPEST_INDENT;
use crate::program::Program;
use crate::source::Span;
use crate::syntax::lexer::Dialect;
use crate::syntax::parse::janus_file;
use crate::syntax::tree::janus::{File, Guarded, Iterate, Statement, StatementKind, Variable};
use crate::syntax::tree::{Formula, FormulaKind};

/// The procedure `f`, or its inverse as `f_inverse`, if the name is `declared` in a Janus file.
pub fn janus(program: &Program, declared: Span, inverted: bool) -> Option<String> {
    let is_janus = Dialect::at(&program.sources, declared) == Dialect::Janus;
    let source = is_janus.then(|| program.sources.get(declared.file))?;
    let file = janus_file(&source.text, declared.file);
    let mut procedures =
        file.declarations.iter().filter_map(|it| Some((it.kind.as_ref()?, it.span)));
    let (procedure, whole) = procedures.find(|(procedure, _)| procedure.name.span == declared)?;
    if !inverted {
        return Some(file.text_of(whole).to_string());
    }
    let mut printer = Printer { file: &file, depth: 0, text: String::new() };
    printer.text = format!("procedure {}_inverse", procedure.name.text);
    if !procedure.is_classic {
        printer.text += &format!("({})", printer.variables(&procedure.variables));
    }
    printer.block(&procedure.body);
    Some(printer.text)
}

struct Printer<'f, 'a> {
    file: &'f File<'a>,
    depth: usize,
    text: String,
}

impl<'a> Printer<'_, 'a> {
    fn line(&mut self, line: &str) {
        self.text.extend(["\n", &"    ".repeat(self.depth.min(DEEPEST_INDENT)), line]);
    }

    fn block(&mut self, block: &[Statement]) {
        self.depth += 1;
        block.iter().rev().for_each(|statement| self.statement(statement));
        self.depth -= 1;
    }

    fn statement(&mut self, Statement { kind, span }: &Statement) {
        let written = self.file.text_of(*span);
        let last = match kind {
            StatementKind::Change(target, symbol @ ("+=" | "-="), value) => {
                let inverse = if *symbol == "+=" { "-=" } else { "+=" };
                format!("{} {inverse} {}", self.of(target), self.of(value))
            }
            StatementKind::Call { backwards: true, .. } => written["un".len()..].to_string(),
            StatementKind::Call { .. } => format!("un{written}"),
            StatementKind::Push { backwards: true, .. } => written.replacen("pop", "push", 1),
            StatementKind::Push { .. } => written.replacen("push", "pop", 1),
            StatementKind::If(Guarded { entry, first, second, exit }) => {
                self.line(&format!("if {} then", self.of(&exit.value)));
                self.block(first);
                self.optional("else", second);
                format!("fi {}", self.of(&entry.value))
            }
            StatementKind::From(Guarded { entry, first, second, exit }) => {
                let keyword = if first.is_empty() { "" } else { " do" };
                self.line(&format!("from {}{keyword}", self.of(&exit.value)));
                self.block(first);
                self.optional("loop", second);
                format!("until {}", self.of(&entry.value))
            }
            StatementKind::Iterate(Iterate { index, from, step, last, body, .. }) => {
                let step = step.as_ref().map_or("-1".to_string(), |step| match &step.kind {
                    FormulaKind::Number(step) => (-step).to_string(),
                    _ => format!("0 - ({})", self.of(step)),
                });
                let (index, from, last) = (index.text, self.of(from), self.of(last));
                self.line(&format!("iterate int {index} = {last} by {step} to {from}"));
                self.block(body);
                "end".to_string()
            }
            StatementKind::Local { start, body, end } => {
                self.line(&format!("local {}", self.variables(end)));
                self.block(body);
                format!("delocal {}", self.variables(start))
            }
            _ => written.to_string(),
        };
        self.line(&last);
    }

    fn optional(&mut self, keyword: &str, block: &[Statement]) {
        if !block.is_empty() {
            self.line(keyword);
            self.block(block);
        }
    }

    fn of(&self, formula: &Formula) -> &'a str {
        self.file.text_of(formula.span)
    }

    fn variables(&self, variables: &[Variable]) -> String {
        variables.iter().map(|it| self.file.text_of(it.span)).collect::<Vec<_>>().join(", ")
    }
}
