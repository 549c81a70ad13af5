//! The editor, and the marks that tie its text to the pictures.

use gloo_events::{EventListener, EventListenerOptions};
use mcnp::report::sat::Subject;
use mcnp::syntax::{Severity, Span};
use mcnp::system::RuleId;
use serde::Serialize;
use wasm_bindgen::prelude::*;
use yew::prelude::*;

use super::StoreProps;
use super::widgets::{self, rule_of, send};
use crate::browser::{self, Editor};
use crate::state::{Action, App, Shown, Status};

thread_local! {
    static EDITOR: std::cell::OnceCell<Editor> = const { std::cell::OnceCell::new() };
}

pub fn with_editor(act: impl FnOnce(&Editor)) {
    if let Some(editor) = EDITOR.with(|editor| editor.get().cloned()) {
        act(&editor);
    }
}

#[derive(Serialize)]
struct Mark {
    from: usize,
    to: usize,
    kind: &'static str,
    message: Option<String>,
}

/// The core counts bytes, and the editor UTF-16 code units.
pub fn units_before(text: &str, offset: usize) -> usize {
    let before = &text[..text.floor_char_boundary(offset)];
    if before.is_ascii() { before.len() } else { before.encode_utf16().count() }
}

fn bytes_before(text: &str, units: usize) -> usize {
    let mut counted = 0;
    let is_past = |(_, character): &(usize, char)| {
        counted += character.len_utf16();
        counted > units
    };
    if text.is_ascii() { units } else { text.char_indices().find(is_past).map_or(text.len(), |(at, _)| at) }
}

