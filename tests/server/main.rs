//! `send` and `receive`, in the library and as commands, against a server of our own on loopback.

#[allow(dead_code)]
#[path = "../cli/common.rs"]
mod common;
mod mock;
mod support;

mod addresses;
#[cfg(feature = "bundle")]
mod bundles;
mod commands;
mod faults;
mod receiving;
mod sending;
mod tokens;
