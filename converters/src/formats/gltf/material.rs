//! Converts between the materials of glTF and those of the model, which have a colour and a finish only.

use scadkit_objects::RenderMaterial;

use super::document::{Material, Surface};
use super::{linear, srgb};
use crate::shared::meshes::material_of;

/// The opacity that stands for clear glass. Glass is seen by its reflections, so none would be too little.
const GLASS_OPACITY: f64 = 0.25;

/// Whether the member `name` of a material, or of one of its extensions, refers to a texture.
pub(super) fn is_texture_slot(name: &str) -> bool {
    name.ends_with("Texture")
}

impl Material {
    /// A material with the look of `source`.
    pub fn of(source: &RenderMaterial, double_sided: bool) -> Self {
        let ([red, green, blue, _], [glow @ .., _]) = (linear(source.diffuse), linear(source.emissive));
        let opacity = source.opacity.clamp(0.0, 1.0);
        Self {
            name: source.name.clone(),
            pbr_metallic_roughness: Surface {
                base_color_factor: Some([red, green, blue, opacity]),
                metallic_factor: Some(source.metalness.clamp(0.0, 1.0)),
                roughness_factor: Some(source.roughness.clamp(0.0, 1.0)),
                ..Surface::default()
            },
            emissive_factor: glow,
            alpha_mode: (opacity < 1.0).then(|| "BLEND".into()),
            double_sided,
            ..Self::default()
        }
    }

    /// Its specular-glossiness surface, if it has one, as the nearest metallic-roughness one.
    pub fn converted_surface(&self) -> Option<Surface> {
        self.extensions.specular_glossiness.as_ref().map(|source| Surface {
            base_color_factor: source.diffuse_factor,
            metallic_factor: Some(0.0),
            roughness_factor: Some(1.0 - source.glossiness_factor.unwrap_or(1.0)),
            base_color_texture: source.diffuse_texture.clone(),
            ..Surface::default()
        })
    }

    /// The linear colour that those of textures and vertices are multiplied by.
    pub fn tint(&self) -> [f64; 4] {
        let diffuse = self.extensions.specular_glossiness.as_ref().map(|it| it.diffuse_factor);
        diffuse.unwrap_or(self.pbr_metallic_roughness.base_color_factor).unwrap_or([1.0; 4])
    }

    /// How opaque the material is where its colour has this alpha.
    pub fn opacity(&self, alpha: f64) -> f64 {
        let coverage = match self.alpha_mode.as_deref() {
            Some("BLEND") => alpha,
            Some("MASK") => f64::from(alpha >= self.alpha_cutoff.unwrap_or(0.5)),
            _ => 1.0,
        };
        // Metal lets no light through. With a texture for it, the factor does not tell how much is metal.
        let surface = &self.pbr_metallic_roughness;
        let is_even = surface.metallic_roughness_texture.is_null();
        let metal = if is_even { surface.metallic_factor.unwrap_or(1.0) } else { 0.0 };
        let clear = (self.extensions.transmission.transmission_factor * (1.0 - metal)).clamp(0.0, 1.0);
        coverage * (1.0 - clear * (1.0 - GLASS_OPACITY))
    }

    /// The nearest material that the model has.
    pub fn look(&self) -> RenderMaterial {
        let converted = self.converted_surface();
        let surface = converted.as_ref().unwrap_or(&self.pbr_metallic_roughness);
        let mut material = material_of(Some(&*self.name).filter(|name| !name.is_empty()), srgb(self.tint()));
        let [red, green, blue] = self.emissive_factor;
        material.opacity = self.opacity(self.tint()[3]);
        material.emissive = srgb([red, green, blue, 1.0]);
        material.metalness = surface.metallic_factor.unwrap_or(1.0);
        material.roughness = surface.roughness_factor.unwrap_or(1.0);
        material
    }
}
