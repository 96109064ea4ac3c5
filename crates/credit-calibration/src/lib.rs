//! Least-squares fits, exact shifts and sensitivities over named parameters.
