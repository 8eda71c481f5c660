//! The checks as their definitions have them: every goal is copied, and compared with every ancestor.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::iter::successors;

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

use crate::machine::{
    Abort, Admission, Application, Call, Cell, Detail, Exception, Limit, Machine, Monitor,
    ProcedureId, Result, Scope,
};
use crate::relation::{are_unifiable, is_embedded, is_instance};
use crate::syntax::Location;
use crate::term::{Atom, FlatTerm, Symbol};

/// A query with a larger goal is given up.
const LARGEST: usize = 400;

/// A goal of a chain: whether it matched, whether it is negated, and its clause's number.
pub type Shown = (FlatTerm, bool, bool, Option<usize>);

/// The first goal that was flagged at a place, and how many there were.
pub struct Flagged {
    place: (ProcedureId, Option<Location>),
    pub chain: Vec<Shown>,
    pub times: u64,
}

/// Whether a link grows, and the clauses that it applies.
type Kind = (bool, BTreeSet<u64>);

struct Step {
    procedure: ProcedureId,
    at: Option<Location>,
    is_library: bool,
    parent: Option<usize>,
    goal: FlatTerm,
    is_constrained: bool,
    is_negated: bool,
    arguments: Vec<Cell>,
    /// Its id and number.
    clause: Option<(u64, usize)>,
    /// The longest chains that end here: their kind, their links, and the goal before.
    chains: Vec<(Kind, usize, usize)>,
}

pub struct Plain {
    check: &'static str,
    /// The links in a chain.
    links: usize,
    prunes: bool,
    query: FlatTerm,
    written: OnceCell<Vec<Symbol>>,
    steps: Vec<Step>,
    current: Option<usize>,
    /// For each mark, the number of steps and the current one.
    marks: Vec<(usize, Option<usize>)>,
    pub flagged: Vec<Flagged>,
}

impl Plain {
    pub fn new(check: &'static str, links: usize, prunes: bool, query: FlatTerm) -> Plain {
        Plain {
            check,
            links,
            prunes,
            query,
            written: OnceCell::new(),
            steps: Vec::new(),
            current: None,
            marks: Vec::new(),
            flagged: Vec::new(),
        }
    }

    fn mark(&mut self, machine: &mut Machine) {
        machine.set_mark(self.marks.len() as u32);
        self.marks.push((self.steps.len(), self.current));
    }

    fn lineage(&self, id: usize) -> impl Iterator<Item = usize> {
        successors(Some(id), |&id| self.steps[id].parent)
    }

    fn are_variants(&self, a: usize, b: usize) -> bool {
        let (a, b) = (&self.steps[a], &self.steps[b]);
        !a.is_constrained && !b.is_constrained && a.goal == b.goal
    }

    /// The ancestors of a goal's predicate. A library goal sees none beyond a user's.
    fn kin(&self, id: usize) -> Vec<usize> {
        let goal = &self.steps[id];
        (self.lineage(id).skip(1))
            .take_while(|&it| !goal.is_library || self.steps[it].is_library)
            .filter(|&it| self.steps[it].procedure == goal.procedure)
            .collect()
    }

    /// Those that it may be said to repeat.
    fn rivals(&self, id: usize) -> Vec<usize> {
        let mut kin = self.kin(id);
        kin.retain(|&it| !self.steps[id].is_library || self.are_variants(it, id));
        kin
    }

    fn alike(&self, machine: &Machine, earlier: &Symbol, later: &Symbol) -> bool {
        let integer = |symbol: &Symbol| match symbol {
            Symbol::Int(value) => Some(IBig::from(*value)),
            Symbol::Big(value) => Some(IBig::clone(value)),
            _ => None,
        };
        let is_of_a_type = std::mem::discriminant(earlier) == std::mem::discriminant(later);
        let is_comparable = match (earlier, integer(earlier).zip(integer(later))) {
            _ if earlier.same_label(later) => return true,
            (Symbol::Var(_) | Symbol::Back(_), _) => return is_of_a_type,
            (Symbol::Struct { .. }, _) => false,
            (_, Some((a, b))) => a.sign() == b.sign() && a.unsigned_abs() <= b.unsigned_abs(),
            _ => is_of_a_type,
        };
        let gather = || {
            let clauses = machine.user_procedures().flat_map(|id| machine.clauses(id));
            let terms = clauses
                .map(|it| it.term.clone())
                .chain([self.query.clone()]);
            let symbols = terms.flat_map(|term| term.symbols().to_vec());
            symbols.chain([Symbol::Atom(Atom::NIL)]).collect()
        };
        is_comparable && {
            let written = self.written.get_or_init(gather);
            !written.contains(earlier) && !written.contains(later)
        }
    }

