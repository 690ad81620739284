//! What statements and operators mean, as formulas.
//!
//! Every value that is not a polynomial gets a variable, from left to right and inside out.

use super::{Checker, Claim, Definition, Formula, Rejection, Run, Statement, ensure};
use crate::algebra::{Body, Condition, Expr, Function, Int, Operator, Poly};
use crate::program::{Sort, not_plain};

/// The values of a statement's variables. Those of an `∃` have none outside it.
type Values = [Option<Poly>];

impl Checker<'_> {
    /// `Or[¬premises, claim]`. The premises are the bounds of the natural parameters, and then the
    /// hypotheses.
    pub(super) fn statement(
        &mut self,
        statement: &Statement,
        arguments: &[Poly],
    ) -> Result<Formula, Rejection> {
        ensure(arguments.len() == statement.parameters(), "wrong number of arguments")?;
        self.context.check_scope(arguments)?;
        let naturals = statement.variables.iter().zip(arguments);
        let naturals = naturals.filter(|(variable, _)| variable.sort == Sort::Nat);
        let mut premises: Vec<_> = naturals.map(|(_, value)| Formula::Ge(value.clone())).collect();
        let mut values = known(arguments);
        values.resize(statement.variables.len(), None);
        for hypothesis in &statement.hypotheses {
            premises.push(self.claim(hypothesis, &values)?);
        }
        if self.computing && premises.iter().any(|premise| premise.truth() == Some(false)) {
            return Ok(Formula::constant(true));
        }
        Ok(Formula::And(premises).implies(self.claim(&statement.claim, &values)?))
    }

    fn claim(&mut self, claim: &Claim, values: &Values) -> Result<Formula, Rejection> {
        Ok(match claim {
            Claim::Holds(_) | Claim::Exec(_) => not_plain(),
            Claim::Compare(a, relation, b) => {
                Formula::compare(&self.expr(a, values)?, *relation, &self.expr(b, values)?)
            }
            Claim::Run(run) if run.inputs.len() != run.outputs.len() => Formula::falsehood(),
            Claim::Run(run) => {
                let (actual, broken) = self.run(run, values)?;
                let broken = (!run.term.is_total()).then_some(broken);
                Formula::same_result(&actual, &self.exprs(&run.outputs, values)?, broken)
            }
            Claim::Arity(term, relation, number) => {
                Formula::constant(relation.holds(&term.arity().into(), number))
            }
            Claim::Not(a) => self.claim(a, values)?.negated(),
            Claim::And(a, b) => Formula::And(vec![self.claim(a, values)?, self.claim(b, values)?]),
            Claim::Or(a, b) => Formula::Or(vec![self.claim(a, values)?, self.claim(b, values)?]),
            Claim::Implies(a, b) => self.claim(a, values)?.implies(self.claim(b, values)?),
            Claim::Exists(bound, body) => {
                let mut values = values.to_vec();
                let mut witnesses = values.clone();
                self.find_witnesses(claim, &mut Vec::new(), &mut witnesses)?;
                for &variable in bound {
                    values[variable] = witnesses[variable].take();
                }
                self.claim(body, &values)?
            }
        })
    }

    /// A variable that stands alone as an output of a conjunct can have only that value.
    fn find_witnesses(
        &mut self,
        claim: &Claim,
        wanted: &mut Vec<usize>,
        values: &mut Values,
    ) -> Result<(), Rejection> {
        match claim {
            Claim::Exists(bound, body) => {
                ensure(
                    bound.iter().all(|&v| values.get(v) == Some(&None)),
                    "a name is bound twice",
                )?;
                wanted.extend(bound);
                self.find_witnesses(body, wanted, values)?;
            }
            Claim::And(a, b) => {
                self.find_witnesses(a, wanted, values)?;
                self.find_witnesses(b, wanted, values)?;
            }
            Claim::Run(run) if run.outputs.iter().any(|e| unfound(e, wanted, values).is_some()) => {
                for (written, actual) in run.outputs.iter().zip(self.run(run, values)?.0) {
                    if let Some(variable) = unfound(written, wanted, values) {
                        values[variable] = Some(actual);
                    }
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The outputs, and whether it fails. Wires past the arity pass through, and so does an open
    /// tail.
    fn run(&mut self, run: &Run, values: &Values) -> Result<(Vec<Poly>, Poly), Rejection> {
        // The work on a run grows with the square of its width. A hopeless one takes no memory.
        self.meter.spend((run.inputs.len() as u64).pow(2) / 128)?;
        let inputs = self.exprs(&run.inputs, values)?;
        let (taken, passed) = inputs
            .split_at_checked(run.term.arity())
            .ok_or(Rejection::Invalid("a list is shorter than the arity"))?;
        self.meter.spend(inputs.len() as u64)?;
        if self.computing {
            let mut wires = numbers(&inputs);
            return Ok(match run.term.run(&mut wires, &mut self.meter)? {
                true => (wires.into_iter().map(Poly::constant).collect(), Poly::ZERO),
                false => (inputs, Poly::constant(1)),
            });
        }
        let known = self.context.run_of(&run.term, taken);
        Ok(([&known.outputs, passed].concat(), known.broken.clone()))
    }

    /// The values of expressions over these wires.
    pub(super) fn exprs_at(
        &mut self,
        exprs: &[Expr],
        wires: &[Poly],
    ) -> Result<Vec<Poly>, Rejection> {
        self.exprs(exprs, &known(wires))
    }

    fn exprs(&mut self, exprs: &[Expr], values: &Values) -> Result<Vec<Poly>, Rejection> {
        exprs.iter().map(|expr| self.expr(expr, values)).collect()
    }

    pub fn expr(&mut self, expr: &Expr, values: &Values) -> Result<Poly, Rejection> {
        self.meter.spend(1)?;
        Ok(match expr {
            Expr::Const(value) => Poly::constant(value.clone()),
            Expr::Var(index) => (values.get(*index).cloned().flatten())
                .ok_or(Rejection::Invalid("a variable is not an output of a run"))?,
            Expr::Neg(a) => -&self.expr(a, values)?,
            Expr::Add(a, b) => &self.expr(a, values)? + &self.expr(b, values)?,
            Expr::Sub(a, b) => &self.expr(a, values)? - &self.expr(b, values)?,
            Expr::Mul(a, b) => {
                self.expr(a, values)?.times(&self.expr(b, values)?, &mut self.meter)?
            }
            Expr::Pow(base, exponent) => {
                self.expr(base, values)?.raised(*exponent, &mut self.meter)?
            }
            Expr::Apply(Operator::Mod, arguments) => {
                let arguments = self.exprs(arguments, values)?;
                let quotient = self.apply(Operator::Div, arguments.clone())?;
                &arguments[0] - &(&arguments[1] * &quotient)
            }
            Expr::Apply(operator, arguments) => {
                let arguments = self.exprs(arguments, values)?;
                self.apply(operator.clone(), arguments)?
            }
            Expr::If(condition, a, b) => {
                let condition = self.condition(condition, values)?;
                if self.computing {
                    return self.expr(if condition.truth() == Some(true) { a } else { b }, values);
                }
                let (a, b) = (self.expr(a, values)?, self.expr(b, values)?);
                self.context.define(Definition::Choose(condition, a, b))?
            }
            _ => not_plain(),
        })
    }

    pub fn condition(&mut self, test: &Condition, values: &Values) -> Result<Formula, Rejection> {
        let mut inner = |part: &Condition| self.condition(part, values);
        Ok(match test {
            Condition::Not(a) => inner(a)?.negated(),
            Condition::And(a, b) => Formula::And(vec![inner(a)?, inner(b)?]),
            Condition::Or(a, b) => Formula::Or(vec![inner(a)?, inner(b)?]),
            Condition::Implies(a, b) => inner(a)?.implies(inner(b)?),
            Condition::Compare(a, relation, b) => {
                Formula::compare(&self.expr(a, values)?, *relation, &self.expr(b, values)?)
            }
            _ => not_plain(),
        })
    }

    fn apply(&mut self, operator: Operator, arguments: Vec<Poly>) -> Result<Poly, Rejection> {
        if self.computing {
            return Ok(Poly::constant(operator.apply(&numbers(&arguments), &mut self.meter)?));
        }
        self.context.define(Definition::Apply(operator, arguments))
    }

    /// What holds of `v`, which has this definition.
    pub(super) fn unfold(&mut self, v: &Poly, of: &Definition) -> Result<Formula, Rejection> {
        use Formula::{And, Eq, Ge, Or};
        let either = |condition: Formula, then: &Poly, otherwise: &Poly| {
            let fails = condition.negated();
            Or(vec![And(vec![condition, Eq(v - then)]), And(vec![fails, Eq(v - otherwise)])])
        };
        let (operator, arguments) = match of {
            Definition::Choose(condition, a, b) => return Ok(either(condition.clone(), a, b)),
            Definition::Apply(operator, arguments) => (operator, &arguments[..]),
        };
        Ok(match (operator, arguments) {
            (Operator::Abs, [a]) => either(Ge(a.clone()), a, &-a),
            (Operator::Min, [a, b]) => either(Ge(b - a), a, b),
            (Operator::Max, [a, b]) => either(Ge(a - b), a, b),
            (Operator::Monus, [a, b]) => either(Ge(a - b), &(a - b), &Poly::ZERO),
            (Operator::Div, [a, b]) => {
                let rest = a - &(b * v);
                let below = |size: &Poly| {
                    let fits = Formula::positive(&(size - &rest));
                    And(vec![Formula::positive(size), Ge(rest.clone()), fits])
                };
                Or(vec![below(b), And(vec![Eq(b.clone()), Eq(v.clone())]), below(&-b)])
            }
            (Operator::Sqrt, [a]) => And(vec![
                Ge(v.clone()),
                Formula::positive(&(&v.plus(1).pow(2) - a)),
                Or(vec![Ge(a - &v.pow(2)), And(vec![Formula::negative(a), Eq(v.clone())])]),
            ]),
            (Operator::Mkpair, [a, b]) => {
                let (aa, bb) = (a.raised(2, &mut self.meter)?, b.raised(2, &mut self.meter)?);
                either(Formula::positive(&(b - a)), &(&bb + a), &(&(&aa + a) + b))
            }
            (Operator::First | Operator::Second, [n]) => {
                let root = self.apply(Operator::Sqrt, vec![n.clone()])?;
                let rest = n - &root.pow(2);
                let on_first_edge = Formula::positive(&(&root - &rest));
                match operator {
                    Operator::First => either(on_first_edge, &rest, &root),
                    _ => either(on_first_edge, &root, &(&rest - &root)),
                }
            }
            (Operator::Call(function), _) => {
                let natural = And(arguments.iter().cloned().map(Ge).collect());
                let equations = self.equations(v, function, arguments)?;
                And(vec![Ge(v.clone()), natural.implies(equations)])
            }
            _ => return Err(Rejection::Invalid("the operator has no such form")),
        })
    }

    /// What holds of `v = function(arguments)` when no argument is negative.
    fn equations(
        &mut self,
        v: &Poly,
        function: &std::sync::Arc<Function>,
        arguments: &[Poly],
    ) -> Result<Formula, Rejection> {
        let (on, base, step) = match &function.body {
            Body::Direct(body) => return Ok(Formula::Eq(v - &self.expr(body, &known(arguments))?)),
            Body::Recursive { on, base, step } => (*on, base, step),
            _ => not_plain(),
        };
        let base = self.expr(base, &known(arguments))?;
        let mut earlier = arguments.to_vec();
        earlier[on] = arguments[on].plus(-1);
        let previous = self.apply(Operator::Call(function.clone()), earlier.clone())?;
        earlier.push(previous);
        let step = self.expr(step, &known(&earlier))?;
        Ok(Formula::Or(vec![
            Formula::And(vec![Formula::Eq(arguments[on].clone()), Formula::Eq(v - &base)]),
            Formula::And(vec![Formula::positive(&arguments[on]), Formula::Eq(v - &step)]),
        ]))
    }

    /// `v = function(max a 0, …)`, where `v` is `function(a, …)`.
    pub(super) fn clamp(&mut self, v: &Poly, of: &Definition) -> Result<Formula, Rejection> {
        let Definition::Apply(call @ Operator::Call(_), arguments) = of else {
            return Err(Rejection::Invalid("the definition is not a call"));
        };
        let clamp = |a: &Poly| self.apply(Operator::Max, vec![a.clone(), Poly::ZERO]);
        let clamped = arguments.iter().map(clamp).collect::<Result<_, _>>()?;
        Ok(Formula::Eq(v - &self.apply(call.clone(), clamped)?))
    }
}

fn numbers(constants: &[Poly]) -> Vec<Int> {
    constants.iter().map(Poly::constant_term).collect()
}

fn known(values: &[Poly]) -> Vec<Option<Poly>> {
    values.iter().cloned().map(Some).collect()
}

/// The variable that `output` is, if it still wants a value.
fn unfound(output: &Expr, wanted: &[usize], values: &Values) -> Option<usize> {
    match output {
        Expr::Var(index) if wanted.contains(index) && values[*index].is_none() => Some(*index),
        _ => None,
    }
}
