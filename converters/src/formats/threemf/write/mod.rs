//! Writes a 3MF package with one model part.

mod document;
mod inventory;
mod surface;

use std::io::{self, BufWriter, Write};

use scadkit_objects::Model;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, System, ZipWriter};

use self::inventory::Inventory;
use super::{MODEL_RELATIONSHIP, RELATIONSHIPS_PART};
use crate::interface::io::write_buffered;
use crate::interface::notes::Losses;
use crate::shared::meshes::Feature;
use crate::{Note, Sink, WriteError, WriteOptions};

const MODEL_PART: &str = "3D/3dmodel.model";
const XML_DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;
const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>"#;

/// Higher levels take much longer and gain little on lists of numbers.
const COMPRESSION_LEVEL: i64 = 3;
/// With fewer elements than this, a part stays under 4 GB and needs no ZIP64, which old readers lack.
const ELEMENTS_WITHOUT_ZIP64: u64 = 10_000_000;

pub(super) fn write(
    model: &Model,
    sink: &mut dyn Sink,
    options: &WriteOptions,
) -> Result<Vec<Note>, WriteError> {
    let inventory = Inventory::new(model, &options.limits)?;
    // The default date is a fixed one. The default system is the one that this runs on.
    let entry = SimpleFileOptions::DEFAULT
        .system(System::Unix)
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(COMPRESSION_LEVEL));

    write_buffered(sink, |out| {
        let mut zip = ZipWriter::new_stream(FailsOnce(Some(out)));
        zip.start_file("[Content_Types].xml", entry).map_err(io::Error::from)?;
        writeln!(zip, "{XML_DECLARATION}\n{CONTENT_TYPES}")?;
        zip.start_file(RELATIONSHIPS_PART, entry).map_err(io::Error::from)?;
        writeln!(
            zip,
            r#"{XML_DECLARATION}
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/{MODEL_PART}" Type="{MODEL_RELATIONSHIP}"/>
</Relationships>"#
        )?;

        let is_large = inventory.objects.elements >= ELEMENTS_WITHOUT_ZIP64;
        zip.start_file(MODEL_PART, entry.large_file(is_large)).map_err(io::Error::from)?;
        let mut xml = BufWriter::with_capacity(1 << 16, zip);
        document::write(&mut xml, model, &inventory)?;
        xml.into_inner().map_err(io::Error::from)?.finish().map_err(io::Error::from)?;
        Ok::<_, WriteError>(())
    })?;
    Ok(Losses::of(model, &[Feature::Instances, Feature::Parts, Feature::Colors]).not_kept_by("3MF"))
}

/// Swallows all that follows an error. A `ZipWriter` that is dropped writes on, and prints if that fails.
struct FailsOnce<W>(Option<W>);

impl<W: Write> Write for FailsOnce<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.0.as_mut().map_or(Ok(()), |out| out.write_all(bytes));
        written.map(|()| bytes.len()).inspect_err(|_| self.0 = None)
    }

    /// The caller flushes the writer that it has lent.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
