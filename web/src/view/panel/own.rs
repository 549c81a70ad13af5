//! The Try tab: the user makes a level mapping, the checker judges it at once, and the algorithm goes on from it.

use mcnp::assess::Assessment;
use mcnp::link::{Draft, Tab};
use mcnp::proof::certificate::mapping_record;
use mcnp::proof::{LevelMapping, Order, Selection, Side};
use mcnp::prove::given::GivenPop;
use mcnp::report::sat::Subject;
use mcnp::report::{Words, notation, practice};
use mcnp::say;
use mcnp::search::hint::Hint;
use mcnp::system::{PointId, RuleId};
use yew::prelude::*;

use super::{mapping_table, pop_chooser, switches};
use crate::solver::use_answer;
use crate::state::{Action, toggle};
use crate::view::widgets::{
    self, button, checkbox, heading, link_button, no_answer, primary, send, send_value, set, subject_code,
};
use crate::view::{Scene, menus, words};
use mcnp_solver::protocol::{Answer, Query};

/// The pictures serve for the points beyond these.
const LISTED_POINTS: usize = 12;

pub fn set_number(point: String, half: usize, number: u32) -> Action {
    Action::view(move |view| {
        view.draft.numberings.get_or_insert_default().entry(point).or_insert([1; 2])[half] = number
    })
}

fn set_tag(point: String, position: usize, tag: u32) -> Action {
    Action::view(move |view| {
        let tags = &mut view.draft.mapping.entry(point).or_default().tags;
        tags.resize(tags.len().max(position + 1), 0);
        tags[position] = tag;
    })
}

fn flip(scene: &Scene, side: Side, point: PointId, position: usize) -> impl Fn() -> Action + use<> {
    let shown = scene.shown.clone();
    move || {
        let point = shown.system()[point].clone();
        Action::view(move |view| toggle(&mut view.draft, &point, side, position))
    }
}

fn number_field(name: String, value: u32, oninput: Callback<InputEvent>) -> Html {
    html! { <input type="number" class="small" min="0" max="999" aria-label={name} value={value.to_string()} {oninput} /> }
}

fn orders_and_brush(scene: &Scene, mapping: &LevelMapping) -> Html {
    let store = &scene.store;
    let order = |side: Side| {
        let dispatcher = store.dispatcher();
        let choose = move |index: usize| {
            dispatcher.dispatch(Action::view(move |view| {
                *if side == Side::Low { &mut view.draft.low_order } else { &mut view.draft.high_order } =
                    Order::ALL[index]
            }));
        };
        let names = Order::ALL.into_iter().map(|order| order.name().to_owned());
        html! { <span class={side.name()}>{ format!("{} by ", side.name()) }{ widgets::select(&format!("Order of the {} set", side.name()), names, mapping.pair.order(side) as usize, choose) }</span> }
    };
    let brush = |side: Option<Side>, name: &str| {
        widgets::toggle(
            name.into(),
            None,
            side.map_or("", Side::name),
            store.brush == side,
            send(store, move || Action::page(move |app| app.brush = side)),
        )
    };
    html! {
        <>
            <div class="row"><span>{ words::inline(&say!("[Orders|order]:")) }</span><>{ for Side::BOTH.map(order) }</></div>
            <div class="row" role="group" aria-label="What a click in a graph does">
                { "In a graph, a click picks" }{ brush(Some(Side::Low), "low") }{ brush(Some(Side::High), "high") }
                if store.may_edit_pictures() { { brush(None, "arcs") } }
            </div>
        </>
    }
}

