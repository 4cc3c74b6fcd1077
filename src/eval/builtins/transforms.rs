//! The modules `translate`, `rotate`, `scale`, `mirror` and `multmatrix`, each of which gives an affine
//! matrix.
//!
//! Invalid arguments are reported, and then have the effect that they have in OpenSCAD.

use nalgebra::{Matrix3, Matrix4, Vector3};

use super::BuiltinModule;
use super::invocation::Invocation;
use crate::degrees::{cos, sin};
use crate::eval::state::Outcome;
use crate::eval::value::Value;
use crate::tree::NodeKind;

pub const MODULES: &[BuiltinModule] = &[
    BuiltinModule::operator("translate", &["v"], &[], translate),
    BuiltinModule::operator("rotate", &["a", "v"], &[], rotate),
    BuiltinModule::operator("scale", &["v"], &[], scale),
    BuiltinModule::operator("mirror", &["v"], &[], mirror),
    BuiltinModule::operator("multmatrix", &["m"], &[], multmatrix),
];

/// Makes the node for a matrix. If the matrix is not finite, the children are left out.
fn transform(call: &mut Invocation, matrix: Matrix4<f64>) -> Outcome<NodeKind> {
    if matrix.iter().all(|entry| entry.is_finite()) {
        return Ok(NodeKind::Transform(matrix.into()));
    }
    call.warn("has a number that is not finite, so its children are left out").map(|()| NodeKind::Nothing)
}

/// Reads the argument `v`, where `z` completes a list of two. If it is invalid, the result is `vector`,
/// overwritten with the entries before the first that is not a number, as in OpenSCAD.
fn read_vector(call: &mut Invocation, given: &Value, mut vector: [f64; 3], z: f64) -> Outcome<Vector3<f64>> {
    if let Some(whole) = given.vector(z) {
        return Ok(whole.into());
    }
    call.reject("v", "a list of 2 or 3 numbers", given)?;
    match given.items() {
        [_, _] => vector[2] = z,
        three @ [_, _, _] => {
            vector.iter_mut().zip(three.iter().map_while(Value::number)).for_each(|(to, x)| *to = x)
        }
        _ => {}
    }
    Ok(vector.into())
}

fn translate(call: &mut Invocation) -> Outcome<NodeKind> {
    let [v] = call.arguments();
    match v.vector(0.0).filter(|offset| offset.iter().all(|x| x.is_finite())) {
        Some(offset) => transform(call, Matrix4::new_translation(&offset.into())),
        None => call.reject("v", "a list of 2 or 3 finite numbers", v).map(|()| NodeKind::Group),
    }
}

fn scale(call: &mut Invocation) -> Outcome<NodeKind> {
    let [v] = call.arguments();
    let factors = match v.number() {
        Some(factor) => Vector3::repeat(factor),
        None => read_vector(call, v, [1.0; 3], 1.0)?,
    };
    transform(call, Matrix4::new_nonuniform_scaling(&factors))
}

fn mirror(call: &mut Invocation) -> Outcome<NodeKind> {
    let [v] = call.arguments();
    let normal = read_vector(call, v, [1.0, 0.0, 0.0], 0.0)?;
    if normal == Vector3::zeros() {
        return Ok(NodeKind::Group);
    }
    transform(
        call,
        (Matrix3::identity() - 2.0 * normal * normal.transpose() / normal.norm_squared()).to_homogeneous(),
    )
}

fn rotate(call: &mut Invocation) -> Outcome<NodeKind> {
    let [a, v] = call.arguments();
    let rotation = if let Some(angles) = a.list() {
        if angles.len() > 3 || angles.iter().any(|angle| angle.finite().is_none()) {
            call.reject("a", "up to 3 finite numbers", a)?;
        } else if !v.is_undef() {
            call.warn("ignores `v`, because `a` is a list")?;
        }
        // OpenSCAD reads the angles from the last, and repeats one for an entry that is no number.
        let mut angle = 0.0;
        angles.iter().take(3).enumerate().rev().fold(Matrix3::identity(), |rotation, (axis, given)| {
            angle = given.number().unwrap_or(angle);
            rotation * about_axis(axis, angle)
        })
    } else {
        if a.finite().is_none() {
            call.reject("a", "a finite number or a list", a)?;
        }
        let axis = if v.is_undef() { Vector3::z() } else { read_vector(call, v, [0.0, 0.0, 1.0], 0.0)? };
        about(axis, a.finite().unwrap_or(0.0))
    };
    transform(call, rotation.to_homogeneous())
}

/// Returns the rotation about the coordinate axis with this index.
fn about_axis(axis: usize, angle: f64) -> Matrix3<f64> {
    let (first, second) = ((axis + 1) % 3, (axis + 2) % 3);
    let mut rotation = Matrix3::identity();
    (rotation[(first, first)], rotation[(second, second)]) = (cos(angle), cos(angle));
    (rotation[(first, second)], rotation[(second, first)]) = (-sin(angle), sin(angle));
    rotation
}

/// Returns the rotation about any axis, by Rodrigues' formula. A zero axis gives no rotation.
fn about(axis: Vector3<f64>, angle: f64) -> Matrix3<f64> {
    if axis.norm_squared() > 0.0 {
        let along = axis * ((1.0 - cos(angle)) / axis.norm_squared()) * axis.transpose();
        along + Matrix3::identity() * cos(angle) + (axis.normalize() * sin(angle)).cross_matrix()
    } else {
        Matrix3::identity()
    }
}

fn multmatrix(call: &mut Invocation) -> Outcome<NodeKind> {
    let [m] = call.arguments();
    let entry = |row: usize, column: usize| m.items().get(row)?.items().get(column)?.number();
    let given = Matrix4::from_fn(|row, column| entry(row, column).unwrap_or(f64::from(row == column)));
    let mut matrix = given / given.m44;
    if matrix.iter().all(|entry| entry.is_finite()) {
        // OpenSCAD has no perspective.
        matrix.set_row(3, &Matrix4::identity().row(3));
    }
    transform(call, matrix)
}
