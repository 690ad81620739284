//! The number of a register, which indexes any list that has an item for each register.

use std::ops::{Index, IndexMut};

index_vec::define_index_type! {
    /// A register of one routine, below the length of its `usage`.
    pub struct Reg = usize;
    DISPLAY_FORMAT = "r{}";
}

impl Reg {
    pub const FIRST: Reg = Reg::from_raw_unchecked(0);

    /// All the registers of a routine of this width.
    pub fn all(width: usize) -> impl DoubleEndedIterator<Item = Reg> + Clone {
        (0..width).map(Reg::new)
    }
}

macro_rules! indexed_by_register {
    ($($list:ty),*) => {$(
        impl<T> Index<Reg> for $list {
            type Output = T;

            #[inline]
            fn index(&self, reg: Reg) -> &T {
                &self[reg.index()]
            }
        }

        impl<T> IndexMut<Reg> for $list {
            #[inline]
            fn index_mut(&mut self, reg: Reg) -> &mut T {
                &mut self[reg.index()]
            }
        }
    )*};
}

indexed_by_register!([T], Vec<T>);
