//! Marks an answer. Nothing is compared with a stored solution: any right answer passes, and a wrong one gets a reason.

use serde::{Deserialize, Serialize};

use super::{Answer, Claim, Exercise, Property, Task};
use crate::analysis::Input;
use crate::assess::Assessment;
use crate::budget::{Budget, Stop};
use crate::link::Draft;
use crate::proof::resolve::Names;
use crate::proof::{LevelMapping, Proof, RunStep, Verdict};
use crate::prove::given::Given;
use crate::prove::{Method, Options, Switches, prove};
use crate::report::{self, Words, notation, practice};
use crate::system::{Constraint, Rule, RuleId, System, flow};
use crate::{check, decide, say};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    /// Of the exercise's points.
    pub percent: u32,
    pub reason: Words,
}

impl Mark {
    pub fn passes(&self) -> bool {
        self.percent == 100
    }
}

/// Both sides are marks, so that `?` can end the marking early.
type Marked = Result<Mark, Mark>;

fn right(reason: Words) -> Marked {
    Ok(Mark { percent: 100, reason })
}

fn short(percent: u32, reason: Words) -> Mark {
    Mark { percent, reason }
}

fn stopped(stop: Stop) -> Mark {
    short(0, say!("The answer could not be judged: the search {}.", report::verdict::stopped(stop)))
}

fn read(text: &str) -> Result<System, Mark> {
    Input::plain_rules(text)
        .ok_or_else(|| {
            short(
                0,
                say!("This exercise needs rules that only compare variables, not a program or arithmetic."),
            )
        })?
        .map(|rules| rules.system)
        .map_err(|errors| short(0, say!("The rules cannot be read: {}.", errors[0].located(text))))
}

pub fn mark(exercise: &Exercise, answer: &Answer, budget: &Budget) -> Mark {
    let system = || read(&exercise.text);
    let marked = match (&exercise.task, answer) {
        (Task::Verdict | Task::Outcome, &Answer::Claim(claim)) => mark_claim(exercise, claim, budget),
        (Task::Mapping(wanted), Answer::Mapping(draft)) => {
            system().and_then(|system| mark_mapping(&system, wanted, draft, budget))
        }
        (Task::Anchors(mapping), Answer::Anchors(picked)) => {
            system().and_then(|system| mark_anchors(&system, mapping, picked, budget))
        }
        (Task::Run, Answer::Run(rows)) => system().and_then(|system| mark_run(&system, rows, budget)),
        (&Task::Repair(edits), Answer::Text(text)) => {
            system().and_then(|system| mark_repair(&system, &read(text)?, edits, budget))
        }
        (&Task::Write(property), Answer::Text(text)) => {
            read(text).and_then(|system| mark_property(&system, property, budget))
        }
        _ => Err(short(0, say!("This is an answer to another kind of exercise."))),
    };
    marked.unwrap_or_else(|mark| mark)
}

/// What is true of the exercise's text, as finely as it asks, and why.
pub(super) fn truth(exercise: &Exercise, budget: &Budget) -> Option<(Claim, Words)> {
    let analysis = Input::read(&exercise.text).ok()?.analyse(
        &Options::default(),
        &Given::default(),
        budget,
        &mut |_| {},
    );
    let claim = match (analysis.verdict(), &exercise.task) {
        (Verdict::Maybe, _) => return None,
        (Verdict::No, _) => Claim::Endless,
        (_, Task::Verdict) => Claim::Terminates,
        _ if analysis.proof.in_mcnp()? => Claim::InMcnp,
        _ => Claim::BeyondMcnp,
    };
    let first_gap = analysis.proof.mapping_at(0).filter(|_| claim != Claim::Endless).map(|step| {
        say!(" The first [gap] is {}.", notation::gap_in_brief(&analysis.rules.system, &step.mapping))
    });
    let summary = analysis.summary();
    Some((claim, say!("{}. {}{}", summary.title, summary.detail, first_gap.unwrap_or_default())))
}

fn mark_claim(exercise: &Exercise, claim: Claim, budget: &Budget) -> Marked {
    let (truth, why) = truth(exercise, budget).ok_or_else(|| {
        short(0, say!("The answer could not be judged: the prover did not settle this exercise."))
    })?;
    match (claim, truth) {
        _ if claim == truth => right(why),
        (Claim::Endless, _) | (_, Claim::Endless) => Err(short(0, why)),
        _ => Err(short(50, why)),
    }
}

