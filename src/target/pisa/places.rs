//! A cell that a statement changes or passes is moved to a wire for as long as that takes.

use super::builder::Builder;
use super::scope::{Scope, Spot};
use super::steps::Word;
use crate::algebra::{Expr, Place};
use crate::pisa::Opcode::Exch;
use crate::program::{Action, Command};

/// Finds the statement's places, of which it changes those listed, and gives the action their wires.
pub fn holding(
    scope: &Scope,
    command: &Command,
    changed: &[usize],
    action: impl FnOnce(&[Spot], &[Word]),
) {
    let b = scope.b;
    let locate = |scope: &Scope, place: &Place| Spot {
        variable: place.variable,
        address: (!place.is_whole()).then(|| scope.address(place)),
    };
    let take_out = || {
        let spots: Vec<Spot> = command.places().map(|place| locate(scope, place)).collect();
        let changed: Vec<Spot> = changed.iter().map(|&at| spots[at]).collect();
        // What an index may not read is known only now, so it is read again.
        let is_suspect = |index: &Expr| changed.iter().any(|spot| index.mentions(spot.variable));
        for place in command.places().filter(|place| place.indices.iter().any(is_suspect)) {
            b.within(|| locate(&scope.watching(&changed), place), drop);
        }
        if matches!(command.action, Action::Call { .. }) {
            require_apart(b, &spots);
        }
        let wire = |spot: &Spot| {
            let Some(address) = spot.address else { return scope.wire(spot.variable) };
            let wire = b.fresh();
            b.op(Exch, [wire, address]);
            wire
        };
        (spots.iter().map(wire).collect::<Vec<_>>(), spots)
    };
    b.within(take_out, |(wires, spots)| action(&spots, &wires));
}

fn require_apart(b: &Builder, spots: &[Spot]) {
    for (at, cell) in spots.iter().enumerate().filter(|(_, spot)| spot.address.is_some()) {
        let others =
            spots.iter().enumerate().filter(|(to, spot)| *to < at || spot.address.is_none());
        others.for_each(|(_, other)| cell.require_apart(b, *other, "a cell is passed twice"));
    }
}
