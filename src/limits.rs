//! Input past these limits is refused. `docs/syntax.md` lists them for users.

pub const INPUT_BYTES: usize = 16 << 20;
pub const CERTIFICATE_BYTES: usize = 128 << 20;
/// Brackets and operators within one another. Parsers recurse, and wasm has a small stack.
pub const NESTING: usize = 500;
pub const RULES: usize = 20_000;
pub const ARGUMENTS: usize = 1_000;
/// The sum, over all rules, of the square of the number of positions: two bits of memory each.
pub const GRAPH_CELLS: usize = 1_100_000_000;
/// Each `!=` doubles its rule.
pub const DISEQUALITIES: usize = 8;
/// Errors and warnings reported for one input.
pub const DIAGNOSTICS: usize = 100;
pub const DEFAULT_MEMORY_MB: usize = 512;
