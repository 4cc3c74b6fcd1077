//! Sorts values into numbered groups that share one allocation, by a counting sort.

use std::ops::{Index, IndexMut};

/// A list of values for each number below some count.
pub(crate) struct Groups<T> {
    /// Group `n` is `values[starts[n]..starts[n + 1]]`.
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    /// Puts each value into the group of its number, in the order of the entries.
    pub fn new(count: usize, entries: impl Iterator<Item = (u32, T)> + Clone) -> Groups<T> {
        // The starts are found one place too far, so that filling the groups moves each to its own place.
        let mut starts = vec![0; count + 2];
        entries.clone().for_each(|(group, _)| starts[group as usize + 2] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut values = vec![T::default(); total as usize];
        entries.for_each(|(group, value)| {
            let next = &mut starts[group as usize + 1];
            values[*next as usize] = value;
            *next += 1;
        });
        starts.pop();
        Groups { starts, values }
    }
}

impl<T> Index<u32> for Groups<T> {
    type Output = [T];

    #[inline]
    fn index(&self, group: u32) -> &[T] {
        &self.values[self.starts[group as usize] as usize..self.starts[group as usize + 1] as usize]
    }
}

impl<T> IndexMut<u32> for Groups<T> {
    #[inline]
    fn index_mut(&mut self, group: u32) -> &mut [T] {
        &mut self.values[self.starts[group as usize] as usize..self.starts[group as usize + 1] as usize]
    }
}
