//! A structural two-asset bond with rating migration.
