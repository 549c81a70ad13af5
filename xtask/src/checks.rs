//! `cargo xtask test`: the quick checks first.

use anyhow::Result;
use xshell::{Shell, cmd};

use crate::{install, tools};

pub fn all(shell: &Shell) -> Result<()> {
    tools::for_building(shell)?;
    tools::browser(shell)?;
    cmd!(shell, "cargo fmt --all --check").run()?;
    cmd!(shell, "cargo fmt --check --manifest-path fuzz/Cargo.toml").run()?;
    tools::node_tool(shell, "npm", &["run", "check"])?;
    cmd!(shell, "cargo clippy --locked --package mcnp --package xtask --all-targets -- -D warnings").run()?;
    cmd!(shell, "cargo clippy --locked --package mcnp-web --package mcnp-solver --target wasm32-unknown-unknown -- -D warnings")
        .run()?;
    let target = tools::target(shell);
    cmd!(shell, "cargo clippy --manifest-path fuzz/Cargo.toml --target-dir {target} -- -D warnings").run()?;
    cmd!(shell, "cargo test --locked --package mcnp").run()?;
    install::check(shell)?;
    crate::build(shell)?;
    // The browser tests compare the page's answers with the command's.
    shell.set_var("MCNP", target.join("debug").join(format!("mcnp{}", std::env::consts::EXE_SUFFIX)));
    tools::node_tool(shell, "npx", &["playwright", "test"])
}
