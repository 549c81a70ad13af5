//! A link to exactly what is shown, and the HTML that embeds it.

use yew::prelude::*;

use crate::browser;
use crate::keep::history;
use crate::view::StoreProps;
use crate::view::widgets::heading;

/// Chromium opens no longer address.
const LONGEST_LINK: usize = 2_000_000;
/// Some mail and chat programs cut links off about here.
const SAFE_LINK: usize = 8000;

#[derive(PartialEq, Properties)]
pub struct LinkFieldProps {
    pub name: &'static str,
    pub action: &'static str,
    pub text: String,
    #[prop_or_default]
    pub copies_at_once: bool,
}

/// A text with a button that copies it. It stays in view, since a browser may refuse the clipboard.
#[component]
pub fn LinkField(props: &LinkFieldProps) -> Html {
    let copied = use_state(|| None);
    let copy = {
        let (text, setter) = (props.text.clone(), copied.setter());
        move || {
            let setter = setter.clone();
            browser::copy(&text, move |worked| setter.set(Some(worked)));
        }
    };
    let (at_once, setter) = (props.copies_at_once.then(|| copy.clone()), copied.setter());
    use_effect_with(props.text.clone(), move |_| at_once.map_or_else(|| setter.set(None), |copy| copy()));
    let select_all = Callback::from(|event: FocusEvent| {
        event.target_dyn_into::<web_sys::HtmlInputElement>().iter().for_each(|input| input.select())
    });
    let outcome = copied.map(|worked| {
        if worked { "✓ Copied." } else { "The browser did not allow copying. Select the text and copy it." }
    });
    html! {
        <>
            <div class="row copy">
                <input type="text" readonly=true aria-label={props.name} value={props.text.clone()} onfocus={select_all} />
                <button type="button" onclick={Callback::from(move |_| copy())}>{ props.action }</button>
            </div>
            <p class="quiet" aria-live="polite">{ outcome.unwrap_or_default() }</p>
        </>
    }
}

#[component]
pub fn Share(StoreProps { store }: &StoreProps) -> Html {
    let link = use_memo((store.document.clone(), store.status.clone()), |_| {
        let state = store.to_share();
        history::replace(&state, false);
        history::page_address() + &history::fragment(&state, false)
    });
    if link.len() > LONGEST_LINK {
        return html! { <p>{ "This text is too large for a link. Save it as a file instead." }</p> };
    }
    let source = format!("{link}&embed=1").replace('&', "&amp;").replace('"', "&quot;");
    let frame = format!(
        r#"<iframe src="{source}" title="MCNP Playground" width="100%" height="640" loading="lazy"></iframe>"#
    );
    html! {
        <>
            { heading("Link") }
            <p>{ "It holds the text, the proof and this very step. No server sees it, and it does not expire." }</p>
            <LinkField name="Link" action="Copy link" text={(*link).clone()} copies_at_once=true />
            if link.len() > SAFE_LINK { <p>{ format!("It has {} characters, and some mail programs will cut it off.", link.len()) }</p> }
            { heading("For slides and course pages") }
            <LinkField name="Embed HTML" action="Copy embed HTML" text={frame} />
        </>
    }
}
