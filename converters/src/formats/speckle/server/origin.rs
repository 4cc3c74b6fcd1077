//! The scheme, host and port of a URL, which decide where a token may go.

use std::fmt;
use std::net::IpAddr;

use ureq::http::Uri;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    pub is_https: bool,
    host: String,
    /// `None` for the default port of the scheme.
    port: Option<u16>,
}

impl Origin {
    /// The origin of an HTTP or HTTPS URL, unless that is malformed or holds a user name.
    pub fn of(url: &str) -> Option<Self> {
        let uri: Uri = url.parse().ok()?;
        let (is_https, default_port) = match &*uri.scheme_str()?.to_ascii_lowercase() {
            "https" => (true, 443),
            "http" => (false, 80),
            _ => return None,
        };
        let authority = uri.authority().filter(|it| !it.host().is_empty() && !it.as_str().contains('@'))?;
        let port = match authority.as_str().strip_prefix(authority.host())? {
            "" => default_port,
            port => port.strip_prefix(':')?.parse().ok()?,
        };
        let port = (port != default_port).then_some(port);
        Some(Self { is_https, host: authority.host().to_ascii_lowercase(), port })
    }

    pub fn is_loopback(&self) -> bool {
        let address = self.host.trim_matches(['[', ']']).parse::<IpAddr>();
        self.host == "localhost" || address.is_ok_and(|address| address.is_loopback())
    }

    /// Whether a request is safe from being read on its way here.
    pub fn is_private(&self) -> bool {
        self.is_https || self.is_loopback()
    }

    /// Whether a server may send us on to `next`. One that we reach encrypted may not end the encryption.
    pub fn may_lead_to(&self, next: &Self) -> bool {
        next.is_https || !self.is_https
    }

    /// The URL that a `Location` header means, in the answer to a request for `url` at this origin.
    pub fn resolve(&self, url: &str, location: &str) -> String {
        let path = url.split('?').next().unwrap_or(url);
        if location.starts_with("//") {
            format!("{}:{location}", self.scheme())
        } else if location.starts_with('/') {
            format!("{self}{location}")
        } else if location.starts_with('?') {
            format!("{path}{location}")
        } else if location.split(['/', '?']).next().is_some_and(|start| start.contains(':')) {
            location.into()
        } else {
            let folder = path.rsplit_once('/').map(|(folder, _)| folder).filter(|it| it.contains("://"));
            format!("{}/{location}", folder.unwrap_or(path))
        }
    }

    fn scheme(&self) -> &'static str {
        if self.is_https { "https" } else { "http" }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}://{}", self.scheme(), self.host)?;
        self.port.map_or(Ok(()), |port| write!(f, ":{port}"))
    }
}

#[cfg(test)]
mod tests {
    use super::Origin;

    fn origin(url: &str) -> Origin {
        Origin::of(url).unwrap()
    }

    #[test]
    fn only_https_and_loopback_are_private() {
        for url in ["https://a.example", "http://LOCALHOST:3000", "http://127.0.0.2", "http://[::1]:3000"] {
            assert!(origin(url).is_private(), "{url}");
        }
        for url in
            ["http://a.example", "http://localhost.example", "http://127.0.0.1.example", "http://192.0.2.1"]
        {
            assert!(!origin(url).is_private(), "{url}");
        }
        assert_eq!(Origin::of("http://localhost@a.example"), None);
    }

    #[test]
    fn scheme_host_and_port_all_count() {
        let server = origin("https://a.example");
        assert_eq!(server, origin("https://A.example:443/objects"));
        for url in ["http://a.example", "https://a.example:8443", "https://b.a.example"] {
            assert_ne!(server, origin(url));
        }
        assert!(server.may_lead_to(&origin("https://b.example")));
        assert!(!server.may_lead_to(&origin("http://a.example")));
    }

    #[test]
    fn a_location_may_be_relative() {
        let url = "https://a.example/b/c?d=/e";
        for (location, expected) in [
            ("https://x.example/y", "https://x.example/y"),
            ("//x.example/y", "https://x.example/y"),
            ("/y", "https://a.example/y"),
            ("y?z=a:b", "https://a.example/b/y?z=a:b"),
            ("?z", "https://a.example/b/c?z"),
        ] {
            assert_eq!(origin(url).resolve(url, location), expected);
        }
    }
}
