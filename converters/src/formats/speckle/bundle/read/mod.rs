//! From the rows of a bundle to records.

mod groupings;
mod members;
mod objects;
mod rooms;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use self::members::{Values, add_members};
use super::graph::Graph;
use super::properties::Properties;
use super::sgeo;
use super::spec::{NodeKind, Relation, Space};
use super::tables::Files;
use crate::formats::speckle::names::{self, RecordKind};
use crate::formats::speckle::read::{Table, build, mark_meshes_as_unsplit};
use crate::formats::speckle::record::{Link, Node, Record};
use crate::interface::notes::Losses;
use crate::{Input, ReadError, ReadOptions, Reading};

pub fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    let files = Files::open(input.resolver, &options.limits)?;
    let graph = Graph::new(&files)?;
    let values = Values::new(&files, &options.limits)?;
    let mut reader = Reader {
        graph: &graph,
        units: values.first_units(),
        values,
        table: Table::default(),
        geometries: FxHashMap::default(),
        decoded: FxHashSet::default(),
        copied: FxHashSet::default(),
        colors_apply: !graph.uses(Relation::ObjectHasMaterial) && !graph.uses(Relation::NodeHasMaterial),
        unread: graph.unread.clone(),
    };
    reader.add_all(input.name)?;
    let Reader { mut table, unread, .. } = reader;
    mark_meshes_as_unsplit(&mut table);
    let mut reading = build(table, options)?;
    reading.notes.extend(unread.notes("not read from the bundle"));
    Ok(reading)
}

struct Reader<'f> {
    graph: &'f Graph<'f>,
    /// Those of the bundle as a whole.
    units: Option<&'f str>,
    values: Values<'f>,
    table: Table<'f>,
    /// `None` for those that a model has no place for.
    geometries: FxHashMap<i32, Option<Link>>,
    /// The bytes that have been decoded and the records that have been copied. Doing either again counts
    /// as repeating.
    decoded: FxHashSet<*const u8>,
    copied: FxHashSet<usize>,
    /// Whether a colour can stand in for a material without hiding one that is inherited.
    colors_apply: bool,
    unread: Losses,
}

impl<'f> Reader<'f> {
    fn add_all(&mut self, name: &str) -> Result<(), ReadError> {
        let graph = self.graph;
        let mut contents = self.scene()?;
        self.check_containers()?;
        let collections = self.collections()?;
        for &node in &collections {
            let parent = self.referred(node, NodeKind::Container)?;
            contents.entry(parent).or_default().push(self.link_to(node));
        }
        for &node in &collections {
            let mut properties = self.values.of_node(node)?;
            if let Some(subtype) =
                graph.nodes[&node].optional::<&str>("subtype")?.filter(|&subtype| subtype != "Collection")
            {
                properties.entry("collectionType").or_insert(subtype.into());
            }
            let elements = contents.remove(&Some(node)).unwrap_or_default();
            self.add_node(node, RecordKind::Collection, elements, properties)?;
        }
        for node in graph.nodes_of(NodeKind::Definition) {
            let (contents, properties) = (self.definition_contents(node)?, self.values.of_node(node)?);
            self.add_node(node, RecordKind::Definition, contents, properties)?;
        }

        let mut properties = self.values.of_model()?;
        properties.entry("name").or_insert(name.into());
        if let Some(units) = self.units {
            properties.entry("units").or_insert(units.into());
        }
        let mut root =
            group(RecordKind::Collection, contents.remove(&None).unwrap_or_default(), &mut properties);
        for (mut list, proxies) in self.proxy_lists(&collections)? {
            // A model property may have the name of the list, and neither is to be lost.
            while properties.contains_key(&list) {
                list.insert(0, '@');
            }
            properties.insert(list, proxies);
        }
        add_members(&mut root, properties, &mut self.table);
        self.table.root = Some(self.table.list(None, root).record);
        // Rows are not a file's own choice of what to detach, nor of what to list.
        self.table.is_tree = true;
        self.table.entries.iter_mut().for_each(|entry| entry.listed = false);
        Ok(())
    }

    /// Containers in a cycle are not reached from the root, so their objects would go missing.
    fn check_containers(&self) -> Result<(), ReadError> {
        let mut rooted = BTreeSet::new();
        for start in self.graph.nodes_of(NodeKind::Container) {
            let mut path = BTreeSet::new();
            let mut next = Some(start);
            while let Some(node) = next.filter(|node| !rooted.contains(node)) {
                if !path.insert(node) {
                    return Err(self.graph.error(Space::Node, node, "it lies inside itself"));
                }
                next = self.referred(node, NodeKind::Container)?;
            }
            rooted.extend(path);
        }
        Ok(())
    }

    /// The definition of a placement, or the parent of a container.
    fn referred(&self, node: i32, kind: NodeKind) -> Result<Option<i32>, ReadError> {
        let Some(target) = self.graph.nodes[&node].optional("def_ref")? else { return Ok(None) };
        (self.graph.check((Space::Node, Some(kind)), target).map(|()| Some(target)))
            .map_err(|fault| self.graph.error(Space::Node, node, format_args!("it refers to {fault}")))
    }

