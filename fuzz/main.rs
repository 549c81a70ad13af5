//! One binary for all targets, since each build of the core is slow. `run.sh` chooses one by `MCNP_FUZZ`.

#![no_main]

#[path = "../tests/robust/targets.rs"]
mod targets;

use std::path::Path;
use std::sync::LazyLock;

use targets::{TARGETS, Target};

static CHOSEN: LazyLock<&Target> = LazyLock::new(|| {
    let name = std::env::var("MCNP_FUZZ").unwrap_or_default();
    TARGETS.iter().find(|target| target.name == name).expect("MCNP_FUZZ names a target")
});

fn write_seeds() {
    let fuzz = Path::new(env!("CARGO_MANIFEST_DIR"));
    let corpus = fuzz.join("corpus").join(CHOSEN.name);
    std::fs::create_dir_all(&corpus).expect("the corpus can be made");
    for (index, seed) in (CHOSEN.seeds)(&targets::samples(&fuzz.join(".."))).iter().enumerate() {
        std::fs::write(corpus.join(format!("seed-{index}")), seed).expect("the corpus can be written");
    }
}

libfuzzer_sys::fuzz_target!(init: write_seeds(), |bytes: &[u8]| (CHOSEN.run)(bytes));
