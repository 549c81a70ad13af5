//! Why the evidence about a program does not hold.

use crate::check::program::Rejection;
use crate::report::notation::foreign;
use crate::report::verdict::stopped;

pub fn rejection(rejection: &Rejection) -> String {
    match rejection {
        Rejection::Stopped(stop) => format!("The checker {}.", stopped(*stop)),
        Rejection::UnknownLocation(name) => format!("The program has no location `{}`.", foreign(name)),
        Rejection::UnknownVariable(name) => {
            format!("There is no variable `{}` where it is used.", foreign(name))
        }
        Rejection::UnknownPoint(name) => format!("An edge names `{}`, which is no point.", foreign(name)),
        Rejection::UnknownRule(label) => format!("An edge names `{}`, which is no rule.", foreign(label)),
        Rejection::UnknownTransition(number) => format!("The program has no transition {number}."),
        Rejection::PointTwice(name) => format!("Two points are called `{}`.", foreign(name)),
        Rejection::StartNotCovered(name) => {
            format!(
                "A run may start at `{}` with any values, but no point there is without an invariant.",
                foreign(name)
            )
        }
        Rejection::CycleWithoutPoint(name) => {
            format!("`{}` lies on a cycle that has no point.", foreign(name))
        }
        Rejection::PathNotCovered { from, through } => {
            let numbers: Vec<_> = through.iter().map(usize::to_string).collect();
            format!(
                "From `{}`, the transitions {} can be taken in a way that no edge stands for.",
                foreign(from),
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
            format!("{} does not have the points and arguments of edge {edge}.", foreign(rule))
        }
        Rejection::ArcNotEntailed { edge, rule, constraint } => {
            format!("Edge {edge} does not entail constraint {constraint} of {}.", foreign(rule))
        }
        Rejection::RuleMissing(edge) => format!("Edge {edge} lies on a cycle, but has no rule."),
        Rejection::NotAStart(name) => format!("No run starts at `{}`.", foreign(name)),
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
