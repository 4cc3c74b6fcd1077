//! Makes a request again after a failure that may pass.

use std::time::Duration;

use super::{Client, ErrorKind, Progress, ServerError};

/// The longest wait between two attempts. Speckle's rate limits ask for a minute at most.
const LONGEST_DELAY: Duration = Duration::from_secs(120);

/// The server rounds the wait that it asks for, and a request just before its end would be refused again.
const MARGIN: Duration = Duration::from_millis(10);

pub struct Policy {
    pub retries: u32,
    pub first_delay: Duration,
}

impl Default for Policy {
    fn default() -> Self {
        Self { retries: 7, first_delay: Duration::from_millis(250) }
    }
}

/// Why one attempt has failed.
pub enum Failure {
    /// Another attempt may succeed. `retry_after` is the wait that the server has asked for.
    Transient { cause: String, retry_after: Option<Duration>, is_rate_limit: bool },
    /// Another attempt would fail in the same way.
    Permanent(ServerError),
}

impl Failure {
    pub fn transient(cause: impl Into<String>) -> Self {
        Self::Transient { cause: cause.into(), retry_after: None, is_rate_limit: false }
    }
}

impl From<ServerError> for Failure {
    fn from(error: ServerError) -> Self {
        Self::Permanent(error)
    }
}

impl Client {
    /// Like [`retrying`](Self::retrying), for a request that must not take effect twice. One whose answer
    /// is lost may have succeeded, so `find` looks for its result before `create` is called again.
    pub(super) fn creating<T>(
        &self,
        create: impl Fn() -> Result<T, Failure>,
        find: impl Fn() -> Result<Option<T>, ServerError>,
    ) -> Result<T, ServerError> {
        let mut may_exist = false;
        self.retrying(|| {
            if may_exist && let Some(found) = find()? {
                return Ok(found);
            }
            // A request that met the rate limit did nothing, and a search would use up the next allowance.
            create().inspect_err(|failure| {
                may_exist = !matches!(failure, Failure::Transient { is_rate_limit: true, .. });
            })
        })
    }

    /// Calls `attempt` until it succeeds, fails for good, or has been called too often.
    pub(super) fn retrying<T>(
        &self,
        mut attempt: impl FnMut() -> Result<T, Failure>,
    ) -> Result<T, ServerError> {
        let (mut attempts, mut back_off) = (0_u64, self.policy.first_delay.min(LONGEST_DELAY));
        loop {
            attempts += 1;
            let (cause, retry_after) = match attempt() {
                Ok(value) => return Ok(value),
                Err(Failure::Permanent(error)) => return Err(error),
                Err(Failure::Transient { cause, retry_after, .. }) => (cause, retry_after),
            };
            if attempts > self.policy.retries.into() {
                return Err(ServerError::new(
                    ErrorKind::Unavailable,
                    format!("gave up after attempt {attempts}: {cause}"),
                )
                .with_hint("try again later; if it goes on, tell the server's administrator"));
            }
            if let Some(wait) = retry_after.filter(|&wait| wait > LONGEST_DELAY) {
                let hint = format!("try again in {} s, as the server asks", wait.as_secs());
                return Err(ServerError::new(ErrorKind::Unavailable, cause).with_hint(hint));
            }
            let delay = retry_after.map_or(back_off, |wait| wait + MARGIN);
            (self.listener)(Progress::Waiting { cause: &cause, delay });
            std::thread::sleep(delay);
            back_off = (back_off * 2).min(LONGEST_DELAY);
        }
    }
}
