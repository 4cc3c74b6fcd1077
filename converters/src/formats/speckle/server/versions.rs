//! Lists the versions of a model, and adds one.

use std::collections::HashSet;

use serde::Deserialize;
use serde_json::json;

use super::retry::Failure;
use super::{Client, ServerError};

const PAGE_LENGTH: usize = 100;

const LIST: &str = "query($project: String!, $model: String!, $limit: Int!, $cursor: String) {
    project(id: $project) { model(id: $model) {
        versions(limit: $limit, cursor: $cursor) { cursor items { id referencedObject message } }
    } }
}";
const CREATE: &str =
    "mutation($input: CreateVersionInput!) { versionMutations { create(input: $input) { id } } }";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Version {
    pub id: String,
    /// The id of the root object, or a reference to a bundle. A workspace's plan can withhold it.
    pub referenced_object: Option<String>,
    message: Option<String>,
}

#[derive(Deserialize)]
struct Page {
    cursor: Option<String>,
    items: Vec<Version>,
}

impl Client {
    /// The newest version of a model that `is_wanted` accepts.
    pub(super) fn find_version(
        &self,
        model: &str,
        is_wanted: impl Fn(&Version) -> bool,
    ) -> Result<Option<Version>, ServerError> {
        let (mut cursor, mut seen) = (None, HashSet::new());
        loop {
            let page = self.retrying(|| self.page(model, cursor.as_deref()))?;
            // A server that repeats a cursor would be asked for ever.
            let has_more =
                !page.items.is_empty() && page.cursor.clone().is_some_and(|next| seen.insert(next));
            let found = page.items.into_iter().find(&is_wanted);
            if found.is_some() || !has_more {
                return Ok(found);
            }
            cursor = page.cursor;
        }
    }

    /// Makes a version of the objects under `root`, and returns its id.
    pub(super) fn create_version(
        &self,
        model: &str,
        root: &str,
        children: usize,
        message: Option<&str>,
    ) -> Result<String, ServerError> {
        let message = message.filter(|message| !message.is_empty());
        let variables = json!({ "input": {
            "projectId": self.address.project(),
            "modelId": model,
            "objectId": root,
            "message": message,
            "sourceApplication": "scadkit",
            "totalChildrenCount": children,
        } });

        let create = || {
            let data = self.graphql("make the version", CREATE, variables.clone())?;
            let id = data["versionMutations"]["create"]["id"].as_str();
            Ok(self.checked_id(id, "new version")?.to_owned())
        };

        // The same objects may have been sent before, so only a version newer than these can be ours.
        let earlier = self.retrying(|| self.page(model, None))?.items;
        let is_earlier = |version: &Version| earlier.iter().any(|it| it.id == version.id);
        let is_like_ours = |version: &Version| {
            version.referenced_object.as_deref() == Some(root) && version.message.as_deref() == message
        };
        let find = || match self.find_version(model, |it| is_earlier(it) || is_like_ours(it))? {
            Some(it) if !is_earlier(&it) => Ok(Some(self.checked_id(Some(&it.id), "new version")?.into())),
            _ => Ok(None),
        };
        self.creating(create, find)
    }

    /// Some versions of a model, from the newest to the oldest.
    fn page(&self, model: &str, cursor: Option<&str>) -> Result<Page, Failure> {
        let variables = json!({ "project": self.address.project(), "model": model, "limit": PAGE_LENGTH, "cursor": cursor });
        let data = self.graphql("list the model's versions", LIST, variables)?;
        Page::deserialize(&data["project"]["model"]["versions"])
            .map_err(|_| ServerError::unexpected("the server's list of versions is malformed").into())
    }
}
