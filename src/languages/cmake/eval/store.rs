//! The variables, the cache and the environment along one path through a script.
//!
//! A branch writes in place and is undone from a log, so it costs what it changes and not what
//! exists. Forgetting everything costs nothing either: it starts a new epoch, and a binding from
//! an earlier one no longer counts.

use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::value::{Origin, Possibilities, Value, fresh_symbol};
use crate::languages::cmake::builtins::origins::{is_set_behind_the_scenes, is_steady};
use crate::languages::cmake::builtins::policy::{Policies, PolicyStack};
use crate::languages::cmake::builtins::variables::{could_come_from_outside, is_cmakes_own};
use crate::logic::Symbol;
use crate::text::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Scope {
    Cache,
    Environment,
    /// In a project: which definitions a command may have.
    Commands,
    /// In a project: the folder from which on a target, or a file's include guard, is seen.
    Marks,
    /// The file's, a function's or a block's variables.
    Frame(u32),
}

type Key = (u32, Scope);

/// Room for so many names spares most functions the growth of their tables.
const USUAL_NAMES: usize = 28;

#[derive(Clone)]
struct Binding {
    value: Value,
    epoch: usize,
}

/// What a path carries beside its variables.
#[derive(Clone)]
pub(super) struct Ambient {
    pub epoch: usize,
    /// Changes with every command that might change a file, a target or any variable.
    pub revision: Symbol,
    pub policies: PolicyStack,
}

/// A point to which the store can return.
pub(super) struct Mark {
    log_length: usize,
    pub ambient: Ambient,
}

/// How one path differs from a mark.
pub(super) struct Outcome {
    changes: Vec<(Key, Value)>,
    pub ambient: Ambient,
}

/// What a name holds before the script sets it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Start {
    /// Nothing: the script runs alone.
    Closed,
    /// Whatever the user gave it.
    TopLevel,
    /// Whatever a caller or an including file gave it.
    Nested,
    /// Nothing, unless CMake sets it: the whole project is followed.
    Project,
}

/// How likely some code is to have changed a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Loss {
    Likely,
    Possible,
}

/// Says of a name and its value whether some code may have changed it.
pub(super) type Filter = Rc<dyn Fn(&str, &Value) -> Option<Loss>>;

/// A partial forgetting, which is kept for the names that are yet to be met.
struct Doubt {
    scope: Scope,
    at: Span,
    epoch: usize,
    filter: Filter,
}

pub(super) struct Store {
    start: Start,
    ids: FxHashMap<Rc<str>, u32>,
    names: Vec<Rc<str>>,
    /// The names of commands and marks, which no forgetting has to go through.
    labels: FxHashMap<Box<str>, u32>,
    /// For each name, whether it outlasts an epoch.
    steady: Vec<bool>,
    doubts: Vec<Doubt>,
    bindings: FxHashMap<Key, Binding>,
    /// The value of each name that has no binding in an epoch, so that two reads agree.
    unknowns: FxHashMap<(Key, usize), Value>,
    /// The symbol of each variable that may fall back on a cache entry.
    fallbacks: FxHashMap<(Symbol, Symbol), Symbol>,
    log: Vec<(Key, Option<Binding>)>,
    open_marks: usize,
    frames: Vec<Scope>,
    frames_made: u32,
    /// The command that started each epoch.
    epochs: Vec<Option<Span>>,
    pub ambient: Ambient,
    /// The unknown on which the values that are now being written depend.
    pub blame: Option<Rc<str>>,
    watched: Option<u32>,
    /// The latest assignment to the watched name.
    pub watched_write: Option<(Scope, Value)>,
}

/// What the passes of a loop are known to change.
#[derive(Default)]
pub(super) struct Widening {
    keys: FxHashSet<Key>,
    is_everything: bool,
}

