//! A long list of values, any of which may be absent, at nine bytes each while they fit in 64 bits.

use super::term::Value;
use crate::number::Column;
use dashu_int::IBig;

#[derive(Clone, Debug, Default)]
pub(crate) struct Cells {
    values: Column,
    is_present: Vec<bool>,
}

impl Cells {
    pub fn absent(count: usize) -> Self {
        Self { values: Column::Narrow(vec![0; count]), is_present: vec![false; count] }
    }

    #[inline]
    pub fn set(&mut self, index: usize, value: impl Into<IBig>) {
        self.values.set(index, value.into());
        self.is_present[index] = true;
    }

    #[inline]
    pub fn get(&self, index: usize) -> Value {
        self.is_present[index].then(|| self.values.get(index))
    }
}
