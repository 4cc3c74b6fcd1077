//! One attempt at a GraphQL request.

use serde_json::{Value, json};

use super::http::Request;
use super::retry::Failure;
use super::{Client, ServerError};

impl Client {
    /// Returns the `data` of the answer. `action` is as in a [`Request`].
    pub(super) fn graphql(&self, action: &str, query: &str, variables: Value) -> Result<Value, Failure> {
        let body = json!({ "query": query, "variables": variables }).to_string();
        let mut answer = self.call_json(&Request {
            url: &self.url("graphql"),
            accept: "application/json",
            body: Some(("application/json", body.as_bytes())),
            is_authorized: true,
            action,
        })?;
        // GraphQL reports its errors in an answer whose own status is a success.
        if let Some(error) = answer["errors"].get(0) {
            let said = self.quote(error["message"].as_str().unwrap_or("an error without a message"));
            let cause = format!("the server says: {said}");
            return Err(match status_of(error) {
                429 => Failure::Transient { cause, retry_after: None, is_rate_limit: true },
                408 | 502..=504 => Failure::transient(cause),
                status => self.refusal(status, action, &cause).into(),
            });
        }
        let data = answer.get_mut("data").filter(|data| data.is_object()).map(Value::take);
        Ok(data.ok_or_else(|| ServerError::unexpected(format!("cannot {action}: the answer has no data")))?)
    }
}

/// The HTTP status that a GraphQL error stands for. Not every error states one.
fn status_of(error: &Value) -> u16 {
    let extensions = &error["extensions"];
    match extensions["code"].as_str().unwrap_or_default() {
        "UNAUTHENTICATED" | "UNAUTHORIZED" => 401,
        "FORBIDDEN" => 403,
        code if code.contains("NOT_FOUND") => 404,
        code if code.contains("RATE_LIMIT") => 429,
        _ => extensions["statusCode"].as_u64().and_then(|status| status.try_into().ok()).unwrap_or(400),
    }
}
