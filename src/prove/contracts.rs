//! The theorems on which the agreement of a procedure and its term rests: those of the operators
//! and the encodings that the term is made of.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::algebra::{Expr, Function, Operator};
use crate::program::{
    Action, Claim, Command, Encoding, Origin, Plainness, Procedure, Program, Run, Statement,
};
use crate::term::{NodeId, Note, Term};

/// The operators of `circuit::Builder`, each with the theorem that says what it adds.
const OPERATORS: [(&str, &str); 16] = [
    ("add", "for_Su"),
    ("inc", "inc_def"),
    ("add_abs", "ItR_Su"),
    ("add_product", "add_product_def"),
    ("add_square", "add_square_def"),
    ("add_min", "add_min_def"),
    ("add_max", "add_max_def"),
    ("add_less", "add_less_def"),
    ("add_equal", "add_equal_def"),
    ("add_choice", "add_choice_def"),
    ("add_quotient", "add_quotient_def"),
    ("add_remainder", "add_remainder_def"),
    ("add_root", "add_root_def"),
    ("add_mkpair", "add_mkpair_def"),
    ("add_first", "add_first_def"),
    ("add_second", "add_second_def"),
];

pub struct Contract {
    /// Its place in `Program::theorems`.
    pub theorem: usize,
    /// If it is about an encoding, the function as the procedure calls it, which may be an alias.
    pub function: Option<Arc<Function>>,
}

/// Those of the procedure's own statements, and not of its callees'.
pub fn contracts(program: &Program, term: &Term) -> Vec<Contract> {
    let mut named = FxHashSet::default();
    term.children().for_each(|body| visit_names(&body, &mut named, &mut |_| {}));
    // `0 * x` is compiled as no `add` at all, and still asks for it.
    let used = |name: &str| {
        name == "add" || program.library.term(name).is_some_and(|f| named.contains(&f.node_id()))
    };
    let operators = OPERATORS.into_iter().filter(|(name, _)| used(name));
    let operators = operators
        .map(|(_, name)| Contract { theorem: program.library.theorems[name], function: None });
    let (mut functions, mut seen) = (Vec::new(), FxHashSet::default());
    each_command(&source(program, term).body, &mut |command| {
        command.each_expression(&mut |expr| match expr {
            Expr::Apply(Operator::Call(f), _) if seen.insert(f.clone()) => {
                functions.push(f.clone())
            }
            _ => {}
        });
    });
    operators.chain(functions.into_iter().map(|function| of_encoding(program, function))).collect()
}

fn of_encoding(program: &Program, function: Arc<Function>) -> Contract {
    let key = (program.primrecs.resolve(&function).clone(), Encoding::Compact);
    let encoding = program.primrecs.encodings[&key].node_id();
    let states_it = |theorem: usize| {
        program.theorems[theorem].origin == Origin::Compiler
            && claimed_run(program, theorem).is_some_and(|run| run.term.node_id() == encoding)
    };
    let theorem = (0..program.theorems.len()).find(|&theorem| states_it(theorem));
    Contract { theorem: theorem.expect("an encoding has its theorem"), function: Some(function) }
}

/// A contract's claim is one run.
pub fn claimed_run(program: &Program, theorem: usize) -> Option<&Run> {
    match &program.theorems[theorem].statement.as_ref().ok()?.claim {
        Claim::Run(run) => Some(run),
        _ => None,
    }
}

/// The procedure whose term this is.
pub fn source<'a>(program: &'a Program, term: &Term) -> &'a Procedure {
    &program.procedures[&term.procedure().expect("the term is a procedure's").declared].source
}

/// The terms that a procedure's statements call, procedures' terms among them.
pub fn callees(procedure: &Procedure) -> Vec<Term> {
    let mut found = Vec::new();
    each_command(&procedure.body, &mut |command| {
        if let Action::Call { callee, .. } = &command.action {
            found.push(callee.plain().clone());
        }
    });
    found
}

fn each_command(block: &[Command], visit: &mut dyn FnMut(&Command)) {
    for command in block {
        visit(command);
        command.blocks().for_each(|block| each_command(block, visit));
    }
}

/// Visits the outermost named parts of a term that are not `seen` yet, each forwards.
fn visit_names(term: &Term, seen: &mut FxHashSet<NodeId>, visit: &mut dyn FnMut(Term)) {
    let term = term.inverted_if(term.is_inverted());
    match term.note() {
        _ if !seen.insert(term.node_id()) => {}
        Some((Note::Name(_), _)) => visit(term),
        _ => term.children().for_each(|part| visit_names(&part, seen, visit)),
    }
}

/// Finds the procedures that plain theorems mention, within terms and through calls too.
pub struct Mentions<'a> {
    program: &'a Program,
    plain: Plainness<'a>,
    seen: FxHashSet<NodeId>,
}

impl<'a> Mentions<'a> {
    pub fn new(program: &'a Program) -> Mentions<'a> {
        Mentions { program, plain: Plainness::new(&program.procedures), seen: FxHashSet::default() }
    }

    /// The terms of those that no earlier call gave, each after the procedures that it calls.
    pub fn new_in(&mut self, theorem: usize) -> Vec<Term> {
        let mut found = Vec::new();
        let statement = self.program.theorems[theorem].statement.as_ref().ok();
        let statement = statement.filter(|statement| self.plain.statement(statement));
        for claim in statement.into_iter().flat_map(Statement::claims) {
            claim.walk(&mut |part| match part {
                Claim::Run(Run { term, .. }) | Claim::Arity(term, ..) => {
                    self.find(term, &mut found)
                }
                _ => {}
            });
        }
        found
    }

    fn find(&mut self, term: &Term, found: &mut Vec<Term>) {
        let mut named = Vec::new();
        visit_names(term, &mut self.seen, &mut |term| named.push(term));
        for term in named {
            if term.procedure().is_some() {
                callees(source(self.program, &term)).iter().for_each(|f| self.find(f, found));
                found.push(term);
            } else {
                term.children().for_each(|body| self.find(&body, found));
            }
        }
    }
}
