//! `cargo xtask corpora DIR`: the command against tables of known answers.
//!
//! No answer may contradict a table, every file must be read unless its row says `error`, and `mcnp check` must
//! accept every certificate. Each known corpus also has a least number of problems to settle.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use xshell::{Shell, cmd};

use crate::problems::{self, Proved};
use crate::tools;

/// How much of a corpus may stay MAYBE.
enum Slack {
    Total(usize),
    /// Of the problems known to terminate, and of those known not to.
    Known(usize, usize),
    Any,
}

const CORPORA: [(&str, Slack); 8] = [
    ("cases/rules", Slack::Total(0)),
    ("cases/typed", Slack::Total(0)),
    ("cases/programs", Slack::Known(0, usize::MAX)),
    ("tpdb/mcs", Slack::Total(3)),
    ("tpdb/c", Slack::Known(6, 9)),
    ("tpdb/smt2", Slack::Known(10, 30)),
    ("tpdb/ari", Slack::Any),
    ("tpdb/koat", Slack::Any),
];
const MEMORY_MB: f64 = 512.0;

type Row = BTreeMap<String, String>;

fn table(shell: &Shell, folder: &Path) -> BTreeMap<PathBuf, Row> {
    let text = shell.read_file(folder.join("expected.tsv")).unwrap_or_default();
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let header: Vec<String> = lines.next().into_iter().flatten().collect();
    lines
        .map(|cells| header.iter().cloned().zip(cells).collect::<Row>())
        .map(|row| (folder.join(&row["file"]), row))
        .collect()
}

struct Checker<'a> {
    shell: &'a Shell,
    mcnp: PathBuf,
    passed: usize,
    failures: Vec<String>,
}

impl Checker<'_> {
    fn expect(&mut self, holds: bool, failure: impl FnOnce() -> String) {
        if holds { self.passed += 1 } else { self.failures.push(failure()) }
    }

    fn prove(&mut self, file: &Path, options: &[&str], row: Option<&Row>) -> Result<Proved> {
        let known = |column| row.and_then(|row| row.get(column)).map_or("?", String::as_str);
        let proved = problems::prove(&self.mcnp, file, options)?;
        let (verdict, mcnp) = (proved.verdict.as_str(), &self.mcnp);
        let contradicts =
            matches!((verdict, known("terminates")), ("YES", "no") | ("NO", "yes") | ("CRASH", _))
                || (verdict == "ERROR") != (known("terminates") == "error")
                || matches!((proved.in_mcnp, known("in_mcnp")), (Some(true), "no") | (Some(false), "yes"));
        let is_accepted = !matches!(verdict, "YES" | "NO")
            || cmd!(self.shell, "{mcnp} check {file} -").stdin(&proved.measured.output).output().is_ok();
        let megabytes = proved.measured.megabytes;
        self.expect(!contradicts && is_accepted && megabytes < MEMORY_MB, || {
            format!("{} {options:?}: {verdict}, in MCNP {:?}, accepted {is_accepted}, {megabytes:.0} MB; expected {row:?}", file.display(), proved.in_mcnp)
        });
        Ok(proved)
    }

    /// The paper's algorithm alone must prove every known member, and on the small cases refute the rest, with either encoding.
    fn membership(&mut self, file: &Path, row: &Row, is_small: bool) -> Result<()> {
        let Some(is_member) =
            row.get("in_mcnp").map(|known| known == "yes").filter(|&is_member| is_member || is_small)
        else {
            return Ok(());
        };
        for encoding in if is_small { &["tuned", "paper"][..] } else { &["tuned"] } {
            let proved = self.prove(file, &["--method", "mcnp", "--encoding", encoding], Some(row))?;
            self.expect(proved.in_mcnp == Some(is_member), || {
                format!("{}: the {encoding} encoding does not settle membership", file.display())
            });
        }
        Ok(())
    }
}

pub fn check(shell: &Shell, root: &Path) -> Result<()> {
    let mut checker = Checker { shell, mcnp: tools::command(shell)?, passed: 0, failures: Vec::new() };
    let mut verdicts = BTreeMap::new();
    for (name, slack) in CORPORA {
        let (rows, files) = (table(shell, &root.join(name)), problems::under(&root.join(name)));
        checker.expect(!files.is_empty(), || format!("{name} has no problems"));
        let mut open = Vec::new();
        for file in &files {
            let row = rows.get(file);
            let proved = checker.prove(file, &[], row)?;
            row.map_or(Ok(()), |row| checker.membership(file, row, name.starts_with("cases")))?;
            open.extend(
                (proved.verdict == "MAYBE").then(|| row.map_or("?", |row| row["terminates"].as_str())),
            );
            verdicts.insert(file.clone(), (proved.verdict, proved.is_out_of_time));
        }
        let [yes, no] = ["yes", "no"].map(|known| open.iter().filter(|&&each| each == known).count());
        let summary = format!(
            "{name}: {} problems, {} MAYBE ({yes} known to terminate, {no} known not to)",
            files.len(),
            open.len()
        );
        println!("{summary}");
        let is_enough = match slack {
            Slack::Total(most) => open.len() <= most,
            Slack::Known(most_yes, most_no) => yes <= most_yes && no <= most_no,
            Slack::Any => true,
        };
        checker.expect(is_enough, || summary);
    }
    for (file, (verdict, is_out_of_time)) in &verdicts {
        let twin = file
            .strip_prefix(root.join("tpdb/ari"))
            .ok()
            .and_then(|rest| verdicts.get(&root.join("tpdb/smt2").join(rest).with_extension("smt2")));
        if let Some((other, false)) = twin.filter(|_| !is_out_of_time) {
            checker.expect(other == verdict, || format!("{} differs from its .smt2 twin", file.display()));
        }
    }
    checker.failures.iter().for_each(|failure| println!("FAILED {failure}"));
    println!("corpora: {} passed, {} failed", checker.passed, checker.failures.len());
    ensure!(checker.failures.is_empty(), "the corpora do not hold");
    Ok(())
}