fn point_rows(scene: &Scene, id: PointId, selection: &Selection, with_tags: bool) -> Html {
    let (store, point) = (&scene.store, &scene.system()[id]);
    let chips = |side: Side| {
        let chips = point.arguments.iter().enumerate().take(60).map(|(position, name)| {
            let label = format!("{name} in the {} set of {}", side.name(), point.name);
            let chip = widgets::toggle(
                words::name(name),
                Some(label),
                side.name(),
                selection.set(side).contains(&position),
                send(store, flip(scene, side, id, position)),
            );
            html! { <span data-subject={subject_code(Subject::Position(id, position))}>{ chip }</span> }
        });
        html! { <div class="row"><span class={classes!("lead", side.name())}>{ side.name() }</span><>{ for chips }</></div> }
    };
    let tags = (0..point.arity()).filter(|&position| selection.uses(position)).map(|position| {
        let name = point.name.clone();
        let oninput = send_value(store, move |value| set_tag(name.clone(), position, value.parse().unwrap_or(0).min(999)));
        html! { <span>{ words::name(&point.arguments[position]) }{ number_field(format!("Tag of {} at {}", point.arguments[position], point.name), selection.tags[position], oninput) }</span> }
    });
    let numbers = store.document.view.draft.numberings.as_ref().map(|numberings| {
        let fields = ["S", "B"].into_iter().enumerate().map(|(half, letter)| {
            let (name, number) = (point.name.clone(), numberings.get(&point.name).map_or(1, |numbers| numbers[half]));
            let oninput = send_value(store, move |value| set_number(name.clone(), half, value.parse().unwrap_or(1)));
            html! { <span>{ letter }{ number_field(format!("Number {letter} of {}", point.name), number, oninput) }</span> }
        });
        html! { <div class="row"><span class="lead">{ "num" }</span><>{ for fields }</></div> }
    });
    html! {
        <div class="choice">
            <span class="at" title={point.name.clone()}>{ words::name(&scene.shown.flow.nodes[id.0].label) }</span>
            <div>{ for Side::BOTH.map(chips) }if with_tags { <div class="row"><span class="lead">{ "tags" }</span><>{ for tags }</></div> }<>{ for numbers }</></div>
        </div>
    }
}

/// The anchors that may be removed, and a sentence if the user's numberings show fewer than there are.
fn removable(scene: &Scene, assessment: &Assessment) -> (Vec<RuleId>, Option<Words>) {
    let system = scene.system();
    let Some(numberings) = &scene.store.document.view.draft.numberings else {
        return (assessment.anchors.clone(), None);
    };
    match assessment
        .anchors_by_numbering(system, |point| numberings.get(&system[point].name).copied().unwrap_or([1; 2]))
    {
        Err((rule, half)) => {
            let (letter, property) = [("S", say!("[strict]")), ("B", say!("[bounded]"))][half].clone();
            (
                Vec::new(),
                Some(say!(
                    "Your {} [numbering|node numbering] rises along {}, which is not {}.",
                    letter,
                    notation::label(system, rule),
                    property
                )),
            )
        }
        Ok(shown) => {
            let named = if shown.is_empty() { say!("no anchor") } else { notation::rules(system, &shown) };
            (
                shown,
                Some(say!(
                    "Your [numberings|node numbering] show {}. For each of S and B, a rule must be in it, or join two different numbers.",
                    named
                )),
            )
        }
    }
}

fn acceptance(scene: &Scene, assessment: &Assessment) -> Html {
    let (store, system) = (&scene.store, scene.system());
    let (anchors, note) = removable(scene, assessment);
    let is_kept = |rule: RuleId| store.document.view.draft.kept.contains(&system[rule].label);
    let boxes = anchors.iter().take(40).map(|&rule| {
        let (label, was_kept) = (system[rule].label.clone(), is_kept(rule));
        let change = move || {
            let label = label.clone();
            Action::view(move |view| {
                if was_kept {
                    view.draft.kept.retain(|each| *each != label)
                } else {
                    view.draft.kept.push(label)
                }
            })
        };
        checkbox(&system[rule].label, !was_kept, send(store, change))
    });
    let removed: Vec<_> = anchors.iter().copied().filter(|&rule| !is_kept(rule)).collect();
    let accept = scene.stage.entry.filter(|_| !removed.is_empty()).map(|entry| {
        let scene = scene.clone();
        let step = move || {
            scene
                .stage
                .assessment
                .as_ref()?
                .step(&removed)
                .map(|step| Action::Accept(entry, GivenPop::of(scene.system(), &step)))
        };
        primary("Accept and go on", send(store, move || step().unwrap_or(Action::Retry)))
    });
    html! {
        <>
            { for note.iter().map(words::paragraph) }
            if !anchors.is_empty() && !store.is_concealed() {
                <div class="row" role="group" aria-label="Anchors to remove">{ "Remove" }<>{ for boxes }</><>{ for accept }</></div>
            }
        </>
    }
}

