//! The schemes against exact solutions, each other, and bad input.

mod inputs;
mod schemes;
