//! What is known of all the modes of a predicate: a few findings, and what follows from them.
//!
//! By Theorem 4 of Shen et al., a pure predicate that terminates with some inputs does so with more.
//! For any other, a proof covers just the modes that it was made for, and the rule only predicts.

use super::nontermination::Diverges;
use super::{Outcome, Query, Verdict};
use crate::arrange::Arrange;
use crate::syntax::Operators;
use crate::term::{Builder, FlatTerm, Indicator, Symbol, Term};

/// Up to this arity every mode gets a verdict.
const MAX_COMPLETE_ARITY: u32 = 10;
/// Up to this arity a mode is analysed unless a proof covers it.
pub const SMALL_ARITY: u32 = 4;

/// For each argument, whether it is an input.
pub type Mode = Vec<bool>;

/// For each argument, whether it must be an input, must be an output, or may be either.
pub type Condition = Vec<Option<bool>>;

#[derive(Clone)]
pub struct Finding {
    pub mode: Mode,
    /// The modes for which the verdict is proved, if it is.
    pub covers: Condition,
    pub verdict: Verdict,
}

impl Finding {
    pub fn proves(&self, mode: &Mode) -> bool {
        let mut pairs = self.covers.iter().zip(mode);
        self.verdict.outcome.is_proved()
            && pairs.all(|(it, given)| it.is_none_or(|it| it == *given))
    }

    /// Whether it proves termination only while some argument is unbound.
    fn needs_outputs(&self) -> bool {
        self.verdict.outcome == Outcome::Terminating && self.covers.contains(&Some(false))
    }

    fn suggests(&self, mode: &Mode) -> bool {
        match self.verdict.outcome {
            outcome if outcome.ends() => !self.needs_outputs() && is_within(&self.mode, mode),
            outcome => outcome.loops() && is_within(mode, &self.mode),
        }
    }
}

#[derive(Clone)]
pub struct Summary {
    pub predicate: Indicator,
    pub pure: bool,
    pub findings: Vec<Finding>,
    /// The witnesses that a caller's proof may build on.
    pub(super) lemmas: Vec<Diverges>,
}

impl Summary {
    /// All of them, or if they are too many the extreme ones and those analysed. Inputs come first.
    pub fn modes(&self) -> Vec<Mode> {
        let arity = self.predicate.arity as usize;
        if self.is_complete() {
            let numbered = |bits: usize| (0..arity).rev().map(|it| bits >> it & 1 == 1).collect();
            return (0..1 << arity).rev().map(numbered).collect();
        }
        let single = |input, one| (0..arity).map(|it| (it == one) == input).collect();
        let singles = (0..=arity.min(100)).flat_map(|one| [single(true, one), single(false, one)]);
        let analysed = self.findings.iter().map(|it| it.mode.clone());
        let ends = [vec![true; arity], vec![false; arity]];
        let mut modes: Vec<Mode> = singles.chain(analysed).chain(ends).collect();
        modes.arrange_by(|one, other| other.cmp(one));
        modes.dedup();
        modes
    }

    /// Whether [`Summary::modes`] are all that there are.
    pub fn is_complete(&self) -> bool {
        self.predicate.arity <= MAX_COMPLETE_ARITY
    }

    /// The finding that says most about a mode.
    pub fn source(&self, mode: &Mode) -> Option<&Finding> {
        let all = || self.findings.iter();
        let own = all().rfind(|it| it.mode == *mode);
        let distance = |it: &&Finding| it.mode.iter().zip(mode).filter(|it| it.0 != it.1).count();
        let extends = self.pure || self.predicate.arity > SMALL_ARITY;
        (own.filter(|it| it.verdict.outcome.is_proved()))
            .or_else(|| all().find(|it| it.proves(mode)))
            .or(own.filter(|it| it.verdict.outcome != Outcome::Unknown))
            .or_else(|| {
                all()
                    .filter(|it| extends && it.suggests(mode))
                    .min_by_key(distance)
            })
            .or(own)
    }

