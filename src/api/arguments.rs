//! Values as the arguments of a term: reading them, and fitting them to a procedure's parameters.

use std::io::Read;

use super::{Error, Int, Job, Lines, Term, Value, list_file};
use crate::algebra::{self, List};
use crate::limits::Meter;
use crate::program::{Procedure, Shape, Type, abridged, counted};
use crate::syntax::list::no_word;
use crate::syntax::row;

impl Term {
    /// Whether it runs on one [`Value`] for each parameter, rather than on wires. That is so for a
    /// procedure that has a word, an array, a stack or any statement that terms do not have, and for
    /// its inverse.
    pub fn takes_values(&self) -> bool {
        self.typed().is_some()
    }

    /// Reads the argument at this position: a number, or a list in brackets.
    ///
    /// # Errors
    /// If the text is neither, or does not fit the parameter.
    pub fn argument(&self, position: usize, text: &str) -> Result<Value, Error> {
        let Some(procedure) = self.typed() else {
            return row::integer(text).map(Value::from).map_err(Error::input);
        };
        let parameter = Parameter::at(procedure, position)?;
        let value = Value::parse(text, parameter.ty.width).map_err(|e| parameter.blame(e))?;
        parameter.fit(value.0).map(Value)
    }

    /// Reads the array or the stack at this position from a table, by the rules of
    /// [`rows`](Term::rows). A matrix has a row on each line, and a list in brackets is read too.
    ///
    /// # Errors
    /// If the table is faulty or does not fit the parameter, or the job ends the reading.
    pub fn argument_from(
        &self,
        position: usize,
        input: impl Read,
        job: &Job,
    ) -> Result<Value, Error> {
        let parameter = self.typed().map(|it| Parameter::at(it, position)).transpose()?;
        let Some(parameter) = parameter.filter(|it| it.ty.shape != Shape::Number) else {
            return Err(Error::input(
                "a file gives an array or a stack, and a number belongs here",
            ));
        };
        let list = list_file::read(Lines::new(input)?, parameter.name, parameter.ty, job)?;
        parameter.fit(list.into()).map(Value)
    }

    /// The values that a run starts from. For a term that [takes values](Term::takes_values), a
    /// missing number is 0, a missing array of stated length is zeros, and a missing stack is empty.
    /// Any other takes numbers, and gets them back as they are.
    ///
    /// # Errors
    /// If a value does not fit its parameter, there are too many, or an array is missing.
    pub fn filled(&self, values: Vec<Value>) -> Result<Vec<Value>, Error> {
        match self.typed() {
            Some(procedure) => fill(procedure, values.into_iter().map(Some).collect()),
            None => Ok(numbers(values)?.into_iter().map(Value::from).collect()),
        }
    }

    /// The procedure, if it takes values.
    pub(super) fn typed(&self) -> Option<&Procedure> {
        let checked = self.program.checked.procedures.of(&self.term)?;
        (!checked.is_plain).then_some(&checked.source)
    }
}

/// The values as wires.
pub(super) fn numbers(values: Vec<Value>) -> Result<Vec<Int>, Error> {
    let number = |Value(value)| match value {
        algebra::Value::Number(number) => Ok(number),
        algebra::Value::List(_) => Err(Error::input("a list stands where an integer belongs")),
    };
    values.into_iter().map(number).collect()
}

pub(super) fn fill(
    procedure: &Procedure,
    mut given: Vec<Option<Value>>,
) -> Result<Vec<Value>, Error> {
    given.resize(given.len().max(procedure.parameters), None);
    let fit = |(position, value): (usize, Option<Value>)| {
        let parameter = Parameter::at(procedure, position)?;
        value.map_or_else(|| parameter.missing(), |value| parameter.fit(value.0)).map(Value)
    };
    given.into_iter().enumerate().map(fit).collect()
}

struct Parameter<'a> {
    name: &'a str,
    ty: &'a Type,
}

impl Parameter<'_> {
    fn at(procedure: &Procedure, position: usize) -> Result<Parameter<'_>, Error> {
        let Procedure { name, variables, types, parameters, .. } = procedure;
        if position >= *parameters {
            let takes = counted(*parameters, "argument");
            let names = abridged(&variables[..*parameters].join(", "));
            return Err(Error::input(format!(
                "`{name}` takes {takes} ({names}), and is given more"
            ))
            .help("a list is one argument, as in [3,1,2]; quote it if it has spaces"));
        }
        Ok(Parameter { name: &variables[position], ty: &types[position] })
    }

    fn blame(&self, error: Error) -> Error {
        error.within(&format!("the value of `{}`", self.name))
    }

    fn missing(&self) -> Result<algebra::Value, Error> {
        let lengths = match self.ty.shape {
            Shape::Number => return Ok(algebra::Value::ZERO),
            Shape::Stack => Some(vec![0]),
            _ => (0..self.ty.dimensions()).map(|at| self.ty.stated_length(at)).collect(),
        };
        let Some(lengths) = lengths else {
            let message = format!("the array `{}` has no stated length, and is missing", self.name);
            return Err(Error::input(message).help(self.example()));
        };
        let zeros = List::zeros(self.ty.width, &lengths, &mut Meter::default());
        Ok(zeros.map_err(Error::limit)?.into())
    }

    fn fit(&self, value: algebra::Value) -> Result<algebra::Value, Error> {
        let (dimensions, bad) =
            (self.ty.dimensions(), |cause: String| self.blame(Error::input(cause)));
        let mut list = match value {
            algebra::Value::List(list) if dimensions > 0 => list,
            algebra::Value::List(_) => return Err(bad("a list stands for a number".into())),
            _ if dimensions > 0 => {
                return Err(bad("a number stands for a list".into()).help(self.example()));
            }
            algebra::Value::Number(number) => {
                return self.fit_word(&number).map(|()| number.into());
            }
        };
        let given = list.shape().len();
        if given > dimensions || (given < dimensions && list.shape().last() != Some(&0)) {
            let given = counted(given, "dimension");
            return Err(bad(format!("it has {given}, and needs {dimensions}")).help(self.example()));
        }
        for at in 0..given {
            if let Some(stated) = self.ty.stated_length(at).filter(|&n| n != list.lengths[at]) {
                let what = if at == 0 { "its length" } else { "the length of its rows" };
                return Err(bad(format!("{what} is {}, and must be {stated}", list.lengths[at])));
            }
        }
        list.lengths.truncate(given);
        list.lengths.extend((given..dimensions).map(|at| self.ty.stated_length(at).unwrap_or(0)));
        if let Some(cell) = self.ty.width.and_then(|width| list.cells.first_outside(width)) {
            self.fit_word(&cell)?;
        }
        list.cells = list.cells.stored_for(self.ty.width);
        Ok(algebra::Value::List(list))
    }

    fn fit_word(&self, number: &Int) -> Result<(), Error> {
        match self.ty.width.filter(|&width| !algebra::integer::is_word(number, width)) {
            Some(width) => Err(self.blame(Error::input(no_word(number, width)))),
            None => Ok(()),
        }
    }

    fn example(&self) -> &'static str {
        match self.ty.dimensions() {
            1 => "write it as [3,1,2], or as @FILE for the numbers in a file",
            _ => "write it as [[1,2],[3,4]], or as @FILE for a file with a row on each line",
        }
    }
}
