//! `labeling/2`: a depth-first search that leaves its alternatives as the machine's choice points.
//!
//! The options `min` and `max` are in `lib/clpfd.pl`. Their branch and bound comes back here with the
//! option `'$below'(Cost, best(Bound))`, which is obeyed anew at each alternative.

use super::int::{Int, ONE, Span};
use super::store::{Failed, Step, Store, solve};
use super::variable::Var;
use crate::machine::{Block, Cell, Domain, Machine, Result, Type, View};
use crate::term::{Atom, atom};

/// The options of each kind, the default first: which variable, which value, and how to branch.
const OPTIONS: [&[&str]; 3] = [
    &["leftmost", "ff", "ffc", "min", "max", "random_variable"],
    &["up", "down", "random_value"],
    &["step", "enum", "bisect"],
];

// A search is a block: its place in each list of options, then these.
const COST: usize = 3;
const BEST: usize = 4;
const VARIABLES: usize = 5;

#[derive(Clone, Copy)]
struct Search(Block);

/// The body of a generator.
pub fn label(m: &mut Machine, options: Cell, list: Cell, state: Option<Cell>) -> Result<bool> {
    let mut paused = None;
    let mut holds = solve(m, |s| {
        let (search, first) = match state.map(Block::of) {
            Some(state) => retry(s, state)?,
            None => match begin(s, options, list)? {
                Some(search) => (search, VARIABLES),
                None => return Ok(()),
            },
        };
        search.obey_bound(s)?;
        paused = search.descend(s, first)?;
        Ok(())
    })?;
    while let Some((search, first)) = paused.take().filter(|_| holds) {
        match m.take_woken()? {
            None => return Ok(false),
            Some(Cell::TRUE) => {
                holds = solve(m, |s| search.descend(s, first).map(|at| paused = at))?
            }
            // These goals may unify the variables, so the search begins again from their terms.
            Some(woken) => {
                let woken = m.new_compound(Atom::CALL, &[woken]);
                let rest = m.new_compound(atom!("labeling"), &[options, list]);
                let rest = m.in_library(rest);
                let both = m.conjunction(vec![woken, rest]);
                m.schedule(both);
            }
        }
    }
    Ok(holds)
}

/// None if it is left to the library.
fn begin(s: &mut Store, options: Cell, list: Cell) -> Step<Option<Search>> {
    let mut fields = vec![Cell::NIL; VARIABLES];
    let (given, items) = (s.list(options)?, s.list(list)?);
    let (mut objectives, mut others) = (Vec::new(), Vec::new());
    for option in given {
        let (name, args) = match s.m.view(option) {
            View::Var(_) => return Err(s.raise(Machine::instantiation_error)),
            View::Atom(name) => (name.as_str(), Vec::new()),
            View::Compound(name, args) => (name.as_str(), args.to_vec()),
            _ => ("", Vec::new()),
        };
        match (name, &args[..]) {
            ("min" | "max", [_]) => {
                objectives.push(option);
                continue;
            }
            ("upto_ground", []) => {}
            ("$below", &[cost, best]) => {
                (fields[COST], fields[BEST]) = (s.variable(cost)?.cell(), best)
            }
            (_, &[seed]) if name.starts_with("random_") => {
                let seed = s.integer(seed)?;
                s.m.seed(seed.clamped() as u64);
                choose(s, &mut fields, name, [option, options])?
            }
            (_, []) => choose(s, &mut fields, name, [option, options])?,
            _ => choose(s, &mut fields, "", [option, options])?,
        }
        others.push(option);
    }
    for item in items {
        let is_finite = |x| s.is_small(x) || s.low(x).is_finite() && s.high(x).is_finite();
        match s.existing(item) {
            Some(x) if is_finite(x) => fields.push(x.cell()),
            _ if Int::of(s.m, item).is_some() => {}
            _ => return Err(s.raise(|m| m.expected(Type::Integer, item))),
        }
    }
    if !objectives.is_empty() {
        let [objectives, others] = [objectives, others].map(|it| s.m.new_list(it));
        s.call_later("$optimize", &[objectives, others, list]);
        return Ok(None);
    }
    Ok(Some(Search(s.m.new_block(&fields))))
}

fn choose(s: &mut Store, fields: &mut [Cell], name: &str, [option, all]: [Cell; 2]) -> Step {
    let place = |kind: usize| Some((kind, OPTIONS[kind].iter().position(|it| *it == name)?));
    let (domain, culprit) = match (0..OPTIONS.len()).find_map(place) {
        Some((kind, place)) => {
            match std::mem::replace(&mut fields[kind], Cell::small(place as i64)) {
                Cell::NIL => return Ok(()),
                old if old == fields[kind] => (Domain::NonrepeatingLabelingOptions, all),
                _ => (Domain::ConsistentLabelingOptions, all),
            }
        }
        None => (Domain::LabelingOption, option),
    };
    Err(s.raise(|m| m.domain_error(domain, culprit)))
}

