//! The open documents, and what keeps their diagnostics current.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gen_lsp_types::{
    DidChangeTextDocumentParams, DidChangeWatchedFilesParams, DidChangeWorkspaceFoldersParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, PublishDiagnosticsParams,
    TextDocumentContentChangeEvent as Change, Uri,
};
use lsp_server::Notification;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::analysis::{Analysis, Context, Trouble};
use super::client::{self, Client};
use super::overlay::Overlay;
use super::positions::Positions;
use super::transport::Outbox;
use super::{diagnostics, uri};
use crate::languages::Language;
use crate::project::Project;
use crate::report::text;
use crate::workspace::{paths, workers};

pub(super) struct Session {
    pub client: Client,
    pub project: Project,
    /// By URI.
    pub documents: BTreeMap<String, Document>,
    pub outbox: Outbox,
    overlay: Overlay,
    /// What the user has been told about the configuration since it last changed.
    told: BTreeSet<String>,
}

pub(super) struct Document {
    /// As the editor names it, and its real path. `None` for text that has no place.
    pub path: Option<(PathBuf, PathBuf)>,
    /// What the editor takes it for.
    pub language: Option<Language>,
    pub text: Arc<str>,
    version: i32,
    state: State,
}

enum State {
    /// Its own text has changed.
    Edited,
    /// Something else has, which it may depend on.
    Stale,
    Published(Analysis),
}

impl Document {
    pub fn real_path(&self) -> Option<&Path> {
        self.path.as_ref().map(|(_, real)| real.as_path())
    }

    pub fn analysis(&self) -> Option<&Analysis> {
        match &self.state {
            State::Published(analysis) => Some(analysis),
            _ => None,
        }
    }
}

impl Session {
    pub fn new(client: Client, outbox: Outbox) -> Self {
        let (documents, told, overlay) = Default::default();
        Self { client, project: project_over(&overlay), documents, outbox, overlay, told }
    }

    pub fn note(&mut self, Notification { method, params }: Notification) {
        let noted = workers::guarded(|| match method.as_str() {
            "initialized" => {
                self.start();
                Ok(())
            }
            "textDocument/didOpen" => parse(params).map(|params| self.open(params)),
            "textDocument/didChange" => parse(params).and_then(|params| self.change(params)),
            "textDocument/didClose" => parse(params).map(|params| self.close(params)),
            "textDocument/didSave" | "workspace/didChangeConfiguration" => {
                self.told.clear();
                self.forget_project();
                Ok(())
            }
            "workspace/didChangeWatchedFiles" => {
                parse(params).map(|params| self.files_changed(&params))
            }
            "workspace/didChangeWorkspaceFolders" => {
                parse(params).map(|params| self.folders_changed(&params))
            }
            optional if optional.starts_with("$/") => Ok(()),
            _ => Err("the method is unknown".into()),
        });
        if let Err(cause) = noted.flatten() {
            self.outbox.log(text::line(&format!("{method}: {cause}")));
        }
    }

    fn start(&self) {
        if let Err(cause) = &self.client.options {
            self.outbox
                .show(&format!("the initialization options are not used: {}", text::line(cause)));
        }
        if self.client.can_watch_files {
            // Any file can set a name, or be loaded by a script.
            let watch = json!({
                "id": "files",
                "method": "workspace/didChangeWatchedFiles",
                "registerOptions": { "watchers": [{ "globPattern": "**/*" }] },
            });
            self.outbox.ask("client/registerCapability", json!({ "registrations": [watch] }));
        }
    }

    fn open(
        &mut self,
        DidOpenTextDocumentParams { text_document: item }: DidOpenTextDocumentParams,
    ) {
        let name = String::from(item.language_id);
        let document = Document {
            path: uri::to_path(&item.uri.0).map(|path| (path.clone(), paths::real(&path))),
            language: Language::ALL
                .into_iter()
                .find(|it| it.name() == name.trim_end_matches("file")),
            text: item.text.into(),
            version: item.version,
            state: State::Edited,
        };
        if let Some(path) = document.real_path() {
            self.overlay.set(path, Some(document.text.clone()));
        }
        self.documents.insert(item.uri.0.clone(), document);
        self.forget_project();
        self.refresh(&item.uri.0);
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) -> Result<(), String> {
        let uri = &params.text_document.text_document_identifier.uri.0;
        let document = self.documents.get_mut(uri).ok_or_else(|| format!("{uri} is not open"))?;
        let mut text = String::from(&*document.text);
        for change in params.content_changes {
            match change {
                Change::TextDocumentContentChangeWholeDocument(whole) => text = whole.text,
                Change::TextDocumentContentChangePartial(part) => {
                    let span = Positions::new(&text, self.client.encoding).span(part.range);
                    let span = span.ok_or("the range is outside the text")?;
                    text.replace_range(span.start..span.end, &part.text);
                }
            }
        }
        (document.text, document.version) = (text.into(), params.text_document.version);
        document.state = State::Edited;
        if let Some(path) = document.real_path() {
            self.overlay.set(path, Some(document.text.clone()));
            self.outdate_all();
        }
        Ok(())
    }

