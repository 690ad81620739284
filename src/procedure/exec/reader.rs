//! What a statement may read: cells that are there, and that it does not change.

use crate::algebra::{Int, List, Relation, Store, Value};
use crate::procedure::promise::{Fault, Spot};

pub struct Reader<'v> {
    values: &'v [Value],
    changed: &'v [Spot],
    /// Whether any cell has been read.
    pub has_read: bool,
    /// The first read of something in `changed`.
    pub clash: Option<Spot>,
}

impl<'v> Reader<'v> {
    pub fn new(values: &'v [Value], changed: &'v [Spot]) -> Reader<'v> {
        Reader { values, changed, has_read: false, clash: None }
    }
}

impl Store for Reader<'_> {
    type Stop = Fault;

    fn number(&self, variable: usize) -> &Int {
        self.values[variable].number()
    }

    fn list(&self, variable: usize) -> &List {
        self.values[variable].list()
    }

    fn reading(&mut self, variable: usize, offset: usize) {
        let spot = Spot { variable, offset: Some(offset) };
        self.has_read = true;
        if self.changed.iter().any(|changed| changed.overlaps(spot)) {
            self.clash.get_or_insert(spot);
        }
    }

    fn missing(&mut self, variable: usize, indices: &[Int], at: usize) -> Result<(), Fault> {
        Err(Fault::OutOfRange { variable, indices: indices[..=at].to_vec() })
    }

    fn unmet(&mut self, relation: Relation, value: &Int) -> Result<(), Fault> {
        Err(Fault::Operand(relation, value.clone()))
    }
}
