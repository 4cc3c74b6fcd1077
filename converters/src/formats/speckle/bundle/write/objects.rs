//! The rows of objects, with their geometry, placements and materials.

use scadkit_objects::elements::Room;
use scadkit_objects::{Base, Collection, ElementType, Instance, Object, Transform, Units, Value};

use super::{Inherited, Owner, Writer, children};
use crate::WriteError;
use crate::formats::speckle::bundle::properties::Properties;
use crate::formats::speckle::bundle::sgeo;
use crate::formats::speckle::bundle::spec::{DATA_OBJECT, Relation, can_have_display};
use crate::formats::speckle::names;

/// The number of the object that another is hosted by, or a part of.
#[derive(Clone, Copy)]
enum Parent {
    Host(i32),
    /// A host that is a room.
    Room(i32),
    Whole(i32),
}

impl<'m> Writer<'m> {
    /// Adds objects, each followed by those inside it.
    pub(super) fn add_objects(
        &mut self,
        objects: impl IntoIterator<Item = &'m Object>,
        owner: Owner,
        inherited: Inherited<'m>,
    ) -> Result<(), WriteError> {
        let mut pending: Vec<_> = objects.into_iter().map(|object| (object, None, inherited)).collect();
        pending.reverse();
        let first = self.tables.next_object();
        while let Some((object, parent, around)) = pending.pop() {
            let own = around.inside(object.base());
            let number = self.add_object(object, own);
            let place = number - first;
            match owner {
                Owner::Definition(node) => self.tables.relate(Relation::DefinesMember, node, number, place),
                Owner::Container(Some(node)) => self.tables.relate(Relation::InCollection, number, node, 0),
                Owner::Container(None) => {}
            }
            match parent {
                Some(Parent::Host(host) | Parent::Room(host)) => {
                    self.tables.relate(Relation::HostedOn, number, host, 0)
                }
                Some(Parent::Whole(whole)) => self.tables.relate(Relation::Subelement, whole, number, place),
                None => {}
            }
            let room = if let Some(Parent::Room(room)) = parent { Some(room) } else { None };
            self.note_rooms(object.base(), number, room);
            self.levels.add(object, number, own.units, matches!(owner, Owner::Container(_)));

            let is_group = matches!(object, Object::Collection(_));
            let parent = Some(match object {
                _ if is_group => Parent::Whole(number),
                _ if object.base().is_a(Room::TYPE_NAME) => Parent::Room(number),
                _ => Parent::Host(number),
            });
            let (mut display, start) = (Vec::new(), pending.len());
            display.extend(is_drawable(object).then_some((object, own)));
            for (child, is_hosted) in children(object) {
                if is_hosted {
                    pending.push((child, parent, Inherited { material: around.material, ..own }));
                } else if !is_group && is_display_value(child, own) {
                    self.note_bare(child.base());
                    display.push((child, own.inside(child.base())));
                } else {
                    pending.push((child, parent, own));
                }
            }
            pending[start..].reverse();
            self.add_display(&display, number, owner, place);
            self.check_size()?;
        }
        Ok(())
    }

    fn add_object(&mut self, object: &'m Object, own: Inherited<'m>) -> i32 {
        let base = object.base();
        let stated = base.type_chain.as_deref();
        let mut properties = Properties::new();
        let type_chain = match object {
            Object::Mesh(_) => stated.unwrap_or(names::MESH),
            Object::Polyline(_) => stated.unwrap_or(names::POLYLINE),
            Object::Instance(_) => stated.unwrap_or(names::BLOCK_INSTANCE),
            Object::Collection(_) => stated.unwrap_or(names::COLLECTION),
            Object::Element(_) if stated.is_none_or(can_have_display) => stated.unwrap_or(names::BASE),
            _ => {
                self.describer.losses.add("regions, other than as their meshes and curves");
                DATA_OBJECT
            }
        };
        properties.insert(names::TYPE.to_owned(), type_chain.into());
        let units = self.stated_units(object, own.units);
        self.first_units = self.first_units.or(units);
        properties.extend(units.map(|units| ("units".to_owned(), units.symbol().into())));
        if let Object::Collection(Collection { name, parameters, .. }) = object {
            properties.insert("name".to_owned(), name.as_str().into());
            properties
                .extend(self.describer.parameters(parameters).map(|all| ("parameters".to_owned(), all)));
        }
        self.describer.add_members(&mut properties, &base.members, object.children());
        if let Object::Instance(instance) = object {
            // A viewer lists objects by name.
            properties
                .entry("name")
                .or_insert_with(|| self.model.definitions()[instance.definition].name.as_str().into());
        }

        let id = self.unique_id(base);
        let number = self.tables.object(&id, &properties);
        if let Some(material) = self.material(own) {
            self.tables.relate(Relation::ObjectHasMaterial, number, material, 0);
        }
        if let Object::Instance(instance) = object {
            let node = self.definition(instance.definition);
            self.tables.share_properties(node, number);
        }
        number
    }

