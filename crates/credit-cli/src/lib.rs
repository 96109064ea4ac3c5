//! The credit command.
