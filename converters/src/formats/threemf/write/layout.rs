//! Makes a build item of each group, laid out as the chosen slicer needs it.

use rustc_hash::FxHashSet;
use scadkit_objects::Transform;

use super::filaments::Filaments;
use super::grouping::Group;
use super::inventory::Inventory;
use super::labels::Labels;
use super::resources::{Body, Object, Part, Reference, Resources};
use super::scene::Scene;
use crate::Slicer;
use crate::shared::meshes::UniqueNames;
use crate::shared::meshes::plan::split_translation;

pub(super) fn lay_out<'a>(
    inventory: &'a Inventory<'a>,
    scene: &Scene<'a>,
    groups: &[Group],
    filaments: &Filaments,
    slicer: Slicer,
) -> Resources<'a> {
    let mut uses = vec![(0, false); inventory.surfaces.len()];
    for &leaf in groups.iter().flat_map(|group| group.members.keys()) {
        let (count, is_turned) = &mut uses[scene.leaves[leaf].shape.surface];
        (*count, *is_turned) = (*count + 1, *is_turned || scene.holder(leaf).is_turned);
    }
    let is_centred = uses.into_iter().map(|(count, is_turned)| count > 1 && is_turned).collect();
    let (resources, built) = Default::default();
    let mut layout = Layout { inventory, scene, filaments, slicer, is_centred, resources, built };

    let mut names = UniqueNames::default();
    for group in groups {
        let leaves = || group.members.keys().copied();
        let (Some(first), Some(last)) = (leaves().next(), leaves().next_back()) else { continue };
        let holder = scene.nodes[group.holder].contents;
        let name = match group.holder {
            0 if first == last => names.claim(scene.leaves[first].shape.name.clone()),
            0 => names.claim(holder.name.to_owned()),
            _ => holder.name.to_owned(),
        };
        let item = match slicer {
            Slicer::Prusa => layout.one_mesh(group, scene.around(first, last), &name),
            _ => layout.components(group, scene.around(first, last), &name),
        };
        layout.resources.items.push(item);
    }
    layout.resources
}

struct Layout<'a, 's> {
    inventory: &'a Inventory<'a>,
    scene: &'s Scene<'a>,
    filaments: &'s Filaments,
    slicer: Slicer,
    /// For each surface, whether components get it with its middle at the origin. BambuStudio moves a mesh
    /// there, and in a second component it moves it back without heeding the component's rotation.
    is_centred: Vec<bool>,
    resources: Resources<'a>,
    /// The objects that have a build item.
    built: FxHashSet<usize>,
}

