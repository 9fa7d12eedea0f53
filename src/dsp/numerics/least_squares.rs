//! Nonlinear least squares with standard errors, over the Levenberg–Marquardt crate.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::storage::Owned;
use nalgebra::{DMatrix, DVector, Dyn};

/// The step of a finite difference. Parameters are scaled to be of order one.
pub const NUDGE: f64 = 1e-6;

pub trait Model {
    fn residuals(&self, parameters: &[f64]) -> Vec<f64>;

    /// The residuals after [`NUDGE`] is added to each parameter in turn.
    fn nudged(&self, parameters: &[f64]) -> Vec<Vec<f64>> {
        (0..parameters.len()).map(|index| self.residuals(&nudge(parameters, index))).collect()
    }
}

pub fn nudge(parameters: &[f64], index: usize) -> Vec<f64> {
    let mut moved = parameters.to_vec();
    moved[index] += NUDGE;
    moved
}

struct Problem<'a>(&'a dyn Model, DVector<f64>);

impl LeastSquaresProblem<f64, Dyn, Dyn> for Problem<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, parameters: &DVector<f64>) {
        self.1.copy_from(parameters);
    }

    fn params(&self) -> DVector<f64> {
        self.1.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        // A trial that overflows is a very bad one, and no reason to stop.
        Some(
            DVector::from_vec(self.0.residuals(self.1.as_slice()))
                .map(|value| if value.abs() < 1e30 { value } else { 1e30 }),
        )
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let (here, columns) = (self.0.residuals(self.1.as_slice()), self.0.nudged(self.1.as_slice()));
        Some(DMatrix::from_fn(here.len(), columns.len(), |row, column| (columns[column][row] - here[row]) / NUDGE))
    }
}

pub struct Solution {
    pub parameters: Vec<f64>,
    pub residuals: Vec<f64>,
    /// RMS of the residuals, for the degrees of freedom that are left.
    pub scatter: f64,
    covariance: DMatrix<f64>,
}

impl Solution {
    /// The standard error of a function of the parameters, for independent noise.
    pub fn error_of(&self, value: impl Fn(&[f64]) -> f64) -> f64 {
        let here = value(&self.parameters);
        let gradient =
            DVector::from_fn(self.parameters.len(), |index, _| (value(&nudge(&self.parameters, index)) - here) / NUDGE);
        (&self.covariance * &gradient).dot(&gradient).abs().sqrt()
    }
}

/// `None` if there are no more points than parameters, or the numbers are not finite.
pub fn solve(model: &dyn Model, start: Vec<f64>) -> Option<Solution> {
    let count = start.len();
    let solver = LevenbergMarquardt::new()
        .with_ftol(1e-9)
        .with_xtol(1e-10)
        .with_stepbound(1.0)
        .with_patience((120 / count).max(3));
    let (problem, _) = solver.minimize(Problem(model, DVector::from_vec(start)));
    let residuals = model.residuals(problem.1.as_slice());
    let freedom = residuals.len().checked_sub(count).filter(|freedom| *freedom > 0)?;
    let variance = residuals.iter().map(|residual| residual * residual).sum::<f64>() / freedom as f64;
    let jacobian = problem.jacobian()?;
    let normal = jacobian.tr_mul(&jacobian);
    // A parameter that the data do not fix gets a huge error, and does not spoil the others'.
    let ridge = DMatrix::identity(count, count) * (1e-14 * normal.trace());
    let covariance = (normal + ridge).cholesky()?.inverse() * variance;
    variance.is_finite().then(|| Solution {
        parameters: problem.1.as_slice().into(),
        residuals,
        scatter: variance.sqrt(),
        covariance,
    })
}
