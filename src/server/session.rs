//! The open documents, and what keeps their diagnostics current.

use std::collections::{BTreeMap, BTreeSet};

use gen_lsp_types::{
    DidChangeTextDocumentParams, DidChangeWatchedFilesParams, DidChangeWorkspaceFoldersParams,
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, PublishDiagnosticsParams, Uri,
};
use lsp_server::Notification;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::analysis::Analysis;
use super::client::{self, Client, Options};
use super::context::{Context, Trouble};
use super::diagnostics;
use super::document::{Document, State};
use super::overlay::Overlay;
use super::transport::Outbox;
use crate::languages::Language;
use crate::project::Project;
use crate::report::text;
use crate::workspace::workers;

/// Verdicts cost nearly as much again as findings, so in a longer text they wait for a pause.
const SHORT_LINES: usize = 500;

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

    fn open(&mut self, params: DidOpenTextDocumentParams) {
        let uri = params.text_document.uri.0.clone();
        let document = Document::new(params.text_document);
        if let Some(path) = document.real_path() {
            self.overlay.set(path, Some(document.text.clone()));
        }
        self.documents.insert(uri.clone(), document);
        self.forget_project();
        self.refresh(&uri);
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) -> Result<(), String> {
        let uri = &params.text_document.text_document_identifier.uri.0;
        let document = self.documents.get_mut(uri).ok_or_else(|| format!("{uri} is not open"))?;
        document.edit(params.content_changes, self.client.encoding)?;
        document.version = params.text_document.version;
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
        if params.changes.iter().any(|event| event.uri.0.ends_with(".toml")) {
            self.told.clear();
        }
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
        // In a chosen build, verdicts take a run through the whole project.
        let has_build = self.client.options.as_ref().is_ok_and(Options::chooses_build);
        for uri in self.take_in_edits() {
            let is_short = self.documents[&uri].text.lines().nth(SHORT_LINES).is_none();
            self.analyse(&uri, is_short && !has_build);
        }
    }

    /// Has the project forget the old texts, and gives the edited documents.
    fn take_in_edits(&mut self) -> Vec<String> {
        let outliners: Vec<_> = Language::ALL.iter().map(|it| it.frontend().outliner()).collect();
        let edited = self.documents.iter().filter(|(_, it)| matches!(it.state, State::Edited));
        for path in edited.clone().filter_map(|(_, document)| document.real_path()) {
            self.project.forget(path, &outliners);
        }
        edited.map(|(uri, _)| uri.clone()).collect()
    }

    /// Makes a document's analysis and diagnostics current.
    pub fn refresh(&mut self, uri: &str) {
        if self.documents.get(uri).is_some_and(|document| document.analysis().is_none()) {
            self.take_in_edits();
            self.analyse(uri, true);
        }
    }

    fn analyse(&mut self, uri: &str, with_verdicts: bool) {
        let mut complaints = Vec::new();
        let analysed = Context::enter(self, uri, |context| {
            let analysis = Analysis::of(context, with_verdicts)?;
            let findings = analysis.findings.iter().map(|it| diagnostics::finding(context, it));
            let hints = match with_verdicts {
                true => {
                    complaints = context.complaints();
                    diagnostics::dead_branches(context, &analysis.conditions)
                }
                false => self.documents[uri].hints.clone(),
            };
            Ok((findings.collect::<Vec<_>>(), hints, analysis))
        });
        let (mut diagnostics, hints, analysis) = analysed.unwrap_or_else(|trouble| {
            match trouble {
                Trouble::Setup(cause) => complaints.push(cause),
                Trouble::Skipped(reason) => self.outbox.log(format!("skipped {uri}: {reason}")),
                Trouble::Failed(cause) => self.outbox.log(format!("{uri}: {cause}")),
            }
            Default::default()
        });
        let Some(document) = self.documents.get_mut(uri) else { return };
        diagnostics.extend_from_slice(&hints);
        document.hints = hints;
        document.state = if with_verdicts { State::Current(analysis) } else { State::Stale };
        let version = Some(document.version);
        self.publish(PublishDiagnosticsParams { uri: Uri(uri.into()), version, diagnostics });
        for complaint in complaints.into_iter().filter(|new| self.told.insert(new.clone())) {
            self.outbox.show(&complaint);
        }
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
