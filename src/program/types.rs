//! The types of a procedure's variables.

use crate::algebra::{Expr, List, Value, integer};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Type {
    /// The bits of a word, or of each cell of an array of words. Integers have none.
    pub width: Option<usize>,
    pub shape: Shape,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    #[default]
    Number,
    /// The stated length of each dimension. A parameter's are constants. A local has them all, and
    /// they are evaluated on entry, either way; a negative one reads as 0.
    Array(Vec<Option<Expr>>),
    Stack,
}

impl Type {
    pub const INTEGER: Type = Type { width: None, shape: Shape::Number };

    /// How many indices lead to a number.
    pub fn dimensions(&self) -> usize {
        match &self.shape {
            Shape::Number => 0,
            Shape::Array(lengths) => lengths.len(),
            Shape::Stack => 1,
        }
    }

    /// The length of a dimension, if it is known before the run.
    pub fn stated_length(&self, dimension: usize) -> Option<usize> {
        let Shape::Array(lengths) = &self.shape else { return None };
        match lengths.get(dimension)? {
            Some(Expr::Const(length)) => Some(integer::saturated(length)),
            _ => None,
        }
    }

    /// A list with no cells may lack its inner dimensions.
    pub fn admits(&self, value: &Value) -> bool {
        match value {
            Value::Number(number) => {
                self.dimensions() == 0 && self.width.is_none_or(|it| integer::is_word(number, it))
            }
            Value::List(list) => {
                let (shape, dimensions) = (list.shape(), self.dimensions());
                (shape.len() == dimensions || shape.len() < dimensions && shape.contains(&0))
                    && self.admits_lengths_of(list)
                    && self.width.is_none_or(|width| list.cells.first_outside(width).is_none())
            }
        }
    }

    /// Whether a list of the right dimensions has every stated length.
    pub fn admits_lengths_of(&self, list: &List) -> bool {
        let mut lengths = list.shape().iter().enumerate();
        lengths.all(|(at, &length)| self.stated_length(at).is_none_or(|stated| stated == length))
    }
}
