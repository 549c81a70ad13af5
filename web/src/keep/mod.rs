//! Nothing that the user wrote is lost.
//!
//! The history entry and the address always hold the present state, so reload and Back need no storage.
//! Storage adds the earlier texts, each under a key of its own, so that tabs cannot overwrite each other.

pub mod history;
pub mod stall;
mod storage;
pub mod theme;
pub mod work;

use std::collections::VecDeque;
use std::rc::Rc;

use gloo_events::EventListener;
use gloo_timers::callback::Timeout;
use yew::prelude::*;

use crate::browser;
use crate::state::{Action, App, Status, Store};

/// A change that could not be written at once is written after this pause.
const PAUSE_MS: u32 = 350;

/// The state that has not been written yet.
#[derive(Default)]
struct Keeper {
    unsaved: Option<App>,
    has_warned: bool,
    /// When the latest changes were written at once.
    prompt_writes: VecDeque<f64>,
}

impl Keeper {
    /// A reload restores the history entry as it was before the page heard of it, so sooner is safer. But Safari
    /// allows only 100 updates in 10 seconds, and a long text is too costly to write for each key.
    fn may_write_at_once(&mut self) -> bool {
        self.prompt_writes.retain(|&time| browser::now() - time < 10_000.0);
        let is_short = self.unsaved.as_ref().is_some_and(|app| app.document.text.len() < 5000);
        let is_opening = self.unsaved.as_ref().is_some_and(|app| app.opening.step_number.is_some());
        let may = is_short && !is_opening && self.prompt_writes.len() < 60;
        self.prompt_writes.extend(may.then(browser::now));
        may
    }

    /// `in_history` is false once the browser has moved on to another entry. Returns a warning, at most once.
    fn flush(&mut self, in_history: bool) -> Option<Action> {
        // Until something has been opened, the address must keep its link.
        let app = self.unsaved.take().filter(|app| app.revision > 0 && app.awaited.is_none())?;
        let state = app.to_share();
        if in_history {
            history::replace(&state, app.opening.embed);
        }
        let is_kept = !app.opening.is_edited || app.opening.embed || work::save(&app.opening.id, &state);
        (!is_kept && !std::mem::replace(&mut self.has_warned, true)).then(|| {
            Action::notice("This browser's storage is full or blocked. Reload and Back still keep your work, but save it (File) before you close the tab.")
        })
    }
}

#[hook]
pub fn use_keeping(store: &Store) {
    let keeper = use_mut_ref(Keeper::default);
    let last_opening = use_mut_ref(|| store.opening.clone());
    let flush = {
        let (keeper, dispatcher) = (keeper.clone(), store.dispatcher());
        move |in_history| {
            let warning = keeper.borrow_mut().flush(in_history);
            warning.into_iter().for_each(|warning| dispatcher.dispatch(warning));
        }
    };
    let leave = {
        let (store, keeper, flush) = (store.clone(), keeper.clone(), flush.clone());
        move || {
            // The handle has the newest state, which may not have been drawn yet.
            // Frames on one page share their session storage, so what is kept there could reach the wrong one.
            if store.revision > 0 && !store.opening.embed {
                history::keep_for_reload(&store.to_share());
                keeper.borrow_mut().unsaved = Some(App::clone(&store));
            }
            stall::leave();
            flush(true);
        }
    };
    let (on_blur, on_move, dispatcher) = (flush.clone(), flush.clone(), store.dispatcher());
    use_effect_with((), move |()| {
        let on = |kind, act: Box<dyn Fn()>| EventListener::new(&browser::window(), kind, move |_| act());
        let moved = move || {
            on_move(false);
            dispatcher.dispatch(Action::Navigated);
        };
        let listeners = [
            on("beforeunload", Box::new(leave.clone())),
            on("pagehide", Box::new(leave)),
            on("blur", Box::new(move || on_blur(true))),
            on("popstate", Box::new(moved)),
        ];
        move || drop(listeners)
    });
    let app = App::clone(store);
    use_effect_with(
        (Rc::as_ptr(&store.document) as usize, store.revision, store.status == Status::Ready),
        move |_| {
            let before = last_opening.replace(app.opening.clone());
            if before.id != app.opening.id {
                flush(true);
            }
            if before.visit != app.opening.visit {
                history::push(&app.document, app.opening.embed);
            }
            keeper.borrow_mut().unsaved = Some(app);
            if keeper.borrow_mut().may_write_at_once() {
                flush(true);
            }
            let timer = Timeout::new(PAUSE_MS, move || flush(true));
            move || drop(timer)
        },
    );
    // A text counts as stalling from the start of its analysis until its result has been drawn.
    let document = store.document.clone();
    use_effect_with(
        (store.revision, matches!(store.status, Status::Busy(_)), store.status == Status::Held),
        move |&(_, is_busy, is_held)| match (is_busy, is_held) {
            (true, _) if document.text.is_empty() => {}
            (true, _) => stall::begin(&document.text),
            (false, false) => stall::end(),
            (false, true) => {}
        },
    );
}
