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
    /// `us_ft`: the US survey foot of exactly 1200/3937 m, two millionths longer than a foot.
    UsSurveyFeet,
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
            Self::UsSurveyFeet => "us_ft",
        }
    }

    /// What to multiply a length in these units by to get it in `target`.
    pub fn factor_to(self, target: Self) -> f64 {
        self.steps() / target.steps()
    }

    /// Its length in steps of 1/3937 µm. Every unit is a whole number of those, which a float holds
    /// exactly, so a factor is rounded only once.
    fn steps(self) -> f64 {
        const MICROMETER: f64 = 3_937.0;
        match self {
            Self::Millimeters => 1e3 * MICROMETER,
            Self::Centimeters => 1e4 * MICROMETER,
            Self::Meters => 1e6 * MICROMETER,
            Self::Kilometers => 1e9 * MICROMETER,
            Self::Inches => 25_400.0 * MICROMETER,
            Self::Feet => 304_800.0 * MICROMETER,
            Self::Yards => 914_400.0 * MICROMETER,
            Self::Miles => 1_609_344_000.0 * MICROMETER,
            Self::UsSurveyFeet => 1_200e6,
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
            "us_ft" | "ussurveyfeet" => Self::UsSurveyFeet,
            _ => return Err(UnknownUnits(text.to_owned())),
        })
    }
}

/// A text that names no unit of length.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown unit {0:?}; expected mm, cm, m, km, in, ft, us_ft, yd or mi")]
pub struct UnknownUnits(String);
