//! The browser's history. Each entry holds a whole state, and its address is a link to that state.

use mcnp::link::{self, Link, State};
use wasm_bindgen::JsValue;

use crate::browser;

/// Compressing a longer text after every edit would be felt. Its address stays bare, and so is never stale.
const LINKED_TEXT_BYTES: usize = 30_000;

pub fn fragment(state: &State, embed: bool) -> String {
    link::fragment(state) + if embed { "&embed=1" } else { "" }
}

pub fn page_address() -> String {
    browser::address().split('#').next().unwrap_or_default().to_owned()
}

fn entry(state: &State, embed: bool) -> (JsValue, String) {
    let fragment = if state.text.len() <= LINKED_TEXT_BYTES { fragment(state, embed) } else { String::new() };
    (serde_json::to_string(&(state, embed)).unwrap_or_default().into(), page_address() + &fragment)
}

pub fn replace(state: &State, embed: bool) {
    let (data, address) = entry(state, embed);
    let _ = browser::window()
        .history()
        .and_then(|history| history.replace_state_with_url(&data, "", Some(&address)));
}

/// An embedded page shares its history with the page around it, which is not ours to fill.
pub fn push(state: &State, embed: bool) {
    if !embed {
        let (data, address) = entry(state, embed);
        let _ = browser::window()
            .history()
            .and_then(|history| history.push_state_with_url(&data, "", Some(&address)));
    }
}

pub fn current() -> Option<Link> {
    let (state, embed) =
        serde_json::from_str(&browser::window().history().ok()?.state().ok()?.as_string()?).ok()?;
    Some(Link { state, step_number: None, embed })
}
