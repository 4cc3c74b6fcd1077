//! Finds the points that equal a given one but for rounding, by hashing them into the cells of a grid.

use rustc_hash::FxHashMap;

/// A spatial hash that stores a value at each point.
pub struct PointGrid<T> {
    tolerance: f64,
    cells: FxHashMap<[i64; 3], Vec<([f64; 3], T)>>,
}

impl<T> PointGrid<T> {
    pub fn new(tolerance: f64, entries: impl IntoIterator<Item = ([f64; 3], T)>) -> Self {
        let mut grid = PointGrid { tolerance, cells: FxHashMap::default() };
        for (point, value) in entries {
            grid.cells.entry(grid.cell(point, 0.0)).or_default().push((point, value));
        }
        grid
    }

    /// Returns the values whose points are within the tolerance of `point` along each axis.
    pub fn at(&self, point: [f64; 3]) -> impl Iterator<Item = &T> {
        let (low, high) = (self.cell(point, -self.tolerance), self.cell(point, self.tolerance));
        let cells = (low[0]..=high[0]).flat_map(move |x| {
            (low[1]..=high[1]).flat_map(move |y| (low[2]..=high[2]).map(move |z| [x, y, z]))
        });
        let is_near =
            move |other: &[f64; 3]| (0..3).all(|axis| (other[axis] - point[axis]).abs() <= self.tolerance);
        cells
            .filter_map(|cell| self.cells.get(&cell))
            .flatten()
            .filter(move |it| is_near(&it.0))
            .map(|it| &it.1)
    }

    /// A cell is 16 tolerances wide, so that most searches look into only one cell.
    fn cell(&self, point: [f64; 3], offset: f64) -> [i64; 3] {
        point.map(|coordinate| ((coordinate + offset) / (16.0 * self.tolerance)).round() as i64)
    }
}
