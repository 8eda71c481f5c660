//! The search for a claim, by abstract interpretation with tables.
//!
//! A recursive call that no lemma covers gets one, which begins with the boldest promise and no
//! answer, and is weakened until the clauses bear it out. Where a lemma leads to another for the
//! same predicate, the two are generalized, so that there are only finitely many.

mod generalize;
mod integers;

use std::rc::Rc;

use super::claim::{Application, Claim, Lemma, Promise};
use super::semantics::{
    Callee, Database, Id, Lemmas, Pattern, Terms, explore_lemma, explore_stage,
};
use super::stage::{Stage, Stages};
use crate::loops::Evidence;
use generalize::{CLASH, distance, generalize};

/// From the cheapest on: the unfoldings of a recursion, how many of its lemmas stay exact, and
/// whether runs have limits.
const STRATEGIES: [(u32, usize, bool); 5] = [
    (0, 0, false),
    (0, 0, true),
    (0, 14, false),
    (2, 0, false),
    (12, 2, false),
];
/// How many more lemmas of a recursion may differ in their constants, and how many answers may.
const MAX_STATES: usize = 32;
const MAX_ANSWERS: usize = 12;
/// After so many joins, the bounds of a lemma's answer are given up and no longer moved.
const EXACT_JOINS: u32 = 2;
const MAX_KEYS: usize = 6;

struct Entry {
    lemma: Lemma,
    /// The lemma whose clauses first made the call.
    parent: Option<usize>,
    /// The lemmas that rest on it.
    users: Vec<usize>,
    is_settled: bool,
    joins: u32,
}

#[derive(Default)]
pub struct Search {
    entries: Vec<Entry>,
    patience: usize,
    limits: bool,
    /// The lemma whose clauses are being run. Without one it is a stage.
    current: Option<usize>,
    answers: Vec<Rc<Pattern>>,
    is_changed: bool,
}

/// The claim, with the search that found it.
pub fn search(database: &mut Database, evidence: &Evidence) -> Option<(Claim, Search)> {
    let (mut keys, mut strategies) = (Vec::new(), STRATEGIES.iter().peekable());
    while let Some(&&(unfoldings, patience, limits)) = strategies.peek() {
        database.set_keys(&keys);
        database.unfoldings = unfoldings;
        let mut search = Search {
            patience,
            limits,
            ..Search::default()
        };
        if let Some(answers) = search.stages(database, evidence) {
            let lemmas = search.entries.iter().map(|it| it.lemma.clone()).collect();
            return Some((
                Claim {
                    keys,
                    unfoldings,
                    lemmas,
                    answers,
                },
                search,
            ));
        }
        database.fuel.spend(1)?;
        match database.missing.take() {
            Some(key) if keys.len() < MAX_KEYS => keys.push(key),
            // Every strategy begins with the same steps.
            _ if search.entries.is_empty() => return None,
            _ => _ = strategies.next(),
        }
    }
    None
}

impl Search {
    fn stages(
        &mut self,
        database: &mut Database,
        evidence: &Evidence,
    ) -> Option<Vec<Vec<Pattern>>> {
        let (mut stages, mut all) = (Stages::new(database, evidence)?, Vec::<Vec<_>>::new());
        while all.last().is_none_or(|it| !it.is_empty()) && !stages.may_end() {
            let answers = self.stage(database, &stages.next()?, all.last().map(Vec::as_slice))?;
            all.push(answers);
        }
        Some(all)
    }

    /// The answers of a stage. The first stage has no inputs, and must be endless.
    pub fn stage(
        &mut self,
        database: &mut Database,
        stage: &Stage,
        inputs: Option<&[Pattern]>,
    ) -> Option<Vec<Pattern>> {
        loop {
            (self.current, self.answers) = (None, Vec::new());
            match inputs {
                Some(inputs) => inputs
                    .iter()
                    .try_for_each(|it| explore_stage(database, self, stage, Some(it)).map(drop))?,
                None => explore_stage(database, self, stage, None)
                    .filter(|&it| it == Promise::Endless)
                    .map(drop)?,
            }
            if self.entries.iter().all(|it| it.is_settled) {
                return Some(self.answers.drain(..).map(Rc::unwrap_or_clone).collect());
            }
            self.settle(database)?;
        }
    }