impl Store {
    pub fn new(start: Start, policies: Policies) -> Self {
        Self {
            start,
            ids: FxHashMap::with_capacity_and_hasher(USUAL_NAMES, FxBuildHasher),
            names: Vec::with_capacity(USUAL_NAMES),
            labels: FxHashMap::default(),
            steady: Vec::with_capacity(USUAL_NAMES),
            doubts: Vec::new(),
            bindings: FxHashMap::with_capacity_and_hasher(USUAL_NAMES, FxBuildHasher),
            unknowns: FxHashMap::with_capacity_and_hasher(USUAL_NAMES, FxBuildHasher),
            fallbacks: FxHashMap::default(),
            log: Vec::new(),
            open_marks: 0,
            frames: vec![Scope::Frame(0)],
            frames_made: 0,
            epochs: vec![None],
            ambient: Ambient {
                epoch: 0,
                revision: fresh_symbol(),
                policies: PolicyStack::new(policies),
            },
            blame: None,
            watched: None,
            watched_write: None,
        }
    }

    pub fn watch(&mut self, name: &str) {
        self.watched = Some(self.id(name));
    }

    pub fn local(&self) -> Scope {
        self.frames.last().copied().unwrap_or(Scope::Frame(0))
    }

    /// What `${name}` finds: the variable, or else the cache entry.
    pub fn read(&mut self, name: &str) -> Value {
        let id = self.id(name);
        let variable = self.get_key((id, self.local()));
        if !variable.may_be_unset {
            return variable;
        }
        let entry = self.bindings.get(&(id, Scope::Cache));
        // An unknown variable stands for the unknown entry behind it too.
        if variable.may_be_other && entry.is_none() {
            return variable;
        }
        let entry = self.get_key((id, Scope::Cache));
        if entry.only() == Some(None) && !variable.may_be_other {
            return variable;
        }
        let symbol =
            *self.fallbacks.entry((variable.symbol, entry.symbol)).or_insert_with(fresh_symbol);
        let described = if entry.only() == Some(None) {
            &variable
        } else if variable.place.is_none() || (variable.texts.is_empty() && entry.place.is_some()) {
            &entry
        } else {
            &variable
        };
        let mut either = Possibilities {
            texts: SmallVec::new(),
            may_be_unset: entry.may_be_unset,
            may_be_other: false,
            symbol,
            parts: None,
            ..(**described).clone()
        };
        either.add_texts_of(&variable);
        either.add_texts_of(&entry);
        either.into()
    }

    /// Whether the script has set the name on this path.
    pub fn is_bound(&self, name: &str) -> bool {
        self.ids.get(name).is_some_and(|&id| {
            self.frames
                .iter()
                .chain([&Scope::Cache])
                .any(|&scope| self.bindings.contains_key(&(id, scope)))
        })
    }

    /// Whether the innermost scope has a binding of its own.
    pub fn is_bound_here(&self, name: &str) -> bool {
        self.ids.get(name).is_some_and(|&id| self.bindings.contains_key(&(id, self.local())))
    }

    pub fn get(&mut self, name: &str, scope: Scope) -> Value {
        let id = self.id_in(name, scope);
        self.get_key((id, scope))
    }

    pub fn set(&mut self, name: &str, scope: Scope, value: Value) {
        let id = self.id_in(name, scope);
        if self.watched == Some(id) && matches!(scope, Scope::Frame(_) | Scope::Cache) {
            self.watched_write = Some((scope, value.clone()));
        }
        self.set_key((id, scope), value);
    }

    pub fn set_local(&mut self, name: &str, value: Value) {
        self.set(name, self.local(), value);
    }

    /// Sets a variable one scope up, which the current scope does not see.
    pub fn set_in_parent(&mut self, name: &str, value: Value) {
        if let [.., parent, local] = self.frames[..] {
            let seen_here = self.get(name, local);
            self.set(name, local, seen_here);
            self.set(name, parent, value);
        }
    }

    pub fn forget_everything(&mut self, at: Span) {
        self.ambient.epoch = self.epochs.len();
        self.ambient.revision = fresh_symbol();
        self.epochs.push(Some(at));
    }

