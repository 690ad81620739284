//! The statements of a procedure, in the notation of either [`Language`].

use std::mem::take;
use std::sync::Arc;

use super::definitions::{Definitions, Kind};
use super::dialect::Language;
use super::phrase::{Phrase, tuple};
use super::procedures::is_uncall;
use super::spelling::Speller;
use crate::algebra::{Expr, Operator, Place};
use crate::procedure::changed_arguments;
use crate::program::{
    Action, Called, Callee, CheckedProcedure, Command, Procedure, Procedures, Shape, Type,
};

/// Deeper statements are indented no further.
const MAX_INDENT: usize = 40;

type Checked = Arc<CheckedProcedure>;

impl Definitions<'_> {
    /// `proc (…) {…}`. All that it calls outside its `group` has been defined.
    pub(super) fn spelled(
        &mut self,
        language: Language,
        procedure: &Procedure,
        group: &[Checked],
        abbreviations: &mut Vec<(String, String)>,
    ) -> String {
        let mut speller = Speller::new(self, language, procedure.variables.len());
        speller.abbreviations = take(abbreviations);
        let mut writer = Writer { speller, procedure, group, text: String::new() };
        writer.whole();
        *abbreviations = writer.speller.abbreviations;
        writer.text
    }

    pub(super) fn emit_spelled(
        &mut self,
        language: Language,
        identifier: &str,
        signature: &str,
        body: &str,
        abbreviations: &[(String, String)],
    ) {
        let [before, after] = self.dialect.notation(language, abbreviations);
        self.text += &before;
        self.emit(Kind::Term, identifier, signature, body);
        self.text += &after;
        self.languages.push(language);
    }
}

/// Its statements at every depth.
pub fn commands(block: &[Command]) -> Vec<&Command> {
    block.iter().flat_map(|it| [it].into_iter().chain(it.blocks().flat_map(commands))).collect()
}

pub fn position(group: &[Checked], checked: &Checked) -> Option<usize> {
    group.iter().position(|member| Arc::ptr_eq(member, checked))
}

/// For each argument of a call, whether it is written `const`: the callee leaves it as it is, and
/// an index of the call reads its variable.
pub fn constant_arguments(
    procedures: &Procedures,
    callee: &Callee,
    arguments: &[Place],
) -> Vec<bool> {
    let changed = changed_arguments(procedures, callee, arguments.len());
    let is_read = |it: &Place| {
        arguments.iter().flat_map(|it| &it.indices).any(|index| index.mentions(it.variable))
    };
    arguments.iter().enumerate().map(|(at, it)| !changed.contains(&at) && is_read(it)).collect()
}

struct Writer<'d, 'a> {
    speller: Speller<'d, 'a>,
    procedure: &'d Procedure,
    group: &'d [Checked],
    text: String,
}

impl Writer<'_, '_> {
    fn whole(&mut self) {
        let procedure = self.procedure;
        let mut define = |expr: &Expr| {
            if let Expr::Apply(Operator::Call(function), _) = expr {
                self.speller.definitions.function(function);
            }
        };
        commands(&procedure.body).iter().for_each(|command| command.each_expression(&mut define));
        let parameters: Vec<String> =
            (0..procedure.parameters).map(|it| self.declaration(it)).collect();
        self.text = format!("proc {} ", tuple(&parameters));
        self.block(&procedure.body, 1);
    }

    /// Brings a variable into scope, and gives its name with its type.
    fn declaration(&mut self, variable: usize) -> String {
        if self.speller.language == Language::Plain {
            return self.speller.declare(variable, &self.procedure.variables[variable]);
        }
        let Type { width, shape } = &self.procedure.types[variable];
        let mut length = |length: &Option<Expr>| {
            format!(
                "[{}]",
                length.as_ref().map_or(String::new(), |it| self.speller.expr(it).to_string())
            )
        };
        let cell = width.map_or("ℤ".to_string(), |width| format!("word {width}"));
        let holds = match shape {
            Shape::Number => format!(" : {cell}"),
            Shape::Array(lengths) => {
                format!("{} : {cell}", lengths.iter().map(&mut length).collect::<String>())
            }
            Shape::Stack => " : stack".to_string(),
        };
        self.speller.declare(variable, &self.procedure.variables[variable]) + &holds
    }

    fn block(&mut self, block: &[Command], depth: usize) {
        let line = |depth: usize| format!("\n{}", " ".repeat(MAX_INDENT.min(2 * depth)));
        let block: Vec<_> =
            block.iter().filter(|it| !matches!(it.action, Action::Print(_))).collect();
        self.text += "{";
        for (index, command) in block.iter().enumerate() {
            self.text += if index == 0 { "" } else { ";" };
            self.text += &line(depth + 1);
            self.command(command, depth + 1);
        }
        self.text += &if block.is_empty() { " ".to_string() } else { line(depth) };
        self.text += "}";
    }

