//! The first of several competing events, each of which has a constant hazard over a step.
//!
//! The functions are always inlined, so that they use the vectors of a caller that has chosen its own.

/// The clocks that are looked at together.
const BLOCK: usize = 8;

/// Runs down what is `left` of each event's own exponential, for up to `most` of the step, until one is used up.
///
/// `hazards` are those of the whole step, and none is negative. Gives the share that was run, and the event that ends it.
#[inline(always)]
pub fn run_own_clocks(left: &mut [f64], hazards: &[f64], most: f64) -> (f64, Option<usize>) {
    let mut share = most;
    let mut first = None;
    let mut search = |start: usize, left: &[f64], hazards: &[f64]| {
        let clocks = || left.iter().zip(hazards);
        // Few blocks hold an earlier event, which a pass with no branch or division finds out.
        if clocks().fold(false, |any, (&left, hazard)| any | (left < hazard * share)) {
            for (event, (&left, &hazard)) in (start..).zip(clocks()) {
                if left < hazard * share {
                    share = left / hazard;
                    first = Some(event);
                }
            }
        }
    };
    let (left_blocks, left_rest) = left.as_chunks::<BLOCK>();
    let (hazard_blocks, hazard_rest) = hazards.as_chunks::<BLOCK>();
    for (block, (left, hazards)) in left_blocks.iter().zip(hazard_blocks).enumerate() {
        search(block * BLOCK, left, hazards);
    }
    search(left_blocks.len() * BLOCK, left_rest, hazard_rest);

    for (left, hazard) in left.iter_mut().zip(hazards) {
        let rest = *left - hazard * share;
        *left = if rest > 0.0 { rest } else { 0.0 };
    }
    (share, first)
}

/// The event at which the running sum of the `hazards` passes a `level` below their total; `None` if all are zero.
///
/// For a uniform level, each is chosen in proportion to its hazard.
#[inline(always)]
pub fn event_at(hazards: &[f64], mut level: f64) -> Option<usize> {
    let chosen = hazards.iter().position(|hazard| {
        level -= hazard;
        level < 0.0
    });
    // Rounding can leave some of the level after the last event.
    chosen.or_else(|| hazards.iter().rposition(|&hazard| hazard > 0.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_earliest_clock_rings_wherever_it_stands() {
        for earliest in 0..19 {
            let mut left: Vec<f64> = (0..19).map(|event| 1.0 - 0.01 * f64::from(event)).collect();
            left[earliest] = 0.5;
            assert_eq!(run_own_clocks(&mut left, &[2.0; 19], 0.125), (0.125, None));
            assert_eq!(
                run_own_clocks(&mut left, &[2.0; 19], 1.0),
                (0.125, Some(earliest))
            );
        }
    }
}
