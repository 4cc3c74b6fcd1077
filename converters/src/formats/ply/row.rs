//! One element of a PLY file: a vertex, a face, or a list of triangle strips.

use scadkit_objects::Color;

use super::body::Body;
use super::header::ElementDeclaration;
use crate::interface::notes::Losses;
use crate::shared::meshes::{Flaws, Scalar};
use crate::{Place, ReadError};

/// What a property is to us.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Coordinate(usize),
    Channel(usize),
    Corners,
    Unread,
}

/// The latest element of one kind.
pub(super) struct Row<'a> {
    element: &'a ElementDeclaration<'a>,
    roles: Vec<Role>,
    pub position: [f64; 3],
    channels: Option<[f64; 4]>,
    pub corners: Vec<f64>,
}

impl<'a> Row<'a> {
    pub fn new(element: &'a ElementDeclaration<'a>, losses: &mut Losses) -> Result<Self, ReadError> {
        let roles = element.properties.iter().map(|property| {
            let name = property.name.trim_start_matches("diffuse_");
            let among = |names: &[&str]| names.iter().position(|known| known.eq_ignore_ascii_case(name));
            let role = match (element.name, property.length) {
                ("face" | "tristrips", Some(_)) => {
                    among(&["vertex_indices", "vertex_index"]).map(|_| Role::Corners)
                }
                ("vertex" | "face", None) => (among(&["x", "y", "z"]).map(Role::Coordinate))
                    .or(among(&["red", "green", "blue", "alpha"]).map(Role::Channel))
                    .or(among(&["r", "g", "b", "a"]).map(Role::Channel)),
                _ => None,
            };
            if role.is_none() && element.count > 0 {
                losses.add_found(format!("{} {}", element.name, property.name).escape_debug());
            }
            role.unwrap_or(Role::Unread)
        });
        let roles: Vec<_> = roles.collect();
        let (needed, names): (&[Role], _) = match element.name {
            "vertex" => (&[0, 1, 2].map(Role::Coordinate), "`x`, `y` and `z`"),
            "face" | "tristrips" => (&[Role::Corners], "`vertex_indices`"),
            _ => (&[], ""),
        };
        if element.count > 0 && !needed.iter().all(|role| roles.contains(role)) {
            return Err(ReadError::invalid(
                Place::File,
                format!("the element `{}` needs {names}", element.name),
            ));
        }
        Ok(Self { element, roles, position: [0.0; 3], channels: None, corners: Vec::new() })
    }

    pub fn read(&mut self, body: &mut Body<'_>, flaws: &mut Flaws) -> Result<(), ReadError> {
        self.corners.clear();
        for (property, &role) in self.element.properties.iter().zip(&self.roles) {
            if property.length.is_some() && role == Role::Unread && body.is_at_line_end() {
                flaws.add(
                    body.place(),
                    "the line lacks a list that the header declares, which is taken as empty",
                );
                continue;
            }
            let length = property.length.map_or(Ok(1.0), |scalar| body.number(scalar))?;
            if length < 0.0 || length.fract() != 0.0 {
                return Err(body.error(format_args!("expected the length of a list, found {length}")));
            }
            for _ in 0..length as u64 {
                let number = body.number(property.scalar)?;
                match role {
                    Role::Coordinate(axis) => self.position[axis] = number,
                    Role::Channel(channel) => {
                        let full = match property.scalar {
                            // Some writers put whole numbers up to 255 here.
                            Scalar::F32 | Scalar::F64 if number < 2.0 => 1.0,
                            Scalar::U16 => u16::MAX.into(),
                            _ => u8::MAX.into(),
                        };
                        self.channels.get_or_insert([1.0; 4])[channel] = number / full;
                    }
                    Role::Corners => self.corners.push(number),
                    Role::Unread => {}
                }
            }
        }
        Ok(())
    }

    pub fn color(&self) -> Option<Color> {
        self.channels.map(Color::from_fractions)
    }
}