    /// Weakens the lemmas, the newest first, until all hold.
    fn settle(&mut self, database: &mut Database) -> Option<()> {
        while let Some(index) = self.entries.iter().rposition(|it| !it.is_settled) {
            let lemma = self.entries[index].lemma.clone();
            (self.current, self.answers, self.is_changed) =
                (Some(index), lemma.answers.clone(), false);
            self.entries[index].is_settled = true;
            let promise = explore_lemma(database, self, &lemma)?.min(lemma.promise);
            if self.is_changed || promise < lemma.promise {
                let answers = std::mem::take(&mut self.answers);
                self.entries[index].lemma = Lemma {
                    answers,
                    promise,
                    ..lemma
                };
                for user in self.entries[index].users.clone() {
                    self.entries[user].is_settled = false;
                }
            }
        }
        Some(())
    }

    /// The set of calls for a new lemma.
    fn calls(&self, terms: &mut Terms, callee: Callee, call: Id) -> Option<Pattern> {
        let ancestors = std::iter::successors(self.current, |&it| self.entries[it].parent);
        let kin = ancestors
            .map(|it| &self.entries[it].lemma)
            .filter(|it| it.callee == callee);
        let kin: Vec<_> = kin.map(|it| it.call.clone()).collect();
        let nearest = match kin.len().saturating_sub(self.patience) {
            0 => None,
            surplus => nearest(terms, &kin, call, surplus > MAX_STATES)?,
        };
        generalize(terms, nearest.map(|it| &*kin[it]), call, true, self.limits).ok()
    }
}

/// The pattern that a term is most like, unless it clashes with all and need not be joined.
fn nearest(
    terms: &mut Terms,
    patterns: &[Rc<Pattern>],
    term: Id,
    is_forced: bool,
) -> Option<Option<usize>> {
    let distances = patterns.iter().map(|it| distance(terms, it, term).ok());
    let nearest = distances
        .collect::<Option<Vec<_>>>()?
        .into_iter()
        .zip(0..)
        .min();
    Some(
        nearest
            .filter(|it| is_forced || it.0 < CLASH)
            .map(|it| it.1),
    )
}

impl Lemmas for Search {
    fn cover(&mut self, terms: &mut Terms, callee: Callee, call: Id) -> Option<Application> {
        let mut entries = self.entries.iter().enumerate();
        let known =
            entries.find_map(|(index, it)| Some((index, it.lemma.apply(terms, callee, call)?)));
        let (index, application) = match known {
            Some(known) => known,
            None => {
                let lemma = Lemma {
                    callee,
                    call: Rc::new(self.calls(terms, callee, call)?),
                    answers: Vec::new(),
                    promise: Promise::Endless,
                };
                let application = lemma.apply(terms, callee, call)?;
                self.entries.push(Entry {
                    lemma,
                    parent: self.current,
                    users: Vec::new(),
                    is_settled: false,
                    joins: 0,
                });
                (self.entries.len() - 1, application)
            }
        };
        let users = &mut self.entries[index].users;
        users.extend(self.current.filter(|it| !users.contains(it)));
        Some(application)
    }

    fn answer(&mut self, terms: &mut Terms, outputs: Id) -> Option<()> {
        if self
            .answers
            .iter()
            .any(|it| it.matches(terms, outputs).is_some())
        {
            return Some(());
        }
        let count = self.answers.len();
        let nearest = match count > self.patience.min(3) {
            true => nearest(terms, &self.answers, outputs, count >= MAX_ANSWERS)?,
            false => None,
        };
        let widens = self.current.zip(nearest).is_some_and(|(current, _)| {
            self.entries[current].joins += 1;
            self.entries[current].joins > EXACT_JOINS
        });
        let old = nearest.map(|it| self.answers.remove(it));
        let new = generalize(terms, old.as_deref(), outputs, widens, self.limits).ok()?;
        new.matches(terms, outputs)?;
        self.answers.push(Rc::new(new));
        self.is_changed = true;
        Some(())
    }
}