fn hint(scene: &Scene, answer: Option<&Answer>) -> Html {
    let Some(Answer::Hint(hint)) = answer else { return no_answer(answer) };
    let store = &scene.store;
    let apply = match hint.clone() {
        Hint::Add((side, point, position)) => {
            Some(("Do it", send(store, flip(scene, side, point, position))))
        }
        Hint::Conflict(choices) => choices
            .last()
            .map(|&(side, point, position)| ("Take it out", send(store, flip(scene, side, point, position)))),
        Hint::Orders(pair) => Some((
            "Do it",
            send(store, move || {
                Action::view(move |view| {
                    (view.draft.low_order, view.draft.high_order) = (pair.low, pair.high)
                })
            }),
        )),
        Hint::SetTag(point, position, tag) => {
            let name = scene.system()[point].name.clone();
            Some(("Do it", send(store, move || set_tag(name.clone(), position, tag))))
        }
        Hint::Hopeless => None,
    };
    html! { <p class="hint">{ words::inline(&practice::hint(scene.system(), hint)) }{ " " }<>{ for apply.map(|(label, onclick)| button(label, onclick)) }</></p> }
}

/// Hand-made mappings that an edit has broken. Each can be taken up again, to see what is wrong with it.
fn broken(scene: &Scene) -> Html {
    let notes = scene.store.broken_by_hand().filter_map(|pop| {
        let pair = pop.pair()?;
        let draft = Draft { low_order: pair.low, high_order: pair.high, mapping: pop.mapping.clone(), pinned: pop.scc.clone(), ..Draft::default() };
        let open = send(&scene.store, move || {
            let draft = draft.clone();
            Action::view(|view| (view.tab, view.draft) = (Tab::Try, draft))
        });
        Some(html! { <p class="hint">{ format!("Your level mapping for {} is not used with these rules. ", pop.scc.join(", ")) }{ link_button("See why", open) }</p> })
    });
    notes.collect()
}

fn finished(scene: &Scene) -> Html {
    let proof = scene.shown.proof();
    let by_hand = proof.mappings().filter(|step| step.by_hand).count();
    let lead = match proof.entries.len() {
        0 => say!("There is no SCC here to find a [level mapping] for."),
        _ if proof.verdict() != mcnp::Verdict::Yes => say!("The algorithm has stopped."),
        all => say!(
            "**The stack is empty, and the proof is complete.** You made {} of its {}.",
            by_hand,
            notation::count(all, "step")
        ),
    };
    html! { <>{ words::paragraph(&lead) }if by_hand > 0 { <p>{ menus::certificate_button(scene) }</p> }</> }
}

