//! `scadkit view` shows a model in the browser, and builds it again whenever something changes.
//!
//! | file | job |
//! |---|---|
//! | `input` | the options, as they were typed and as they were parsed |
//! | `form` | the Customizer's parameters, with the values that the page has set |
//! | `report` | the messages, the progress and the outcome of a run |
//! | `build` | one run, on a thread of its own |
//! | `download` | the formats to download, each with its command line |
//! | `session` | watches the files, starts and cancels runs, and publishes the state |
//! | `guard` | decides who may ask |
//! | `routes` | answers the page's requests |
//! | `page/` | what the served page has beyond the one that `convert` writes; it starts at `live.js` |

mod build;
mod download;
mod form;
mod guard;
mod input;
mod report;
mod routes;
mod session;

use std::net::{Ipv4Addr, TcpListener};

use clap::Args;

use super::files::{self, is_stream};
use super::text::one_line;
use super::{Console, Failure};
use guard::Guard;
use input::ViewInput;
use session::Session;

/// Reading and writing a model recurse through its objects. This is many times what the main thread has, and the
/// system commits only what is used.
const STACK_BYTES: usize = 64 << 20;

/// Show a script or a model in the browser, and follow it as it changes
#[derive(Args)]
#[command(after_help = "Examples:
  scadkit view box.scad                          open the browser, and show each save
  scadkit view box.scad -P large                 start with a Customizer set
  scadkit view scan.ply --port 8000 --no-open")]
pub struct View {
    /// The port to listen on, which only this machine can reach [default: any that is free]
    #[arg(long, value_name = "NUMBER")]
    port: Option<u16>,
    /// Only print the address, and open no browser
    #[arg(long)]
    no_open: bool,
    #[command(flatten)]
    input: ViewInput,
}

impl View {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let path = self.input.path();
        if is_stream(path) {
            return Err(Failure::Usage("view needs a file, not standard input".into()));
        }
        path.metadata().map_err(|error| scadkit::Error::Read { path: path.into(), cause: error.into() })?;

        let port = self.port.unwrap_or(0);
        let unusable = |error| {
            Failure::unsuitable(
                format!("cannot listen on port {port}: {error}"),
                "without --port, a free one is taken",
            )
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(unusable)?;
        let guard = Guard::new(listener.local_addr().map_err(unusable)?.port())?;
        let (session, link) = Session::new(self.input.clone(), console.clone())?;

        let address = guard.address();
        console
            .status(&format!("showing {} at this address; Ctrl-C stops", one_line(&path.to_string_lossy())));
        files::print(format!("{address}\n").as_bytes())?;
        if !self.no_open && open::that_detached(&address).is_err() {
            console.status("no browser could be started, so open the address yourself");
        }
        let server = routes::serve(listener, guard, link);
        server.map_err(|error| Failure::plain(format!("cannot start the server: {error}")))?;
        session.follow()
    }
}
