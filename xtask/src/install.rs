//! Installs the command both ways that users can, and has each copy prove an example outside the checkout.

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::tools;

pub fn check(shell: &Shell) -> Result<()> {
    let (scratch, checkout) = (shell.create_temp_dir()?, shell.current_dir());
    // Both installs share a build folder, which spares compiling the dependencies twice.
    let target = tools::target(shell);
    let (scratch, version) = (scratch.path(), env!("CARGO_PKG_VERSION"));
    shell.copy_file("examples/paper-main.mcs", scratch)?;
    cmd!(shell, "cargo package --quiet --package mcnp --no-verify --allow-dirty").run()?;
    let _outside = shell.push_dir(scratch);
    cmd!(shell, "tar -xzf {target}/package/mcnp-{version}.crate").run()?;

    let (unpacked, url) = (format!("mcnp-{version}"), format!("file://{}", checkout.display()));
    let from_git = checkout.join(".git").exists().then_some(vec!["--git", &url, "mcnp"]);
    for (index, source) in [vec!["--path", &unpacked]].into_iter().chain(from_git).enumerate() {
        let root = scratch.join(index.to_string());
        cmd!(
            shell,
            "cargo install --quiet --locked --debug --target-dir {target}/installs --root {root} {source...}"
        )
        .run()?;
        let proof = cmd!(shell, "{root}/bin/mcnp prove paper-main.mcs").read()?;
        ensure!(proof.starts_with("YES\n"), "the installed command printed: {proof}");
    }
    Ok(())
}
