//! Trigonometry in degrees that is exact where the true value is: `sin(180)` is 0 and `cos(60)` is 0.5.
//!
//! Converting to radians first would lose that, because π is rounded. So an angle is reflected onto its
//! reference angle, between 0° and 90°, while it is still in degrees. For example, 210° has the reference
//! angle 30° and lies below the X axis, so its sine is -0.5. The inverse functions return a whole number
//! of degrees where the argument stands for one.

use std::f64::consts::FRAC_1_SQRT_2;

/// From this angle on, neighbouring floating-point numbers are about a turn apart, so no direction is meant.
const MAX_ANGLE: f64 = 360.0 / f64::EPSILON;

/// How near to a whole number of degrees a result of [`atan2`] must be to become that number.
const WHOLE_DEGREE_TOLERANCE: f64 = 3e-14;

const SQRT_3: f64 = 1.732_050_807_568_877_2;

/// An acute angle whose ratios are known in closed form.
struct SpecialAngle {
    degrees: f64,
    sine: f64,
    tangent: f64,
}

/// The acute angles of half an equilateral triangle and of half a square.
static SPECIAL_ANGLES: [SpecialAngle; 3] = [
    SpecialAngle { degrees: 30.0, sine: 0.5, tangent: SQRT_3 / 3.0 },
    SpecialAngle { degrees: 45.0, sine: FRAC_1_SQRT_2, tangent: 1.0 },
    SpecialAngle { degrees: 60.0, sine: SQRT_3 / 2.0, tangent: SQRT_3 },
];

fn special(degrees: f64) -> Option<&'static SpecialAngle> {
    SPECIAL_ANGLES.iter().find(|known| known.degrees == degrees)
}

/// A point on the unit circle, given by its mirror image in the first quadrant and the signs that undo
/// the mirroring.
struct Direction {
    reference: f64,
    x_sign: f64,
    y_sign: f64,
}

impl Direction {
    /// The direction of `angle` modulo `period`. Its reference angle is NaN if `angle` is too large.
    fn new(angle: f64, period: f64) -> Direction {
        // Adding zero turns a quotient of -0 into 0, which lets an angle of -0 keep its sign.
        let remainder = angle - period * ((angle / period).floor() + 0.0);
        let (reference, x_sign, y_sign) = match remainder {
            _ if angle.abs() >= MAX_ANGLE => (f64::NAN, 1.0, 1.0),
            ..=90.0 => (remainder, 1.0, 1.0),
            ..180.0 => (180.0 - remainder, -1.0, 1.0),
            ..=270.0 => (remainder - 180.0, -1.0, -1.0),
            _ => (360.0 - remainder, 1.0, -1.0),
        };
        Direction { reference, x_sign, y_sign }
    }
}

/// The leg opposite `angle` in a right triangle whose hypotenuse is 1 and whose other acute angle is
/// `complement`. It is computed from the smaller of the two, which loses less when it becomes radians.
fn opposite_leg(angle: f64, complement: f64) -> f64 {
    match special(angle) {
        Some(known) => known.sine,
        None if angle < complement => angle.to_radians().sin(),
        None => complement.to_radians().cos(),
    }
}

pub fn sin(angle: f64) -> f64 {
    let Direction { reference, y_sign, .. } = Direction::new(angle, 360.0);
    y_sign * opposite_leg(reference, 90.0 - reference)
}

pub fn cos(angle: f64) -> f64 {
    let Direction { reference, x_sign, .. } = Direction::new(angle, 360.0);
    x_sign * opposite_leg(90.0 - reference, reference)
}

pub fn tan(angle: f64) -> f64 {
    // A slope repeats after half a turn, so the direction lies in the upper half of the plane.
    let Direction { reference, x_sign, .. } = Direction::new(angle, 180.0);
    let is_on_axis = reference == 0.0 || reference == 90.0;
    x_sign
        * match special(reference) {
            Some(known) => known.tangent,
            // The slope is zero or infinite here, and takes its sign from the sine.
            None if is_on_axis => sin(angle) / cos(angle).abs(),
            None => reference.to_radians().tan(),
        }
}

/// Converts `radians` to degrees, or to the nearest whole number of degrees if `is_meant` accepts that.
fn prefer_whole(radians: f64, is_meant: impl Fn(f64) -> bool) -> f64 {
    let degrees = radians.to_degrees();
    Some(degrees.round()).filter(|&whole| is_meant(whole)).unwrap_or(degrees)
}

pub fn asin(sine: f64) -> f64 {
    prefer_whole(sine.asin(), |whole| sin(whole) == sine)
}

pub fn acos(cosine: f64) -> f64 {
    prefer_whole(cosine.acos(), |whole| cos(whole) == cosine)
}

pub fn atan(slope: f64) -> f64 {
    prefer_whole(slope.atan(), |whole| tan(whole) == slope)
}

pub fn atan2(y: f64, x: f64) -> f64 {
    let radians = y.atan2(x);
    prefer_whole(radians, |whole| (radians.to_degrees() - whole).abs() < WHOLE_DEGREE_TOLERANCE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn special_angles_are_exact() {
        assert_eq!([sin(30.0), sin(180.0), sin(-90.0), cos(60.0), cos(450.0)], [0.5, 0.0, -1.0, 0.5, 0.0]);
        assert_eq!([tan(135.0), tan(90.0), tan(-90.0)], [-1.0, f64::INFINITY, f64::NEG_INFINITY]);
        assert_eq!([asin(0.5), acos(-0.5), atan(1.0), atan2(-1.0, -1.0)], [30.0, 120.0, 45.0, -135.0]);
        assert!(sin(1e30).is_nan());
    }

    #[test]
    fn special_angles_have_their_closed_forms() {
        assert_eq!([sin(60.0), tan(60.0), tan(30.0)], [0.75f64.sqrt(), 3f64.sqrt(), 1.0 / 3.0 * 3f64.sqrt()]);
    }

    #[test]
    fn zeros_have_a_sign() {
        let zeros = [sin(0.0), sin(-0.0), sin(180.0), tan(0.0), tan(-0.0), tan(180.0), tan(360.0)];
        assert_eq!(zeros.map(f64::is_sign_negative), [false, true, true, false, true, true, false]);
    }
}
