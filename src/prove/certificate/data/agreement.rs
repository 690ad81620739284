//! Procedures as the data of the theories' `Procedures/Source`, and the proof that each agrees with
//! its term.

use std::collections::BTreeSet;

use super::claims::{Data, Declarations};
use super::graph::Ref;
use super::tree::{Tree, chain, flag, leaf, list, node, number};
use crate::algebra::{Expr, Place};
use crate::program::{Action, Command, not_plain};
use crate::prove::certificate::written::is_uncall;
use crate::prove::certificate::written::theorems::lemma_name;
use crate::prove::contracts::{Contract, callees, claimed_run, contracts, source};
use crate::prove::kernel::Form;
use crate::source::Span;
use crate::term::Term;

/// The lemma that a procedure agrees with its term. It is rejected if something that the term
/// relies on is not among the `cited`.
pub struct Agrees {
    pub name: String,
    pub procedure: usize,
    pub term: Ref,
    /// Each with the lemma that proves it.
    pub cited: Vec<(Cited, String)>,
}

/// What a part of a procedure's term does.
pub enum Cited {
    Contract(Tree),
    /// The term encodes a function, which is only another name of the one that the lemma states.
    Alias {
        alias: usize,
        stated: usize,
        scratch: usize,
        term: Ref,
    },
}

/// Data numbers the variables in scope, where `Procedure::variables` numbers all.
struct Levels {
    of_variable: Vec<usize>,
    in_scope: usize,
}

impl Levels {
    fn numbers(&self, variables: &[usize]) -> Vec<Tree> {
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
        let declaration = node("Declaration", [number(procedure.parameters), body, term]);
        let Declarations { spans, numbers, data } = &mut self.procedures;
        numbers.insert(declared, spans.len());
        spans.push(declared);
        data.push(declaration);
        spans.len() - 1
    }

    fn block(&mut self, block: &[Command], levels: &mut Levels) -> Tree {
        chain("DSequence", block.iter().map(|it| self.command(it, levels)), leaf("DNothing"))
    }

    fn command(&mut self, command: &Command, levels: &mut Levels) -> Tree {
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
                    [vec![flag(operation.subtracts())], levels.numbers(&[target.variable])]
                        .concat(),
                )
            }
            Action::Negate(x) => ("DNegate", levels.numbers(&[x.variable])),
            Action::Swap(x, y) => ("DSwap", levels.numbers(&[x.variable, y.variable])),
            Action::Loop { signed, count, .. } => {
                ("DLoop", vec![flag(*signed), self.expr(&count.substitute(&renumber))])
            }
            Action::If { entry, exit, .. } => {
                last = exit.as_ref().map(|exit| self.test(&exit.condition.substitute(&renumber)));
                let entry = self.test(&entry.condition.substitute(&renumber));
                (if exit.is_some() { "DJanus" } else { "DPlain" }, vec![entry])
            }
            Action::Local { variables, .. } => ("DLocals", vec![number(variables.len())]),
            Action::With { .. } => ("DWith", Vec::new()),
            Action::Call { backwards, callee, arguments } => {
                last = Some(list(levels.numbers(&Place::variables(arguments))));
                let uncall = flag(is_uncall(*backwards, callee));
                match callee.plain().procedure() {
                    Some(name) => {
                        ("DCallProcedure", vec![uncall, number(self.procedure(name.declared))])
                    }
                    None => ("DCallTerm", vec![uncall, self.term(callee.plain())]),
                }
            }
            _ => not_plain(),
        };
        node(head, first.into_iter().chain(blocks).chain(last))
    }

    /// For a procedure's own term. It cites the same of each callee, and each contract that is
    /// `proved`.
    pub fn agrees(&mut self, term: &Term, proved: &dyn Fn(usize) -> bool) -> Agrees {
        let program = self.definitions.program;
        let contracts = contracts(program, term).into_iter().filter(|known| proved(known.theorem));
        let mut cited: Vec<_> =
            contracts.map(|it| (self.cite(&it), lemma_name(it.theorem, Form::Stated))).collect();
        let called = callees(source(program, term));
        let called = called.iter().filter(|callee| callee.procedure().is_some());
        for (callee, term, lemma) in called.map(|f| self.numbers_of(f)).collect::<BTreeSet<_>>() {
            cited.push((
                Cited::Contract(node("Compiler.Agrees", [callee, term].map(number))),
                lemma,
            ));
        }
        let (procedure, term, name) = self.numbers_of(term);
        Agrees { name, procedure, term, cited }
    }

    /// The numbers of a procedure and of its term, and the name of the lemma that they agree, from
    /// that term in either direction.
    pub fn numbers_of(&mut self, term: &Term) -> (usize, Ref, String) {
        let declared = term.procedure().expect("the term is a procedure's").declared;
        let forwards =
            self.graph.term(&mut self.definitions, &term.inverted_if(term.is_inverted()));
        (self.procedure(declared), forwards, self.definitions.agreed("", declared))
    }

    fn cite(&mut self, Contract { theorem, function }: &Contract) -> Cited {
        let program = self.definitions.program;
        let run = claimed_run(program, *theorem).expect("a contract is a run");
        let statement = program.theorems[*theorem].statement.as_ref().expect("it has a claim");
        let operands = statement.parameters() - 1;
        let scratch = run.term.arity() - operands - 1;
        let term = self.graph.term(&mut self.definitions, &run.term);
        let (head, first) = match (function, &run.outputs[operands]) {
            (Some(called), _) => {
                let stated = self.function(program.primrecs.resolve(called));
                match self.function(called) {
                    same if same == stated => ("Compiler.Encodes", number(same)),
                    alias => return Cited::Alias { alias, stated, scratch, term },
                }
            }
            (None, Expr::Add(_, sum)) => ("Compiler.Adds", self.expr(sum)),
            _ => unreachable!("an operator adds to the wire after its operands"),
        };
        Cited::Contract(node(
            head,
            [first].into_iter().chain([operands, scratch, term].map(number)),
        ))
    }
}
