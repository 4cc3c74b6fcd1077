//! The typed object model of scadkit, in the style of a Speckle kit.
