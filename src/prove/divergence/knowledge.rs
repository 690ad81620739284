//! What is known of variables, expressions and conditions in a whole set of states.

use crate::algebra::{Condition, Expr, Int, Operator, Place, Poly, Relation, Value, integer};
use crate::limits::Meter;
use crate::program::{Shape, Type};

/// A polynomial in unknowns that are at least 0, or any number at all.
pub type Known = Option<Poly>;

#[derive(Clone)]
pub struct Slot {
    /// Of an array.
    pub lengths: Vec<usize>,
    /// A number, the cells of an array, or the length of a stack.
    pub numbers: Vec<Known>,
}

impl Slot {
    pub fn number(number: Known) -> Slot {
        Slot { lengths: Vec::new(), numbers: vec![number] }
    }

    /// Also an empty stack, and any variable that is not in scope.
    pub fn zero() -> Slot {
        Slot::number(Some(Poly::ZERO))
    }

    pub fn of((value, holds): (&Value, &Type)) -> Slot {
        let known = |number: Int| Some(Poly::constant(number));
        match value {
            Value::Number(number) => Slot::number(known(number.clone())),
            Value::List(stack) if holds.shape == Shape::Stack => {
                Slot::number(known(stack.cells.len().into()))
            }
            Value::List(array) => Slot {
                lengths: array.lengths.to_vec(),
                numbers: array.cells.iter().map(known).collect(),
            },
        }
    }

    pub fn is_shaped_as(&self, other: &Slot) -> bool {
        self.lengths == other.lengths
    }

    pub fn forget(&mut self) {
        self.numbers.fill(None);
    }
}

/// The variables of one call.
pub struct Knowledge<'a> {
    pub slots: &'a [Slot],
    pub types: &'a [Type],
    pub meter: &'a mut Meter,
}

impl Knowledge<'_> {
    pub fn value(&mut self, expr: &Expr) -> Known {
        self.meter.spend(1).ok()?;
        match expr {
            Expr::Const(value) => Some(Poly::constant(value.clone())),
            Expr::Var(variable) => self.read(&Place::whole(*variable)),
            Expr::Cell(place) => self.read(place),
            Expr::Length(place) if self.is_stack(place) => self.read(place),
            Expr::Length(place) => {
                let lengths = &self.slots[place.variable].lengths;
                lengths.get(place.indices.len()).map(|&length| Poly::constant(length))
            }
            Expr::Neg(a) => Some(-&self.value(a)?),
            Expr::Add(a, b) => Some(&self.value(a)? + &self.value(b)?),
            Expr::Sub(a, b) => Some(&self.value(a)? - &self.value(b)?),
            Expr::Mul(a, b) => self.value(a)?.times(&self.value(b)?, self.meter).ok(),
            Expr::Pow(base, exponent) => self.value(base)?.raised(*exponent, self.meter).ok(),
            Expr::Apply(operator, operands) => {
                let operands = operands.iter().map(|operand| self.value(operand));
                applied(operator, &operands.collect::<Option<Vec<_>>>()?, self.meter)
            }
            Expr::If(condition, then, otherwise) => {
                let chosen = if self.truth(condition)? { then } else { otherwise };
                self.value(chosen)
            }
            Expr::Promised(_, operand) => self.value(operand),
            Expr::Bound(_) | Expr::Fold(..) => None,
        }
    }

    /// If it is the same in all the states.
    pub fn truth(&mut self, condition: &Condition) -> Option<bool> {
        let not = |truth: Option<bool>| truth.map(|it| !it);
        let either = |a, b| match (a, b) {
            (Some(true), _) | (_, Some(true)) => Some(true),
            (a, b) => a.and(b),
        };
        match condition {
            Condition::Const(truth) => Some(*truth),
            Condition::Compare(a, relation, b) => {
                compared(&(&self.value(a)? - &self.value(b)?), *relation)
            }
            Condition::Not(a) => not(self.truth(a)),
            Condition::Or(a, b) => either(self.truth(a), self.truth(b)),
            Condition::And(a, b) => not(either(not(self.truth(a)), not(self.truth(b)))),
            Condition::Implies(a, b) => either(not(self.truth(a)), self.truth(b)),
            Condition::Quantified(..) | Condition::Lists(..) => None,
        }
    }

    pub fn read(&mut self, place: &Place) -> Known {
        let offset = self.offset(place)?;
        self.slots[place.variable].numbers[offset].clone()
    }

    /// Where a place is among the numbers of its slot. The cells of a stack are not there.
    pub fn offset(&mut self, place: &Place) -> Option<usize> {
        let lengths = &self.slots[place.variable].lengths;
        (place.indices.len() == lengths.len()).then_some(())?;
        place.indices.iter().zip(lengths).try_fold(0, |offset, (index, &length)| {
            let index = usize::try_from(self.value(index)?.as_constant()?).ok()?;
            (index < length).then_some(offset * length + index)
        })
    }

    fn is_stack(&self, place: &Place) -> bool {
        self.types[place.variable].shape == Shape::Stack
    }
}

pub fn applied(operator: &Operator, operands: &[Poly], meter: &mut Meter) -> Known {
    if let Some(numbers) = operands.iter().map(Poly::as_constant).collect::<Option<Vec<_>>>() {
        return operator.apply(&numbers, meter).ok().map(Poly::constant);
    }
    let [dividend, divisor] = operands else { return None };
    let divisor = divisor.as_constant().filter(|it| *it > Int::ZERO)?;
    // All its values then leave one remainder.
    integer::rem(&stride(dividend), &divisor).is_zero().then_some(())?;
    match operator {
        Operator::Div => Some(dividend.divided(&divisor)),
        Operator::Mod => Some(Poly::constant(integer::rem(&dividend.constant_term(), &divisor))),
        _ => None,
    }
}

/// Whether it is plainly never below 0.
pub fn is_natural(poly: &Poly) -> bool {
    poly.terms().iter().all(|(_, coefficient)| *coefficient > Int::ZERO)
}

/// Any two of its values differ by a multiple of this.
fn stride(poly: &Poly) -> Int {
    poly.plus(-poly.constant_term()).content()
}

/// The relation to 0, if it is the same at every sign that the polynomial may have.
fn compared(poly: &Poly, relation: Relation) -> Option<bool> {
    let (constant, stride) = (poly.constant_term(), stride(poly));
    let misses_zero = is_natural(&poly.plus(-1))
        || is_natural(&(-poly).plus(-1))
        || !stride.is_zero() && !integer::rem(&constant, &stride).is_zero();
    let signs = [(-1, is_natural(poly)), (0, misses_zero), (1, is_natural(&-poly))];
    let possible = signs.into_iter().filter(|(_, is_ruled_out)| !is_ruled_out);
    let mut truths = possible.map(|(sign, _)| relation.holds(&sign, &0));
    let first = truths.next()?;
    truths.all(|truth| truth == first).then_some(first)
}
