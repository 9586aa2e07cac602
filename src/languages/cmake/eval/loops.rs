//! `foreach` and `while`: unrolled while the budget lasts, and otherwise run once with everything
//! that the body writes forgotten.

use std::rc::Rc;

use super::Evaluator;
use super::expand::{Word, each_variant};
use super::facts::{Loop, Read, Seen, UncheckedList};
use super::flow::Exit;
use super::store::{Mark, Outcome, Widening};
use super::value::{Origin, Possibilities, Value, fresh_symbol};
use crate::frontend::verdict::Verdict;
use crate::languages::cmake::builtins::policy::Policy;
use crate::languages::cmake::builtins::text::{leading_integer, split_list};
use crate::languages::cmake::outline::effects::{Effects, Summary};
use crate::languages::cmake::syntax::Block;

/// A longer loop is not unrolled.
const MOST_PASSES: usize = 1_000;

/// A loop whose passes are not known is run this often to find what it changes.
const MOST_ROUNDS: usize = 6;
/// Within more such loops than this, the rounds would multiply too far.
const MOST_OPEN_LOOPS: usize = 4;

pub(super) struct LoopVariable {
    name: String,
    /// What it holds after the loop.
    earlier: Value,
    /// How many targets of jumps lie outside the loop.
    targets: usize,
}

/// The values that one loop variable takes in turn; `None` unsets it.
#[derive(Default)]
struct Column {
    items: Vec<Option<Rc<str>>>,
    /// Whether the items are only a sample.
    is_open: bool,
}

impl Column {
    fn open() -> Self {
        Self { items: Vec::new(), is_open: true }
    }

    fn extend<Text: AsRef<str>>(&mut self, items: impl IntoIterator<Item = Text>) {
        let mut items = items.into_iter().map(|item| Some(item.as_ref().into()));
        self.items.extend(items.by_ref().take(MOST_PASSES.saturating_sub(self.items.len())));
        self.is_open |= items.next().is_some();
    }

    fn extend_with_list(&mut self, list: &Value) {
        self.is_open |= list.only().is_none();
        list.texts
            .iter()
            .filter(|known| !known.text.is_empty())
            .for_each(|known| self.extend(split_list(&known.text)));
    }

    /// Adds a word's items. A word that is not known may be any keyword, too.
    fn extend_with_word(&mut self, word: &Word<'_>) {
        self.is_open |= word.text().is_none();
        each_variant(std::slice::from_ref(word), |items| self.extend(items));
    }
}

impl<'a> Evaluator<'a> {
    pub(super) fn run_foreach(&mut self, block: &'a Block) -> bool {
        let header = &self.file.commands[block.first.header];
        let (here, words) = (self.here, self.words(header));
        if self.is_linting() && self.is_recording {
            self.record_loop(block, &words);
        }
        let columns = self.columns(&words).filter(|_| !header.is_broken).unwrap_or_else(|| {
            self.forget_any_variable();
            Vec::new()
        });
        let epoch = self.store.ambient.epoch;
        let passes = columns.iter().map(|(_, column)| column.items.len()).max().unwrap_or(0);
        let is_known = !columns.is_empty() && columns.iter().all(|(_, column)| !column.is_open);
        let (outer, blame) = (self.loop_variables.len(), self.store.blame.clone());
        for (name, _) in &columns {
            let earlier = self.value_after_loop(name, is_known.then_some(passes > 0));
            let targets = self.targets.len();
            self.loop_variables.push(LoopVariable { name: name.clone(), earlier, targets });
        }
        let goes_on = self.catching(Exit::Break, |this| {
            for pass in 0..=passes {
                if is_known && pass == passes {
                    this.skip(if passes == 0 { &block.first.body } else { &[] });
                    return true;
                }
                if !is_known || this.is_linting() || this.steps_left == 0 {
                    break;
                }
                for (name, column) in &columns {
                    this.store.set_local(
                        name,
                        Value::exactly(
                            column.items.get(pass).and_then(Option::as_deref),
                            Some(here),
                        ),
                    );
                }
                this.spend(1);
                if !this.catching(Exit::Continue, |this| this.run(&block.first.body)) {
                    return false;
                }
            }
            this.pass_gate(block.first.header, Verdict::Unknown, &[]);
            let any_items = |this: &mut Self| {
                this.store.blame.clone_from(&blame);
                for (name, column) in &columns {
                    let mut any_item = Possibilities {
                        may_be_other: !is_known,
                        may_be_unset: columns.len() > 1
                            && (!is_known || column.items.len() < passes),
                        ..Possibilities::none(Some(here))
                    };
                    column.items.iter().for_each(|item| any_item.add(item.as_deref()));
                    this.store.set_local(name, any_item.into());
                }
                true
            };
            if this.is_linting() {
                this.widen(block);
                this.run_any_pass(block, any_items);
            } else {
                this.run_until_steady(block, any_items);
            }
            true
        });
        self.store.blame = None;
        for LoopVariable { name, earlier: value, .. } in self.loop_variables.split_off(outer) {
            // The cache entry behind an unset variable may have changed meanwhile.
            let is_stale = value.may_be_unset && self.store.ambient.epoch != epoch;
            let origin = value.origin.clone();
            self.store.set_local(
                &name,
                if is_stale {
                    value.forgotten(Some(here)).with(|value| value.origin = origin)
                } else {
                    value
                },
            );
        }
        goes_on
    }

