//! What tabling proves, and proofs that were altered to be false.

use super::*;
use crate::analysis::termination::tests::{outcome, posed};
use crate::term::{Indicator, atom};

#[test]
fn tables_over_finitely_many_terms_end() {
    let ends = |clauses| outcome(&Tabled, &format!(":- table p/1. {clauses}"), "p(o)").0;
    assert!(ends(
        "p(X) :- q(Y), X = Y, \\+ p(f(a)). q(X) :- p(X), X \\== b. q(a)."
    ));
    for endless in [
        "p(a). p(s(X)) :- p(X).",
        "p(a). p(Y) :- p(X), Y = s(X).",
        "p(X) :- tnot(p(s(X))).",
        "p(0). p(Y) :- p(X), Y is X + 1.",
        "p(X) :- q(X). q(X) :- p(X) ; r(X). r(X) :- q(X).",
        "p(X) :- q(X). q(X) :- q(X).",
    ] {
        assert!(!ends(endless), "{endless}");
    }
}

#[test]
fn altered_levels_are_rejected() {
    let program = ":- table p/1. p(X) :- q(X). q(X) :- r(X), tnot(t). r(X) :- p(X). r(a).
        :- table t/0. t :- t.";
    let (problem, query) = posed(program, "p(o)");
    let levels = propose(&problem, &query);
    assert!(levels.proves(&problem, &query));
    for predicate in levels.0.keys() {
        let mut fewer = levels.clone();
        fewer.0.remove(predicate);
        assert!(!fewer.proves(&problem, &query), "without {predicate}");
    }
    let [q, r] = [atom!("q"), atom!("r")].map(|name| Indicator::new(name, 1));
    let mut level = levels.clone();
    level.0.insert(r, levels.0[&q]);
    assert!(!level.proves(&problem, &query));
    for (from, to) in [(":- table p/1.", ""), ("r(X) :- p(X)", "r(s(X)) :- p(X)")] {
        assert!(!levels.proves(&posed(&program.replace(from, to), "p(o)").0, &query));
    }
}
