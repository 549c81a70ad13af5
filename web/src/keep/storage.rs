//! `localStorage`, which may be full, or may throw at the very mention. Stored work must open for ever, so keys
//! carry the format's version.

use web_sys::Storage;

use crate::browser;

const PREFIX: &str = "mcnp:v1:";

fn storage() -> Option<Storage> {
    browser::window().local_storage().ok()?
}

pub fn get(key: &str) -> Option<String> {
    storage()?.get_item(&format!("{PREFIX}{key}")).ok()?
}

pub fn set(key: &str, value: &str) -> bool {
    storage().is_some_and(|storage| storage.set_item(&format!("{PREFIX}{key}"), value).is_ok())
}

pub fn remove(key: &str) {
    if let Some(storage) = storage() {
        let _ = storage.remove_item(&format!("{PREFIX}{key}"));
    }
}

pub fn keys(start: &str) -> Vec<String> {
    let Some(storage) = storage() else { return Vec::new() };
    let all = (0..storage.length().unwrap_or(0))
        .filter_map(|index| Some(storage.key(index).ok()??.strip_prefix(PREFIX)?.to_owned()));
    all.filter(|key| key.starts_with(start)).collect()
}

/// FNV-1a. Keys depend on it, and the standard library's hash may change between releases.
pub fn fingerprint(text: &str) -> String {
    format!(
        "{:x}",
        text.bytes().fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte))
            .wrapping_mul(0x100_0000_01b3))
    )
}
