//! Where a picture is taken from.

use std::str::FromStr;

use nalgebra::Vector3;
use scadkit_objects::Bounds;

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

/// A view as a script sees it, in its `$vp…` variables. The default is OpenSCAD's.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Viewport {
    /// `$vpt`: the point in the middle of the picture.
    pub center: [f64; 3],
    /// `$vpr`: degrees about X, Y and Z, starting from a view from above.
    pub rotation: [f64; 3],
    /// `$vpd`: how far the camera is from that point.
    pub distance: f64,
    /// `$vpf`: the degrees from the top of the picture to its bottom.
    pub field_of_view: f64,
}

impl Default for Viewport {
    fn default() -> Self {
        Self { center: [0.0; 3], rotation: Camera::USUAL_ROTATION, distance: 140.0, field_of_view: 22.5 }
    }
}

impl Viewport {
    /// The same view with each angle from 0 to 360 degrees, which is how OpenSCAD reports it.
    #[must_use]
    pub fn normalized(self) -> Self {
        Self { rotation: self.rotation.map(|angle| angle.rem_euclid(360.0) + 0.0), ..self }
    }

    /// Moves the camera back until the sphere around `bounds` fits the height of the picture, as `--viewall`
    /// does. With `autocenter`, it is first aimed at their middle.
    #[must_use]
    pub fn showing(self, bounds: Bounds, autocenter: bool) -> Self {
        let middle = (Vector3::from(bounds.min) + Vector3::from(bounds.max)) / 2.0;
        let center = if autocenter { middle.into() } else { self.center };
        let radius = (middle - Vector3::from(center)).norm() + Vector3::from(bounds.size()).norm() / 2.0;
        Self { center, distance: radius / (self.field_of_view / 2.0).to_radians().sin(), ..self }
    }
}

impl From<Camera> for Viewport {
    fn from(camera: Camera) -> Self {
        let (center, rotation, distance) = match camera {
            Camera::Orbit { center, rotation, distance } => (center, rotation, distance),
            Camera::LookAt { eye, center } => {
                let back = Vector3::from(eye) - Vector3::from(center);
                let tilt = back.xy().norm().atan2(back.z);
                // From straight below, OpenSCAD has Y pointing up the picture, as it has from above.
                let turn = if back.xy().norm() > 0.0 { back.x.atan2(-back.y) } else { tilt };
                (center, [tilt, 0.0, turn].map(f64::to_degrees), back.norm())
            }
        };
        Self { center, rotation, distance, ..Self::default() }
    }
}

impl From<Viewport> for Camera {
    fn from(Viewport { center, rotation, distance, .. }: Viewport) -> Self {
        Self::Orbit { center, rotation, distance }
    }
}
