//! The npm package's exports.
