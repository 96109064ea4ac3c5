//! Reads pricing jobs and market files, prices them in parallel and writes the results.
