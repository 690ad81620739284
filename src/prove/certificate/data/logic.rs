//! Goals and their proofs as the data of the theories' `Logic/`.

use std::sync::Arc;

use super::claims::{Data, relation};
use super::tree::{Tree, flag, integer, leaf, list, node, number, numbers, pair};
use crate::algebra::{
    Body, Condition, Expr, Function, ListExpr, ListRelation, Operator, Place, Quantifier,
};
use crate::prove::certificate::written::Definitions;
use crate::prove::logic::{Atom, Proof, Rule};

pub struct Logic<'a> {
    arithmetic: Data<'a>,
    /// By number. Each comes after those that it calls, and beside those that recurse with it.
    pub functions: Vec<Arc<Function>>,
}

impl<'a> Logic<'a> {
    pub fn new(definitions: Definitions<'a>) -> Logic<'a> {
        Logic { arithmetic: Data::new(definitions), functions: Vec::new() }
    }

    pub fn expr(&mut self, expr: &Expr) -> Tree {
        let (head, parts) = match expr {
            Expr::Const(value) => ("Const", vec![integer(value)]),
            Expr::Var(variable) => ("Var", vec![number(*variable)]),
            Expr::Bound(outwards) => ("Bound", vec![Tree::Natural(*outwards)]),
            Expr::Neg(a) => ("Neg", vec![self.expr(a)]),
            Expr::Add(a, b) => ("Add", vec![self.expr(a), self.expr(b)]),
            Expr::Sub(a, b) => ("Sub", vec![self.expr(a), self.expr(b)]),
            Expr::Mul(a, b) => ("Mul", vec![self.expr(a), self.expr(b)]),
            Expr::Pow(a, exponent) => ("Pow", vec![self.expr(a), Tree::Number((*exponent).into())]),
            Expr::Apply(operator, operands) => {
                ("Apply", vec![self.operator(operator), self.exprs(operands)])
            }
            Expr::If(test, a, b) => {
                ("Choice", vec![self.condition(test), self.expr(a), self.expr(b)])
            }
            Expr::Cell(place) => ("Cell", self.place(place)),
            Expr::Length(place) => ("Length", self.place(place)),
            Expr::Promised(promised, a) => ("Promised", vec![relation(*promised), self.expr(a)]),
            Expr::Fold(fold, range, body) => {
                let parts = [&range.from, &range.to, body].map(|part| self.expr(part));
                ("Fold", [&[leaf(format!("{fold:?}"))], &parts[..]].concat())
            }
        };
        let data = node(head, parts);
        // The rules of a proof speak of the same few atoms again and again.
        if matches!(expr, Expr::If(..) | Expr::Fold(..) | Expr::Cell(_)) {
            data.shared()
        } else {
            data
        }
    }

    pub fn condition(&mut self, condition: &Condition) -> Tree {
        let (head, parts) = match condition {
            Condition::Const(truth) => ("Truth", vec![flag(*truth)]),
            Condition::Compare(a, how, b) => {
                ("Compare", vec![self.expr(a), relation(*how), self.expr(b)])
            }
            Condition::Not(a) => ("Not", vec![self.condition(a)]),
            Condition::And(a, b) => ("And", vec![self.condition(a), self.condition(b)]),
            Condition::Or(a, b) => ("Or", vec![self.condition(a), self.condition(b)]),
            Condition::Implies(a, b) => ("Implies", vec![self.condition(a), self.condition(b)]),
            Condition::Lists(how, a, b) => {
                let how = leaf(if *how == ListRelation::Equal { "Same" } else { "Permuted" });
                ("Lists", vec![how, self.list(a), self.list(b)])
            }
            Condition::Quantified(quantifier, range, body) => {
                let how = leaf(if *quantifier == Quantifier::All { "All" } else { "Any" });
                let parts =
                    [how, self.expr(&range.from), self.expr(&range.to), self.condition(body)];
                return node("Quantified", parts).shared();
            }
        };
        node(head, parts)
    }

    pub fn list(&mut self, list: &ListExpr) -> Tree {
        let (head, parts) = match list {
            ListExpr::Of(place) => ("Of", self.place(place)),
            ListExpr::Numbers(numbers) => ("Numbers", vec![self.exprs(numbers)]),
            ListExpr::Rows(rows) => ("Rows", vec![self.each(rows, Logic::list)]),
        };
        node(head, parts)
    }

    pub fn exprs(&mut self, exprs: &[Expr]) -> Tree {
        self.each(exprs, Logic::expr)
    }

    pub fn each<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T) -> Tree) -> Tree {
        list(items.iter().map(|item| write(self, item)))
    }

    fn place(&mut self, place: &Place) -> Vec<Tree> {
        vec![number(place.variable), self.exprs(&place.indices)]
    }

    fn operator(&mut self, operator: &Operator) -> Tree {
        match operator {
            Operator::Call(function) => {
                node("Logic.Language.Call", [number(self.function(function))])
            }
            _ => leaf(format!("{operator:?}")),
        }
    }

    pub fn function(&mut self, function: &Arc<Function>) -> usize {
        if let Some(known) = self.functions.iter().position(|known| known == function) {
            return known;
        }
        for callee in function.body.expressions().into_iter().flat_map(Expr::calls) {
            self.function(&callee);
        }
        match &function.body {
            Body::Member(recurrence, _) => {
                self.functions.extend((0..recurrence.members.len()).map(|at| function.sibling(at)));
            }
            _ => self.functions.push(function.clone()),
        }
        self.function(function)
    }

    /// The equations of every function so far, each with its number of parameters.
    pub fn table(&mut self) -> Tree {
        self.each(&self.functions.clone(), |logic, function| {
            let (head, parts) = match &function.body {
                Body::Direct(body) => ("Direct", vec![logic.expr(body)]),
                Body::Formula(body) => ("Formula", vec![logic.expr(body)]),
                Body::Recursive { on, base, step } => {
                    ("Recursive", vec![Tree::Natural(*on), logic.expr(base), logic.expr(step)])
                }
                Body::Member(recurrence, position) => {
                    let members = logic.each(&recurrence.members, |logic, member| {
                        pair(logic.exprs(&member.bases), logic.expr(&member.step))
                    });
                    (
                        "Logic.Language.Member",
                        vec![Tree::Natural(recurrence.on), members, number(*position)],
                    )
                }
            };
            pair(number(function.parameters.len()).scoped("nat"), node(head, parts))
        })
    }

    pub fn proofs(&mut self, proofs: &[Proof]) -> Tree {
        self.each(proofs, |logic, proof| {
            let steps = logic.arithmetic.refutation(&proof.refutation, &[]);
            let steps = Tree::Refutation(steps.into());
            let (facts, rules) =
                (numbers(proof.facts.clone()), logic.each(&proof.rules, Logic::rule));
            node("Logic.Check.Proof", [facts, rules, steps]).shared()
        })
    }

    fn rule(&mut self, rule: &Rule) -> Tree {
        let (head, parts) = match rule {
            Rule::Instance(condition, index) => {
                ("Instance", vec![self.condition(condition), self.expr(index)])
            }
            Rule::Witness(condition) => ("Witness", vec![self.condition(condition)]),
            Rule::Unfold(Atom::Number(expr)) => ("Unfold", vec![self.expr(expr)]),
            Rule::Unfold(Atom::Truth(condition)) => {
                ("UnfoldLists", vec![self.condition(condition)])
            }
            Rule::Congruent(a, b) => ("Congruent", vec![self.expr(a), self.expr(b)]),
            Rule::Split(whole, middle) => ("Split", vec![self.expr(whole), self.expr(middle)]),
            Rule::Compute(expr) => ("Compute", vec![self.expr(expr)]),
            Rule::Law(law, operands) => {
                let operands = operands.iter().map(|operand| self.expr(operand));
                ("Law", [leaf(format!("Law.{law:?}"))].into_iter().chain(operands).collect())
            }
        };
        node(format!("Rule.{head}"), parts)
    }
}
