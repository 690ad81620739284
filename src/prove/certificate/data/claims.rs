//! Statements, functions and terms as the data of the theories' `Checker/`.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::tree::{Tree, chain, flag, integer, leaf, list, node, number, optional};
use crate::algebra::{Body, Condition, Expr, Function, Operator, Relation};
use crate::program::not_plain;
use crate::prove::certificate::written::{Definitions, premises, relation_name};
use crate::prove::kernel::{Claim, Code, Statement};
use crate::source::Span;
use crate::term::Term;

pub struct Data<'a> {
    pub definitions: Definitions<'a>,
    pub graph: Graph,
    /// Each calls only earlier ones.
    pub functions: Vec<Arc<Function>>,
    pub procedures: Declarations,
    pub blocks: Blocks,
    function_numbers: FxHashMap<Arc<Function>, usize>,
}

/// The procedures so far, each after those that it calls.
#[derive(Default)]
pub struct Declarations {
    /// Where each is declared.
    pub spans: Vec<Span>,
    pub numbers: FxHashMap<Span, usize>,
    pub data: Vec<Tree>,
}

/// The blocks so far, each after its parts and next to its inverse. Equal blocks have one number.
#[derive(Default)]
pub struct Blocks {
    /// They count from 1.
    pub numbers: FxHashMap<Code, usize>,
    pub data: Vec<Tree>,
}

impl<'a> Data<'a> {
    pub fn new(definitions: Definitions<'a>) -> Data<'a> {
        Data {
            definitions,
            graph: Graph::default(),
            functions: Vec::new(),
            procedures: Declarations::default(),
            blocks: Blocks::default(),
            function_numbers: FxHashMap::default(),
        }
    }

    pub fn term(&mut self, term: &Term) -> Tree {
        number(self.graph.term(&mut self.definitions, term))
    }

    /// Every function so far.
    pub fn function_bodies(&mut self) -> Tree {
        let functions = self.functions.clone();
        let body = |function: Arc<Function>| match &function.body {
            Body::Direct(body) => node("Direct", [self.expr(body)]),
            Body::Recursive { on, base, step } => {
                let (on, previous) = (number(*on), number(function.parameters.len()));
                node("Recursive", [on, previous, self.expr(base), self.expr(step)])
            }
            _ => not_plain(),
        };
        list(functions.into_iter().map(body))
    }

    pub fn function(&mut self, function: &Arc<Function>) -> usize {
        if let Some(&known) = self.function_numbers.get(function) {
            return known;
        }
        for callee in function.body.expressions().into_iter().flat_map(Expr::calls) {
            self.function(&callee);
        }
        self.function_numbers.insert(function.clone(), self.functions.len());
        self.functions.push(function.clone());
        self.functions.len() - 1
    }

    /// A theorem that is `shown` to people speaks of procedures, and a lemma in a proof of blocks.
    pub fn statement(&mut self, statement: &Statement, shown: bool) -> Tree {
        let premises =
            premises(statement).iter().map(|premise| self.claim(premise, shown)).collect();
        let counts = [statement.parameters(), statement.lists.len()].map(number);
        let claims = [Tree::List(premises), self.claim(&statement.claim, shown)];
        node("Statement", counts.into_iter().chain(claims))
    }

    fn claim(&mut self, claim: &Claim, shown: bool) -> Tree {
        let (head, arguments) = match claim {
            Claim::Holds(_) | Claim::Exec(_) => not_plain(),
            Claim::Compare(a, r, b) => ("Compare", vec![self.expr(a), relation(*r), self.expr(b)]),
            Claim::Run(run) => {
                let (inputs, outputs) = (self.exprs(&run.inputs), self.exprs(&run.outputs));
                (
                    "Run",
                    vec![
                        self.runner(&run.term, shown),
                        inputs,
                        outputs,
                        optional(run.tail.map(number)),
                    ],
                )
            }
            Claim::Arity(term, r, bound) => {
                ("Arity", vec![self.term(term), relation(*r), integer(bound)])
            }
            Claim::Not(a) => ("Not", vec![self.claim(a, shown)]),
            Claim::And(a, b) => ("Both", vec![self.claim(a, shown), self.claim(b, shown)]),
            Claim::Or(a, b) => ("Either", vec![self.claim(a, shown), self.claim(b, shown)]),
            Claim::Implies(a, b) => ("Implies", vec![self.claim(a, shown), self.claim(b, shown)]),
            Claim::Exists(bound, body) => {
                let body = self.claim(body, shown);
                return bound.iter().rfold(body, |body, v| node("Exists", [number(*v), body]));
            }
        };
        node(head, arguments)
    }

    fn runner(&mut self, code: &Code, shown: bool) -> Tree {
        match (code, code.procedure().filter(|_| shown)) {
            (Code::Term(term), _) => node("OfTerm", [self.term(term)]),
            (_, Some((declared, backwards))) => {
                let numbers = [self.procedure(declared), code.arity()].map(number);
                node("OfProcedure", [flag(backwards)].into_iter().chain(numbers))
            }
            (_, None) => node("OfBlock", [self.block_number(code)]),
        }
    }

    pub fn exprs(&mut self, exprs: &[Expr]) -> Tree {
        chain("More", exprs.iter().map(|expr| self.expr(expr)), leaf("End"))
    }

    pub fn expr(&mut self, expr: &Expr) -> Tree {
        let (head, arguments) = match expr {
            Expr::Const(value) => ("Const", vec![integer(value)]),
            Expr::Var(index) => ("Var", vec![number(*index)]),
            Expr::Neg(a) => ("Neg", vec![self.expr(a)]),
            Expr::Add(a, b) => ("Add", vec![self.expr(a), self.expr(b)]),
            Expr::Sub(a, b) => ("Sub", vec![self.expr(a), self.expr(b)]),
            Expr::Mul(a, b) => ("Mul", vec![self.expr(a), self.expr(b)]),
            Expr::Pow(base, exponent) => {
                ("Pow", vec![self.expr(base), Tree::Number((*exponent).into())])
            }
            Expr::Apply(op, arguments) => ("Apply", vec![self.operator(op), self.exprs(arguments)]),
            Expr::If(test, a, b) => ("Choice", vec![self.test(test), self.expr(a), self.expr(b)]),
            _ => not_plain(),
        };
        node(head, arguments)
    }

    pub fn test(&mut self, test: &Condition) -> Tree {
        let (head, arguments) = match test {
            Condition::Compare(a, r, b) => ("Test", vec![self.expr(a), relation(*r), self.expr(b)]),
            Condition::Not(a) => ("TestNot", vec![self.test(a)]),
            Condition::And(a, b) => ("TestAnd", vec![self.test(a), self.test(b)]),
            Condition::Or(a, b) => ("TestOr", vec![self.test(a), self.test(b)]),
            Condition::Implies(a, b) => ("TestImplies", vec![self.test(a), self.test(b)]),
            _ => not_plain(),
        };
        node(head, arguments)
    }

    pub fn operator(&mut self, operator: &Operator) -> Tree {
        leaf(match operator {
            Operator::Div => "Div",
            Operator::Mod => "Mod",
            Operator::Sqrt => "Sqrt",
            Operator::Abs => "Abs",
            Operator::Min => "Min",
            Operator::Max => "Max",
            Operator::Monus => "Monus",
            Operator::Mkpair => "Mkpair",
            Operator::First => "First",
            Operator::Second => "Second",
            Operator::Call(f) => return node("Call", [number(self.function(f))]),
            _ => not_plain(),
        })
    }
}

pub fn relation(relation: Relation) -> Tree {
    leaf(relation_name(relation))
}
