//! Formats numbers as OpenSCAD prints them: 1/3 as `0.333333`, and 1234567 as `1.23457e+6`.

use std::fmt::{self, Display, Formatter};

/// A number that displays with six significant digits, and with an exponent below 1e-5 and from 1e6 up.
pub struct Rounded(pub f64);

impl Display for Rounded {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let number = self.0;
        if number.is_nan() {
            return f.write_str("nan");
        }
        if number.is_infinite() {
            return f.write_str(if number < 0.0 { "-inf" } else { "inf" });
        }
        if number.abs() < 1e6 && number.fract() == 0.0 {
            return (number as i32).fmt(f);
        }
        // Rust rounds an exact half to even, OpenSCAD away from zero.
        let seven_digits = format!("{:.6e}", number.abs());
        let is_half = &seven_digits[7..8] == "5" && format!("{:.30e}", number.abs())[8..32] == "0".repeat(24);
        let scientific = format!("{:.5e}", if is_half { number.abs().next_up() } else { number.abs() });
        let (mantissa, exponent) = scientific.split_once('e').ok_or(fmt::Error)?;
        let exponent: i32 = exponent.parse().map_err(|_| fmt::Error)?;
        let sign = if number < 0.0 { "-" } else { "" };
        if (-5..6).contains(&exponent) {
            // The shortest text that reads back as the rounded number has no trailing zeros.
            write!(f, "{sign}{}", scientific.parse::<f64>().map_err(|_| fmt::Error)?)
        } else {
            write!(f, "{sign}{}e{exponent:+}", mantissa.trim_end_matches('0').trim_end_matches('.'))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Rounded;

    #[test]
    fn numbers_print_with_six_digits() {
        for (number, text) in [
            (-0.0, "0"),
            (1.0 / 3.0, "0.333333"),
            (-2.5, "-2.5"),
            (999_999.0, "999999"),
            (999_999.5, "1e+6"),
            (1_234_567.0, "1.23457e+6"),
            (100_000.5, "100001"),
            (0.000_012_5, "0.0000125"),
            (1e-6, "1e-6"),
            (f64::NEG_INFINITY, "-inf"),
        ] {
            assert_eq!(Rounded(number).to_string(), text);
        }
    }
}
