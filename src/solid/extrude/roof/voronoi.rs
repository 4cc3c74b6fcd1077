//! Finds the faces of a roof from the Voronoi diagram of its footprint's edges and corners.
//!
//! The height over a point is its distance from the outline. So the cell of an edge carries a flat face, and
//! the cell of a reflex corner a part of a cone. Between those two runs a parabola, which is divided into lines.
//! The ridge between two cones stays one line, as in OpenSCAD. This is the only file that calls `boostvoronoi`.

use std::panic::catch_unwind;

use boostvoronoi::{Builder, Cell, Edge, SourceCategory, SyncDiagram};
use rustc_hash::FxHashMap;
use scadkit_converters::Limits;

use super::footprint::{Footprint, GRID, Point, on_grid};
use super::parabola::Parabola;
use super::surface::Surface;
use crate::diagnostic::Fault;
use crate::solid::triangles::TriangleList;
use crate::tree::Facets;

/// The cells around a node must agree on its height to this much, or the diagram is faulty.
const HEIGHT_TOLERANCE: f64 = 1e-6;

/// Returns the faces, or `None` if the diagram does not have the cells that it should.
pub fn surface(footprint: &Footprint, facets: &Facets, limits: &Limits) -> Result<Option<Surface>, Fault> {
    let corners = &footprint.corners;
    let edges = corners.iter().map(|corner| [corner.site, corners[corner.next].site].map(on_grid));
    let built = catch_unwind(|| Builder::<i32, f64>::default().with_segments(edges)?.build());
    let Ok(Ok(diagram)) = built else { return Ok(None) };
    let diagram = SyncDiagram::from(diagram);
    let mut cells = Cells {
        footprint,
        diagram: &diagram,
        surface: Surface::over(footprint),
        nodes: FxHashMap::default(),
    };
    let Some(faces) = diagram.cells().iter().map(|cell| cells.face(cell)).collect::<Option<Vec<_>>>() else {
        return Ok(None);
    };

    // A parabola is divided once, for the faces on both of its sides.
    let mut parabolas = FxHashMap::<_, Vec<usize>>::default();
    for (site, borders) in faces.into_iter().filter(|(_, borders)| !borders.is_empty()) {
        let mut face = match site {
            Site::Edge(edge) => vec![edge],
            Site::Corner(_) => vec![],
        };
        for Border { ends: [from, to], neighbour } in borders {
            face.push(from);
            let (corner, edge, ends) = match (site, neighbour) {
                (Site::Corner(corner), Site::Edge(edge)) => (corner, edge, [from, to]),
                (Site::Edge(edge), Site::Corner(corner)) => (corner, edge, [to, from]),
                _ => continue,
            };
            if edge == corner || corners[edge].next == corner {
                continue;
            }
            let nodes = match parabolas.remove(&(corner, ends)) {
                Some(nodes) => nodes,
                None => {
                    let nodes = cells.divide(corner, edge, ends, facets, limits)?;
                    parabolas.insert((corner, ends), nodes.clone());
                    nodes
                }
            };
            if ends[0] == from { face.extend(nodes) } else { face.extend(nodes.iter().rev()) }
        }
        match site {
            Site::Edge(_) => cells.surface.slopes.push(face),
            Site::Corner(_) => cells.surface.cones.push(face),
        }
    }
    Ok(Some(cells.surface))
}

/// What the points of a cell are nearest to.
#[derive(Clone, Copy)]
enum Site {
    Edge(usize),
    Corner(usize),
}

/// A part of the boundary of a face, from one node to the next.
struct Border {
    ends: [usize; 2],
    neighbour: Site,
}

struct Cells<'a> {
    footprint: &'a Footprint,
    diagram: &'a SyncDiagram<f64>,
    surface: Surface,
    /// The node for each vertex of the diagram that has one.
    nodes: FxHashMap<usize, usize>,
}

