//! How a picture looks, apart from where it is taken from.

use std::str::FromStr;

use scadkit_objects::Color;

/// The lens and the colours of a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PictureStyle {
    /// Whether far things look smaller.
    pub projection: Projection,
    /// The angle from the top of the picture to its bottom, as `$vpf`. The default is 22.5 degrees.
    pub field_of_view: Option<f64>,
    /// The default is yellow on white.
    pub colors: Option<ColorScheme>,
    /// Leave the background out, and give the file an alpha channel.
    pub transparent: bool,
}

/// How space is mapped to a picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Projection {
    /// As the eye sees it.
    #[default]
    Perspective,
    /// Along parallel rays. All has the size that it would have in perspective at the camera's distance.
    Orthogonal,
}

/// The colours of the background, and of shapes that have none. Parses from the name of one of OpenSCAD's schemes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColorScheme {
    /// The background at the top of the picture, and at its bottom.
    pub background: [Color; 2],
    /// The colour of solids.
    pub solid: Color,
    /// The colour of a 2D model.
    pub flat: Color,
    /// The colour of both in OpenSCAD's preview.
    pub preview: Color,
}

/// The top and the bottom of the background, and the colours `solid`, `flat` and `preview`.
const SCHEMES: [(&str, [u32; 5]); 14] = [
    ("Cornfield", [0xffffe5, 0xffffe5, 0xf9d72c, 0x00bf99, 0xf9d72c]),
    ("Metallic", [0xaaaaff, 0xaaaaff, 0xddddff, 0x00bf99, 0xddddff]),
    ("Sunset", [0xaa4444, 0xaa4444, 0xffaaaa, 0x00bf99, 0xffaaaa]),
    ("Starnight", [0x000000, 0x000000, 0xffffe0, 0x9370db, 0xffffe0]),
    ("BeforeDawn", [0x333333, 0x333333, 0xcccccc, 0x00bf99, 0xcccccc]),
    ("Nature", [0xfafafa, 0xfafafa, 0x16a085, 0x00bf99, 0x16a085]),
    ("Daylight Gem", [0xf0f0f0, 0xf0f0f0, 0x02daf7, 0x0498cf, 0x02daf7]),
    ("Nocturnal Gem", [0x0c0c0c, 0x0c0c0c, 0x02daf7, 0x0498cf, 0x02daf7]),
    ("DeepOcean", [0x333333, 0x333333, 0xeeeeee, 0x9370db, 0xeeeeee]),
    ("Solarized", [0xfdf6e3, 0xfdf6e3, 0xb58800, 0x6c71c4, 0xb58800]),
    ("Tomorrow", [0xf8f8f8, 0xf8f8f8, 0x3e999f, 0x718c00, 0x4271ae]),
    ("Tomorrow Night", [0x1d1f21, 0x1d1f21, 0x8abeb7, 0xb5bd68, 0x81a2be]),
    ("ClearSky", [0x87ceeb, 0xc9e9f6, 0xffec5e, 0x00bf99, 0xf9d72c]),
    ("Monotone", [0xffffe5, 0xffffe5, 0xf9d72c, 0x00bf99, 0xf9d72c]),
];

impl ColorScheme {
    fn new(colors: [u32; 5]) -> Self {
        let [top, bottom, solid, flat, preview] = colors.map(|rgb| Color::from_argb(0xff << 24 | rgb));
        Self { background: [top, bottom], solid, flat, preview }
    }

    /// The scheme as OpenSCAD's preview uses it.
    #[must_use]
    pub fn previewed(self) -> Self {
        Self { solid: self.preview, flat: self.preview, ..self }
    }
}

/// OpenSCAD's default, Cornfield.
impl Default for ColorScheme {
    fn default() -> Self {
        Self::new(SCHEMES[0].1)
    }
}

impl FromStr for ColorScheme {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = SCHEMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        let names = || format!("the schemes are {}", SCHEMES.map(|(name, _)| name).join(", "));
        found.map(|&(_, colors)| Self::new(colors)).ok_or_else(names)
    }
}
