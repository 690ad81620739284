//! The indices at which a quantifier says something of an atom.

use super::pool::Pool;
use crate::algebra::{Condition, Expr, Int, Operator, Place, Poly};
use crate::limits::{Limit, Meter};
use crate::prove::logic::{Atom, Entry};

pub type Triggers = Vec<Trigger>;

/// A part of a quantifier's body, one operand of which is `scale · index + offset`.
pub struct Trigger {
    head: Head,
    position: usize,
    pub scale: Int,
    pub offset: Poly,
    /// What an instance adds to the distance. It is nothing where the body defines this part.
    pub cost: u32,
}

#[derive(Clone, PartialEq)]
enum Head {
    Cell(usize),
    Length(usize),
    Operator(Operator),
}

fn head_of(expr: &Expr) -> Option<(Head, &[Expr])> {
    match expr {
        Expr::Cell(Place { variable, indices }) => Some((Head::Cell(*variable), indices)),
        Expr::Length(Place { variable, indices }) => Some((Head::Length(*variable), indices)),
        Expr::Apply(operator, operands) => Some((Head::Operator(family(operator)), operands)),
        _ => None,
    }
}

/// A quotient and a remainder always come together.
fn family(operator: &Operator) -> Operator {
    if *operator == Operator::Div { Operator::Mod } else { operator.clone() }
}

impl Trigger {
    /// The operand of the atom that stands where the index does.
    pub fn operand<'e>(&self, entry: &'e Entry) -> Option<&'e Poly> {
        let Atom::Number(expr) = &entry.atom else { return None };
        head_of(expr).filter(|(head, _)| *head == self.head).and(entry.operands.get(self.position))
    }
}

pub fn triggers(body: &Condition, pool: &mut Pool, meter: &mut Meter) -> Result<Triggers, Limit> {
    // A variable that nothing else uses stands for the index, and the inner indices stay bound.
    let index = usize::MAX;
    let (mut parts, mut newest) = (Vec::new(), None);
    body.at(&Expr::Var(index)).walk(&mut |expr| {
        let Some((head, operands)) = head_of(expr) else { return };
        for (position, operand) in operands.iter().enumerate().filter(|(_, it)| it.mentions(index))
        {
            if let Head::Cell(variable) | Head::Length(variable) = head {
                newest = newest.max(Some(variable));
            }
            let part = (head.clone(), position, operand.clone());
            if is_linear(operand, index) && operand.is_closed() && !parts.contains(&part) {
                parts.push(part);
            }
        }
    });
    let mut triggers = Triggers::new();
    for (head, position, operand) in &parts {
        let mut at = |value: i32| {
            let replace = |expr: &Expr| (*expr == Expr::Var(index)).then(|| Expr::constant(value));
            pool.atoms.poly(&operand.rewrite(&replace), meter)
        };
        let (offset, next) = (at(0)?, at(1)?);
        let Some(scale) = (&next - &offset).as_constant().filter(|scale| !scale.is_zero()) else {
            continue;
        };
        let rivals = parts.iter().filter(|other| other.0 == *head).count();
        let cost = match head {
            Head::Cell(variable) | Head::Length(variable) if Some(*variable) == newest => {
                if rivals == 1 { 0 } else { 2 }
            }
            Head::Operator(_) if newest.is_none() => 1,
            Head::Operator(Operator::Call(_)) | Head::Cell(_) | Head::Length(_) => 3,
            Head::Operator(_) => continue,
        };
        triggers.push(Trigger { head: head.clone(), position: *position, scale, offset, cost });
    }
    Ok(triggers)
}

/// Whether the variable stands only in sums, and in products with what does not have it.
fn is_linear(expr: &Expr, variable: usize) -> bool {
    match expr {
        Expr::Var(_) => true,
        Expr::Neg(a) => is_linear(a, variable),
        Expr::Add(a, b) | Expr::Sub(a, b) => is_linear(a, variable) && is_linear(b, variable),
        Expr::Mul(a, b) if !a.mentions(variable) => is_linear(b, variable),
        Expr::Mul(a, b) => is_linear(a, variable) && !b.mentions(variable),
        _ => !expr.mentions(variable),
    }
}
