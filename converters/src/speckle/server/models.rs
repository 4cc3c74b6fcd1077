//! Finds a model in a project, or makes it.

use serde_json::{Value, json};

use super::retry::Failure;
use super::{Client, ErrorKind, ServerError};

const PROJECT: &str = "query($project: String!) { project(id: $project) { id } }";
const BY_ID: &str = "query($project: String!, $model: String!) {
    project(id: $project) { model(id: $model) { id name } }
}";
const BY_NAME: &str = "query($project: String!, $name: String!) {
    project(id: $project) { modelByName(name: $name) { id name } }
}";
const CREATE: &str =
    "mutation($input: CreateModelInput!) { modelMutations { create(input: $input) { id name } } }";

/// A model as the server knows it: a name for a series of versions.
pub struct RemoteModel {
    pub id: String,
    pub name: String,
}

impl Client {
    /// The model of the client's address, or `None` if it is given by a name that no model has.
    pub(super) fn find_model(&self) -> Result<Option<RemoteModel>, ServerError> {
        let project = self.address.project();
        if let Some(name) = self.address.model_name() {
            // A missing project is an error, and must not be taken for a missing model.
            let action = format!("open the project {project}");
            self.retrying(|| self.graphql(&action, PROJECT, json!({ "project": project })))?;
            return self.retrying(|| self.model_named(name));
        }
        let action = format!("open {}", self.address);
        let variables = json!({ "project": project, "model": self.address.model() });
        let data = self.retrying(|| self.graphql(&action, BY_ID, variables.clone()))?;
        self.remote_model(&data["project"]["model"]).map(Some)
    }

    /// Makes the model that the client's address gives by name.
    pub(super) fn create_model(&self) -> Result<RemoteModel, ServerError> {
        let name = self.address.model_name().unwrap_or_default();
        let action = format!("make the model {name:?}");
        let variables = json!({ "input": { "projectId": self.address.project(), "name": name } });
        self.retrying(|| {
            // The model may be there by now: from an attempt whose answer was lost, or from someone else.
            if let Some(model) = self.model_named(name)? {
                return Ok(model);
            }
            match self.graphql(&action, CREATE, variables.clone()) {
                Ok(data) => Ok(self.remote_model(&data["modelMutations"]["create"])?),
                // If another send has made it since the check, the server refuses the name as taken.
                Err(Failure::Permanent(error)) if error.kind() == ErrorKind::Refused => {
                    // The server also does so for `a_b` if it has `a-b`, since it compares names as SQL patterns.
                    let hint = "choose another name; to the server, `_` and `%` in one match any character";
                    let is_taken = error.to_string().contains("already exists");
                    self.model_named(name)?
                        .ok_or_else(|| if is_taken { error.with_hint(hint) } else { error }.into())
                }
                Err(failure) => Err(failure),
            }
        })
    }

    fn model_named(&self, name: &str) -> Result<Option<RemoteModel>, Failure> {
        let variables = json!({ "project": self.address.project(), "name": name });
        match self.graphql(&format!("look for the model {name:?}"), BY_NAME, variables) {
            Ok(data) => Ok(Some(self.remote_model(&data["project"]["modelByName"])?)),
            Err(Failure::Permanent(error)) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(failure) => Err(failure),
        }
    }

    fn remote_model(&self, json: &Value) -> Result<RemoteModel, ServerError> {
        let id = self.checked_id(json["id"].as_str(), "model")?;
        Ok(RemoteModel { id: id.into(), name: self.quote(json["name"].as_str().unwrap_or(id)) })
    }
}
