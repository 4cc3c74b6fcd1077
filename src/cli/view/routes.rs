//! Answers the requests of the page. No request can name a file, and none writes one.
//!
//! | request | answer |
//! |---|---|
//! | `GET /` | the page |
//! | `GET /status?after=VERSION` | the [`Status`](super::session::Status), as soon as it is newer than that |
//! | `POST /scene` | the last good model, without the geometries whose ids the body lists |
//! | `POST /values` | sets the Customizer's values to those of the body, and gives the version that has them |
//! | `GET /download?format=ID&preview=BOOL` | a file, with its name and notes as JSON in the header `X-Download` |

use std::collections::HashSet;
use std::io;
use std::net::TcpListener;
use std::time::Duration;

use axum::extract::{DefaultBodyLimit, Query, State};
use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Json, Router, middleware};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use scadkit::Cancellation;
use scadkit::converters::page::Page;
use serde::Deserialize;
use serde_json::json;
use tokio::sync::oneshot;

use super::STACK_BYTES;
use super::build::CancelOnDrop;
use super::download::{Download, offers};
use super::guard::{self, Guard};
use super::session::{Event, Link};
use crate::cli::console::failure_text;
use crate::cli::{sets, stop};

/// A request for the status gets the old one after this long, before the browser gives up on it.
const LONGEST_WAIT: Duration = Duration::from_secs(20);

/// The ids of three million geometries fit in this.
const MOST_BODY_BYTES: usize = 64 << 20;

/// Each module comes after those that it imports.
const MODULES: &[&str] = &[
    include_str!("page/connection.js"),
    include_str!("page/fields.js"),
    include_str!("page/customizer.js"),
    include_str!("page/download.js"),
    include_str!("page/status.js"),
    include_str!("page/live.js"),
];

/// An error, with a text that the page shows.
type Refusal = (StatusCode, String);

/// Starts the server on a thread of its own.
pub fn serve(listener: TcpListener, guard: Guard, link: Link) -> io::Result<()> {
    let router = Router::new()
        .route("/", get(page))
        .route("/status", get(status))
        .route("/scene", post(scene))
        .route("/values", post(values))
        .route("/download", get(download))
        .layer(DefaultBodyLimit::max(MOST_BODY_BYTES))
        .layer(middleware::from_fn_with_state(guard, guard::admit))
        .with_state(link);
    let runtime =
        tokio::runtime::Builder::new_current_thread().enable_all().thread_stack_size(STACK_BYTES).build()?;
    listener.set_nonblocking(true)?;
    let listener = runtime.block_on(async { tokio::net::TcpListener::from_std(listener) })?;
    std::thread::Builder::new()
        .spawn(move || runtime.block_on(axum::serve(listener, router).into_future()))?;
    Ok(())
}

async fn page(State(link): State<Link>) -> Html<String> {
    let snapshot = link.snapshots.borrow();
    let title = &snapshot.recipe.input.path().file_stem().unwrap_or_default().to_string_lossy();
    let (markup, style) = (include_str!("page/live.html"), include_str!("page/live.css"));
    Html(Page { title, markup, style, modules: MODULES, may_connect: true }.to_string())
}

#[derive(Deserialize)]
struct StatusQuery {
    #[serde(default)]
    after: u64,
}

async fn status(State(mut link): State<Link>, Query(query): Query<StatusQuery>) -> Response {
    _ = tokio::time::timeout(LONGEST_WAIT, link.snapshots.wait_for(|it| it.status.version > query.after))
        .await;
    Json(&link.snapshots.borrow().status).into_response()
}

async fn scene(State(link): State<Link>, Json(known): Json<HashSet<String>>) -> Result<Vec<u8>, Refusal> {
    let scene = link.snapshots.borrow().scene.clone();
    let scene = scene.ok_or((StatusCode::NOT_FOUND, "There is no model yet.".into()))?;
    Ok(scene.encode(|id| known.contains(id)))
}

async fn values(
    State(link): State<Link>,
    Json(values): Json<serde_json::Map<String, serde_json::Value>>,
) -> Result<Json<u64>, Refusal> {
    let (reply, answer) = oneshot::channel();
    link.events.send(Event::Values(sets::set_of(&values), reply)).map_err(internal)?;
    answer.await.map_err(internal)?.map(Json).map_err(|reason| (StatusCode::UNPROCESSABLE_ENTITY, reason))
}

#[derive(Deserialize)]
struct DownloadQuery {
    format: String,
    #[serde(default)]
    preview: bool,
}

async fn download(State(link): State<Link>, Query(query): Query<DownloadQuery>) -> Result<Response, Refusal> {
    let mut recipe = link.snapshots.borrow().recipe.clone();
    let offer = offers(&recipe.input).into_iter().find(|it| it.id == query.format);
    let offer = offer.ok_or((StatusCode::NOT_FOUND, "There is no such format.".into()))?;

    // If the page gives up, this function is dropped at its `await`, which stops the work.
    let cancellation = CancelOnDrop(Cancellation::new());
    recipe.loader = recipe.loader.cancellation(cancellation.0.clone());
    let made = tokio::task::spawn_blocking(move || stop::without_panic(|| recipe.make(offer, query.preview)));
    let made = made.await.map_err(internal)?;
    let Download { name, bytes, notes } =
        made.map_err(|it| (StatusCode::UNPROCESSABLE_ENTITY, failure_text(&it)))?;
    let about = json!({ "name": name, "notes": notes }).to_string();
    Ok(([("x-download", utf8_percent_encode(&about, NON_ALPHANUMERIC).to_string())], bytes).into_response())
}

fn internal(error: impl ToString) -> Refusal {
    (StatusCode::INTERNAL_SERVER_ERROR, error.to_string())
}
