//! What one provider demands beyond the specification.
