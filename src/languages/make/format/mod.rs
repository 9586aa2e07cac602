//! Indenting conditionals and their bodies, and spacing their directives.

pub(super) mod equivalence;

use super::syntax::{Directive, Kind, Line, Makefile, Reading, Role, is_blank};
use crate::frontend::layout::{
    self, BodyId, Choice, Hold, House, LineId, Place, Plan, Sort, format_switch,
};
use crate::text::source::Span;

pub(super) const CHOICES: &[Choice] = &[
    Choice::Tabs,
    Choice::Blocks,
    Choice::Guards,
    Choice::Ladders,
    Choice::NestedConditionals,
    Choice::RuleHeads,
    Choice::MarginComments,
    Choice::TrailingBlanks,
];

pub(super) fn format(text: &str, makefile: &Makefile, house: &mut House<'_>) -> String {
    let comments = makefile.lines.iter().filter_map(|line| own_line_comment(line, text));
    let mut plan = Plan::new(text, comments);
    (plan.is_often_flat, plan.mixes_tabs) = (true, false);
    let mut planner = Planner { text, makefile, plan, branches: Vec::new(), next_code: 0 };
    let count = makefile.lines.iter().take_while(|line| !makefile.is_frozen(line)).count();
    (0..count).for_each(|index| planner.line(index));
    planner.plan.finish(house)
}

struct Planner<'a> {
    text: &'a str,
    makefile: &'a Makefile,
    plan: Plan<'a>,
    /// The branches around the current line.
    branches: Vec<Branch>,
    /// The index of the first line that is not empty or a comment, from the current one on.
    next_code: usize,
}

#[derive(Clone, Copy)]
struct Branch {
    opener: LineId,
    statements: BodyId,
    conditionals: BodyId,
    has_statement: bool,
}

impl Planner<'_> {
    fn line(&mut self, index: usize) {
        let (text, line) = (self.text, &self.makefile.lines[index]);
        if let Some(directive) = line.directive() {
            return self.directive(index, line, directive);
        }
        let Some(&branch) = self.branches.last() else { return };
        if !is_movable(line, text, self.makefile) {
            return;
        }
        let is_define = line.assignment().is_some_and(|assignment| assignment.is_define);
        let sort = match &line.kind {
            Kind::Blank => self.sort_of_comment(index, branch),
            Kind::Rule(_) => Sort::RuleHead,
            _ if is_define => Sort::Moored,
            _ => Sort::Statement,
        };
        let id = self.plan.anchor(line.indentation(text).end, Place::In(branch.statements));
        self.plan[id].sort = sort;
        // Before anything else, a tab may make a recipe line or an error.
        let is_harmless = matches!(line.kind, Kind::Blank | Kind::Assignment(_)) && !is_define;
        self.plan[id].takes_tabs = line.is_prefixed || is_harmless && self.no_rule_is_open(line);
        self.plan[id].takes_tabs &= self.makefile.other_prefixes.is_empty();
        if let Some(branch) = self.branches.last_mut() {
            branch.has_statement |= sort == Sort::Statement;
        }
        match line.assignment().filter(|_| is_define) {
            Some(define) => self.endef(line, define.value.expression.span, id),
            None => self.continuation_lines(line, id),
        }
    }

    fn no_rule_is_open(&self, line: &Line) -> bool {
        !self.makefile.is_in_doubt(line)
            && line.context.is_closed()
            && line.skipped_context.is_closed()
    }

    fn directive(&mut self, index: usize, line: &Line, directive: &Directive) {
        let ended = if directive.role == Role::If { None } else { self.branches.pop() };
        let outer = self.branches.last().map_or(Plan::FILE, |branch| branch.conditionals);
        let place = ended.map_or(Place::In(outer), |branch| Place::Level(branch.opener));
        let id = self.plan.anchor(line.indentation(self.text).end, place);
        self.plan[id].takes_tabs = line.is_prefixed && self.makefile.other_prefixes.is_empty();
        if is_movable(line, self.text, self.makefile) {
            self.space(directive, line);
            self.continuation_lines(line, id);
        } else {
            self.plan[id].hold = Hold::Ignored;
        }
        if directive.role != Role::End {
            self.open_branch(index, directive, ended.map_or(id, |branch| branch.opener));
        }
    }

    fn open_branch(&mut self, index: usize, directive: &Directive, opener: LineId) {
        let lines = &self.makefile.lines;
        let end = lines.get(directive.next).map_or(self.text.len(), |end| end.span.start);
        let inside = Span::new(lines[index].span.end, end);
        let outer = self.branches.last().map_or(Plan::FILE, |branch| branch.statements);
        let kind = match directive.is_plain_else() && self.holds_one_conditional(index, directive) {
            true => layout::Kind::Ladder,
            false => self.plan.kind_of_branch(outer, inside),
        };
        let statements = self.plan.body(Some(opener), kind, inside);
        let conditionals = match kind {
            layout::Kind::Block => self.plan.body(Some(opener), layout::Kind::Nested, inside),
            _ => statements,
        };
        self.branches.push(Branch { opener, statements, conditionals, has_statement: false });
    }

    fn holds_one_conditional(&self, index: usize, directive: &Directive) -> bool {
        let lines = &self.makefile.lines;
        let mut code =
            (index + 1..directive.next).filter(|&at| !matches!(lines[at].kind, Kind::Blank));
        let (Some(first), Some(last)) = (code.next(), code.next_back()) else { return false };
        lines[last].directive().is_some_and(|end| end.role == Role::End && end.opener == first)
    }

    /// A comment belongs to the line below it.
    fn sort_of_comment(&mut self, index: usize, branch: Branch) -> Sort {
        let lines = &self.makefile.lines;
        if self.next_code < index {
            let blank = lines[index..].iter().take_while(|line| matches!(line.kind, Kind::Blank));
            self.next_code = index + blank.count();
        }
        let follows_remark =
            index.checked_sub(1).is_some_and(|it| lines[it].span.of(self.text).contains('#'));
        match lines.get(self.next_code) {
            Some(Line { kind: Kind::Directive(next), .. })
                if next.role == Role::Else && branch.has_statement =>
            {
                Sort::Heading
            }
            Some(Line { kind: Kind::Rule(_) | Kind::Recipe(_), .. }) => Sort::Moored,
            Some(next) if next.assignment().is_some_and(|it| it.is_define) => Sort::Moored,
            _ if follows_remark => Sort::Remark,
            _ => Sort::Comment,
        }
    }

    fn endef(&mut self, line: &Line, body: Span, define: LineId) {
        let last_line = line.span.of(self.text).rsplit('\n').next().unwrap_or_default();
        let endef = last_line.trim_start_matches(is_blank);
        if endef.starts_with("endef")
            && line.span.end - last_line.len() > body.end
            && let Some(id) =
                self.plan.line(line.span.end - endef.len(), Place::Level(define), Sort::Moored)
        {
            self.plan[id].takes_tabs = false;
        }
    }

    fn continuation_lines(&mut self, line: &Line, first: LineId) {
        let code = line.span.of(self.text);
        // What a tab lines up with the first line stays lined up when that moves a little.
        let first_line = code.lines().next().unwrap_or_default().trim_start_matches(is_blank);
        if !joins_lines(line, code) || first_line.trim_end_matches(['\\', '\t']).contains('\t') {
            return;
        }
        for (offset, _) in code.match_indices('\n') {
            let rest = code[offset + 1..].trim_start_matches(is_blank);
            if !rest.is_empty() && !rest.starts_with(['\r', '\n', '\\']) {
                self.plan.line(
                    line.span.end - rest.len(),
                    Place::Following(first),
                    Sort::Statement,
                );
            }
        }
    }

    /// One space between the words of a directive, and none after it.
    fn space(&mut self, directive: &Directive, line: &Line) {
        if let Some(test) = &directive.test {
            let after_else = (directive.role == Role::Else)
                .then(|| Span::new(directive.keyword.end, test.keyword.start));
            let after_test = (test.span.start < test.span.end)
                .then(|| Span::new(test.keyword.end, test.span.start));
            // More blanks line `ifeq` up with `ifneq`, or with the lines that go on below.
            let is_aligned = |gap: Span| {
                line.span.of(self.text).contains('\n')
                    || self.text[test.keyword.start..gap.end] == *"ifeq  "
            };
            for gap in after_else.into_iter().chain(after_test.filter(|&gap| !is_aligned(gap))) {
                if gap.start < gap.end && gap.of(self.text).chars().all(is_blank) {
                    self.plan.replace(gap, " ");
                }
            }
        }
        let kept = line.span.of(self.text).trim_end_matches(is_blank);
        if !kept.ends_with(['\\', '\r', '\n', '$']) {
            self.plan.trim(Span::new(line.span.start + kept.len(), line.span.end));
        }
    }
}