fn marks(text: &str, spans: impl Iterator<Item = (Span, &'static str, Option<String>)>) -> JsValue {
    let is_ascii = text.is_ascii();
    let units = |offset| if is_ascii { offset } else { units_before(text, offset) };
    let marks: Vec<_> = spans
        .take(2000)
        .map(|(span, kind, message)| Mark { from: units(span.start), to: units(span.end), kind, message })
        .collect();
    serde_wasm_bindgen::to_value(&marks).unwrap_or_default()
}

/// Where a rule comes from: its own text, or the statements of the program that it stands for.
fn rule_spans(shown: &Shown, rule: RuleId) -> Vec<Span> {
    match &shown.analysis.program {
        Some(program) => {
            program.abstraction.rules.get(rule.0).map(|origin| origin.spans.clone()).unwrap_or_default()
        }
        None => shown.analysis.rules.spans.get(rule.0).map(|spans| spans.whole).into_iter().collect(),
    }
}

fn subject_at(shown: &Shown, offset: usize) -> Option<Subject> {
    let id = shown
        .system()
        .rule_ids()
        .find(|&rule| rule_spans(shown, rule).iter().any(|span| span.touches(offset)))?;
    let (spans, rule) = (&shown.analysis.rules.spans[id.0], &shown.system()[id]);
    let among = |spans: &[Span]| {
        spans.iter().position(|span| span.touches(offset)).filter(|_| shown.analysis.program.is_none())
    };
    let arc = among(&spans.constraints)
        .map(|index| rule.constraints()[index])
        .map(|arc| Subject::Arc(id, arc.greater, arc.smaller));
    arc.or(among(&spans.nodes).map(|node| Subject::Arc(id, node, node))).or(Some(Subject::Rule(id)))
}

fn marked_spans(app: &App, shown: &Shown) -> Vec<(Span, &'static str)> {
    let rules = &shown.analysis.rules;
    let rule = app.pointed.and_then(rule_of).or(app.selected_rule());
    let mut spans: Vec<_> =
        rule.into_iter().flat_map(|rule| rule_spans(shown, rule)).map(|span| (span, "rule")).collect();
    if let Some(program) = &shown.analysis.program {
        if let (mcnp::abstraction::Conclusion::Endless(run), true) =
            (&program.abstraction.conclusion, app.is_at_last_step() && !app.is_concealed())
        {
            spans.extend(run.cycle.iter().map(|&span| (span, "endless")));
        }
        return spans;
    }
    if let Some(Subject::Arc(id, one, other)) = app
        .pointed
        .or(app.held)
        .filter(|&subject| rule_of(subject).is_some_and(|id| id.0 < rules.spans.len()))
    {
        let joins = |arc: &mcnp::system::Constraint| {
            [(one, other), (other, one)].contains(&(arc.greater, arc.smaller))
        };
        let written = rules.system[id]
            .constraints()
            .iter()
            .zip(&rules.spans[id.0].constraints)
            .filter(|(arc, _)| joins(arc));
        let node = rules.spans[id.0].nodes.get(one).filter(|_| one == other);
        spans.extend(written.map(|(_, span)| span).chain(node).map(|&span| (span, "arc")));
    }
    // Half of an equality may be needed, and then its text stays as it is.
    let is_needed = |id: RuleId, span: Span| {
        rules.spans[id.0]
            .constraints
            .iter()
            .enumerate()
            .any(|(index, &each)| each == span && app.unused.binary_search(&(id, index)).is_err())
    };
    let unused = app
        .unused
        .iter()
        .filter_map(|&(id, index)| Some((id, *rules.spans.get(id.0)?.constraints.get(index)?)));
    spans.extend(
        unused.take(1000).filter(|&(id, span)| !is_needed(id, span)).map(|(_, span)| (span, "unused")),
    );
    spans
}

/// Outside the editor, Ctrl+Z still undoes: edits are made in the pictures too.
fn undo_keys() -> EventListener {
    EventListener::new_with_options(
        &browser::window(),
        "keydown",
        EventListenerOptions::enable_prevent_default(),
        |event| {
            let key = event.dyn_ref::<KeyboardEvent>().filter(|key| key.ctrl_key() || key.meta_key());
            match key
                .filter(|_| browser::closest(event, "input[type=text], .cm-editor").is_none())
                .map(|key| (key.key().to_lowercase(), key.shift_key()))
            {
                Some((key, false)) if key == "z" => with_editor(Editor::undo),
                Some((key, _)) if key == "z" || key == "y" => with_editor(Editor::redo),
                _ => return,
            }
            event.prevent_default();
        },
    )
}

#[component]
pub fn EditorPane(StoreProps { store }: &StoreProps) -> Html {
    let host = use_node_ref();
    let latest = use_mut_ref(|| store.clone());
    latest.replace(store.clone());
    use_effect_with(host.clone(), {
        let (dispatcher, document) = (store.dispatcher(), store.document.clone());
        move |host| {
            let on_edit =
                Closure::<dyn Fn(String)>::new(move |text| dispatcher.dispatch(Action::Typed(text)));
            let on_point = Closure::<dyn Fn(i32)>::new(move |units: i32| {
                let store = latest.borrow().clone();
                let place = store.fresh().zip(usize::try_from(units).ok());
                store.dispatch(Action::Point(
                    place.and_then(|(shown, units)| subject_at(shown, bytes_before(&shown.text, units))),
                ));
            });
            if let Some(host) = host.cast() {
                EDITOR.with(|editor| {
                    drop(editor.set(Editor::new(
                        &host,
                        &document.text,
                        on_edit.into_js_value(),
                        on_point.into_js_value(),
                    )))
                });
            }
            let keys = undo_keys();
            move || drop(keys)
        }
    });
    let app = store.clone();
    use_effect_with((store.replacements, store.is_text_locked()), move |&(_, is_locked)| {
        with_editor(|editor| {
            editor.set_text(&app.document.text);
            editor.set_locked(is_locked);
        });
    });
    let app = store.clone();
    use_effect_with((store.status.clone(), store.fresh().cloned()), move |(status, shown)| {
        let diagnostics = match (status, shown) {
            (Status::Unreadable(errors), _) => errors.as_slice(),
            (_, Some(shown)) if !app.is_text_locked() => shown.analysis.warnings(),
            (Status::Busy(_), _) => return,
            _ => &[],
        };
        let spans = diagnostics.iter().map(|each| {
            (
                each.span,
                if each.severity == Severity::Error { "error" } else { "warning" },
                Some(each.message_and_help()),
            )
        });
        with_editor(|editor| editor.set_diagnostics(marks(&app.document.text, spans)));
    });
    let document = store.document.clone();
    use_effect_with(
        store.fresh().map(|shown| marked_spans(store, shown)).unwrap_or_default(),
        move |spans| {
            with_editor(|editor| {
                editor.set_marks(marks(&document.text, spans.iter().map(|&(span, kind)| (span, kind, None))))
            });
        },
    );
    let app = store.clone();
    use_effect_with(store.selected_rule(), move |rule| {
        let span = app.fresh().zip(*rule).and_then(|(shown, rule)| rule_spans(shown, rule).first().copied());
        span.into_iter().for_each(|span| {
            with_editor(|editor| editor.scroll_to(units_before(&app.document.text, span.start)))
        });
    });

    let is_program = store.shown.as_ref().is_some_and(|shown| shown.analysis.program.is_some());
    let fold = send(store, || Action::page(|app| app.editor_open = !app.editor_open));
    html! {
        <section class="editor" aria-label="Editor">
            <div class="bar">
                { widgets::heading(if is_program { "Program" } else { "Rules" }) }
                <button type="button" class="link fold" aria-expanded={store.editor_open.to_string()} onclick={fold}>
                    { if store.editor_open { "Hide the editor" } else { "Show the editor" } }
                </button>
                <span class="tools">
                    if store.is_text_locked() {
                        <span class="quiet">{ "fixed by the exercise" }</span>
                    } else {
                        { widgets::link_button("Undo", Callback::from(|_| with_editor(Editor::undo))) }
                        { widgets::link_button("Redo", Callback::from(|_| with_editor(Editor::redo))) }
                    }
                </span>
            </div>
            <div class="host" ref={host} />
        </section>
    }
}
