//! The reports on one query, one for each check and place.

use rustc_hash::FxHashMap;

use super::describe::place;
use super::{Action, Ending, Findings, Listener, LoopReport, LoopStatistics};
use crate::machine::{Machine, ProcedureId, SiteId};
use crate::term::FlatTerm;

/// What a goal calls, and where it was written.
pub type Place = (ProcedureId, Option<SiteId>);

pub struct ReportLog {
    pub listener: Box<dyn Listener>,
    pub statistics: LoopStatistics,
    pub reports: Vec<LoopReport>,
    query: FlatTerm,
    by_site: FxHashMap<(&'static str, ProcedureId, Option<SiteId>), usize>,
    /// The report of the latest error that was raised for a proved loop.
    raised: Option<usize>,
    /// Whether the listener has yet to hear of that one, if the program goes on.
    untold: bool,
}

impl ReportLog {
    pub fn new(listener: Box<dyn Listener>, query: &FlatTerm) -> ReportLog {
        ReportLog {
            listener,
            query: query.clone(),
            statistics: LoopStatistics::default(),
            reports: Vec::new(),
            by_site: FxHashMap::default(),
            raised: None,
            untold: false,
        }
    }

    /// The report that a check has already made on a place.
    pub fn find(
        &self,
        machine: &Machine,
        check: &'static str,
        (called, site): Place,
    ) -> Option<usize> {
        let known = self.by_site.get(&(check, called, site)).copied();
        // One written goal has a site for each way in which its clause was compiled.
        known.or_else(|| {
            let here = place(machine, site);
            let same = |&(other, procedure, site): &_| {
                other == check && procedure == called && place(machine, site) == here
            };
            self.by_site
                .iter()
                .find_map(|(key, &index)| same(key).then_some(index))
        })
    }

    pub fn add(&mut self, (called, site): Place, report: LoopReport) -> usize {
        self.by_site
            .insert((report.check, called, site), self.reports.len());
        self.reports.push(LoopReport {
            query: Some(self.query.clone()),
            ..report
        });
        self.reports.len() - 1
    }

    /// Notes that a proved loop raises its error.
    pub fn raise(
        &mut self,
        machine: &mut Machine,
        place: Place,
        report: impl FnOnce(&mut Machine) -> LoopReport,
    ) {
        self.go_on(machine);
        let known = self
            .find(machine, "auto", place)
            .inspect(|&index| self.reports[index].times += 1);
        self.untold = known.is_none();
        self.raised = Some(known.unwrap_or_else(|| self.add(place, report(machine))));
    }

    /// Notes that the query is still running, so any such error was caught.
    pub fn go_on(&mut self, machine: &mut Machine) {
        if let (true, Some(index)) = (std::mem::take(&mut self.untold), self.raised) {
            self.listener.warn(machine, &self.reports[index]);
        }
    }

    pub fn close(
        mut self,
        machine: &mut Machine,
        ending: Ending,
        suspicion: Option<LoopReport>,
    ) -> Findings {
        let stopped = |report: &LoopReport| report.check != "auto" && report.action == Action::Stop;
        match self
            .raised
            .filter(|_| ending == Ending::Loop && !self.reports.last().is_some_and(stopped))
        {
            Some(index) => self.reports[index..].rotate_left(1),
            None => self.go_on(machine),
        }
        self.reports.extend(suspicion);
        Findings {
            loops: self.reports,
            statistics: self.statistics,
        }
    }
}
