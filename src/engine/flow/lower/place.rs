//! Finding places, with the promises that indices are in range and read nothing that changes.

use super::compare::Truth;
use super::context::{Lowered, Lowering};
use super::state::{Address, Num, Spot};
use crate::algebra::{Expr, Place, Relation};
use crate::engine::flow::code::{Binary, Cause, Comparison, Operand, Test};
use crate::engine::flow::reason::Fact;

const READS_ITSELF: &str = "a statement reads what it changes";

impl Lowering<'_, '_> {
    /// Of a cell or a row of the list in this slot.
    pub fn address(&mut self, slot: usize, indices: &[Expr]) -> Lowered<Address> {
        let list = self.state.slots[slot].list.expect("types have been checked");
        let mut address = Address { list, indices: Default::default() };
        for (dimension, index) in indices.iter().enumerate() {
            let index = self.exact(index)?;
            let is_inside = self.is_below(index, self.state.slots[slot].numbers[dimension]);
            self.check(is_inside, Cause::Broken("an index is out of range"))?;
            address.indices.push(index.form);
        }
        Ok(address)
    }

    pub fn read(&mut self, place: &Place) -> Lowered<Num> {
        let spot = Spot::Cell(self.address(self.state.slot_of(place.variable), &place.indices)?);
        for changed in self.state.changing.clone() {
            self.require_apart(&changed, &spot, READS_ITSELF)?;
        }
        Ok(self.get(&spot))
    }

    /// The static checks have seen to it that no two are one variable.
    pub fn require_apart(&mut self, a: &Spot, b: &Spot, what: &'static str) -> Lowered {
        let truth = match (a, b) {
            (Spot::Slot(_), Spot::Slot(_)) => Truth::Known(true),
            (Spot::Slot(slot), Spot::Cell(cell)) | (Spot::Cell(cell), Spot::Slot(slot)) => {
                Truth::Known(self.state.slots[*slot].list != Some(cell.list))
            }
            (Spot::Cell(a), Spot::Cell(b)) if self.are_apart(a, b) => Truth::Known(true),
            (Spot::Cell(a), Spot::Cell(b)) if a == b => Truth::Known(false),
            (Spot::Cell(a), Spot::Cell(b)) => {
                let [x, y] = [a, b].map(|address| {
                    let cell = self.cell(address);
                    self.code.wide(Binary::Add, cell.index, Operand::Const(cell.plus))
                });
                let mut differing = a.indices.iter().zip(&b.indices).filter(|(a, b)| a != b);
                let only = differing.next().filter(|_| differing.next().is_none());
                let fact = only.and_then(|(a, b)| a.minus(b)).map(Fact::NotZero);
                Truth::Open(
                    Test(Comparison::Unequal, x, y),
                    [Vec::new(), fact.into_iter().collect()],
                )
            }
        };
        self.check(truth, Cause::Broken(what))
    }

    /// Where the places are. No index may read one of those that `is_changed` picks.
    pub fn locate(
        &mut self,
        places: &[&Place],
        is_changed: &dyn Fn(usize) -> bool,
    ) -> Lowered<Vec<Spot>> {
        let mut spots = Vec::new();
        for place in places {
            let slot = self.state.slot_of(place.variable);
            spots.push(match place.is_whole() {
                true => Spot::Slot(slot),
                false => Spot::Cell(self.address(slot, &place.indices)?),
            });
        }
        let changed: Vec<usize> = (0..places.len()).filter(|&at| is_changed(at)).collect();
        for index in places.iter().flat_map(|place| &place.indices) {
            let mut may_clash = false;
            index.walk(&mut |expr| {
                if let Expr::Cell(read) = expr {
                    may_clash |= changed.iter().any(|&at| places[at].variable == read.variable);
                }
            });
            if may_clash {
                self.beside(changed.iter().map(|&at| spots[at].clone()).collect(), |it| {
                    it.exact(index)
                })?;
            }
        }
        Ok(spots)
    }

    pub fn locate_changed(&mut self, place: &Place) -> Lowered<Spot> {
        Ok(self.locate(&[place], &|_| true)?.remove(0))
    }

    /// Lowers expressions that may not read these.
    pub fn beside<T>(
        &mut self,
        changing: Vec<Spot>,
        lower: impl FnOnce(&mut Self) -> Lowered<T>,
    ) -> Lowered<T> {
        self.state.changing = changing;
        let result = lower(self)?;
        self.state.changing.clear();
        Ok(result)
    }

    /// That each length is what is due, up to the first 0.
    pub fn require_lengths(
        &mut self,
        lengths: &[Num],
        due: &[Option<Num>],
        what: &'static str,
    ) -> Lowered {
        if let Some(&Some(due)) = due.first() {
            self.promise(lengths[0], Relation::Eq, due, what)?;
        }
        if due.iter().skip(1).all(Option::is_none) {
            return Ok(());
        }
        let has_rows = self.compare(lengths[0], Relation::Gt, Num::of(0));
        self.when(has_rows, &mut |it| it.require_lengths(&lengths[1..], &due[1..], what))
    }
}
