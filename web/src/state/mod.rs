//! All that the page knows, as one value. `document` is the part that links and saved work hold.

mod action;
mod editing;
mod opening;
mod sheet;
mod stage;

use std::rc::Rc;

pub use action::Action;
pub use editing::toggle;
use mcnp::analysis::Analysis;
use mcnp::link::{Link, State, Tab};
use mcnp::proof::{Proof, Side};
use mcnp::prove::given::Given;
use mcnp::prove::trace::{self, Step};
use mcnp::report::Subject;
use mcnp::report::picture::flow::FlowPicture;
use mcnp::sheet::Sheet;
use mcnp::syntax::Diagnostic;
use mcnp::system::{RuleId, System};
use mcnp_solver::protocol::Packed;
pub use opening::Opening;
pub use stage::{Depth, RuleState, Stage};
use yew::UseReducerHandle;

/// An `Rc` that is equal only to itself, so that props compare in no time.
pub struct Shared<T>(Rc<T>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(Rc::new(value))
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::ops::Deref for Shared<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.0
    }
}

/// The last text that could be read, with its pictures and proof.
pub struct Shown {
    pub text: String,
    pub revision: u32,
    pub analysis: Analysis,
    pub flow: FlowPicture,
    pub steps: Vec<Step>,
    /// As the worker sent it, to be sent back with questions.
    pub packed: Packed,
}

impl Shown {
    pub fn system(&self) -> &System {
        &self.analysis.rules.system
    }

    pub fn proof(&self) -> &Proof {
        &self.analysis.proof
    }
}

#[derive(Clone, PartialEq)]
pub enum Status {
    /// With the progress so far, once the work has taken long enough to show any.
    Busy(Option<String>),
    Ready,
    Unreadable(Rc<Vec<Diagnostic>>),
    Cancelled,
    Crashed,
    /// This text stalled the page before, so it waits to be asked.
    Held,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Menu {
    Examples,
    Lessons,
    File,
    Export,
    Help,
    Share,
}

#[derive(Clone)]
pub struct App {
    pub document: Rc<State>,
    /// Counts changes that call for a new analysis.
    pub revision: u32,
    /// Counts changes of the text that did not come from the editor.
    pub replacements: u32,
    pub opening: Opening,
    pub status: Status,
    pub shown: Option<Shared<Shown>>,
    pub sheet: Option<Shared<Sheet>>,
    /// A link that opens once the solver has read its sheet, and whether it gets a history entry of its own.
    pub awaited: Option<Rc<(Link, bool)>>,
    /// What the pointer, the focus or the caret is on.
    pub pointed: Option<Subject>,
    /// The position that a new arc starts from, or the arc that is being edited.
    pub held: Option<Subject>,
    /// The set that a click on a position changes, in the Try tab.
    pub brush: Option<Side>,
    /// (rule, index of the constraint), while the user wants to see them.
    pub unused: Rc<Vec<(RuleId, usize)>>,
    pub playing: bool,
    pub unfolded: bool,
    /// Only where the layout folds the editor away.
    pub editor_open: bool,
    pub menu: Option<Menu>,
    pub notice: Option<String>,
}

/// Only so that components can take the store as a prop: any two states differ.
impl PartialEq for App {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

pub type Store = UseReducerHandle<App>;

impl App {
    /// What is shown, unless the text has changed since.
    pub fn fresh(&self) -> Option<&Shared<Shown>> {
        self.shown.as_ref().filter(|shown| shown.revision == self.revision)
    }

    pub fn step_index(&self) -> usize {
        self.shown.as_ref().map_or(0, |shown| trace::nearest(&shown.steps, self.document.step))
    }

    pub fn selected_rule(&self) -> Option<RuleId> {
        self.shown.as_ref()?.system().rule_labelled(self.document.view.rule.as_ref()?)
    }

    /// The tab that is open. An exercise hides those that would give its answer away.
    pub fn tab(&self) -> Tab {
        Some(self.document.view.tab).filter(|&tab| self.offers(tab)).unwrap_or_default()
    }

    /// The state for a link: with the whole proof, and the step as this proof names it.
    pub fn to_share(&self) -> State {
        let mut state = State::clone(&self.document);
        if let Some(shown) = self.fresh().filter(|_| self.status == Status::Ready && !self.is_concealed()) {
            state.proof = Given::of(shown.system(), shown.proof());
            state.proof.pops.extend(self.broken_by_hand().cloned());
            state.step = shown.steps[self.step_index()].place;
        }
        state
    }

    /// The user's own level mappings that the present rules have no use for.
    pub fn broken_by_hand(&self) -> impl Iterator<Item = &mcnp::prove::given::GivenPop> {
        let unused = self.fresh().into_iter().flat_map(|shown| &shown.analysis.unused);
        unused.filter_map(|&index| self.document.proof.pops.get(index)).filter(|pop| pop.by_hand)
    }

    fn document(&mut self) -> &mut State {
        Rc::make_mut(&mut self.document)
    }

    fn analyse_again(&mut self) {
        self.revision += 1;
        self.status = Status::Busy(None);
        self.unused = Rc::default();
        self.playing = false;
    }
}
