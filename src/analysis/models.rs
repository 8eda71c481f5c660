//! Plain clauses that stand for built-ins in a moded tree, and for helpers that change terms in place.

use std::sync::LazyLock;

use super::{Definition, Problem, Scope};
use crate::program::{Program, load};
use crate::syntax::Source;
use crate::term::Indicator;

static MODELS: LazyLock<Program> = LazyLock::new(|| {
    let text = r"
        X \= Y :- \+ X = Y.
        X \== Y :- \+ X == Y.
        repeat.
        repeat :- repeat.
        memberchk(X, [Y|Ys]) :- ( X = Y -> true ; memberchk(X, Ys) ).
        length(List, N) :- ( var(N) -> '$count'(List, N) ; '$sized'(List, N) ).
        '$count'([], 0).
        '$count'([_|Tail], N) :- '$count'(Tail, M), N is M + 1.
        '$sized'([], N) :- N =:= 0.
        '$sized'([_|Tail], N) :- N > 0, M is N - 1, '$sized'(Tail, M).
        succ(M, N) :- ( var(M) -> N > 0, M is N - 1 ; N is M + 1 ).
        '$from'(N, N).
        '$from'(Low, N) :- Next is Low + 1, '$from'(Next, N).
        '$total'(Term, Goal, Sum) :- findall(Term, Goal, Terms), sum_list(Terms, Sum).
        '$contenders'(Aggregate, _, _, Goal, All) :- findall(Aggregate, Goal, All).
        ";
    load(Source::new("library(builtins)", None, text.into())).0
});

/// What a call means, with its model in place of a built-in that has one.
pub fn modelled(problem: &Problem, called: Indicator, scope: Scope) -> Definition<'_> {
    match (problem.definition(called, scope), MODELS.get(called)) {
        (Definition::Builtin(_) | Definition::Library(_), Some(model)) => {
            Definition::Library(&model.clauses)
        }
        (Definition::Undefined, Some(model)) if scope == Scope::Library => {
            Definition::Library(&model.clauses)
        }
        (definition, _) => definition,
    }
}
