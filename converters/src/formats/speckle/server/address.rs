//! The address of a project, a model or a version, as a browser shows it.

use std::fmt;
use std::str::FromStr;

use percent_encoding::percent_decode_str;

use super::origin::Origin;
use super::{ErrorKind, ServerError};

const FORM: &str = "a model's address is https://HOST/projects/PROJECT/models/MODEL, as the browser shows it";
const ONE_MODEL: &str = "open one model in the browser, and copy its address";

/// The id of an object has this many characters, and that of a model has fewer.
const OBJECT_ID_LENGTH: usize = 32;

/// A project on a server, or a model in it, or a version of that.
///
/// ```
/// use scadkit_converters::server::Address;
///
/// let address: Address = "https://speckle.example/projects/4f2a/models/9c1e%40d07b/#threadId=1".parse()?;
/// assert_eq!((address.project(), address.model(), address.version()), ("4f2a", Some("9c1e"), Some("d07b")));
/// assert_eq!(address.to_string(), "https://speckle.example/projects/4f2a/models/9c1e@d07b");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Address {
    pub(super) origin: Origin,
    project: String,
    model: Option<String>,
    model_name: Option<String>,
    version: Option<String>,
}

impl Address {
    /// The id of the project.
    pub fn project(&self) -> &str {
        &self.project
    }

    /// The id of the model, if the address has one.
    pub fn model(&self) -> Option<&str> {
        self.model.as_deref()
    }

    /// The name from [`with_model_name`](Self::with_model_name), as the server spells it.
    pub fn model_name(&self) -> Option<&str> {
        self.model_name.as_deref()
    }

    /// The id of the version, if the address has one.
    pub fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }

    /// The model of this project that is called `name`. Sending makes it if there is none.
    ///
    /// # Errors
    /// If the address names a model already, or Speckle allows no such name.
    pub fn with_model_name(self, name: &str) -> Result<Self, ServerError> {
        if self.model.is_some() {
            let hint = "leave out the model's name, or end the address after the project";
            return Err(invalid("the address names a model already", hint));
        }
        // The server stores a name in this form, and finds it in no other.
        let parts: Vec<_> = name.split('/').map(str::trim).filter(|part| !part.is_empty()).collect();
        let stored = parts.join("/").to_lowercase();
        if stored.is_empty() || stored.starts_with(['#', '$']) || stored.contains([',', '\\', '\0']) {
            let hint = "a name is not empty, does not start with `#` or `$`, and has no comma or backslash";
            return Err(invalid(format!("a model cannot be called {name:?}"), hint));
        }
        Ok(Self { model_name: Some(stored), ..self })
    }

    /// The address of a version in the same project.
    pub(super) fn of_version(&self, model: &str, version: &str) -> Self {
        Self { model: Some(model.into()), model_name: None, version: Some(version.into()), ..self.clone() }
    }
}

impl FromStr for Address {
    type Err = ServerError;

    /// No error repeats the text, since a link that was shared can have a token in its query.
    fn from_str(text: &str) -> Result<Self, ServerError> {
        let text = text.trim().split(['?', '#']).next().unwrap_or_default();
        let (origin, path) = split_origin(text)
            .ok_or_else(|| invalid("the address does not start with a server's name or URL", FORM))?;
        let path = percent_decode_str(path).decode_utf8_lossy();
        let (project, resource) = match *path.trim_end_matches('/').split('/').collect::<Vec<_>>() {
            ["projects", project] | ["projects", project, "models"] => (project, None),
            ["projects", _, "models", resource, ..] if resource.starts_with('$') => {
                return Err(invalid("the address names a folder of models", ONE_MODEL));
            }
            ["projects", project, "models", resource]
            | ["projects", project, "models", resource, "versions"] => (project, Some(resource)),
            ["streams", ..] => {
                return Err(invalid("the address is that of a stream, from Speckle's old web app", FORM));
            }
            _ => return Err(invalid("the address is not that of a Speckle project or model", FORM)),
        };
        let (model, version) = resource.map(split_resource).transpose()?.unzip();
        let version = version.flatten();
        if ![Some(project), model, version].into_iter().flatten().all(is_id) {
            return Err(invalid("an id in the address is empty, or has more than letters and digits", FORM));
        }
        let (model, version) = (model.map(String::from), version.map(String::from));
        Ok(Self { origin, project: project.into(), model, model_name: None, version })
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/projects/{}", self.origin, self.project)?;
        self.model.iter().try_for_each(|model| write!(f, "/models/{model}"))?;
        self.version.iter().try_for_each(|version| write!(f, "@{version}"))
    }
}

/// Whether `text` can be an id. One that can is safe as a part of a URL's path.
pub(super) fn is_id(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte))
}

/// The server, and the path without its first slash.
fn split_origin(text: &str) -> Option<(Origin, &str)> {
    let (scheme, rest) = text.split_once("://").map_or((None, text), |(scheme, rest)| (Some(scheme), rest));
    let (authority, path) = rest.split_once('/').unwrap_or((rest, ""));
    let origin = |scheme| Origin::of(&format!("{scheme}://{authority}"));
    // Browsers hide the scheme. A server on this machine seldom has a certificate, and any other has one.
    let origin = match scheme {
        Some(scheme) => origin(scheme),
        None => origin("http").filter(Origin::is_loopback).or_else(|| origin("https")),
    };
    Some((origin?, path))
}

/// The model and the version in the part of an address that tells Speckle's viewer what to show.
fn split_resource(resource: &str) -> Result<(&str, Option<&str>), ServerError> {
    let problem = match resource.split_once('@') {
        _ if resource.contains(',') => "the address names several models, joined by commas",
        Some((model, version)) => return Ok((model, Some(version))),
        None if resource == "all" => "the address names all models of the project",
        None if resource.len() == OBJECT_ID_LENGTH => "the address names an object, not a model",
        None => return Ok((resource, None)),
    };
    Err(invalid(problem, ONE_MODEL))
}

fn invalid(problem: impl Into<String>, hint: &str) -> ServerError {
    ServerError::new(ErrorKind::Address, problem).with_hint(hint)
}
