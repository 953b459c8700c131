//! A set of states that is gone through in order, again and again.
//!
//! Next to a queue, this reads memory in order, and it follows a whole chain of forward arcs in one pass.

#[derive(Default)]
pub(super) struct Agenda {
    /// A bit for each state, then a bit for each word that is not 0, and so on up to a single word.
    levels: Vec<Vec<u64>>,
    cursor: usize,
}

impl Agenda {
    /// Begins again with all of `count` states, which must not be 0.
    pub fn fill(&mut self, mut count: usize) {
        self.cursor = 0;
        for depth in 0.. {
            if self.levels.len() == depth {
                self.levels.push(Vec::new());
            }
            let words = &mut self.levels[depth];
            words.clear();
            words.resize(count / 64, u64::MAX);
            words.extend((!count.is_multiple_of(64)).then(|| (1 << (count % 64)) - 1));
            count = words.len();
            if count == 1 {
                return self.levels.truncate(depth + 1);
            }
        }
    }

    /// Begins again with none of them.
    pub fn clear(&mut self, count: usize) {
        self.fill(count);
        self.levels.iter_mut().for_each(|words| words.fill(0));
    }

    #[inline]
    pub fn insert(&mut self, state: u32) {
        let mut index = state as usize;
        for words in &mut self.levels {
            let before = words[index / 64];
            words[index / 64] |= 1 << (index % 64);
            if before != 0 {
                break;
            }
            index /= 64;
        }
    }

    /// Removes the next state after the last one taken, going round at the end.
    #[inline]
    pub fn take(&mut self) -> Option<u32> {
        let state = self.first_from(self.cursor).or_else(|| self.first_from(0))?;
        let mut index = state;
        for words in &mut self.levels {
            words[index / 64] &= !(1 << (index % 64));
            if words[index / 64] != 0 {
                break;
            }
            index /= 64;
        }
        self.cursor = state + 1;
        Some(state as u32)
    }

    /// Some of the states that come next.
    pub fn upcoming(&self) -> impl Iterator<Item = u32> + Clone {
        std::iter::successors(self.first_from(self.cursor), |state| self.first_from(state + 1))
            .map(|state| state as u32)
    }

    #[inline]
    fn first_from(&self, mut index: usize) -> Option<usize> {
        for (depth, words) in self.levels.iter().enumerate() {
            let rest = words.get(index / 64)? >> (index % 64);
            if rest != 0 {
                let descend = |index: usize, words: &Vec<u64>| index * 64 + words[index].trailing_zeros() as usize;
                return Some(self.levels[..depth].iter().rev().fold(index + rest.trailing_zeros() as usize, descend));
            }
            index = index / 64 + 1;
        }
        None
    }
}
