//! Nothing that the user wrote is lost.
//!
//! The history entry and the address always hold the present state, so reload and Back need no storage.
//! Storage adds the earlier texts, each under a key of its own, so that tabs cannot overwrite each other.

pub mod history;
pub mod stall;
mod storage;
pub mod theme;
pub mod work;

use std::cell::RefCell;
use std::rc::Rc;

use gloo_events::EventListener;
use gloo_timers::callback::Timeout;
use yew::prelude::*;

use crate::browser;
use crate::state::{Action, App, Status, Store};

/// Browsers refuse more than about three history updates a second.
const PAUSE_MS: u32 = 350;

/// The state that has not been written yet.
#[derive(Default)]
struct Keeper {
    unsaved: Option<App>,
    has_warned: bool,
}

impl Keeper {
    /// `in_history` is false once the browser has moved on to another entry. Returns a warning, at most once.
    fn flush(&mut self, in_history: bool) -> Option<Action> {
        let app = self.unsaved.take()?;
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
        let (keeper, dispatcher): (Rc<RefCell<Keeper>>, _) = (keeper.clone(), store.dispatcher());
        move |in_history| {
            let warning = keeper.borrow_mut().flush(in_history);
            warning.into_iter().for_each(|warning| dispatcher.dispatch(warning));
        }
    };
    {
        let (flush, dispatcher) = (flush.clone(), store.dispatcher());
        use_effect_with((), move |()| {
            let on = |kind, act: Box<dyn Fn()>| EventListener::new(&browser::window(), kind, move |_| act());
            let leaving = ["beforeunload", "pagehide", "blur"].map(|kind| {
                let flush = flush.clone();
                on(
                    kind,
                    Box::new(move || {
                        flush(true);
                        if kind != "blur" {
                            stall::leave();
                        }
                    }),
                )
            });
            let moving = on(
                "popstate",
                Box::new(move || {
                    flush(false);
                    dispatcher.dispatch(Action::Navigated);
                }),
            );
            move || drop((leaving, moving))
        });
    }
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
            let timer = Timeout::new(PAUSE_MS, move || flush(true));
            move || drop(timer)
        },
    );
    // A text counts as stalling from the start of its analysis until its result has been drawn.
    let document = store.document.clone();
    use_effect_with(
        (store.revision, matches!(store.status, Status::Busy(_)), store.status == Status::Held),
        move |&(_, is_busy, is_held)| match (is_busy, is_held) {
            (true, _) => stall::begin(&document.text),
            (false, false) => stall::end(),
            (false, true) => {}
        },
    );
}
