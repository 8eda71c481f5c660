//! What to print for a survey of many modes.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::job::{Emit, Format, Job, Output, Status};
use crate::analysis::{Extent, Hazard, Memory, News, Outcome, Plan, Problem, Summary, survey};
use crate::report::{summary, verdict, visible};

impl Job<'_> {
    pub(super) fn survey(
        &self,
        name: &str,
        problem: &Problem,
        extent: Extent,
        memory: &mut Memory,
        emit: Emit,
    ) {
        let plan = Plan {
            extent,
            strategy: self.strategy,
            timeout: self.timeout,
            interrupt: self.interrupt.clone(),
        };
        let (mut caveats, mut reused, mut is_clear) = (BTreeSet::new(), 0, false);
        survey(problem, &plan, memory, &mut |news| match news {
            News::Hazards(all) => {
                let is_shown =
                    |it: &&Hazard| extent == Extent::Called || it.verdict.outcome.loops();
                let shown: Vec<_> = all.iter().filter(is_shown).collect();
                caveats.extend(
                    shown
                        .iter()
                        .flat_map(|it| it.verdict.assumes.iter().cloned()),
                );
                is_clear = shown.is_empty();
                is_clear || emit(self.hazards(name, problem, &shown, extent))
            }
            News::Summary {
                summary,
                done,
                total,
                is_reused,
            } => {
                caveats.extend(summary::caveats(summary).cloned());
                reused += usize::from(is_reused);
                emit(Output {
                    progress: Some((done, total)),
                    ..self.summary(name, problem, summary)
                })
            }
        });
        let mut text = String::new();
        if self.format != Format::Json && !self.is_interrupted() {
            let indent = if let Extent::Predicate(_) = extent {
                "  "
            } else {
                ""
            };
            if is_clear {
                text += &summary::hazards(&[], &problem.operators, self.paint);
            }
            let reused = (reused > 0)
                .then(|| format!("unchanged since the last analysis: {reused} of the predicates"));
            for line in caveats.into_iter().chain(reused) {
                let _ = writeln!(text, "{indent}{}", self.paint.dim(&visible(&line)));
            }
        }
        emit(Output {
            text,
            ..Output::default()
        });
    }

    fn hazards(
        &self,
        name: &str,
        problem: &Problem,
        hazards: &[&Hazard],
        extent: Extent,
    ) -> Output {
        let line =
            |it: &&Hazard| format!("{}\n", verdict::json_hazard(name, it, &problem.operators));
        let text = match self.format {
            Format::Json => hazards.iter().map(line).collect(),
            _ if extent == Extent::Called => {
                summary::hazards(hazards, &problem.operators, self.paint)
            }
            _ => summary::hazards(hazards, &problem.operators, self.paint) + "\n",
        };
        // Beside every mode's verdict they leave the status alone, so that it is the same in each format.
        let statuses = hazards.iter().map(|it| Status::of(it.verdict.outcome));
        let status = statuses.max().filter(|_| extent == Extent::Called);
        Output {
            text,
            status: status.unwrap_or_default(),
            ..Output::default()
        }
    }

    fn summary(&self, name: &str, problem: &Problem, found: &Summary) -> Output {
        let (operators, modes, mut text) = (&problem.operators, found.modes(), String::new());
        let outcomes: Vec<_> = modes.iter().map(|it| found.outcome(it)).collect();
        match self.format {
            Format::Json => modes.iter().for_each(|mode| {
                let _ = writeln!(
                    text,
                    "{}",
                    verdict::json(name, &found.verdict(mode, operators), operators)
                );
            }),
            Format::Termcomp => {
                let is_sure = found
                    .conditions(true)
                    .iter()
                    .any(|it| !it.mode.contains(&true));
                let all_end = is_sure
                    || found.is_complete() && outcomes.iter().all(|&it| it == Outcome::Terminating);
                let refuted = outcomes
                    .iter()
                    .copied()
                    .find(|&it| it == Outcome::NonTerminating);
                let outcome = refuted.or(all_end.then_some(Outcome::Terminating));
                let answer = verdict::competition_answer(outcome.unwrap_or(Outcome::Unknown));
                text = format!("{answer}\n{}", summary::text(found, operators));
            }
            Format::Text => text = summary::text(found, operators),
        }
        let status = outcomes
            .into_iter()
            .map(Status::of)
            .max()
            .unwrap_or_default();
        Output {
            text,
            status,
            ..Output::default()
        }
    }
}
