//! Turns a [`Camera`] into a projection, and frames the model if the camera does not say how far away it is.

use nalgebra::{Isometry3, Point3, Translation3, UnitQuaternion, Vector2, Vector3};
use scadkit_objects::Bounds;

use crate::{Camera, PictureStyle, Projection, Viewport};

/// How much of the picture a framed model fills.
const FILL: f64 = 0.92;

/// A camera at the origin that looks down its Z axis.
pub(super) struct View {
    from_world: Isometry3<f64>,
    /// Half the height of the picture at a distance of 1.
    slope: f64,
    /// For parallel rays, the distance whose scale everything has.
    parallel: Option<f64>,
    /// A distance that is well beyond the whole model.
    far: f64,
    /// Nothing closer than this is drawn.
    pub near: f64,
    /// Whether everything lies in one level plane, as a drawing does.
    pub is_flat: bool,
}

impl View {
    pub fn new(
        camera: Option<Camera>,
        style: &PictureStyle,
        points: impl Iterator<Item = [f64; 3]> + Clone,
        aspect: f64,
    ) -> Self {
        let bounds = Bounds::around(points.clone());
        let is_flat = bounds.is_some_and(|bounds| bounds.size()[2] == 0.0);
        let rotation = if is_flat { [0.0; 3] } else { Camera::USUAL_ROTATION };
        let framing = Camera::Orbit { center: [0.0; 3], rotation, distance: 0.0 };
        let Viewport { center, rotation, distance, field_of_view } = camera.unwrap_or(framing).into();
        let [x, y, z] = rotation.map(f64::to_radians);
        let turn = UnitQuaternion::from_euler_angles(x, y, z).inverse();
        let slope = (style.field_of_view.unwrap_or(field_of_view) / 2.0).to_radians().tan();
        let is_parallel = style.projection == Projection::Orthogonal;
        let (turned, slopes) =
            (points.map(|it| turn * Vector3::from(it)), [aspect, 1.0].map(|it| it * slope * FILL));
        let (eye, distance) = match (distance > 0.0, is_parallel) {
            (true, _) => (turn * Vector3::from(center) + Vector3::z() * distance, distance),
            (false, false) => frame(turned, slopes),
            (false, true) => frame_parallel(turned, slopes),
        };
        let from_world = Translation3::from(-eye) * turn;
        let reach = bounds
            .map_or(0.0, |it| (from_world * Point3::from(it.min)).z.abs() + Vector3::from(it.size()).norm());
        Self {
            from_world,
            slope,
            parallel: is_parallel.then_some(distance),
            far: distance + reach,
            near: if is_parallel { f64::MIN } else { distance / 1e3 },
            is_flat,
        }
    }

    pub fn seen(&self, point: [f64; 3]) -> Point3<f64> {
        self.from_world * Point3::from(point)
    }

    /// Half the height of what the picture shows at the depth of a point.
    pub fn half_height(&self, point: &Point3<f64>) -> f64 {
        self.slope * self.parallel.unwrap_or(point.z.abs())
    }

    /// Where a point is in the picture, in half heights from its middle.
    pub fn project(&self, point: &Point3<f64>) -> Vector2<f64> {
        point.coords.xy() / self.half_height(point)
    }

    /// A positive measure that grows toward the camera, and changes evenly across the image of a triangle.
    pub fn nearness(&self, point: &Point3<f64>) -> f64 {
        if self.parallel.is_some() { 1.0 + point.z / self.far } else { -1.0 / point.z }
    }

    /// The direction in which the camera sees a point. A step along it changes the point's depth by its distance.
    pub fn ray(&self, point: &Point3<f64>) -> Vector3<f64> {
        self.parallel.map_or(point.coords, |distance| Vector3::z() * -distance)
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

/// With parallel rays, depth changes nothing, so the points are framed as if they lay in the plane of the foremost.
fn frame_parallel(
    points: impl Iterator<Item = Vector3<f64>> + Clone,
    slopes: [f64; 2],
) -> (Vector3<f64>, f64) {
    let front = points.clone().map(|point| point.z).fold(f64::MIN, f64::max);
    frame(points.map(|point| Vector3::new(point.x, point.y, front)), slopes)
}
