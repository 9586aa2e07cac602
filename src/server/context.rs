//! From an open document to a job of the workspace.

use std::path::{Path, PathBuf};

use gen_lsp_types::{Location, Uri};

use super::positions::Positions;
use super::session::Session;
use crate::frontend::Refusal;
use crate::frontend::settings::Settings;
use crate::languages::Language;
use crate::project::Files;
use crate::report::{Failure, text};
use crate::text::limits;
use crate::text::source::{Source, Span};
use crate::workspace::discover::{Finder, Kind};
use crate::workspace::request::{Lookup, Request};
use crate::workspace::run::{Job, Outcome, Reader};
use crate::workspace::tree::Disk;
use crate::workspace::{Fatal, Workspace, workers};

/// One open document as the command line would see it, if it were saved.
pub(super) struct Context<'a> {
    pub job: &'a Job<'a>,
    pub uri: &'a str,
    pub positions: Positions<'a>,
    pub session: &'a Session,
}

/// Why there is nothing to say about a document.
pub(super) enum Trouble {
    /// The configuration or the baseline cannot be used.
    Setup(String),
    Skipped(&'static str),
    Failed(String),
}

impl From<Fatal> for Trouble {
    fn from(Fatal(cause): Fatal) -> Self {
        Self::Setup(cause)
    }
}

impl Context<'_> {
    /// Reads the configuration anew each time, since not every editor reports changes to files.
    pub fn enter<T>(
        session: &Session,
        uri: &str,
        work: impl FnOnce(&Context<'_>) -> Result<T, Trouble>,
    ) -> Result<T, Trouble> {
        let document = session.documents.get(uri).ok_or(Trouble::Skipped("it is not open"))?;
        if document.text.len() as u64 > limits::FILE_BYTES {
            return Err(Trouble::Failed(limits::too_large()));
        }
        let bytes = document.text.as_bytes();
        let source = Source::decode(bytes.into()).map_err(|cause| Trouble::Failed(cause.into()))?;
        let path = document.path.as_ref().map(|(named, _)| named.as_path());
        let folder = session.client.folder_of(document.real_path());
        let request = Request { current_folder: folder.map(PathBuf::from), ..Request::default() };
        let workspace = &Workspace::new(&Lookup::Nearest, <_>::default(), &request)?;
        // The editor's guess counts only for a new file. It takes Makefile.am for a makefile too.
        let guess =
            document.language.filter(|_| path.is_none_or(|path| !Disk::default().exists(path)));
        let hinted = Language::of_shebang(&bytes[..bytes.len().min(256)]).or(guess);
        let target = match (Finder { workspace, request: &request }).text(path, hinted)? {
            Kind::Script(target) => target,
            Kind::Skipped(why) | Kind::SkippedFolder(why) | Kind::Ignored(why) => {
                return Err(Trouble::Skipped(why));
            }
            Kind::Failed(cause) => return Err(Trouble::Failed(cause)),
        };
        let reader = Reader { workspace, project: &session.project, standard_input: None };
        let outcome = workers::guarded(|| {
            reader.work_on(path.unwrap_or(Path::new("-")), &target, &source, |job| {
                let positions =
                    Positions::of_decoded(&source.text, &document.text, session.client.encoding);
                Outcome::Done(work(&Context { job, uri, positions, session }))
            })
        });
        match outcome.map_err(Trouble::Failed)? {
            Outcome::Done(result) => result,
            Outcome::Skipped(why) => Err(Trouble::Skipped(why)),
            _ => Err(Trouble::Skipped("it is no script")),
        }
    }

    /// What the user has written and is not honoured.
    pub fn complaints(&self) -> Vec<String> {
        let Job { language, script, workspace, .. } = self.job;
        let world = language.frontend().describe_world(&self.world(), script.project).err();
        let world =
            world.map(|it| Failure { position: it.position, cause: it.cause }.describe(&it.path));
        workspace.take_warnings().into_iter().chain(world).collect()
    }

    /// The settings for verdicts. Findings do not depend on a world.
    pub fn world(&self) -> Settings {
        let settings = self.job.script.settings;
        match &self.session.client.options {
            Ok(options) => options.applied_to(settings, &self.job.workspace.current_folder),
            Err(_) => settings.clone(),
        }
    }

    pub fn refused(&self, refusal: Refusal) -> Trouble {
        let position = refusal.position(self.job.script.source);
        Trouble::Failed(Failure { position, cause: refusal.cause }.describe(self.job.shown))
    }

    pub fn location(&self, span: Span) -> Location {
        Location { uri: Uri(self.uri.into()), range: self.positions.range(span) }
    }

    /// Places in another file. One that is open keeps the URI that the editor gave it.
    pub fn locations_in(&self, path: &Path, spans: &[Span]) -> Vec<Location> {
        let Some(source) = self.session.project.files.read(path) else { return Vec::new() };
        let open = self.session.documents.iter().find(|(_, it)| it.real_path() == Some(path));
        let (uri, in_editor) =
            open.map_or_else(|| (text::uri(path), ""), |(uri, it)| (uri.clone(), &it.text));
        let positions =
            Positions::of_decoded(&source.text, in_editor, self.session.client.encoding);
        spans
            .iter()
            .map(|&span| Location { uri: Uri(uri.clone()), range: positions.range(span) })
            .collect()
    }
}
