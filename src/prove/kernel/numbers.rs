//! A context numbers each kind of item from 0, in the order in which they were added. Each kind has
//! a type of number, so that one cannot be taken for another.

use std::ops::Range;

use index_vec::{Idx, define_index_type};

define_index_type! { pub struct FactId = usize; DISPLAY_FORMAT = "{}"; }
define_index_type! { pub struct DefinitionId = usize; DISPLAY_FORMAT = "{}"; }
define_index_type! { pub struct RunId = usize; DISPLAY_FORMAT = "{}"; }
define_index_type! { pub struct LemmaId = usize; DISPLAY_FORMAT = "{}"; }

/// The numbers in a range.
pub fn each<I: Idx>(range: Range<I>) -> impl DoubleEndedIterator<Item = I> + Clone {
    (range.start.index()..range.end.index()).map(I::from_usize)
}
