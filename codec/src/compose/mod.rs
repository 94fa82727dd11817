//! From a typed message to PDUs.
