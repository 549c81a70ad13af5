//! How time and memory grow with ten times the rules, in three ways of growing.

use std::path::Path;

use anyhow::{Result, ensure};
use xshell::Shell;

use crate::problems;

const RULES: [usize; 2] = [1_000, 10_000];
const REPEATS: usize = 7;

/// A family's name, and its rule with a given index among so many.
type Family = (&'static str, fn(usize, usize) -> String);

const FAMILIES: [Family; 3] = [
    ("More SCCs", |index, _| match (index / 2, index % 2) {
        (point, 0) => format!("p{point}(i,n) :- n > i, i' > i, n >= n'; p{point}(i',n')"),
        (point, _) => format!("p{point}(i,n) :- true; p{}(i',n')", point + 1),
    }),
    ("One longer cycle", |index, count| {
        let (guard, rise) =
            (if index == 0 { "n > i, " } else { "" }, if index == count / 2 { ">" } else { ">=" });
        format!("p{index}(i,n,x) :- {guard}i' {rise} i, n >= n', x = x'; p{}(i',n',x')", (index + 1) % count)
    }),
    ("More loops at one point", |index, _| {
        let ([low, high], other) = ([[">", ">="], [">=", ">"]][index % 2], [">", "<", "="][index % 3]);
        format!("p(i,n,x,y) :- n > i, i' {low} i, n {high} n', x {other} y'; p(i',n',x',y')")
    }),
];

pub fn table(shell: &Shell, mcnp: &Path, out: &Path) -> Result<String> {
    let mut text = format!(
        "| From {} to {} rules | Time ms | Ratio | Memory MB | Ratio |\n|---|--:|--:|--:|--:|\n",
        RULES[0], RULES[1]
    );
    for (name, rule) in FAMILIES {
        let mut best = [(f64::MAX, f64::MAX); 2];
        for (count, best) in RULES.into_iter().zip(&mut best) {
            let file = out.join("scaled.mcs");
            shell.write_file(&file, (0..count).map(|index| rule(index, count) + "\n").collect::<String>())?;
            for _ in 0..REPEATS {
                let proved = problems::prove(mcnp, &file, &[])?;
                ensure!(proved.verdict == "YES", "{name} with {count} rules gave {}", proved.verdict);
                *best = (best.0.min(proved.measured.seconds * 1000.0), best.1.min(proved.measured.megabytes));
            }
        }
        let [(time, memory), (more_time, more_memory)] = best;
        text += &format!(
            "| {name} | {time:.0} → {more_time:.0} | {:.1} | {memory:.0} → {more_memory:.0} | {:.1} |\n",
            more_time / time,
            more_memory / memory
        );
    }
    Ok(text + "\n")
}