    /// Forgets some names of one scope.
    pub fn forget_some(&mut self, scope: Scope, at: Span, filter: Filter) {
        for id in 0..self.names.len() as u32 {
            let old = self.get_key((id, scope));
            let name = &self.names[id as usize];
            let is_possible = || old.only() != Some(None) || could_come_from_outside(name);
            if let Some(loss) = filter(name, &old).filter(|_| is_possible()) {
                self.set_key((id, scope), lost(&old, loss, at));
            }
        }
        self.ambient.revision = fresh_symbol();
        self.doubts.push(Doubt { scope, at, epoch: self.ambient.epoch, filter });
    }

    /// The cache entries that some command is seen to have written, or is likely to have.
    pub fn cache_entries(&self) -> Vec<(Rc<str>, Value)> {
        let entry = |(id, name): (u32, &Rc<str>)| {
            let value = &self.bindings.get(&(id, Scope::Cache))?.value;
            let is_a_guess = value.place.is_none() && value.forgotten_at.is_some();
            (!is_a_guess).then(|| (name.clone(), value.clone()))
        };
        (0..).zip(&self.names).filter_map(entry).collect()
    }

    pub fn parent(&self) -> Option<Scope> {
        self.frames.iter().rev().nth(1).copied()
    }

    /// The names met so far.
    pub fn names(&self) -> &[Rc<str>] {
        &self.names
    }

    pub fn push_frame(&mut self) {
        self.frames_made += 1;
        self.frames.push(Scope::Frame(self.frames_made));
    }

    pub fn pop_frame(&mut self) {
        let frame = self.frames.pop();
        self.doubts.retain(|doubt| Some(doubt.scope) != frame);
    }

    /// Whether everything so far has happened in every run that gets here.
    pub fn is_on_the_trunk(&self) -> bool {
        self.open_marks == 0
    }

    /// Starts logging. Each mark is given back to [`Store::release`] or [`Store::merge`].
    pub fn mark(&mut self) -> Mark {
        self.open_marks += 1;
        Mark { log_length: self.log.len(), ambient: self.ambient.clone() }
    }

    /// Keeps the present state.
    pub fn release(&mut self, _: Mark) {
        self.open_marks -= 1;
        if self.open_marks == 0 {
            self.log.clear();
        }
    }

    pub fn roll_back(&mut self, mark: &Mark) {
        for (key, old) in self.log.drain(mark.log_length..).rev() {
            match old {
                Some(binding) => self.bindings.insert(key, binding),
                None => self.bindings.remove(&key),
            };
        }
        self.ambient = mark.ambient.clone();
    }

    /// Drops the log entries that undoing to the innermost mark does not need.
    pub fn compact(&mut self, mark: &Mark) {
        if self.writes_since(mark) > 32 {
            let mut seen = FxHashSet::default();
            let recent = self.log.split_off(mark.log_length);
            self.log.extend(recent.into_iter().filter(|(key, _)| seen.insert(*key)));
        }
    }

    pub fn writes_since(&self, mark: &Mark) -> usize {
        self.log.len() - mark.log_length
    }

    pub fn outcome(&mut self, mark: &Mark) -> Outcome {
        let mut keys: SmallVec<[Key; 16]> =
            self.log[mark.log_length..].iter().map(|(key, _)| *key).collect();
        keys.sort_unstable();
        keys.dedup();
        keys.retain(|(_, scope)| self.is_live(*scope));
        Outcome {
            changes: keys.into_iter().map(|key| (key, self.get_key(key))).collect(),
            ambient: self.ambient.clone(),
        }
    }

    /// An outcome of which nothing is known.
    pub fn unknown_outcome(&mut self, at: Span) -> Outcome {
        self.epochs.push(Some(at));
        let ambient = Ambient {
            epoch: self.epochs.len() - 1,
            revision: fresh_symbol(),
            ..self.ambient.clone()
        };
        Outcome { changes: Vec::new(), ambient }
    }

