//! What a run of PDUs says as a whole.
