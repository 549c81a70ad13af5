//! A card for each rule. Of a long list, only the cards in view are drawn.

use mcnp::report::picture::ladder::{Ladder, Role};
use mcnp::report::program::Lines;
use mcnp::report::sat::Subject;
use mcnp::report::{Words, notation};
use mcnp::syntax::ast::Relation;
use mcnp::syntax::edit::Edit;
use mcnp::system::{Constraint, RuleId};
use wasm_bindgen::prelude::*;
use yew::prelude::*;

use super::flow::state_words;
use super::ladder::{Controls, draw};
use crate::browser;
use crate::state::{Action, App, Depth, RuleState, Shared, Shown, Stage};
use crate::view::widgets::{button, heading, rule_of, subject_code};
use crate::view::{Scene, words};

/// A multiple of one, two and three columns.
const CARDS_PER_BATCH: usize = 6;

#[derive(Clone, PartialEq, Properties)]
struct CardProps {
    shown: Shared<Shown>,
    stage: Shared<Stage>,
    rule: RuleId,
    controls: Controls,
    is_pointed: bool,
    is_editable: bool,
    with_implied: bool,
    fold: bool,
    /// The indices of the constraints that the proof does not use.
    unused: Vec<usize>,
    dispatcher: UseReducerDispatcher<App>,
}

fn badges(props: &CardProps) -> Html {
    let badge =
        |class: &'static str, text: &str| html! { <span class={classes!("badge", class)}>{ text }</span> };
    let judgement =
        props.stage.assessment.as_ref().and_then(|assessment| assessment.judgements.get(&props.rule));
    let judged = judgement.filter(|_| props.stage.depth > Depth::Sets).map(|judgement| {
        let movement = match (judgement.is_oriented(), judgement.is_strict()) {
            (false, _) => badge("bad", "✗ gap may grow"),
            (_, true) => badge("filled", "gap shrinks"),
            _ => badge("", "gap never grows"),
        };
        html! { <>{ movement }if judgement.is_bounded() { { badge("filled", "bounded") } }</> }
    });
    let state = match (props.stage.states[props.rule.0], state_words(props.stage.states[props.rule.0])) {
        (RuleState::NeverFires, _) => Some(badge("bad", "never fires")),
        (RuleState::Gone, _) => Some(badge("", "not in this SCC")),
        (_, (class, word)) => (!word.is_empty()).then(|| badge(class, word)),
    };
    html! { <span class="badges">{ for judged }<>{ for state }</></span> }
}

/// For the arc that is being edited, or the position that an arc is being drawn from.
fn toolbar(props: &CardProps) -> Option<Html> {
    let (system, id, (one, other)) = (props.shown.system(), props.rule, props.controls.held?);
    let rule = &system[id];
    if one.max(other) >= rule.names.len() {
        return None;
    } else if one == other {
        let from = notation::node(system, rule, one);
        return Some(words::paragraph(&mcnp::say!("Now pick a position that {} should be at least.", from)));
    }
    let find = |greater, smaller| {
        rule.constraints()
            .iter()
            .enumerate()
            .filter(|(_, arc)| (arc.greater, arc.smaller) == (greater, smaller))
            .max_by_key(|(_, arc)| arc.strength)
    };
    let Some((index, &arc)) = find(one, other).or(find(other, one)) else {
        return Some(
            html! { <p class="quiet">{ "This arc is implied by the others, so it cannot be edited." }</p> },
        );
    };
    let spans = &props.shown.analysis.rules.spans[id.0].constraints;
    let is_equality = spans.iter().filter(|&&span| span == spans[index]).count() > 1;
    let edit = |label: &str, edit: Edit, held: Option<Constraint>| {
        let dispatcher = props.dispatcher.clone();
        button(
            label,
            Callback::from(move |_| {
                dispatcher.dispatch(Action::Edit(id, edit));
                dispatcher.dispatch(Action::page(move |app| {
                    app.held = held.map(|arc| Subject::Arc(id, arc.greater, arc.smaller))
                }));
                browser::focus_on(".card.selected .toolbar button, .card.selected .label");
            }),
        )
    };
    let [greater, smaller] = [arc.greater, arc.smaller].map(|node| notation::node(system, rule, node));
    let symbol = if is_equality { "=" } else { notation::relation(arc.strength) };
    let reversed = Constraint::new(arc.smaller, arc.greater, arc.strength);
    Some(html! {
        <div class="toolbar">
            <span>{ words::inline(&mcnp::say!("{} {} {}", greater, Words::symbol(symbol), smaller)) }</span>
            if !arc.strength.is_strict() { { edit("Make strict", Edit::Change(index, Relation::Greater), Some(arc)) } }
            if arc.strength.is_strict() || is_equality { { edit("Make weak", Edit::Change(index, Relation::AtLeast), Some(arc)) } }
            { edit("Reverse", Edit::Change(index, if arc.strength.is_strict() { Relation::Less } else { Relation::AtMost }), Some(reversed)) }
            { edit("Remove", Edit::Remove(index), None) }
        </div>
    })
}

