//! Functions as equations.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{Expr, Int};
use crate::limits::{Limit, Meter};

/// A `primrec` or a `function`. Two are equal only if they come from the same declaration.
#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<String>,
    pub body: Body,
}

/// Variable `i` of a body is parameter `i`.
///
/// The first two are those of a `primrec`, which reads every negative argument as 0. They have no
/// `Neg`, no `Sub` and no negative constant, so their values are natural too.
#[derive(Debug)]
pub enum Body {
    Direct(Expr),
    /// `f(…, 0, …) = base` and `f(…, n + 1, …) = step`, where parameter `on` is `n`. In `step`,
    /// the variable after the parameters is `f(…, n, …)`.
    Recursive {
        on: usize,
        base: Expr,
        step: Expr,
    },
    /// A `function` with no recursion.
    Formula(Expr),
    /// The `function` at this place among those that recurse together.
    Member(Arc<Recurrence>, usize),
}

/// Functions over ℤ that recurse on parameter `on`, where they read a negative value as 0.
#[derive(Debug)]
pub struct Recurrence {
    pub parameters: usize,
    pub on: usize,
    pub members: Vec<Equations>,
}

/// With `k` bases: `f(0) = bases[0]`, …, and `f(n + k) = step`, where parameter `on` is `n`. The
/// step's other variables are given by [`Recurrence::earlier`], and go back at most `k`.
#[derive(Debug)]
pub struct Equations {
    pub name: String,
    pub bases: Vec<Expr>,
    pub step: Expr,
}

impl Recurrence {
    /// The most bases that a member has.
    pub fn order(&self) -> usize {
        self.members.iter().map(|member| member.bases.len()).max().unwrap_or(0)
    }

    /// The variable of a step that holds a member's value `back` places earlier, from 1.
    pub fn earlier(&self, member: usize, back: usize) -> usize {
        self.parameters + (back - 1) * self.members.len() + member
    }

    fn apply(&self, member: usize, arguments: &[Int], meter: &mut Meter) -> Result<Int, Limit> {
        let count = self.members.len();
        let mut values = arguments.to_vec();
        values.resize(self.parameters + self.order() * count, Int::ZERO);
        let mut at = Int::ZERO;
        loop {
            let mut next = Vec::with_capacity(count);
            for Equations { bases, step, .. } in &self.members {
                let base = usize::try_from(&at).ok().and_then(|at| bases.get(at));
                values[self.on] = if base.is_some() { Int::ZERO } else { &at - bases.len() };
                next.push(base.unwrap_or(step).eval(&values, meter)?);
            }
            if at >= arguments[self.on] {
                return Ok(next.swap_remove(member));
            }
            values.truncate(values.len() - count);
            values.splice(self.parameters..self.parameters, next);
            at += 1;
        }
    }
}

impl Function {
    /// Of a [`Body::Member`], the one at this place in its recurrence.
    pub fn sibling(&self, member: usize) -> Arc<Function> {
        let Body::Member(recurrence, _) = &self.body else { unreachable!("it has no others") };
        let (name, parameters) = (recurrence.members[member].name.clone(), self.parameters.clone());
        Arc::new(Function { name, parameters, body: Body::Member(recurrence.clone(), member) })
    }

    pub fn is_primrec(&self) -> bool {
        matches!(self.body, Body::Direct(_) | Body::Recursive { .. })
    }

    pub fn apply(&self, arguments: &[Int], meter: &mut Meter) -> Result<Int, Limit> {
        let naturals = || arguments.iter().map(|a| a.max(&Int::ZERO).clone()).collect::<Vec<_>>();
        match &self.body {
            Body::Formula(body) => body.eval(arguments, meter),
            Body::Member(recurrence, member) => recurrence.apply(*member, arguments, meter),
            Body::Direct(body) => body.eval(&naturals(), meter),
            Body::Recursive { on, base, step } => {
                let mut values = naturals();
                let rounds = std::mem::take(&mut values[*on]);
                let mut result = base.eval(&values, meter)?;
                while values[*on] < rounds {
                    values.push(result);
                    result = step.eval(&values, meter)?;
                    values.pop();
                    values[*on] += 1;
                }
                Ok(result)
            }
        }
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Function) -> bool {
        match (&self.body, &other.body) {
            (Body::Member(a, i), Body::Member(b, j)) => Arc::ptr_eq(a, b) && i == j,
            _ => std::ptr::eq(self, other),
        }
    }
}

impl Eq for Function {}

impl Hash for Function {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}