fn own_line_comment(line: &Line, text: &str) -> Option<Span> {
    let code = Span::new(line.indentation(text).end, line.span.end);
    code.of(text).starts_with('#').then_some(code)
}

/// Whether make drops the indentation of the line's continuation lines. In a recipe it does not,
/// and one may start after a `;`.
fn joins_lines(line: &Line, code: &str) -> bool {
    match &line.kind {
        Kind::Blank | Kind::Recipe(_) | Kind::Junk => false,
        Kind::Rule(_) | Kind::Expansion(_) => !code.contains(';'),
        Kind::Assignment(assignment) => !assignment.is_define,
        _ => true,
    }
}

/// Whether the line is ours to lay out, and means the same however it is indented with spaces.
fn is_movable(line: &Line, text: &str, makefile: &Makefile) -> bool {
    let rest = Span::new(line.indentation(text).end, line.span.end).of(text);
    if rest.is_empty() || rest.starts_with(['\\', '\r', '\x0b', '\x0c']) {
        return false;
    }
    let is_ours = match &line.kind {
        Kind::Directive(directive) => directive.misspelling.is_none(),
        Kind::Blank => format_switch(rest).is_none(),
        Kind::Recipe(_) | Kind::Junk => false,
        // With words in it, this may be a recipe line that has lost its tab.
        Kind::Expansion(expression) => !expression.has_words(),
        _ => true,
    };
    // At the margin, a line that starts with a recipe prefix would become a recipe line.
    if !is_ours || makefile.other_prefixes.contains(&rest.as_bytes()[0]) {
        return false;
    }
    if !line.is_prefixed {
        return true;
    }
    let is_define = line.assignment().is_some_and(|assignment| assignment.is_define);
    !makefile.is_in_doubt(line)
        && line.context.is_closed()
        && (!is_define || line.skipped_context.is_closed())
        && line.directive().is_none_or(|directive| directive.reading == Reading::Directive)
}
