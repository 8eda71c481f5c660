//! Constraints over the integers: `library(clpfd)`, whose rest is in `lib/clpfd.pl`.
//!
//! The whole store is blocks on the machine's heap, so backtracking and the collector serve it as
//! they serve terms. A Prolog variable's attribute is its [`variable`], which has bounds, [`holes`], and
//! the [`propagators`] that watch it. [`expression`] and [`formula`] turn goals into propagators,
//! [`store`] runs them, and [`residual`] turns them back into goals.

mod expression;
mod formula;
mod holes;
mod int;
mod labeling;
mod propagators;
mod residual;
mod set;
mod simple;
mod store;
mod sum;
mod variable;

use expression::{Comparison, Reader};
use int::{Int, ONE, Span, ZERO};
use propagators::{cardinality, circuit, cumulative, distinct, element, order, spacing, table};
use set::Set;
use store::{Step, Store, require, solve};
use sum::Sum;

use crate::machine::{Builtin, Cell, Domain, Machine, Result, Solver, Type, builtins};
use crate::term::{Atom, atom};

pub static SOLVER: Solver = Solver {
    attribute: "clpfd",
    bound: residual::bound,
    goals: residual::goals,
    is_opaque: true,
};

pub const BUILTINS: &[Builtin] = builtins! {
    /// Two integer expressions are equal. They may use + - * ^ // / div mod rem min max abs and the bit operations.
    "#=(?Left, ?Right) is pure moded det constrains" => |m, a| compare(m, Comparison::Equal, a);
    /// Two integer expressions differ.
    "#\\=(?Left, ?Right) is pure moded det constrains" => |m, a| compare(m, Comparison::Unequal, a);
    /// The integer expression Left is less than Right.
    "#<(?Left, ?Right) is pure moded det constrains" => |m, a| compare(m, Comparison::Less, a);
    /// The integer expression Left is at most Right.
    "#=<(?Left, ?Right) is pure moded det constrains" => |m, a| compare(m, Comparison::AtMost, a);
    /// The integer expression Left is greater than Right.
    "#>(?Left, ?Right) is pure moded det constrains" => |m, a| compare(m, Comparison::Greater, a);
    /// The integer expression Left is at least Right.
    "#>=(?Left, ?Right) is pure moded det constrains" => |m, a| compare(m, Comparison::AtLeast, a);
    /// Variable is in Domain: an integer, Low..High with inf and sup for no bound, a union A \/ B, or a complement \ A.
    "in(?Variable, +Domain) is pure moded det constrains" => |m, a| solve(m, |s| confine(s, &a[..1], a[1]));
    /// Each of the Variables is in Domain.
    "ins(+Variables, +Domain) is pure moded det constrains" => |m, a| {
        let items = m.expect_list(a[0])?;
        solve(m, |s| confine(s, &items, a[1]))
    };

    /// Formula is false. A formula is 0, 1, a variable, a comparison, in/2, tuples_in/2, or a connective of formulas.
    "#\\(?Formula) is pure moded det constrains" => |m, a| connect(m, atom!("#\\"), a);
    /// Both formulas are true.
    "#/\\(?First, ?Second) is pure moded det constrains" => |m, a| connect(m, atom!("#/\\"), a);
    /// At least one of two formulas is true.
    "#\\/(?Either, ?Or) is pure moded det constrains" => |m, a| connect(m, atom!("#\\/"), a);
    /// Exactly one of two formulas is true.
    "#\\(?Either, ?Or) is pure moded det constrains" => |m, a| connect(m, atom!("#\\"), a);
    /// Two formulas are both true or both false.
    "#<==>(?Left, ?Right) is pure moded det constrains" => |m, a| connect(m, atom!("#<==>"), a);
    /// If the formula If is true, so is Then.
    "#==>(?If, ?Then) is pure moded det constrains" => |m, a| connect(m, atom!("#==>"), a);
    /// If the formula If is true, so is Then.
    "#<==(?Then, ?If) is pure moded det constrains" => |m, a| connect(m, atom!("#<=="), a);

    /// The sum of the Variables stands in Relation, such as #=, to Expression.
    "sum(+Variables, +Relation, ?Expression) is pure moded det constrains" => |m, a| solve(m, |s| weigh(s, None, a));
    /// The sum of the Variables, each times its one of the integer Coefficients, stands in Relation to Expression.
    "scalar_product(+Coefficients, +Variables, +Relation, ?Expression) is pure moded det constrains" => |m, a| {
        solve(m, |s| weigh(s, Some(a[0]), &a[1..]))
    };
    /// No two of the Variables are equal. A value is taken from the others when one gets it.
    "all_different(+Variables) is pure moded det constrains" => |m, a| solve(m, |s| distinct::all_different(s, a[0]));
    /// No two of the Variables are equal. Every value that is in no solution of this is taken away.
    "all_distinct(+Variables) is pure moded det constrains" => |m, a| solve(m, |s| distinct::all_distinct(s, a[0]));
    /// Value is the element of List at Index, counted from 1.
    "element(?Index, +List, ?Value) is pure moded det constrains" => |m, a| solve(m, |s| element::post(s, a));
    /// Each of the Tuples, a list of variables, is one of the lists of integers in Relation.
    "tuples_in(+Tuples, +Relation) is pure moded det constrains" => |m, a| solve(m, |s| table::post(s, a[0], a[1]));
    /// Each of the Variables is a key of the Pairs Key-Count, and Count of them are Key.
    "global_cardinality(+Variables, +Pairs) is pure moded det constrains" => |m, a| solve(m, |s| cardinality::post(s, a[0], a[1]));
    /// Going from each position to the one that Successors has there makes one round of them all.
    "circuit(+Successors) is pure moded det constrains" => |m, a| solve(m, |s| circuit::post(s, a[0]));
    /// The Tasks, each task(Start, Duration, End, Use, Name), never use more at once than the option limit(L), or 1.
    "cumulative(+Tasks, +Options) is pure moded det constrains" => |m, a| solve(m, |s| cumulative::post(s, a[0], a[1]));
    /// Tasks with these Starts and integer Durations do not overlap.
    "serialized(+Starts, +Durations) is pure moded det constrains" => |m, a| solve(m, |s| spacing::serialize(s, a[0], a[1]));
    /// As compare/3 for two integers, any of which may still be unknown.
    "zcompare(?Order, ?A, ?B) is pure moded det constrains" => |m, a| solve(m, |s| order::post(s, a));

    /// Gives Variable each value of its finite domain, in increasing order.
    generator "indomain(?Variable) is pure moded finite grounds constrains" => |m, a, state| {
        let list = m.new_list([a[0]]);
        labeling::label(m, Cell::NIL, list, state)
    };
    /// The same as labeling([], Variables).
    generator "label(+Variables) is pure moded finite grounds constrains" => |m, a, state| labeling::label(m, Cell::NIL, a[0], state);
    /// Gives the Variables, which have finite domains, each assignment that the constraints allow. Options choose the next
    /// variable (leftmost, ff, ffc, min, max), the order of values (up, down) and the branching (step, enum, bisect).
    /// With min(Expression) or max(Expression) the best solutions come first.
    generator "labeling(+Options, +Variables) is pure moded finite grounds(Variables) evaluates constrains" => |m, a, state| labeling::label(m, a[0], a[1], state);

    /// True if Term is a variable with a domain.
    "fd_var(@Term) is pure meta det constrains" => |m, a| Ok(m.attribute(a[0], store::attribute()).is_some());
    /// Least is the least value that Variable may take, or inf.
    "fd_inf(@Variable, ?Least) is pure meta det constrains" => |m, a| reflect(m, a, |m, set| set.bounds().low.cell(m));
    /// Greatest is the greatest value that Variable may take, or sup.
    "fd_sup(@Variable, ?Greatest) is pure meta det constrains" => |m, a| reflect(m, a, |m, set| set.bounds().high.cell(m));
    /// Size is the number of values that Variable may take, or sup.
    "fd_size(@Variable, ?Size) is pure meta det constrains" => |m, a| reflect(m, a, |m, set| set.size().cell(m));
    /// Domain has the values that Variable may take.
    "fd_dom(@Variable, ?Domain) is pure meta det constrains" => |m, a| reflect(m, a, |m, set| set.term(m));
    /// Degree is the number of constraints that wait on Variable.
    "fd_degree(@Variable, ?Degree) is pure meta det constrains" => |m, a| solve(m, |s| {
        s.m.touch_outside_state();
        let degree = s.existing(a[0]).map_or(0, |x| s.propagators(x).len());
        require(s.m.unify(a[1], Cell::small(degree as i64)))
    });
    /// Set has the values of Domain. A set is a domain in normal form.
    "range_to_fdset(+Domain, ?Set) is pure moded det grounds" => |m, a| {
        let set = Set::read(m, a[0])?.term(m);
        Ok(m.unify(a[1], set))
    };
    "$propagate(+Queue) is constrains" => |m, a| solve(m, |s| s.resume(a[0]));
};

