//! Reads an SVG file as a viewer shows it: a fill becomes a region, and a stroke a curve.
//!
//! usvg resolves styles, units, references and text. The files here guard it, and turn its paths into objects.
//!
//! | file | job |
//! |---|---|
//! | `remarks` | collects what is left out or approximated |
//! | `styles` | looks up the properties that an element declares |
//! | `expansion` | checks the limits for the document with all references followed |
//! | `survey` | finds what usvg would pass over in silence |
//! | `page` | maps the file's coordinates to millimetres |
//! | `prepare` | edits the text, so that layers and selections survive usvg |
//! | `fonts` | loads the fonts that text asks for |
//! | `arc` | recognises the arcs that usvg has turned into Bézier curves |
//! | `contour` | splits a path into chains of exact segments, and flattens them |
//! | `curves` | makes the kit's curves of contours |
//! | `stroke` | dashes and outlines strokes |
//! | `paint` | reduces a paint to one colour |
//! | `clip` | cuts areas and lines to a clipping region |
//! | `figure` | turns one fill or stroke into objects |
//! | `scene` | walks usvg's tree in paint order |
//!
//! A file may import those above it.

mod arc;
mod clip;
mod contour;
mod curves;
mod expansion;
mod figure;
mod fonts;
mod page;
mod paint;
mod prepare;
mod remarks;
mod scene;
mod stroke;
mod styles;
mod survey;

use std::sync::Arc;

use kurbo::{Affine, Rect};
use scadkit_objects::{Collection, Definitions, Model, Object, Units};

use self::fonts::FontLoader;
use self::page::Page;
use self::prepare::Prepared;
use self::remarks::Remarks;
use self::scene::{Drawn, Scene};
use self::styles::Styles;
use super::read::{most_from_entities, parse};
use crate::shared::text::{NO_BREAK_SPACE, decode_xml};
use crate::{Input, Limit, Place, ReadError, ReadOptions, Reading};

pub(super) fn read(input: Input<'_>, options: &ReadOptions) -> Result<Reading, ReadError> {
    let mut text = decode_xml(input.bytes);
    options.limits.check(Limit::RepeatedValues, most_from_entities(&text))?;
    // A file that was copied from a web page may have these for spaces. Only in text can they be meant.
    if text.contains(NO_BREAK_SPACE) && !(text.contains("<text") && parse(&text).is_ok()) {
        text = text.replace(NO_BREAK_SPACE, " ").into();
    }
    let document = parse(&text)?;
    let styles = Styles::of(&document);
    expansion::check(&document, &styles, &options.limits)?;

    let mut remarks = Remarks::default();
    let page = Page::of(&document, options.drawing.dpi, &mut remarks);
    let has_ellipses = survey::survey(&document, &styles, page.is_ours, &mut remarks);
    let prepared = Prepared::new(&document, &styles, &page, &options.drawing, &mut remarks);
    let tree = simplify(&prepared, input, options.drawing.dpi, &mut remarks)?;

    let (to_model, paper) = page.placement(tree.size());
    let scene = Scene { options, prepared: &prepared, has_ellipses };
    let mut drawn = scene.draw(&tree, to_model, &mut remarks)?;
    if let Some(bounds) = drawn.iter().map(|it| it.figure.bounds).reduce(|a, b| a.union(b)) {
        if paper.is_some_and(|paper| overhangs(bounds, paper)) {
            remarks
                .other
                .push("shapes reach beyond the page, where a browser hides them; they are kept".into());
        }
        if options.drawing.center {
            let centered = Affine::translate(-bounds.center().to_vec2()) * to_model;
            drawn = scene.draw(&tree, centered, &mut Remarks::default())?;
        }
    }
    Ok(Reading {
        model: Model::new(root(input.name, &drawn), Definitions::new())?,
        notes: remarks.into_notes(),
    })
}

/// Has usvg reduce the document to groups and paths. It is given no way to open a file.
fn simplify(
    prepared: &Prepared,
    input: Input<'_>,
    dpi: f64,
    remarks: &mut Remarks,
) -> Result<usvg::Tree, ReadError> {
    let fonts = FontLoader::new(input.fonts);
    let options = usvg::Options {
        dpi: dpi as f32,
        // This is the size of text in browsers.
        font_size: 16.0,
        font_family: fonts::DEFAULT_FAMILY.into(),
        font_resolver: fonts.resolver(),
        image_href_resolver: usvg::ImageHrefResolver {
            resolve_data: Box::new(|_, _, _| None),
            resolve_string: Box::new(|_, _| None),
        },
        style_sheet: Some(prepare::STYLE_SHEET.into()),
        ..usvg::Options::default()
    };
    let tree = usvg::Tree::from_xmltree(&parse(&prepared.text)?, &options).map_err(|error| {
        let cause = match error {
            usvg::Error::InvalidSize => "the page's `width` and `height` must be positive".into(),
            usvg::Error::ParsingFailed(roxmltree::Error::NodesLimitReached) => {
                "the drawing has more than a million elements, counting each copy that <use> makes".into()
            }
            usvg::Error::ParsingFailed(roxmltree::Error::NoRootNode) => {
                "the `xmlns` of <svg> must be http://www.w3.org/2000/svg".into()
            }
            other => other.to_string(),
        };
        ReadError::invalid(Place::File, cause)
    })?;
    fonts.report(remarks);
    Ok(tree)
}

/// Whether the shapes leave the page by more than a careless export explains.
fn overhangs(shapes: Rect, paper: Rect) -> bool {
    let margin = paper.size().max_side() / 100.0;
    !paper.inflate(margin, margin).contains_rect(shapes)
}

/// Makes a collection of each run of objects in one layer, which keeps the paint order.
fn root(name: &str, drawn: &[Drawn]) -> Collection {
    let elements = drawn.chunk_by(|a, b| a.layer == b.layer).flat_map(|run| {
        let objects: Vec<Arc<Object>> = run.iter().map(|it| it.figure.object.clone()).collect();
        match run[0].layer {
            Some(layer) => vec![Collection::new(layer, objects).into()],
            None => objects,
        }
    });
    let mut root = Collection::new(name, elements.collect());
    root.base.units = Some(Units::Millimeters);
    root
}
