//! Alphabets, counting, splitting and user data headers.
