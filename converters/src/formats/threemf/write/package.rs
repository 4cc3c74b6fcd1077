//! Writes the ZIP file around the model: its content types, its relationships and its other parts.

use std::io::{self, BufWriter, Write};

use zip::write::{SimpleFileOptions, StreamWriter};
use zip::{CompressionMethod, System, ZipWriter};

use super::XML_DECLARATION;
use crate::formats::threemf::{MODEL_RELATIONSHIP, RELATIONSHIPS_PART};

pub(super) const MODEL_PART: &str = "3D/3dmodel.model";
const THUMBNAIL_PART: &str = "Metadata/thumbnail.png";
const THUMBNAIL_RELATIONSHIP: &str =
    "http://schemas.openxmlformats.org/package/2006/relationships/metadata/thumbnail";
const CONTENT_TYPES: &str = r#"<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
<Default Extension="png" ContentType="image/png"/>
<Default Extension="config" ContentType="application/xml"/>
</Types>"#;

/// Higher levels take much longer and gain little on lists of numbers.
const COMPRESSION_LEVEL: i64 = 3;

pub(super) struct Package<W: Write> {
    zip: ZipWriter<StreamWriter<FailsOnce<W>>>,
}

impl<W: Write> Package<W> {
    pub fn new(out: W, thumbnail: Option<&[u8]>) -> io::Result<Self> {
        let mut package = Self { zip: ZipWriter::new_stream(FailsOnce(Some(out))) };
        let mut relationships = vec![("model", MODEL_PART, MODEL_RELATIONSHIP)];
        relationships.extend(thumbnail.map(|_| ("thumbnail", THUMBNAIL_PART, THUMBNAIL_RELATIONSHIP)));

        package
            .add("[Content_Types].xml", false, |out| writeln!(out, "{XML_DECLARATION}\n{CONTENT_TYPES}"))?;
        package.add(RELATIONSHIPS_PART, false, |out| {
            let namespace = "http://schemas.openxmlformats.org/package/2006/relationships";
            writeln!(out, "{XML_DECLARATION}\n<Relationships xmlns=\"{namespace}\">")?;
            for (id, part, kind) in relationships {
                writeln!(out, r#"<Relationship Id="{id}" Target="/{part}" Type="{kind}"/>"#)?;
            }
            writeln!(out, "</Relationships>")
        })?;
        if let Some(png) = thumbnail {
            package.add(THUMBNAIL_PART, false, |out| out.write_all(png))?;
        }
        Ok(package)
    }

    /// Adds a part. A large one may pass 4 GB, for which it needs ZIP64, which old readers lack.
    pub fn add<E: From<io::Error>>(
        &mut self,
        path: &str,
        is_large: bool,
        write: impl FnOnce(&mut BufWriter<&mut dyn Write>) -> Result<(), E>,
    ) -> Result<(), E> {
        // The default date is a fixed one. The default system is the one that this runs on.
        let entry = SimpleFileOptions::DEFAULT
            .system(System::Unix)
            .compression_method(CompressionMethod::Deflated)
            .compression_level(Some(COMPRESSION_LEVEL))
            .large_file(is_large);
        self.zip.start_file(path, entry).map_err(io::Error::from)?;
        let mut out = BufWriter::with_capacity(1 << 16, &mut self.zip as &mut dyn Write);
        write(&mut out)?;
        out.into_inner().map_err(io::Error::from)?;
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        self.zip.finish()?;
        Ok(())
    }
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
