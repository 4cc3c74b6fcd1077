//! Decides who may talk to the server.
//!
//! Loopback keeps out other machines, but not other users of this one, nor a web page that the user has open. The
//! token stops both. `Host` and `Origin` are a second line against a page, also one that points its own name at
//! 127.0.0.1.

use axum::extract::{Request, State};
use axum::http::{HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use subtle::ConstantTimeEq;

use crate::cli::Failure;

/// With these, the browser keeps the answers from other sites and from its disk.
const HEADERS: [(HeaderName, &str); 5] = [
    (header::CACHE_CONTROL, "no-store"),
    (header::REFERRER_POLICY, "same-origin"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::X_FRAME_OPTIONS, "DENY"),
    (HeaderName::from_static("cross-origin-resource-policy"), "same-origin"),
];

#[derive(Clone)]
pub struct Guard {
    port: u16,
    token: String,
}

impl Guard {
    pub fn new(port: u16) -> Result<Guard, Failure> {
        let mut random = [0; 16];
        getrandom::fill(&mut random)
            .map_err(|error| Failure::plain(format!("cannot make a token: {error}")))?;
        Ok(Guard { port, token: format!("{:032x}", u128::from_le_bytes(random)) })
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/?token={}", self.port, self.token)
    }

    fn check(&self, request: &Request) -> Result<(), &'static str> {
        let texts = |name| request.headers().get_all(name).iter().map(|it| it.to_str().unwrap_or_default());
        let host = match texts(header::HOST).collect::<Vec<_>>()[..] {
            [host] if self.is_own(host) => host,
            _ => return Err("This server answers only as 127.0.0.1 or localhost, with its own port."),
        };
        if !texts(header::ORIGIN).all(|origin| origin.strip_prefix("http://") == Some(host)) {
            return Err("This server answers only its own page.");
        }
        let token =
            request.uri().query().unwrap_or_default().split('&').find_map(|it| it.strip_prefix("token="));
        let is_right = token.unwrap_or_default().as_bytes().ct_eq(self.token.as_bytes());
        if is_right.into() {
            Ok(())
        } else {
            Err("Open the whole address that `scadkit view` has printed, with its token.")
        }
    }

    fn is_own(&self, host: &str) -> bool {
        // A browser leaves out the default port.
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        (name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")) && port == self.port.to_string()
    }
}

/// Stands before every route, and before the answer that there is none.
pub async fn admit(State(guard): State<Guard>, request: Request, next: Next) -> Response {
    let mut response = match guard.check(&request) {
        Ok(()) => next.run(request).await,
        Err(reason) => (StatusCode::FORBIDDEN, reason).into_response(),
    };
    response.headers_mut().extend(HEADERS.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}
