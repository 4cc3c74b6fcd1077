//! Declares the options for pictures, and decides where the camera stands.

use clap::{Args, ValueEnum};
use scadkit::converters::{Camera, ColorScheme, Projection, Viewport, WriteOptions};
use scadkit::{Document, Model};

#[derive(Args, Default)]
#[command(next_help_heading = "Pictures")]
pub struct PictureOptions {
    /// Where a picture is taken from: X,Y,Z,RX,RY,RZ,DISTANCE, or the X,Y,Z of the eye and of what it looks at
    #[arg(long, value_name = "NUMBERS", allow_hyphen_values = true)]
    camera: Option<Camera>,
    /// The size of a picture in pixels
    #[arg(long, value_name = "WIDTH,HEIGHT", value_parser = image_size)]
    imgsize: Option<[u32; 2]>,
    /// Set the camera's distance so that the whole model is seen
    #[arg(long)]
    viewall: bool,
    /// With --viewall, aim the camera at the middle of the model
    #[arg(long)]
    autocenter: bool,
    /// Draw in perspective, or with parallel rays [default: perspective]
    #[arg(long, value_name = "KIND")]
    projection: Option<ProjectionName>,
    /// The colours of one of OpenSCAD's schemes, such as Cornfield or "Tomorrow Night"
    #[arg(long, value_name = "NAME")]
    colorscheme: Option<ColorScheme>,
    /// Give a picture a transparent background
    #[arg(long)]
    transparent: bool,
    /// OpenSCAD's command line sets this, to get OpenSCAD's size, colours and framing by default.
    #[arg(skip)]
    pub is_openscads: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum ProjectionName {
    #[value(alias = "p")]
    Perspective,
    #[value(alias = "o", alias = "orthogonal")]
    Ortho,
}

fn image_size(text: &str) -> Result<[u32; 2], &'static str> {
    let side = |text: &str| text.trim().parse().ok().filter(|&pixels| pixels > 0);
    let size = text.split_once([',', 'x']).and_then(|(width, height)| Some([side(width)?, side(height)?]));
    size.ok_or("expected two whole numbers above 0, as in 800,600")
}

impl PictureOptions {
    /// The values that the `$vp…` variables start with.
    pub fn initial_viewport(&self) -> Viewport {
        self.camera.map(Viewport::from).unwrap_or_default().normalized()
    }

    /// The view of `--camera`, or else that which the script sets.
    pub fn chosen_viewport(&self, document: &Document) -> Option<Viewport> {
        self.camera.map(Viewport::from).or(document.viewport())
    }

    /// Sets what does not depend on the model.
    pub fn apply(&self, options: &mut WriteOptions, document: &Document, is_preview: bool) {
        options.camera = self.camera.or(document.camera());
        options.image_size = self.imgsize.or(self.is_openscads.then_some([512, 512]));
        let (style, colors) =
            (&mut options.picture, self.colorscheme.or(self.is_openscads.then(Default::default)));
        style.colors = colors.map(|it| if is_preview { it.previewed() } else { it });
        style.field_of_view = self.chosen_viewport(document).map(|it| it.field_of_view);
        style.transparent = self.transparent;
        if self.projection == Some(ProjectionName::Ortho) {
            style.projection = Projection::Orthogonal;
        }
    }

    /// The view for a picture of `model` by OpenSCAD's rules, or `None` to leave the framing to the writer.
    pub fn viewport(&self, document: &Document, model: &Model, options: &WriteOptions) -> Option<Viewport> {
        // Finding the bounds expands all instances. The writer refuses a model that has too many for that.
        let counts = model.counts();
        if counts.triangles.max(counts.instances).max(counts.points) > options.limits.triangles {
            return None;
        }
        let chosen = self.chosen_viewport(document);
        let Some(bounds) = model.resolve(options.units.unwrap_or_default()).bounds() else {
            return Some(chosen.filter(|it| it.distance > 0.0).unwrap_or_default());
        };
        match chosen {
            Some(view) if self.viewall && self.camera.is_some() => {
                Some(view.showing(bounds, self.autocenter))
            }
            Some(view) => self.is_openscads.then_some(view),
            None => (self.is_openscads || self.viewall).then(|| Viewport::default().showing(bounds, true)),
        }
    }

    /// A note on an option for the camera that is overruled.
    pub fn note_on_unused(&self, document: &Document) -> Option<&'static str> {
        match self.camera {
            None if (self.viewall || self.autocenter) && document.viewport().is_some() => Some(
                "the script's `$vp…` variables overrule --viewall and --autocenter; --camera overrules them",
            ),
            Some(_) if self.autocenter && !self.viewall => {
                Some("--autocenter changes nothing without --viewall")
            }
            _ => None,
        }
    }
}
