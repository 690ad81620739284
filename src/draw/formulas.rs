//! Labels from symbolic evaluation, under what a theorem assumes of the inputs.

use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use super::diagram::Diagram;
use super::typeset::{self, SUBSCRIPTS};
use crate::algebra::{Expr, Int};
use crate::limits::Meter;
use crate::program::{Claim, Origin, Plainness, Program, Run, Sort, Statement, Theorem, Variable};
use crate::prove::{self, Prover};
use crate::source::Span;
use crate::syntax::print::{self, Style};
use crate::term::Term;
use crate::trace::{self, Numerals, Part};

/// A formula gets a letter, and is written out below the diagram, if it is longer than a quarter of
/// a row, within these bounds.
const LONGEST_LABEL: [usize; 2] = [12, 28];
/// A longer one would tell the reader nothing, and is left out.
const LONGEST_FORMULA: usize = 240;

/// The prover's work on all the labels, and on each lemma: well under a second.
const LABEL_BUDGET: u64 = 3_000_000;

/// The inputs of a term as formulas, and what is known of their variables.
pub struct Assumptions {
    variables: Vec<Variable>,
    hypotheses: Vec<Claim>,
    lists: Vec<String>,
    inputs: Vec<Expr>,
    /// What the theorem claims. It only lends its words to values that are found to equal them.
    outputs: Vec<Expr>,
}

impl Assumptions {
    /// Those of the term's first theorem, a file's before the library's. Without one, the inputs
    /// are any integers, and a procedure's ancillae are 0.
    pub fn of_term(program: &Program, term: &Term) -> Assumptions {
        let mut theorems: Vec<&Theorem> = program.theorems.iter().map(Arc::as_ref).collect();
        let mut plain = Plainness::new(&program.procedures);
        theorems.retain(|theorem| theorem.statement.as_ref().is_ok_and(|it| plain.statement(it)));
        theorems.sort_by_key(|theorem| match theorem.origin {
            Origin::File | Origin::Import => 0,
            Origin::Library => 1,
            Origin::Compiler => 2,
        });
        let find =
            |backwards| theorems.iter().find_map(|theorem| Self::find(theorem, term, backwards));
        find(false).or_else(|| find(true)).unwrap_or_else(|| Self::none(term))
    }

    /// Those of this theorem, if it runs the term or its inverse.
    pub fn of_theorem(theorem: &Theorem, term: &Term) -> Option<Assumptions> {
        Self::find(theorem, term, false).or_else(|| Self::find(theorem, term, true))
    }

    fn find(theorem: &Theorem, term: &Term, backwards: bool) -> Option<Assumptions> {
        let statement = theorem.statement.as_ref().ok()?;
        let (runs, wanted) = (statement.claim.asserted_runs(), term.inverted_if(backwards));
        let (run, premises) = runs.into_iter().find(|(run, _)| run.term == wanted)?;
        let (inputs, outputs) =
            if backwards { (&run.outputs, &run.inputs) } else { (&run.inputs, &run.outputs) };
        // Only a parameter can be assumed: a variable of an `∃` is known through the claim alone.
        let is_bound = |expr: &Expr| matches!(expr, Expr::Var(v) if *v >= statement.parameters());
        let mut assumes_bound = false;
        let mut check = |expr: &Expr| assumes_bound |= is_bound(expr);
        inputs.iter().for_each(|input| input.walk(&mut check));
        premises.iter().for_each(|premise| premise.each_expression(&mut check));
        let unbound =
            |output: &Expr| output.rewrite(&|expr| is_bound(expr).then(|| Expr::constant(0)));
        (!assumes_bound && inputs.len() >= term.arity()).then(|| Assumptions {
            variables: statement.variables.clone(),
            hypotheses: statement.hypotheses.iter().chain(premises).cloned().collect(),
            lists: statement.lists.clone(),
            inputs: inputs.clone(),
            outputs: outputs.iter().map(unbound).collect(),
        })
    }

    fn none(term: &Term) -> Assumptions {
        let names = match term.parameters() {
            Some(parameters) => parameters.to_vec(),
            None if term.arity() <= 3 => {
                ["x", "y", "z"][..term.arity()].iter().map(|&name| name.into()).collect()
            }
            None => (0..term.arity()).map(|wire| indexed('x', wire)).collect(),
        };
        let mut inputs: Vec<Expr> = (0..names.len()).map(Expr::Var).collect();
        inputs.resize(term.arity().max(names.len()), Expr::constant(0));
        let variables = names.into_iter().map(|name| Variable::integer(name, Sort::Int)).collect();
        Assumptions {
            variables,
            hypotheses: vec![],
            lists: vec![],
            outputs: inputs.clone(),
            inputs,
        }
    }

