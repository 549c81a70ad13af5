//! Why the evidence about a program does not hold.

use crate::check::program::Rejection;
use crate::report::verdict::stopped;

pub fn rejection(rejection: &Rejection) -> String {
    match rejection {
        Rejection::Stopped(stop) => format!("The checker {}.", stopped(*stop)),
        Rejection::UnknownLocation(name) => format!("The program has no location `{name}`."),
        Rejection::UnknownVariable(name) => format!("There is no variable `{name}` where it is used."),
        Rejection::UnknownPoint(name) => format!("An edge names `{name}`, which is no point."),
        Rejection::UnknownRule(label) => format!("An edge names `{label}`, which is no rule."),
        Rejection::UnknownTransition(number) => format!("The program has no transition {number}."),
        Rejection::PointTwice(name) => format!("Two points are called `{name}`."),
        Rejection::StartNotCovered(name) => {
            format!(
                "A run may start at `{name}` with any values, but no point there is without an invariant."
            )
        }
        Rejection::CycleWithoutPoint(name) => format!("`{name}` lies on a cycle that has no point."),
        Rejection::PathNotCovered { from, through } => {
            let numbers: Vec<_> = through.iter().map(usize::to_string).collect();
            format!(
                "From `{from}`, the transitions {} can be taken in a way that no edge stands for.",
                numbers.join(", ")
            )
        }
        Rejection::EdgeMisplaced(edge) => {
            format!("Edge {edge} leads to a point where its transitions do not end.")
        }
        Rejection::InvariantNotKept { edge, constraint } => {
            format!("Edge {edge} does not establish constraint {constraint} of its target's invariant.")
        }
        Rejection::RuleDoesNotFit { edge, rule } => {
            format!("{rule} does not have the points and arguments of edge {edge}.")
        }
        Rejection::ArcNotEntailed { edge, rule, constraint } => {
            format!("Edge {edge} does not entail constraint {constraint} of {rule}.")
        }
        Rejection::RuleMissing(edge) => format!("Edge {edge} lies on a cycle, but has no rule."),
        Rejection::NotAStart(name) => format!("No run starts at `{name}`."),
        Rejection::Disconnected(number) => {
            format!("Transition {number} does not leave the location where the run is.")
        }
        Rejection::Approximate(number) => {
            format!("Transition {number} allows more than the program does, so no run may rest on it.")
        }
        Rejection::NoSuchChoice(number) => {
            format!("Transition {number} is given a choice that it lacks, or one twice.")
        }
        Rejection::LegBlocked(leg) => format!("Leg {leg} of the path cannot be taken as often as it says."),
        Rejection::CycleNotClosed => "The cycle is empty, or does not end where it begins.".to_owned(),
        Rejection::OutsideRecurrentSet => "The path does not end in the recurrent set.".to_owned(),
        Rejection::CycleBlocked => {
            "The recurrent set does not ensure that the cycle can be taken.".to_owned()
        }
        Rejection::RecurrentSetLeft => "The cycle may leave the recurrent set.".to_owned(),
    }
}
