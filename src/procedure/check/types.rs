//! That each statement is given places of the types that it takes.

use crate::algebra::Place;
use crate::program::{Diagnostic, Operation, Procedure, Shape, Type, counted};
use crate::source::Span;

pub type Typed<T = ()> = Result<T, Diagnostic>;

/// The variables of a procedure, at one of its statements.
pub struct Types<'a> {
    pub procedure: &'a Procedure,
    pub span: Span,
}

impl Types<'_> {
    /// `p += e` and the like, or `negate p` if there is no operation.
    pub fn update(&self, target: &Place, operation: Option<&Operation>) -> Typed {
        let (name, is_word) = (self.name(target), self.number(target)?.is_some());
        match operation {
            Some(Operation::RotateLeft | Operation::RotateRight) if !is_word => Err(self
                .error(format!("only a word can be rotated, and {name} is an integer"))
                .help(
                    "declare it with a size, as in `x : u32`; to double an integer, write `x *= 2`",
                )),
            Some(operation) if operation.modulus().is_some() && is_word => Err(self
                .error(format!("`mod` is for integers, and {name} is a word"))
                .help("a word of `N` bits already wraps modulo `2 ^ N`")),
            _ => Ok(()),
        }
    }

    pub fn swap(&self, a: &Place, b: &Place) -> Typed {
        let (first, second) = (self.of(a)?, self.of(b)?);
        if agree(&first, &second) {
            return Ok(());
        }
        let [first, second] = [first, second].map(|holds| described(&holds));
        let (a, b) = (self.name(a), self.name(b));
        Err(self.error(format!("a swap needs one type, but {a} is {first} and {b} is {second}")))
    }

    pub fn push(&self, place: &Place, stack: usize) -> Typed {
        let (holds, name) = (&self.procedure.types[stack], &self.procedure.variables[stack]);
        if holds.shape != Shape::Stack {
            let error = self.error(format!("`{name}` is {}, and not a stack", described(holds)));
            return Err(error.help("the stack comes second, and is declared as `s : stack`"));
        }
        match self.number(place)? {
            None => Ok(()),
            Some(_) => {
                let name = self.name(place);
                Err(self.error(format!("a stack holds integers, and {name} is a word")))
            }
        }
    }

    /// `parameter` says what takes it, for the error.
    pub fn argument(&self, place: &Place, wanted: &Type, parameter: impl Fn() -> String) -> Typed {
        let given = self.of(place)?;
        if agree(&given, wanted) {
            return Ok(());
        }
        let (name, given, wanted) = (self.name(place), described(&given), described(wanted));
        Err(self.error(format!("{name} is {given}, but {} is {wanted}", parameter())))
    }

    /// The width of a place that must hold one number.
    fn number(&self, place: &Place) -> Typed<Option<usize>> {
        let (holds, name) = (self.of(place)?, &self.procedure.variables[place.variable]);
        let help = match holds.shape {
            Shape::Number => return Ok(holds.width),
            Shape::Stack => STACK.to_string(),
            Shape::Array(_) => format!("a cell is `{name}{}`", "[i]".repeat(holds.dimensions())),
        };
        Err(self.error(format!("`{name}` is {}, and not one number", described(&holds))).help(help))
    }

    /// The type of a whole variable, or of a cell.
    fn of(&self, place: &Place) -> Typed<Type> {
        let holds = &self.procedure.types[place.variable];
        let name = &self.procedure.variables[place.variable];
        let (given, wanted) = (place.indices.len(), holds.dimensions());
        Err(match holds.shape {
            _ if given == 0 => return Ok(holds.clone()),
            Shape::Array(_) if given == wanted => {
                return Ok(Type { width: holds.width, shape: Shape::Number });
            }
            Shape::Number => {
                self.error(format!("`{name}` is {}, and has no cells", described(holds)))
            }
            Shape::Stack => {
                self.error(format!("a cell of the stack `{name}` is not a place")).help(STACK)
            }
            Shape::Array(_) if given < wanted => {
                self.error(format!("a row of `{name}` is not a place")).help(format!(
                    "name a cell, as in `{name}{}`, or the whole array",
                    "[i]".repeat(wanted)
                ))
            }
            Shape::Array(_) => self.error(format!(
                "`{name}` has {}, and is given {given} indices",
                counted(wanted, "dimension")
            )),
        })
    }

    fn name(&self, place: &Place) -> String {
        let name = &self.procedure.variables[place.variable];
        if place.is_whole() { format!("`{name}`") } else { format!("a cell of `{name}`") }
    }

    fn error(&self, message: String) -> Diagnostic {
        Diagnostic::error(self.span, message)
    }
}

const STACK: &str = "a stack changes by `push` and `pop`";

/// A length that only one of them states is a promise.
fn agree(a: &Type, b: &Type) -> bool {
    let same_length = |at| a.stated_length(at).zip(b.stated_length(at)).is_none_or(|(a, b)| a == b);
    a.width == b.width
        && (a.shape == Shape::Stack) == (b.shape == Shape::Stack)
        && a.dimensions() == b.dimensions()
        && (0..a.dimensions()).all(same_length)
}

fn described(holds: &Type) -> String {
    let length = |at| holds.stated_length(at).map_or("[]".to_string(), |it| format!("[{it}]"));
    let lengths: String = (0..holds.dimensions()).map(length).collect();
    match (&holds.shape, holds.width) {
        (Shape::Number, None) => "an integer".to_string(),
        (Shape::Number, Some(width)) => format!("a `u{width}`"),
        (Shape::Stack, _) => "a stack".to_string(),
        (Shape::Array(_), None) => format!("an array `{lengths}` of integers"),
        (Shape::Array(_), Some(width)) => format!("an array `{lengths}` of `u{width}`"),
    }
}
