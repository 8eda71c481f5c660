//! Terms with unknown parts, and the case of those parts that is being followed.
//!
//! Backtracking undoes bindings, but not what has been learnt of the unknown parts: that is the
//! [`World`]. An operation whose outcome the world does not settle stops with the cases that do, and
//! is done again in each. So the unknowns that it makes on the way are remembered.

use std::rc::Rc;

use dashu_int::IBig;
use rustc_hash::FxHashMap;

use super::facts::{Facts, Linear, unknown};
use super::kind::{Axis, Kind, Link};
use crate::analysis::fuel::Fuel;
use crate::term::{Atom, FlatTerm, Number, Symbol};

/// A kind describes a term to this depth.
const KIND_DEPTH: usize = 3;

pub type Id = usize;

#[derive(Clone, Debug)]
pub enum Node {
    /// An unbound variable with no attribute.
    Free,
    Bound(Id),
    Constant(Symbol),
    Compound(Atom, Rc<[Id]>),
    Integer(Linear),
    /// Some term of a kind that is `OneOf`, `Float`, `Any` or `Hidden`.
    Unknown(Kind),
    /// So many links around a last term: a stretch of a list, a numeral, or `N-1-1-1`.
    Run(Link, Linear, Id),
    /// The part of a ground cyclic term that begins at a position.
    Cycle(Rc<FlatTerm>, usize),
}

#[derive(Clone, Default)]
pub struct World {
    pub facts: Facts,
    /// The constant that each of some unknowns has turned out to be.
    chosen: Vec<(Id, Id)>,
    /// The outside state that the program changes: see `store`.
    pub store: Id,
    /// How many times it was split into cases.
    pub splits: u32,
}

pub enum Stuck {
    /// There may be an error or an effect here, or the fuel is spent.
    Unknown,
    Cases(Vec<Rc<World>>),
}

pub type Step<T> = Result<T, Stuck>;

/// The variables in a term.
#[derive(Default)]
pub struct Contents {
    /// Those that are free, and the parts of kind `Any`.
    pub open: Vec<Id>,
    /// Whether a run may hold more.
    pub has_others: bool,
    pub has_hidden: bool,
}

impl Contents {
    pub fn is_ground(&self) -> bool {
        self.open.is_empty() && !self.has_others && !self.has_hidden
    }
}

pub struct Terms<'a> {
    nodes: Vec<Node>,
    trail: Vec<(Id, Node)>,
    pub world: Rc<World>,
    integers: u32,
    opened: FxHashMap<Id, Id>,
    shortened: FxHashMap<(Id, Linear), Id>,
    results: FxHashMap<(&'static str, Linear, Linear), Linear>,
    pub fuel: &'a Fuel<'a>,
}

