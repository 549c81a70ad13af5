//! What the algorithm may use.

use serde::{Deserialize, Serialize};

use crate::proof::{Order, Pair};
use crate::search::Encoding;

/// Which tests may settle the question.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// Level mappings, and the complete test wherever they run out.
    #[default]
    Auto,
    /// The paper's algorithm alone, which answers YES or MAYBE.
    Mcnp,
    /// The complete test alone.
    Closure,
}

/// Parts of MCNP that a learner can switch off, to see what fails without them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Switches {
    /// In the order of [`Order::ALL`].
    pub orders: [bool; 4],
    pub tags: bool,
}

impl Default for Switches {
    fn default() -> Self {
        Self { orders: [true; 4], tags: true }
    }
}

impl Switches {
    pub fn allows(&self, order: Order) -> bool {
        self.orders[order as usize]
    }

    pub fn pairs(&self) -> Vec<Pair> {
        Pair::ALL.into_iter().filter(|pair| self.allows(pair.low) && self.allows(pair.high)).collect()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Options {
    pub method: Method,
    pub encoding: Encoding,
    pub switches: Switches,
}

impl Options {
    pub fn with_method(method: Method) -> Self {
        Self { method, ..Self::default() }
    }

    pub fn uses_complete_test(&self) -> bool {
        self.method != Method::Mcnp
    }
}