    /// The ancestors that a selected goal matches, nearest first.
    fn at_goal(&mut self, machine: &Machine, id: usize) -> Option<Vec<usize>> {
        let (steps, goal) = (&self.steps, &self.steps[id]);
        let term = |id: usize| steps[id].goal.view();
        let matches = |&it: &usize| {
            let are_plain = !goal.is_constrained && !steps[it].is_constrained;
            match self.check {
                "variant" => self.are_variants(it, id),
                "instance" => are_plain && is_instance(term(id), term(it)),
                "general" => are_plain && is_instance(term(it), term(id)),
                "unify" => are_plain && are_unifiable(term(id), term(it)),
                "size" => term(it).size() <= term(id).size(),
                _ => false,
            }
        };
        let wanted = if self.check == "size" { self.links } else { 1 };
        let found: Vec<_> = match self.check {
            "identical" => {
                let twin = self
                    .kin(id)
                    .into_iter()
                    .find(|&it| self.are_variants(it, id));
                let open = self.kin(id).into_iter().filter(|&it| !term(it).is_ground());
                let is_identical = |&it: &usize| {
                    let mut pairs = steps[it].arguments.iter().zip(&goal.arguments);
                    pairs.all(|(&a, &b)| machine.identical(a, b))
                };
                let ground = twin.filter(|_| term(id).is_ground());
                Vec::from_iter(ground.into_iter().chain(open).find(is_identical))
            }
            "expanded" => return self.extend(machine, id, Plain::expansion),
            _ => (self.rivals(id).into_iter().filter(matches).take(wanted)).collect(),
        };
        (found.len() == wanted).then_some(found)
    }

    fn expansion(&self, machine: &Machine, ancestor: usize, id: usize) -> Option<Kind> {
        let (small, large) = (self.steps[ancestor].goal.view(), self.steps[id].goal.view());
        let between = self.steps[ancestor..id].iter().filter(|it| !it.is_library);
        let clauses = between.filter_map(|step| Some(step.clause?.0));
        (small.size() <= large.size()
            && is_embedded(small, large, |a, b| self.alike(machine, a, b)))
        .then(|| (small.size() < large.size(), clauses.collect()))
    }

    fn projection(&self, machine: &Machine, ancestor: usize, id: usize) -> Option<Kind> {
        let (earlier, later) = (&self.steps[ancestor], &self.steps[id]);
        let (symbols, mut rest) = (earlier.goal.symbols(), later.goal.symbols().iter());
        (earlier.clause?.0 == later.clause?.0
            && symbols.len() <= rest.len()
            && symbols
                .iter()
                .all(|a| rest.any(|b| self.alike(machine, a, b))))
        .then(Kind::default)
    }

    /// Finds the chains that end at a goal, and gives the first that is long enough.
    fn extend(
        &mut self,
        machine: &Machine,
        id: usize,
        link: fn(&Plain, &Machine, usize, usize) -> Option<Kind>,
    ) -> Option<Vec<usize>> {
        self.steps[id].chains.clear();
        for ancestor in self.rivals(id) {
            let Some(kind) = link(self, machine, ancestor, id) else {
                continue;
            };
            let chain = |steps: &[Step], id: usize| {
                let chain = steps[id].chains.iter().rfind(|chain| chain.0 == kind)?;
                Some((chain.1, chain.2))
            };
            let links = |id| chain(&self.steps, id).map_or(0, |chain| chain.0);
            let longer = Some(links(ancestor) + 1).filter(|&it| it > links(id));
            (self.steps[id].chains).extend(longer.map(|links| (kind.clone(), links, ancestor)));
            if longer >= Some(self.links) {
                let before = |&id: &usize| Some(chain(&self.steps, id)?.1);
                return Some(
                    successors(Some(ancestor), before)
                        .take(self.links)
                        .collect(),
                );
            }
        }
        None
    }

