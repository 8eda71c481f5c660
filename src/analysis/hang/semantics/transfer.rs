//! From flat terms and back to them, and copies.

use std::rc::Rc;

use dashu_int::ops::BitTest;
use rustc_hash::{FxHashMap, FxHashSet};

use super::facts::Linear;
use super::kind::Kind;
use super::terms::{Id, Node, Step, Stuck, Terms};
use crate::term::{Builder, FlatTerm, Symbol, Term, atom};

/// Of a longer integer only the sign is kept, and that it is so long.
const MAX_BITS: usize = 120;

/// The value of each variable of a flat term, once it has one.
pub type Values = Vec<Option<Id>>;

impl Terms<'_> {
    pub fn import(&mut self, term: Term, values: &mut Values) -> Step<Id> {
        self.import_with(term, values, |_, _| None)
    }

    /// Imports a snapshot. It may be cyclic, and has the atom `...` for what was left out.
    pub fn import_snapshot(&mut self, term: Term) -> Step<Id> {
        let targets: FxHashSet<_> = references(term).map(|(from, back)| from - back).collect();
        let mut values = vec![None; term.var_bound() as usize];
        let left_out = Symbol::Atom(atom!("..."));
        self.import_with(term, &mut values, |terms, position| {
            let part = term.at(position);
            match part.root() {
                root if matches!(root, Symbol::Back(_) | Symbol::Struct { arity: 0, .. })
                    || *root == left_out =>
                {
                    Some(terms.some(&Kind::Hidden))
                }
                Symbol::Big(value) => Some(terms.abridged(Linear::constant((**value).clone()))),
                _ if targets.contains(&position)
                    && terms.spend(part.size()).is_ok()
                    && part.is_ground()
                    && !part.symbols().contains(&left_out)
                    && references(part).all(|(from, back)| back <= from) =>
                {
                    Some(terms.add(Node::Cycle(Rc::new(part.to_flat()), 0)))
                }
                _ => None,
            }
        })
    }

    /// `special` may give another term for the part at a position.
    fn import_with(
        &mut self,
        term: Term,
        values: &mut Values,
        special: impl Fn(&mut Terms, usize) -> Option<Id>,
    ) -> Step<Id> {
        self.spend(2 * term.size())?;
        let mut done = Vec::new();
        for (position, symbol) in term.symbols().iter().enumerate().rev() {
            let rest = done.len() - symbol.indicator().map_or(0, |it| it.arity as usize);
            let id = match (special(self, position), symbol) {
                (Some(id), _) => id,
                (_, Symbol::Var(var)) => {
                    *values[*var as usize].get_or_insert_with(|| self.add(Node::Free))
                }
                (_, Symbol::Back(_) | Symbol::Struct { arity: 0, .. }) => {
                    return Err(Stuck::Unknown);
                }
                (_, Symbol::Struct { name, .. }) => self.add(Node::Compound(
                    *name,
                    done[rest..].iter().rev().copied().collect(),
                )),
                _ => self.add(Node::Constant(symbol.clone())),
            };
            done.truncate(rest);
            done.push(id);
        }
        done.pop().ok_or(Stuck::Unknown)
    }

    /// The top level of a cyclic term.
    pub(super) fn unroll(&mut self, whole: &Rc<FlatTerm>, position: usize) -> Step<Id> {
        let (term, mut args) = (whole.view().at(position), Vec::new());
        self.spend(term.size())?;
        let mut start = position + 1;
        for arg in term.args() {
            args.push(match *arg.root() {
                Symbol::Back(back) => self.add(Node::Cycle(whole.clone(), start - back as usize)),
                _ if arg.is_cyclic() => self.add(Node::Cycle(whole.clone(), start)),
                _ => self.import(arg, &mut Vec::new())?,
            });
            start += arg.size();
        }
        Ok(self.compound(term.indicator().ok_or(Stuck::Unknown)?.name, &args))
    }

    /// The node for an integer. A huge one would make all work on it slow.
    pub fn abridged(&mut self, value: Linear) -> Id {
        let Some(huge) = value.as_constant().filter(|it| it.bit_len() > MAX_BITS) else {
            return self.add_integer(value);
        };
        let some = self.result("huge", &value, &Linear::default());
        let bound = some.times(huge.signum()).plus(-(1_i128 << (MAX_BITS - 1)));
        self.world_mut().facts.insert(&bound);
        self.add_integer(some)
    }

    /// A term with no unknown part, and the node of each of its variables.
    pub fn export(&mut self, id: Id) -> Step<Option<(FlatTerm, Vec<Id>)>> {
        let (mut builder, mut variables, mut pending) = (Builder::new(), Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            self.spend(2 + variables.len() / 8)?;
            let mut id = self.peek(id);
            if let Node::Unknown(Kind::OneOf(_)) = self.node(id) {
                id = self.view(id)?;
            }
            match self.node(id) {
                Node::Free => {
                    let number = variables.iter().position(|&it| it == id);
                    builder.leaf(Symbol::Var(number.unwrap_or(variables.len()) as u32));
                    variables.extend(number.is_none().then_some(id));
                }
                Node::Constant(constant) => builder.leaf(constant.clone()),
                Node::Compound(name, args) => {
                    builder.open(*name, args.len() as u32);
                    pending.extend(args.iter().rev());
                }
                _ => match self.integer(id).and_then(|it| it.as_constant().cloned()) {
                    Some(value) => builder.leaf(crate::term::Number::from(value).into()),
                    None => return Ok(None),
                },
            }
        }
        Ok(Some((builder.finish(), variables)))
    }

    /// A copy with variables of its own, which backtracking leaves as it is.
    pub fn copy(&mut self, id: Id) -> Step<Id> {
        if self.contents(id)?.has_hidden {
            return Err(Stuck::Unknown);
        }
        let (mut order, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop().map(|it| self.peek(it)) {
            self.spend(3)?;
            order.push(id);
            match self.node(id) {
                Node::Compound(_, args) => pending.extend(args.iter().rev()),
                Node::Run(.., last) => pending.push(*last),
                _ => {}
            }
        }
        let (mut done, mut renamed) = (Vec::new(), FxHashMap::default());
        for id in order.into_iter().rev() {
            let copy = match self.node(id).clone() {
                open @ (Node::Free | Node::Unknown(Kind::Any)) => {
                    *renamed.entry(id).or_insert_with(|| self.add(open))
                }
                Node::Compound(name, args) => {
                    let args = done.drain(done.len() - args.len()..).rev().collect();
                    self.add(Node::Compound(name, args))
                }
                Node::Run(link, count, _) => {
                    let last = done.pop().ok_or(Stuck::Unknown)?;
                    self.add(Node::Run(link, count, last))
                }
                constant @ Node::Constant(_) => self.add(constant),
                _ => id,
            };
            done.push(copy);
        }
        done.pop().ok_or(Stuck::Unknown)
    }
}

/// The position of each symbol that closes a cycle, and how far back it leads.
fn references<'a>(term: Term<'a>) -> impl Iterator<Item = (usize, usize)> + 'a {
    (term.symbols().iter().enumerate()).filter_map(|(position, symbol)| match *symbol {
        Symbol::Back(back) => Some((position, back as usize)),
        _ => None,
    })
}
