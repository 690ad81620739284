//! Primitive recursive functions as equations, and their direct evaluator.

use std::hash::{Hash, Hasher};

use super::{Expr, Int};
use crate::limits::{Limit, Meter};

/// A function on the natural numbers. It reads a negative argument as 0.
///
/// Its body has no `Neg`, no `Sub` and no negative constant, so its values are natural too. Every
/// declaration is a function of its own: two are equal only if they are the same object.
#[derive(Debug)]
pub struct Function {
    pub name: String,
    pub parameters: Vec<String>,
    pub body: Body,
}

/// Variable `i` of a body is parameter `i`.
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
}

impl Function {
    pub fn apply(&self, arguments: &[Int], meter: &mut Meter) -> Result<Int, Limit> {
        let mut values: Vec<Int> = arguments.iter().map(|a| a.max(&Int::ZERO).clone()).collect();
        match &self.body {
            Body::Direct(body) => body.eval(&values, meter),
            Body::Recursive { on, base, step } => {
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
        std::ptr::eq(self, other)
    }
}

impl Eq for Function {}

impl Hash for Function {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}