    /// The loop variables and their items, or `None` when even the variables are in doubt.
    fn columns(&mut self, words: &[Word<'a>]) -> Option<Vec<(String, Column)>> {
        let name = words.first()?.text()?.to_owned();
        let Some(keyword) = words.iter().position(|word| word.text() == Some("IN")) else {
            let mut column = Column::default();
            match words.get(1).and_then(Word::text) {
                Some("RANGE") => {
                    column = range(&words[2..]).ok().flatten().unwrap_or_else(Column::open)
                }
                _ => words[1..].iter().for_each(|word| column.extend_with_word(word)),
            }
            return Some(vec![(name, column)]);
        };
        let (names, sources) = (&words[..keyword], &words[keyword + 1..]);
        if sources.first().and_then(Word::text) == Some("ZIP_LISTS") {
            return self.zipped_columns(names, &sources[1..]);
        }
        let (mut column, mut mode) = (Column::default(), "");
        for word in sources {
            match (word.text(), mode) {
                (Some(keyword @ ("LISTS" | "ITEMS")), _) => mode = keyword,
                (Some("ZIP_LISTS"), _) | (_, "") => return None,
                (Some(list), "LISTS") => column.extend_with_list(&self.read(list, self.here)),
                (None, "LISTS") => column.is_open = true,
                _ => column.extend_with_word(word),
            }
        }
        (keyword == 1).then(|| vec![(name, column)])
    }

    fn zipped_columns(
        &mut self,
        names: &[Word<'a>],
        lists: &[Word<'a>],
    ) -> Option<Vec<(String, Column)>> {
        let mut columns = Vec::new();
        for (index, list) in lists.iter().enumerate() {
            let name = match names {
                [only] => format!("{}_{index}", only.text()?),
                _ if names.len() == lists.len() => names[index].text()?.to_owned(),
                _ => return None,
            };
            let mut column = Column::default();
            column.extend_with_list(&self.read(
                list.text().filter(|list| !matches!(*list, "LISTS" | "ITEMS" | "ZIP_LISTS"))?,
                self.here,
            ));
            self.facts.computed_names.insert(name.as_str().into());
            columns.push((name, column));
        }
        (!columns.is_empty()).then_some(columns)
    }

    /// Ends the loops that `return()` leaves.
    pub(super) fn end_loops(&mut self) {
        let outside = self.targets_of_caller();
        let left = self.loop_variables.iter().rev().take_while(|left| left.targets >= outside);
        left.for_each(|left| self.store.set_local(&left.name, left.earlier.clone()));
    }

    /// A loop gives its variable back the old value. Before CMP0124, no value became the empty one
    /// if there was a pass.
    fn value_after_loop(&mut self, name: &str, has_pass: Option<bool>) -> Value {
        let variable = self.store.get(name, self.store.local());
        let visible = self.store.read(name);
        let is_unused = visible.is_from_outside() || visible.origin == Origin::EndedLoop;
        let value = match self.is_new(Policy::LoopVariableScope) {
            Some(true) => variable,
            None if self.is_linting() => variable,
            Some(false) if self.is_linting() || has_pass == Some(true) => self.as_text(&visible),
            _ if has_pass == Some(false) => variable,
            _ => variable.join(&self.as_text(&visible)),
        };
        let here = self.here;
        if is_unused {
            value.with(|value| (value.origin, value.place) = (Origin::EndedLoop, Some(here)))
        } else {
            value
        }
    }

    fn record_loop(&mut self, block: &'a Block, words: &[Word<'a>]) {
        let seen = self.inspect(&self.file.commands[block.first.header]);
        let is_range = words.get(1).and_then(Word::text) == Some("RANGE")
            && !words.iter().any(|word| word.text() == Some("IN"));
        let range_fault = if is_range { range(&words[2..]).err() } else { None };
        let unchecked_list = match &seen[..] {
            [_, _, Some(stop)] if is_range => self.unchecked_list(Some("0"), stop),
            [_, _, _, Some(stop)] if is_range => {
                self.unchecked_list(words.get(2).and_then(Word::text), stop)
            }
            _ => None,
        };
        self.facts.loops.push(Loop {
            seen,
            range_fault,
            unchecked_list,
            ..self.loop_record(block)
        });
    }

    fn unchecked_list(&mut self, start: Option<&str>, stop: &Seen) -> Option<UncheckedList> {
        let (name, stop_if_empty) = match (start?, &stop.value.origin) {
            ("0", Origin::LastIndex(list)) => (list, "-1"),
            ("1", Origin::Length(list)) => (list, "0"),
            _ => return None,
        };
        let is_seen_empty = stop.value.cases().any(|case| case == Some(stop_if_empty));
        let list = self.store.read(name);
        let is_length =
            |read: &Read| matches!(&read.value.origin, Origin::Length(of) if of == name);
        let recent_tests = self.facts.conditions.values().rev().take(8);
        let is_unchecked = self.seen(list).may_be_empty
            && !recent_tests.flat_map(|test| &test.reads).any(is_length);
        let is_certain = is_seen_empty && stop.value.only().is_some();
        (!stop.is_guarded && (is_certain || is_unchecked))
            .then(|| UncheckedList { name: name.clone(), is_seen_empty })
    }

    /// What can be said of a loop without any values.
    pub(super) fn loop_record(&self, block: &'a Block) -> Loop<'a> {
        Loop {
            block,
            policies: self.policies(),
            macro_parameters: self.macro_parameters(),
            seen: Vec::new(),
            range_fault: None,
            unchecked_list: None,
        }
    }

    pub(super) fn run_while(&mut self, block: &'a Block) -> bool {
        let (test, gates) = (block.first.header, self.gate_count());
        self.catching(Exit::Break, |this| {
            for _ in 0..MOST_PASSES {
                if this.is_linting() || this.steps_left == 0 {
                    break;
                }
                this.spend(1);
                this.leave_gates(gates);
                match this.condition(test).0 {
                    Verdict::True
                        if this.catching(Exit::Continue, |this| this.run(&block.first.body)) => {}
                    Verdict::True | Verdict::Error => return false,
                    Verdict::False | Verdict::Unreachable => return true,
                    Verdict::Unknown => break,
                }
            }
            if !this.is_linting() {
                this.run_until_steady(block, |this| {
                    this.leave_gates(gates);
                    let (verdict, formula) = this.condition(test);
                    this.guards.push(formula, this.test_guard(test, test, true));
                    matches!(verdict, Verdict::True | Verdict::Unknown)
                });
                return !matches!(this.condition(test).0, Verdict::True | Verdict::Error);
            }
            let effects = this.widen(block);
            let (verdict, formula) = this.condition(test);
            if let Some(condition) =
                this.facts.conditions.get_mut(&test).filter(|_| this.is_recording)
            {
                condition.never_changes &= !effects.jumps
                    && !effects.may_abort
                    && !effects.runs_unknown_code
                    && condition.reads.iter().all(|read| !effects.may_write(&read.name));
            }
            match verdict {
                Verdict::True | Verdict::Unknown => this.run_any_pass(block, |this| {
                    this.guards.push(formula.clone(), this.test_guard(test, test, true));
                    true
                }),
                _ => this.skip(&block.first.body),
            }
            true
        })
    }

    /// For the rules: forgets what the commands of the body are seen to write.
    fn widen(&mut self, block: &'a Block) -> Effects {
        let header = &self.file.commands[block.first.header];
        // The condition of a `while` is part of each pass, and may set captures.
        let start = if header.builtin == "while" { block.first.header } else { block.inside.start };
        self.here = header.span();
        self.spend(block.inside.len());
        let effects = self.resolve(&Summary::of_commands(self.file, start..block.inside.end));
        self.forget_effects(&effects);
        effects
    }

    /// Runs the body for what it shows, and goes on as if it may or may not have run.
    fn run_any_pass(&mut self, block: &'a Block, enter: impl Fn(&mut Self) -> bool) {
        let mark = self.store.mark();
        let before = self.store.outcome(&mark);
        let after = self.run_pass(block, &mark, enter);
        self.store.merge(mark, std::iter::once(before).chain(after).collect());
    }

    /// Covers any number of passes: runs one, forgets what it changed, and runs it again until it
    /// changes nothing else.
    fn run_until_steady(&mut self, block: &'a Block, enter: impl Fn(&mut Self) -> bool) {
        let here = self.place(self.file.commands[block.first.header].span());
        let (mut widening, blame) = (Widening::default(), self.store.blame.clone());
        self.open_loops += 1;
        let rounds = if self.open_loops > MOST_OPEN_LOOPS { 0 } else { MOST_ROUNDS };
        let is_steady = (0..rounds).any(|_| {
            if self.steps_left == 0 {
                return false;
            }
            let mark = self.store.mark();
            self.store.ambient.revision = fresh_symbol();
            let after = self.run_pass(block, &mark, &enter);
            self.spend(self.store.writes_since(&mark));
            self.store.roll_back(&mark);
            self.store.release(mark);
            self.store.blame.clone_from(&blame);
            after.is_none_or(|after| !self.store.widen(&after, &mut widening, here))
        });
        if !is_steady {
            self.here = here;
            self.run_unknown_code();
            self.forget_policies();
            self.run_any_pass(block, enter);
        }
        self.store.ambient.revision = fresh_symbol();
        self.open_loops -= 1;
    }

    /// The state after one pass, if there is one and it gets to its end.
    fn run_pass(
        &mut self,
        block: &'a Block,
        mark: &Mark,
        enter: impl Fn(&mut Self) -> bool,
    ) -> Option<Outcome> {
        let depth = self.guards.depth();
        let ends = enter(self) && self.catching(Exit::Continue, |this| this.run(&block.first.body));
        self.guards.truncate(depth);
        ends.then(|| self.store.outcome(mark))
    }
}

/// The items of `RANGE` when its bounds are known, or why CMake rejects them.
fn range(bounds: &[Word<'_>]) -> Result<Option<Column>, String> {
    let number = |text: &str| {
        leading_integer(text).map(i64::from).ok_or_else(|| format!("`{text}` is not an integer"))
    };
    let known = bounds
        .iter()
        .filter_map(Word::text)
        .filter(|_| bounds.len() <= 3)
        .map(number)
        .collect::<Result<Vec<_>, _>>()?;
    let (start, stop, step) = match known[..] {
        _ if bounds.iter().any(|bound| bound.text().is_none()) => return Ok(None),
        [stop] => (0, stop, 0),
        [start, stop] => (start, stop, 0),
        [start, stop, step] => (start, stop, step),
        _ => (0, 0, 0),
    };
    let step = if step != 0 {
        step
    } else if start > stop {
        -1
    } else {
        1
    };
    if (stop - start).signum() == -step.signum() {
        return Err(format!("a step of {step} never gets from {start} to {stop}"));
    }
    let mut column = Column::default();
    column.extend((0..=(stop - start) / step).map(|index| (start + index * step).to_string()));
    Ok(Some(column))
}
