//! A Speckle server in memory. It keeps the real server's rules, and fails where a test tells it to.

mod graphql;
mod http;
mod objects;

use std::collections::BTreeMap;
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard};

use serde_json::{Value, json};

pub use http::{Request, Response};

/// May read and write the project.
pub const TOKEN: &str = "0a1b2c3d4e5f60718293a4b5c6d7e8f90a1b2c3d4e";
/// Has only the scope `streams:read`.
pub const READER: &str = "1111111111eadeadeadeadeadeadeadeadeadeadea";
/// Belongs to someone who has no role in the project.
pub const STRANGER: &str = "2222222222abcabcabcabcabcabcabcabcabcabcab";

pub const UPLOAD: &str = "POST /objects/";
pub const DOWNLOAD: &str = "GET /objects/";
pub const DIFF: &str = "POST /api/diff/";
pub const NEW_VERSION: &str = "versionMutations";
pub const NEW_MODEL: &str = "modelMutations";

/// What happens to a request in place of the usual answer.
#[derive(Clone)]
pub enum Fault {
    /// Nothing: it is served as usual.
    Pass,
    /// It gets this answer, and has no effect.
    Answer(Response),
    /// The connection is closed, and the request has no effect.
    Hangup,
    /// It has its effect, but the connection is closed before the answer.
    LostAnswer,
    /// The connection is closed halfway through the body of the answer.
    CutConnection,
    /// The body is changed before it is sent, so the answer is sound as HTTP.
    Edit(fn(&mut Vec<u8>)),
}

pub struct Version {
    pub id: String,
    pub model: String,
    pub root: Option<String>,
    pub message: Option<String>,
}

/// The server has one project, `p1`.
#[derive(Default)]
pub struct State {
    pub is_public: bool,
    /// Ids and names.
    pub models: Vec<(String, String)>,
    /// From the oldest to the newest.
    pub versions: Vec<Version>,
    pub objects: BTreeMap<String, Value>,
    /// The ids in each batch that has been stored.
    pub batches: Vec<Vec<String>>,
    pub object_limit: usize,
    pub batch_limit: usize,
    /// A limit on requests that the server does not state, like that of a proxy before it.
    pub hidden_limit: Option<usize>,
    /// How many uploads are taken before one is refused for coming too fast. The real server allows so
    /// many in a second; counting in place of timing keeps the tests exact.
    pub upload_burst: Option<usize>,
    /// What GET requests for other paths get.
    pub files: BTreeMap<String, Vec<u8>>,
    pub requests: Vec<Request>,
    uploads_in_burst: usize,
    faults: Vec<(&'static str, Fault)>,
    is_stopped: bool,
}

pub struct Server {
    socket: SocketAddr,
    state: Arc<Mutex<State>>,
}

impl Server {
    /// Starts a server whose private project has one model, `m1`, without versions.
    pub fn start() -> Server {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let models = vec![("m1".into(), "main".into())];
        let state = State { models, object_limit: 100 << 20, batch_limit: 100 << 20, ..State::default() };
        let server = Server { socket: listener.local_addr().unwrap(), state: Arc::new(Mutex::new(state)) };
        let state = server.state.clone();
        std::thread::spawn(move || {
            for mut stream in listener.incoming().flatten() {
                if state.lock().unwrap().is_stopped {
                    break;
                }
                if let Some(request) = Request::read(&stream) {
                    state.lock().unwrap().serve(request, &mut stream);
                }
            }
        });
        server
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.socket)
    }

    pub fn model_url(&self) -> String {
        self.url("/projects/p1/models/m1")
    }

    /// Applies the faults, one each, to the next requests that match `pattern`.
    pub fn inject(&self, pattern: &'static str, faults: impl IntoIterator<Item = Fault>) {
        self.state().faults.extend(faults.into_iter().map(|fault| (pattern, fault)));
    }

    /// How many requests have matched `pattern`.
    pub fn count(&self, pattern: &str) -> usize {
        self.state().requests.iter().filter(|request| request.matches(pattern)).count()
    }

    /// Adds a version to the model `m1`, and returns its id.
    pub fn add_version(&self, root: Option<&str>) -> String {
        self.state().add_version("m1", root, None)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if let Ok(mut state) = self.state.lock() {
            state.is_stopped = true;
            // The thread waits for a connection, and notices nothing until one comes.
            _ = TcpStream::connect(self.socket);
        }
    }
}

impl State {
    fn serve(&mut self, request: Request, stream: &mut TcpStream) {
        let position = self.faults.iter().position(|(pattern, _)| request.matches(pattern));
        match position.map_or(Fault::Pass, |position| self.faults.remove(position).1) {
            Fault::Pass => self.answer(&request).write(stream, true),
            Fault::Answer(response) => response.write(stream, true),
            Fault::Hangup => {}
            Fault::LostAnswer => drop(self.answer(&request)),
            Fault::CutConnection => self.answer(&request).write(stream, false),
            Fault::Edit(edit) => {
                let mut response = self.answer(&request);
                edit(&mut response.body);
                response.write(stream, true);
            }
        }
        self.requests.push(request);
    }

    fn answer(&mut self, request: &Request) -> Response {
        let token = request.token();
        if token.is_some_and(|token| ![TOKEN, READER, STRANGER].contains(&token)) {
            return Response::json(403, &json!({ "error": "Your token is not valid." }));
        }
        let parts: Vec<_> = request.path.split('/').skip(1).collect();
        match (&*request.method, &parts[..]) {
            ("POST", ["graphql"]) => self.graphql(request),
            ("POST", _) if token != Some(TOKEN) => Response::new(401, ""),
            ("POST", ["api", "diff", "p1"]) => self.diff(request),
            ("POST", ["objects", "p1"]) => self.upload(request),
            ("GET", ["objects" | "api", ..]) if !self.may_read(token) => Response::new(401, ""),
            ("GET", ["objects", "p1", root]) => self.download(root, request),
            _ => self.files.get(&request.path).map_or(Response::new(404, ""), |it| Response::new(200, &**it)),
        }
    }

    fn may_read(&self, token: Option<&str>) -> bool {
        self.is_public || matches!(token, Some(TOKEN | READER))
    }

    fn add_version(&mut self, model: &str, root: Option<&str>, message: Option<&str>) -> String {
        let id = format!("v{}", self.versions.len() + 1);
        let (root, message) = (root.map(String::from), message.map(String::from));
        self.versions.push(Version { id: id.clone(), model: model.into(), root, message });
        id
    }
}