    pub fn outcome(&self, mode: &Mode) -> Outcome {
        match self.source(mode) {
            Some(source) if source.proves(mode) => source.verdict.outcome,
            Some(source) => source.verdict.outcome.as_prediction(),
            None => Outcome::Unknown,
        }
    }

    pub fn verdict(&self, mode: &Mode, operators: &Operators) -> Verdict {
        let mut verdict = Verdict::unknown(&Query::of(self.predicate, |it| mode[it as usize]));
        let Some(found) = self.source(mode) else {
            let reason = "it was not analysed, and no mode that was says anything of it";
            verdict.reason = Some(reason.into());
            return verdict;
        };
        let (source, name) = (&found.verdict, found.verdict.query.text(operators));
        if found.mode == *mode {
            return source.clone();
        }
        if self.pure || found.proves(mode) {
            verdict.explanation.push(format!("it follows from {name}"));
            verdict.witness =
                (source.witness.as_ref()).map(|it| with_outputs_free(it.view(), mode));
            verdict.method = Some("implied");
        } else {
            verdict.explanation.push(format!(
                "it would follow from {name}, but for cuts and built-ins"
            ));
            verdict.method = Some("analogy");
        }
        Verdict {
            outcome: self.outcome(mode),
            location: source.location.clone(),
            assumes: source.assumes.clone(),
            ..verdict
        }
    }

    /// The least sets of inputs with which it ends, whatever else is an input too. A mode that ends
    /// because an argument is unbound where it must not be is no such news.
    pub fn conditions(&self, proved: bool) -> Vec<&Finding> {
        let accept = |outcome: Outcome| outcome.ends() && (outcome.is_proved() || !proved);
        let mut others = self.modes();
        others.retain(|mode| !accept(self.outcome(mode)));
        let holds = |it: &&Finding| {
            accept(it.verdict.outcome)
                && !(it.covers.contains(&Some(false)) && it.verdict.raises())
                && (self.is_complete() || !it.needs_outputs())
                && !others.iter().any(|other| is_within(&it.mode, other))
        };
        extremes(self.findings.iter().filter(holds).collect(), |other, it| {
            is_within(&other.mode, &it.mode)
        })
    }

    /// The findings that do not end, but for those that a like one with more inputs speaks for.
    pub fn failures(&self) -> Vec<&Finding> {
        let stands = |it: &&Finding| self.outcome(&it.mode) == it.verdict.outcome;
        let failing = self.findings.iter().filter(|it| !it.verdict.outcome.ends());
        extremes(failing.filter(stands).collect(), |other, it| {
            other.verdict.outcome == it.verdict.outcome && is_within(&it.mode, &other.mode)
        })
    }
}

/// Those that no other one covers, with the earlier inputs first.
fn extremes(mut all: Vec<&Finding>, covers: fn(&Finding, &Finding) -> bool) -> Vec<&Finding> {
    all.arrange_by(|one, other| other.mode.cmp(&one.mode));
    all.dedup_by_key(|it| it.mode.clone());
    let is_extreme = |it: &&Finding| {
        !all.iter()
            .any(|other| other.mode != it.mode && covers(other, it))
    };
    all.iter().copied().filter(is_extreme).collect()
}

fn is_within(fewer: &Mode, more: &Mode) -> bool {
    fewer.iter().zip(more).all(|(fewer, more)| fewer <= more)
}

fn with_outputs_free(witness: Term, mode: &Mode) -> FlatTerm {
    let mut builder = Builder::new();
    witness
        .indicator()
        .inspect(|it| builder.open(it.name, it.arity));
    for ((arg, &is_input), var) in witness.args().zip(mode).zip(0..) {
        match is_input {
            true => builder.term(arg),
            false => builder.leaf(Symbol::Var(var)),
        }
    }
    builder.finish().view().canonical()
}