fn compare(m: &mut Machine, comparison: Comparison, sides: &[Cell]) -> Result<bool> {
    solve(m, |s| {
        expression::compare(s, comparison, sides[0], sides[1])
    })
}

fn connect(m: &mut Machine, connective: Atom, operands: &[Cell]) -> Result<bool> {
    let formula = m.new_compound(connective, operands);
    solve(m, |s| formula::post(s, formula))
}

fn confine(s: &mut Store, terms: &[Cell], domain: Cell) -> Step {
    let set = Set::read(s.m, domain);
    let set = s.check(set)?;
    let bounds = Some(set.bounds()).filter(|it| it.low < it.high);
    for &term in terms {
        let x = match s.existing(term) {
            Some(x) => x,
            None if let Some(value) = Int::of(s.m, s.m.deref(term)) => {
                require(set.contains(&value))?;
                continue;
            }
            None => s.new_variable(term, bounds.as_ref().unwrap_or(&Span::ALL))?,
        };
        s.restrict(x, &set)?;
    }
    Ok(())
}

/// The arguments are those of `sum/3`.
fn weigh(s: &mut Store, coefficients: Option<Cell>, args: &[Cell]) -> Step {
    let (vars, mut sum) = (s.variables(args[0])?, Sum::new(&[], ZERO));
    let coefficients: Vec<Int> = match coefficients {
        Some(list) => (s.list(list)?.into_iter().map(|it| s.integer(it))).collect::<Step<_>>()?,
        None => vec![ONE; vars.len()],
    };
    let Some(comparison) = s.m.terms().as_atom(args[1]).and_then(Comparison::named) else {
        return Err(s.raise(|m| match m.terms().is_var(args[1]) {
            true => m.instantiation_error(),
            false => m.domain_error(Domain::ScalarProductRelation, args[1]),
        }));
    };
    require(coefficients.len() == vars.len())?;
    sum.terms.extend(coefficients.into_iter().zip(vars));
    sum.subtract(Reader::default().read(s, args[2])?);
    comparison.post(s, sum)
}

fn reflect(m: &mut Machine, args: &[Cell], tell: fn(&mut Machine, Set) -> Cell) -> Result<bool> {
    solve(m, |s| {
        let set = match s.existing(args[0]) {
            Some(x) => s.domain(x),
            None if s.m.terms().is_var(args[0]) => Set::from_iter([Span::ALL]),
            None => match Int::of(s.m, args[0]) {
                Some(value) => Set::from_iter([Span::point(value)]),
                None => return Err(s.raise(|m| m.type_error(Type::Integer, args[0]))),
            },
        };
        let answer = tell(s.m, set);
        require(s.m.unify(args[1], answer))
    })
}
