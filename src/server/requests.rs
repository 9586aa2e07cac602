//! Hands each request about a document to the feature that answers it.

use gen_lsp_types::{CodeActionParams, Position, Range, ReferenceContext, TextDocumentIdentifier};
use lsp_server::ErrorCode;
use serde::Deserialize;
use serde_json::{Value, json};

use super::analysis::Analysis;
use super::context::{Context, Trouble};
use super::navigation::Wanted;
use super::session::{Session, parse};
use super::transport::Reply;
use super::{actions, edits, hover, navigation};
use crate::text::source::Span;

/// What all requests have in common. One without a position or a range is about the whole text.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Subject {
    text_document: TextDocumentIdentifier,
    position: Option<Position>,
    range: Option<Range>,
}

type Feature = Box<dyn FnOnce(&Context<'_>, &Analysis, Span) -> Result<Value, Trouble>>;

pub(super) fn answer(session: &mut Session, method: &str, params: Value) -> Reply {
    let invalid = |cause: String| (ErrorCode::InvalidParams, cause);
    let feature: Feature = match method {
        "textDocument/hover" => {
            Box::new(|context, analysis, at| Ok(json!(hover::at(context, analysis, at))))
        }
        "textDocument/codeAction" => {
            let only = parse::<CodeActionParams>(params.clone()).map_err(invalid)?.context.only;
            Box::new(|context, analysis, at| Ok(json!(actions::at(context, analysis, at, only))))
        }
        "textDocument/definition" => {
            Box::new(|context, _, at| Ok(json!(navigation::find(context, at, Wanted::Definitions))))
        }
        "textDocument/references" => {
            let asked: ReferenceContext = parse(params["context"].clone()).map_err(invalid)?;
            let wanted = if asked.include_declaration { Wanted::All } else { Wanted::Uses };
            Box::new(move |context, _, at| Ok(json!(navigation::find(context, at, wanted))))
        }
        "textDocument/formatting" | "textDocument/rangeFormatting" => {
            Box::new(|context, _, at| edits::layout(context, at).map(|edits| json!(edits)))
        }
        _ => return Err((ErrorCode::MethodNotFound, format!("the method `{method}` is unknown"))),
    };
    let Subject { text_document, position, range } = parse(params).map_err(invalid)?;
    let uri = &text_document.uri.0;
    session.refresh(uri);
    let analysis = session.documents.get(uri).and_then(|document| document.analysis());
    let analysis = analysis.ok_or_else(|| invalid(format!("{uri} is not open")))?;
    let answered = Context::enter(session, uri, |context| {
        let span = match range.or(position.map(|start| Range { start, end: start })) {
            Some(range) => context.positions.span(range),
            None => Some(Span::new(0, context.job.script.source.text.len())),
        };
        span.map(|span| feature(context, analysis, span)).transpose()
    });
    match answered {
        Ok(value) => value.ok_or_else(|| invalid("the range is outside the text".into())),
        // An error reply would pop up at each save of half-typed text.
        Err(Trouble::Failed(cause)) => {
            session.outbox.log(format!("{method}: {cause}"));
            Ok(Value::Null)
        }
        Err(Trouble::Setup(_) | Trouble::Skipped(_)) => Ok(Value::Null),
    }
}