/// For a program's rule: its lines, its case and the invariants that it uses.
fn origin(props: &CardProps) -> Option<String> {
    let program = props.shown.analysis.program.as_ref()?;
    let origin = &program.abstraction.rules[props.rule.0];
    let list = |lead: &str, formulas: &[String]| {
        if formulas.is_empty() { String::new() } else { format!("{lead}{}", formulas.join(", ")) }
    };
    Some(format!(
        "From {}{}{}",
        Lines::new(&program.text).list(&origin.spans),
        list(", where ", &origin.case),
        list(", using the invariant ", &origin.invariants)
    ))
}

#[component]
fn Card(props: &CardProps) -> Html {
    let (system, id) = (props.shown.system(), props.rule);
    let rule = &system[id];
    let picture = use_memo(
        (props.stage.clone(), id, props.with_implied, props.fold, props.unused.clone()),
        |(stage, ..)| {
            // A wide rule implies thousands of arcs, and only those between the positions in view could be drawn.
            let mut ladder =
                Ladder::of_rule(system, rule, props.with_implied && (props.fold || rule.names.len() <= 60));
            if props.shown.analysis.program.is_some() && rule.is_satisfiable() {
                ladder = ladder.with_guard(rule);
            }
            if stage.states[id.0] == RuleState::NeverFires {
                ladder.mark_contradiction(rule.graph());
            }
            if let Some((assessment, judgement)) = stage
                .assessment
                .as_ref()
                .and_then(|assessment| Some((assessment, assessment.judgements.get(&id)?)))
            {
                ladder = ladder.with_sets(rule, &assessment.mapping);
                if stage.depth > Depth::Sets {
                    ladder = ladder.with_judgement(rule, judgement, stage.is_draft);
                }
            }
            let is_unused = |arc: &&mut mcnp::report::picture::ladder::Arc| {
                !arc.equal && arc.written.is_some_and(|index| props.unused.contains(&index))
            };
            ladder.arcs.iter_mut().filter(is_unused).for_each(|arc| arc.role = Role::Faint);
            ladder.layout(props.fold)
        },
    );
    let origin = use_memo((props.shown.clone(), id), |_| origin(props));
    let (subject, is_selected) = (subject_code(Subject::Rule(id)), props.controls.has_focus_stops);
    let class = classes!(
        "card",
        state_words(props.stage.states[id.0]).0,
        props.is_pointed.then_some("marked"),
        is_selected.then_some("selected"),
        props.is_editable.then_some("editable")
    );
    html! {
        <div {class} role="group" aria-label={format!("Rule {}", rule.label)} data-subject={subject.clone()}>
            <div class="bar" data-subject={subject} data-pick="">
                <button type="button" class="label" aria-pressed={is_selected.to_string()}>{ rule.label.clone() }</button>
                { badges(props) }
            </div>
            { draw(&picture, &format!("Graph of {}", rule.label), &props.controls) }
            <>{ for origin.iter().map(|origin| html! { <p class="quiet">{ origin.clone() }</p> }) }</>
            <>{ for toolbar(props) }</>
        </div>
    }
}