    /// Goes on from the mark with whatever any of the outcomes allows.
    pub fn merge(&mut self, mark: Mark, outcomes: Vec<Outcome>) {
        self.roll_back(&mark);
        let Some(mut ambient) = outcomes.first().map(|outcome| outcome.ambient.clone()) else {
            return self.release(mark);
        };
        let has_forgotten = |outcome: &Outcome| outcome.ambient.epoch != mark.ambient.epoch;
        let forgotten_at = outcomes
            .iter()
            .find(|outcome| has_forgotten(outcome))
            .and_then(|outcome| self.epochs[outcome.ambient.epoch]);
        let forgetful = outcomes.iter().filter(|outcome| has_forgotten(outcome)).count();
        // For each key: its joined value, how many outcomes set it, and how many of those forgot.
        let most = outcomes.iter().map(|outcome| outcome.changes.len()).max().unwrap_or(0);
        let mut joined: FxHashMap<Key, (Value, usize, usize)> =
            FxHashMap::with_capacity_and_hasher(most, FxBuildHasher);
        for outcome in &outcomes {
            ambient.policies.join(&outcome.ambient.policies);
            if outcome.ambient.revision != ambient.revision {
                ambient.revision = fresh_symbol();
            }
            for (key, value) in
                outcome.changes.iter().filter(|((_, scope), _)| self.is_live(*scope))
            {
                let entry = joined.entry(*key).or_insert_with(|| (value.clone(), 0, 0));
                *entry = (
                    entry.0.join(value),
                    entry.1 + 1,
                    entry.2 + usize::from(has_forgotten(outcome)),
                );
            }
        }
        for (key, (value, writers, forgetful_writers)) in &mut joined {
            if *writers < outcomes.len() {
                let before = self.get_key(*key);
                *value = value.join(&if *forgetful_writers < forgetful && !self.is_steady(*key) {
                    before.forgotten(forgotten_at)
                } else {
                    before
                });
            }
        }
        if forgetful > 0 {
            ambient.epoch = self.epochs.len();
            self.epochs.push(forgotten_at);
        }
        self.ambient = ambient;
        self.release(mark);
        let blame = self.blame.take();
        for (key, (value, _, _)) in joined {
            // Knowing the way would not settle a value that is unknown on one of them.
            self.blame = blame.clone().filter(|_| !value.may_be_other);
            self.set_key(key, value);
        }
    }

    /// Forgets what a pass of a loop has changed, and says whether any of that is news.
    pub fn widen(&mut self, pass: &Outcome, known: &mut Widening, at: Span) -> bool {
        let policies = self.policies_joined_with(pass);
        let mut is_news = std::mem::replace(&mut self.ambient.policies, policies).current
            != self.ambient.policies.current;
        if pass.ambient.epoch != self.ambient.epoch && !known.is_everything {
            self.forget_everything(at);
            (known.is_everything, is_news) = (true, true);
        }
        for (key, value) in pass.changes.iter().filter(|(key, _)| known.keys.insert(*key)) {
            let mut widened = self.get_key(*key).join(value);
            // Each definition of a command is one of a few, and can be followed.
            if key.1 != Scope::Commands {
                widened = widened.forgotten(Some(at));
            }
            self.set_key(*key, widened);
            is_news = true;
        }
        is_news
    }

    fn policies_joined_with(&self, other: &Outcome) -> PolicyStack {
        let mut policies = self.ambient.policies.clone();
        policies.join(&other.ambient.policies);
        policies
    }

    fn is_steady(&self, (id, scope): Key) -> bool {
        matches!(scope, Scope::Commands | Scope::Marks) || self.steady[id as usize]
    }

    fn is_live(&self, scope: Scope) -> bool {
        !matches!(scope, Scope::Frame(_)) || self.frames.contains(&scope)
    }