#[component]
pub fn Own(scene: &Scene) -> Html {
    let (store, system, draft) = (&scene.store, scene.system(), &scene.store.document.view.draft);
    let (hint_for, wants_tags) = (use_state(|| None::<LevelMapping>), use_state(|| false));
    let assessment = scene.stage.assessment.as_ref();
    let hinted = assessment
        .filter(|assessment| hint_for.as_ref() == Some(&assessment.mapping) && assessment.anchors.is_empty());
    let answer = use_answer(hinted.and_then(|assessment| {
        scene.ask(Query::Hint(
            assessment.scc.clone(),
            assessment.mapping.clone(),
            store.document.options.switches,
        ))
    }));
    let explanation = use_memo((scene.stage.clone(), store.selected_rule()), |(stage, selected)| {
        let assessment =
            stage.assessment.as_ref().filter(|assessment| assessment.mapping.pair.is_compatible())?;
        let is_complete =
            assessment.mapping.points.values().all(|at| !at.low.is_empty() && !at.high.is_empty());
        let troubled = assessment
            .unoriented()
            .first()
            .or(assessment.scc.first().filter(|_| assessment.anchors.is_empty()))
            .copied();
        let rule =
            selected.filter(|rule| assessment.scc.contains(rule)).or(troubled).filter(|_| is_complete)?;
        Some((rule, practice::explanation(system, assessment, rule)))
    });
    let clear = link_button("Clear", send(store, || Action::view(|view| view.draft = Draft::default())));

    let editor = assessment.map(|assessment| {
        let mapping = &assessment.mapping;
        let with_tags = *wants_tags || mapping.points.values().any(|at| at.tags.iter().any(|&tag| tag > 0));
        let may_hint = !store.is_concealed() || store.exercise().is_some_and(|exercise| exercise.solver_hints);
        let toggle_tags = {
            let (dispatcher, setter) = (store.dispatcher(), wants_tags.setter());
            Callback::from(move |_| {
                setter.set(!with_tags);
                dispatcher.dispatch(Action::view(|view| view.draft.mapping.values_mut().for_each(|at| at.tags.clear())));
            })
        };
        let toggle_numbers = send(store, || Action::view(|view| view.draft.numberings = view.draft.numberings.is_none().then(Default::default)));
        let (pinned, record) = (if draft.pinned.is_empty() { system.labels(&assessment.scc) } else { Vec::new() }, mapping_record(system, mapping));
        let toggle_pin = send(store, move || {
            let (pinned, record) = (pinned.clone(), record.clone());
            Action::view(|view| (view.draft.pinned, view.draft.mapping) = (pinned, record))
        });
        html! {
            <>
                <div class="standing" aria-live="polite">{ words::paragraph(&practice::standing(system, assessment)) }</div>
                { acceptance(scene, assessment) }
                <>{ for mapping.points.iter().take(LISTED_POINTS).map(|(&point, selection)| point_rows(scene, point, selection, with_tags)) }</>
                if mapping.points.len() > LISTED_POINTS { <p class="quiet">{ format!("For the other {} points, click their positions in the graphs.", mapping.points.len() - LISTED_POINTS) }</p> }
                { orders_and_brush(scene, mapping) }
                <div class="row">
                    { checkbox("use tags", with_tags, toggle_tags) }
                    if !store.is_concealed() {
                        { checkbox("node numbers", draft.numberings.is_some(), toggle_numbers) }
                        { checkbox("pin", !draft.pinned.is_empty(), toggle_pin) }
                    }
                    <span class="tools">if may_hint && assessment.anchors.is_empty() { { button("Hint", set(&hint_for, Some(mapping.clone()))) } }{ clear.clone() }</span>
                </div>
                if !draft.pinned.is_empty() { <p class="quiet">{ "Pinned: this mapping stays on these rules while you edit them. Remove an arc and see what breaks." }</p> }
                <div aria-live="polite">if hinted.is_some() { { hint(scene, answer.as_deref()) } }</div>
                if let Some((rule, paragraphs)) = &*explanation {
                    <div class="why">{ heading(html! { <>{ "About " }<span class="as-written">{ system[*rule].label.clone() }</span></> }) }<>{ for paragraphs.iter().map(words::paragraph) }</></div>
                    { heading("Your level mapping") }{ mapping_table(scene, mapping) }
                }
            </>
        }
    });
    let has_hand_made = store.document.proof.pops.iter().any(|pop| pop.by_hand);
    html! {
        <div class="own">
            <div class="row">{ pop_chooser(scene) }if has_hand_made { { link_button("Forget my mappings", send(store, || Action::ForgetHandMade)) } }</div>
            { broken(scene) }
            if let Some(editor) = editor {
                { editor }
            } else if scene.stage.scc.is_empty() {
                { finished(scene) }
            } else {
                <p>{ "Finding covers for this mapping takes too long to do while you click. " }{ clear }</p>
            }
            if !store.is_concealed() { { switches::switches(store) } }
        </div>
    }
}
