//! Defines `scadkit send` and `scadkit receive`, and the options that they share.

mod receive;
mod send;

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use scadkit::Message;
use scadkit::converters::decode_text;
use scadkit::converters::server::{Address, Client, ErrorKind, Progress, ServerError, Token};

use super::files::Files;
use super::limits::how_to_raise;
use super::{Console, Failure};
pub use receive::Receive;
pub use send::Send;

const TOKEN_VARIABLE: &str = "SPECKLE_TOKEN";

const HOW_TO_GIVE_A_TOKEN: &str = "make a token with the scopes streams:read and streams:write in your \
    settings on the server, and put it in SPECKLE_TOKEN or in a file for --token-file";

/// A retry is announced in a note only if the wait before it is at least this long.
const NOTABLE_DELAY: Duration = Duration::from_secs(1);

#[derive(Args)]
#[command(next_help_heading = "Server")]
struct ServerOptions {
    /// With the address of a project: the name of the model, which `send` makes if there is none
    #[arg(long, value_name = "NAME")]
    model: Option<String>,
    /// Take the access token from this file, and not from SPECKLE_TOKEN
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
}

impl ServerOptions {
    /// clap is not left to parse the URL, since its errors would repeat a token in the query.
    fn address(&self, url: &str) -> Result<Address, Failure> {
        let address: Address = url.parse()?;
        match &self.model {
            Some(name) => Ok(address.with_model_name(name)?),
            None if address.model().is_some() => Ok(address),
            None => Err(Failure::Usage(
                "the address names a project; give the address of a model, or add --model NAME".into(),
            )),
        }
    }

    fn token(&self, files: &Files) -> Result<Option<Token>, Failure> {
        let text = match &self.token_file {
            Some(path) => {
                // The path is not shown, since someone may have given the token itself in its place.
                let unreadable =
                    |error| Failure::plain(format!("cannot read the file of --token-file: {error}"));
                Some(decode_text(&files.read_unconfined(path).map_err(unreadable)?).into_owned())
            }
            None => std::env::var_os(TOKEN_VARIABLE)
                .filter(|it| !it.is_empty())
                .map(|it| it.to_string_lossy().into()),
        };
        Ok(text.as_deref().map(Token::new).transpose()?)
    }
}

/// Returns a client that shows its progress on `console`.
fn client(address: Address, token: Option<Token>, console: &Console) -> Result<Client, Failure> {
    let console = console.clone();
    Ok(Client::new(address, token)?.on_progress(move |progress| match progress {
        Progress::Uploading { done, total, .. } => console.transfer("uploading", done, Some(total)),
        Progress::Downloading { bytes, .. } => console.transfer("downloading", bytes, None),
        Progress::Waiting { cause, delay, .. } if delay >= NOTABLE_DELAY => {
            console.message(Message::Note(format!("trying again in {:.0} s: {cause}", delay.as_secs_f64())));
        }
        _ => {}
    }))
}

impl From<ServerError> for Failure {
    fn from(error: ServerError) -> Failure {
        let hint = error.limit().map(how_to_raise).or(error.hint().map(String::from));
        match (error.kind(), hint) {
            (ErrorKind::Address, Some(hint)) => Failure::Usage(format!("{error}; {hint}")),
            (ErrorKind::NoToken, _) => Failure::unsuitable(error.to_string(), HOW_TO_GIVE_A_TOKEN),
            (_, hint) => Failure::Unsuitable { problem: error.to_string(), hint },
        }
    }
}
