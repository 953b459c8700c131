//! A power of a dense matrix by repeated squaring, in vector instructions and on all cores.
//!
//! The least entry is taken out of each product, so that the rest fit in narrow lanes for as long
//! as they grow at one rate. O(states³ · log exponent).

use crate::automaton::Automaton;
use crate::diagnostic::Result;
use crate::form::Cells;
use crate::number::{Attempt, Lane, Overflow, in_lanes, unless_overflow, vectorized};
use crate::work::{Limits, pooled, split, ways};
use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

const ABSENT: i64 = i64::MAX;
/// The kernel keeps a tile of this many rows and columns in registers.
const ROWS: usize = 4;
const COLUMNS: usize = 64;
/// Rows are multiplied this many at a time, between looks at the clock.
const BAND: usize = 256;
const LARGEST_ORDER: u64 = 3000;
/// Sums in a nanosecond, with 32-bit lanes.
const SPEED: u64 = 40;
/// The layers that stepping one row is assumed to take, unless the exponent is less.
const USUAL_TRANSIENT: u64 = 2000;

#[derive(Clone)]
struct Dense {
    order: usize,
    /// Row by row, from 0 up to `spread`.
    entries: Vec<i64>,
    spread: i64,
    base: IBig,
}

/// The rows and columns of these states, or `None` if squaring does not apply or would be slower than
/// finding each row by itself.
pub(crate) fn squared_power(
    automaton: &Automaton,
    exponent: &UBig,
    ids: &[u32],
    limits: &Limits,
) -> Result<Option<Cells>> {
    let order = automaton.state_count() as u64;
    let table = automaton.arc_table();
    let layers = u64::try_from(exponent).map_or(USUAL_TRANSIENT, |exponent| exponent.min(USUAL_TRANSIENT));
    let applies = table.all_take_one_step()
        && (1..=LARGEST_ORDER).contains(&order)
        && !exponent.is_zero()
        && limits.strategy().search.is_none();
    let products = (exponent.bit_len() + exponent.count_ones()) as u64;
    if !applies
        || products * (order.pow(3) / SPEED + 4 * order * order)
            > ids.len() as u64 * (order + table.len() as u64) * layers / 4
    {
        return Ok(None);
    }
    limits.stage("squaring the matrix");
    let power = unless_overflow(pooled(order > 100, limits, || power(automaton, exponent, limits)))?;
    Ok(power.map(|power| {
        let mut cells = Cells::absent(ids.len() * ids.len());
        let entries =
            ids.iter().flat_map(|&row| ids.iter().map(move |&column| row as usize * power.order + column as usize));
        for (index, entry) in
            entries.map(|place| power.entries[place]).enumerate().filter(|&(_, entry)| entry != ABSENT)
        {
            cells.set(index, &power.base + entry);
        }
        cells
    }))
}

fn power(automaton: &Automaton, exponent: &UBig, limits: &Limits) -> Attempt<Dense> {
    let order = automaton.state_count();
    let table = automaton.arc_table();
    let mut entries = vec![ABSENT; order * order];
    for arc in 0..table.len() {
        let entry = &mut entries[table.sources[arc] as usize * order + table.targets[arc] as usize];
        *entry = automaton.semiring().orient(<i64 as Lane>::weight(table.weights.word(arc)?)?).min(*entry);
    }
    let matrix = Dense::new(order, entries, IBig::ZERO);
    let mut power = matrix.clone();
    for bit in (0..exponent.bit_len() - 1).rev() {
        power = power.times(&power, limits)?;
        if exponent.bit(bit) {
            power = power.times(&matrix, limits)?;
        }
    }
    Ok(power)
}

impl Dense {
    fn new(order: usize, mut entries: Vec<i64>, base: IBig) -> Self {
        let least = entries.iter().copied().min().filter(|&least| least != ABSENT).unwrap_or(0);
        let mut spread = 0;
        for entry in entries.iter_mut().filter(|entry| **entry != ABSENT) {
            *entry -= least;
            spread = spread.max(*entry);
        }
        Self { order, entries, spread, base: base + least }
    }

    fn times(&self, other: &Self, limits: &Limits) -> Attempt<Self> {
        let entries = in_lanes!(limits.strategy().precision, limits, |L| self.product::<L>(other, limits))?;
        Ok(Self::new(self.order, entries, &self.base + &other.base))
    }

    fn product<L: Lane>(&self, other: &Self, limits: &Limits) -> Attempt<Vec<i64>> {
        // Two of these can be added, and any sum with one is no less than it.
        let cap = 4 * L::UNIT - 1;
        let order = self.order;
        if self.spread + other.spread >= cap {
            return Err(Overflow.into());
        }
        let narrow = |entries: &[i64], slots: &mut [L]| {
            slots.iter_mut().zip(entries).for_each(|(slot, &entry)| *slot = L::of(entry.min(cap)))
        };
        // The right factor in panels of columns, each of which stays in the cache.
        let mut panels = vec![[L::of(cap); COLUMNS]; order.div_ceil(COLUMNS) * order];
        for (index, row) in other.entries.chunks(order).enumerate() {
            row.chunks(COLUMNS)
                .enumerate()
                .for_each(|(panel, entries)| narrow(entries, &mut panels[panel * order + index]));
        }
        let multiply = |(rows, out): (&[i64], &mut [i64])| {
            let mut left = vec![[L::of(cap); ROWS]; rows.len().div_ceil(ROWS * order) * order];
            for (index, row) in rows.chunks(order).enumerate() {
                left[index / ROWS * order..]
                    .iter_mut()
                    .zip(row)
                    .for_each(|(slot, &entry)| slot[index % ROWS] = L::of(entry.min(cap)));
            }
            for (panel, right) in panels.chunks(order).enumerate() {
                for (left, out) in left.chunks(order).zip(out.chunks_mut(ROWS * order)) {
                    let tile = vectorized!(tile(left, right, L::of(cap)));
                    for (found, row) in tile.iter().zip(out.chunks_mut(order)) {
                        row[panel * COLUMNS..]
                            .iter_mut()
                            .zip(found)
                            .for_each(|(slot, &entry)| *slot = if entry.into() < cap { entry.into() } else { ABSENT });
                    }
                }
            }
        };
        let mut product = vec![ABSENT; order * order];
        let share = BAND.min(order.div_ceil(ways(limits))) * order;
        for (rows, out) in self.entries.chunks(share * ways(limits)).zip(product.chunks_mut(share * ways(limits))) {
            limits.poll()?;
            split(rows.chunks(share).zip(out.chunks_mut(share)).collect(), &multiply);
        }
        Ok(product)
    }
}

#[inline(always)]
fn tile<L: Lane>(left: &[[L; ROWS]], right: &[[L; COLUMNS]], cap: L) -> [[L; COLUMNS]; ROWS] {
    #[inline(always)]
    fn relax<L: Lane>(best: &mut [L; COLUMNS], entry: L, row: &[L; COLUMNS]) {
        for column in 0..COLUMNS {
            best[column] = best[column].min(entry.add(row[column]));
        }
    }
    // Named one by one, so that the compiler keeps them in registers.
    let [mut a, mut b, mut c, mut d] = [[cap; COLUMNS]; ROWS];
    for (entries, row) in left.iter().zip(right) {
        relax(&mut a, entries[0], row);
        relax(&mut b, entries[1], row);
        relax(&mut c, entries[2], row);
        relax(&mut d, entries[3], row);
    }
    [a, b, c, d]
}
