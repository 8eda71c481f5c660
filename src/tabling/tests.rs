//! Tabling against the alternating fixpoint (Van Gelder, 1989), on random normal programs.

use std::collections::BTreeSet;

use crate::machine::{Declaration, Machine};
use crate::program::{Clause, load_text};
use crate::support::random::Random;
use crate::syntax::{parse, writeq};

const PREDICATES: usize = 3;
const CONSTANTS: usize = 3;

/// A predicate and its argument. Arguments from `CONSTANTS` up are the variables X and Y.
type Atom = (usize, usize);

struct RandomRule {
    head: Atom,
    /// Each with whether it is positive.
    body: Vec<(Atom, bool)>,
}

fn spell((predicate, arg): Atom) -> String {
    format!("p{predicate}({})", ["0", "1", "2", "X", "Y"][arg])
}

fn random_rule(random: &mut Random) -> RandomRule {
    let atom = |random: &mut Random| (random.below(PREDICATES), random.below(CONSTANTS + 2));
    let body = (0..random.below(4))
        .map(|_| (atom(random), random.below(5) < 3))
        .collect();
    RandomRule {
        head: atom(random),
        body,
    }
}

impl RandomRule {
    /// A negation and the head have their variables bound by `d/1` first.
    fn text(&self, negation: &str) -> String {
        let bound = |atom: Atom| spell(atom).replace(&format!("p{}", atom.0), "d");
        let literal = |&(atom, positive): &(Atom, bool)| match positive {
            true => format!("{}, ", spell(atom)),
            false => format!("{}, {negation}({}), ", bound(atom), spell(atom)),
        };
        format!(
            "{} :- {}{}.\n",
            spell(self.head),
            self.body.iter().map(literal).collect::<String>(),
            bound(self.head)
        )
    }
}

/// The least model when the negation of just what is not in `assumed` holds.
fn consequences(rules: &[RandomRule], assumed: &BTreeSet<Atom>) -> BTreeSet<Atom> {
    let mut model = BTreeSet::new();
    for _ in 0..PREDICATES * CONSTANTS {
        for (rule, values) in rules
            .iter()
            .flat_map(|rule| (0..CONSTANTS * CONSTANTS).map(move |values| (rule, values)))
        {
            let ground = |(predicate, arg): Atom| {
                (
                    predicate,
                    [0, 1, 2, values / CONSTANTS, values % CONSTANTS][arg],
                )
            };
            let holds = |&(atom, positive): &(Atom, bool)| {
                if positive {
                    model.contains(&ground(atom))
                } else {
                    !assumed.contains(&ground(atom))
                }
            };
            if rule.body.iter().all(holds) {
                model.insert(ground(rule.head));
            }
        }
    }
    model
}

/// The instances of a goal, each with whether it is undefined.
fn answers(machine: &mut Machine, goal: Atom) -> Vec<(String, bool)> {
    let goal = parse(&spell(goal)).unwrap();
    let (mut query, mut answers) = (machine.start(Clause::bare(goal.clone())), Vec::new());
    while machine.next(&mut query).unwrap() {
        let instance = machine.new_term_with(
            goal.view(),
            &mut query.variables().iter().copied().map(Some).collect(),
        );
        answers.push((
            writeq(machine.terms().snapshot(instance, 10).term.view()),
            super::answer_is_undefined(machine),
        ));
    }
    machine.finish(query);
    answers.sort();
    answers
}

#[test]
fn tabling_gives_the_well_founded_model() {
    let mut undefined = 0;
    for seed in 0..1500 {
        let mut random = Random::new(seed);
        let rules: Vec<_> = (0..2 + random.below(9))
            .map(|_| random_rule(&mut random))
            .collect();
        let mut certain = BTreeSet::new();
        for _ in 0..PREDICATES * CONSTANTS {
            certain = consequences(&rules, &consequences(&rules, &certain));
        }
        let possible = consequences(&rules, &certain);
        undefined += possible.len() - certain.len();

        let mut machine = Machine::new();
        crate::builtins::install(&mut machine);
        super::install(&mut machine);
        let negation = random.pick(&["tnot", "\\+"]);
        let text = rules
            .iter()
            .map(|rule| rule.text(negation))
            .collect::<String>()
            + "d(0). d(1). d(2).";
        for clause in load_text(&text)
            .predicates()
            .iter()
            .flat_map(|predicate| &predicate.clauses)
        {
            machine.consult_clause(Clause::clone(clause)).unwrap();
        }
        for predicate in 0..PREDICATES {
            let indicator = parse(&spell((predicate, 0)))
                .unwrap()
                .view()
                .indicator()
                .unwrap();
            machine
                .declare(indicator, Declaration::Tabled(true))
                .unwrap();
        }
        for _ in 0..5 {
            let goal = (random.below(PREDICATES), random.below(CONSTANTS + 2));
            let instances = possible
                .iter()
                .filter(|atom| atom.0 == goal.0 && (goal.1 >= CONSTANTS || atom.1 == goal.1));
            let expected: Vec<_> = instances
                .map(|atom| (spell(*atom), !certain.contains(atom)))
                .collect();
            assert_eq!(
                answers(&mut machine, goal),
                expected,
                "seed {seed}\n{text}\n?- {}",
                spell(goal)
            );
        }
    }
    assert!(undefined > 500, "too few programs have undefined atoms");
}
