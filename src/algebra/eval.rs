//! The value of an expression, from left to right. `∧ ∨ → ∀ ∃` and `if` evaluate what they need.

use smallvec::SmallVec;

use super::integer::{self, Int};
use super::{
    Condition, Expr, Fold, List, ListExpr, ListRelation, Operator, Quantifier, Range, Relation,
    Value,
};
use crate::limits::{Limit, Meter};

/// Where variables are read. Statements and claims differ in what a bad read means.
pub trait Store {
    type Stop: From<Limit>;

    fn number(&self, variable: usize) -> &Int;

    fn list(&self, variable: usize) -> &List;

    /// A cell is about to be read.
    fn reading(&mut self, _variable: usize, _offset: usize) {}

    /// The index in this dimension is out of range. If that stops nothing, the read gives 0.
    fn missing(
        &mut self,
        _variable: usize,
        _indices: &[Int],
        _at: usize,
    ) -> Result<(), Self::Stop> {
        Ok(())
    }

    /// The promise of an [`Expr::Promised`] fails.
    fn unmet(&mut self, _relation: Relation, _value: &Int) -> Result<(), Self::Stop> {
        Ok(())
    }
}

/// Variables as claims read them: nothing but a limit stops it.
pub struct Lenient<'a, T>(pub &'a [T]);

impl Store for Lenient<'_, Int> {
    type Stop = Limit;

    fn number(&self, variable: usize) -> &Int {
        &self.0[variable]
    }

    fn list(&self, _: usize) -> &List {
        unreachable!("types have been checked")
    }
}

impl Store for Lenient<'_, Value> {
    type Stop = Limit;

    fn number(&self, variable: usize) -> &Int {
        self.0[variable].number()
    }

    fn list(&self, variable: usize) -> &List {
        self.0[variable].list()
    }
}

pub struct Evaluator<'m, S> {
    pub store: S,
    pub meter: &'m mut Meter,
    /// The indices of the ranges around the expression at hand, the innermost last.
    bound: Vec<Int>,
}

impl<'m, S: Store> Evaluator<'m, S> {
    pub fn new(store: S, meter: &'m mut Meter) -> Self {
        Evaluator { store, meter, bound: Vec::new() }
    }

    pub fn value(&mut self, expr: &Expr) -> Result<Int, S::Stop> {
        self.meter.spend(1)?;
        Ok(match expr {
            Expr::Const(value) => value.clone(),
            Expr::Var(variable) => self.store.number(*variable).clone(),
            Expr::Bound(outwards) => self.bound[self.bound.len() - 1 - outwards].clone(),
            Expr::Neg(a) => -self.value(a)?,
            Expr::Add(a, b) => self.value(a)? + self.value(b)?,
            Expr::Sub(a, b) => self.value(a)? - self.value(b)?,
            Expr::Mul(a, b) => product(self.value(a)?, self.value(b)?, self.meter)?,
            Expr::Pow(base, exponent) => power(&self.value(base)?, *exponent as usize, self.meter)?,
            Expr::Apply(operator, arguments) => {
                operator.apply(&self.values(arguments)?, self.meter)?
            }
            Expr::If(condition, then, otherwise) => {
                let chosen = if self.holds(condition)? { then } else { otherwise };
                self.value(chosen)?
            }
            Expr::Cell(place) => match self.offset(place.variable, &place.indices)? {
                Some(offset) => {
                    self.store.reading(place.variable, offset);
                    self.store.list(place.variable).cells.get(offset)
                }
                None => Int::ZERO,
            },
            Expr::Length(place) => {
                let row = self.offset(place.variable, &place.indices)?;
                let lengths = &self.store.list(place.variable).lengths;
                row.and(lengths.get(place.indices.len())).map_or(Int::ZERO, |&length| length.into())
            }
            Expr::Fold(fold, range, body) => self.fold(*fold, range, body)?,
            Expr::Promised(relation, operand) => {
                let value = self.value(operand)?;
                if !relation.holds(&value, &Int::ZERO) {
                    self.store.unmet(*relation, &value)?;
                }
                value
            }
        })
    }

    pub fn holds(&mut self, condition: &Condition) -> Result<bool, S::Stop> {
        Ok(match condition {
            Condition::Const(truth) => *truth,
            Condition::Compare(a, relation, b) => relation.holds(&self.value(a)?, &self.value(b)?),
            Condition::Not(a) => !self.holds(a)?,
            Condition::And(a, b) => self.holds(a)? && self.holds(b)?,
            Condition::Or(a, b) => self.holds(a)? || self.holds(b)?,
            Condition::Implies(a, b) => !self.holds(a)? || self.holds(b)?,
            Condition::Quantified(quantifier, range, body) => {
                let usual = *quantifier == Quantifier::All;
                self.all(range, |inner| Ok(inner.holds(body)? == usual))? == usual
            }
            Condition::Lists(relation, a, b) => {
                let mut items = [self.items(a)?, self.items(b)?];
                if *relation == ListRelation::Permutation {
                    items.iter_mut().for_each(|items| items.sort());
                }
                items[0] == items[1]
            }
        })
    }

    /// Of the cell or row at these indices, unless one is out of range and the store goes on.
    pub fn offset(&mut self, variable: usize, indices: &[Expr]) -> Result<Option<usize>, S::Stop> {
        let indices = self.values(indices)?;
        match self.store.list(variable).offset(&indices) {
            Ok(offset) => Ok(Some(offset)),
            Err(dimension) => self.store.missing(variable, &indices, dimension).map(|()| None),
        }
    }

