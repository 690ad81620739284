//! The numbers of a list, unboxed while they all fit.

use std::fmt::Write;

use super::{Int, integer};

/// Two are equal when they hold the same numbers, however those are stored.
#[derive(Clone, Debug)]
pub enum Cells {
    U8(Vec<u8>),
    U16(Vec<u16>),
    U32(Vec<u32>),
    U64(Vec<u64>),
    I64(Vec<i64>),
    Big(Vec<Int>),
}

macro_rules! each_storage {
    ($cells:expr, $items:ident => $small:expr, $big:expr) => {
        match $cells {
            Cells::U8($items) => $small,
            Cells::U16($items) => $small,
            Cells::U32($items) => $small,
            Cells::U64($items) => $small,
            Cells::I64($items) => $small,
            Cells::Big($items) => $big,
        }
    };
    ($cells:expr, $items:ident => $any:expr) => {
        each_storage!($cells, $items => $any, $any)
    };
}

impl Cells {
    /// In the storage that suits words of this width, or integers.
    pub fn zeros(width: Option<usize>, count: usize) -> Cells {
        match width {
            None => Cells::I64(vec![0; count]),
            Some(..=8) => Cells::U8(vec![0; count]),
            Some(..=16) => Cells::U16(vec![0; count]),
            Some(..=32) => Cells::U32(vec![0; count]),
            Some(..=64) => Cells::U64(vec![0; count]),
            Some(_) => Cells::Big(vec![Int::ZERO; count]),
        }
    }

    /// The same numbers in the storage that [`Cells::zeros`] chooses, if they fit it.
    pub fn stored_for(self, width: Option<usize>) -> Cells {
        if self.is_stored_for(width) {
            return self;
        }
        let mut stored = Cells::zeros(width, 0);
        each_storage!(&mut stored, items => items.reserve_exact(self.len()));
        self.iter().for_each(|number| stored.push(number));
        stored
    }

    pub fn is_stored_for(&self, width: Option<usize>) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(&Cells::zeros(width, 0))
    }

    /// Cuts it short, or adds zeros.
    #[cfg(feature = "native")]
    pub fn resize(&mut self, count: usize) {
        each_storage!(self, items => items.resize(count, Default::default()));
    }

    /// What one cell takes, the digits of a large number aside.
    pub fn bytes_each(&self) -> usize {
        fn size<T>(_: &[T]) -> usize {
            size_of::<T>()
        }
        each_storage!(self, items => size(items))
    }

    pub fn len(&self) -> usize {
        each_storage!(self, items => items.len())
    }

    pub fn get(&self, at: usize) -> Int {
        each_storage!(self, items => items[at].into(), items[at].clone())
    }

    pub fn set(&mut self, at: usize, number: Int) {
        each_storage!(self, items => match (&number).try_into() {
            Ok(small) => items[at] = small,
            Err(_) => self.widen()[at] = number,
        }, items[at] = number)
    }

    pub fn push(&mut self, number: Int) {
        each_storage!(self, items => match (&number).try_into() {
            Ok(small) => items.push(small),
            Err(_) => self.widen().push(number),
        }, items.push(number))
    }

    pub fn pop(&mut self) -> Option<Int> {
        each_storage!(self, items => items.pop().map(Int::from), items.pop())
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Int> + ExactSizeIterator {
        (0..self.len()).map(|at| self.get(at))
    }

    pub fn are_zero(&self) -> bool {
        each_storage!(self, items => items.iter().all(|&n| n == 0), items.iter().all(Int::is_zero))
    }

    /// The first number that is no word of this width.
    pub fn first_outside(&self, width: usize) -> Option<Int> {
        let is_unsigned = !matches!(self, Cells::I64(_) | Cells::Big(_));
        if is_unsigned && 8 * self.bytes_each() <= width {
            return None;
        }
        let all_bits = each_storage!(
            self, items => Some(items.iter().fold(0, |all, item| all | item).into()),
            items.is_empty().then_some(Int::ZERO)
        );
        if all_bits.is_some_and(|all: Int| integer::is_word(&all, width)) {
            return None;
        }
        self.iter().find(|cell| !integer::is_word(cell, width))
    }

    /// Appends one in decimal.
    pub fn write(&self, at: usize, text: &mut String) {
        each_storage!(
            self, items => text.push_str(itoa::Buffer::new().format(items[at])),
            _ = write!(text, "{}", items[at])
        )
    }

    fn widen(&mut self) -> &mut Vec<Int> {
        *self = Cells::Big(self.iter().collect());
        let Cells::Big(items) = self else { unreachable!("it has just been made so") };
        items
    }
}

impl FromIterator<Int> for Cells {
    fn from_iter<I: IntoIterator<Item = Int>>(numbers: I) -> Cells {
        let mut cells = Cells::zeros(None, 0);
        numbers.into_iter().for_each(|number| cells.push(number));
        cells
    }
}

impl PartialEq for Cells {
    fn eq(&self, other: &Cells) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Cells {}
