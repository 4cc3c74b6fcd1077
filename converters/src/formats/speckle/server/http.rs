//! One attempt at an HTTP request: the connection, redirects, and the body of the answer.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use flate2::read::MultiGzDecoder;
use ureq::http::{self, Response};
use ureq::tls::{Certificate, TlsConfig};
use ureq::{Agent, Body, Proxy};

use super::origin::Origin;
use super::retry::Failure;
use super::{Client, ErrorKind, ServerError};

const MOST_REDIRECTS: usize = 5;
const CONNECT_TIMEOUT: Duration = Duration::from_secs(30);

/// A connection that is silent for this long counts as broken. A slow one may take any time.
const SILENCE_TIMEOUT: Duration = Duration::from_secs(120);

/// The most bytes that are read of an answer which holds no model.
const LONGEST_ANSWER: u64 = 16 << 20;

pub struct Agents {
    direct: Agent,
    /// Uses the proxy that the environment names, if any. HTTPS passes through it encrypted.
    proxied: Agent,
    has_been_answered: AtomicBool,
}

impl Agents {
    pub fn new() -> Self {
        // These are the system's certificates, or those that `SSL_CERT_FILE` and `SSL_CERT_DIR` name.
        let roots = rustls_native_certs::load_native_certs().certs;
        // rustls deprecates this provider because it has no post-quantum key exchange. The one that has
        // takes far longer to build.
        #[allow(deprecated)]
        let provider = rustls::crypto::ring::default_provider();
        let tls = TlsConfig::builder()
            .root_certs(roots.iter().map(|root| Certificate::from_der(root).to_owned()).into())
            .unversioned_rustls_crypto_provider(Arc::new(provider))
            .build();
        let agent = |proxy| {
            let config = Agent::config_builder()
                .proxy(proxy)
                .tls_config(tls.clone())
                .user_agent(concat!("scadkit/", env!("CARGO_PKG_VERSION")))
                .http_status_as_error(false)
                // `Client::call` follows redirects, since it has to decide where the token goes.
                .max_redirects(0)
                .timeout_connect(Some(CONNECT_TIMEOUT))
                .timeout_per_read(Some(SILENCE_TIMEOUT))
                .timeout_per_write(Some(SILENCE_TIMEOUT));
            config.build().new_agent()
        };
        Self { direct: agent(None), proxied: agent(Proxy::try_from_env()), has_been_answered: false.into() }
    }
}

pub struct Request<'a> {
    pub url: &'a str,
    pub accept: &'a str,
    /// The content type and the bytes of a POST. A request without them is a GET.
    pub body: Option<(&'a str, &'a [u8])>,
    /// Whether the request is for the Speckle server itself, and so carries the token.
    pub is_authorized: bool,
    /// What the request is for, in words that can follow "cannot".
    pub action: &'a str,
}

impl Client {
    /// Makes the request, and returns the answer if that is a success.
    pub(super) fn call(&self, request: &Request<'_>) -> Result<Response<Body>, Failure> {
        let refused = |cause: String, hint: &str| {
            let problem = format!("cannot {}: {}", request.action, self.quote(&cause));
            ServerError::new(ErrorKind::Refused, problem).with_hint(hint)
        };
        let misconfigured = "check the address, or tell the server's administrator";
        let (mut url, mut previous) = (request.url.to_owned(), self.address.origin.clone());
        let mut is_at_server = request.is_authorized;
        for _ in 0..=MOST_REDIRECTS {
            let origin = Origin::of(&url).filter(|origin| previous.may_lead_to(origin)).ok_or_else(|| {
                refused(
                    "the server points to an address that is malformed or unencrypted".into(),
                    misconfigured,
                )
            })?;
            // Once a redirect has left the server, the token stays behind, even if a later one leads back.
            is_at_server &= origin == self.address.origin;
            let response = self.exchange(request, &url, &origin, is_at_server)?;
            let status = response.status().as_u16();
            let location = match (status, header(&response, "location")) {
                (200..=299, _) => return Ok(response),
                (301..=303 | 307 | 308, Some(location)) => origin.resolve(&url, location),
                (401 | 403, _) if request.is_authorized && !is_at_server => {
                    let cause = format!("the server redirects to {origin}, which is not given the token");
                    return Err(refused(cause, "if you trust that server, use its address").into());
                }
                _ => return Err(self.failure_of(request, response)),
            };
            // The other redirects turn a POST into a GET, which would lose what is being sent.
            if request.body.is_some() && status < 307 {
                let target = Origin::of(&location).unwrap_or(origin);
                let hint = "use the address that the browser shows once the model has opened";
                return Err(refused(format!("the server redirects to {target}"), hint).into());
            }
            (url, previous) = (location, origin);
        }
        Err(refused(format!("the server redirects more than {MOST_REDIRECTS} times"), misconfigured).into())
    }