    /// Whether to go on.
    fn act(&mut self, id: usize, matched: Option<Vec<usize>>) -> bool {
        let Some(matched) = matched.map(|others| [others, vec![id]].concat()) else {
            return true;
        };
        let is_constrained = matched.iter().any(|&it| self.steps[it].is_constrained);
        if is_constrained && (self.prunes || self.check == "identical") {
            return true;
        }
        let place = (self.steps[id].procedure, self.steps[id].at.clone());
        match self.flagged.iter().position(|it| it.place == place) {
            Some(known) => self.flagged[known].times += 1,
            None => {
                let show = |id: usize| {
                    let step = &self.steps[id];
                    let number = step.clause.map(|clause| clause.1);
                    (
                        step.goal.clone(),
                        matched.contains(&id),
                        step.is_negated,
                        number,
                    )
                };
                let mut chain: Vec<_> = self.lineage(id).map(show).collect();
                chain.reverse();
                let times = 1;
                self.flagged.push(Flagged {
                    place,
                    chain,
                    times,
                });
            }
        }
        !self.prunes
    }
}

impl Monitor for Plain {
    fn poll(&mut self, machine: &mut Machine) -> Result<()> {
        if self.marks.is_empty() {
            machine.attach(Detail::Calls);
            self.mark(machine);
        }
        Ok(())
    }

    fn limit(&mut self, _: &mut Machine, _: Limit) -> bool {
        true
    }

    fn call(&mut self, machine: &mut Machine, call: &Call) -> Result<Admission> {
        let (procedure, arguments) = (
            machine.procedure(call.procedure),
            machine.arguments(call.procedure),
        );
        let goal = (machine.terms()).snapshot_of(procedure.indicator.name, arguments, LARGEST);
        if !goal.whole {
            return Err(Exception::Abort(Abort::Interrupted));
        }
        let id = self.steps.len();
        self.steps.push(Step {
            procedure: call.procedure,
            at: call.site.and_then(|site| machine.site(site).location()),
            is_library: procedure.scope == Scope::Library,
            parent: self.current.replace(id),
            is_constrained: goal.vars.iter().any(|&var| machine.is_attributed(var)),
            goal: goal.term,
            is_negated: machine.negated(),
            arguments: arguments.to_vec(),
            clause: None,
            chains: Vec::new(),
        });
        self.mark(machine);
        let matched = self.at_goal(machine, id);
        Ok(match self.act(id, matched) {
            true => Admission::Watch(id as u32),
            false => Admission::Fail,
        })
    }

    fn apply(&mut self, machine: &mut Machine, token: u32, clause: &Application) -> Result<bool> {
        let id = token as usize;
        self.steps[id].clause = Some((clause.id, clause.number));
        let is_tested = self.check == "lp" && !clause.is_fact;
        let matched = is_tested.then(|| self.extend(machine, id, Plain::projection));
        Ok(self.act(id, matched.flatten()))
    }

    fn exit(&mut self, machine: &mut Machine, token: u32, _: bool) -> Result<()> {
        self.current = self.steps[token as usize].parent;
        self.mark(machine);
        Ok(())
    }

    fn backtracked(&mut self, _: &mut Machine, mark: u32) -> Result<()> {
        let (steps, current) = self.marks[mark as usize];
        self.steps.truncate(steps);
        self.current = current;
        Ok(())
    }

    fn retry(&mut self, _: &mut Machine, _: &Call) -> Result<()> {
        Ok(())
    }

    fn roots(&mut self, visit: &mut dyn FnMut(&mut Cell)) {
        (self.steps.iter_mut().flat_map(|step| &mut step.arguments)).for_each(visit);
    }

    fn bytes(&self) -> usize {
        0
    }
}
