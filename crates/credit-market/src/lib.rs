//! Dates, curves, credit contracts and the ISDA standard CDS model.
