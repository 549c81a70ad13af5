//! The checker is worth trusting only while it shares nothing with the searches.

use std::collections::BTreeSet;
use std::fs;

use walkdir::WalkDir;

/// The other modules of the crate that the files under `src/module` name.
fn imports(module: &str) -> BTreeSet<String> {
    let root = format!("{}/src", env!("CARGO_MANIFEST_DIR"));
    let mut found = BTreeSet::new();
    for entry in WalkDir::new(format!("{root}/{module}")).into_iter().map(Result::unwrap) {
        let text =
            if entry.file_type().is_file() { fs::read_to_string(entry.path()).unwrap() } else { continue };
        for path in text.split("crate::").skip(1) {
            let end = if path.starts_with('{') { path.find(';') } else { path.find([':', ';', ' ']) };
            found.insert(path[..end.unwrap()].to_owned());
        }
    }
    found.remove(module);
    found
}

#[test]
fn the_checker_and_the_searches_share_only_data() {
    let allowed: [(&str, &[&str]); 6] = [
        ("system", &[]),
        ("program", &["budget", "limits", "syntax"]),
        ("proof", &["budget", "program", "system"]),
        ("check", &["budget", "program", "proof", "system"]),
        ("search", &["budget", "proof", "system"]),
        ("decide", &["budget", "proof", "system"]),
    ];
    for (module, others) in allowed {
        assert_eq!(Vec::from_iter(imports(module)), others, "what {module} imports");
    }
}
