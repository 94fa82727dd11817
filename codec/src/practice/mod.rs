//! The practice SMSC's state machine.
