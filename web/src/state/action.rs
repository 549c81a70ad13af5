//! The one reducer.

use std::rc::Rc;

use mcnp::link::{Draft, Link, Tab, View};
use mcnp::prove::Options;
use mcnp::prove::given::{Given, GivenPop};
use mcnp::prove::trace::{Phase, Place};
use mcnp::report::Subject;
use mcnp::sheet::{Progress, Sheet, Source};
use mcnp::syntax::edit::Edit;
use mcnp::system::RuleId;
use mcnp_solver::protocol::{Drawn, Packed, Reply, unpack};
use yew::Reducible;

use super::{App, Shared, Shown, Status};
use crate::browser::OpenedFile;

pub enum Action {
    Typed(String),
    /// An edit made by the page, which the editor must follow.
    Rewrite(String),
    Edit(RuleId, Edit),
    SetOptions(Options),
    Heard(u32, Reply),
    Cancel,
    Retry,

    /// Another text, from a menu. Back returns to this one.
    Load(String),
    Open(Box<Link>),
    /// The address changed, by Back or by a link.
    Navigated,
    OpenFile(OpenedFile),

    GoTo(usize),
    Advance(isize),
    TogglePlay,
    Point(Option<Subject>),
    /// A click, a tap or Enter.
    Pick(Subject),
    /// A drag from one position to another.
    Connect(Subject, Subject),
    /// Goes on from this entry of the proof with the user's level mapping.
    Accept(usize, GivenPop),
    ForgetHandMade,

    OpenSheet(Source),
    SheetRead(Result<Sheet, Vec<String>>),
    OpenExercise(Option<String>),
    /// Changes the open exercise's progress.
    Progress(Box<dyn FnOnce(&mut Progress)>),
    SetStudent(String),
    CloseSheet,

    View(Box<dyn FnOnce(&mut View)>),
    /// For what is no part of the document: menus, notices and the like.
    Page(Box<dyn FnOnce(&mut App)>),
}

impl Action {
    /// Opens the "Try your own" tab on `draft`.
    pub fn try_draft(draft: Draft) -> Self {
        Self::view(|view| (view.tab, view.draft) = (Tab::Try, draft))
    }

    pub fn view(change: impl FnOnce(&mut View) + 'static) -> Self {
        Action::View(Box::new(change))
    }

    pub fn page(change: impl FnOnce(&mut App) + 'static) -> Self {
        Action::Page(Box::new(change))
    }

    pub fn notice(text: impl Into<String>) -> Self {
        let text = text.into();
        Action::page(|app| app.notice = Some(text))
    }

    pub fn progress(change: impl FnOnce(&mut Progress) + 'static) -> Self {
        Action::Progress(Box::new(change))
    }
}

impl Reducible for App {
    type Action = Action;

    fn reduce(self: Rc<Self>, action: Action) -> Rc<Self> {
        match action {
            Action::Point(subject) if subject == self.pointed => return self,
            Action::Heard(revision, _)
                if revision != self.revision || !matches!(self.status, Status::Busy(_)) =>
            {
                return self;
            }
            _ => {}
        }
        let mut app = App::clone(&self);
        app.apply(action);
        Rc::new(app)
    }
}