fn mark_mapping(system: &System, wanted: &[RuleId], draft: &Draft, budget: &Budget) -> Marked {
    let scc = system.first_scc();
    let mapping =
        Names::new(system).surviving_mapping(draft.pair(), &draft.mapping, &flow::points_of(system, &scc));
    let is_complete = mapping.pair.is_compatible() && mapping.is_complete();
    let assessment = Assessment::new(system, &scc, mapping, budget).map_err(stopped)?;
    let standing = practice::standing(system, &assessment);
    let missed = wanted.iter().find(|rule| !assessment.anchors.contains(rule));
    let about = |rule: RuleId| {
        say!(
            "{} {}: {}",
            &standing,
            notation::label(system, rule),
            report::rule::explanation(system, &assessment, rule)
        )
    };
    match (assessment.unoriented().first(), missed) {
        _ if !is_complete => Err(short(0, standing.clone())),
        (Some(&rule), _) => Err(short(0, about(rule))),
        // The same position in both sets orients much and proves nothing, so orientation alone earns nothing.
        _ if assessment.strict.is_empty() => Err(short(0, standing.clone())),
        _ if assessment.anchors.is_empty() => Err(short(50, about(assessment.strict[0]))),
        (_, Some(&rule)) => Err(short(
            75,
            say!(
                "{} But {} was asked for. {}",
                &standing,
                notation::label(system, rule),
                report::rule::anchorage(system, &assessment, rule)
            ),
        )),
        _ => right(standing.clone()),
    }
}

fn mark_anchors(system: &System, mapping: &LevelMapping, picked: &[String], budget: &Budget) -> Marked {
    let assessment =
        Assessment::new(system, &system.first_scc(), mapping.clone(), budget).map_err(stopped)?;
    let picked = Names::new(system).known_rules(picked);
    let mistakes =
        [flow::without(&picked, &assessment.anchors), flow::without(&assessment.anchors, &picked)].concat();
    let Some(&mistake) = mistakes.first() else {
        return right(if picked.is_empty() {
            say!("No rule is an anchor.")
        } else {
            say!("The anchors are exactly {}.", notation::rules(system, &picked))
        });
    };
    let found = picked.iter().filter(|rule| assessment.anchors.contains(rule)).count();
    let why = match assessment.judgements.contains_key(&mistake) {
        true => Words::sentences([
            report::rule::explanation(system, &assessment, mistake),
            if assessment.unoriented().is_empty() {
                Words::default()
            } else {
                practice::standing(system, &assessment)
            },
        ]),
        false => say!("It is not in this SCC."),
    };
    Err(short(
        (100 * found / (found + mistakes.len())) as u32,
        say!("Look again at {}. {}", notation::label(system, mistake), why),
    ))
}

/// `3`, `k`, `2 - k`, `-2k + 1` or `2*k`, as (base, slope).
fn linear(text: &str) -> Option<(i64, i64)> {
    let compact: String =
        text.chars().filter(|character| !character.is_whitespace() && !"*·×".contains(*character)).collect();
    let signed = compact.replace(['−', '–'], "-").replace("+-", "-").replace('-', "+-");
    signed.strip_prefix('+').unwrap_or(&signed).split('+').try_fold((0i64, 0i64), |(base, slope), term| {
        match term.strip_suffix(['k', 'K']) {
            Some("") => Some((base, slope.checked_add(1)?)),
            Some("-") => Some((base, slope.checked_sub(1)?)),
            Some(factor) => Some((base, slope.checked_add(factor.parse().ok()?)?)),
            None => Some((base.checked_add(term.parse().ok()?)?, slope)),
        }
    })
}

fn mark_run(system: &System, rows: &[(String, String)], budget: &Budget) -> Marked {
    let rule = |(label, _): &(String, String)| {
        system
            .rule_labelled(label)
            .ok_or_else(|| short(0, say!("There is no rule labelled {}.", label.as_str())))
    };
    let cycle: Vec<RuleId> = rows.iter().map(rule).collect::<Result<_, _>>()?;
    let meets = cycle
        .iter()
        .zip(cycle.iter().cycle().skip(1))
        .all(|(&one, &next)| system[one].target == system[next].source);
    let cycle_is_right = meets && decide::cycle::is_endless(system, &cycle, budget).map_err(stopped)?;
    let fails = |reason: Words| match cycle_is_right {
        true => short(50, say!("These rules can repeat for ever, but not with these values. {}", reason)),
        false if meets && !cycle.is_empty() => {
            short(0, say!("No values let {} repeat for ever. {}", notation::path(system, &cycle), reason))
        }
        false => short(0, reason),
    };
    let mut run = Vec::new();
    for (&rule, (_, state)) in cycle.iter().zip(rows) {
        let values = state
            .trim()
            .trim_start_matches('(')
            .trim_end_matches(')')
            .split([',', ';'])
            .filter(|value| !value.trim().is_empty());
        let value = |text: &str| {
            linear(text).ok_or_else(|| fails(say!("\"{}\" is not of the form 3, k or 1 − 2k.", text.trim())))
        };
        let (base, slope): (Vec<_>, _) =
            values.map(value).collect::<Result<Vec<_>, _>>()?.into_iter().unzip();
        if base.len() != system[rule].source_arity() {
            return Err(fails(say!(
                "The state before {} needs {}.",
                notation::label(system, rule),
                notation::count(system[rule].source_arity(), "value")
            )));
        }
        run.push(RunStep { rule, base, slope });
    }
    check::run::check(system, &run)
        .map_err(|rejection| fails(report::rejection::words(system, &rejection)))?;
    right(say!("Every constraint holds in every round, so this run never ends."))
}