    pub(super) fn label(
        &self,
        diagram: &mut Diagram,
        program: &Program,
        term: &Term,
        width: usize,
        meter: &Meter,
    ) {
        let parts = diagram.symbolic_parts();
        let placed = |part: &&Part| Some((part.stage.term()?.clone(), part.stage.first));
        let stages: Vec<_> = parts.iter().filter_map(placed).collect();
        let states = self.evaluate(program, term, &stages, meter);
        let mut writer =
            Writer::new(&self.variables, (width / 4).clamp(LONGEST_LABEL[0], LONGEST_LABEL[1]));
        diagram.label_with_formulas(|count, wire| {
            writer.label(states.get(count)?.get(wire)?.as_ref()?)
        });
        diagram.legend =
            self.conditions(program, term).into_iter().chain(writer.legend()).collect();
    }

    /// The wires before the first stage, and after each.
    fn evaluate(
        &self,
        program: &Program,
        term: &Term,
        stages: &[(Term, usize)],
        meter: &Meter,
    ) -> Vec<Vec<Option<Expr>>> {
        // Stated last, it may use every theorem as a lemma. Its claim is not assumed.
        let mut program = program.clone();
        program.theorems.push_back(Arc::new(Theorem {
            name: String::new(),
            doc: None,
            span: Span::default(),
            origin: Origin::File,
            statement: Ok(self.statement(term)),
            hints: vec![],
        }));
        let prover =
            Prover::new(&program, prove::Options { budget: LABEL_BUDGET, ..Default::default() });
        prover.wire_formulas(program.theorems.len() - 1, stages, meter)
    }

    fn statement(&self, term: &Term) -> Statement {
        let (inputs, outputs) = (self.inputs.clone(), self.outputs.clone());
        Statement {
            contract: None,
            variables: self.variables.clone(),
            lists: self.lists.clone(),
            hypotheses: self.hypotheses.clone(),
            claim: Claim::Run(Run { term: term.clone(), inputs, outputs, tail: None }),
        }
    }

    /// When the labels hold, unless they hold for all integers.
    fn conditions(&self, program: &Program, term: &Term) -> Option<String> {
        let naturals = self.variables.iter().filter(|variable| variable.sort == Sort::Nat);
        let naturals =
            naturals.map(|variable| variable.name.as_str()).collect::<Vec<_>>().join(", ");
        let statement = self.statement(term);
        let hypotheses = self.hypotheses.iter().map(|hypothesis| {
            let text =
                typeset::prettify(&print::claim(program, &statement, hypothesis, Style::default()));
            trace::clip(&text, LONGEST_FORMULA)
        });
        let sorts = (!naturals.is_empty()).then(|| format!("{naturals} ∈ ℕ"));
        let conditions: Vec<String> = sorts.into_iter().chain(hypotheses).collect();
        (!conditions.is_empty()).then(|| format!("for {}", conditions.join(" and ")))
    }
}

fn indexed(letter: char, index: usize) -> String {
    format!("{letter}{}", typeset::shift_digits(&index.to_string(), SUBSCRIPTS))
}

/// Writes formulas as labels, and gives letters to the long ones.
struct Writer<'a> {
    names: Vec<&'a str>,
    longest: usize,
    letter: char,
    long: Vec<String>,
    numerals: Numerals,
}

impl<'a> Writer<'a> {
    fn new(variables: &'a [Variable], longest: usize) -> Writer<'a> {
        let names: Vec<&str> = variables.iter().map(|variable| variable.name.as_str()).collect();
        let is_free = |letter: &char| !names.iter().any(|name| name.starts_with(*letter));
        let letter =
            ['w', 'u', 'v'].into_iter().chain('α'..).find(is_free).expect("there are many letters");
        Writer { names, longest, letter, long: vec![], numerals: Numerals::default() }
    }

    fn label(&mut self, formula: &Expr) -> Option<String> {
        let text = self.shorten_numbers(&print::expression(formula, &self.names, Style::default()));
        let text = typeset::prettify(&text);
        if text.width() <= self.longest {
            return Some(text);
        }
        if text.width() > LONGEST_FORMULA {
            return None;
        }
        let index = self.long.iter().position(|known| *known == text).unwrap_or_else(|| {
            self.long.push(text);
            self.long.len() - 1
        });
        Some(indexed(self.letter, index + 1))
    }

    fn shorten_numbers(&mut self, text: &str) -> String {
        let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let runs = runs.map(String::from_utf8_lossy).map(|run| match run.parse::<Int>() {
            Ok(number) if !run.starts_with('0') => self.numerals.write(&number),
            _ => run.into_owned(),
        });
        runs.collect()
    }

    fn legend(self) -> impl Iterator<Item = String> {
        let entries = self.long.into_iter().zip(1..);
        entries.map(move |(formula, index)| format!("{} = {formula}", indexed(self.letter, index)))
    }
}
