//! Faults within one chain of AND or OR.

use super::Reading;
use crate::languages::cmake::eval::facts::Condition;
use crate::languages::cmake::syntax::shape::{Class, Shape};

impl<'a> Reading<'_, 'a> {
    /// Looks for a repeated operand, and for a part that decides itself, in each chain.
    pub(super) fn review_chains(&mut self, shape: &Shape, record: &mut Condition<'a>) {
        const LONGEST_CHAIN: usize = 64;
        let span = |this: &Self, term| {
            let tokens = shape.tokens(term);
            this.tokens[tokens.start].argument.span.to(this.tokens[tokens.end - 1].argument.span)
        };
        for top in shape.tops().filter(|top| {
            shape.node(*top).is_some_and(|node| node.operator.class == Class::Junction)
        }) {
            let (mut operands, mut junctions) = (Vec::new(), Vec::new());
            shape.chain(top, &mut operands, &mut junctions);
            let whole = self.truth(top, false);
            if Some(top) != shape.root
                && whole.constant().is_none()
                && record.constant_part.is_none()
            {
                record.constant_part = crate::logic::Guards::<()>::default()
                    .decide(&whole)
                    .map(|decision| (span(self, top), decision.value));
            }
            if operands.len() > LONGEST_CHAIN
                || junctions.iter().any(|junction| junction.operator != junctions[0].operator)
            {
                continue;
            }
            let text =
                |term| span(self, term).of(self.evaluator.file.text).split_ascii_whitespace();
            let repeat = (1..operands.len()).find_map(|later| {
                Some((
                    operands[later],
                    *operands[..later]
                        .iter()
                        .find(|earlier| text(**earlier).eq(text(operands[later])))?,
                ))
            });
            let is_written_out = |(later, earlier): &(_, _)| {
                span(self, *later) != span(self, *earlier)
                    && !span(self, *later).of(self.evaluator.file.text).contains("CMAKE_MATCH_")
            };
            record.repeated_operand = record.repeated_operand.or(repeat
                .filter(is_written_out)
                .map(|(later, earlier)| (span(self, later), span(self, earlier))));
        }
    }
}
