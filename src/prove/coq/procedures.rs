//! Procedures as a person reads them, in the notation of `theories/Procedures/Notation.v`.
//!
//! Each must be what `theories/Procedures/Source.v` computes from the same procedure as data.

use rustc_hash::FxHashMap;

use super::definitions::{Definitions, Key, Kind};
use super::names::{self, Names};
use super::phrase::{Phrase, level, sentence, tuple};
use super::spelling::relation_sign;
use crate::algebra::{Condition, Expr, Int, Operator, Place};
use crate::program::{Action, Callee, Command, Procedure, not_plain};
use crate::prove::contracts::callees;
use crate::source::Span;
use crate::term::Term;

/// The notation's words, but for those that Coq reserves anyway.
const KEYWORDS: [&str; 9] =
    ["proc", "negate", "swap", "repeat", "fi", "local", "do", "call", "uncall"];

/// Deeper statements are indented no further.
const MAX_INDENT: usize = 40;

impl Definitions<'_> {
    /// If the term is a procedure's, or its inverse, lets that be found by its place.
    pub fn know_procedure(&mut self, term: &Term) {
        if let Some(name) = term.procedure() {
            self.procedure_terms.insert(name.declared, term.inverted_if(term.is_inverted()));
        }
    }

    /// The theorem that a procedure agrees with its term.
    pub fn agreement(&mut self, term: &Term) -> String {
        let name = term.procedure().expect("the term is a procedure's");
        let (procedure, term) = (self.procedure(name.declared), self.term(term));
        let theorem = self.unused(&format!("{}_agrees", name.text));
        let place = names::comment(&self.program.sources.place(name.declared));
        let proof =
            format!("Proof. Certificate.by_certificate Proofs.{}. Qed", self.agreed(name.declared));
        let statement = format!("Theorem {theorem} :\n  Exec.agrees {procedure} {term}");
        format!("\n{place}{}{}", sentence(&statement), sentence(&proof))
    }

    /// The lemma of `Proofs.v` that proves it.
    pub fn agreed(&mut self, declared: Span) -> String {
        format!("agreed_{}", self.procedure(declared))
    }

    /// The identifier of the procedure that is declared there, which is defined on first use.
    pub fn procedure(&mut self, declared: Span) -> String {
        if let Some(identifier) = self.identifiers.get(&Key::Procedure(declared)) {
            return identifier.clone();
        }
        let procedure = &self.program.procedures[&declared].source;
        // The variables must not hide what the body names, so that is defined first.
        self.term(&self.procedure_terms[&declared].clone());
        for callee in callees(procedure) {
            self.know_procedure(&callee);
            drop(self.term(&callee));
            if let Some(name) = callee.procedure() {
                self.procedure(name.declared);
            }
        }
        let identifier = self.unused(&format!("{}_proc", procedure.name));
        let mut writer = Writer::new(self, procedure);
        writer.block(&procedure.body, 1);
        let parameters = tuple(&writer.variables[..procedure.parameters]);
        let (body, abbreviations) = (writer.text, writer.abbreviations);
        self.text += "\nSection Procedure.\n";
        for (name, text) in abbreviations {
            self.text += &sentence(&format!("Notation {name} := ({text}) (only parsing)"));
        }
        self.text += "Import Notation.Written.";
        self.emit(
            Kind::Term,
            &identifier,
            ": Exec.procedure",
            &format!("proc {parameters} {body}"),
        );
        self.text += "End Procedure.\n";
        self.identifiers.insert(Key::Procedure(declared), identifier.clone());
        identifier
    }
}

struct Writer<'d, 'a> {
    definitions: &'d mut Definitions<'a>,
    /// The identifiers of this procedure.
    own: Names,
    variables: Vec<String>,
    /// Names for what cannot be written among the notation's keywords.
    abbreviations: Vec<(String, String)>,
    text: String,
}

