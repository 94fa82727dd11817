//! Delivery receipts and their ids.