    fn values(&mut self, exprs: &[Expr]) -> Result<SmallVec<[Int; 2]>, S::Stop> {
        let mut values = SmallVec::new();
        for expr in exprs {
            values.push(self.value(expr)?);
        }
        Ok(values)
    }

    fn fold(&mut self, fold: Fold, range: &Range, body: &Expr) -> Result<Int, S::Stop> {
        let mut total = if fold == Fold::Sum { Int::ZERO } else { Int::ONE };
        self.all(range, |inner| {
            let next = inner.value(body)?;
            match fold {
                Fold::Sum => total += next,
                Fold::Product => total = product(std::mem::take(&mut total), next, inner.meter)?,
            }
            Ok(true)
        })?;
        Ok(total)
    }

    /// Whether `each` holds at every index. It is not asked after the first at which it fails.
    fn all(
        &mut self,
        range: &Range,
        mut each: impl FnMut(&mut Self) -> Result<bool, S::Stop>,
    ) -> Result<bool, S::Stop> {
        let (mut index, to) = (self.value(&range.from)?, self.value(&range.to)?);
        while index < to {
            self.meter.spend(1)?;
            self.bound.push(index.clone());
            let holds = each(self);
            self.bound.pop();
            if !holds? {
                return Ok(false);
            }
            index += 1;
        }
        Ok(true)
    }

    fn items(&mut self, list: &ListExpr) -> Result<Vec<Item>, S::Stop> {
        Ok(match list {
            ListExpr::Of(place) => {
                let indices = self.values(&place.indices)?;
                let row = self.store.list(place.variable).row(&indices);
                self.meter.spend(row.cells.len() as u64)?;
                Item::of(&row)
            }
            ListExpr::Numbers(numbers) => {
                self.values(numbers)?.into_iter().map(Item::Number).collect()
            }
            ListExpr::Rows(rows) => {
                rows.iter().map(|row| self.items(row).map(Item::Row)).collect::<Result<_, _>>()?
            }
        })
    }
}

/// A list in the form in which it is compared. The rows of a literal need not be equally long.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Number(Int),
    Row(Vec<Item>),
}

impl Item {
    fn of(list: &List) -> Vec<Item> {
        match list.lengths[..] {
            [_] => list.cells.iter().map(Item::Number).collect(),
            _ => (0..list.lengths[0])
                .map(|at| Item::Row(Item::of(&list.row(&[at.into()]))))
                .collect(),
        }
    }
}

impl Expr {
    /// For one that reads no list.
    pub fn eval(&self, values: &[Int], meter: &mut Meter) -> Result<Int, Limit> {
        Evaluator::new(Lenient(values), meter).value(self)
    }
}

impl Condition {
    /// For one that reads no list.
    pub fn eval(&self, values: &[Int], meter: &mut Meter) -> Result<bool, Limit> {
        Evaluator::new(Lenient(values), meter).holds(self)
    }
}

impl Operator {
    pub fn apply(&self, arguments: &[Int], meter: &mut Meter) -> Result<Int, Limit> {
        let (a, b) = (|| &arguments[0], || &arguments[1]);
        Ok(match self {
            Operator::Div => integer::div(a(), b()),
            Operator::Mod => integer::rem(a(), b()),
            Operator::Sqrt => integer::sqrt(a()),
            Operator::Abs => integer::abs(a()),
            Operator::Min => a().min(b()).clone(),
            Operator::Max => a().max(b()).clone(),
            Operator::Monus => (a() - b()).max(Int::ZERO),
            Operator::Mkpair => {
                meter.allow_bits(2 * integer::bits(a().max(b())))?;
                integer::mkpair(a(), b())
            }
            Operator::First => integer::unpair(a()).0,
            Operator::Second => integer::unpair(a()).1,
            Operator::Call(function) => function.apply(arguments, meter)?,
            // The powers of 0, 1 and -1 depend only on the exponent's parity.
            Operator::Power if *b() > Int::ZERO && integer::abs(a()) <= Int::ONE => {
                if (b() & Int::ONE).is_zero() { a() * a() } else { a().clone() }
            }
            Operator::Power => power(a(), integer::saturated(b()), meter)?,
            Operator::ShiftLeft if a().is_zero() => Int::ZERO,
            Operator::ShiftLeft => {
                let by = integer::saturated(b());
                meter.allow_bits(integer::bits(a()).saturating_add(by))?;
                a() << by
            }
            Operator::ShiftRight => a() >> integer::saturated(b()).min(integer::bits(a()) + 1),
            Operator::BitAnd => a() & b(),
            Operator::BitXor => a() ^ b(),
            Operator::BitOr => a() | b(),
        })
    }
}

fn product(a: Int, b: Int, meter: &mut Meter) -> Result<Int, Limit> {
    meter.allow_bits(integer::bits(&a) + integer::bits(&b))?;
    Ok(a * b)
}

fn power(base: &Int, exponent: usize, meter: &mut Meter) -> Result<Int, Limit> {
    meter.allow_bits(integer::bits(base).saturating_sub(1).saturating_mul(exponent))?;
    Ok(base.pow(exponent))
}
