//! Every form of Speckle data, written to and read from memory.

use std::collections::BTreeMap;
use std::io::{self, Write};

use scadkit_converters::{
    Format, Input, ReadError, ReadOptions, Resolver, Sink, SpeckleForm, WriteOptions, format_named,
};
use scadkit_objects::Model;

#[derive(Clone, Copy, Debug)]
pub struct Form {
    pub format: &'static str,
    pub speckle: SpeckleForm,
    pub inline: bool,
}

impl Form {
    pub const PROXIES: Form = Form { format: "json", speckle: SpeckleForm::Proxies, inline: false };

    pub fn all() -> impl Iterator<Item = Form> {
        let generations = [SpeckleForm::Blocks, SpeckleForm::Proxies].into_iter();
        let encodings = [("json", false), ("msgpack", false), ("json", true)];
        let files = generations
            .flat_map(move |speckle| encodings.map(|(format, inline)| Form { format, speckle, inline }));
        files.chain(cfg!(feature = "bundle").then_some(Form { format: "bundle", ..Form::PROXIES }))
    }

    fn format(self) -> &'static dyn Format {
        format_named(self.format).unwrap()
    }

    pub fn write(self, model: &Model) -> Files {
        let (mut files, mut options) = (Files::default(), WriteOptions::default());
        (options.speckle, options.inline) = (self.speckle, self.inline);
        self.format().write(model, &mut files, &options).unwrap();
        files
    }

    pub fn read(self, files: &Files) -> Result<Model, ReadError> {
        let input = Input::new(&files.main).with_resolver(files);
        Ok(self.format().read(input, &ReadOptions::default())?.model)
    }
}

#[derive(Default, PartialEq)]
pub struct Files {
    pub main: Vec<u8>,
    others: BTreeMap<String, Vec<u8>>,
}

impl Files {
    pub fn of(text: &str) -> Files {
        Files { main: text.into(), others: BTreeMap::new() }
    }

    pub fn size(&self) -> usize {
        self.others.values().chain([&self.main]).map(Vec::len).sum()
    }
}

impl Sink for Files {
    fn main(&mut self) -> io::Result<&mut dyn Write> {
        Ok(&mut self.main)
    }

    fn create(&mut self, name: &str) -> io::Result<&mut dyn Write> {
        Ok(self.others.entry(name.to_owned()).or_default())
    }
}

impl Resolver for Files {
    fn read(&self, path: &str) -> io::Result<Vec<u8>> {
        self.others.get(path).cloned().ok_or_else(|| io::ErrorKind::NotFound.into())
    }

    fn list(&self) -> io::Result<Vec<String>> {
        Ok(self.others.keys().cloned().collect())
    }
}