fn card(scene: &Scene, id: RuleId, selected: Option<RuleId>) -> Html {
    let (store, rule) = (&scene.store, &scene.system()[id]);
    let own = |subject: Option<Subject>| {
        if let Some(Subject::Arc(rule, one, other)) = subject {
            (rule == id).then_some((one, other))
        } else {
            None
        }
    };
    let mut marked: Vec<_> = own(store.pointed).into_iter().collect();
    if let Some(Subject::Position(point, position)) = store.pointed {
        marked.extend(
            (0..rule.names.len())
                .filter(|&node| rule.position_of(node) == (point, position))
                .map(|node| (node, node)),
        );
    }
    html! {
        <Card
            shown={scene.shown.clone()}
            stage={scene.stage.clone()}
            rule={id}
            controls={Controls { rule: Some(id), has_focus_stops: selected == Some(id), marked, held: own(store.held) }}
            is_pointed={store.pointed.and_then(rule_of) == Some(id)}
            is_editable={store.may_edit_pictures()}
            with_implied={store.document.view.implied}
            fold={!store.unfolded}
            unused={store.unused.iter().filter(|(rule, _)| *rule == id).map(|(_, index)| *index).collect::<Vec<_>>()}
            dispatcher={store.dispatcher()}
        />
    }
}

#[derive(PartialEq, Properties)]
struct BatchProps {
    scene: Scene,
    rules: Vec<RuleId>,
    selected: Option<RuleId>,
    is_first: bool,
}

#[component]
fn Batch(props: &BatchProps) -> Html {
    let (element, in_view) = (use_node_ref(), use_state_eq(|| false));
    let setter = in_view.setter();
    use_effect_with(element.clone(), move |element| {
        let report = Closure::<dyn Fn(bool)>::new(move |is_visible| setter.set(is_visible)).into_js_value();
        let stop = element.cast().map(|element| browser::watch_visibility(&element, report));
        move || stop.iter().for_each(|stop| drop(stop.call0(&JsValue::NULL)))
    });
    let is_drawn =
        *in_view || props.is_first || props.selected.is_some_and(|rule| props.rules.contains(&rule));
    let card = |&rule: &RuleId| match is_drawn {
        true => card(&props.scene, rule, props.selected),
        false => {
            html! { <div class="card waiting-card"><button type="button" class="label" data-subject={subject_code(Subject::Rule(rule))} data-pick="">{ props.scene.system()[rule].label.clone() }</button></div> }
        }
    };
    html! { <div class="cards" ref={element}>{ for props.rules.iter().map(card) }</div> }
}

#[component]
pub fn Cards(scene: &Scene) -> Html {
    const CARDS_PER_PAGE: usize = 120;
    let pages = use_state_eq(|| 1);
    let (selected, all) = (scene.store.selected_rule(), &scene.stage.cards);
    use_effect_with(selected, |selected| selected.iter().for_each(|_| browser::reveal(".card.selected")));
    let mut rules = all[..all.len().min(*pages * CARDS_PER_PAGE)].to_vec();
    let unlisted = all.len() - rules.len();
    rules.extend(selected.filter(|rule| !rules.contains(rule)));
    let title = match (scene.stage.scc.is_empty(), &scene.analysis().program) {
        (true, None) => "All rules",
        (true, Some(_)) => "The rules of the abstraction",
        (false, _) => "Rules of this SCC",
    };
    let batches = rules.chunks(CARDS_PER_BATCH).enumerate().map(|(index, rules)| html! { <Batch scene={scene.clone()} rules={rules.to_vec()} {selected} is_first={index == 0} /> });
    html! {
        <>
            <div class="bar">
                { heading(title) }
                if scene.store.may_edit_pictures() && !rules.is_empty() { <span class="quiet tools wide-only">{ "drag between two positions to add an arc" }</span> }
            </div>
            if rules.is_empty() { <p class="quiet">{ "There are none." }</p> }
            <div>{ for batches }</div>
            if unlisted > 0 { { button(&format!("Show more ({unlisted} rules are not listed)"), crate::view::widgets::set(&pages, *pages + 1)) } }
        </>
    }
}
