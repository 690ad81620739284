//! What the statements without a block do to the variables of one call. A statement that breaks a
//! promise changes nothing.

use smallvec::SmallVec;

use super::reader::Reader;
use crate::algebra::{Condition, Evaluator, Expr, Int, List, Place, Value, integer};
use crate::limits::Meter;
use crate::procedure::promise::{Fault, Spot};
use crate::program::{Operation, Shape, Type};

pub type Spots = SmallVec<[Spot; 4]>;

pub struct Variables<'v> {
    pub values: &'v mut [Value],
    pub types: &'v [Type],
    pub meter: &'v mut Meter,
}

impl Variables<'_> {
    pub fn value(&mut self, expr: &Expr) -> Result<Int, Fault> {
        self.value_beside(expr, &[])
    }

    pub fn holds(&mut self, condition: &Condition) -> Result<bool, Fault> {
        Evaluator::new(Reader::new(self.values, &[]), self.meter).holds(condition)
    }

    fn value_beside(&mut self, expr: &Expr, changed: &[Spot]) -> Result<Int, Fault> {
        let mut evaluator = Evaluator::new(Reader::new(self.values, changed), self.meter);
        let value = evaluator.value(expr)?;
        evaluator.store.clash.map_or(Ok(value), |spot| Err(Fault::ReadsItself(spot)))
    }

    /// Where the places are. No index may read one of those that `changed` picks from them.
    pub fn locate<'p>(
        &mut self,
        places: impl IntoIterator<Item = &'p Place> + Clone,
        changed: impl FnOnce(&[Spot]) -> Spots,
    ) -> Result<Spots, Fault> {
        let mut evaluator = Evaluator::new(Reader::new(self.values, &[]), self.meter);
        let mut spots = Spots::new();
        for Place { variable, indices } in places.clone() {
            let offset = match indices.is_empty() {
                true => None,
                false => evaluator.offset(*variable, indices)?,
            };
            spots.push(Spot { variable: *variable, offset });
        }
        if evaluator.store.has_read {
            let changed = changed(&spots);
            for index in places.into_iter().flat_map(|place| &place.indices) {
                self.value_beside(index, &changed)?;
            }
        }
        Ok(spots)
    }

    fn locate_changed<const N: usize>(&mut self, places: [&Place; N]) -> Result<[Spot; N], Fault> {
        let spots = self.locate(places, Spots::from_slice)?;
        Ok(std::array::from_fn(|at| spots[at]))
    }

    pub fn get(&self, Spot { variable, offset }: Spot) -> Int {
        match offset {
            None => self.values[variable].number().clone(),
            Some(offset) => self.values[variable].list().cells.get(offset),
        }
    }

    /// A word takes the number modulo its size.
    pub fn set(&mut self, Spot { variable, offset }: Spot, number: Int) {
        let number = self.wrapped(variable, number);
        match offset {
            None => self.values[variable] = number.into(),
            Some(offset) => self.values[variable].list_mut().cells.set(offset, number),
        }
    }

    pub fn wrapped(&self, variable: usize, number: Int) -> Int {
        match self.types[variable].width {
            Some(width) => integer::wrap(&number, width),
            None => number,
        }
    }

    pub fn update(
        &mut self,
        target: &Place,
        how: &Operation,
        value: &Expr,
        backwards: bool,
    ) -> Done {
        let [spot] = self.locate_changed([target])?;
        let (old, value) = (self.get(spot), self.value_beside(value, &[spot])?);
        let width = self.types[spot.variable].width;
        let new = match how {
            Operation::Add | Operation::Subtract => {
                if how.subtracts() == backwards {
                    old + value
                } else {
                    old - value
                }
            }
            Operation::AddModulo(modulus) | Operation::SubtractModulo(modulus) => {
                let modulus = self.value_beside(modulus, &[spot])?;
                if old < Int::ZERO || old >= modulus {
                    return Err(Fault::NotReduced(spot, modulus));
                }
                let adds = matches!(how, Operation::AddModulo(_)) != backwards;
                integer::rem(&if adds { old + value } else { old - value }, &modulus)
            }
            Operation::Xor => old ^ value,
            Operation::Multiply | Operation::Divide => {
                scaled(old, value, (*how == Operation::Divide) != backwards, width, self.meter)?
            }
            Operation::RotateLeft | Operation::RotateRight => {
                let by = if (*how == Operation::RotateLeft) != backwards { value } else { -value };
                integer::rotate(&old, &by, width.expect("only a word is rotated"))
            }
        };
        self.meter.allow_bits(integer::bits(&new))?;
        self.set(spot, new);
        Ok(())
    }

    pub fn negate(&mut self, place: &Place) -> Done {
        let [spot] = self.locate_changed([place])?;
        self.set(spot, -self.get(spot));
        Ok(())
    }

    pub fn swap(&mut self, a: &Place, b: &Place) -> Done {
        let [a, b] = self.locate_changed([a, b])?;
        if a.offset.is_some() || b.offset.is_some() {
            let (first, second) = (self.get(a), self.get(b));
            self.set(a, second);
            self.set(b, first);
            return Ok(());
        }
        let shape = |spot: Spot| self.values[spot.variable].list().shape();
        if matches!(self.types[a.variable].shape, Shape::Array(_)) && shape(a) != shape(b) {
            return Err(Fault::UnequalLengths(a.variable, b.variable));
        }
        self.values.swap(a.variable, b.variable);
        Ok(())
    }

    pub fn push(&mut self, place: &Place, stack: usize) -> Done {
        let [spot] = self.locate_changed([place])?;
        let number = self.get(spot);
        let stack = self.values[stack].list_mut();
        self.meter.allow_bytes(stack.cells.len() * stack.cells.bytes_each())?;
        stack.push(number)?;
        self.set(spot, Int::ZERO);
        Ok(())
    }

    pub fn pop(&mut self, place: &Place, stack: usize) -> Done {
        let [spot] = self.locate_changed([place])?;
        if !self.get(spot).is_zero() {
            return Err(Fault::PopsOnto(spot));
        }
        let number = self.values[stack].list_mut().pop().ok_or(Fault::Empty(stack))?;
        self.set(spot, number);
        Ok(())
    }

    /// Gives a local its zeros.
    pub fn make(&mut self, variable: usize) -> Done {
        let Type { width, shape } = &self.types[variable];
        let mut lengths = SmallVec::<[usize; 2]>::new();
        match shape {
            Shape::Number => return Ok(()),
            Shape::Stack => lengths.push(0),
            Shape::Array(stated) => {
                for length in stated.iter().flatten() {
                    lengths.push(integer::saturated(&self.value(length)?));
                }
            }
        }
        self.values[variable] = List::zeros(*width, &lengths, self.meter)?.into();
        Ok(())
    }

    /// Whether a local is as [`Variables::make`] left it.
    pub fn is_clean(&self, variable: usize) -> bool {
        match &self.values[variable] {
            Value::Number(number) => number.is_zero(),
            Value::List(list) if self.types[variable].shape == Shape::Stack => list.lengths[0] == 0,
            Value::List(list) => list.cells.are_zero(),
        }
    }
}

pub type Done = Result<(), Fault>;

fn scaled(
    old: Int,
    by: Int,
    divides: bool,
    width: Option<usize>,
    meter: &mut Meter,
) -> Result<Int, Fault> {
    match width {
        Some(_) if (&by & Int::ONE).is_zero() => Err(Fault::EvenFactor(by)),
        Some(width) if divides => Ok(old * integer::word_inverse(&by, width)),
        Some(width) => Ok(old * integer::wrap(&by, width)),
        None if by.is_zero() => Err(Fault::ZeroFactor),
        None if !divides => {
            meter.allow_bits(integer::bits(&old) + integer::bits(&by))?;
            Ok(old * by)
        }
        None if integer::rem(&old, &by).is_zero() => Ok(old / by),
        None => Err(Fault::Remainder(old, by)),
    }
}
