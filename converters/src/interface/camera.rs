//! Where a picture is taken from.

use std::str::FromStr;

/// Where a picture is taken from. Parses from the seven or six numbers of OpenSCAD's `--camera`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Camera {
    /// As `$vpt`, `$vpr` and `$vpd`.
    Orbit {
        /// The point in the middle of the picture.
        center: [f64; 3],
        /// Degrees about X, Y and Z, starting from a view from above.
        rotation: [f64; 3],
        /// How far away the camera is. With 0, the model is framed.
        distance: f64,
    },
    /// Upright, and looking from one point at another.
    LookAt {
        /// Where the camera is.
        eye: [f64; 3],
        /// The point in the middle of the picture.
        center: [f64; 3],
    },
}

impl Camera {
    /// The angles that OpenSCAD starts with.
    pub const USUAL_ROTATION: [f64; 3] = [55.0, 0.0, 25.0];
}

impl FromStr for Camera {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |word: &str| word.trim().parse().ok().filter(|number: &f64| number.is_finite());
        match text.split(',').map(number).collect::<Option<Vec<_>>>().as_deref() {
            Some(&[x, y, z, a, b, c, distance]) => {
                Ok(Self::Orbit { center: [x, y, z], rotation: [a, b, c], distance })
            }
            Some(&[x, y, z, a, b, c]) if [x, y, z] != [a, b, c] => {
                Ok(Self::LookAt { eye: [x, y, z], center: [a, b, c] })
            }
            _ => Err("expected X,Y,Z,RX,RY,RZ,DISTANCE, or the X,Y,Z of the eye and those of another point"
                .to_owned()),
        }
    }
}