    fn link_to(&mut self, node: i32) -> Node<'f> {
        Node::Link(self.table.refer_to(format!("node {node}").into()))
    }

    fn add_node(
        &mut self,
        node: i32,
        kind: RecordKind,
        contents: Vec<Node<'f>>,
        mut properties: Properties,
    ) -> Result<(), ReadError> {
        let mut record = group(kind, contents, &mut properties);
        let name = self.graph.nodes[&node].optional::<&str>("name")?;
        record.fields.insert(0, ("name".into(), Node::Text(name.unwrap_or_default().into())));
        self.add_material(&mut record, node, Relation::NodeHasMaterial, Relation::NodeHasColor)?;
        add_members(&mut record, properties, &mut self.table);
        self.table.list(Some(format!("node {node}").into()), record);
        Ok(())
    }

    fn add_material(
        &mut self,
        record: &mut Record<'f>,
        source: i32,
        material: Relation,
        color: Relation,
    ) -> Result<(), ReadError> {
        let (material, color) =
            (self.graph.targets(material, source).next(), self.graph.targets(color, source).next());
        if color.is_some() && (material.is_some() || !self.colors_apply) {
            self.unread.add("display colours beside materials");
        }
        let Some(node) = material.or(color.filter(|_| self.colors_apply)) else { return Ok(()) };
        if record.field(names::MATERIAL[0]).is_some() {
            return Ok(());
        }
        let row = self.graph.nodes[&node];
        self.values.budget.spend(row.weight())?;
        let mut fields =
            vec![("name".into(), Node::Text(row.optional::<&str>("name")?.unwrap_or_default().into()))];
        for (name, column) in [("diffuse", "argb"), ("emissive", "emissive")] {
            fields.extend(row.optional::<i32>(column)?.map(|argb| (name.into(), Node::Int(argb.into()))));
        }
        for name in ["opacity", "metalness", "roughness", "ior"] {
            fields.extend(row.optional(name)?.map(|number| (name.into(), Node::Float(number))));
        }
        let mut material = Record { type_chain: names::RENDER_MATERIAL.into(), fields };
        add_members(&mut material, self.values.of_node(node)?, &mut self.table);
        let material = self.table.nest(Some(format!("node {node}").into()), material);
        record.fields.push((names::MATERIAL[0].into(), Node::Link(material)));
        Ok(())
    }

    fn geometry(&mut self, number: i32) -> Result<Option<Link>, ReadError> {
        if let Some(&known) = self.geometries.get(&number) {
            return Ok(known);
        }
        let row = self.graph.geometries[&number];
        // Rows that repeat one value of a dictionary share its bytes.
        if !self.decoded.insert(row.get::<&[u8]>("content")?.as_ptr()) {
            self.values.budget.spend(row.weight())?;
        }
        let decoded = sgeo::decode(row.get("content")?, &mut self.table)
            .map_err(|cause| self.graph.error(Space::Geometry, number, cause))?;
        let link = if let Some(mut record) = decoded {
            self.add_material(&mut record, number, Relation::HasMaterial, Relation::HasColor)?;
            Some(self.table.list(Some(format!("geometry {number}").into()), record))
        } else {
            self.unread.add_found(format_args!(
                "geometry of the type {:?}",
                row.optional::<&str>("type")?.unwrap_or_default()
            ));
            None
        };
        self.geometries.insert(number, link);
        Ok(link)
    }

    fn placement(&mut self, node: i32) -> Result<Record<'f>, ReadError> {
        let graph = self.graph;
        let (row, error) = (graph.nodes[&node], |cause| graph.error(Space::Node, node, cause));
        let definition =
            self.referred(node, NodeKind::Definition)?.ok_or_else(|| error("it has no definition"))?;
        let matrix = row.optional::<&str>("transform")?.ok_or_else(|| error("it has no transform"))?;
        let matrix = matrix.split(',').map(|number| number.trim().parse::<f64>()).collect::<Result<_, _>>();
        let matrix = matrix.map_err(|_| error("its transform is not a list of numbers"))?;

        let mut fields = vec![(names::MATRIX[0].into(), Node::Floats(matrix))];
        fields.extend(row.optional::<&str>("units")?.map(|units| ("units".into(), Node::Text(units.into()))));
        let transform = Record { type_chain: names::TRANSFORM.into(), fields };
        let transform = Node::Link(self.table.nest(Some(format!("node {node}").into()), transform));
        let fields =
            vec![(names::DEFINITION[0].into(), self.link_to(definition)), ("transform".into(), transform)];
        let mut record = Record { type_chain: names::BLOCK_INSTANCE.into(), fields };
        self.add_material(&mut record, node, Relation::NodeHasMaterial, Relation::NodeHasColor)?;
        Ok(record)
    }
}

/// A collection or a definition, of the type in `properties` if that can be one.
fn group<'f>(kind: RecordKind, contents: Vec<Node<'f>>, properties: &mut Properties) -> Record<'f> {
    let fits = |stated: &String| {
        RecordKind::of(stated) == kind
            || (kind, RecordKind::of(stated)) == (RecordKind::Definition, RecordKind::Other)
    };
    let type_chain =
        members::take_type(properties).filter(fits).unwrap_or_else(|| kind.usual_type().to_owned());
    let name =
        if kind == RecordKind::Definition { names::contents_member(&type_chain) } else { names::ELEMENTS };
    Record { type_chain: type_chain.into(), fields: vec![(name[0].into(), Node::List(contents))] }
}