    fn id_in(&mut self, name: &str, scope: Scope) -> u32 {
        if !matches!(scope, Scope::Commands | Scope::Marks) {
            return self.id(name);
        }
        let next = self.labels.len() as u32;
        self.labels
            .get(name)
            .copied()
            .unwrap_or_else(|| *self.labels.entry(name.into()).or_insert(next))
    }

    fn id(&mut self, name: &str) -> u32 {
        if let Some(&id) = self.ids.get(name) {
            return id;
        }
        let (id, name) = (self.names.len() as u32, Rc::<str>::from(name));
        self.ids.insert(name.clone(), id);
        self.steady.push(self.start == Start::Project && is_steady(&name));
        if !self.doubts.is_empty() && could_come_from_outside(&name) {
            let unset = Value::exactly(None, None);
            for doubt in self.doubts.iter().rev() {
                let is_settled = |binding: &Binding| binding.value.place.is_some();
                if !self.bindings.get(&(id, doubt.scope)).is_some_and(is_settled)
                    && let Some(loss) = (doubt.filter)(&name, &unset)
                {
                    let value = lost(&unset, loss, doubt.at);
                    self.bindings.insert((id, doubt.scope), Binding { value, epoch: doubt.epoch });
                }
            }
        }
        self.names.push(name);
        id
    }

    fn set_key(&mut self, key: Key, mut value: Value) {
        if self.blame.is_some() && value.waits_for.is_none() && value.only().is_none() {
            value = value.with(|value| value.waits_for.clone_from(&self.blame));
        }
        let old = self.bindings.insert(key, Binding { value, epoch: self.ambient.epoch });
        if self.open_marks > 0 {
            self.log.push((key, old));
        }
    }

    /// A frame sees the variables of the frames below it.
    fn get_key(&mut self, (id, scope): Key) -> Value {
        let visible = match self.frames.iter().rposition(|&frame| frame == scope) {
            Some(index) => &self.frames[..=index],
            None => std::slice::from_ref(&scope),
        };
        let found =
            visible.iter().rev().find_map(|&scope| Some((scope, self.bindings.get(&(id, scope))?)));
        let is_steady = self.is_steady((id, scope));
        let epoch = if is_steady { 0 } else { self.ambient.epoch };
        if let Some((_, binding)) = found.filter(|(_, binding)| binding.epoch == epoch || is_steady)
        {
            return binding.value.clone();
        }
        let key = (id, found.map_or(visible[0], |(scope, _)| scope));
        let unknown = self.unknowns.entry((key, epoch)).or_insert_with(|| match found {
            Some((_, stale)) => stale.value.forgotten(self.epochs[epoch]),
            None if matches!(scope, Scope::Commands | Scope::Marks) => Value::exactly(None, None),
            None => never_set(&self.names[id as usize], scope, self.start, self.epochs[epoch]),
        });
        unknown.clone()
    }
}

fn lost(old: &Value, loss: Loss, at: Span) -> Value {
    old.forgotten(Some(at))
        .with(|new| new.place = new.place.or((loss == Loss::Likely).then_some(at)))
}

fn never_set(name: &str, scope: Scope, start: Start, forgotten_at: Option<Span>) -> Value {
    let is_variable = scope != Scope::Environment;
    let is_preset = match start {
        Start::Project => !is_variable || is_set_behind_the_scenes(name),
        _ => is_variable && is_cmakes_own(name) && !name.starts_with("CMAKE_MATCH_"),
    };
    let is_closed = matches!(start, Start::Closed | Start::Project);
    let is_untouched = forgotten_at.is_none() && !is_preset;
    if (is_variable && !could_come_from_outside(name)) || (is_closed && is_untouched) {
        return Value::exactly(None, None).with(|value| value.origin = Origin::Outside);
    }
    let origin = if start == Start::TopLevel && is_untouched && is_variable {
        Origin::CommandLine
    } else {
        Origin::Outside
    };
    Value::unknown(origin, None).with(|value| value.forgotten_at = forgotten_at)
}
