//! Long work runs in Web Workers. A job is cancelled by terminating its worker, which nothing can ignore.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use gloo_events::EventListener;
use gloo_timers::callback::Timeout;
use mcnp::analysis::Input;
use mcnp_solver::protocol::{Answer, Job, Query, Reply, Task, pack, unpack};
use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, Worker};
use yew::prelude::*;

use crate::browser;
use crate::state::{Action, Shared, Shown, Status, Store};

thread_local! {
    /// Workers that have finished their job. Starting a new one takes longer than most jobs.
    /// The first run this module, and the second the whole solver.
    static IDLE: RefCell<[Vec<Worker>; 2]> = const { RefCell::new([Vec::new(), Vec::new()]) };
}

const IDLE_WORKERS: usize = 2;
/// A worker never gives memory back, so one that worked hard is not kept.
const HARD_WORK_MS: f64 = 3000.0;

/// Up to this length, plain rules are analysed by this module, which is built for size.
const SHORT_TEXT_BYTES: usize = 4000;

/// This module as a worker. It is given only what [`needs_whole_solver`] lets through.
#[wasm_bindgen]
pub fn work(job: JsValue) -> Result<(), JsValue> {
    let Job::Analyse(task) = serde_wasm_bindgen::from_value(job)? else {
        return Err("not an analysis".into());
    };
    mcnp_solver::post(&match Input::plain_rules(&task.text).ok_or("not plain rules")? {
        Ok(rules) => mcnp_solver::analyse_rules(rules, &task),
        Err(errors) => Reply::Unreadable(pack(&errors)),
    });
    Ok(())
}

fn needs_whole_solver(job: &Job) -> bool {
    !matches!(job, Job::Analyse(Task { text, .. }) if text.len() <= SHORT_TEXT_BYTES && Input::plain_rules(text).is_some())
}

/// A job under way. Dropping it cancels the job.
pub struct Running {
    worker: Worker,
    finished: Rc<Cell<bool>>,
    _listeners: [EventListener; 2],
}

impl Running {
    pub fn start(job: &Job, on_reply: impl Fn(Reply) + 'static) -> Self {
        let is_whole = needs_whole_solver(job);
        let worker = IDLE
            .with_borrow_mut(|idle| idle[usize::from(is_whole)].pop())
            .unwrap_or_else(|| browser::spawn_worker(is_whole));
        let (finished, started) = (Rc::new(Cell::new(false)), browser::now());
        let hear = Rc::new({
            let (worker, finished) = (worker.clone(), finished.clone());
            move |reply: Reply| {
                // The worker may be on another job by now.
                if finished.replace(finished.get() || reply.is_last()) {
                    return;
                }
                if reply.is_last() {
                    let is_fit = !matches!(reply, Reply::Crashed) && browser::now() - started < HARD_WORK_MS;
                    IDLE.with_borrow_mut(|idle| {
                        let idle = &mut idle[usize::from(is_whole)];
                        if is_fit && idle.len() < IDLE_WORKERS {
                            idle.push(worker.clone())
                        } else {
                            worker.terminate()
                        }
                    });
                }
                on_reply(reply);
            }
        });
        let listeners = ["message", "error"].map(|kind| {
            let (hear, finished) = (hear.clone(), finished.clone());
            EventListener::new(&worker, kind, move |event| {
                let data = event.dyn_ref().filter(|_| !finished.get()).map(MessageEvent::data);
                hear(
                    data.and_then(|data| serde_wasm_bindgen::from_value(data).ok()).unwrap_or(Reply::Crashed),
                );
            })
        });
        if serde_wasm_bindgen::to_value(job).ok().and_then(|job| worker.post_message(&job).ok()).is_none() {
            hear(Reply::Crashed);
        }
        Self { worker, finished, _listeners: listeners }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if !self.finished.get() {
            self.worker.terminate();
        }
    }
}

/// Keeps the analysis in step with the text, the options and the given proof.
#[hook]
pub fn use_analysis(store: &Store) {
    let store = store.clone();
    use_effect_with(
        (store.revision, store.revision > 0 && matches!(store.status, Status::Busy(_))),
        move |&(revision, is_wanted)| {
            let running = Rc::new(RefCell::new(None));
            // A pause in typing is worth waiting for when each start is costly.
            let pause = if store.document.text.len() > 20_000 { 250 } else { 15 };
            let timer = is_wanted.then(|| {
                let running = running.clone();
                Timeout::new(pause, move || {
                    let document = &store.document;
                    let given = serde_json::to_string(&document.proof).unwrap_or_default();
                    let job =
                        Job::Analyse(Task { text: document.text.clone(), options: document.options, given });
                    let dispatcher = store.dispatcher();
                    *running.borrow_mut() = Some(Running::start(&job, move |reply| {
                        dispatcher.dispatch(Action::Heard(revision, reply))
                    }));
                })
            });
            move || drop((timer, running))
        },
    );
}

/// Has the sheet of an awaited link read.
#[hook]
pub fn use_sheet_reading(store: &Store) {
    let work = store.awaited.as_ref().and_then(|awaited| awaited.0.state.sheet.as_ref());
    let markdown = work.map(|work| work.source.markdown());
    let answer = use_answer(markdown.flatten().map(|markdown| (Query::Sheet(markdown.to_owned()), None)));
    let dispatcher = store.dispatcher();
    use_effect_with((answer, markdown == Some(None)), move |(answer, is_unknown)| {
        let failure = |cause: &str| Err(vec![cause.to_owned()]);
        dispatcher.dispatch(Action::SheetRead(match answer.as_deref() {
            _ if *is_unknown => failure("this version has no such lesson"),
            Some(Answer::Sheet(sheet)) => sheet.clone(),
            Some(_) => failure("the solver could not be loaded"),
            None => return,
        }));
    });
}

/// A question about what is shown, if it is about anything.
pub type Question = (Query, Option<Shared<Shown>>);

/// The answer to the present question: `None` while it is being worked out, or if there is no question.
#[hook]
pub fn use_answer(question: Option<Question>) -> Option<Rc<Answer>> {
    let answered = use_state(|| None::<(Question, Rc<Answer>)>);
    let setter = answered.setter();
    use_effect_with(question.clone(), move |question| {
        let running = question.clone().map(|question| {
            let (query, shown) = &question;
            let text = shown.as_ref().map(|shown| shown.text.clone()).unwrap_or_default();
            let job = Job::Ask {
                query: pack(query),
                about: shown.as_ref().map(|shown| shown.packed.clone()),
                text,
            };
            Running::start(&job, move |reply| {
                let answer = if let Reply::Answered(packed) = reply { unpack(&packed) } else { None };
                setter.set(Some((question.clone(), Rc::new(answer.unwrap_or(Answer::Failed)))));
            })
        });
        move || drop(running)
    });
    answered.as_ref().filter(|(asked, _)| Some(asked) == question.as_ref()).map(|(_, answer)| answer.clone())
}
