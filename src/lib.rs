//! Converts OpenSCAD scripts.
