//! Finds the tools, or installs them into a cache outside the checkout, so that a fresh clone need not build them again.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result};
use xshell::{Shell, cmd};

const TRUNK: &str = "0.21.14";
/// Must match the crate's version in `web/Cargo.toml`.
const WASM_BINDGEN: &str = "0.2.130";

fn cache() -> Result<PathBuf> {
    let base =
        env::var_os("XDG_CACHE_HOME").map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cache")));
    Ok(base.context("there is no home folder for the tool cache")?.join("mcnp-playground"))
}

/// Searches the shell's own PATH, which has the cache on it.
pub fn find(shell: &Shell, name: &str) -> Option<PathBuf> {
    which::which_in(name, shell.var_os("PATH"), shell.current_dir()).ok()
}

fn has_version(shell: &Shell, name: &str, version: &str) -> bool {
    find(shell, name)
        .and_then(|tool| cmd!(shell, "{tool} --version").read().ok())
        .is_some_and(|reply| reply.contains(version))
}

/// Runs npm or npx in `web/`. On Windows they are scripts, which only their full name starts.
pub fn node_tool(shell: &Shell, name: &str, arguments: &[&str]) -> Result<()> {
    let tool = find(shell, name).with_context(|| format!("{name} is missing: install Node 20 or later"))?;
    let _in_web = shell.push_dir("web");
    Ok(cmd!(shell, "{tool} {arguments...}").run()?)
}

pub fn for_building(shell: &Shell) -> Result<()> {
    let cache = cache()?;
    let conda = cache.join("conda");
    let inherited = env::var_os("PATH").unwrap_or_default();
    shell.set_var(
        "PATH",
        env::join_paths(
            [cache.join("bin"), conda.join("bin")].into_iter().chain(env::split_paths(&inherited)),
        )?,
    );

    let libraries = cmd!(shell, "rustc --print target-libdir --target wasm32-unknown-unknown").read()?;
    if !shell.path_exists(libraries) {
        cmd!(shell, "rustup target add wasm32-unknown-unknown").run()?;
    }
    // conda-forge's build takes seconds, and compiling takes minutes.
    if !has_version(shell, "trunk", TRUNK) && find(shell, "micromamba").is_some() {
        let _ = cmd!(
            shell,
            "micromamba create --yes --quiet --prefix {conda} --channel conda-forge trunk={TRUNK}"
        )
        .run();
    }
    if !has_version(shell, "trunk", TRUNK) {
        cmd!(shell, "cargo install trunk --version {TRUNK} --locked --debug --root {cache}").run()?;
    }
    if !has_version(shell, "wasm-bindgen", WASM_BINDGEN) {
        cmd!(shell, "cargo install wasm-bindgen-cli --version {WASM_BINDGEN} --debug --bin wasm-bindgen --root {cache}").run()?;
    }
    let modified =
        |path: &str| shell.current_dir().join(path).metadata().and_then(|file| file.modified()).ok();
    if modified("web/node_modules/.package-lock.json") < modified("web/package-lock.json") {
        node_tool(shell, "npm", &["ci", "--no-audit", "--no-fund"])?;
    }
    Ok(())
}

/// Tells the browser tests, through `CHROMIUM`, which browser to drive. Without that they use Playwright's own.
pub fn browser(shell: &Shell) -> Result<()> {
    let installed =
        || ["chromium", "chromium-browser", "google-chrome"].into_iter().find_map(|name| find(shell, name));
    if shell.var_os("CHROMIUM").is_some() {
        return Ok(());
    }
    let is_root = cmd!(shell, "id -u").read().is_ok_and(|user| user == "0");
    if installed().is_none() && is_root && find(shell, "apt-get").is_some() {
        let _ = cmd!(shell, "apt-get update").run().and_then(|()| {
            cmd!(shell, "apt-get install --yes --no-install-recommends chromium fonts-liberation").run()
        });
    }
    match installed() {
        Some(browser) => shell.set_var("CHROMIUM", browser),
        None => node_tool(shell, "npx", &["playwright", "install", "chromium"])
            .context("no browser: install Chromium, or set CHROMIUM to one")?,
    }
    Ok(())
}

/// Builds the optimised command, and gives its path.
pub fn command(shell: &Shell) -> Result<PathBuf> {
    cmd!(shell, "cargo build --release --bin mcnp").run()?;
    Ok(target(shell).join("release").join(format!("mcnp{}", env::consts::EXE_SUFFIX)))
}

pub fn target(shell: &Shell) -> PathBuf {
    shell.current_dir().join(shell.var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}
