//! Cells. One at a constant index is a wire. Any other is reached by rotating its array until the
//! cell is first.

use std::ops::Range;

use super::expander::{Binding, Expander};
use super::wires_of;
use crate::algebra::{Expr, Int, Place, Relation};
use crate::circuit::{Emit, Gate, Wire, rewire};
use crate::program::counted;
use crate::term::Term;

/// The wires of a place, or those among which it is.
pub struct Location {
    pub wires: Range<Wire>,
    /// Holds the number of the one wire, from the first.
    pub offset: Option<Wire>,
}

impl Location {
    pub fn overlaps(&self, other: &Location) -> bool {
        self.wires.start < other.wires.end && other.wires.start < self.wires.end
    }

    /// How far after another cell this one is.
    pub fn distance(&self, other: &Location) -> Expr {
        let offset = |at: &Location| at.offset.map_or(Expr::constant(0), Expr::Var);
        Expr::Const(Int::from(self.wires.start) - other.wires.start) + offset(self) - offset(other)
    }
}

impl Expander<'_> {
    /// The value, in a form that does not depend on the `changed` wires. If working it out touches
    /// one, it is copied, and nothing else is left behind. The run keeps the promise that the value
    /// does not read what changes, so the copy can be cleared afterwards.
    pub fn apart(&mut self, changed: &[Range<Wire>], value: &Expr) -> Expr {
        if changed.is_empty() {
            return self.value(value);
        }
        let copy = self.out.ancilla();
        let (setup, value) = self.captured(|this| this.value(value));
        let is_changed = |wire: &Wire| changed.iter().any(|wires| wires.contains(wire));
        let mut touches = setup.iter().flat_map(|gate| &gate.wires).any(is_changed);
        value.walk(&mut |part| touches |= matches!(part, Expr::Var(wire) if is_changed(wire)));
        let emit = |this: &mut Self| setup.into_iter().for_each(|gate| this.out.emit(gate));
        if !touches {
            emit(self);
            return value;
        }
        self.within(emit, |this, ()| this.out.add(copy, &value));
        self.frame.copies.push(copy);
        Expr::Var(copy)
    }

    /// The indices of a cell or a row, unless one is out of range in every run.
    pub fn indices(&mut self, place: &Place, changed: &[Range<Wire>]) -> Option<Vec<Expr>> {
        let lengths = self.frame.bindings[place.variable].lengths().to_vec();
        let mut indices = Vec::new();
        for (at, (index, &length)) in place.indices.iter().zip(&lengths).enumerate() {
            let index = self.apart(changed, index);
            let index = self.out.atom(&index);
            let name = &self.source().variables[place.variable];
            let broken = || {
                let has = counted(length, if at + 1 < lengths.len() { "row" } else { "cell" });
                format!("an index of `{name}` is out of the range of its {has}")
            };
            match index {
                Expr::Var(wire) if length > 0 => {
                    let shown = || vec![("index".to_owned(), wire)];
                    let past = index.clone() - Expr::constant(length);
                    self.forbid_showing(&index, Relation::Lt, shown(), broken);
                    self.forbid_showing(&past, Relation::Ge, shown(), broken);
                }
                Expr::Const(ref known) if usize::try_from(known).is_ok_and(|at| at < length) => {}
                _ => {
                    self.fail(broken());
                    return None;
                }
            }
            indices.push(index);
        }
        Some(indices)
    }

    /// Where a number, a cell or a whole list is, as [`indices`](Expander::indices) finds it.
    pub fn locate(&mut self, place: &Place, changed: &[Range<Wire>]) -> Option<Location> {
        let binding = self.frame.bindings[place.variable].clone();
        if let Binding::Number(index @ Expr::Const(_)) = &binding {
            let wire = self.out.fresh(index);
            return Some(Location { wires: wire..wire + 1, offset: None });
        }
        let (mut wires, mut offset) = (binding.wires(), None);
        for (at, index) in self.indices(place, changed)?.into_iter().enumerate() {
            let stride = wires_of(&binding.lengths()[at + 1..]);
            match (&index, &offset) {
                (Expr::Const(known), None) => {
                    let first = wires.start + stride * usize::try_from(known).ok()?;
                    wires = first..first + stride;
                }
                _ => {
                    let further = if stride == 1 { index } else { index * Expr::constant(stride) };
                    offset = Some(offset.unwrap_or(Expr::constant(0)) + further);
                }
            }
        }
        let offset = offset.filter(|_| wires.len() > 1).map(|offset| self.out.fresh(&offset));
        Some(Location { wires, offset })
    }

    /// Finds the places, and runs `body` if they can all be in range. No index reads them, nor the
    /// `other` wires that the statement changes.
    pub fn at_places<'p>(
        &mut self,
        places: impl IntoIterator<Item = &'p Place> + Clone,
        other: Range<Wire>,
        body: impl FnOnce(&mut Self, Vec<Location>),
    ) {
        let wires = |place: &Place| self.frame.bindings[place.variable].wires();
        let changed: Vec<_> = places.clone().into_iter().map(wires).chain([other]).collect();
        self.promising("the statement reads what it changes", |this| {
            let setup = |this: &mut Self| -> Option<Vec<Location>> {
                places.into_iter().map(|place| this.locate(place, &changed)).collect()
            };
            this.within(setup, |this, found| {
                if let Some(found) = found {
                    body(this, found);
                }
            });
            std::mem::take(&mut this.frame.copies)
        });
    }

    /// The wires of all these places, which are apart, until the setup is undone.
    pub fn wires_at(&mut self, places: &[Location]) -> Vec<Wire> {
        let mut wires = Vec::new();
        for place in places {
            match place.offset {
                Some(_) => wires.push(self.take(place)),
                None => wires.extend(place.wires.clone()),
            }
        }
        wires
    }

    /// The value of a cell.
    pub fn read(&mut self, cell: &Location) -> Expr {
        Expr::Var(self.beside(cell, |this, first, own| this.out.add(own, &Expr::Var(first))))
    }

    /// A wire that stands for a cell until the setup is undone.
    pub fn take(&mut self, cell: &Location) -> Wire {
        self.beside(cell, |this, first, own| this.out.swap(first, own))
    }

    /// The cell's own wire, or an ancilla that `fill` is given while the cell is first.
    fn beside(&mut self, cell: &Location, fill: impl FnOnce(&mut Self, Wire, Wire)) -> Wire {
        let Location { wires, offset: Some(offset) } = cell else { return cell.wires.start };
        self.budget.spend(wires.len());
        let own = self.out.ancilla();
        if !self.budget.has_failed() {
            let turn = Gate::new(rewire([wires.len() - 1]).inv(), wires.clone().collect());
            let turns = turn.controlled(*offset, Term::it);
            self.within(|this| this.out.emit(turns), |this, ()| fill(this, wires.start, own));
        }
        own
    }
}

/// The lengths up to the first 0. Those after it belong to no row.
pub fn shape(lengths: &[usize]) -> &[usize] {
    lengths.split_inclusive(|&length| length == 0).next().unwrap_or_default()
}