/// Takes the other branch of a choice.
fn retry(s: &mut Store, state: Block) -> Step<(Search, usize)> {
    let &[search, first, x, value] = s.m.fields(state) else {
        return Err(Failed);
    };
    let (search, first) = (Search(Block::of(search)), first.value() as usize);
    let (x, value) = (Var::of(x), Int::stored(s.m, value));
    match search.option(s, 2) {
        "bisect" if search.is_down(s) => s.narrow(x, Span::new(Int::Inf, value))?,
        "bisect" => s.narrow(x, Span::new(&value + &ONE, Int::Sup))?,
        "step" => s.exclude_value(x, value)?,
        _ if search.option(s, 1) == "random_value" => s.exclude_value(x, value)?,
        _ => {
            let (next, last) = match (search.is_down(s), s.is_small(x)) {
                (false, true) => (Int::Small(s.next(x, value.clamped() + 1)), s.high(x)),
                (true, true) => (Int::Small(s.previous(x, value.clamped() - 1)), s.low(x)),
                (false, false) => (s.skip_up(x, &value + &ONE), s.high(x)),
                (true, false) => (s.skip_down(x, &value - &ONE), s.low(x)),
            };
            match next == last {
                true => s.fix(x, next)?,
                false => search.branch(s, x, next, first)?,
            }
        }
    }
    Ok((search, first))
}

impl Search {
    #[inline]
    fn option(self, s: &Store, kind: usize) -> &'static str {
        OPTIONS[kind][s.m.field(self.0, kind).as_small().unwrap_or(0) as usize]
    }

    fn is_down(self, s: &Store) -> bool {
        self.option(s, 1) == "down"
    }

    fn obey_bound(self, s: &mut Store) -> Step {
        if let Some(cost) = Block::linked(s.m.field(self.0, COST))
            && let &[best] = s.m.terms().args(s.m.field(self.0, BEST))
            && let Some(best) = Int::of(s.m, s.m.deref(best))
        {
            s.narrow(Var(cost), Span::new(Int::Inf, &best - &ONE))?;
        }
        Ok(())
    }

    /// Goes down to a solution, or else says where it paused because goals have woken. The
    /// variables before the field `first` are fixed.
    fn descend(self, s: &mut Store, mut first: usize) -> Step<Option<(Search, usize)>> {
        s.is_labeling = true;
        loop {
            s.propagate()?;
            if s.m.has_pending() {
                return Ok(Some((self, first)));
            }
            let fields = s.m.fields(self.0);
            match fields[first..]
                .iter()
                .position(|&x| !s.is_fixed(Var::of(x)))
            {
                Some(skipped) => first += skipped,
                None => return Ok(None),
            }
            let x = self.select(s, first);
            s.work(1)?;
            let value = self.pivot(s, x);
            self.branch(s, x, value, first)?;
        }
    }

    fn select(self, s: &mut Store, first: usize) -> Var {
        let selection = self.option(s, 0);
        let luck = (selection == "random_variable").then(|| s.m.random() as usize);
        let (s, all) = (&*s, &s.m.fields(self.0)[first..]);
        let mut open = all.iter().map(|&x| Var::of(x)).filter(|&x| !s.is_fixed(x));
        let chosen = match selection {
            "leftmost" => None,
            "ff" => smallest(s, open),
            "ffc" => {
                // It counts repeated constraints, which a proof of a loop does not.
                s.m.touch_outside_state();
                let size = smallest(s, open.clone()).map(|x| s.size(x));
                let tied = open.filter(|&x| Some(s.size(x)) == size);
                tied.min_by_key(|&x| std::cmp::Reverse(s.watching(x).count()))
            }
            "min" => open.min_by_key(|&x| s.low(x)),
            "max" => open.min_by_key(|&x| -&s.high(x)),
            _ => open.nth(luck.unwrap_or(0) % open.clone().count()),
        };
        chosen.unwrap_or(Var::of(all[0]))
    }

    /// The value that parts the two branches.
    #[inline]
    fn pivot(self, s: &mut Store, x: Var) -> Int {
        match (self.option(s, 2), self.option(s, 1)) {
            ("bisect", _) => {
                let (sum, two) = (&s.low(x) + &s.high(x), Int::Small(2));
                let middle = if sum.sign() < 0 {
                    sum.div_ceil(&two)
                } else {
                    sum.div_floor(&two)
                };
                middle.min(&s.high(x) - &ONE)
            }
            (_, "up") => s.low(x),
            (_, "down") => s.high(x),
            _ => random_member(s, x),
        }
    }

    /// Leaves a choice point for the second branch, and takes the first.
    #[inline]
    fn branch(self, s: &mut Store, x: Var, value: Int, first: usize) -> Step {
        let state = [
            self.0.cell(),
            Cell::small(first as i64),
            x.cell(),
            value.cell(s.m),
        ];
        let state = s.m.new_block(&state);
        s.m.retry_with(state.cell());
        match self.option(s, 2) {
            "bisect" if self.is_down(s) => s.narrow(x, Span::new(&value + &ONE, Int::Sup)),
            "bisect" => s.narrow(x, Span::new(Int::Inf, value)),
            _ => s.fix(x, value),
        }
    }
}

/// The first with the fewest values.
#[inline]
fn smallest(s: &Store, open: impl Iterator<Item = Var>) -> Option<Var> {
    let mut best: Option<(i64, Var)> = None;
    for x in open {
        match s.size(x) {
            2 => return Some(x),
            size if best.is_none_or(|(least, _)| size < least) => best = Some((size, x)),
            _ => {}
        }
    }
    best.map(|(_, x)| x)
}

fn random_member(s: &mut Store, x: Var) -> Int {
    let set = s.domain(x);
    let mut skipped = Int::Small((s.m.random() >> 1) as i64).modulo(&set.size());
    for Span { low, high } in set.spans() {
        let value = low + &skipped;
        if value <= *high {
            return value;
        }
        skipped = &(&value - high) - &ONE;
    }
    s.low(x)
}
