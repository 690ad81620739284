//! The 2³² data cells. Only pages that were written to take room.

use rustc_hash::FxHashMap;

const PAGE_CELLS: u32 = 64;

type Page = [i32; PAGE_CELLS as usize];

#[derive(Clone, Debug, Default)]
pub struct Memory {
    pages: FxHashMap<u32, Box<Page>>,
}

impl Memory {
    pub fn get(&self, address: u32) -> i32 {
        let page = self.pages.get(&(address / PAGE_CELLS));
        page.map_or(0, |page| page[(address % PAGE_CELLS) as usize])
    }

    /// Stores a value, and gives the one that was there.
    #[inline]
    pub fn exchange(&mut self, address: u32, value: i32) -> i32 {
        let (number, offset) = (address / PAGE_CELLS, (address % PAGE_CELLS) as usize);
        if let Some(page) = self.pages.get_mut(&number) {
            return std::mem::replace(&mut page[offset], value);
        }
        if value != 0 {
            let mut page = Box::new([0; PAGE_CELLS as usize]);
            page[offset] = value;
            self.pages.insert(number, page);
        }
        0
    }

    pub fn bytes_used(&self) -> usize {
        self.pages.len() * size_of::<Page>()
    }

    /// The addresses at which two memories differ, in rising order.
    pub fn differences<'a>(&'a self, other: &'a Memory) -> impl Iterator<Item = u32> + 'a {
        let mut numbers: Vec<u32> = self.pages.keys().chain(other.pages.keys()).copied().collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers.into_iter().flat_map(move |number| {
            let [ours, theirs] = [self, other].map(|memory| memory.pages.get(&number));
            let cell = |page: Option<&Page>, offset| page.map_or(0, |page| page[offset as usize]);
            (0..PAGE_CELLS)
                .filter(move |&at| cell(ours.map(|p| &**p), at) != cell(theirs.map(|p| &**p), at))
                .map(move |offset| number * PAGE_CELLS + offset)
        })
    }
}
