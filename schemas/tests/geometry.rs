//! Meshes, curves, transforms and units on their own.

use scadkit_objects::{Color, GeometryError, Mesh, Polyline, Transform, Units};

/// A solid of height 2 over a counter-clockwise outline.
fn prism(outline: &[[f64; 2]]) -> Mesh {
    let n = outline.len() as u32;
    let vertices = [0.0, 2.0].iter().flat_map(|&z| outline.iter().map(move |&[x, y]| [x, y, z])).collect();
    let caps = [(0..n).rev().collect(), (n..2 * n).collect()];
    let sides = (0..n).map(|i| vec![i, (i + 1) % n, (i + 1) % n + n, i + n]);
    Mesh::from_faces(vertices, caps.into_iter().chain(sides)).unwrap()
}

fn triangulated(mesh: &Mesh) -> Mesh {
    Mesh::from_triangles(mesh.vertices().to_vec(), mesh.triangles().into_owned()).unwrap()
}

const U_SHAPE: [[f64; 2]; 8] =
    [[0., 0.], [3., 0.], [3., 3.], [2., 3.], [2., 1.], [1., 1.], [1., 3.], [0., 3.]];

#[test]
fn concave_faces_triangulate_from_any_starting_corner() {
    for start in 0..U_SHAPE.len() {
        let mut outline = U_SHAPE;
        outline.rotate_left(start);
        let mesh = prism(&outline);
        assert_eq!((mesh.volume(), mesh.area()), (14.0, 46.0));
        assert!(triangulated(&mesh).is_closed());
    }
}

#[test]
fn corners_on_straight_edges_leave_no_cracks() {
    let unit_steps = |(from, to): (&[f64; 2], &[f64; 2])| {
        let ([x, y], [dx, dy]) = (*from, [to[0] - from[0], to[1] - from[1]]);
        let length = dx.abs() + dy.abs();
        (0..length as u32).map(f64::from).map(move |step| [x + step * dx / length, y + step * dy / length])
    };
    let mut outline: Vec<_> =
        U_SHAPE.iter().zip(U_SHAPE.iter().cycle().skip(1)).flat_map(unit_steps).collect();
    for _ in 0..outline.len() {
        outline.rotate_left(1);
        let mesh = prism(&outline);
        assert_eq!(mesh.triangles().len(), mesh.triangle_count());
        assert_eq!(mesh.area(), 46.0);
        assert!(triangulated(&mesh).is_closed());
    }
}

#[test]
fn triangles_and_larger_faces_mix() {
    let faces = [vec![0, 1, 2], vec![2, 1, 0], vec![0, 1, 2, 3], vec![1, 2, 3]];
    let mesh = Mesh::from_faces(vec![[0.0; 3]; 4], &faces).unwrap();
    assert_eq!(mesh.faces().collect::<Vec<_>>(), faces);
    assert_eq!((mesh.triangle_count(), mesh.triangles().len()), (5, 5));
}

#[test]
fn closedness_goes_by_position_and_direction() {
    let solid = prism(&U_SHAPE);
    let corners: Vec<_> =
        solid.triangles().as_flattened().iter().map(|&i| solid.vertices()[i as usize]).collect();
    let mut loose: Vec<_> = (0..corners.len() as u32 / 3).map(|t| [3 * t, 3 * t + 1, 3 * t + 2]).collect();
    let is_closed =
        |triangles: &[_]| Mesh::from_triangles(corners.clone(), triangles.to_vec()).unwrap().is_closed();
    assert!(is_closed(&loose));
    assert!(!is_closed(&loose[1..]));
    assert!(!is_closed(&[]));
    loose[0].reverse();
    assert!(!is_closed(&loose));
}

#[test]
fn a_mirror_image_faces_outward() {
    let mut mesh = prism(&U_SHAPE);
    mesh.set_normals(vec![[1.0, 0.0, 0.0]; 16]).unwrap();
    let image = mesh.transformed(&Transform::scaling([-2.0, 1.0, 1.0])).unwrap();
    assert_eq!(image.volume(), 28.0);
    assert_eq!(image.normals()[0], [-1.0, 0.0, 0.0]);
    assert_eq!(image.bounds().unwrap().min, [-6.0, 0.0, 0.0]);
}

#[test]
fn bad_numbers_make_no_mesh() {
    let origin = || vec![[0.0; 3]; 4];
    assert_eq!(
        Mesh::from_faces(origin(), [vec![0, 1, 2, 3], vec![4, 1, 2]]),
        Err(GeometryError::IndexOutOfRange { face: 1, index: 4, vertices: 4 })
    );
    assert_eq!(Mesh::from_faces(origin(), [[0, 1]]), Err(GeometryError::TooFewCorners { face: 0 }));
    assert_eq!(
        Mesh::from_triangles(vec![[f64::NAN; 3]], vec![]),
        Err(GeometryError::NotFinite { vertex: 0 })
    );
    assert_eq!(
        prism(&U_SHAPE).set_colors(vec![Color::rgb(1, 2, 3)]),
        Err(GeometryError::WrongLength { found: 1, vertices: 16 })
    );
}

#[test]
fn closing_a_polyline_adds_a_line() {
    let points = vec![[0.0, 0.0, 0.0], [3.0, 0.0, 0.0], [3.0, 4.0, 0.0]];
    assert_eq!(Polyline::open(points.clone()).unwrap().length(), 7.0);
    assert_eq!(Polyline::closed(points).unwrap().length(), 12.0);
}

#[test]
fn the_divisor_is_applied_but_kept() {
    let rows = [0., -2., 0., 20., 2., 0., 0., 0., 0., 0., 2., 0., 0., 0., 0., 2.];
    let transform = Transform::from_rows(rows);
    assert_eq!(transform.apply([1.0, 2.0, 3.0]), [8.0, 1.0, 3.0]);
    assert_eq!(transform.determinant(), 1.0);
    assert_eq!(transform.to_rows(), rows);
}

#[test]
fn products_convert_units() {
    let step = |units| Transform::translation([1.0, 0.0, 0.0]).with_units(units);
    assert_eq!((step(Units::Millimeters) * step(Units::Inches)).apply([0.0; 3]), [26.4, 0.0, 0.0]);
    assert_eq!(Units::Feet.factor_to(Units::Inches), 12.0);
    assert_eq!("Metres".parse(), Ok(Units::Meters));
    assert!("cubits".parse::<Units>().unwrap_err().to_string().contains("cubits"));
}

#[test]
fn a_survey_foot_is_1200_3937ths_of_a_metre() {
    assert_eq!(Units::UsSurveyFeet.factor_to(Units::Meters), 1200.0 / 3937.0);
    assert_eq!(Units::Feet.factor_to(Units::UsSurveyFeet), 0.999_998);
    assert_eq!(["us_ft", "USSurveyFeet"].map(str::parse), [Ok(Units::UsSurveyFeet), Ok(Units::UsSurveyFeet)]);
    assert_eq!(Units::UsSurveyFeet.to_string(), "us_ft");
}
