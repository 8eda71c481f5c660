//! Modules, mapped onto one flat space of predicates.
//!
//! A predicate keeps its bare name if that is what the name means in `user`: because `user` imports
//! it, or because nothing else has that name. Otherwise its flat name is `'module:name'`. So a
//! program in which no names clash is the same with modules as without.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::record::GoalUse;
use super::{Clause, Record};
use crate::arrange::Arrange;
use crate::syntax::Location;
use crate::term::{Atom, Indicator};

/// Which of a module's predicates an import takes.
#[derive(Clone, Debug, PartialEq)]
pub enum Imports {
    Only(Vec<Indicator>),
    Except(Vec<Indicator>),
    /// All that it sees, exported or not.
    Everything,
}

impl Imports {
    pub fn takes(&self, predicate: Indicator, exports: &[Indicator]) -> bool {
        match self {
            Imports::Everything => true,
            Imports::Only(named) => named.contains(&predicate),
            Imports::Except(named) => exports.contains(&predicate) && !named.contains(&predicate),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Module {
    pub exports: Vec<Indicator>,
    imports: Vec<(Atom, Imports)>,
}

/// A part of a source that is a module of its own, such as a unit of tests.
#[derive(Clone, Debug)]
struct Region {
    module: Atom,
    /// The module of the source.
    outer: Atom,
    place: Location,
}

/// A predicate's flat name before and after.
pub type Renaming = (Indicator, Indicator);

#[derive(Clone, Debug, Default)]
pub struct Modules {
    modules: FxHashMap<Atom, Module>,
    /// The module of each source's clauses, by the source's name.
    sources: FxHashMap<String, Atom>,
    regions: Vec<Region>,
    /// The module of each source that is being loaded, the innermost last.
    pub loading: Vec<Atom>,
    /// The modules other than `user` that define each name.
    definers: FxHashMap<Indicator, Vec<Atom>>,
    /// The one of those that has the bare name.
    holders: FxHashMap<Indicator, Atom>,
    /// The module and the written name of each flat name that has been made.
    written: FxHashMap<Atom, (Atom, Atom)>,
    /// The arguments that `meta_predicate/1` has marked, by module and written name.
    meta: FxHashMap<(Atom, Indicator), Vec<usize>>,
    /// The written names that may mean something else than when clauses were last linked.
    pub changed: FxHashSet<Atom>,
}

impl Modules {
    pub fn is_empty(&self) -> bool {
        self.modules.is_empty() && self.meta.is_empty()
    }

    pub fn get(&self, name: Atom) -> Option<&Module> {
        self.modules.get(&name)
    }

    /// The module, added if it is new.
    pub fn open(&mut self, name: Atom) -> &mut Module {
        self.modules.entry(name).or_default()
    }

    /// In the order in which their names were first read.
    pub fn names(&self) -> Vec<Atom> {
        let mut names: Vec<_> = self.modules.keys().copied().chain([Atom::USER]).collect();
        names.arrange();
        names.dedup();
        names
    }

    /// Whether any name has ever meant two things.
    #[inline]
    pub fn has_clashes(&self) -> bool {
        !self.written.is_empty()
    }

    /// Whether a name may mean something else in this module than it does in `user`.
    #[inline]
    pub fn has_own_view(&self, module: Atom) -> bool {
        self.has_clashes() && module != Atom::USER && self.modules.contains_key(&module)
    }

    /// The module that is being loaded.
    pub fn current(&self) -> Atom {
        self.loading.last().copied().unwrap_or(Atom::USER)
    }

    /// The same, but for a region the module around it.
    pub fn outside_regions(&self) -> Atom {
        let region = self.regions.iter().rfind(|it| it.module == self.current());
        region.map_or(self.current(), |it| it.outer)
    }

    /// Makes what follows a place a module that sees all that its source's module does.
    pub fn begin_region(&mut self, module: Atom, mut place: Location) {
        let outer = self.outside_regions();
        if outer != Atom::USER {
            self.import(module, outer, Imports::Everything);
        }
        place.span.end = u32::MAX;
        let is_outdated = |old: &Location| {
            old.source.name == place.source.name && !Arc::ptr_eq(&old.source, &place.source)
        };
        self.regions
            .retain(|it| it.module != module || !is_outdated(&it.place));
        self.regions.push(Region {
            module,
            outer,
            place,
        });
        self.loading
            .last_mut()
            .into_iter()
            .for_each(|current| *current = module);
    }

    pub fn end_region(&mut self, offset: u32) {
        if let Some(current) = self.loading.last_mut()
            && let Some(region) = self.regions.iter_mut().rfind(|it| it.module == *current)
        {
            (region.place.span.end, *current) = (offset, region.outer);
        }
    }

    pub fn place(&mut self, source: &str, module: Atom) {
        match module {
            Atom::USER => self.sources.remove(source),
            _ => self.sources.insert(source.into(), module),
        };
    }

    /// The module in which the goals of a clause or a directive were written.
    pub fn context(&self, clause: &Clause) -> Atom {
        let Some(at) = &clause.location else {
            return Atom::USER;
        };
        let region = self
            .regions
            .iter()
            .rfind(|it| it.place.encloses(at))
            .map(|it| it.module);
        (region.or_else(|| self.sources.get(&at.source.name).copied())).unwrap_or(Atom::USER)
    }

    /// The name that a predicate was given in its source.
    pub fn written(&self, flat: Indicator) -> Indicator {
        let name = self.written.get(&flat.name).map_or(flat.name, |it| it.1);
        Indicator::new(name, flat.arity)
    }

    /// The module that defines the predicate with this flat name.
    pub fn owner(&self, flat: Indicator) -> Atom {
        let renamed = self.written.get(&flat.name).map(|it| it.0);
        (renamed.or_else(|| self.holders.get(&flat).copied())).unwrap_or(Atom::USER)
    }

    /// The flat name of what a name means in a module: its own predicate, an imported one, or else
    /// whatever it means in `user`.
    pub fn resolve(&self, module: Atom, name: Indicator) -> Indicator {
        let is_contested = |all: &Vec<Atom>| all.len() > 1 || !self.holders.contains_key(&name);
        if !self.has_own_view(module) || !self.definers.get(&name).is_some_and(is_contested) {
            return name;
        }
        (self.provider(module, name)).map_or(name, |provider| self.flat(provider, name))
    }

    fn flat(&self, module: Atom, name: Indicator) -> Indicator {
        match self.holders.get(&name) == Some(&module) {
            true => name,
            false => qualified(module, name),
        }
    }

    /// The module whose own predicate is visible by this name, if there is one.
    pub fn provider(&self, module: Atom, name: Indicator) -> Option<Atom> {
        let definers = self.definers.get(&name)?;
        let (mut pending, mut seen) = (vec![module], Vec::new());
        while let Some(next) = pending.pop() {
            if definers.contains(&next) {
                return Some(next);
            }
            if let Some(module) = self.get(next).filter(|_| !seen.contains(&next)) {
                seen.push(next);
                let offers = |(from, imports): &&(Atom, Imports)| {
                    self.get(*from)
                        .is_some_and(|it| imports.takes(name, &it.exports))
                };
                pending.extend(module.imports.iter().rev().filter(offers).map(|it| it.0));
            }
        }
        None
    }

    pub fn import(&mut self, into: Atom, from: Atom, imports: Imports) {
        let offered = self.open(from).exports.clone();
        if self.has_clashes() {
            self.changed.extend(offered.iter().map(|it| it.name));
        }
        let (known, import) = (&mut self.open(into).imports, (from, imports));
        if !known.contains(&import) {
            known.push(import);
        }
    }

    /// Notes that a module defines a name. `is_defined` tells whether a flat name has a predicate.
    pub fn define(
        &mut self,
        module: Atom,
        name: Indicator,
        is_defined: impl Fn(Indicator) -> bool,
    ) -> (Indicator, Vec<Renaming>) {
        if module == Atom::USER {
            return (name, self.settle(name, true));
        }
        self.open(module);
        let is_users = !self.holders.contains_key(&name) && is_defined(name);
        let (definers, mut renamings) = (self.definers.entry(name).or_default(), Vec::new());
        if !definers.contains(&module) {
            definers.push(module);
            renamings = self.settle(name, is_users);
            self.changed.extend(self.has_clashes().then_some(name.name));
        }
        (self.flat(module, name), renamings)
    }

    /// Forgets the definitions that are gone, and gives each bare name to its due holder.
    pub fn settle_all(&mut self, is_defined: impl Fn(Indicator) -> bool) -> Vec<Renaming> {
        let mut renamings = Vec::new();
        for (name, mut definers) in self.definers.clone() {
            let (count, is_users) = (
                definers.len(),
                !self.holders.contains_key(&name) && is_defined(name),
            );
            definers.retain(|&module| is_defined(self.flat(module, name)));
            if definers.len() < count {
                self.changed.insert(name.name);
            }
            self.definers.insert(name, definers);
            renamings.extend(self.settle(name, is_users));
        }
        renamings
    }

    fn settle(&mut self, name: Indicator, is_users: bool) -> Vec<Renaming> {
        let Some(definers) = self.definers.get(&name) else {
            return Vec::new();
        };
        let is_librarys = Record::of(name).is_some_and(Record::is_public);
        let only = Some(&definers[..]).filter(|all| all.len() == 1 && !is_librarys);
        let due = (only.map(|all| all[0])).or_else(|| self.provider(Atom::USER, name));
        let due = due.filter(|_| !is_users);
        for &module in definers.iter().filter(|&&module| Some(module) != due) {
            self.written
                .insert(qualified(module, name).name, (module, name.name));
        }
        let held = match due {
            Some(module) => self.holders.insert(name, module),
            None => self.holders.remove(&name),
        };
        if held == due {
            return Vec::new();
        }
        if self.has_clashes() || due.is_some_and(|it| self.meta.contains_key(&(it, name))) {
            self.changed.insert(name.name);
        }
        let gives_up = held.map(|module| (name, qualified(module, name)));
        let takes = due.map(|module| (qualified(module, name), name));
        gives_up.into_iter().chain(takes).collect()
    }

    pub fn declare_meta(&mut self, module: Atom, name: Indicator, positions: Vec<usize>) {
        self.meta.insert((module, name), positions);
        self.changed.insert(name.name);
    }

    /// The arguments that a program's own predicate has declared to be goals or names.
    pub fn meta_arguments(&self, flat: Indicator) -> Option<&[usize]> {
        let declared = self.meta.get(&(self.owner(flat), self.written(flat)))?;
        Some(declared)
    }

    /// The arguments of a goal that need its module, to be understood where they arrive.
    pub fn sensitive_arguments(&self, flat: Indicator) -> Vec<usize> {
        if let Some(declared) = self.meta_arguments(flat) {
            return declared.to_vec();
        }
        let Some(record) = Record::of(flat) else {
            return Vec::new();
        };
        let goals = record.goals.iter().filter(|it| it.1 != GoalUse::Formatted);
        let names = record.traits.names_predicates.then_some(0);
        goals.map(|it| it.0).chain(names).collect()
    }
}

fn qualified(module: Atom, name: Indicator) -> Indicator {
    Indicator::new(Atom::new(&format!("{module}:{}", name.name)), name.arity)
}
