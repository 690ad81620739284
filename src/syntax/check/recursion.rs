//! The recursive calls of an equation.

use crate::algebra::Expr;

/// The calls that an equation may make to its own function, and to those that recurse with it.
pub struct Recursion<'a> {
    pub members: Vec<&'a str>,
    pub parameters: usize,
    /// In the equation for `n + k`: which parameter `n` is, and `k`. No other may make a call.
    pub step: Option<(usize, usize)>,
    /// What to say of any other call.
    pub help: String,
}

impl Recursion<'_> {
    /// The variable that stands for a call, as in [`crate::algebra::Recurrence::earlier`].
    pub fn value(&self, member: usize, arguments: &[Expr]) -> Option<Expr> {
        let (on, order) = self.step.filter(|_| arguments.len() == self.parameters)?;
        let ahead = match &arguments[on] {
            Expr::Var(n) if *n == on => 0,
            Expr::Add(a, b) => match (&**a, &**b) {
                (Expr::Var(n), Expr::Const(k)) | (Expr::Const(k), Expr::Var(n)) if *n == on => {
                    usize::try_from(k).ok()?
                }
                _ => return None,
            },
            _ => return None,
        };
        let mut others = arguments.iter().enumerate().filter(|(at, _)| *at != on);
        (ahead < order && others.all(|(at, argument)| *argument == Expr::Var(at)))
            .then(|| Expr::Var(self.parameters + (order - ahead - 1) * self.members.len() + member))
    }
}
