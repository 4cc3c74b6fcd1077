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
        let create = || {
            let data = self.graphql(&action, CREATE, variables.clone())?;
            Ok(self.remote_model(&data["modelMutations"]["create"])?)
        };
        let find = || self.retrying(|| self.model_named(name));
        match self.creating(create, find) {
            // Another send may have made the model meanwhile. But the server also refuses `a_b` if it has
            // `a-b`, since it compares names as SQL patterns.
            Err(error) if error.to_string().contains("already exists") => find()?.ok_or_else(|| {
                error.with_hint("choose another name; to the server, `_` and `%` match any character")
            }),
            outcome => outcome,
        }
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
