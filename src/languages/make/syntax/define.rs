//! Finding the end of a `define`.

use super::expression::Reader;
use super::parser::Parser;
use super::text::Text;
use super::{Assignment, Line, Prefix, trim, words};
use crate::text::source::Span;

impl Parser<'_> {
    /// Reads the lines up to the `endef`, and makes them the value.
    pub(super) fn define_body(&mut self, assignment: &mut Assignment, line: &mut Line) {
        let mut body = Span::at(self.position);
        let (mut nesting, mut may_end_when_skipped) = (1, false);
        while nesting > 0 {
            let Some(span) = self.next_line() else { break };
            let raw = span.of(self.source);
            let joined = Text::joined(self.source, span);
            let word = words(joined.as_str()).next().unwrap_or_default();
            let is_prefixed = raw.bytes().next().map(Prefix::Known) == Some(self.prefix);
            match word {
                _ if is_prefixed => {}
                "define" => nesting += 1,
                "endef" => nesting -= 1,
                _ => {}
            }
            // A skipping make ends the body at the first bare `endef`, whatever else holds.
            let code = trim(joined.as_str().split('#').next().unwrap_or_default());
            if line.depth > 0 && word.starts_with("endef") && (code == "endef") != (nesting == 0) {
                may_end_when_skipped = true;
            }
            if self.makefile.is_posix && raw.contains('\n') {
                self.doubt(span.start);
            }
            line.span.end = span.end;
            if nesting > 0 {
                body.end = span.end;
            } else if code != "endef" && !raw.contains('\n') {
                let end = span.start + raw.find("endef").unwrap_or(0) + code.len();
                self.makefile
                    .text_after_endef
                    .push(Span::new(end - trim(&code["endef".len()..]).len(), end));
            }
        }
        if may_end_when_skipped {
            self.doubt(line.span.start);
        }
        if nesting > 0 {
            let (span, cause) = (assignment.name.span, "this `define` has no `endef`".into());
            self.fault(
                span,
                cause,
                "missing 'endef', unterminated 'define'",
                !may_end_when_skipped,
            );
            self.is_misread = true;
            self.freeze(line.span.start);
        }
        let text = Text::joined(self.source, body);
        assignment.value = Reader { text: &text, too_deep: self.too_deep }.template(0..text.len());
    }
}
