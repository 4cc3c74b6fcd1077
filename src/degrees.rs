//! Trigonometry in degrees that is exact where the true value is: `sin(180)` is 0 and `cos(60)` is 0.5.

use std::f64::consts::FRAC_1_SQRT_2;

/// From here on, neighbouring numbers are more than a turn apart.
const MEANINGLESS: f64 = 360.0 * (1u64 << 52) as f64;

/// The angle's mirror image in 0 to 90, and the signs of its sine and cosine.
fn first_quadrant(angle: f64) -> (f64, f64, f64) {
    match reduce(angle, 360.0) {
        angle if angle <= 90.0 => (angle, 1.0, 1.0),
        angle if angle < 180.0 => (180.0 - angle, 1.0, -1.0),
        angle if angle <= 270.0 => (angle - 180.0, -1.0, -1.0),
        angle => (360.0 - angle, -1.0, 1.0),
    }
}

fn reduce(angle: f64, period: f64) -> f64 {
    if (0.0..period).contains(&angle) {
        angle
    } else if angle.abs() < MEANINGLESS {
        angle - period * (angle / period).floor()
    } else {
        f64::NAN
    }
}

/// The sine of one of two angles that add up to 90, computed from the smaller, which is more precise.
fn acute_sine(angle: f64, complement: f64) -> f64 {
    match angle {
        30.0 => 0.5,
        45.0 => FRAC_1_SQRT_2,
        60.0 => 0.75f64.sqrt(),
        _ if angle < complement => angle.to_radians().sin(),
        _ => complement.to_radians().cos(),
    }
}

pub fn sin(angle: f64) -> f64 {
    let (angle, sign, _) = first_quadrant(angle);
    sign * acute_sine(angle, 90.0 - angle)
}

pub fn cos(angle: f64) -> f64 {
    let (angle, _, sign) = first_quadrant(angle);
    sign * acute_sine(90.0 - angle, angle)
}

pub fn tan(angle: f64) -> f64 {
    let reduced = reduce(angle, 180.0);
    let (acute, sign) = if reduced > 90.0 { (180.0 - reduced, -1.0) } else { (reduced, 1.0) };
    sign * match acute {
        0.0 | 90.0 => sin(angle) / cos(angle).abs().copysign(if acute == 0.0 { 1.0 } else { sign }),
        30.0 => 1.0 / 3.0 * 3f64.sqrt(),
        45.0 => 1.0,
        60.0 => 3f64.sqrt(),
        _ => acute.to_radians().tan(),
    }
}

/// Prefers the whole angle that `forward` maps to exactly `value`.
fn inverse(value: f64, radians: f64, forward: fn(f64) -> f64) -> f64 {
    let angle = radians.to_degrees();
    if forward(angle.round()) == value { angle.round() } else { angle }
}

pub fn asin(value: f64) -> f64 {
    inverse(value, value.asin(), sin)
}

pub fn acos(value: f64) -> f64 {
    inverse(value, value.acos(), cos)
}

pub fn atan(value: f64) -> f64 {
    inverse(value, value.atan(), tan)
}

pub fn atan2(y: f64, x: f64) -> f64 {
    let angle = y.atan2(x).to_degrees();
    if (angle - angle.round()).abs() < 3e-14 { angle.round() } else { angle }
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
}
