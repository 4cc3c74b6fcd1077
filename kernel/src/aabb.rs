//! Defines points, and the axis-aligned boxes around them.

/// A point or a direction in space.
pub type Vector = nalgebra::Vector3<f64>;

/// An axis-aligned bounding box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Aabb {
    pub min: Vector,
    pub max: Vector,
}

impl Aabb {
    pub const EMPTY: Aabb = Aabb {
        min: Vector::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        max: Vector::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    #[inline]
    pub fn around(points: impl IntoIterator<Item = Vector>) -> Aabb {
        points.into_iter().fold(Aabb::EMPTY, |bounds, point| bounds.union(&Aabb { min: point, max: point }))
    }

    #[inline]
    pub fn union(&self, other: &Aabb) -> Aabb {
        Aabb { min: self.min.zip_map(&other.min, lesser), max: self.max.zip_map(&other.max, greater) }
    }

    #[inline]
    pub fn grown(&self, margin: f64) -> Aabb {
        Aabb { min: self.min.add_scalar(-margin), max: self.max.add_scalar(margin) }
    }

    #[inline]
    pub fn meets(&self, other: &Aabb) -> bool {
        // One branch at the end is faster than six that the processor cannot predict.
        (0..3).fold(true, |meets, axis| {
            meets & (self.min[axis] <= other.max[axis]) & (other.min[axis] <= self.max[axis])
        })
    }

    #[inline]
    pub fn center(&self) -> Vector {
        (self.min + self.max) * 0.5
    }

    #[inline]
    pub fn size(&self) -> Vector {
        self.max - self.min
    }

    /// The largest absolute coordinate, which sets the size of rounding errors.
    pub fn magnitude(&self) -> f64 {
        self.min.amax().max(self.max.amax())
    }
}

/// The smaller of two numbers. Unlike `f64::min`, this is one instruction, as it need not skip a NaN.
#[inline]
pub(crate) fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The larger of two numbers, as [`lesser`] gives the smaller.
#[inline]
pub(crate) fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The least and the greatest of some numbers.
#[inline]
pub(crate) fn range(numbers: impl Iterator<Item = f64>) -> [f64; 2] {
    numbers.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], it| [lesser(low, it), greater(high, it)])
}

/// The two axes to look at a plane through, such that it is least foreshortened and counter-clockwise stays so.
#[inline]
pub(crate) fn view_axes(normal: &Vector) -> [usize; 2] {
    let axis = normal.iamax();
    let [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
    if normal[axis] > 0.0 { [u, v] } else { [v, u] }
}
