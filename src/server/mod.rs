//! The language server: a synchronous loop over the same workspace and engine as the command line.

mod actions;
mod analysis;
mod client;
mod context;
mod diagnostics;
mod document;
mod edits;
mod hover;
mod navigation;
mod overlay;
mod positions;
mod requests;
mod session;
mod transport;
mod uri;

use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use lsp_server::{ErrorCode, Message, Request};

use self::client::Client;
use self::session::Session;
use self::transport::{Outbox, Transport};
use crate::workspace::{Fatal, workers};

/// How long the user must rest before the work that a keystroke need not wait for is done.
const PAUSE: Duration = Duration::from_millis(150);

/// Serves one editor on standard input and output. `false` if it said `exit` without `shutdown`.
pub(crate) fn run() -> Result<bool, Fatal> {
    let serve_all = |(): &()| {
        let transport = Transport::open()?;
        let is_orderly = serve(&transport);
        transport.close();
        Ok(is_orderly)
    };
    // Parsers need the large stack of a worker.
    workers::map(&[()], None, false, serve_all)?.remove(0)
}

enum Stage {
    Starting,
    Serving(Box<Session>),
    ShutDown,
}

/// All that waits in the queue is taken before a document is looked at, so that text which is
/// already outdated costs nothing.
fn serve(transport: &Transport) -> bool {
    let Transport { inbox, outbox, .. } = transport;
    let mut stage = Stage::Starting;
    let mut has_rested = false;
    loop {
        let patience = match &stage {
            Stage::Serving(session) if session.has_edits() => Duration::ZERO,
            Stage::Serving(session) if session.has_stale() && has_rested => Duration::ZERO,
            Stage::Serving(session) if session.has_stale() => PAUSE,
            _ => Duration::MAX,
        };
        let received = inbox.recv_timeout(patience);
        has_rested = received.is_err() && (has_rested || patience == PAUSE);
        match (received, &mut stage) {
            (Ok(Message::Notification(notice)), stage) if notice.method == "exit" => {
                return matches!(stage, Stage::ShutDown);
            }
            (Ok(Message::Notification(notice)), Stage::Serving(session)) => session.note(notice),
            (Ok(Message::Request(request)), stage) => answer(request, stage, outbox),
            (Err(RecvTimeoutError::Timeout), Stage::Serving(session)) => session.refresh_one(),
            (Err(RecvTimeoutError::Disconnected), stage) => {
                if let Stage::Serving(session) = stage {
                    session.refresh_edited();
                }
                return true;
            }
            _ => {}
        }
    }
}

fn answer(Request { id, method, params }: Request, stage: &mut Stage, outbox: &Outbox) {
    let refused = |code, words: &str| Err((code, words.to_owned()));
    let result = match (method.as_str(), &mut *stage) {
        ("initialize", Stage::Starting) => {
            let client = Client::new(&params);
            let description = client.describe_server();
            *stage = Stage::Serving(Box::new(Session::new(client, outbox.clone())));
            Ok(description)
        }
        (_, Stage::Starting) => {
            refused(ErrorCode::ServerNotInitialized, "`initialize` comes first")
        }
        (_, Stage::ShutDown) => refused(ErrorCode::InvalidRequest, "the server is shut down"),
        ("initialize", _) => {
            refused(ErrorCode::InvalidRequest, "the server is initialized already")
        }
        ("shutdown", Stage::Serving(session)) => {
            session.refresh_edited();
            *stage = Stage::ShutDown;
            Ok(serde_json::Value::Null)
        }
        (method, Stage::Serving(session)) => requests::answer(session, method, params),
    };
    outbox.reply(id, result);
}