impl<'a> Layout<'a, '_> {
    fn part(&self, leaf: usize, shells: &[usize], baked: Transform) -> Part<'a> {
        Part::new(self.scene.leaves[leaf].shape, shells.to_vec(), baked, self.filaments.of_leaf[leaf])
    }

    /// The transform from a leaf to the node `top` around it.
    fn relative(&self, leaf: usize, top: usize) -> Transform {
        let path = self.scene.ancestors(self.scene.leaves[leaf].node).take_while(|&node| node != top);
        path.fold(Transform::identity(), |inner, node| self.scene.nodes[node].local * inner)
    }

    /// PrusaSlicer's layout. The instances of one object there cannot differ in tilt or scale, so the item
    /// only moves the mesh.
    fn one_mesh(&mut self, group: &Group, top: usize, name: &str) -> Reference<'a> {
        let (shift, turn) = split_translation(&self.scene.nodes[top].world);
        let part =
            |(&leaf, shells): (&usize, &Vec<usize>)| self.part(leaf, shells, turn * self.relative(leaf, top));
        let body = Body::Mesh(group.members.iter().map(part).collect());
        let holder = &self.scene.nodes[group.holder];
        Reference {
            labels: holder.labels,
            ..self.resources.add(name, holder.contents.labels, body).moved(shift)
        }
    }

    /// The standard layout, with a mesh for each part.
    fn components(&mut self, group: &Group, top: usize, name: &str) -> Reference<'a> {
        let node = &self.scene.nodes[top];
        let item = |object: Reference<'a>, world| Reference { labels: node.labels, ..object.moved(world) };

        // BambuStudio and OrcaSlicer give the parts their names and filaments only in the first item of an
        // object. So items share no object, except a plain mesh in a file for any program.
        if let (Some((&leaf, shells)), 1, Slicer::Any) =
            (group.members.first_key_value(), group.members.len(), self.slicer)
            && self.scene.leaves[leaf].node == top
            && (top == 0 || node.contents.is_mesh)
        {
            let body = Body::Mesh(vec![self.part(leaf, shells, Transform::identity())]);
            let mesh = self.resources.add(name, self.scene.leaves[leaf].shape.labels, body);
            if self.built.insert(mesh.object) || self.filaments.of_leaf[leaf] == Some(1) {
                return item(mesh, node.world);
            }
        }

        let mut components =
            if self.keeps_order(group) { self.tree(group, top) } else { self.list(group, top) };
        let mut world = node.world;
        if self.slicer == Slicer::Orca {
            // Some versions of OrcaSlicer apply the transform of an item only to its first part.
            components.iter_mut().for_each(|component| *component = component.moved(world));
            world = Transform::identity();
        }
        let labels = if node.contents.is_mesh { Labels::default() } else { node.contents.labels };
        let copy = self.resources.items.len() + 1;
        let object = Object { name: name.to_owned(), labels, body: Body::Components(components), copy };
        let (object, _) = self.resources.objects.insert_full(object);
        Reference { object, matrix: world.into(), labels: node.labels }
    }

    /// Whether nested components give the right result. Where parts overlap, a slicer lets the later one win,
    /// but it lists nested components after the others.
    fn keeps_order(&self, group: &Group) -> bool {
        let leaves = || group.members.keys().copied();
        let kinds = leaves().map(|leaf| (self.filaments.of_leaf[leaf], self.scene.leaves[leaf].shape.role));
        let depth =
            |leaf| self.scene.holder(leaf).depth - usize::from(self.scene.holder(leaf).contents.is_mesh);
        FxHashSet::from_iter(kinds).len() == 1 || leaves().map(depth).is_sorted()
    }

    /// A component for each part, in the coordinates of `top`.
    fn list(&mut self, group: &Group, top: usize) -> Vec<Reference<'a>> {
        let component = |(&leaf, shells): (&usize, &Vec<usize>)| {
            let holder = self.scene.holder(leaf);
            let labels = if holder.contents.is_mesh { holder.labels } else { Labels::default() };
            Reference { labels, ..self.mesh(leaf, shells).moved(self.relative(leaf, top)) }
        };
        group.members.iter().map(component).collect()
    }

    /// The components of `top`, nested as the definitions are.
    fn tree(&mut self, group: &Group, top: usize) -> Vec<Reference<'a>> {
        let scene = self.scene;
        // The nodes from `top` down to the latest leaf, each with its components so far.
        let (mut open, mut outermost) = (Vec::<(usize, Vec<_>)>::new(), Vec::new());
        for member in group.members.iter().map(Some).chain([None]) {
            let holds_member =
                |node: usize| member.is_some_and(|(leaf, _)| scene.nodes[node].leaves.contains(leaf));
            while let Some((node, components)) = open.pop_if(|(node, _)| !holds_member(*node)) {
                let (node, contents) = (&scene.nodes[node], scene.nodes[node].contents);
                let object = match components[..] {
                    [mesh] if contents.is_mesh => mesh,
                    _ => self.resources.add(contents.name, contents.labels, Body::Components(components)),
                };
                let component = Reference { labels: node.labels, ..object.moved(node.local) };
                open.last_mut().map_or(&mut outermost, |(_, it)| it).push(component);
            }
            let Some((&leaf, shells)) = member else { break };
            let (known, innermost) = (open.len(), open.last().map_or(top, |&(node, _)| node));
            let path = scene.ancestors(scene.leaves[leaf].node).take_while(|&node| node != innermost);
            open.extend(path.map(|node| (node, Vec::new())));
            open[known..].reverse();
            let mesh = self.mesh(leaf, shells);
            open.last_mut().map_or(&mut outermost, |(_, it)| it).push(mesh);
        }
        outermost
    }

    /// A component that places some shells of a leaf in the node that holds it.
    fn mesh(&mut self, leaf: usize, shells: &[usize]) -> Reference<'a> {
        let shape = self.scene.leaves[leaf].shape;
        let surface = &self.inventory.surfaces[shape.surface];
        let bounds = self.is_centred[shape.surface]
            .then(|| surface.bounds(shells.iter().copied(), &Transform::identity()));
        let middle = bounds.flatten().map_or([0.0; 3], |it| [0, 1, 2].map(|i| it.min[i].midpoint(it.max[i])));
        let part = self.part(leaf, shells, Transform::translation(middle.map(|it| -it)));
        self.resources
            .add(&shape.name, shape.labels, Body::Mesh(vec![part]))
            .moved(Transform::translation(middle))
    }
}
