//! The colours in the two spare bytes of each triangle of binary STL.
//!
//! Both conventions have five bits for each channel. VisCAM and SolidView put blue lowest, and set the
//! top bit for a colour. Materialise puts red lowest, sets the top bit for the colour of the whole
//! part, and states that one in the header after `COLOR=`.

use scadkit_objects::Color;

const TOP_BIT: u16 = 0x8000;
/// Two spaces, as old versions of Blender write, and what C runtimes fill unused memory with.
const FILLERS: [u16; 5] = [0, 0x2020, 0xcccc, 0xcdcd, 0xffff];

#[derive(Clone, Copy)]
pub(super) enum Convention {
    NoColors,
    /// The bytes fit neither convention, though some look like colours.
    Unknown,
    VisCam,
    /// With the colour of the whole part.
    Materialise(Color),
    /// Only the header has a colour.
    Overall(Color),
}

impl Convention {
    pub fn of(header: &[u8], attributes: impl Iterator<Item = u16> + Clone) -> Self {
        let is_filler = FILLERS.iter().any(|&filler| attributes.clone().all(|it| it == filler));
        let overall = header.windows(10).find_map(|window| match *window.strip_prefix(b"COLOR=")? {
            // Nobody means a part to be invisible.
            [red, green, blue, 0] => Some(Color::rgb(red, green, blue)),
            [red, green, blue, alpha] => Some(Color { red, green, blue, alpha }),
            _ => None,
        });
        match overall {
            Some(color) if is_filler => Self::Overall(color),
            Some(color) => Self::Materialise(color),
            None if is_filler || attributes.clone().all(|it| it < TOP_BIT) => Self::NoColors,
            // A triangle without a colour has zero, so other values show counters or leftover memory.
            None if attributes.clone().any(|it| (1..TOP_BIT).contains(&it)) => Self::Unknown,
            None => Self::VisCam,
        }
    }

    pub fn color(self, attribute: u16) -> Option<Color> {
        let bits = [0, 5, 10].map(|shift| (attribute >> shift & 31) as u8);
        let [low, middle, high] = bits.map(|it| it << 3 | it >> 2);
        match self {
            Self::NoColors | Self::Unknown => None,
            Self::VisCam => (attribute >= TOP_BIT).then(|| Color::rgb(high, middle, low)),
            Self::Overall(color) => Some(color),
            Self::Materialise(overall) => {
                // Fusion repeats the part's colour on each triangle, where it has fewer bits.
                let channels = [overall.red, overall.green, overall.blue];
                let repeats = channels.iter().zip(bits).all(|(full, short)| (full >> 3).abs_diff(short) <= 1);
                Some(if attribute >= TOP_BIT || repeats { overall } else { Color::rgb(low, middle, high) })
            }
        }
    }
}
