//! The client, and what it tells its caller while it works.

use std::fmt;
use std::time::Duration;

use super::address::is_id;
use super::http::Agents;
use super::retry::Policy;
use super::{Address, ErrorKind, ServerError, Token};

/// A message quotes at most this many characters of what a server has said.
const LONGEST_QUOTE: usize = 300;

/// Sends versions to one model on a server, and receives them. Its calls block until they are done.
///
/// ```
/// use std::time::Duration;
/// use scadkit_converters::server::{Client, Progress};
///
/// let client = Client::new("https://speckle.example/projects/4f2a/models/9c1e".parse()?, None)?
///     .retries(3, Duration::from_secs(1))
///     .on_progress(|progress| {
///         if let Progress::Downloading { bytes, .. } = progress {
///             eprintln!("{bytes} bytes so far");
///         }
///     });
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[non_exhaustive]
pub struct Client {
    pub(super) address: Address,
    pub(super) token: Option<Token>,
    pub(super) agents: Agents,
    pub(super) policy: Policy,
    pub(super) listener: Box<dyn Fn(Progress<'_>) + Send + Sync>,
}

/// What a [`Client`] is doing.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Progress<'a> {
    /// It is uploading the objects that the server lacks.
    #[non_exhaustive]
    Uploading {
        /// How many bytes of them the server has taken, counted before compression.
        done: u64,
        /// How many bytes they have.
        total: u64,
    },
    /// It is downloading. The server does not say how much there is.
    #[non_exhaustive]
    Downloading {
        /// How many bytes have come, counted after unpacking.
        bytes: u64,
    },
    /// A request has failed, and will be made again.
    #[non_exhaustive]
    Waiting {
        /// What went wrong.
        cause: &'a str,
        /// How long it is until the next attempt.
        delay: Duration,
    },
}

impl Client {
    /// A client for the model at `address`. It opens no connection yet. Only receiving from a public
    /// project works without a token.
    ///
    /// # Errors
    /// If the address names no model, or the token would go to another machine over plain HTTP.
    pub fn new(address: Address, token: Option<Token>) -> Result<Self, ServerError> {
        if address.model().is_none() && address.model_name().is_none() {
            return Err(ServerError::new(ErrorKind::Address, "the address names a project, but no model")
                .with_hint("give the address of a model, or add the model's name"));
        }
        if token.is_some() && !address.origin.is_private() {
            let problem = format!("the token would go to {} unencrypted", address.origin);
            return Err(ServerError::new(ErrorKind::Token, problem)
                .with_hint("use the server's https:// address; to receive a public model, give no token"));
        }
        Ok(Self {
            address,
            token,
            agents: Agents::new(),
            policy: Policy::default(),
            listener: Box::new(|_| ()),
        })
    }

    /// Has `listener` called as the work goes on.
    #[must_use]
    pub fn on_progress(self, listener: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self { listener: Box::new(listener), ..self }
    }

    /// Sets how often a failed request is made again, and the first wait, which doubles each time. The
    /// default is 7 times, from a quarter of a second. A wait that the server asks for takes precedence.
    #[must_use]
    pub fn retries(self, retries: u32, first_delay: Duration) -> Self {
        Self { policy: Policy { retries, first_delay }, ..self }
    }

    /// The URL of a route of the server.
    pub(super) fn url(&self, route: &str) -> String {
        format!("{}/{route}", self.address.origin)
    }

    pub(super) fn redact(&self, text: &str) -> String {
        self.token.as_ref().map_or_else(|| text.into(), |token| token.redact(text))
    }

    /// Text from the server, made fit for a message: without the token, short, and on one line.
    pub(super) fn quote(&self, text: &str) -> String {
        // The token goes first, since shortening could leave a part of it that is no longer recognised.
        let text = self.redact(text);
        let mut characters = text.trim().chars().map(|it| if it.is_control() { ' ' } else { it });
        let start: String = characters.by_ref().take(LONGEST_QUOTE).collect();
        if characters.next().is_some() { start + "…" } else { start }
    }

    /// Checks an id from the server, which will become a part of URLs and messages.
    pub(super) fn checked_id<'a>(&self, id: Option<&'a str>, owner: &str) -> Result<&'a str, ServerError> {
        id.filter(|id| is_id(id) && self.redact(id) == *id)
            .ok_or_else(|| ServerError::unexpected(format!("the server gives no valid id for the {owner}")))
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Client").field("address", &self.address).finish_non_exhaustive()
    }
}
