//! A condition after each reduction, for `eval`.

use super::Reading;
use crate::languages::cmake::syntax::Quoting;
use crate::languages::cmake::syntax::shape::Shape;

impl Reading<'_, '_> {
    pub(super) fn steps(&self, shape: &Shape, error: Option<&str>) -> Vec<(String, String)> {
        let file = self.evaluator.file;
        let shown = self.tokens.iter().map(|token| match &token.text {
            Ok(text) if token.argument.quoting == Quoting::Unquoted => text.to_string(),
            Ok(text) => format!("\"{text}\""),
            Err(_) => file.raw(token.argument).to_owned(),
        });
        // A reduced term stands at its first token, and its other tokens become `None`.
        let mut terms: Vec<_> = shown.map(Some).collect();
        let join = |terms: &[Option<String>]| {
            terms.iter().flatten().map(String::as_str).collect::<Vec<_>>().join(" ")
        };
        let mut steps = vec![(join(&terms), "after expansion".to_owned())];
        for (index, node) in shape
            .nodes
            .iter()
            .enumerate()
            .filter(|(index, _)| shape.fault.is_some() || *index < self.results.len())
        {
            let (digit, word) = match self
                .results
                .get(index)
                .and_then(|result| self.evaluator.guards.decide(result))
                .map(|decision| decision.value)
            {
                Some(true) => ("1", "is true"),
                Some(false) => ("0", "is false"),
                None if shape.fault.is_some() => ("?", "is reduced"),
                None => ("?", "is not known"),
            };
            let reduced = join(&terms[node.tokens.clone()]);
            terms[node.tokens.clone()].fill(None);
            terms[node.tokens.start] = Some(digit.to_owned());
            steps.push((join(&terms), format!("{reduced} {word}")));
        }
        steps.extend(error.map(|cause| (join(&terms), cause.to_owned())));
        steps
    }
}
