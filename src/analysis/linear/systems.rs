//! Joins the state-space models of the spacecraft, the control law and the delay. The loop is broken at the commanded
//! torque, and u = −y closes it.

use nalgebra::DMatrix;

use super::{SampledLoop, StateSpace};

/// The open loop without its whole periods of delay. Its states are the spacecraft's, and then the control law's.
pub fn undelayed_loop(SampledLoop { spacecraft, law, .. }: &SampledLoop) -> StateSpace {
    let plant_count = spacecraft.states();
    let state_count = spacecraft.states() + law.states();
    let blocks = [
        ((0, 0), &spacecraft.a),
        ((0, state_count), &spacecraft.b),
        ((plant_count, 0), &(&law.b * &spacecraft.c)),
        ((plant_count, plant_count), &law.a),
        ((plant_count, state_count), &(&law.b * &spacecraft.d)),
        ((state_count, 0), &(-&law.d * &spacecraft.c)),
        ((state_count, plant_count), &-&law.c),
        ((state_count, state_count), &(-&law.d * &spacecraft.d)),
    ];
    assembled(state_count, &blocks)
}

/// Builds a system from the blocks of [[A, B], [C, D]], each given with its first row and column.
fn assembled(states: usize, blocks: &[((usize, usize), &DMatrix<f64>)]) -> StateSpace {
    let mut matrix = DMatrix::zeros(states + 3, states + 3);
    for (corner, block) in blocks {
        matrix.view_mut(*corner, block.shape()).copy_from(*block);
    }
    StateSpace::split(&matrix, states)
}

/// The open loop with its delay. Its last states are the delayed commands, newest first.
pub fn open_loop(model: &SampledLoop) -> StateSpace {
    let undelayed = undelayed_loop(model);
    if model.delay_periods == 0 {
        return undelayed;
    }
    let undelayed_count = undelayed.states();
    let delay_count = 3 * model.delay_periods;
    let state_count = undelayed_count + delay_count;
    // Each delayed command shifts one place along, and the last is the output.
    let shift = ((undelayed_count + 3, undelayed_count), &DMatrix::identity(delay_count, delay_count));
    assembled(
        state_count,
        &[
            ((0, 0), &undelayed.a),
            ((0, state_count), &undelayed.b),
            ((undelayed_count, 0), &undelayed.c),
            ((undelayed_count, state_count), &undelayed.d),
            shift,
        ],
    )
}

/// The closed-loop state matrix A − BC. D is zero, since no torque is measured in the period in which it acts, unless
/// there is a lag.
pub fn closed_loop(model: &SampledLoop) -> DMatrix<f64> {
    let open = open_loop(model);
    open.a - open.b * open.c
}

/// Scales the first `count` states by powers of two, until each one's row and column have similar norms (Osborne 1960).
pub fn balance(matrix: &mut DMatrix<f64>, count: usize) {
    for _ in 0..30 {
        let mut is_balanced = true;
        for state in 0..count {
            let diagonal = std::mem::take(&mut matrix[(state, state)]);
            let factor = (0.5 * (matrix.row(state).norm() / matrix.column(state).norm()).log2()).trunc().exp2();
            if factor.is_normal() && factor != 1.0 {
                matrix.column_mut(state).scale_mut(factor);
                matrix.row_mut(state).unscale_mut(factor);
                is_balanced = false;
            }
            matrix[(state, state)] = diagonal;
        }
        if is_balanced {
            break;
        }
    }
}
