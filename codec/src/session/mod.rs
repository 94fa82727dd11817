//! The ESME's state machine.