impl<'a> Terms<'a> {
    pub fn new(fuel: &'a Fuel<'a>) -> Terms<'a> {
        Terms {
            nodes: Vec::new(),
            trail: Vec::new(),
            world: Rc::default(),
            integers: 0,
            opened: FxHashMap::default(),
            shortened: FxHashMap::default(),
            results: FxHashMap::default(),
            fuel,
        }
    }

    pub fn spend(&self, units: usize) -> Step<()> {
        self.fuel.spend(units).ok_or(Stuck::Unknown)
    }

    pub fn add(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// An atom, if there are no arguments.
    pub fn compound(&mut self, name: Atom, args: &[Id]) -> Id {
        self.add(match args {
            [] => Node::Constant(Symbol::Atom(name)),
            _ => Node::Compound(name, args.into()),
        })
    }

    pub fn tuple(&mut self, items: &[Id]) -> Id {
        self.compound(Atom::NIL, items)
    }

    pub fn list(&mut self, items: &[Id], tail: Id) -> Id {
        (items.iter()).rfold(tail, |rest, &item| self.compound(Atom::DOT, &[item, rest]))
    }

    pub fn add_integer(&mut self, value: Linear) -> Id {
        self.add(match value.as_constant() {
            Some(constant) => Node::Constant(Number::from(constant.clone()).into()),
            None => Node::Integer(value),
        })
    }

    pub fn some_integer(&mut self) -> Linear {
        self.integers += 1;
        unknown(self.integers)
    }

    /// The unknown result of an operation, which is the same whenever it is asked for.
    pub fn result(&mut self, operation: &'static str, a: &Linear, b: &Linear) -> Linear {
        let new = self.some_integer();
        let known = self.results.entry((operation, a.clone(), b.clone()));
        known.or_insert(new).clone()
    }

    pub fn some(&mut self, kind: &Kind) -> Id {
        let node = match kind {
            Kind::Free => Node::Free,
            Kind::OneOf(only) if only.len() == 1 => Node::Constant(only[0].clone()),
            Kind::Integer => Node::Integer(self.some_integer()),
            Kind::Shape(name, parts) => {
                Node::Compound(*name, parts.iter().map(|it| self.some(it)).collect())
            }
            _ => Node::Unknown(kind.clone()),
        };
        self.add(node)
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[id]
    }

    /// The node that stands for a term, as far as the world has settled it.
    pub fn peek(&self, mut id: Id) -> Id {
        loop {
            id = match &self.nodes[id] {
                Node::Bound(value) => *value,
                Node::Unknown(Kind::OneOf(_)) => {
                    let chosen = self.world.chosen.iter().find(|it| it.0 == id);
                    return chosen.map_or(id, |it| it.1);
                }
                Node::Run(_, count, last)
                    if self.facts().simplified(count) == Linear::default() =>
                {
                    *last
                }
                _ => return id,
            }
        }
    }

    /// The same, but never a run, a cycle or a choice among constants.
    pub fn view(&mut self, mut id: Id) -> Step<Id> {
        loop {
            id = self.peek(id);
            match self.nodes[id].clone() {
                Node::Run(_, count, last) if !self.decide(&count.clone().plus(-1))? => id = last,
                Node::Run(..) | Node::Cycle(..) => return self.open(id),
                Node::Unknown(Kind::OneOf(all)) => {
                    let cases = all.iter().map(|constant| {
                        let mut world = self.split();
                        world
                            .chosen
                            .push((id, self.add(Node::Constant(constant.clone()))));
                        Rc::new(world)
                    });
                    return Err(Stuck::Cases(cases.collect()));
                }
                _ => return Ok(id),
            }
        }
    }

    /// The compound term that a cycle is, or a run that is not empty.
    pub fn open(&mut self, id: Id) -> Step<Id> {
        let opened = match self.nodes[id].clone() {
            _ if let Some(&known) = self.opened.get(&id) => known,
            Node::Run(link, count, last) => {
                let mut args: Vec<_> = link.others.iter().map(|it| self.some(it)).collect();
                let Axis { name, hole, .. } = link.axis;
                args.insert(hole, self.add(Node::Run(link, count.plus(-1), last)));
                self.compound(name, &args)
            }
            Node::Cycle(term, position) => self.unroll(&term, position)?,
            _ => id,
        };
        self.opened.insert(id, opened);
        self.know_limits(id, opened);
        Ok(opened)
    }

    /// A run without so many of its links.
    pub fn shortened(&mut self, id: Id, links: &Linear) -> Id {
        let Node::Run(link, count, last) = self.nodes[id].clone() else {
            return id;
        };
        let new = self.add(Node::Run(link, count.minus(links), last));
        *self.shortened.entry((id, links.clone())).or_insert(new)
    }

    /// The name and the arguments of a node that is an atom or a compound term.
    pub fn callable(&self, id: Id) -> Option<(Atom, Rc<[Id]>)> {
        match &self.nodes[id] {
            Node::Constant(Symbol::Atom(name)) => Some((*name, Rc::new([]))),
            Node::Compound(name, args) => Some((*name, args.clone())),
            _ => None,
        }
    }

    pub fn integer(&self, id: Id) -> Option<Linear> {
        match &self.nodes[id] {
            Node::Constant(constant) => Some(Linear::constant(constant.number()?.to_big()?)),
            Node::Integer(value) => Some(self.facts().simplified(value)),
            _ => None,
        }
    }

    /// The compound terms and the runs along an axis, and the term in which they end.
    pub fn spine(&self, mut id: Id, axis: Axis) -> Step<(Vec<Id>, Id)> {
        let mut links = Vec::new();
        loop {
            self.spend(1)?;
            let link = self.peek(id);
            id = match &self.nodes[link] {
                Node::Compound(name, args) if (*name, args.len()) == (axis.name, axis.arity) => {
                    args[axis.hole]
                }
                Node::Run(own, _, last) if own.axis == axis => *last,
                _ => return Ok((links, link)),
            };
            links.push(link);
        }
    }

    /// How many levels some links of a spine make.
    pub fn length(&self, links: &[Id]) -> Linear {
        let sum = (links.iter()).fold(Linear::default(), |sum, &it| match &self.nodes[it] {
            Node::Run(_, count, _) => sum.plus_times(1, count),
            _ => sum.plus(1),
        });
        self.facts().simplified(&sum)
    }

    /// The kinds of the other arguments of such a link. Their free variables are added to `lost`.
    pub fn others(&self, link: Id, axis: Axis, lost: &mut Vec<Id>) -> Step<Rc<[Kind]>> {
        match &self.nodes[link] {
            Node::Compound(_, args) => {
                let others = args.iter().enumerate().filter(|it| it.0 != axis.hole);
                others.map(|(_, &arg)| self.kind(arg, lost)).collect()
            }
            Node::Run(own, ..) => Ok(own.others.clone()),
            _ => Err(Stuck::Unknown),
        }
    }

    /// A kind that holds a term, once the variables that this adds to `lost` no longer count as free.
    pub fn kind(&self, id: Id, lost: &mut Vec<Id>) -> Step<Kind> {
        self.kind_within(id, KIND_DEPTH, lost)
    }

    fn kind_within(&self, id: Id, depth: usize, lost: &mut Vec<Id>) -> Step<Kind> {
        self.spend(3)?;
        Ok(match &self.nodes[self.peek(id)] {
            Node::Constant(constant) => Kind::OneOf(Rc::new([constant.clone()])),
            Node::Integer(_) => Kind::Integer,
            Node::Unknown(kind) => kind.clone(),
            Node::Compound(name, args) if depth > 0 => {
                let parts = args.iter().map(|&it| self.kind_within(it, depth - 1, lost));
                Kind::Shape(*name, parts.collect::<Step<_>>()?)
            }
            _ => {
                let contents = self.contents(id)?;
                lost.extend(contents.open);
                if contents.has_hidden {
                    Kind::Hidden
                } else {
                    Kind::Any
                }
            }
        })
    }

    pub fn contents(&self, id: Id) -> Step<Contents> {
        let (mut contents, mut pending) = (Contents::default(), vec![id]);
        while let Some(id) = pending.pop() {
            self.spend(1)?;
            let id = self.peek(id);
            match &self.nodes[id] {
                Node::Free | Node::Unknown(Kind::Any) => contents.open.push(id),
                Node::Unknown(Kind::Hidden) => contents.has_hidden = true,
                Node::Compound(_, args) => pending.extend(args.iter()),
                Node::Run(link, _, last) => {
                    contents.has_others |= link.others.iter().any(|it| it.mentions(&Kind::Any));
                    contents.has_hidden |= link.others.iter().any(|it| it.mentions(&Kind::Hidden));
                    pending.push(*last);
                }
                _ => {}
            }
        }
        Ok(contents)
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (id, old) in self.trail.drain(mark..).rev() {
            self.nodes[id] = old;
        }
    }

    /// Replaces a node until backtracking.
    pub fn assign(&mut self, id: Id, node: Node) {
        let old = std::mem::replace(&mut self.nodes[id], node);
        self.trail.push((id, old));
    }

    pub fn facts(&self) -> &Facts {
        &self.world.facts
    }

    pub fn world_mut(&mut self) -> &mut World {
        if Rc::strong_count(&self.world) > 1 {
            self.fuel.spend(5 * self.facts().size());
        }
        Rc::make_mut(&mut self.world)
    }

    pub fn least(&self, value: &Linear) -> Option<IBig> {
        self.facts().least(value, self.fuel)
    }

    pub fn most(&self, value: &Linear) -> Option<IBig> {
        self.least(&value.times(-1)).map(|it| -it)
    }

    /// Whether an integer is known not to be negative.
    pub fn entails(&self, value: &Linear) -> bool {
        self.least(value) >= Some(IBig::ZERO)
    }

    /// Whether an integer is not negative.
    pub fn decide(&mut self, value: &Linear) -> Step<bool> {
        if self.entails(value) {
            return Ok(true);
        }
        let opposite = value.times(-1).plus(-1);
        if self.entails(&opposite) {
            return Ok(false);
        }
        let cases = [value, &opposite].into_iter().filter_map(|bound| {
            let mut world = self.split();
            world
                .facts
                .assume(bound, self.fuel)
                .map(|()| Rc::new(world))
        });
        Err(Stuck::Cases(cases.collect()))
    }

    fn split(&self) -> World {
        self.fuel.spend(10 + 5 * self.facts().size());
        World {
            splits: self.world.splits + 1,
            ..World::clone(&self.world)
        }
    }
}
