//! Procedures as the data of `theories/Procedures/Source.v`, and the proof that each agrees with
//! its term.

#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use super::data::{Data, Declarations, number};
use super::phrase::{Phrase, sentence};
use super::procedures::is_uncall;
use crate::algebra::Expr;
use crate::algebra::Place;
use crate::program::{Action, Command, not_plain};
use crate::prove::contracts::{Contract, callees, claimed_run, contracts, source};
use crate::source::Span;
use crate::term::Term;

/// Coq numbers the variables in scope, where `Procedure::variables` numbers all.
struct Levels {
    of_variable: Vec<usize>,
    in_scope: usize,
}

impl Levels {
    fn numbers(&self, variables: &[usize]) -> Vec<Phrase> {
        variables.iter().map(|&variable| number(self.of_variable[variable])).collect()
    }

    fn variable(&self, variable: usize) -> Expr {
        Expr::Var(self.of_variable[variable])
    }
}

impl Data<'_> {
    /// The number of the procedure that is declared there.
    pub fn procedure(&mut self, declared: Span) -> usize {
        if let Some(&known) = self.procedures.numbers.get(&declared) {
            return known;
        }
        self.definitions.procedure(declared);
        let procedure = &self.definitions.program.procedures[&declared].source;
        let of_variable = (0..procedure.variables.len()).collect();
        let mut levels = Levels { of_variable, in_scope: procedure.parameters };
        let body = self.block(&procedure.body, &mut levels);
        let term = self.term(&self.definitions.procedure_terms[&declared].clone());
        let declaration = self.node("Declaration", [number(procedure.parameters), body, term]);
        let Declarations { spans, numbers, data } = &mut self.procedures;
        numbers.insert(declared, spans.len());
        spans.push(declared);
        data.push(declaration);
        spans.len() - 1
    }

    /// Every procedure so far.
    pub fn declarations(&mut self) -> Phrase {
        self.list(self.procedures.data.clone())
    }

    fn block(&mut self, block: &[Command], levels: &mut Levels) -> Phrase {
        let commands: Vec<_> = block.iter().map(|command| self.command(command, levels)).collect();
        let sequence = |rest, first| self.node("DSequence", [first, rest]);
        commands.into_iter().rfold(Phrase::atom("DNothing"), sequence)
    }

    fn command(&mut self, command: &Command, levels: &mut Levels) -> Phrase {
        let outer = levels.in_scope;
        if let Action::Local { variables, .. } = &command.action {
            variables.iter().zip(outer..).for_each(|(&at, level)| levels.of_variable[at] = level);
            levels.in_scope += variables.len();
        }
        let blocks: Vec<_> = command.blocks().map(|block| self.block(block, levels)).collect();
        levels.in_scope = outer;
        let renumber = |variable| levels.variable(variable);
        let mut last = None;
        let (head, first) = match &command.action {
            Action::Update { target, operation, value } => {
                last = Some(self.expr(&value.substitute(&renumber)));
                (
                    "DUpdate",
                    [vec![number(operation.subtracts())], levels.numbers(&[target.variable])]
                        .concat(),
                )
            }
            Action::Negate(x) => ("DNegate", levels.numbers(&[x.variable])),
            Action::Swap(x, y) => ("DSwap", levels.numbers(&[x.variable, y.variable])),
            Action::Loop { signed, count, .. } => {
                ("DLoop", vec![number(signed), self.expr(&count.substitute(&renumber))])
            }
            Action::If { entry, exit, .. } => {
                last = exit.as_ref().map(|exit| self.test(&exit.condition.substitute(&renumber)));
                let entry = self.test(&entry.condition.substitute(&renumber));
                (if exit.is_some() { "DJanus" } else { "DPlain" }, vec![entry])
            }
            Action::Local { variables, .. } => ("DLocals", vec![number(variables.len())]),
            Action::With { .. } => ("DWith", Vec::new()),
            Action::Call { backwards, callee, arguments } => {
                last = Some(self.list(levels.numbers(&Place::variables(arguments))));
                let uncall = number(is_uncall(*backwards, callee));
                match callee.plain().procedure() {
                    Some(name) => {
                        ("DCallProcedure", vec![uncall, number(self.procedure(name.declared))])
                    }
                    None => ("DCallTerm", vec![uncall, self.term(callee.plain())]),
                }
            }
            _ => not_plain(),
        };
        self.node(head, first.into_iter().chain(blocks).chain(last))
    }

    /// The lemma that a procedure agrees with this term, which is its own. It cites the
    /// same of each callee, and `valid_N` of each contract that is `proved`. Coq rejects it if one
    /// is not.
    pub fn agreement(&mut self, term: &Term, proved: &dyn Fn(usize) -> bool) -> String {
        let program = self.definitions.program;
        let contracts = contracts(program, term).into_iter().filter(|known| proved(known.theorem));
        let mut cited: String = contracts.map(|contract| self.cite(&contract)).collect();
        let called = callees(source(program, term));
        let called = called.iter().filter(|callee| callee.procedure().is_some());
        for (callee, term, proof) in called.map(|f| self.numbers_of(f)).collect::<BTreeSet<_>>() {
            cited += &format!("  Certify.cite (Compiler.Agrees {callee} {term}) {proof}.\n");
        }
        let (own, term, lemma) = self.numbers_of(term);
        format!(
            "\nLemma {lemma} : Exec.agrees (procedure_at procedures {own}) \
             (@term meanings {term}).\nProof.\n  Certify.start faithful declared.\n{cited}  \
             apply Forall_nil.\n  by_computation.\nQed.\n"
        )
    }

    /// The numbers of a procedure and of its term, and the name of the lemma that they agree, from
    /// that term in either direction.
    pub fn numbers_of(&mut self, term: &Term) -> (usize, String, String) {
        let declared = term.procedure().expect("the term is a procedure's").declared;
        let forwards = self.term(&term.inverted_if(term.is_inverted())).to_string();
        (self.procedure(declared), forwards, self.definitions.agreed(declared))
    }

    fn cite(&mut self, Contract { theorem, function }: &Contract) -> String {
        let program = self.definitions.program;
        let run = claimed_run(program, *theorem).expect("a contract is a run");
        let statement = program.theorems[*theorem].statement.as_ref().expect("it has a claim");
        let operands = statement.parameters() - 1;
        let scratch = run.term.arity() - operands - 1;
        let wires = format!("{operands} {scratch} {}", self.term(&run.term));
        let tactic = match (function, &run.outputs[operands]) {
            (Some(called), _) => {
                let stated = self.function(program.primrecs.resolve(called));
                match self.function(called) {
                    same if same == stated => format!("cite (Compiler.Encodes {same} {wires})"),
                    alias => {
                        format!("cite_alias faithful (Compiler.Encodes {alias} {wires}) {stated}")
                    }
                }
            }
            (None, Expr::Add(_, sum)) => {
                format!("cite (Compiler.Adds ({}) {wires})", self.expr(sum))
            }
            _ => unreachable!("an operator adds to the wire after its operands"),
        };
        sentence(&format!("  Certify.{tactic} valid_{theorem}"))
    }
}
