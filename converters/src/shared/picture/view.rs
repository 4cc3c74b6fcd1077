//! Turns a [`Camera`] into a projection, and frames the model if the camera does not say how far away it is.

use nalgebra::{Isometry3, Point3, Translation3, UnitQuaternion, Vector3};
use scadkit_objects::Bounds;

use crate::Camera;

/// OpenSCAD's vertical field of view, in degrees.
const FIELD_OF_VIEW: f64 = 22.5;
/// How much of the picture a framed model fills.
const FILL: f64 = 0.92;

/// A camera at the origin that looks down its Z axis.
pub(super) struct View {
    from_world: Isometry3<f64>,
    /// Half the height of the picture at a distance of 1.
    pub slope: f64,
    /// Nothing closer than this is drawn.
    pub near: f64,
    /// Whether everything lies in one level plane, as a drawing does.
    pub is_flat: bool,
}

impl View {
    pub fn new(camera: Option<Camera>, points: impl Iterator<Item = [f64; 3]> + Clone, aspect: f64) -> Self {
        let is_flat = Bounds::around(points.clone()).is_some_and(|bounds| bounds.size()[2] == 0.0);
        let (center, rotation, distance) = match camera {
            Some(Camera::Orbit { center, rotation, distance }) => (center, rotation, distance),
            Some(Camera::LookAt { eye, center }) => {
                let back = Vector3::from(eye) - Vector3::from(center);
                let turn = if back.xy().norm() > 0.0 { back.x.atan2(-back.y) } else { 0.0 };
                (center, [back.xy().norm().atan2(back.z), 0.0, turn].map(f64::to_degrees), back.norm())
            }
            None => ([0.0; 3], if is_flat { [0.0; 3] } else { Camera::USUAL_ROTATION }, 0.0),
        };
        let [x, y, z] = rotation.map(f64::to_radians);
        let turn = UnitQuaternion::from_euler_angles(x, y, z).inverse();
        let slope = (FIELD_OF_VIEW / 2.0).to_radians().tan();
        let (eye, distance) = match distance > 0.0 {
            true => (turn * Vector3::from(center) + Vector3::z() * distance, distance),
            false => {
                frame(points.map(|it| turn * Vector3::from(it)), [aspect, 1.0].map(|it| it * slope * FILL))
            }
        };
        Self { from_world: Translation3::from(-eye) * turn, slope, near: distance / 1e3, is_flat }
    }

    pub fn seen(&self, point: [f64; 3]) -> Point3<f64> {
        self.from_world * Point3::from(point)
    }
}

/// The nearest place from which all points lie within `slopes`, and how far that is from the foremost.
fn frame(points: impl Iterator<Item = Vector3<f64>>, slopes: [f64; 2]) -> (Vector3<f64>, f64) {
    // Each side of the view is a plane, pushed in until it touches a point.
    let (mut sides, mut front) = ([[f64::MIN; 2]; 2], f64::MIN);
    for point in points {
        for (axis, [high, low]) in sides.iter_mut().enumerate() {
            *high = high.max(point[axis] + slopes[axis] * point.z);
            *low = low.max(-point[axis] + slopes[axis] * point.z);
        }
        front = front.max(point.z);
    }
    let [x, y] = sides.map(|[high, low]| (high - low) / 2.0);
    let [across, upright] = [0, 1].map(|axis| (sides[axis][0] + sides[axis][1]) / (2.0 * slopes[axis]));
    let z = across.max(upright);
    (Vector3::new(x, y, z), z - front)
}