impl Cells<'_> {
    fn site(&self, cell: &Cell) -> Site {
        let edge = cell.source_index();
        match cell.source_category() {
            SourceCategory::Segment => Site::Edge(edge),
            SourceCategory::SegmentEnd => Site::Corner(self.footprint.corners[edge].next),
            SourceCategory::SegmentStart | SourceCategory::SinglePoint => Site::Corner(edge),
        }
    }

    /// Where the diagram has a corner.
    fn corner(&self, corner: usize) -> Point {
        Point::from(on_grid(self.footprint.corners[corner].site).map(f64::from)) / GRID
    }

    /// The unit vector that points inward from an edge.
    fn normal(&self, edge: usize) -> Point {
        let along = (self.corner(self.footprint.corners[edge].next) - self.corner(edge)).normalize();
        Point::new(-along.y, along.x)
    }

    fn start_of(&self, edge: &Edge) -> Option<Point> {
        let vertex = self.diagram.vertex_get(edge.vertex0()?).ok()?;
        Some(Point::new(vertex.x(), vertex.y()) / GRID)
    }

    /// Walks around the part of a cell that is inside the footprint: from the end of an edge to its start, or
    /// from a reflex corner back to it. The cell of a convex corner is outside, and has no borders.
    fn face(&mut self, cell: &Cell) -> Option<(Site, Vec<Border>)> {
        let (site, corners, diagram) = (self.site(cell), &self.footprint.corners, self.diagram);
        let [first, last] = match site {
            Site::Edge(edge) => [corners[edge].next, edge],
            Site::Corner(at) if self.footprint.is_reflex(at) => [at, at],
            Site::Corner(_) => return Some((site, vec![])),
        };
        let start = diagram.edge_get(cell.get_incident_edge()?).ok()?;
        let next = |edge: &&Edge| diagram.edge_get(edge.next().ok()?).ok().filter(|it| it.id() != start.id());
        let around: Vec<_> = std::iter::successors(Some(start), next).take(diagram.edges().len()).collect();
        let leaving = |corner: usize| {
            let gap = |&at: &usize| {
                self.start_of(around[at]).map_or(f64::INFINITY, |start| (start - self.corner(corner)).norm())
            };
            (0..around.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)))
        };
        let (mut at, stop) = (leaving(first)?, leaving(last)?);
        let (mut borders, mut from) = (vec![], first);
        loop {
            let twin = diagram.edge_get(around[at].twin().ok()?).ok()?;
            let neighbour = self.site(diagram.cell_get(twin.cell().ok()?).ok()?);
            at = (at + 1) % around.len();
            let to = if at == stop { last } else { self.node(around[at], site)? };
            borders.push(Border { ends: [from, to], neighbour });
            if at == stop {
                return Some((site, borders));
            }
            from = to;
        }
    }

    /// The node over the start of an edge of the cell of `site`.
    fn node(&mut self, edge: &Edge, site: Site) -> Option<usize> {
        let point = self.start_of(edge)?;
        let height = match site {
            Site::Edge(edge) => self.normal(edge).dot(&(point - self.corner(edge))),
            Site::Corner(corner) => (point - self.corner(corner)).norm(),
        };
        let node = self.nodes.entry(edge.vertex0()?.0);
        let node = *node.or_insert_with(|| self.surface.add_node([point.x, point.y, height]));
        ((self.surface.nodes[node][2] - height).abs() < HEIGHT_TOLERANCE).then_some(node)
    }

    /// Adds the nodes between the ends of the parabola that is as far from a corner as from an edge.
    fn divide(
        &mut self,
        corner: usize,
        edge: usize,
        ends: [usize; 2],
        facets: &Facets,
        limits: &Limits,
    ) -> Result<Vec<usize>, Fault> {
        let (focus, normal) = (self.corner(corner), self.normal(edge));
        let (along, gap) = (Point::new(normal.y, -normal.x), normal.dot(&(focus - self.corner(edge))));
        let parabola = Parabola::new(gap, facets, self.footprint.scale);
        let [start, end] =
            ends.map(|node| along.dot(&(Point::from_column_slice(&self.surface.nodes[node][..2]) - focus)));
        let mut nodes = vec![];
        for x in parabola.stops(start, end) {
            TriangleList::check_size(1, self.surface.nodes.len() as u64, limits)?;
            let height = parabola.height(x);
            let point = focus + x * along + (height - gap) * normal;
            nodes.push(self.surface.add_node([point.x, point.y, height]));
        }
        Ok(nodes)
    }
}
