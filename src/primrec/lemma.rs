//! The theorems that come with an encoding.

use std::sync::Arc;

use super::meaning::call;
use crate::algebra::{Body, Expr, Function, Relation};
use crate::program::{Claim, Hint, Origin, Run, Sort, Statement, Theorem, Variable};
use crate::source::Span;
use crate::term::Term;

/// A claim about a function. Its variables are the function's parameters, and then the `extra` ones.
pub struct FunctionClaim {
    variables: Vec<Variable>,
    claim: Claim,
    hints: Vec<Hint>,
}

/// `F(args)`, over the variables of a lemma about `F`.
pub fn value(function: &Arc<Function>) -> Expr {
    call(function, (0..function.parameters.len()).map(Expr::Var))
}

/// `‹term› [z, args…, 0…] = [z + F(args), args…, 0…]`
pub fn contract(function: &Arc<Function>, term: &Term) -> FunctionClaim {
    let count = function.parameters.len();
    let mut wires = vec![(Expr::Var(count), Expr::Var(count) + value(function))];
    wires.extend((0..count).map(kept));
    FunctionClaim::new(function, &[("z", Sort::Int)], run(term, wires))
}

/// `0 ≤ F(args)`, which spares later proofs from unfolding `F`.
pub fn natural(function: &Arc<Function>) -> FunctionClaim {
    FunctionClaim::new(
        function,
        &[],
        Claim::Compare(Expr::constant(0), Relation::Le, value(function)),
    )
}

/// A wire that holds this variable before and after a run.
pub fn kept(variable: usize) -> (Expr, Expr) {
    (Expr::Var(variable), Expr::Var(variable))
}

/// A wire that is 0 before a run, and holds this variable after it.
pub fn filled(variable: usize) -> (Expr, Expr) {
    (Expr::constant(0), Expr::Var(variable))
}

/// A run, from each wire's values before and after it. The wires that are not listed stay 0.
pub fn run(term: &Term, mut wires: Vec<(Expr, Expr)>) -> Claim {
    wires.resize(wires.len().max(term.arity()), (Expr::constant(0), Expr::constant(0)));
    let (inputs, outputs) = wires.into_iter().unzip();
    Claim::Run(Run { term: term.clone(), inputs, outputs, tail: None })
}

impl FunctionClaim {
    /// Extra variables of sort `Output` come last, and are bound as natural numbers.
    pub fn new(function: &Function, extra: &[(&str, Sort)], mut claim: Claim) -> FunctionClaim {
        let parameter = |name: &String| Variable::integer(name, Sort::Nat);
        let mut variables: Vec<Variable> = function.parameters.iter().map(parameter).collect();
        let mut outputs = Vec::new();
        for &(name, sort) in extra {
            if sort == Sort::Output {
                let output = Expr::Var(variables.len());
                let natural = Claim::Compare(Expr::constant(0), Relation::Le, output);
                claim = Claim::And(Box::new(claim), Box::new(natural));
                outputs.push(variables.len());
            }
            let mut name = name.to_string();
            while function.parameters.contains(&name) {
                name.push('\'');
            }
            variables.push(Variable::integer(name, sort));
        }
        if !outputs.is_empty() {
            claim = Claim::Exists(outputs, Box::new(claim));
        }
        FunctionClaim { variables, claim, hints: Vec::new() }
    }

    /// Advises induction on the argument that the function recurses on.
    pub fn by_induction(mut self, function: &Function) -> FunctionClaim {
        if let Body::Recursive { on, .. } = function.body {
            self.hints.push(Hint::Induct(on));
        }
        self
    }

    pub fn theorem(self, name: String, span: Span) -> Theorem {
        let FunctionClaim { variables, claim, hints } = self;
        let statement =
            Ok(Statement { variables, lists: vec![], hypotheses: vec![], claim, contract: None });
        Theorem { name, doc: None, span, origin: Origin::Compiler, statement, hints }
    }
}
