//! Turns a server's refusal into an error that says what to do.

use std::time::Duration;

use serde_json::Value;
use ureq::Body;
use ureq::http::Response;

use super::http::{Request, header};
use super::retry::Failure;
use super::{Client, ErrorKind, ServerError};

/// The most bytes that are read of a refusal.
const LONGEST_REFUSAL: u64 = 1 << 16;

// What the user can do about each kind of refusal.
const NO_TOKEN: &str = "the project is not public, so give a token";
const BAD_TOKEN: &str =
    "the token is mistyped, expired or for another server; make a new one in your settings on this server";
const NO_SCOPE: &str =
    "make a token with the scopes streams:read and streams:write in your settings on this server";
const NO_ACCESS: &str = "ask the project's owner for access; sending needs the right to edit the project, \
    and a token with the scope streams:write";
const NOT_FOUND: &str = "check that the address opens the model in a browser, and copy it from there";
const TOO_LARGE: &str = "ask the server's administrator to allow larger uploads";
const OTHER: &str = "check the address; if it is right, show this to the server's administrator";

impl Client {
    /// The failure that an answer with an error status means.
    pub(super) fn failure_of(&self, request: &Request<'_>, response: Response<Body>) -> Failure {
        let status = response.status();
        // Speckle gives seconds with a fraction. A date, which HTTP also allows, leaves the usual back-off.
        let seconds = header(&response, "retry-after").and_then(|it| it.trim().parse().ok());
        let retry_after = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let body = self.read_body(response, LONGEST_REFUSAL, |_| ()).ok().flatten().unwrap_or_default();
        let speaker = if request.is_authorized { "the server" } else { "the server's storage" };
        let cause = match self.quote(&explanation(&body)) {
            said if said.is_empty() => format!("{speaker} answers {status}"),
            said => format!("{speaker} answers {status}: {said}"),
        };
        match status.as_u16() {
            408 | 429 | 500..600 => Failure::Transient { cause, retry_after, is_rate_limit: status == 429 },
            status if request.is_authorized => self.refusal(status, request.action, &cause).into(),
            _ => ServerError::new(ErrorKind::Refused, format!("cannot {}: {cause}", request.action))
                .with_hint("try again; if it goes on, tell the server's administrator")
                .into(),
        }
    }

    /// The error for a refusal with this HTTP status, which may also have come inside a GraphQL answer.
    pub(super) fn refusal(&self, status: u16, action: &str, cause: &str) -> ServerError {
        // The server has one status for a bad token, a missing scope and a missing role. Only its words
        // tell them apart, and its REST routes have none.
        let (kind, hint) = match status {
            401 | 403 if self.token.is_none() => (ErrorKind::NoToken, NO_TOKEN),
            401 | 403 if cause.contains("token is not valid") => (ErrorKind::Denied, BAD_TOKEN),
            401 | 403 if cause.contains("scope") => (ErrorKind::Denied, NO_SCOPE),
            401 | 403 => (ErrorKind::Denied, NO_ACCESS),
            404 => (ErrorKind::NotFound, NOT_FOUND),
            413 => (ErrorKind::TooLarge, TOO_LARGE),
            _ => (ErrorKind::Refused, OTHER),
        };
        ServerError::new(kind, format!("cannot {action}: {cause}")).with_hint(hint)
    }
}

/// The words in the body of a refusal. A page of HTML or XML has none that are worth showing.
fn explanation(body: &[u8]) -> String {
    if let Ok(json) = serde_json::from_slice::<Value>(body) {
        let places = ["/errors/0/message", "/error/message", "/error", "/message"];
        return places.iter().find_map(|place| json.pointer(place)?.as_str()).unwrap_or_default().into();
    }
    let text = String::from_utf8_lossy(body);
    if text.trim_start().starts_with('<') { String::new() } else { text.into() }
}
