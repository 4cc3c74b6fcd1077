//! Checks that the parts of a solid fit together: every index is in range, every loop is closed, and every
//! shell is closed and consistently oriented.

use std::f64::consts::FRAC_PI_2;

use super::{Edge, EdgeCurve, EdgeUse, Face, Solid, Surface};
use crate::geometry::{GeometryError, HasLength, check_finite};

impl Solid {
    /// Checks its topology, and the numbers that no constructor has checked. It does not measure whether the
    /// edges lie on the faces.
    ///
    /// # Errors
    /// The first fault, with the edge, face or body that has it.
    pub fn check(&self) -> Result<(), GeometryError> {
        check_finite(&self.vertices)?;
        for (index, edge) in self.edges.iter().enumerate() {
            self.check_edge(edge).map_err(|fault| unsound("edge", index, fault))?;
        }
        for (index, face) in self.faces.iter().enumerate() {
            self.check_face(face).map_err(|fault| unsound("face", index, fault))?;
        }

        // For each edge, the shells that use it forward and backward.
        let mut users = vec![[None; 2]; self.edges.len()];
        for (face, shell) in self.faces.iter().zip(self.shell_of_each_face()?) {
            for step in face.loops.iter().flatten() {
                if users[step.edge][usize::from(step.is_reversed)].replace(shell).is_some() {
                    return Err(unsound("edge", step.edge, "is used twice in one direction"));
                }
            }
        }
        users.into_iter().enumerate().try_for_each(|(index, shells)| match shells {
            [Some(forward), Some(backward)] if forward == backward => Ok(()),
            [Some(_), Some(_)] => Err(unsound("edge", index, "joins two shells")),
            _ => Err(unsound("edge", index, "is not used once in each direction")),
        })
    }

    fn check_edge(&self, edge: &Edge) -> Result<(), String> {
        let count = self.vertices.len();
        if let Some(vertex) = edge.ends.iter().find(|&&vertex| vertex >= count) {
            return Err(format!("uses vertex {vertex}, but there are only {count} vertices"));
        }
        let [start, end] = edge.ends.map(|vertex| self.vertices[vertex]);
        match edge.curve {
            EdgeCurve::Line if start == end => Err("is a line without length".into()),
            _ => Ok(()),
        }
    }

    fn check_face(&self, face: &Face) -> Result<(), String> {
        let (is_sound, can_be_whole) = match &face.surface {
            Surface::Plane(_) | Surface::Cylinder(_) | Surface::Extrusion(_) => (true, false),
            Surface::Cone { half_angle, .. } => (*half_angle > 0.0 && *half_angle < FRAC_PI_2, false),
            Surface::Sphere(_) | Surface::Spline(_) => (true, true),
            Surface::Torus { spine, radius } => (*radius > 0.0 && *radius < spine.radius(), true),
            Surface::Revolution { origin, axis, .. } => {
                (check_finite(&[*origin]).is_ok() && (axis.length() - 1.0).abs() < 1e-6, true)
            }
        };
        if !is_sound {
            return Err("has a surface whose angle, radius or axis is out of range".into());
        }
        if face.loops.is_empty() && !can_be_whole {
            return Err("has no loop, but its surface is endless".into());
        }
        let count = self.edges.len();
        if let Some(step) = face.loops.iter().flatten().find(|step| step.edge >= count) {
            return Err(format!("uses edge {}, but there are only {count} edges", step.edge));
        }
        let end =
            |step: &EdgeUse, is_head| self.edges[step.edge].ends[usize::from(is_head != step.is_reversed)];
        for steps in &face.loops {
            if steps.is_empty() {
                return Err("has a loop without edges".into());
            }
            let mut pairs = steps.iter().zip(steps.iter().cycle().skip(1));
            if let Some((step, _)) = pairs.find(|(step, next)| end(step, true) != end(next, false)) {
                return Err(format!("has a loop with a gap after edge {}", step.edge));
            }
        }
        Ok(())
    }

    /// Numbers the shells of all bodies, and finds the one shell that each face is in.
    fn shell_of_each_face(&self) -> Result<Vec<usize>, GeometryError> {
        let count = self.faces.len();
        let mut owners = vec![None; count];
        let shells = self.bodies.iter().enumerate().flat_map(|(index, body)| {
            std::iter::once(&body.shell).chain(&body.cavities).map(move |faces| (index, faces))
        });
        for (shell, (body, faces)) in shells.enumerate() {
            if faces.is_empty() {
                return Err(unsound("body", body, "has a shell without faces"));
            }
            for &face in faces {
                let missing = || format!("uses face {face}, but there are only {count} faces");
                let owner = owners.get_mut(face).ok_or_else(|| unsound("body", body, missing()))?;
                if owner.replace(shell).is_some() {
                    return Err(unsound("face", face, "is listed twice in the shells"));
                }
            }
        }
        let owned =
            |(face, owner): (_, Option<_>)| owner.ok_or_else(|| unsound("face", face, "is in no shell"));
        owners.into_iter().enumerate().map(owned).collect()
    }
}

pub(in crate::geometry) fn unsound(
    part: &'static str,
    index: usize,
    fault: impl Into<String>,
) -> GeometryError {
    GeometryError::Unsound { part, index, fault: fault.into() }
}
