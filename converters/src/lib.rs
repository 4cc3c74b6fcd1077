//! Reads and writes scadkit models as Speckle data and mesh formats.
