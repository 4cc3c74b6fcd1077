//! The nodes of levels, groups and systems, and their relations. They are written after all objects.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use scadkit_objects::{Element, Value};

use super::Writer;
use super::levels::{Storey, elevation};
use super::proxies::{Proxy, ProxyList};
use crate::WriteError;
use crate::formats::speckle::bundle::groupings::{IMPLIED, INDIRECT, OBJECTS, PARENT, SUBTYPE, VALUE};
use crate::formats::speckle::bundle::properties::Properties;
use crate::formats::speckle::bundle::spec::Relation;

impl<'m> Writer<'m> {
    pub(super) fn add_groupings(&mut self, lists: &[ProxyList<'m>]) -> Result<(), WriteError> {
        let mut implied = std::mem::take(&mut self.levels.objects);
        // What a proxy says about an object counts before what the object says.
        let levels = lists.iter().flat_map(|list| &list.proxies).filter(|proxy| proxy.level.is_some());
        let ids: FxHashSet<_> = levels.flat_map(|proxy| &proxy.objects).collect();
        let listed: FxHashSet<_> = ids.into_iter().flat_map(|id| self.objects_named(id)).collect();
        implied.values_mut().for_each(|objects| objects.retain(|object| !listed.contains(object)));

        let mut written = FxHashSet::default();
        for ProxyList { grouping, proxies, .. } in lists {
            let first = self.tables.next_node();
            for proxy in proxies {
                let storey = proxy.level.map(|level| Storey::new(&level.base, None, self.model));
                let unlisted =
                    storey.and_then(|it| implied.get_mut(&it)).map(std::mem::take).unwrap_or_default();
                let properties = self.proxy_properties(proxy, !unlisted.is_empty());
                let node = if let Some(storey) = storey {
                    written.insert(storey);
                    self.add_level(storey, &properties)
                } else {
                    let subtype = proxy.base.members.get(SUBTYPE).and_then(Value::as_str);
                    let subtype = subtype.or(grouping.subtypes.first().copied()).unwrap_or_default();
                    // The nodes of a list follow each other, so that of a later proxy is known already.
                    let parent = proxy.parent.map(|position| first + position as i32);
                    self.tables.container(proxy.base.name().unwrap_or_default(), parent, subtype, &properties)
                };
                let direct: IndexSet<_> =
                    proxy.objects.iter().filter(|id| !proxy.indirect.contains(*id)).collect();
                let objects =
                    direct.into_iter().flat_map(|id| self.objects_named(id)).chain(unlisted).collect();
                self.relate_all(grouping.relation, objects, node)?;
            }
        }
        for (storey, objects) in implied.into_iter().filter(|(storey, _)| !written.contains(storey)) {
            let node = self.add_level(storey, &Properties::from_iter([(IMPLIED.to_owned(), true.into())]));
            self.relate_all(Relation::OnLevel, objects, node)?;
        }
        Ok(())
    }

    /// The members of a proxy, but for those that its node and relations hold. Its list of objects is among
    /// them only if reading the relations would give another list.
    fn proxy_properties(&mut self, proxy: &Proxy<'m>, has_unlisted: bool) -> Properties {
        let mut base = proxy.base.clone();
        let mut seen = FxHashSet::default();
        let is_related = |&id: &&'m str| seen.insert(id) && self.application_ids.contains_key(id);
        if !has_unlisted && proxy.objects.iter().all(is_related) {
            base.members.remove(OBJECTS);
            base.members.remove(INDIRECT);
        }
        base.members.remove(SUBTYPE);
        if proxy.parent.is_some() {
            base.members.remove(PARENT);
        }
        if base.material.is_some() {
            self.describer.losses.add("the materials of levels and groups");
        }
        if let Some(level) = proxy.level {
            if !level.display.is_empty() || !level.hosted.is_empty() {
                self.describer.losses.add("geometry inside level proxies");
            }
            if elevation(&level.base).is_none() {
                self.describer.losses.add("levels without an `elevation` (their nodes get 0)");
            }
            let mut bare = Element::default();
            bare.base = level.base.clone();
            base.members.insert(VALUE, Value::Object(bare.into()));
        }
        self.describer.of_node(&base, std::iter::empty())
    }

    /// Speckle's readers take an elevation to be in the units of the bundle's first object.
    fn add_level(&mut self, storey: Storey<'m>, properties: &Properties) -> i32 {
        let units = self.first_units.unwrap_or(self.model.units());
        let elevation = storey.elevation() * self.model.units().factor_to(units);
        self.tables.level(storey.name, elevation, units, properties)
    }

    /// The objects that had this application id in the model.
    fn objects_named(&self, id: &str) -> impl Iterator<Item = i32> {
        self.application_ids.get(id).into_iter().chain(self.namesakes.get(id).into_iter().flatten()).copied()
    }

    fn relate_all(&mut self, relation: Relation, objects: Vec<i32>, node: i32) -> Result<(), WriteError> {
        (0..).zip(objects).for_each(|(place, object)| self.tables.relate(relation, object, node, place));
        self.check_size()
    }
}
