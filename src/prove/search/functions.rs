//! Closed forms of `primrec` functions whose steps only add polynomials. Each is proved by induction.

use std::sync::Arc;

use super::express::polynomial;
use super::{Found, Search};
use crate::algebra::{Body, Expr, Fraction, Function, Operator, Poly, Relation, Var, integer};
use crate::limits::Meter;
use crate::program::{Sort, Variable, not_plain};
use crate::prove::kernel::{Claim, Lemma, LemmaId, Round, Statement};

/// Functions that call each other can raise the degree very fast.
const MAX_DEGREE: u32 = 12;
const MAX_WORK: u64 = 2_000;

impl Search<'_> {
    /// Adds the value of a call in closed form, if it has one and the method allows.
    pub(super) fn solve_call(&mut self, function: &Arc<Function>, arguments: &[Poly]) -> Found {
        let Body::Recursive { on, .. } = function.body else { return Ok(()) };
        let known = self.state.solved.iter().find(|known| known.0 == *function);
        let lemma = match known {
            Some((_, lemma)) => *lemma,
            None => self.establish_form(function, on)?,
        };
        match lemma {
            Some(lemma) => {
                self.instantiate(Lemma::Local(lemma), arguments.to_vec(), 1, 1).map(drop)
            }
            None => Ok(()),
        }
    }

    fn establish_form(&mut self, function: &Arc<Function>, on: usize) -> Found<Option<LemmaId>> {
        // Calls within the proof find this entry, and so do not start the proof again.
        let entry = self.state.solved.len();
        self.state.solved.push((function.clone(), None));
        let form = closed_form(function, &mut Meter::default().with_budget(MAX_WORK));
        self.could_guess |= form.is_some();
        let Some(form) = form.filter(|_| self.method.guess) else { return Ok(None) };
        let parameter = |name: &String| Variable::integer(name, Sort::Nat);
        let call =
            Operator::Call(function.clone()).of((0..function.parameters.len()).map(Expr::Var));
        let statement = Statement {
            contract: None,
            variables: function.parameters.iter().map(parameter).collect(),
            lists: Vec::new(),
            hypotheses: Vec::new(),
            claim: Claim::Compare(
                Expr::Const(form.denominator().clone()) * call,
                Relation::Eq,
                polynomial(form.numerator(), &|var| Expr::Var(var as usize)),
            ),
        };
        self.state.solved[entry].1 = self.prove_lemma(statement, Some((on, Round::Last)))?;
        Ok(self.state.solved[entry].1)
    }
}

/// Its variables are the function's parameters.
fn closed_form(function: &Function, meter: &mut Meter) -> Option<Fraction> {
    match &function.body {
        Body::Direct(body) => as_fraction(body, meter),
        Body::Recursive { on, base, step } => {
            let previous = function.parameters.len() as Var;
            let change = &as_fraction(step, meter)? - &Poly::var(previous).into();
            let base = as_fraction(base, meter)?;
            (change.numerator().degree_in(previous) == 0)
                .then(|| &change.sum_below(*on as Var) + &base)
        }
        _ => not_plain(),
    }
}

fn as_fraction(expr: &Expr, meter: &mut Meter) -> Option<Fraction> {
    let degree = |value: &Fraction| value.numerator().degree();
    let value = match expr {
        Expr::Const(value) => Poly::constant(value.clone()).into(),
        Expr::Var(var) => Poly::var(*var as Var).into(),
        Expr::Add(a, b) => &as_fraction(a, meter)? + &as_fraction(b, meter)?,
        Expr::Mul(a, b) => &as_fraction(a, meter)? * &as_fraction(b, meter)?,
        Expr::Pow(base, exponent @ ..=MAX_DEGREE) => {
            let base = as_fraction(base, meter)?;
            let mut power = Fraction::from(Poly::constant(1));
            for _ in 0..*exponent {
                power = bounded(&power * &base, meter)?;
            }
            power
        }
        Expr::Apply(Operator::Call(function), arguments) => {
            let form = closed_form(function, meter)?;
            let arguments = arguments.iter().map(|argument| as_fraction(argument, meter));
            let arguments = arguments.collect::<Option<Vec<_>>>()?;
            if arguments.iter().any(|argument| degree(argument) * degree(&form) > MAX_DEGREE) {
                return None;
            }
            form.substitute(|var| arguments[var as usize].clone())
        }
        _ => return None,
    };
    bounded(value, meter)
}

fn bounded(value: Fraction, meter: &mut Meter) -> Option<Fraction> {
    let terms = value.numerator().terms();
    let words = terms.iter().map(|term| 1 + integer::bits(&term.1) as u64 / 64);
    meter.spend(1 + words.sum::<u64>()).ok()?;
    (value.numerator().degree() <= MAX_DEGREE).then_some(value)
}