    fn close(&mut self, params: DidCloseTextDocumentParams) {
        let uri = params.text_document.uri;
        if let Some(path) = self.documents.remove(&uri.0).as_ref().and_then(Document::real_path) {
            self.overlay.set(path, None);
            self.forget_project();
        }
        self.publish(PublishDiagnosticsParams { uri, version: None, diagnostics: Vec::new() });
    }

    fn files_changed(&mut self, params: &DidChangeWatchedFilesParams) {
        // A build or a commit writes thousands of these.
        let is_noise = |uri: &str| {
            ["/.git/", "/CMakeFiles/"].iter().any(|folder| uri.contains(folder))
                || [".o", ".obj", ".d", ".a", ".so", ".log"].iter().any(|end| uri.ends_with(end))
        };
        if !params.changes.iter().all(|event| is_noise(&event.uri.0)) {
            self.forget_project();
        }
    }

    fn folders_changed(
        &mut self,
        DidChangeWorkspaceFoldersParams { event }: &DidChangeWorkspaceFoldersParams,
    ) {
        let [removed, added] = [&event.removed, &event.added]
            .map(|list| list.iter().filter_map(|it| client::folder(&it.uri.0)).collect::<Vec<_>>());
        self.client.folders.retain(|folder| !removed.contains(folder));
        self.client.folders.extend(added);
        self.forget_project();
    }

    fn forget_project(&mut self) {
        self.project = project_over(&self.overlay);
        self.outdate_all();
    }

    fn outdate_all(&mut self) {
        for document in self.documents.values_mut().filter(|it| it.analysis().is_some()) {
            document.state = State::Stale;
        }
    }

    pub fn has_edits(&self) -> bool {
        self.documents.values().any(|document| matches!(document.state, State::Edited))
    }

    pub fn has_stale(&self) -> bool {
        self.documents.values().any(|document| matches!(document.state, State::Stale))
    }

    /// Refreshes the edited documents, or else a single stale one, so that the editor need not wait.
    pub fn refresh_one(&mut self) {
        let stale = self.documents.iter().find(|(_, it)| matches!(it.state, State::Stale));
        match stale.filter(|_| !self.has_edits()) {
            Some((uri, _)) => self.refresh(&uri.clone()),
            None => self.refresh_edited(),
        }
    }

    pub fn refresh_edited(&mut self) {
        let edited = self.documents.iter().filter(|(_, it)| matches!(it.state, State::Edited));
        let edited: Vec<_> = edited.collect();
        let outliners: Vec<_> =
            Language::ALL.iter().filter_map(|it| it.frontend().outliner()).collect();
        for path in edited.iter().filter_map(|(_, document)| document.real_path()) {
            self.project.forget(path, &outliners);
        }
        for uri in edited.into_iter().map(|(uri, _)| uri.clone()).collect::<Vec<_>>() {
            self.refresh(&uri);
        }
    }

    /// Publishes a document's diagnostics, unless they are current.
    pub fn refresh(&mut self, uri: &str) {
        let Some(document) = self.documents.get(uri).filter(|it| it.analysis().is_none()) else {
            return;
        };
        let mut complaints = Vec::new();
        let analysed = Context::enter(self, uri, |context| {
            let analysis = Analysis::of(context)?;
            complaints = context.complaints();
            Ok((diagnostics::all(context, &analysis), analysis))
        });
        let (diagnostics, analysis) = analysed.unwrap_or_else(|trouble| {
            match trouble {
                Trouble::Setup(cause) => complaints.push(cause),
                Trouble::Skipped(reason) => self.outbox.log(format!("skipped {uri}: {reason}")),
                Trouble::Failed(cause) => self.outbox.log(format!("{uri}: {cause}")),
            }
            Default::default()
        });
        let version = Some(document.version);
        self.publish(PublishDiagnosticsParams { uri: Uri(uri.into()), version, diagnostics });
        for complaint in complaints.into_iter().filter(|new| self.told.insert(new.clone())) {
            self.outbox.show(&complaint);
        }
        self.documents.entry(uri.into()).and_modify(|it| it.state = State::Published(analysis));
    }

    fn publish(&self, params: PublishDiagnosticsParams) {
        self.outbox.notify("textDocument/publishDiagnostics", params);
    }
}

fn project_over(overlay: &Overlay) -> Project {
    let mut project = Project::new(Box::new(overlay.clone()));
    project.threads = workers::thread_count(None);
    project
}

pub(super) fn parse<Params: DeserializeOwned>(params: Value) -> Result<Params, String> {
    serde_json::from_value(params).map_err(|error| error.to_string())
}
