//! Changes of the text, and what a click in a picture means.

use mcnp::link::{Draft, Tab};
use mcnp::proof::Side;
use mcnp::report::Subject;
use mcnp::syntax::ast::Relation;
use mcnp::syntax::edit::{self, Edit};
use mcnp::system::{Constraint, Point, RuleId};

use super::App;

/// Adds the position to the draft's set, or takes it out.
pub fn toggle(draft: &mut Draft, point: &Point, side: Side, position: usize) {
    let record = draft.mapping.entry(point.name.clone()).or_default();
    let set = if side == Side::Low { &mut record.low } else { &mut record.high };
    match set.iter().position(|&each| each == position + 1) {
        Some(index) => drop(set.remove(index)),
        None => set.push(position + 1),
    }
}

impl App {
    pub(super) fn change_text(&mut self, text: String) {
        self.opening.note_edit(&self.document.text, &text);
        let document = self.document();
        (document.text, document.proof) = (text, document.proof.hand_made());
        self.follow_answer();
        self.analyse_again();
    }

    pub(super) fn rewrite(&mut self, text: String) {
        self.replacements += 1;
        self.change_text(text);
    }

    /// A program's rules have no text of their own, and some exercises fix theirs.
    pub fn may_edit_pictures(&self) -> bool {
        !self.is_text_locked() && self.shown.as_ref().is_some_and(|shown| shown.analysis.program.is_none())
    }

    pub(super) fn edit(&mut self, rule: RuleId, edit: Edit) {
        let Some(shown) = self.fresh().filter(|_| self.may_edit_pictures()) else { return };
        if let Some(splices) = edit::splices(&shown.text, &shown.analysis.rules, rule, edit) {
            self.rewrite(edit::apply(&shown.text, &splices));
        }
    }

    pub(super) fn pick(&mut self, subject: Subject) {
        let Some(shown) = self.shown.clone() else { return };
        let system = shown.system();
        let brush = self.brush.filter(|_| self.tab() == Tab::Try);
        match (subject, brush, self.held.take()) {
            (Subject::Rule(id), ..) => {
                let label = system.rules.get(id.0).map(|rule| rule.label.clone());
                self.document().view.rule = label.filter(|_| self.selected_rule() != Some(id));
            }
            (Subject::Arc(id, node, same), Some(side), _) if node == same => {
                let (point, position) = system[id].position_of(node);
                toggle(&mut self.document().view.draft, &system[point], side, position);
                self.follow_answer();
            }
            (Subject::Arc(id, node, same), _, Some(from @ Subject::Arc(rule, start, end)))
                if node == same && start == end && rule == id =>
            {
                self.connect(from, subject);
            }
            (Subject::Arc(id, ..), _, held) => {
                self.held = Some(subject).filter(|_| self.may_edit_pictures() && held != Some(subject));
                self.document().view.rule = Some(system[id].label.clone());
            }
            _ => {}
        }
    }

    /// A new arc is weak. Drawing over a weak arc makes it strict.
    pub(super) fn connect(&mut self, from: Subject, to: Subject) {
        let (Subject::Arc(id, greater, _), Subject::Arc(_, smaller, _), Some(shown)) =
            (from, to, self.fresh().cloned())
        else {
            return;
        };
        let rule = &shown.system()[id];
        let written = |constraint| rule.constraints().iter().position(|&each| each == constraint);
        match written(Constraint::weak(greater, smaller)) {
            _ if greater == smaller => return,
            _ if written(Constraint::strict(greater, smaller)).is_some() => {}
            Some(index) => self.edit(id, Edit::Change(index, Relation::Greater)),
            None => self.edit(id, Edit::Add(greater, Relation::AtLeast, smaller)),
        }
        self.held = Some(Subject::Arc(id, greater, smaller));
        self.document().view.rule = Some(rule.label.clone());
    }
}
