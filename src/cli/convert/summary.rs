//! Declares `--summary`, and writes what it asks for as text or JSON, in the layouts that OpenSCAD has.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use scadkit::converters::Viewport;
use scadkit::{Summary, SummaryShape};
use serde_json::{Value as Json, json};

#[derive(Args, Default)]
#[command(next_help_heading = "Running")]
pub struct SummaryOptions {
    /// Report on the result; may be repeated
    #[arg(long = "summary", value_name = "TOPIC", value_delimiter = ',')]
    topics: Vec<Topic>,
    /// Write that report as JSON; `-` is standard output
    #[arg(long = "summary-file", value_name = "FILE")]
    pub file: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Topic {
    All,
    Cache,
    Time,
    Camera,
    Geometry,
    BoundingBox,
    Area,
}

/// What is known about one run of a script.
pub struct Facts {
    /// It is `None` if the result is empty.
    pub geometry: Option<Summary>,
    pub viewport: Viewport,
    pub time: Duration,
}

impl SummaryOptions {
    pub fn is_wanted(&self) -> bool {
        !self.topics.is_empty() || self.file.is_some()
    }

    fn has(&self, topic: Topic) -> bool {
        self.topics.contains(&topic) || self.topics.contains(&Topic::All)
    }

    /// A note on a topic that the JSON form leaves out, as OpenSCAD's does.
    pub fn note_on_unused(&self) -> Option<&'static str> {
        self.file.as_ref().and(if self.topics.is_empty() {
            Some("the summary is empty without --summary; try --summary all")
        } else if self.has(Topic::BoundingBox) && !self.has(Topic::Geometry) {
            Some("--summary-file has the bounding box only along with --summary geometry")
        } else if self.topics.contains(&Topic::Area) {
            Some("the area is only in the summary that is printed without --summary-file")
        } else {
            None
        })
    }

    pub fn json(&self, Facts { geometry, viewport, time }: &Facts) -> Json {
        let mut report = Json::Null;
        if self.has(Topic::Cache) {
            // Programs expect these members, but scadkit has neither cache.
            let empty = json!({ "entries": 0, "bytes": 0, "max_size": 0 });
            report["cache"] = json!({ "geometry_cache": empty, "cgal_cache": empty });
        }
        if self.has(Topic::Time) {
            let [hours, minutes, seconds, milliseconds] = clock_fields(*time);
            report["time"] = json!({
                "time": clock(*time), "total": time.as_millis() as u64,
                "hours": hours, "minutes": minutes, "seconds": seconds, "milliseconds": milliseconds,
            });
        }
        if self.has(Topic::Camera) {
            let Viewport { center, rotation, distance, field_of_view, .. } = viewport;
            report["camera"] = json!({ "translation": center, "rotation": rotation, "distance": distance, "fov": field_of_view });
        }
        if let Some(summary) = geometry.as_ref().filter(|_| self.has(Topic::Geometry)) {
            report["geometry"] = match summary.shape {
                SummaryShape::Flat { contours, .. } => {
                    json!({ "dimensions": 2, "convex": summary.is_convex, "contours": contours })
                }
                SummaryShape::Single { facets, is_triangular, .. } => {
                    json!({ "dimensions": 3, "convex": summary.is_convex, "triangular": is_triangular, "facets": facets })
                }
                SummaryShape::Combined { vertices, facets, is_closed, .. } => {
                    json!({ "dimensions": 3, "simple": is_closed, "vertices": vertices, "facets": facets })
                }
                _ => json!({}),
            };
            if self.has(Topic::BoundingBox) {
                let [min, max, size] = extent(summary);
                report["geometry"]["bounding_box"] = json!({ "min": min, "max": max, "size": size });
            }
        }
        report.sort_all_objects();
        report
    }

    /// The time and the counts are always given.
    pub fn text(&self, Facts { geometry, viewport, time }: &Facts) -> String {
        let mut lines = vec![format!("Total rendering time: {}", clock(*time))];
        if let Some(summary) = geometry {
            lines.push(counts(summary));
            if self.has(Topic::BoundingBox) {
                let [min, max, size] = extent(summary).map(|it| fixed(&it));
                lines.push(format!("Bounding box:\n   Min:  {min}\n   Max:  {max}\n   Size: {size}"));
            }
            if let (SummaryShape::Flat { area, .. }, true) = (&summary.shape, self.has(Topic::Area)) {
                lines.push(format!("Measurements:\n   Area: {area:.2}"));
            }
        }
        if self.has(Topic::Camera) {
            lines.extend([
                format!("Camera:\n   Translation: {}", fixed(&viewport.center)),
                format!("   Rotation:    {}", fixed(&viewport.rotation)),
                format!(
                    "   Distance:    {:.2}\n   FOV:         {:.2}",
                    viewport.distance, viewport.field_of_view
                ),
            ]);
        }
        lines.join("\n")
    }
}

fn counts(summary: &Summary) -> String {
    match summary.shape {
        SummaryShape::Flat { contours, .. } => {
            format!("Top level object is a 2D object:\n   Contours:   {contours:6}")
        }
        SummaryShape::Single { facets, is_triangular, .. } => format!(
            "Top level object is a 3D object (PolySet):\n   Convex:       {}\n   {:11}{facets:6}",
            if summary.is_convex { "yes" } else { "no" },
            if is_triangular { "Triangles:" } else { "Facets:" },
        ),
        SummaryShape::Combined { vertices, facets, is_closed, .. } => format!(
            "   Top level object is a 3D object (manifold):\n   Status:     {}\n   Genus:      {}\n   \
             Vertices:   {vertices:6}\n   Facets:     {facets:6}",
            if is_closed { "NoError" } else { "NotManifold" },
            1 - (vertices as i64 - facets as i64 / 2) / 2,
        ),
        _ => String::new(),
    }
}

/// The lowest corner, the highest and the size, with two coordinates for a 2D shape.
fn extent(Summary { bounds, shape, .. }: &Summary) -> [Vec<f64>; 3] {
    let dimensions = if matches!(shape, SummaryShape::Flat { .. }) { 2 } else { 3 };
    [bounds.min, bounds.max, bounds.size()].map(|it| it[..dimensions].to_vec())
}

fn fixed(numbers: &[f64]) -> String {
    Vec::from_iter(numbers.iter().map(|number| format!("{number:.2}"))).join(", ")
}

fn clock_fields(time: Duration) -> [u64; 4] {
    let seconds = time.as_secs();
    [seconds / 3600, seconds / 60 % 60, seconds % 60, time.subsec_millis().into()]
}

fn clock(time: Duration) -> String {
    let [hours, minutes, seconds, milliseconds] = clock_fields(time);
    format!("{hours}:{minutes:02}:{seconds:02}.{milliseconds:03}")
}
