//! What links, saved work and given proofs share in how they are written.

/// A field at its default is left out, which keeps links short.
pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}