    fn command(&mut self, command: &Command, depth: usize) {
        let head = self.head(command);
        self.text += &head;
        let joint = match &command.action {
            Action::From { .. } => " loop ",
            Action::With { .. } => " do ",
            _ => " else ",
        };
        for (at, block) in command.blocks().enumerate() {
            if at == 0 || !block.is_empty() || joint != " else " {
                self.text += if at == 0 { " " } else { joint };
                self.block(block, depth);
            }
        }
        self.speller.forget(command.declared().len());
        let tail = match &command.action {
            Action::If { exit: Some(exit), .. } => {
                format!(" fi {}", self.speller.condition(&exit.condition))
            }
            Action::From { exit, .. } => {
                format!(" until {}", self.speller.condition(&exit.condition))
            }
            Action::Bind { end, .. } => format!(" delocal {}", self.speller.expr(&end.value)),
            _ => return,
        };
        self.text += &tail;
    }

    /// A statement up to its first block.
    fn head(&mut self, command: &Command) -> String {
        let places: Vec<Phrase> = command.places().map(|place| self.speller.place(place)).collect();
        match &command.action {
            Action::Update { operation, value, .. } => {
                let modulus =
                    operation.modulus().map(|it| format!(" mod {}", self.speller.operand(it)));
                let value = if modulus.is_some() {
                    self.speller.operand(value)
                } else {
                    self.speller.expr(value).to_string()
                };
                format!(
                    "{} {} {value}{}",
                    places[0],
                    operation.symbol(),
                    modulus.unwrap_or_default()
                )
            }
            Action::Negate(_) => format!("negate {}", places[0]),
            Action::Swap(..) => format!("swap {}, {}", places[0], places[1]),
            Action::Push { backwards, stack, .. } => {
                let stack = self.speller.place(&Place::whole(*stack));
                format!("{} {}, {stack}", if *backwards { "pop" } else { "push" }, places[0])
            }
            Action::Assert(test, _) => {
                format!("assert {}", self.speller.condition(&test.condition))
            }
            Action::Print(_) => String::new(),
            Action::Loop { signed: true, count, .. }
                if self.speller.language == Language::Whole =>
            {
                format!("for ({})", self.speller.expr(count))
            }
            Action::Loop { signed, count, .. } => {
                format!(
                    "{} {}",
                    if *signed { "for" } else { "repeat" },
                    self.speller.operand(count)
                )
            }
            Action::Range { index, downwards, from, to, .. } => {
                let range = self.speller.range(from, to);
                let index = self.speller.declare(*index, &self.procedure.variables[*index]);
                format!("for {index} in {}{range}", if *downwards { "rev " } else { "" })
            }
            Action::From { entry, .. } => {
                format!("from {}", self.speller.condition(&entry.condition))
            }
            Action::If { entry, .. } => format!("if {}", self.speller.condition(&entry.condition)),
            Action::Local { variables, .. } => {
                let all: Vec<String> = variables.iter().map(|&it| self.declaration(it)).collect();
                format!("local {}", all.join(", "))
            }
            Action::Bind { variable, start, .. } => {
                let start = self.speller.operand(&start.value);
                format!("local {} = {start}", self.declaration(*variable))
            }
            Action::With { .. } => "with".to_string(),
            Action::Call { backwards, callee, arguments } => {
                self.call(*backwards, callee, arguments, &places)
            }
        }
    }

    fn call(
        &mut self,
        backwards: bool,
        callee: &Callee,
        arguments: &[Place],
        places: &[Phrase],
    ) -> String {
        let procedures = &self.speller.definitions.program.procedures;
        let (name, inverted) = match procedures.called(callee) {
            _ if self.speller.language == Language::Plain
                && let Some(name) = callee.plain().procedure() =>
            {
                (self.speller.definitions.procedure(name.declared), is_uncall(false, callee))
            }
            Called::Term(term) => {
                let term = self.speller.definitions.term(term);
                (format!("‹{}›", self.speller.outside(&term.text)), false)
            }
            Called::Procedure(checked, inverted) => match position(self.group, checked) {
                Some(_) if self.group.len() == 1 => ("itself".to_string(), inverted),
                Some(at) => (format!("member {at}"), inverted),
                None => (self.speller.definitions.program(checked), inverted),
            },
        };
        let marked =
            |(place, is_constant)| format!("{}{place}", if is_constant { "const " } else { "" });
        let marks = constant_arguments(procedures, callee, arguments);
        let arguments: Vec<String> = places.iter().zip(marks).map(marked).collect();
        format!(
            "{} {name} {}",
            if backwards != inverted { "uncall" } else { "call" },
            tuple(&arguments)
        )
    }
}
