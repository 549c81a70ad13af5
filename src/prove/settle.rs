//! What happens to one popped SCC: in which order the SAT search and the complete test get their turns.
//!
//! A small SCC gets the paper's order, so that its steps can be taught. On a large one, refuting every pair
//! of orders is the slow case, so the complete test goes first: an endless run makes that search pointless.

use super::{Event, Method, Options, Switches};
use crate::budget::{Budget, Stop};
use crate::decide::{self, Decision};
use crate::proof::{Abort, AbortCause, Attempt, ClosureStep, Ending, Entry, MappingStep};
use crate::search::{self, Component, Effort, Encoding};
use crate::system::{RuleId, System};

/// Up to this many possible arcs between the rows of its rules, an SCC is small.
const SMALL_SCC_ARCS: usize = 150;
/// What the complete test may spend while there is still hope of a level mapping.
const EARLY_COMPOSITIONS: u64 = 20_000;
/// What one SAT call may spend while the complete test has not had its full turn.
const EARLY_EFFORT: Effort = Effort(1 << 20);

pub(super) enum Settled {
    Entry(Entry),
    Ending(Ending),
}

pub(super) struct Settler<'a> {
    pub system: &'a System,
    pub options: &'a Options,
    pub budget: &'a Budget<'a>,
    pub observe: &'a mut dyn FnMut(Event),
}

/// The SAT search on one SCC, which can be paused and taken up again.
struct Search<'a> {
    component: Component<'a>,
    open: Vec<Attempt>,
    refuted: Vec<Attempt>,
    stop: Option<Stop>,
}

impl Settler<'_> {
    fn looks_ahead(&self, scc: &[RuleId]) -> bool {
        let arcs: usize =
            scc.iter().map(|&rule| self.system[rule].source_arity() * self.system[rule].target_arity()).sum();
        self.options.method == Method::Auto && arcs > SMALL_SCC_ARCS
    }

    /// In a large system, puts an SCC with a short endless cycle on top, so that no hard one is worked on in vain.
    pub fn endless_on_top(&self, stack: &mut [Vec<RuleId>]) {
        if stack.len() > 1 && stack.iter().any(|scc| self.looks_ahead(scc)) {
            let is_endless = |scc: &Vec<RuleId>| {
                matches!(decide::cycle::short_endless(self.system, scc, self.budget), Ok(Some(_)))
            };
            if let Some(index) = stack.iter().rposition(is_endless) {
                stack[index..].rotate_left(1);
            }
        }
    }

    pub fn settle(&mut self, scc: &[RuleId]) -> Settled {
        let Options { method, encoding, switches } = *self.options;
        let open = if method == Method::Closure {
            Vec::new()
        } else {
            encoding.attempts(&switches.pairs(), switches.tags)
        };
        let mut search =
            Search { component: Component::new(self.system, scc), open, refuted: Vec::new(), stop: None };
        let mapping = |step| Settled::Entry(Entry::Mapping(step));
        let mut decision = Err(Stop::Effort);
        if self.looks_ahead(scc) {
            if let Ok(Some(cycle)) = decide::cycle::short_endless(self.system, scc, self.budget) {
                return self.conclude(search, Ok(Decision::Endless(cycle)));
            }
            let is_plain = |attempt: Attempt| !attempt.tagged && !attempt.pair.has_multiset();
            if let Some(step) = self.search(&mut search, EARLY_EFFORT, is_plain) {
                return mapping(step);
            }
            decision = self.decide(scc, EARLY_COMPOSITIONS);
            if matches!(decision, Ok(Decision::Endless(_))) {
                return self.conclude(search, decision);
            }
        }
        // One pair that is hard to refute must not hide the next, which may be easy to satisfy.
        let mut effort = if encoding == Encoding::Tuned { EARLY_EFFORT } else { Effort::UNLIMITED };
        if let Some(step) = self.search(&mut search, effort, |_| true) {
            return mapping(step);
        }
        let decision = (method != Method::Mcnp).then(|| decision.or_else(|_| self.decide(scc, u64::MAX)));
        while matches!(decision, None | Some(Err(Stop::Memory)))
            && search.stop == Some(Stop::Effort)
            && !search.open.is_empty()
        {
            effort = Effort(effort.0.saturating_mul(8));
            if let Some(step) = self.search(&mut search, effort, |_| true) {
                return mapping(step);
            }
        }
        match decision {
            Some(decision) => self.conclude(search, decision),
            None => Settled::Ending(Ending::Open(self.abort(search), None)),
        }
    }

    /// Works through the wanted open attempts. One that is cut short stays open.
    fn search(
        &mut self,
        search: &mut Search,
        effort: Effort,
        wanted: impl Fn(Attempt) -> bool,
    ) -> Option<MappingStep> {
        for attempt in search.open.clone().into_iter().filter(|&attempt| wanted(attempt)) {
            (self.observe)(Event::Trying(attempt));
            match search::find(&search.component, self.options.encoding, attempt, effort, self.budget) {
                Ok(Some(step)) => return Some(MappingStep { refuted: search.refuted.clone(), ..step }),
                Ok(None) => {
                    search.refuted.push(attempt);
                    // What tags cannot do cannot be done without them.
                    search
                        .open
                        .retain(|other| other.pair != attempt.pair || (other.tagged && !attempt.tagged));
                }
                Err(stop) => {
                    search.stop = Some(stop);
                    if stop != Stop::Effort {
                        return None;
                    }
                }
            }
        }
        None
    }

    fn decide(&mut self, scc: &[RuleId], compositions: u64) -> Result<Decision, Stop> {
        decide::decide(self.system, scc, compositions, self.budget, &mut |graphs| {
            (self.observe)(Event::Composing(graphs))
        })
    }

    fn abort(&self, search: Search) -> Abort {
        let cause = match search.stop {
            _ if self.options.method == Method::Closure => AbortCause::NotSearched,
            _ if search.open.is_empty() && self.options.switches == Switches::default() => {
                AbortCause::NotInMcnp
            }
            _ if search.open.is_empty() => AbortCause::SwitchedOff,
            Some(stop) => AbortCause::Stopped(stop),
            None => AbortCause::Endless,
        };
        Abort { scc: search.component.rules.to_vec(), refuted: search.refuted, cause }
    }

    fn conclude(&self, search: Search, decision: Result<Decision, Stop>) -> Settled {
        let abort = self.abort(search);
        Settled::Ending(match decision {
            Ok(Decision::Terminates(blocks)) => {
                return Settled::Entry(Entry::Closure(ClosureStep { abort, blocks }));
            }
            Ok(Decision::Endless(cycle)) => match decide::endless_run(self.system, &cycle, self.budget) {
                // The checker refuses an empty run, so a cycle without numbers ends as MAYBE.
                Ok(run) => Ending::Endless(abort, run.unwrap_or_default()),
                Err(stop) => Ending::Open(abort, Some(stop)),
            },
            Err(stop) => Ending::Open(abort, Some(stop)),
        })
    }
}
