//! The GraphQL route. It tells queries apart by a word, and has the real server's codes and messages.

use serde_json::{Value, json};

use super::{READER, Request, Response, State, TOKEN};

/// A server may give fewer versions than were asked for. So few make every test of versions turn pages.
const PAGE_LENGTH: usize = 3;

type Answer = Result<Value, Response>;

fn error(code: &str, status: u16, message: &str) -> Answer {
    Err(Response::graphql_error(code, status, message))
}

impl State {
    pub(super) fn graphql(&mut self, request: &Request) -> Response {
        let body = request.json();
        let (query, variables) = (body["query"].as_str().unwrap(), &body["variables"]);
        let answer = if query.contains("serverInfo") {
            Ok(json!({ "serverInfo": { "configuration": {
                "objectSizeLimitBytes": self.object_limit,
                "objectMultipartUploadSizeLimitBytes": self.batch_limit,
            } } }))
        } else if query.starts_with("mutation") {
            self.mutation(query, &variables["input"], request.token())
        } else {
            self.project(query, variables, request.token()).map(|project| json!({ "project": project }))
        };
        answer.map_or_else(|error| error, |data| Response::json(200, &json!({ "data": data })))
    }

    fn project(&self, query: &str, variables: &Value, token: Option<&str>) -> Answer {
        if variables["project"] != "p1" {
            return error("STREAM_NOT_FOUND", 404, "Project not found");
        } else if !self.may_read(token) {
            let message = match token {
                Some(_) => "You do not have access to the project",
                None => "You are not logged in to this server",
            };
            return error("FORBIDDEN", 403, message);
        } else if !query.contains("model") {
            return Ok(json!({ "id": "p1" }));
        }
        let model =
            self.models.iter().find(|(id, name)| variables["model"] == **id || variables["name"] == **name);
        let Some((id, name)) = model else { return error("BRANCH_NOT_FOUND", 404, "Model not found") };
        let field = if query.contains("modelByName") { "modelByName" } else { "model" };
        Ok(
            json!({ field: { "id": id, "name": name, "versions": self.page(id, variables["cursor"].as_str()) } }),
        )
    }

    fn page(&self, model: &str, cursor: Option<&str>) -> Value {
        let newest_first = self.versions.iter().rev().filter(|version| version.model == model);
        let start = newest_first.clone().position(|it| Some(&*it.id) == cursor).map_or(0, |it| it + 1);
        let items: Vec<_> = (newest_first.skip(start).take(PAGE_LENGTH))
            .map(|it| json!({ "id": it.id, "referencedObject": it.root, "message": it.message }))
            .collect();
        json!({ "cursor": items.last().map(|item| &item["id"]), "items": items })
    }

    fn mutation(&mut self, query: &str, input: &Value, token: Option<&str>) -> Answer {
        assert_eq!(input["projectId"], "p1");
        if token == Some(READER) {
            return error(
                "FORBIDDEN",
                403,
                "Your auth token does not have the required scope: streams:write.",
            );
        } else if token != Some(TOKEN) {
            return error("FORBIDDEN", 403, "You do not have access to the project");
        }
        if query.contains("modelMutations") {
            let name = input["name"].as_str().unwrap().to_lowercase();
            if self.models.iter().any(|(_, known)| *known == name) {
                return error("BRANCH_CREATE_ERROR", 400, "A branch with this name already exists");
            }
            let id = format!("m{}", self.models.len() + 1);
            self.models.push((id.clone(), name.clone()));
            return Ok(json!({ "modelMutations": { "create": { "id": id, "name": name } } }));
        }
        let root = input["objectId"].as_str().unwrap();
        if !self.objects.contains_key(root) {
            return error("COMMIT_CREATE_ERROR", 400, "Couldn't find commit object");
        }
        let id = self.add_version(input["modelId"].as_str().unwrap(), Some(root), input["message"].as_str());
        Ok(json!({ "versionMutations": { "create": { "id": id } } }))
    }
}
