//! From pastes, logs and captures to PDUs.