impl App {
    fn apply(&mut self, action: Action) {
        match action {
            Action::Typed(text) => {
                self.held = None;
                self.change_text(text);
            }
            Action::Rewrite(text) => self.rewrite(text),
            Action::Edit(rule, edit) => self.edit(rule, edit),
            Action::SetOptions(options) => {
                self.document().options = options;
                self.document().proof = self.document.proof.hand_made();
                self.analyse_again();
            }
            Action::Heard(_, reply) => self.hear(reply),
            Action::Cancel => self.status = Status::Cancelled,
            Action::Retry => self.analyse_again(),

            Action::Load(text) => self.load(text),
            Action::Open(link) => self.open(*link, true),
            Action::Navigated => self.follow_address(),
            Action::OpenFile(file) => self.open_file(file),

            Action::GoTo(index) => {
                self.playing = false;
                self.go_to(index);
            }
            Action::Advance(by) => self.go_to(self.step_index().saturating_add_signed(by)),
            Action::TogglePlay => {
                if !self.playing && self.is_at_last_step() {
                    self.go_to(0);
                }
                self.playing = !self.playing && !self.is_concealed();
            }
            Action::Point(subject) => self.pointed = subject,
            Action::Pick(subject) => self.pick(subject),
            Action::Connect(from, to) => self.connect(from, to),
            Action::Accept(entry, pop) => self.accept(entry, pop),
            Action::ForgetHandMade => {
                (self.document().proof, self.document().step) = Default::default();
                self.analyse_again();
            }

            Action::OpenSheet(source) => self.open_sheet(source),
            Action::SheetRead(sheet) => self.open_awaited(sheet),
            Action::OpenExercise(id) => self.open_exercise(id),
            Action::Progress(change) => self.change_progress(change),
            Action::SetStudent(name) => {
                self.document().sheet.iter_mut().for_each(|work| work.student.clone_from(&name))
            }
            Action::CloseSheet => self.close_sheet(),

            Action::View(change) => {
                change(&mut self.document().view);
                self.follow_answer();
            }
            Action::Page(change) => change(self),
        }
    }

    pub fn is_at_last_step(&self) -> bool {
        self.shown.as_ref().is_none_or(|shown| self.step_index() + 1 == shown.steps.len())
    }

    fn go_to(&mut self, index: usize) {
        let Some(shown) = self.shown.clone().filter(|_| !self.is_concealed()) else { return };
        self.document().step = shown.steps[index.min(shown.steps.len() - 1)].place;
        self.playing &= !self.is_at_last_step();
    }

    fn hear(&mut self, reply: Reply) {
        match reply {
            Reply::Progress(progress) => self.status = Status::Busy(Some(progress)),
            Reply::Pictures(packed) => self.show(packed).unwrap_or_default(),
            Reply::Analysed(packed) => {
                self.status = self.show(packed).map_or(Status::Crashed, |()| Status::Ready);
                self.finish_opening();
            }
            Reply::Unreadable(packed) => {
                self.status = Status::Unreadable(Rc::new(unpack(&packed).unwrap_or_default()))
            }
            Reply::Answered(_) | Reply::Crashed => self.status = Status::Crashed,
        }
    }

    fn show(&mut self, packed: Packed) -> Option<()> {
        let Drawn { analysis, flow } = unpack(&packed)?;
        let (text, steps) = (self.document.text.clone(), analysis.steps());
        self.shown =
            Some(Shared::new(Shown { text, revision: self.revision, analysis, flow, steps, packed }));
        self.pointed = None;
        Some(())
    }

    fn finish_opening(&mut self) {
        if let Some(number) = self.opening.step_number.take() {
            self.go_to(number.saturating_sub(1));
        }
        let unused = self.fresh().map_or(0, |shown| shown.analysis.unused.len());
        if unused > self.broken_by_hand().count() {
            self.notice =
                Some("The proof in this link does not hold for its text, so a new one is shown.".to_owned());
        }
    }

    fn accept(&mut self, entry: usize, pop: GivenPop) {
        let Some(shown) = self.fresh() else { return };
        let mut pops = Given::of(shown.system(), shown.proof()).pops;
        // What was made by hand for other SCCs stays. What came after this mapping does not.
        let mut later = pops.split_off(entry.min(pops.len()));
        later.retain(|other| other.by_hand && !other.scc.iter().any(|label| pop.scc.contains(label)));
        pops.push(pop);
        pops.extend(later);
        let document = self.document();
        document.proof = Given { pops };
        document.step = Place { entry: entry + 1, phase: Phase::Pop };
        (document.view.draft, document.view.rule) = (Draft::default(), None);
        self.opening.is_edited = true;
        self.analyse_again();
    }
}
