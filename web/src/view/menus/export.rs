//! Downloads: each graph as SVG or TikZ, the proof as LaTeX, and the certificate.

use mcnp::report::export;
use mcnp::report::picture::Drawing;
use mcnp::system::RuleId;
use yew::prelude::*;

use crate::browser;
use crate::view::Scene;
use crate::view::widgets::{button, heading, select};

fn download(scene: &Scene, label: &str, name: String, content: impl Fn(&Scene) -> String + 'static) -> Html {
    let scene = scene.clone();
    button(label, Callback::from(move |_| browser::download(&name, &content(&scene))))
}

pub fn certificate_button(scene: &Scene) -> Html {
    download(scene, "Download the certificate", "certificate.json".to_owned(), |scene| {
        let file = scene.store.opening.file_name.as_deref().unwrap_or_default();
        scene.analysis().certificate(file, &scene.shown.text).to_json() + "\n"
    })
}

fn drawing(scene: &Scene, rule: Option<RuleId>) -> Drawing {
    rule.map_or_else(
        || Drawing::of_flow(&scene.shown.flow),
        |rule| export::rule_graph(scene.system(), rule, scene.stage.assessment.as_ref()),
    )
}

#[component]
pub fn Export(scene: &Scene) -> Html {
    let chosen = use_state(|| scene.store.selected_rule());
    let rule = chosen.filter(|rule| rule.0 < scene.system().rules.len());
    let graphs = ["Control-flow graph".to_owned()]
        .into_iter()
        .chain(scene.system().rules.iter().map(|rule| format!("Rule {}", rule.label)));
    let setter = chosen.setter();
    let stem = rule.map_or("control-flow".to_owned(), |rule| {
        scene.system()[rule].label.replace(|letter: char| !letter.is_alphanumeric(), "-")
    });
    html! {
        <>
            { heading("A graph") }
            <div class="row">
                { select("Graph to export", graphs, rule.map_or(0, |rule| rule.0 + 1), move |index| setter.set(index.checked_sub(1).map(RuleId))) }
                { download(scene, "SVG", format!("{stem}.svg"), move |scene| drawing(scene, rule).svg()) }
                { download(scene, "TikZ", format!("{stem}.tex"), move |scene| drawing(scene, rule).tikz()) }
            </div>
            <p class="quiet">{ "A rule is drawn with the level mapping of the present step, if it has one." }</p>
            { heading("The proof") }
            <div class="row">
                { download(scene, "LaTeX", "proof.tex".to_owned(), |scene| export::latex_proof(scene.system(), scene.analysis().document())) }
                { certificate_button(scene) }
            </div>
        </>
    }
}
