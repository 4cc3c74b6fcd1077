//! MTL, the material libraries of OBJ, with the `Pr`, `Pm` and `Ke` of its physically based extension.

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::Arc;

use scadkit_objects::{Color, RenderMaterial};

use crate::ReadError;
use crate::interface::notes::Losses;
use crate::shared::meshes::{Line, Lines, fractions, write_numbers};

/// Materials by their names.
pub(super) type Library = HashMap<String, Arc<RenderMaterial>>;

/// The materials, and the first statement that cannot be read. All such statements are passed over.
pub(super) fn read(text: &str, losses: &mut Losses) -> (Library, Option<ReadError>) {
    let (mut materials, mut first_error) = (Vec::new(), None);
    for mut line in Lines::new(text).with_continuation() {
        let keyword = line.next().unwrap_or_default().to_ascii_lowercase();
        if keyword == "newmtl" {
            materials.push(RenderMaterial::new(line.name(), RenderMaterial::default().diffuse));
        } else if let Some(material) = materials.last_mut() {
            first_error = first_error.or(apply(&keyword, line, material, losses).err());
        }
    }
    (materials.into_iter().map(|material| (material.name.clone(), Arc::new(material))).collect(), first_error)
}

fn apply(
    keyword: &str,
    mut line: Line<'_>,
    material: &mut RenderMaterial,
    losses: &mut Losses,
) -> Result<(), ReadError> {
    match keyword {
        "kd" | "ke" if line.eat("spectral") || line.eat("xyz") => losses.add("spectral and XYZ colours"),
        "kd" => material.diffuse = color(&mut line)?,
        "ke" => material.emissive = color(&mut line)?,
        "d" => {
            line.eat("-halo");
            material.opacity = fraction(&mut line)?;
        }
        "tr" if material.opacity == 1.0 => {
            // Some programs write the opacity here, and nobody means a part to be invisible.
            material.opacity = Some(1.0 - fraction(&mut line)?).filter(|&left| left > 0.0).unwrap_or(1.0);
        }
        "pr" => material.roughness = fraction(&mut line)?,
        "pm" => material.metalness = fraction(&mut line)?,
        keyword if keyword.starts_with("map_") || matches!(keyword, "bump" | "disp" | "decal") => {
            losses.add("textures");
        }
        _ => {}
    }
    Ok(())
}

fn fraction(line: &mut Line<'_>) -> Result<f64, ReadError> {
    Ok(line.number()?.clamp(0.0, 1.0))
}

/// One number stands for a grey.
fn color(line: &mut Line<'_>) -> Result<Color, ReadError> {
    let red = line.number()?;
    let [green, blue] = if line.is_empty() { [red; 2] } else { [line.number()?, line.number()?] };
    Ok(Color::from_fractions([red, green, blue, 1.0]))
}

/// The statements that follow `newmtl`.
pub(super) fn statements(material: &RenderMaterial) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    let mut state = |keyword: &str, numbers: &[f64]| {
        write!(out, "{keyword} ")?;
        write_numbers(&mut out, numbers)?;
        writeln!(out)
    };
    let plain = RenderMaterial::default();
    state("Kd", &fractions(material.diffuse)[..3])?;
    state("d", &[material.opacity])?;
    if material.emissive != plain.emissive {
        state("Ke", &fractions(material.emissive)[..3])?;
    }
    if (material.roughness, material.metalness) != (plain.roughness, plain.metalness) {
        state("Pr", &[material.roughness])?;
        state("Pm", &[material.metalness])?;
    }
    Ok(out)
}
