//! What the variables of a statement or an expression stand for.

use std::cell::OnceCell;

use super::bounds::{Bounds, Survey};
use super::builder::Builder;
use super::lists::List;
use super::numbers::Number;
use super::steps::{Word, ZERO};
use super::subroutines::Subroutines;
use crate::algebra::Expr;

#[derive(Clone, Debug)]
pub enum Binding {
    Number(Number),
    List(List),
}

/// A variable, and the address if it is one cell of it.
#[derive(Clone, Copy)]
pub struct Spot {
    pub variable: usize,
    pub address: Option<Word>,
}

#[derive(Clone)]
pub struct Scope<'a> {
    pub b: &'a Builder,
    pub subroutines: &'a Subroutines,
    /// Each is set by the statement that declares it.
    pub variables: &'a [OnceCell<Binding>],
    /// What the statement changes, and so may not read.
    pub changed: &'a [Spot],
    /// Of the ranges around the expression, the innermost last.
    pub indices: Vec<Number>,
}

pub fn bind(numbers: impl IntoIterator<Item = Number>) -> Vec<OnceCell<Binding>> {
    numbers.into_iter().map(|number| Binding::Number(number).into()).collect()
}

impl<'a> Scope<'a> {
    pub fn new(
        b: &'a Builder,
        subroutines: &'a Subroutines,
        variables: &'a [OnceCell<Binding>],
    ) -> Scope<'a> {
        Scope { b, subroutines, variables, changed: &[], indices: Vec::new() }
    }

    pub fn watching<'s>(&'s self, changed: &'s [Spot]) -> Scope<'s> {
        Scope { changed, ..self.clone() }
    }

    pub fn binding(&self, variable: usize) -> &'a Binding {
        self.variables[variable].get().expect("names have been checked")
    }

    pub fn number(&self, variable: usize) -> &'a Number {
        let Binding::Number(number) = self.binding(variable) else {
            unreachable!("it is a number")
        };
        number
    }

    pub fn list(&self, variable: usize) -> &'a List {
        let Binding::List(list) = self.binding(variable) else { unreachable!("it is a list") };
        list
    }

    /// That of a number, or of a list's base.
    pub fn wire(&self, variable: usize) -> Word {
        match self.binding(variable) {
            Binding::Number(number) => number.words[0],
            Binding::List(list) => list.base,
        }
    }

    pub fn bounds(&self, expr: &Expr) -> Bounds {
        let read = |read: &Expr| match read {
            Expr::Cell(place) => Bounds::of_type(self.list(place.variable).ty.width),
            Expr::Length(place) => self.list(place.variable).length(place.indices.len()).bounds,
            _ => self.number(read.variable().expect("it reads one")).bounds,
        };
        Survey { read: &read, indices: self.indices.iter().map(|it| it.bounds).collect() }.of(expr)
    }
}

impl Spot {
    /// Two variables never share a cell, since no call is given one twice.
    pub fn require_apart(self, b: &Builder, other: Spot, broken: &str) {
        if self.variable == other.variable {
            let (ours, theirs) = self.address.zip(other.address).unwrap_or((ZERO, ZERO));
            b.require(ours.is_not(theirs), broken);
        }
    }
}
