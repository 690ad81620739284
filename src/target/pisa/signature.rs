//! How a procedure is given its parameters. Wire `i` is parameter `i`, or the base of its cells.
//! Then come the lengths that the types do not state, in order.

use super::bounds::Bounds;
use super::lists::List;
use super::numbers::Number;
use super::scope::Binding;
use super::steps::Word;
use crate::engine::form::Reg;
use crate::program::{Procedure, Shape, Type};

/// The parameters, and how many wires they take.
pub fn parameters(procedure: &Procedure) -> (Vec<Binding>, usize) {
    let mut taken = procedure.parameters;
    let mut next = || {
        taken += 1;
        Word::Wire(Reg::new(taken - 1))
    };
    let binding = |(wire, ty): (Reg, &Type)| match ty.shape {
        Shape::Number => Binding::Number(Number::of(Word::Wire(wire), Bounds::of_type(ty.width))),
        _ => {
            let lengths = stated_lengths(ty).into_iter().map(|it| it.unwrap_or_else(&mut next));
            Binding::List(List {
                base: Word::Wire(wire),
                lengths: lengths.collect(),
                ty: ty.clone(),
            })
        }
    };
    (Reg::all(procedure.parameters).zip(&procedure.types).map(binding).collect(), taken)
}

/// One for each dimension. No list is as long as the largest word.
pub fn stated_lengths(ty: &Type) -> Vec<Option<Word>> {
    let word = |length: usize| Word::Const(length.try_into().unwrap_or(i32::MAX));
    (0..ty.dimensions()).map(|at| ty.stated_length(at).map(word)).collect()
}

/// Of a list's lengths, those that are passed for a parameter of this type.
pub fn passed_lengths<'a, T>(
    ty: &Type,
    lengths: &'a [T],
) -> impl Iterator<Item = &'a T> + use<'a, T> {
    let stated = stated_lengths(ty).into_iter();
    lengths.iter().zip(stated).filter(|(_, stated)| stated.is_none()).map(|(length, _)| length)
}
