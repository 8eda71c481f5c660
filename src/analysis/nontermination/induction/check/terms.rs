//! Terms whose parameters have sorts and sizes. Looking into one may split the case.

use super::case::{Case, Parameter};
use crate::analysis::nontermination::induction::lemma::{Form, Sort, Tower};
use crate::analysis::nontermination::induction::polynomial::Polynomial;
use crate::analysis::symbolic::{Id, Node, Run};
use crate::term::{Indicator, Symbol, Term};

/// What the variables of a lemma stand for, and their sizes.
#[derive(Clone, Default)]
pub struct Values {
    pub cells: Vec<Id>,
    pub sizes: Vec<Polynomial>,
}

impl<'a> Run<'a, Case<'a>> {
    /// Any term of the form, whose variables join the values.
    pub fn instantiate(&mut self, form: &'a Form, values: &mut Values) -> Option<Id> {
        for sort in &form.sorts {
            let parameter = sort.as_ref().map(|sort| self.own.add(sort, None));
            values.cells.push(match parameter {
                Some(parameter) => self.stand_in(parameter)?,
                None => self.terms.add(Node::Unbound),
            });
            let size = parameter.map(|it| self.own.parameters[it].size.clone());
            values.sizes.push(size.unwrap_or_default());
        }
        self.own.assume(&form.relations, &values.sizes)?;
        self.terms.import(form.term.view(), &values.cells)
    }

    /// Whether the term has the form, apart from its relations. If so, its variables join the values.
    pub fn fit(&mut self, form: &Form, term: Id, values: &mut Values) -> Option<bool> {
        let known = values.cells.len();
        let mut cells: Vec<_> = values.cells.iter().copied().map(Some).collect();
        cells.resize(known + form.sorts.len(), None);
        if !self.is_instance(form.term.view(), term, &mut cells)? {
            return Some(false);
        }
        let mut more = values.clone();
        for (sort, cell) in form.sorts.iter().zip(&cells[known..]) {
            let cell = self.terms.resolve((*cell)?);
            let is_apart =
                *self.terms.node(cell) == Node::Unbound && !more.cells[known..].contains(&cell);
            let size = match sort {
                Some(sort) => self.size(sort, cell)?,
                None => is_apart.then(Polynomial::default),
            };
            let Some(size) = size else {
                return Some(false);
            };
            more.cells.push(cell);
            more.sizes.push(size);
        }
        *values = more;
        Some(true)
    }

    fn stand_in(&mut self, parameter: usize) -> Option<Id> {
        match self.own.parameters[parameter].sort {
            Sort::OneOf(terms) if let [term] = &terms[..] => self.terms.import(term.view(), &[]),
            _ => Some(self.terms.add(Node::Parameter(parameter))),
        }
    }

    fn parameter(&self, id: Id) -> Option<&Parameter<'a>> {
        match *self.terms.node(id) {
            Node::Parameter(number) => Some(&self.own.parameters[number]),
            _ => None,
        }
    }

    /// The term, with what this case makes of it in place of a tower or one of a few terms.
    pub fn expose(&mut self, id: Id) -> Option<Id> {
        let Node::Parameter(number) = *self.terms.node(id) else {
            return Some(self.terms.resolve(id));
        };
        let Parameter { sort, size, parts } = self.own.parameters[number].clone();
        let parts = match (sort, parts) {
            (_, Some(known)) => known,
            (Sort::OneOf(terms), _) => self.own.choose(|_| (0..terms.len()).collect())?,
            (Sort::Tower(tower), _) => {
                if !self.own.is_at_least_zero(size.plus(-1))? {
                    return self.terms.import(tower.base.view(), &[]);
                }
                let inside = self.own.add(sort, Some(size.plus(-1)));
                for element in &tower.elements {
                    self.own.add(element.within(sort), None);
                }
                inside
            }
            _ => return Some(self.terms.resolve(id)),
        };
        self.own.parameters[number].parts = Some(parts);
        match sort {
            Sort::OneOf(terms) => self.terms.import(terms[parts].view(), &[]),
            Sort::Tower(tower) => {
                let cells = (parts..=parts + tower.elements.len()).map(|it| self.stand_in(it));
                let cells: Option<Vec<_>> = cells.collect();
                self.terms.import(tower.layer.view(), &cells?)
            }
            _ => None,
        }
    }

    /// The value of a term that has been exposed, if it is sure to be an integer.
    pub fn integer(&self, id: Id) -> Option<Polynomial> {
        match (self.terms.node(id), self.parameter(id)) {
            (&Node::Constant(Symbol::Int(value)), _) => Some(Polynomial::constant(value)),
            (Node::Constant(Symbol::Big(value)), _) => {
                Some(Polynomial::constant((**value).clone()))
            }
            (_, parameter) => parameter
                .filter(|it| *it.sort == Sort::Integer)
                .map(|it| it.size.clone()),
        }
    }

    /// Whether the terms unify, or are identical if it may not bind. The inner `None` is for an answer
    /// that sizes do not settle, or that the occurs check would.
    pub fn equate(&mut self, left: Id, right: Id, may_bind: bool) -> Option<Option<bool>> {
        let (mut pending, mut is_certain) = (vec![(left, right)], true);
        while let Some((left, right)) = pending.pop() {
            self.terms.fuel.spend(1)?;
            let (left, right) = (self.terms.resolve(left), self.terms.resolve(right));
            let sorts = [left, right].map(|it| self.parameter(it).map(|it| it.sort));
            let agree = match (self.terms.node(left), self.terms.node(right), sorts) {
                _ if left == right => Some(true),
                (Node::Unbound, ..) | (_, Node::Unbound, _) if !may_bind => Some(false),
                (Node::Unbound, ..) => self.terms.bind(left, right)?.then_some(true),
                (_, Node::Unbound, _) => self.terms.bind(right, left)?.then_some(true),
                (Node::Compound(name, args), Node::Compound(other, others), _) => {
                    pending.extend(args.iter().copied().zip(others.iter().copied()));
                    Some(name == other && args.len() == others.len())
                }
                (left, right, _) if left == right => Some(true),
                (.., [None, None]) => Some(false),
                (.., [Some(Sort::Any | Sort::Nested), _] | [_, Some(Sort::Any | Sort::Nested)]) => {
                    None
                }
                (.., [Some(sort @ Sort::Tower(_)), Some(other)]) if sort == other => {
                    let [left, right] = [left, right].map(|it| self.parameter(it).cloned());
                    let is_as_large = self.own.are_equal(&left?.size, &right?.size)?;
                    Some(is_as_large).filter(|_| sort.is_fixed_by_size())
                }
                (
                    ..,
                    [Some(Sort::Tower(_) | Sort::OneOf(_)), _]
                    | [_, Some(Sort::Tower(_) | Sort::OneOf(_))],
                ) => {
                    pending.push((self.expose(left)?, self.expose(right)?));
                    continue;
                }
                _ => match self.integer(left).zip(self.integer(right)) {
                    Some((left, right)) => Some(self.own.are_equal(&left, &right)?),
                    None => Some(false),
                },
            };
            if agree == Some(false) {
                return Some(agree);
            }
            is_certain &= agree.is_some();
        }
        Some(is_certain.then_some(true))
    }

    /// Whether the term is sure to be the pattern with values for its variables, which it fills in.
    fn is_instance(&mut self, pattern: Term, term: Id, values: &mut [Option<Id>]) -> Option<bool> {
        let mut pending = vec![term];
        for symbol in pattern.symbols() {
            let part = pending.pop()?;
            let wanted = match *symbol {
                Symbol::Var(var) => *values.get_mut(var as usize)?.get_or_insert(part),
                Symbol::Struct { .. } => {
                    let part = self.expose(part)?;
                    match self.terms.node(part) {
                        Node::Compound(name, args)
                            if symbol.indicator()
                                == Some(Indicator::new(*name, args.len() as u32)) =>
                        {
                            pending.extend(args.iter().rev());
                            continue;
                        }
                        _ => return Some(false),
                    }
                }
                _ => self.terms.add(Node::Constant(symbol.clone())),
            };
            if self.equate(wanted, part, false)? != Some(true) {
                return Some(false);
            }
        }
        Some(true)
    }

    /// The term's size, if it is sure to be of the sort.
    pub fn size(&mut self, sort: &Sort, term: Id) -> Option<Option<Polynomial>> {
        let holds = match sort {
            Sort::Any => self.terms.is_ground(term)?,
            Sort::OneOf(terms) => {
                let own = self.parameter(term).map(|it| it.sort);
                let is_included = own.map_or(Some(false), |own| self.includes(sort, own))?;
                let mut terms = terms.iter();
                terms.try_fold(is_included, |found, it| {
                    Some(found || self.is_instance(it.view(), term, &mut [])?)
                })?
            }
            Sort::Nested => false,
            Sort::Integer => return self.expose(term).map(|it| self.integer(it)),
            Sort::Tower(tower) => {
                let mut branches = Vec::new();
                let height = self.height((sort, tower), term, &mut branches)?;
                while height.is_some()
                    && let Some(branch) = branches.pop()
                {
                    if self.height((sort, tower), branch, &mut branches)?.is_none() {
                        return Some(None);
                    }
                }
                return Some(height);
            }
        };
        Some(holds.then(Polynomial::default))
    }

    /// The same for a tower, provided that the elements which it adds to the branches are such towers.
    fn height(
        &mut self,
        (sort, tower): (&Sort, &Tower),
        mut term: Id,
        branches: &mut Vec<Id>,
    ) -> Option<Option<Polynomial>> {
        for layers in 0_u64.. {
            if let Some(own) = self.parameter(term).cloned()
                && let Sort::Tower(_) = own.sort
            {
                if self.includes(sort, own.sort)? {
                    return Some(Some(own.size.plus(layers)));
                } else if self.own.is_at_least_zero(own.size.plus(-1))? {
                    break;
                }
            }
            if self.is_instance(tower.base.view(), term, &mut [])? {
                return Some(Some(Polynomial::constant(layers)));
            }
            let mut parts = vec![None; 1 + tower.elements.len()];
            if !self.is_instance(tower.layer.view(), term, &mut parts)? {
                break;
            }
            for (element, &part) in tower.elements.iter().zip(&parts[1..]) {
                if *element == Sort::Nested {
                    branches.push(part?);
                } else if self.size(element, part?)?.is_none() {
                    return Some(None);
                }
            }
            term = parts[0]?;
        }
        Some(None)
    }

    /// Whether each term of the narrow sort is one of the wide sort. Two towers then agree on sizes.
    fn includes(&mut self, wide: &Sort, narrow: &Sort) -> Option<bool> {
        match (wide, narrow) {
            (_, Sort::OneOf(terms)) => terms.iter().try_fold(true, |holds, term| {
                let term = self.terms.import(term.view(), &[])?;
                Some(holds && self.size(wide, term)?.is_some())
            }),
            (Sort::Tower(outer), Sort::Tower(inner)) => {
                let is_alike = (&outer.layer, &outer.base, outer.elements.len())
                    == (&inner.layer, &inner.base, inner.elements.len());
                let mut pairs = outer.elements.iter().zip(&inner.elements);
                pairs.try_fold(is_alike, |holds, (left, right)| {
                    Some(
                        holds
                            && (left == right
                                || self.includes(left.within(wide), right.within(narrow))?),
                    )
                })
            }
            _ => Some(*wide == Sort::Any || wide == narrow),
        }
    }
}
