//! Units of length.

use std::fmt;
use std::str::FromStr;

/// A unit of length. Parses from its symbol or its name, and displays as its symbol.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Units {
    /// `mm`
    #[default]
    Millimeters,
    /// `cm`
    Centimeters,
    /// `m`
    Meters,
    /// `km`
    Kilometers,
    /// `in`
    Inches,
    /// `ft`
    Feet,
    /// `yd`
    Yards,
    /// `mi`
    Miles,
}

impl Units {
    /// The symbol, as Speckle writes it.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Millimeters => "mm",
            Self::Centimeters => "cm",
            Self::Meters => "m",
            Self::Kilometers => "km",
            Self::Inches => "in",
            Self::Feet => "ft",
            Self::Yards => "yd",
            Self::Miles => "mi",
        }
    }

    /// What to multiply a length in these units by to get it in `target`.
    pub fn factor_to(self, target: Self) -> f64 {
        self.micrometers() / target.micrometers()
    }

    // Every unit is a whole number of micrometres, so a factor is rounded only once.
    fn micrometers(self) -> f64 {
        match self {
            Self::Millimeters => 1e3,
            Self::Centimeters => 1e4,
            Self::Meters => 1e6,
            Self::Kilometers => 1e9,
            Self::Inches => 25_400.0,
            Self::Feet => 304_800.0,
            Self::Yards => 914_400.0,
            Self::Miles => 1_609_344_000.0,
        }
    }
}

impl fmt::Display for Units {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.symbol())
    }
}

impl FromStr for Units {
    type Err = UnknownUnits;

    fn from_str(text: &str) -> Result<Self, UnknownUnits> {
        Ok(match text.to_ascii_lowercase().as_str() {
            // To Speckle, "mil" is a millimetre and not a thousandth of an inch.
            "mm" | "mil" | "millimeter" | "millimeters" | "millimetre" | "millimetres" => Self::Millimeters,
            "cm" | "centimeter" | "centimeters" | "centimetre" | "centimetres" => Self::Centimeters,
            "m" | "meter" | "meters" | "metre" | "metres" => Self::Meters,
            "km" | "kilometer" | "kilometers" | "kilometre" | "kilometres" => Self::Kilometers,
            "in" | "inch" | "inches" => Self::Inches,
            "ft" | "foot" | "feet" => Self::Feet,
            "yd" | "yard" | "yards" => Self::Yards,
            "mi" | "mile" | "miles" => Self::Miles,
            _ => return Err(UnknownUnits(text.to_owned())),
        })
    }
}

/// A text that names no unit of length.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown unit {0:?}; expected mm, cm, m, km, in, ft, yd or mi")]
pub struct UnknownUnits(String);
