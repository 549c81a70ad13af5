//! Embeds the files of `examples/` and `lessons/`, so that adding one needs no change to the code.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    for folder in ["examples", "lessons"] {
        println!("cargo::rerun-if-changed={folder}");
        let entries =
            fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
        let mut names = entries.collect::<std::io::Result<Vec<_>>>()?;
        names.retain(|name| !name.starts_with('.') && !name.ends_with('~'));
        names.sort();
        let mut table = String::from("&[\n");
        for name in names {
            writeln!(
                table,
                r#"({name:?}, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/{folder}/", {name:?}))),"#
            )?;
        }
        fs::write(Path::new(&env::var("OUT_DIR")?).join(format!("{folder}.rs")), table + "]")?;
    }
    Ok(())
}
