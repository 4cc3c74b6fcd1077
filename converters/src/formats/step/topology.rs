//! Writes the vertices, edges, faces and shells of a solid.

use scadkit_objects::geometry::Solid;
use scadkit_objects::geometry::solid::{Body, EdgeUse, Face, Surface};

use super::data::{Data, Id, Logical, Text, list};
use super::poles::{point_on, poles_within};
use crate::WriteError;

impl Data {
    /// One entity for each body of `solid`, which has passed its check.
    pub fn bodies(&mut self, solid: &Solid, name: &str) -> Result<Vec<Id>, WriteError> {
        let vertices: Vec<_> = solid.vertices.iter().map(|&vertex| self.vertex(vertex)).collect();
        let mut edges = Vec::with_capacity(solid.edges.len());
        for edge in &solid.edges {
            let curve = self.curve(&edge.curve, edge.ends.map(|end| solid.vertices[end]))?;
            let [start, end] = edge.ends.map(|end| vertices[end]);
            edges.push(self.add(format_args!("EDGE_CURVE('',{start},{end},{curve},.T.)")));
        }
        let mut shells = Shells { data: self, solid, edges };
        solid.bodies.iter().map(|body| shells.body(body, Text(name))).collect()
    }

    fn vertex(&mut self, position: [f64; 3]) -> Id {
        let point = self.point(position);
        self.add(format_args!("VERTEX_POINT('',{point})"))
    }
}

/// Writes the shells of a solid whose edges have been written.
struct Shells<'a> {
    data: &'a mut Data,
    solid: &'a Solid,
    edges: Vec<Id>,
}

impl Shells<'_> {
    fn body(&mut self, body: &Body, name: Text<'_>) -> Result<Id, WriteError> {
        let outer = self.shell(&body.shell, false)?;
        if body.cavities.is_empty() {
            return Ok(self.data.add(format_args!("MANIFOLD_SOLID_BREP({name},{outer})")));
        }
        // A closed shell always faces away from what it encloses. So a cavity is written as if it were a
        // body, and then used in reverse.
        let mut voids = Vec::new();
        for cavity in &body.cavities {
            let shell = self.shell(cavity, true)?;
            voids.push(self.data.add(format_args!("ORIENTED_CLOSED_SHELL('',*,{shell},.F.)")));
        }
        Ok(self.data.add(format_args!("BREP_WITH_VOIDS({name},{outer},{})", list(voids))))
    }

    fn shell(&mut self, faces: &[usize], is_turned: bool) -> Result<Id, WriteError> {
        let faces = faces.iter().map(|&face| self.face(&self.solid.faces[face], is_turned));
        let faces = list(faces.collect::<Result<Vec<_>, _>>()?);
        Ok(self.data.add(format_args!("CLOSED_SHELL('',{faces})")))
    }

    fn face(&mut self, face: &Face, is_turned: bool) -> Result<Id, WriteError> {
        let mut loops: Vec<_> = face.loops.iter().map(|steps| self.edge_loop(steps)).collect();
        // Every face needs a loop, even a whole sphere.
        let points = match loops.is_empty() {
            true => Vec::from_iter(point_on(&face.surface)),
            false => poles_within(self.solid, face),
        };
        for point in points {
            let vertex = self.data.vertex(point);
            loops.push(self.data.add(format_args!("VERTEX_LOOP('',{vertex})")));
        }
        let bounds = list(loops.into_iter().enumerate().map(|(index, it)| {
            let is_outer = index == 0 && matches!(face.surface, Surface::Plane(_));
            let kind = if is_outer { "FACE_OUTER_BOUND" } else { "FACE_BOUND" };
            self.data.add(format_args!("{kind}('',{it},{})", Logical(!is_turned)))
        }));
        let (surface, sense) = (self.data.surface(&face.surface)?, Logical(face.is_reversed == is_turned));
        Ok(self.data.add(format_args!("ADVANCED_FACE('',{bounds},{surface},{sense})")))
    }

    fn edge_loop(&mut self, steps: &[EdgeUse]) -> Id {
        let steps = list(steps.iter().map(|step| {
            let (edge, sense) = (self.edges[step.edge], Logical(!step.is_reversed));
            self.data.add(format_args!("ORIENTED_EDGE('',*,*,{edge},{sense})"))
        }));
        self.data.add(format_args!("EDGE_LOOP('',{steps})"))
    }
}