impl<'d, 'a> Writer<'d, 'a> {
    fn new(definitions: &'d mut Definitions<'a>, procedure: &Procedure) -> Writer<'d, 'a> {
        let (mut own, mut spelled) = (Names::default(), FxHashMap::default());
        KEYWORDS.iter().for_each(|keyword| drop(own.claim(keyword, &[])));
        // A local hides a variable of the same name in Coq just as it does in the source.
        let spell = |name: &'_ String| {
            let claim = || own.claim(name, &[&definitions.own, &definitions.library]);
            spelled.entry(name.clone()).or_insert_with(claim).clone()
        };
        let variables = procedure.variables.iter().map(spell).collect();
        Writer { definitions, own, variables, abbreviations: Vec::new(), text: String::new() }
    }

    fn block(&mut self, block: &[Command], depth: usize) {
        let line = |depth: usize| format!("\n{}", " ".repeat(MAX_INDENT.min(2 * depth)));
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
        let head = self.head(&command.action);
        self.text += &head;
        let mut blocks = command.blocks();
        if let Some(first) = blocks.next() {
            self.text += " ";
            self.block(first, depth);
        }
        match &command.action {
            Action::With { body, .. } => {
                self.text += " do ";
                self.block(body, depth);
            }
            Action::If { otherwise, exit, .. } => {
                if !otherwise.is_empty() {
                    self.text += " else ";
                    self.block(otherwise, depth);
                }
                if let Some(exit) = exit {
                    let exit = self.condition(&exit.condition);
                    self.text += &format!(" fi {exit}");
                }
            }
            _ => {}
        }
    }

    /// A statement up to its first block.
    fn head(&mut self, action: &Action) -> String {
        match action {
            Action::Update { target, operation, value } => {
                let (sign, value) =
                    (if operation.subtracts() { '-' } else { '+' }, self.expr(value));
                format!("{} {sign}= {value}", self.variables[target.variable])
            }
            Action::Negate(x) => format!("negate {}", self.variables[x.variable]),
            Action::Swap(x, y) => {
                format!("swap {}", self.names(&[x.variable, y.variable]).join(", "))
            }
            Action::Loop { signed, count, .. } => {
                let count = self.expr(count).below(level::BINDER);
                format!("{} {count}", if *signed { "for" } else { "repeat" })
            }
            Action::If { entry, .. } => format!("if {}", self.condition(&entry.condition)),
            Action::Local { variables, .. } => {
                format!("local {}", self.names(variables).join(", "))
            }
            Action::With { .. } => "with".to_string(),
            Action::Call { backwards, callee, arguments } => {
                let keyword = if is_uncall(*backwards, callee) { "uncall" } else { "call" };
                format!(
                    "{keyword} {} {}",
                    self.callee(callee),
                    tuple(&self.names(&Place::variables(arguments)))
                )
            }
            _ => not_plain(),
        }
    }

    fn names(&self, variables: &[usize]) -> Vec<String> {
        variables.iter().map(|&variable| self.variables[variable].clone()).collect()
    }

    fn callee(&mut self, callee: &Callee) -> String {
        if let Some(name) = callee.plain().procedure() {
            return self.definitions.procedure(name.declared);
        }
        let term = self.definitions.term(callee.plain());
        format!("‹{}›", self.outside(&term.text))
    }

    /// The text, or a name for it if a name in it is one of the notation's keywords.
    fn outside(&mut self, text: &str) -> String {
        let mut words = text.split(|c: char| !(c.is_ascii_alphanumeric() || "_'".contains(c)));
        let Some(keyword) = words.find(|word| KEYWORDS.contains(word)) else { return text.into() };
        if let Some((name, _)) = self.abbreviations.iter().find(|(_, known)| known == text) {
            return name.clone();
        }
        let name = self.own.claim(keyword, &[&self.definitions.own, &self.definitions.library]);
        self.abbreviations.push((name.clone(), text.to_string()));
        name
    }

    fn expr(&mut self, expr: &Expr) -> Phrase {
        let mut infix = |a, level, operator, b| self.expr(a).left(level, operator, &self.expr(b));
        let minus = |a: Phrase| Phrase::new(level::MINUS, format!("-{}", a.below(level::POWER)));
        match expr {
            Expr::Const(value) if *value < Int::ZERO => minus(self.expr(&Expr::Const(-value))),
            Expr::Const(value) => match Phrase::decimal(value) {
                long if long.text.contains(' ') => Phrase::atom(format!("⌜{long}⌝")),
                numeral => numeral,
            },
            Expr::Var(variable) => Phrase::atom(self.variables[*variable].as_str()),
            Expr::Neg(a) => minus(self.expr(a)),
            Expr::Add(a, b) => infix(a, level::SUM, "+", b),
            Expr::Sub(a, b) => infix(a, level::SUM, "-", b),
            Expr::Mul(a, b) => infix(a, level::PRODUCT, "*", b),
            Expr::Pow(base, exponent) => {
                self.expr(base).right(level::POWER, "^", &Phrase::atom(exponent.to_string()))
            }
            Expr::Apply(Operator::Div, both) => infix(&both[0], level::PRODUCT, "/", &both[1]),
            Expr::Apply(Operator::Mod, both) => infix(&both[0], level::PRODUCT, "%", &both[1]),
            Expr::Apply(operator, arguments) => {
                let arguments: Vec<_> =
                    arguments.iter().map(|a| self.expr(a).to_string()).collect();
                let (head, part) = self.definitions.operator_name(operator);
                let call = format!("{} {}", self.outside(&head), tuple(&arguments));
                Phrase::atom(part.map_or(call.clone(), |part| format!("{part} ({call})")))
            }
            Expr::If(test, a, b) => {
                let (test, a, b) = (self.condition(test), self.expr(a), self.expr(b));
                Phrase::new(level::BINDER, format!("if {test} then {a} else {b}"))
            }
            _ => not_plain(),
        }
    }

    fn condition(&mut self, test: &Condition) -> Phrase {
        let mut connect =
            |a, level, operator, b| self.condition(a).right(level, operator, &self.condition(b));
        match test {
            Condition::And(a, b) => connect(a, level::AND, "∧", b),
            Condition::Or(a, b) => connect(a, level::OR, "∨", b),
            Condition::Implies(a, b) => connect(a, level::ARROW, "→", b),
            Condition::Not(a) => {
                Phrase::new(level::NOT, format!("¬ {}", self.condition(a).below(level::COMPARISON)))
            }
            Condition::Compare(a, relation, b) => {
                self.expr(a).left(level::COMPARISON, relation_sign(*relation), &self.expr(b))
            }
            _ => not_plain(),
        }
    }
}

/// `call p⁻¹` of a procedure is `uncall p`.
pub fn is_uncall(backwards: bool, callee: &Callee) -> bool {
    backwards != (callee.plain().procedure().is_some() && callee.plain().is_inverted())
}
