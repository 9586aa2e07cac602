//! Messages on standard input and output. lsp-server's own transport ends at the first malformed
//! one, and trusts the length that a header claims.

use std::io::{self, BufRead, Read};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::thread::{self, JoinHandle};

use gen_lsp_types::{LogMessageParams, MessageType, ShowMessageParams};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::text::limits;
use crate::workspace::{Fatal, disk};

/// How many messages may wait. A faster editor is held back, so that memory stays bounded.
const QUEUE: usize = 256;
const HEADER_BYTES: u64 = 1 << 20;
/// The largest file fits, with the escapes of JSON.
const MESSAGE_BYTES: u64 = 4 * limits::FILE_BYTES;

/// The answer to a request, or why there is none.
pub(super) type Reply = Result<Value, (ErrorCode, String)>;

pub(super) struct Transport {
    pub inbox: Receiver<Message>,
    pub outbox: Outbox,
    writer: JoinHandle<()>,
}

/// Sending never waits for the editor, which may itself be waiting to write. `None` is the end.
#[derive(Clone)]
pub(super) struct Outbox(Sender<Option<Message>>);

impl Transport {
    pub fn open() -> Result<Self, Fatal> {
        let no_thread = |error| Fatal(format!("cannot start a thread ({})", disk::cause(&error)));
        let (sender, outgoing) = mpsc::channel::<Option<Message>>();
        let write = move || {
            let mut out = io::BufWriter::new(io::stdout().lock());
            let _ =
                outgoing.iter().map_while(|next| next).try_for_each(|next| next.write(&mut out));
        };
        let writer = thread::Builder::new().spawn(write).map_err(no_thread)?;
        let (incoming, inbox) = mpsc::sync_channel(QUEUE);
        let (outbox, errors) = (Outbox(sender.clone()), Outbox(sender));
        let read = move || read_all(&mut io::stdin().lock(), &incoming, &errors);
        thread::Builder::new().spawn(read).map_err(no_thread)?;
        Ok(Self { inbox, outbox, writer })
    }

    /// Waits until all that was sent is written.
    pub fn close(self) {
        let _ = self.outbox.0.send(None);
        let _ = self.writer.join();
    }
}

impl Outbox {
    pub fn reply(&self, id: RequestId, result: Reply) {
        self.send(match result {
            Ok(value) => Response { id, response_result: Ok(value) },
            Err((code, message)) => Response::new_err(id, code as i32, message),
        });
    }

    pub fn notify(&self, method: &str, params: impl Serialize) {
        self.send(Notification::new(method.into(), params));
    }

    /// A request whose answer does not matter.
    pub fn ask(&self, method: &str, params: Value) {
        self.send(Request { id: method.to_owned().into(), method: method.into(), params });
    }

    pub fn log(&self, message: String) {
        self.notify("window/logMessage", LogMessageParams { kind: MessageType::Warning, message });
    }

    /// Tells the user of something that only they can mend.
    pub fn show(&self, message: &str) {
        let message = format!("condlint: {message}");
        self.notify(
            "window/showMessage",
            ShowMessageParams { kind: MessageType::Warning, message },
        );
    }

    fn send(&self, message: impl Into<Message>) {
        // An editor that has stopped reading soon closes the input too.
        let _ = self.0.send(Some(message.into()));
    }
}

fn read_all(input: &mut impl BufRead, incoming: &SyncSender<Message>, errors: &Outbox) {
    while let Some(frame) = read_frame(input) {
        let parsed = frame.and_then(|body| {
            serde_json::from_slice::<Value>(&body).map_err(|error| error.to_string())
        });
        let value = match parsed {
            Ok(value) => value,
            Err(cause) => {
                errors.log(format!("a message is malformed: {cause}"));
                continue;
            }
        };
        let id = RequestId::deserialize(&value["id"]).ok();
        let cause = "a message is no request, response or notification";
        match (serde_json::from_value(value), id) {
            (Ok(message), _) => drop(incoming.send(message)),
            (Err(_), Some(id)) => errors.reply(id, Err((ErrorCode::InvalidRequest, cause.into()))),
            (Err(_), None) => errors.log(cause.into()),
        }
    }
}

/// The body of the next message, or `None` at the end of the input. The header is looked for
/// anywhere in a line, so that the rest of a message with a wrong length is passed over.
fn read_frame(input: &mut impl BufRead) -> Option<Result<Vec<u8>, String>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.take(HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok().filter(|&bytes| bytes <= MESSAGE_BYTES);
        } else if line.trim().is_empty() {
            break;
        }
    }
    let Some(length) = length else { return Some(Err("it has no usable Content-Length".into())) };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    Some(Ok(body))
}
