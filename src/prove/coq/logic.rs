//! Goals and their proofs as the data of `theories/Logic/`.

use std::sync::Arc;

use super::data::{Data, number};
use super::definitions::Definitions;
use super::phrase::Phrase;
use crate::algebra::{
    Body, Condition, Expr, Function, ListExpr, ListRelation, Operator, Place, Quantifier, Relation,
};
use crate::prove::logic::{Atom, Proof, Rule};

pub struct Logic<'a> {
    pub claims: Data<'a>,
    /// Refutations stand in a module of their own, since their names are also those of claims.
    arithmetic: Data<'a>,
    /// By number. Each comes after those that it calls, and beside those that recurse with it.
    pub functions: Vec<Arc<Function>>,
}

impl<'a> Logic<'a> {
    pub fn new(mut definitions: impl FnMut() -> Definitions<'a>) -> Logic<'a> {
        let [claims, arithmetic] = [(); 2].map(|()| Data::new(definitions()));
        Logic { claims, arithmetic, functions: Vec::new() }
    }

    /// The constants that the phrases so far refer to. After it `Logic.Check` is imported, and
    /// numerals are in `N`.
    pub fn text(&self) -> String {
        format!(
            "From RPP Require Logic.Check.\nLocal Open Scope N_scope.\n\n\
             Module Arithmetic.\nImport Logic.Refutation.\nLocal Open Scope N_scope.\n\
             Local Infix \"&\" := Then (at level 62, right associativity).\n{}End Arithmetic.\n\n\
             Import Logic.Check.\nLocal Open Scope N_scope.\n{}",
            self.arithmetic.text, self.claims.text
        )
    }

    pub fn expr(&mut self, expr: &Expr) -> Phrase {
        let (head, parts) = match expr {
            Expr::Const(value) => ("Const", vec![Phrase::integer(value)]),
            Expr::Var(variable) => ("Var", vec![number(variable)]),
            Expr::Bound(outwards) => ("Bound", vec![Phrase::natural(*outwards)]),
            Expr::Neg(a) => ("Neg", vec![self.expr(a)]),
            Expr::Add(a, b) => ("Add", vec![self.expr(a), self.expr(b)]),
            Expr::Sub(a, b) => ("Sub", vec![self.expr(a), self.expr(b)]),
            Expr::Mul(a, b) => ("Mul", vec![self.expr(a), self.expr(b)]),
            Expr::Pow(a, exponent) => ("Pow", vec![self.expr(a), number(exponent)]),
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
                ("Fold", [&[Phrase::atom(format!("{fold:?}"))], &parts[..]].concat())
            }
        };
        let data = self.claims.node(head, parts);
        // The rules of a proof speak of the same few atoms again and again.
        if matches!(expr, Expr::If(..) | Expr::Fold(..) | Expr::Cell(_)) {
            self.claims.share(data)
        } else {
            data
        }
    }

    pub fn condition(&mut self, condition: &Condition) -> Phrase {
        let (head, parts) = match condition {
            Condition::Const(truth) => ("Truth", vec![number(truth)]),
            Condition::Compare(a, how, b) => {
                ("Compare", vec![self.expr(a), relation(*how), self.expr(b)])
            }
            Condition::Not(a) => ("Not", vec![self.condition(a)]),
            Condition::And(a, b) => ("And", vec![self.condition(a), self.condition(b)]),
            Condition::Or(a, b) => ("Or", vec![self.condition(a), self.condition(b)]),
            Condition::Implies(a, b) => ("Implies", vec![self.condition(a), self.condition(b)]),
            Condition::Lists(how, a, b) => {
                let how =
                    Phrase::atom(if *how == ListRelation::Equal { "Same" } else { "Permuted" });
                ("Lists", vec![how, self.list(a), self.list(b)])
            }
            Condition::Quantified(quantifier, range, body) => {
                let how = Phrase::atom(if *quantifier == Quantifier::All { "All" } else { "Any" });
                let parts =
                    [how, self.expr(&range.from), self.expr(&range.to), self.condition(body)];
                return self.claims.share(Phrase::apply("Quantified", parts));
            }
        };
        self.claims.node(head, parts)
    }

    pub fn list(&mut self, list: &ListExpr) -> Phrase {
        let (head, parts) = match list {
            ListExpr::Of(place) => ("Of", self.place(place)),
            ListExpr::Numbers(numbers) => ("Numbers", vec![self.exprs(numbers)]),
            ListExpr::Rows(rows) => ("Rows", vec![self.each(rows, Logic::list)]),
        };
        self.claims.node(head, parts)
    }

    pub fn exprs(&mut self, exprs: &[Expr]) -> Phrase {
        self.each(exprs, Logic::expr)
    }

    pub fn each<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T) -> Phrase) -> Phrase {
        let items = items.iter().map(|item| write(self, item)).collect();
        self.claims.list(items)
    }

    fn place(&mut self, place: &Place) -> Vec<Phrase> {
        vec![number(place.variable), self.exprs(&place.indices)]
    }

    fn operator(&mut self, operator: &Operator) -> Phrase {
        match operator {
            Operator::Call(function) => {
                Phrase::apply("Logic.Language.Call", [number(self.function(function))])
            }
            _ => Phrase::atom(format!("{operator:?}")),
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
    pub fn table(&mut self) -> Phrase {
        self.each(&self.functions.clone(), |logic, function| {
            let (head, parts) = match &function.body {
                Body::Direct(body) => ("Direct", vec![logic.expr(body)]),
                Body::Formula(body) => ("Formula", vec![logic.expr(body)]),
                Body::Recursive { on, base, step } => {
                    ("Recursive", vec![Phrase::natural(*on), logic.expr(base), logic.expr(step)])
                }
                Body::Member(recurrence, position) => {
                    let members = logic.each(&recurrence.members, |logic, member| {
                        Phrase::apply(
                            "pair",
                            [logic.exprs(&member.bases), logic.expr(&member.step)],
                        )
                    });
                    (
                        "Logic.Language.Member",
                        vec![Phrase::natural(recurrence.on), members, number(position)],
                    )
                }
            };
            let count = Phrase::atom(format!("{}%nat", function.parameters.len()));
            Phrase::apply("pair", [count, logic.claims.node(head, parts)])
        })
    }

    pub fn proofs(&mut self, proofs: &[Proof]) -> Phrase {
        self.each(proofs, |logic, proof| {
            let steps = logic.arithmetic.refutation(&proof.refutation, &[]);
            let steps = Phrase::atom(format!("Arithmetic.{}", logic.arithmetic.share(steps)));
            let facts = logic.each(&proof.facts, |_, &position| number(position));
            let rules = logic.each(&proof.rules, Logic::rule);
            logic.claims.share(Phrase::apply("Logic.Check.Proof", [facts, rules, steps]))
        })
    }

    fn rule(&mut self, rule: &Rule) -> Phrase {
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
                (
                    "Law",
                    [Phrase::atom(format!("Law.{law:?}"))].into_iter().chain(operands).collect(),
                )
            }
        };
        self.claims.node(&format!("Rule.{head}"), parts)
    }
}

fn relation(relation: Relation) -> Phrase {
    Phrase::atom(match relation {
        Relation::Eq => "Equal",
        Relation::Ne => "Unequal",
        Relation::Lt => "Less",
        Relation::Le => "AtMost",
        Relation::Gt => "Greater",
        Relation::Ge => "AtLeast",
    })
}

#[cfg(test)]
mod tests;
