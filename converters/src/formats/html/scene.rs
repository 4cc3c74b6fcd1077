//! Puts a model into the bytes that `viewer/scene.js` reads. All numbers are little-endian.
//!
//! | bytes | what |
//! |---|---|
//! | 4 | the length of the manifest |
//! | that length | the manifest, as JSON |
//! | 96 for each placement | the top three rows of its matrix, as `f64` |
//! | 12 for each placement | its part, material and label as `i32`, with -1 for none |
//! | the rest | each geometry that the reader lacks, in the order of the manifest |

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use scadkit_objects::{Model, RenderMaterial};
use serde::Serialize;
use serde_json::{Value as Json, json};

use super::geometry::{Geometry, rgba};
use super::parts::{Kind, Label, Part, Parts};
use crate::interface::notes::Losses;
use crate::shared::meshes::{Feature, color_of, features};
use crate::shared::picture::PLAIN;
use crate::{Bill, Note, Viewport, WriteError, WriteOptions};

/// The viewer keeps about 200 bytes for each placed object, and a browser's tab has a few gigabytes at most.
const MOST_OBJECTS: u64 = 5_000_000;

/// What a viewer could show and this one does not.
const NOT_SHOWN: [Feature; 2] = [Feature::Textures, Feature::SlicerVolumes];

/// A model, ready for the viewer.
#[derive(Debug)]
pub struct Scene {
    /// The manifest and the placements.
    head: Vec<u8>,
    geometries: Vec<Geometry>,
    /// What the page does not show.
    pub notes: Vec<Note>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Manifest<'a> {
    units: &'static str,
    camera: Option<Json>,
    /// The colour of what has none.
    plain_color: [u8; 4],
    materials: Vec<Json>,
    geometries: &'a [Geometry],
    parts: Vec<ListedPart<'a>>,
    labels: &'a [Label],
    bill: Option<Json>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ListedPart<'a> {
    #[serde(flatten)]
    part: &'a Part,
    placement_count: usize,
    is_whole: bool,
    /// The rows of the bill that count some of its placements.
    pieces: Vec<Json>,
}

impl Scene {
    /// Prepares a model whose curves and surfaces have been tessellated.
    ///
    /// # Errors
    /// If the model places more than a browser can hold.
    pub fn new(model: &Model, options: &WriteOptions) -> Result<Self, WriteError> {
        if model.counts().objects > MOST_OBJECTS {
            return Err(WriteError::Unrepresentable(format!(
                "a page can show {MOST_OBJECTS} placed objects, and the model has more; JSON has no such limit"
            )));
        }
        let Parts { mut parts, labels, materials, drawables, .. } = Parts::new(model)?;

        // Equal shapes share one geometry, and so one draw call, even if the model stores them apart.
        let packed: Vec<_> = drawables.par_iter().map(Geometry::new).collect::<Result<_, _>>()?;
        let mut distinct = IndexMap::new();
        let places = Vec::from_iter(packed.into_iter().map(|it| distinct.insert_full(it.id.clone(), it).0));
        parts.iter_mut().flat_map(|part| &mut part.shapes).for_each(|it| it.geometry = places[it.geometry]);
        let geometries = Vec::from_iter(distinct.into_values());

        let bill = options.bill.as_deref();
        let camera = options.camera.map(Viewport::from);
        let manifest = Manifest {
            units: model.units().symbol(),
            camera: camera
                .map(|it| json!({ "center": it.center, "rotation": it.rotation, "distance": it.distance })),
            plain_color: rgba(PLAIN),
            materials: materials.into_values().map(material).collect(),
            geometries: &geometries,
            parts: listed(&parts, bill.unwrap_or(&Bill::default())),
            labels: &labels,
            bill: bill.map(rows),
        };
        let head = head(&manifest, &parts)?;

        let lost = features(model).into_iter().filter(|it| NOT_SHOWN.contains(it));
        let mut notes = Losses::from_iter(lost.map(Feature::description)).notes("the page does not show");
        let problem = bill.and_then(|it| it.problem.as_ref());
        notes.extend(problem.map(|it| Note::new(format!("the page has no bill of materials: {it}"))));
        Ok(Self { head, geometries, notes })
    }

    /// The bytes for a viewer that already has the geometries whose ids `is_known` picks.
    pub fn encode(&self, is_known: impl Fn(&str) -> bool) -> Vec<u8> {
        let missing = self.geometries.iter().filter(|it| !is_known(&it.id)).map(|it| &it.bytes[..]);
        Vec::from_iter([&self.head[..]].into_iter().chain(missing)).concat()
    }
}

fn head(manifest: &Manifest<'_>, parts: &[Part]) -> std::io::Result<Vec<u8>> {
    let mut bytes = vec![0; 4];
    serde_json::to_writer(&mut bytes, manifest)?;
    let length = u32::try_from(bytes.len() - 4).map_err(std::io::Error::other)?;
    bytes[..4].copy_from_slice(&length.to_le_bytes());

    let placements = || parts.iter().flat_map(|part| &part.placements);
    bytes.extend(
        placements().flat_map(|it| it.transform.to_rows().into_iter().take(12)).flat_map(f64::to_le_bytes),
    );
    let links = placements().flat_map(|it| [Some(it.part), it.material, it.label]);
    bytes.extend(links.flat_map(|index| index.map_or(-1, |it| it as i32).to_le_bytes()));
    Ok(bytes)
}

fn material(material: &RenderMaterial) -> Json {
    json!({ "name": material.label(), "color": rgba(color_of(material)) })
}

fn rows(bill: &Bill) -> Json {
    let rows = bill.rows.iter().map(|it| {
        json!({ "section": it.section, "quantity": it.quantity, "name": it.name, "summary": it.summary, "facts": it.facts })
    });
    json!({ "rows": Json::from_iter(rows), "totals": bill.totals, "problem": bill.problem })
}

/// Gives each part the pieces of the bill that mean it.
fn listed<'a>(parts: &'a [Part], bill: &Bill) -> Vec<ListedPart<'a>> {
    let mut pieces = FxHashMap::<_, Vec<_>>::default();
    for (row, it) in
        bill.rows.iter().enumerate().flat_map(|(index, row)| row.pieces.iter().map(move |it| (index, it)))
    {
        let piece =
            json!({ "row": row, "material": it.material, "scale": it.scale, "isDetail": it.is_detail });
        pieces.entry((it.definition, it.element)).or_default().push(piece);
    }
    let wholes = FxHashSet::from_iter(bill.wholes.iter().copied());
    let listed = |part: &'a Part| {
        let key = match part.kind {
            Kind::Definition | Kind::Element => Some((part.owner, part.position)),
            // The root's own shapes share one row.
            Kind::Shape if part.owner.is_none() => Some((None, None)),
            Kind::Shape | Kind::Group => None,
        };
        ListedPart {
            part,
            placement_count: part.placements.len(),
            is_whole: part.kind == Kind::Definition && part.owner.is_some_and(|id| wholes.contains(&id)),
            pieces: key.and_then(|key| pieces.get(&key)).cloned().unwrap_or_default(),
        }
    };
    parts.iter().map(listed).collect()
}
