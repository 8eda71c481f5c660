//! What a check can see: the record of calls, and each goal's measures and copy, made on demand.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::constants::Constants;
use super::descent::Descent;
use super::notes::Notes;
use super::twins::Twins;
use crate::loops::goal::{Goal, Selected};
use crate::machine::{Ancestry, CallId, Cell, Invocation, Machine, Measure};
use crate::term::{FlatTerm, Symbol};

/// Copies are kept until they have this many symbols, or a share of the limit if that is less.
const MOST_COPIED: usize = 1 << 22;
const MOST_COPIES: usize = 1 << 12;

pub struct Scene<'a> {
    pub machine: &'a mut Machine,
    /// The goal in question.
    pub id: CallId,
    pub known: &'a mut Knowledge,
    /// Each check adds the comparisons that it makes.
    pub comparisons: u64,
}

/// What the checks of one query share.
pub struct Knowledge {
    pub query: Vec<Cell>,
    pub constants: Constants,
    /// By their places, with the birth of their call.
    measures: Vec<(u64, Measure)>,
    profiles: Notes<Profile>,
    copies: FxHashMap<u64, Rc<Goal>>,
    copied: usize,
    pub(super) descents: Notes<Descent>,
    pub(super) twins: Twins,
}

/// The measure of a whole goal.
#[derive(Clone, Copy, Default)]
pub struct Profile {
    pub all: Measure,
    /// A hash of how the `[]`s are spread over its arguments, and of which end with one.
    pub nils: u64,
}

impl Knowledge {
    pub fn new(query: &[Cell], goal: FlatTerm) -> Knowledge {
        Knowledge {
            query: query.to_vec(),
            constants: Constants::new(goal),
            measures: Vec::new(),
            profiles: Notes::default(),
            copies: FxHashMap::default(),
            copied: 0,
            descents: Notes::default(),
            twins: Twins::default(),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.measures[..])
            + self.profiles.bytes()
            + self.copied * size_of::<Symbol>()
            + self.descents.bytes()
            + self.twins.bytes()
    }
}

impl Scene<'_> {
    #[inline]
    pub fn ancestry(&self) -> &Ancestry {
        self.machine.ancestry()
    }

    #[inline]
    pub fn call(&self, id: CallId) -> &Invocation {
        &self.machine.ancestry()[id]
    }

    #[inline]
    pub fn arity(&self, id: CallId) -> usize {
        self.call(id).places().len()
    }

    /// An argument's cell, and its measure as it was when selected.
    #[inline]
    pub fn argument(&mut self, id: CallId, index: usize) -> (Cell, Measure) {
        let term = self.ancestry().arguments(id)[index];
        if let Some(measure) = Measure::of_leaf(term) {
            return (term, measure);
        }
        let (born, place) = (self.call(id).born, self.call(id).places().start + index);
        match self.known.measures.get(place) {
            Some(&(own, measure)) if own == born => return (term, measure),
            Some(_) => {}
            None => self.known.measures.resize(place + 1, Default::default()),
        }
        let measure = self.machine.measure_argument(id, index);
        self.known.measures[place] = (born, measure);
        (term, measure)
    }

    #[inline]
    pub fn profile(&mut self, id: CallId) -> Profile {
        match self.known.profiles.get(self.machine, id) {
            Some(&profile) => profile,
            None => self.new_profile(id),
        }
    }

    fn new_profile(&mut self, id: CallId) -> Profile {
        let mut profile = Profile {
            all: Measure::of_procedure(self.call(id).procedure),
            nils: 0,
        };
        for index in 0..self.arity(id) {
            let (_, measure) = self.argument(id, index);
            let nils = u64::from(measure.nils) << 1 | u64::from(measure.ends_with_nil);
            profile.all.append(&measure);
            profile.nils = Measure::mix(profile.nils, nils);
        }
        self.known.profiles.set(self.machine, id, profile);
        profile
    }

    /// A copy of a goal as it was when selected.
    pub fn goal(&mut self, id: CallId) -> Rc<Goal> {
        let (born, known) = (self.machine.ancestry()[id].born, &mut *self.known);
        if let Some(goal) = known.copies.get(&born) {
            return goal.clone();
        }
        let room = MOST_COPIED.min(self.machine.limits.memory / size_of::<Symbol>() / 4);
        if known.copied > room || known.copies.len() > MOST_COPIES + id.index() {
            known.copies.clear();
            known.copied = 0;
        }
        let mut copy = None;
        self.machine.revisit([id], |machine, id| {
            copy = Some(Selected::recorded(machine, id, machine.largest_goal()).goal);
        });
        let goal = Rc::new(copy.expect("the call was shown"));
        self.machine.charge(goal.weight);
        known.copied += goal.weight;
        known.copies.insert(born, goal.clone());
        goal
    }

    /// The number of symbols in that copy.
    pub fn size(&mut self, id: CallId) -> usize {
        match self.profile(id).all {
            all if all.is_regular() => all.size as usize,
            _ => self.goal(id).size(),
        }
    }

    /// Whether a goal had no variable, and was not too large to copy.
    #[inline]
    pub fn is_ground(&mut self, id: CallId) -> bool {
        match self.profile(id).all {
            all if all.is_regular() => {
                all.is_ground && all.size as usize <= self.machine.largest_goal()
            }
            _ => self.goal(id).is_ground(),
        }
    }

    /// Whether one of a goal's variables had constraints.
    pub fn is_constrained(&mut self, id: CallId) -> bool {
        self.machine.has_attributes() && !self.is_ground(id) && self.goal(id).is_constrained
    }

    /// Whether two goals are of one predicate, and identical under the current bindings.
    pub fn are_identical(&self, a: CallId, b: CallId) -> bool {
        let ancestry = self.ancestry();
        let mut pairs = ancestry.arguments(a).iter().zip(ancestry.arguments(b));
        ancestry[a].procedure == ancestry[b].procedure
            && pairs.all(|(&x, &y)| self.machine.identical(x, y))
    }

    /// Whether two goals were variants when they were selected.
    pub fn are_variants(&mut self, a: CallId, b: CallId) -> bool {
        if self.call(a).procedure != self.call(b).procedure
            || self.profile(a).all.hash != self.profile(b).all.hash
        {
            return false;
        }
        self.are_plainly_variants(a, b) || {
            let (a, b) = (self.goal(a), self.goal(b));
            a.hash == b.hash && a.whole && b.whole && a.term == b.term
        }
    }

    /// Whether that shows without a copy, because each argument was ground or a variable.
    fn are_plainly_variants(&mut self, a: CallId, b: CallId) -> bool {
        let is_plain = !self.ancestry().has_overwritten()
            && !self.machine.has_attributes()
            && self.profile(a).all.size as usize <= self.machine.largest_goal();
        is_plain
            && (0..self.arity(a)).all(|index| {
                let ((x, left), (y, right)) = (self.argument(a, index), self.argument(b, index));
                let first = |id, var| {
                    self.ancestry()
                        .arguments(id)
                        .iter()
                        .position(|&it| it == var)
                };
                match (left.is_ground, right.is_ground) {
                    (true, true) => self.machine.identical(x, y),
                    (false, false) => {
                        (left.size, right.size) == (1, 1) && first(a, x) == first(b, y)
                    }
                    _ => false,
                }
            })
    }
}