fn decided(system: &System, options: &Options, budget: &Budget) -> Result<Proof, Mark> {
    let proof = prove(system, options, budget);
    let stop = proof.aborts().find_map(|abort| {
        if let crate::proof::AbortCause::Stopped(stop) = abort.cause { Some(stop) } else { None }
    });
    match stop.or(budget.poll().err()) {
        Some(stop) if proof.verdict() != Verdict::No => Err(stopped(stop)),
        _ => Ok(proof),
    }
}

fn described(system: &System, proof: &Proof) -> Words {
    let summary = report::verdict::summary(system, proof);
    say!("{}. {}", summary.title, summary.detail)
}

/// A rule that never fires, or no cycle at all, would make any system terminate.
fn without_cheating(system: &System) -> Result<(), Mark> {
    match system.rule_ids().find(|&rule| !system[rule].is_satisfiable()) {
        Some(rule) => Err(short(
            0,
            say!("{} can never fire. Every rule must stay satisfiable.", notation::label(system, rule)),
        )),
        None if system.first_scc().is_empty() => Err(short(0, say!("The rules need a cycle."))),
        None => Ok(()),
    }
}

/// The number of pairs of nodes between which the two rules write something else.
fn edits_between(before: &Rule, after: &Rule) -> usize {
    let only_in = |one: &Rule, other: &Rule| {
        one.constraints()
            .iter()
            .filter(|each| !other.constraints().contains(each))
            .copied()
            .collect::<Vec<_>>()
    };
    let pair = |each: Constraint| (each.greater.min(each.smaller), each.greater.max(each.smaller));
    let mut pairs: Vec<_> =
        only_in(before, after).into_iter().chain(only_in(after, before)).map(pair).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs.len()
}

fn mark_repair(original: &System, repaired: &System, allowed: usize, budget: &Budget) -> Marked {
    let shape = |system: &System, rule: &Rule| {
        [rule.source, rule.target].map(|point| (system[point].name.clone(), system[point].arity()))
    };
    let mut edits = 0;
    for before in &original.rules {
        let after = repaired.rule_labelled(&before.label).map(|rule| &repaired[rule]);
        let after = after.filter(|after| {
            shape(repaired, after) == shape(original, before) && repaired.rules.len() == original.rules.len()
        });
        edits += edits_between(
            before,
            after.ok_or_else(|| {
                short(0, say!("Change only constraints: keep the rules, their labels, points and arguments."))
            })?,
        );
    }
    without_cheating(repaired)?;
    let proof = decided(repaired, &Options::with_method(Method::Closure), budget)?;
    match proof.verdict() {
        Verdict::Yes if edits <= allowed => {
            right(say!("With {}, the system terminates.", notation::count(edits, "edit")))
        }
        Verdict::Yes => Err(short(
            50,
            say!(
                "It terminates, but that took {}, and the limit is {}.",
                notation::count(edits, "edit"),
                allowed
            ),
        )),
        _ => Err(short(0, described(repaired, &proof))),
    }
}

pub(super) fn mark_property(system: &System, property: Property, budget: &Budget) -> Marked {
    without_cheating(system)?;
    let proof = decided(system, &Options::default(), budget)?;
    let description = described(system, &proof);
    let mut switches = Switches::default();
    let needed = match (property, proof.verdict(), proof.in_mcnp()) {
        (Property::Endless, Verdict::No, _)
        | (Property::InMcnp, _, Some(true))
        | (Property::BeyondMcnp, Verdict::Yes, Some(false)) => return right(description),
        (Property::NeedsTags, _, Some(true)) => {
            switches.tags = false;
            say!("[tags|tag]")
        }
        (Property::Needs(order), _, Some(true)) => {
            switches.orders[order as usize] = false;
            notation::order(order)
        }
        (_, Verdict::Yes, _) if property != Property::Endless => return Err(short(25, description)),
        _ => return Err(short(0, description)),
    };
    let restricted =
        decided(system, &Options { method: Method::Mcnp, switches, ..Options::default() }, budget)?;
    match restricted.mapping_at(0).filter(|_| restricted.verdict() == Verdict::Yes) {
        Some(step) => Err(short(
            25,
            say!(
                "It is in MCNP even without {}, starting with the gap {}.",
                needed,
                notation::gap_in_brief(system, &step.mapping)
            ),
        )),
        None => right(say!("It is in MCNP, and has no proof without {}.", needed)),
    }
}