    /// Makes a request whose answer is JSON.
    pub(super) fn call_json(&self, request: &Request<'_>) -> Result<serde_json::Value, Failure> {
        let bytes = self.read_body(self.call(request)?, LONGEST_ANSWER, |_| ())?;
        let not_json =
            || ServerError::unexpected(format!("cannot {}: the answer is not JSON", request.action));
        serde_json::from_slice(&bytes.ok_or_else(not_json)?).map_err(|error| match error.is_eof() {
            true => Failure::transient("the server's answer is cut short"),
            false => not_json().into(),
        })
    }

    /// The unpacked body, or `None` if it has more than `limit` bytes. `report` is told how many have come.
    pub(super) fn read_body(
        &self,
        response: Response<Body>,
        limit: u64,
        report: impl Fn(u64),
    ) -> Result<Option<Vec<u8>>, Failure> {
        const STEP: u64 = 1 << 16;
        let is_packed =
            header(&response, "content-encoding").is_some_and(|it| it.eq_ignore_ascii_case("gzip"));
        let body = response.into_body().into_reader();
        let mut body: Box<dyn Read> =
            if is_packed { Box::new(MultiGzDecoder::new(body)) } else { Box::new(body) };
        let mut bytes = Vec::new();
        while bytes.len() as u64 <= limit {
            match body.by_ref().take(STEP).read_to_end(&mut bytes) {
                Ok(0) => return Ok(Some(bytes)),
                Ok(_) => report(bytes.len() as u64),
                Err(error) => {
                    let cause = self.quote(&error.to_string());
                    return Err(Failure::transient(format!(
                        "the server's answer is cut short or damaged ({cause})"
                    )));
                }
            }
        }
        Ok(None)
    }

    fn exchange(
        &self,
        request: &Request<'_>,
        url: &str,
        origin: &Origin,
        with_token: bool,
    ) -> Result<Response<Body>, Failure> {
        // A proxy would take "localhost" for itself, and could read a token that goes there unencrypted.
        let agent = if origin.is_loopback() { &self.agents.direct } else { &self.agents.proxied };
        let mut builder = http::Request::builder()
            .uri(url)
            .header("accept", request.accept)
            .header("accept-encoding", "gzip");
        if let Some(token) = self.token.as_ref().filter(|_| with_token) {
            builder = builder.header("authorization", token.authorization());
        }
        let outcome = match request.body {
            Some((kind, bytes)) => {
                builder.method("POST").header("content-type", kind).body(bytes).map(|it| agent.run(it))
            }
            None => builder.body(()).map(|it| agent.run(it)),
        };
        let response = outcome.unwrap_or_else(|error| Err(error.into()));
        let response = response.map_err(|error| self.connection_failure(origin, error))?;
        self.agents.has_been_answered.store(true, Ordering::Relaxed);
        Ok(response)
    }

    fn connection_failure(&self, origin: &Origin, error: ureq::Error) -> Failure {
        use io::ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, TimedOut, UnexpectedEof};

        let is_broken = matches!(error, ureq::Error::Timeout(_) | ureq::Error::Protocol(_));
        let error = error.into_io();
        let is_broken = is_broken
            || matches!(
                error.kind(),
                BrokenPipe | ConnectionAborted | ConnectionReset | TimedOut | UnexpectedEof
            );
        let cause = self.quote(&format!("the connection to {origin} failed: {error}"));
        let hint = match error.get_ref().and_then(|inner| inner.downcast_ref::<rustls::Error>()) {
            Some(rustls::Error::InvalidCertificate(_)) => {
                "if the server has a private certificate authority, name its PEM file in SSL_CERT_FILE"
            }
            Some(_) => "check that the server speaks HTTPS at this address",
            // A server that has answered before may be restarting. One that never has is probably misspelt.
            None if is_broken || self.agents.has_been_answered.load(Ordering::Relaxed) => {
                return Failure::transient(cause);
            }
            None => "check the address and your network, and that the server is running",
        };
        ServerError::new(ErrorKind::Unavailable, cause).with_hint(hint).into()
    }
}

pub fn header<'a>(response: &'a Response<Body>, name: &str) -> Option<&'a str> {
    response.headers().get(name)?.to_str().ok()
}
