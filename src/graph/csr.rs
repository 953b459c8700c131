//! Many short lists in two flat arrays (compressed sparse rows).

use crate::number::Overflow;
use crate::work::{Limits, both};
use std::ops::Range;

#[derive(Clone, Debug)]
pub(crate) struct Csr<E> {
    starts: Vec<u32>,
    items: Vec<E>,
}

impl<E> Csr<E> {
    pub fn with_capacity(lists: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self { starts, items: Vec::with_capacity(items) }
    }

    /// Adds an item to the list that is being written.
    #[inline]
    pub fn push(&mut self, item: E) {
        self.items.push(item);
    }

    /// Ends that list and begins the next.
    #[inline]
    pub fn end_list(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn item_count(&self) -> usize {
        self.items.len()
    }

    pub fn items(&self) -> &[E] {
        &self.items
    }

    #[inline]
    pub fn positions(&self, list: u32) -> Range<usize> {
        self.starts[list as usize] as usize..self.starts[list as usize + 1] as usize
    }

    #[inline]
    pub fn of(&self, list: u32) -> &[E] {
        &self.items[self.positions(list)]
    }

    pub fn lists(&self) -> impl DoubleEndedIterator<Item = &[E]> {
        (0..self.len() as u32).map(|list| self.of(list))
    }

    /// The items of a list, each with its position among all items.
    #[inline]
    pub fn with_positions(&self, list: u32) -> impl Iterator<Item = (usize, &E)> {
        self.positions(list).zip(self.of(list))
    }
}

impl<E: Clone + Default> Csr<E> {
    /// Makes room for one item per mention of a list in `owners`.
    pub fn with_sizes(lists: usize, owners: impl Iterator<Item = u32>) -> Filling<E> {
        let mut starts = vec![0u32; lists + 2];
        owners.for_each(|owner| starts[owner as usize + 2] += 1);
        for list in 2..starts.len() {
            starts[list] += starts[list - 1];
        }
        Filling(Self { items: vec![E::default(); starts[lists + 1] as usize], starts })
    }

    /// Sorts items into their lists, keeping their order.
    pub fn grouped(lists: usize, items: impl Iterator<Item = (u32, E)> + Clone) -> Self {
        let mut filling = Self::with_sizes(lists, items.clone().map(|(list, _)| list));
        items.for_each(|(owner, item)| filling.place(owner, item));
        filling.finish()
    }
}

impl<E: Clone + Default + Send> Csr<E> {
    /// The same as [`Csr::grouped`] for what `make` makes of each, on two threads if that is `worthwhile`.
    /// Each thread looks at all items and places those of half the lists, since placing is what waits for memory.
    pub fn grouped_in_halves<X, I: Iterator<Item = (u32, X)>>(
        lists: usize,
        items: impl Fn() -> I + Sync,
        make: impl Fn(X) -> Result<E, Overflow> + Sync,
        worthwhile: bool,
        limits: &Limits,
    ) -> Result<Self, Overflow> {
        let half = |own: Range<u32>| {
            let own_items = || items().filter(|(list, _)| own.contains(list));
            let mut filling = Self::with_sizes(own.len(), own_items().map(|(list, _)| list - own.start));
            own_items().try_for_each(|(owner, item)| make(item).map(|item| filling.place(owner - own.start, item)))?;
            Ok(filling.finish())
        };
        let lists = lists as u32;
        if !worthwhile {
            return half(0..lists);
        }
        let (second, first) = both(true, limits, || half(lists / 2..lists), || half(0..lists / 2));
        let mut all = first?;
        let mut second = second?;
        let offset = all.items.len() as u32;
        all.starts.extend(second.starts[1..].iter().map(|start| start + offset));
        all.items.append(&mut second.items);
        Ok(all)
    }
}

/// Lists whose sizes are known and whose items arrive in any order.
pub(crate) struct Filling<E>(Csr<E>);

impl<E> Filling<E> {
    #[inline]
    pub fn place(&mut self, list: u32, item: E) {
        // The cursor of a list ends up where the next list starts, which is why it is kept there.
        let cursor = &mut self.0.starts[list as usize + 1];
        self.0.items[*cursor as usize] = item;
        *cursor += 1;
    }

    pub fn finish(mut self) -> Csr<E> {
        self.0.starts.pop();
        self.0
    }
}
