//! Loads a font family when text first asks for it, so that a drawing without text loads none.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use indexmap::IndexMap;
use usvg::fontdb::{self, Database, ID, Query, Source};
use usvg::{Font, FontFamily, FontResolver, FontStyle};

use super::remarks::Remarks;
use crate::FontSource;
use crate::shared::text::quoted;

/// The family of text that names none, or only such as are missing. Browsers choose the same.
pub(super) const DEFAULT_FAMILY: &str = "serif";

pub(super) struct FontLoader<'a> {
    source: Option<&'a dyn FontSource>,
    /// For each family that was asked for, the name that its faces have, if there are any.
    families: Mutex<IndexMap<String, Option<String>>>,
}

impl<'a> FontLoader<'a> {
    pub fn new(source: Option<&'a dyn FontSource>) -> Self {
        Self { source, families: Mutex::default() }
    }

    pub fn resolver(&self) -> FontResolver<'_> {
        FontResolver {
            select_font: Box::new(|font, database| self.select(font, database)),
            select_fallback: FontResolver::default_fallback_selector(),
        }
    }

    /// Names the families that were missing.
    pub fn report(&self, remarks: &mut Remarks) {
        let families = self.families();
        if families.get(DEFAULT_FAMILY) == Some(&None) {
            return remarks.left_out.add("text, since the reader was given no fonts");
        }
        for (family, _) in families.iter().filter(|(_, found)| found.is_none()) {
            remarks.approximated.add_found(format_args!("the missing font {} (by another)", quoted(family)));
        }
    }

    fn select(&self, font: &Font, database: &mut Arc<Database>) -> Option<ID> {
        let wanted = font.families().iter().map(|family| match family {
            FontFamily::Named(name) => name.clone(),
            generic => generic.to_string(),
        });
        let name = wanted.chain([DEFAULT_FAMILY.into()]).find_map(|family| {
            self.families().entry(family).or_insert_with_key(|family| self.load(family, database)).clone()
        })?;
        database.query(&Query {
            families: &[fontdb::Family::Name(&name)],
            weight: fontdb::Weight(font.weight()),
            stretch: font.stretch().into(),
            style: match font.style() {
                FontStyle::Normal => fontdb::Style::Normal,
                FontStyle::Italic => fontdb::Style::Italic,
                FontStyle::Oblique => fontdb::Style::Oblique,
            },
        })
    }

    /// Adds the faces of a family to the database, and returns the name that they have there.
    fn load(&self, family: &str, database: &mut Arc<Database>) -> Option<String> {
        let (database, mut name) = (Arc::make_mut(database), None);
        for (file, index) in self.source?.faces(family) {
            let ids = database.load_font_source(Source::Binary(Arc::new(file)));
            let face = ids.iter().filter_map(|&id| database.face(id)).find(|face| face.index == index);
            name = name.or_else(|| Some(face?.families.first()?.0.clone()));
        }
        name
    }

    fn families(&self) -> MutexGuard<'_, IndexMap<String, Option<String>>> {
        self.families.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