    /// The `units` of an object are those of its stored geometry, unless other lengths depend on them:
    /// its members, or the contents of a definition that states no units.
    fn stated_units(&self, object: &Object, units: Option<Units>) -> Option<Units> {
        let passes_on = matches!(object, Object::Instance(_)) && self.model.has_mixed_units();
        if object.base().members.is_empty() && !passes_on { sgeo::stored_units(units).0 } else { units }
    }

    /// Like [`sgeo::stored_units`], with a note if lengths are converted.
    fn convert(&mut self, units: Option<Units>) -> (Option<Units>, f64) {
        let (stored, factor) = sgeo::stored_units(units);
        if stored != units {
            self.describer.losses.add("geometry in US survey feet (it is converted to feet)");
        }
        (stored, factor)
    }

    /// The id for the next object.
    fn unique_id(&mut self, base: &'m Base) -> String {
        let number = self.tables.next_object();
        let mut own = base.application_id.as_deref();
        if let Some(shared) = own.take_if(|id| self.application_ids.contains_key(*id)) {
            self.describer.losses.add("application ids that several objects share");
            self.namesakes.entry(shared).or_default().push(number);
        }
        let mut id = own.map_or_else(|| format!("scadkit-{number}"), str::to_owned);
        while self.application_ids.contains_key(&id) {
            id.push('_');
        }
        self.application_ids.insert(id.clone(), number);
        id
    }

    /// Geometries come before placements, as they do on reading.
    fn add_display(
        &mut self,
        display: &[(&'m Object, Inherited<'m>)],
        object: i32,
        owner: Owner,
        place: i32,
    ) {
        let geometries: Vec<_> =
            display.iter().filter_map(|&(shown, own)| self.geometry(shown, own)).collect();
        for (position, geometry) in (0..).zip(geometries) {
            match owner {
                Owner::Definition(node) => self.tables.relate(Relation::Defines, node, geometry, place),
                Owner::Container(_) => self.tables.relate(Relation::Display, object, geometry, position),
            }
        }
        let instances = display.iter().filter_map(|&(shown, own)| match shown {
            Object::Instance(instance) => Some((instance, own.units)),
            _ => None,
        });
        for (position, (instance, units)) in (0..).zip(instances) {
            let placement = self.placement(instance, units);
            match owner {
                Owner::Definition(node) => {
                    self.tables.relate(Relation::DefinesInstance, node, placement, place);
                    self.tables.relate(Relation::Places, object, placement, 0);
                }
                Owner::Container(_) => {
                    self.tables.relate(Relation::DisplayInstance, object, placement, position)
                }
            }
        }
    }

    fn geometry(&mut self, object: &Object, own: Inherited<'m>) -> Option<i32> {
        let (label, blob) = match object {
            Object::Mesh(mesh) => ("mesh", sgeo::encode_mesh(mesh, own.units)),
            Object::Polyline(polyline) => ("polyline", sgeo::encode_polyline(polyline, own.units)),
            _ => return None,
        };
        self.convert(own.units);
        let material = self.material(own);
        Some(self.tables.geometry(label, blob, material))
    }

    fn placement(&mut self, instance: &Instance, units: Option<Units>) -> i32 {
        instance.transform_base.iter().for_each(|base| self.note_bare(base));
        let definition = self.definition(instance.definition);
        let (units, factor) = self.convert(instance.transform.units().or(units));
        let mut rows = instance.transform.to_rows();
        for translation in [3, 7, 11] {
            rows[translation] *= factor;
        }
        self.tables.placement(definition, &Transform::from_rows(rows).with_units(units))
    }

    fn material(&mut self, own: Inherited<'m>) -> Option<i32> {
        let material = own.material?;
        let mut properties = self.describer.of_node(&material.base, std::iter::empty());
        properties.shift_remove(names::TYPE);
        Some(self.tables.material(material, properties))
    }

    /// Accounts for something that is stored without properties.
    fn note_bare(&mut self, base: &Base) {
        if base.application_id.is_some() || base.members.iter().any(|(_, value)| *value != Value::Null) {
            self.describer.losses.add("the members and application ids of display values and transforms");
        }
    }
}

fn is_drawable(object: &Object) -> bool {
    matches!(object, Object::Mesh(_) | Object::Polyline(_) | Object::Instance(_))
}

/// Whether a part of an object can do without being an object itself.
fn is_display_value(part: &Object, whole: Inherited<'_>) -> bool {
    let base = part.base();
    let is_plain = || base.material.is_none() && base.units.is_none_or(|units| Some(units) == whole.units);
    is_drawable(part)
        && part.children().next().is_none()
        && (!matches!(part, Object::Instance(_)) || is_plain())
}
