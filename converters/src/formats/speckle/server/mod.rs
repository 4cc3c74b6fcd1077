//! Sends models to a Speckle server, and receives them from one.
//!
//! This is the only part of scadkit that opens a connection. It needs the Cargo feature `server`.
//!
//! ```no_run
//! use scadkit_converters::ReadOptions;
//! use scadkit_converters::server::{Address, Client, SendOptions, Token};
//!
//! let token = Token::new(&std::env::var("SPECKLE_TOKEN")?)?;
//! let source: Address = "https://speckle.example/projects/4f2a/models/9c1e".parse()?;
//! let model = Client::new(source, Some(token.clone()))?.receive(&ReadOptions::default())?.reading.model;
//!
//! let project: Address = "https://speckle.example/projects/77b0".parse()?;
//! let client = Client::new(project.with_model_name("shelf")?, Some(token))?;
//! let sent = client.send(&model, &SendOptions::default())?;
//! println!("{} has {} new objects", sent.address, sent.uploaded);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod address;
#[cfg(feature = "bundle")]
mod artifacts;
mod client;
mod error;
mod graphql;
mod http;
mod models;
mod origin;
mod receive;
mod refusal;
mod retry;
mod send;
mod survey;
mod token;
mod upload;
mod versions;

pub use address::Address;
pub use client::{Client, Progress};
pub use error::{ErrorKind, ServerError};
pub use receive::Received;
pub use send::{SendOptions, Sent};
pub use token::Token;
