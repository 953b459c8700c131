//! Sorting and grouping that are compiled once.
//!
//! The standard sorts are compiled anew, to about ten kilobytes, for each type and comparison. That pays in an inner
//! loop. Elsewhere these methods sort the positions with one shared copy, and then move the items. A B-tree costs twice
//! as much for each type, so [`distinct`] and [`grouped`] stand in for one that is filled and then only read.

use std::cmp::Ordering;

/// Both sorts are stable.
pub(crate) trait Order<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// Each key is worked out once.
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K);
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let positions = sorted_positions(self.len(), &|a, b| compare(&self[a], &self[b]));
        rearrange(positions, &mut |a, b| self.swap(a, b));
    }

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        let positions = sorted_positions(self.len(), &|a, b| keys[a].cmp(&keys[b]));
        rearrange(positions, &mut |a, b| self.swap(a, b));
    }
}

/// The items in rising order, each once.
pub(crate) fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.order_by(T::cmp);
    items.dedup();
    items
}

/// Each key once, in rising order, with its values in the given order.
pub(crate) fn grouped<K: Ord, V>(mut pairs: Vec<(K, V)>) -> Vec<(K, Vec<V>)> {
    pairs.order_by(|(a, _), (b, _)| a.cmp(b));
    let mut groups: Vec<(K, Vec<V>)> = Vec::new();
    for (key, value) in pairs {
        match groups.last_mut() {
            Some((last, values)) if *last == key => values.push(value),
            _ => groups.push((key, vec![value])),
        }
    }
    groups
}

#[inline(never)]
fn sorted_positions(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions = Vec::from_iter(0..count);
    positions.sort_by(|&a, &b| compare(a, b));
    positions
}

/// Brings the item at `sources[place]` to each place, one cycle of the permutation at a time.
#[inline(never)]
fn rearrange(mut sources: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..sources.len() {
        let mut place = start;
        while sources[place] != start {
            let source = std::mem::replace(&mut sources[place], place);
            swap(place, source);
            place = source;
        }
        sources[place] = place;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_standard_stable_sort() {
        let mut rng = fastrand::Rng::with_seed(1);
        for size in 0..60 {
            let mut ours: Vec<(u8, usize)> = (0..size).map(|index| (rng.u8(..9), index)).collect();
            let mut standard = ours.clone();
            ours.order_by_key(|&(key, _)| key);
            standard.sort_by_key(|&(key, _)| key);
            assert_eq!(ours, standard);
        }
    }

    #[test]
    fn groups_agree_with_a_b_tree() {
        let mut rng = fastrand::Rng::with_seed(2);
        for size in 0..60 {
            let pairs: Vec<(u8, u8)> = (0..size).map(|_| (rng.u8(..9), rng.u8(..))).collect();
            let mut tree = std::collections::BTreeMap::<u8, Vec<u8>>::new();
            pairs.iter().for_each(|&(key, value)| tree.entry(key).or_default().push(value));
            assert_eq!(distinct(pairs.iter().map(|&(key, _)| key).collect()), Vec::from_iter(tree.keys().copied()));
            assert_eq!(grouped(pairs), Vec::from_iter(tree));
        }
    }
}
