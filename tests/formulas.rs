//! Metrics and halos as papers write them.
