//! The subsumption check of Bol, Apt and Klop, on resultants and multisets (Shen, Yuan and You,
//! section 5.2). The search for a substitution is bounded, and past the bound nothing is flagged.

use super::lists::Lists;
use super::resultant::resultant;
use super::{Check, CheckInfo, Flag, Needs, Scene};
use crate::loops::{Action, Likeness};
use crate::relation::Matcher;
use crate::term::Term;

pub const SUBSUMPTION: CheckInfo = CheckInfo {
    name: "subsumption",
    catches: "a derivation that still has to prove all that it had to earlier, and perhaps more",
    may_lose: "nothing, if the program is pure",
    costs: "a comparison of all the pending goals with each earlier step, and bodies are interpreted",
    needs: Needs::PendingGoals,
    default_action: Action::Stop,
    make: Some(|_| Box::new(Subsumption::default())),
};

/// The matches tried for each goal of the later node.
const TRIES_PER_GOAL: usize = 64;

#[derive(Default)]
struct Subsumption {
    nodes: Lists,
}

impl Check for Subsumption {
    fn goal(&mut self, scene: &mut Scene) -> Option<Flag> {
        let (node, nodes) = (resultant(scene), &mut self.nodes);
        nodes.file(scene.ancestry(), scene.id, 0, node);
        let node = nodes.term(scene.id)?.view();
        let parts: Vec<Term> = node.args().collect();
        scene.find(Likeness::MoreGoals, nodes.earlier(), |scene, earlier| {
            nodes.term(earlier).is_some_and(|earlier| {
                scene.machine.charge(parts.len());
                earlier.view().size() <= node.size() && subsumes(earlier.view(), &parts)
            })
        })
    }

    fn sees_every_goal(&self) -> bool {
        true
    }

    fn bytes(&self) -> usize {
        self.nodes.bytes()
    }
}

/// Whether one substitution maps the earlier node's first part onto the later one's, and each of its
/// other parts onto a part of its own.
fn subsumes(earlier: Term, later: &[Term]) -> bool {
    let earlier: Vec<Term> = earlier.args().collect();
    let mut matcher = Matcher::default();
    if earlier.len() > later.len() || !matcher.extend(earlier[0], later[0]) {
        return false;
    }
    let (mut used, mut chosen) = (vec![false; later.len()], Vec::new());
    let mut candidate = 1;
    for _ in 0..TRIES_PER_GOAL * later.len() {
        let Some(&goal) = earlier.get(1 + chosen.len()) else {
            return true;
        };
        let Some(free) = (candidate..later.len()).find(|&part| !used[part]) else {
            let Some((last, mark)) = chosen.pop() else {
                return false;
            };
            matcher.undo(mark);
            (used[last], candidate) = (false, last + 1);
            continue;
        };
        let mark = matcher.mark();
        if matcher.extend(goal, later[free]) {
            chosen.push((free, mark));
            (used[free], candidate) = (true, 1);
        } else {
            matcher.undo(mark);
            candidate = free + 1;
        }
    }
    false
}
