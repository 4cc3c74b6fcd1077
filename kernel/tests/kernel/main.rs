//! Seeded tests of the kernel. Set `SEEDS` to try more cases than usual.

mod booleans;
mod convex;
mod flush;
mod outlines;
mod shapes;
