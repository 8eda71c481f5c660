//! LP-check (Shen, De Schreye and Voets, Definition 7).

use std::iter::successors;

use super::{Check, CheckInfo, Flag, Needs, Notes, Scene};
use crate::loops::branch::StepId;
use crate::loops::{Action, Likeness};
use crate::machine::Application;

pub const LP: CheckInfo = CheckInfo {
    name: "lp",
    catches: "r goals that each loop into the next by the same clause: every endless recursion",
    may_lose: "answers that need more than r rounds of a growing or repeating goal",
    costs: "a comparison with each ancestor of its predicate that runs the same clause",
    needs: Needs::Ancestors,
    default_action: Action::Stop,
    make: Some(|settings| {
        Box::new(Lp {
            repetitions: settings.repetitions,
            chains: Notes::default(),
        })
    }),
};

/// The longest chain that ends at a goal, for the clause that runs there.
#[derive(Clone, Copy, Default)]
struct Chain {
    links: usize,
    previous: Option<StepId>,
}

struct Lp {
    repetitions: usize,
    chains: Notes<Chain>,
}

impl Check for Lp {
    fn clause(&mut self, scene: &mut Scene, clause: &Application) -> Option<Flag> {
        if clause.is_fact {
            return None;
        }
        let mut best = Chain::default();
        for id in scene.kin() {
            scene.comparisons += 1;
            if scene.branch[id]
                .clause
                .as_ref()
                .is_none_or(|(applied, _)| *applied != clause.id)
            {
                continue;
            }
            let links = self.chains.get(id).links + 1;
            if links > best.links && loops_into(scene, id) {
                best = Chain {
                    links,
                    previous: Some(id),
                };
            }
            if best.links + 1 >= self.repetitions {
                break;
            }
        }
        self.chains.set(scene.id, best);
        (best.links + 1 >= self.repetitions).then(|| {
            let chain = successors(Some(scene.id), |&id| self.chains.get(id).previous);
            let mut steps: Vec<_> = chain.take(self.repetitions).collect();
            steps.reverse();
            Flag {
                likeness: Likeness::Expanded,
                steps,
            }
        })
    }
}

/// Whether the ancestor's symbol string is a projection of the goal's.
fn loops_into(scene: &Scene, ancestor: StepId) -> bool {
    let (earlier, later) = (scene.branch[ancestor].goal(), scene.step().goal());
    let mut rest = later.term.symbols().iter();
    earlier.size() <= later.size()
        && earlier
            .term
            .symbols()
            .iter()
            .all(|a| rest.any(|b| scene.constants.alike(scene.machine, a, b)))
}
