//! Nonlinear least squares with standard errors, over the Levenberg–Marquardt crate.

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::storage::Owned;
use nalgebra::{DMatrix, DVector, Dyn};

use super::curves::bisect;

/// The step of a finite difference. Parameters are scaled to be of order one.
const NUDGE: f64 = 1e-6;
/// What a residual that overflows is replaced by. Such a trial is a very bad one, and no reason to stop.
const HUGE_RESIDUAL: f64 = 1e30;
/// The search ends when the sum of squares changes by less than this share.
const MISFIT_TOLERANCE: f64 = 1e-9;
/// It also ends when the parameters change by less than this share.
const PARAMETER_TOLERANCE: f64 = 1e-10;
/// It gives up after about so many trials.
const MAX_TRIALS: usize = 120;
/// However many parameters there are, it is allowed so many trials for each.
const MIN_TRIALS_PER_PARAMETER: usize = 3;
/// This share of the normal matrix's trace is added to its diagonal. A parameter that the data do not
/// fix then gets a huge error, and does not spoil the others'.
const RIDGE: f64 = 1e-14;

/// [`improve`] starts with this damping, changes it by this factor, and gives up at this.
const FIRST_DAMPING: f64 = 1e-4;
const DAMPING_FACTOR: f64 = 10.0;
const MAX_DAMPING: f64 = 1e4;
/// This is added to the curvature of χ² in each parameter, so that one which has no say stays where it is.
const LEAST_CURVATURE: f64 = 0.1;
/// It stops when χ² falls by less than this, or than this share of itself.
const NEGLIGIBLE_GAIN: f64 = 0.1;
const NEGLIGIBLE_SHARE: f64 = 0.005;

/// What is fitted to the data.
pub trait Model {
    /// The model less the data, at each point.
    fn residuals(&self, parameters: &[f64]) -> Vec<f64>;

    /// The residuals with each parameter in turn [`nudged`].
    fn nudged_residuals(&self, parameters: &[f64]) -> Vec<Vec<f64>> {
        (0..parameters.len()).map(|index| self.residuals(&nudged(parameters, index))).collect()
    }
}

/// `parameters` with the step of a finite difference added to the one at `index`.
pub fn nudged(parameters: &[f64], index: usize) -> Vec<f64> {
    let mut moved = parameters.to_vec();
    moved[index] += NUDGE;
    moved
}

/// A model and its present parameters, in the form that the crate asks for.
struct Problem<'a> {
    model: &'a dyn Model,
    parameters: DVector<f64>,
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Problem<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, parameters: &DVector<f64>) {
        self.parameters.copy_from(parameters);
    }

    fn params(&self) -> DVector<f64> {
        self.parameters.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        let residuals = DVector::from_vec(self.model.residuals(self.parameters.as_slice()));
        Some(residuals.map(|residual| if residual.abs() < HUGE_RESIDUAL { residual } else { HUGE_RESIDUAL }))
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let residuals = self.model.residuals(self.parameters.as_slice());
        let nudged = self.model.nudged_residuals(self.parameters.as_slice());
        let derivative = |point: usize, parameter: usize| (nudged[parameter][point] - residuals[point]) / NUDGE;
        Some(DMatrix::from_fn(residuals.len(), nudged.len(), derivative))
    }
}

/// The best fit that was found.
#[derive(Clone)]
pub struct Solution {
    pub parameters: Vec<f64>,
    pub residuals: Vec<f64>,
    /// RMS of the residuals, for the degrees of freedom that are left.
    pub scatter: f64,
    jacobian: DMatrix<f64>,
    covariance: DMatrix<f64>,
}

impl Solution {
    fn at(residuals: Vec<f64>, parameters: Vec<f64>, jacobian: DMatrix<f64>) -> Option<Self> {
        let count = parameters.len();
        let degrees_of_freedom = residuals.len().checked_sub(count).filter(|freedom| *freedom > 0)?;
        let sum_of_squares: f64 = residuals.iter().map(|residual| residual * residual).sum();
        let variance = sum_of_squares / degrees_of_freedom as f64;

        let normal_matrix = jacobian.transpose() * &jacobian;
        let ridge = DMatrix::identity(count, count) * (RIDGE * normal_matrix.trace());
        let covariance = (normal_matrix + ridge).cholesky()?.inverse() * variance;
        variance.is_finite().then(|| Self { parameters, residuals, scatter: variance.sqrt(), jacobian, covariance })
    }

    /// With the errors that it has if neighbouring points share their noise, by a correlation that has the shape of
    /// a Gaussian and sums to `points`.
    pub fn for_shared_noise(mut self, points: f64) -> Self {
        if points <= 1.0 || self.scatter == 0.0 {
            return self;
        }
        let reach = (2.0 * points).ceil() as usize;
        let correlation = |lag: usize, width: f64| (-(lag as f64 / width).powi(2)).exp();
        let sum_with = |width: f64| 1.0 + 2.0 * (1..=reach).map(|lag| correlation(lag, width)).sum::<f64>();
        let width = bisect(0.01, points, 30, |width| sum_with(width) < points);
        let correlations: Vec<f64> = (0..=reach).map(|lag| correlation(lag, width)).collect();

        let (rows, columns) = self.jacobian.shape();
        let correlated = DMatrix::from_fn(rows, columns, |row, column| {
            let neighbours = row.saturating_sub(reach)..(row + reach + 1).min(rows);
            neighbours.map(|other| correlations[other.abs_diff(row)] * self.jacobian[(other, column)]).sum()
        });
        let inflation = &self.covariance * self.jacobian.tr_mul(&correlated) / self.scatter.powi(2);
        // Each parameter has taken up the noise of several points, which the residuals then lack.
        let freedom = (rows as f64 - inflation.trace()).max(1.0);
        self.covariance = inflation * &self.covariance * ((rows - columns) as f64 / freedom);
        self
    }

    /// The standard error of a `function` of the parameters.
    pub fn standard_error(&self, function: impl Fn(&[f64]) -> f64) -> f64 {
        let value = function(&self.parameters);
        let derivative = |index: usize| (function(&nudged(&self.parameters, index)) - value) / NUDGE;
        let gradient = DVector::from_fn(self.parameters.len(), |index, _| derivative(index));
        let variance = (&self.covariance * &gradient).dot(&gradient);
        variance.abs().sqrt()
    }
}

/// Fits `model` from the parameters `start`.
/// `None` if there are no more points than parameters, or the numbers are not finite.
pub fn solve(model: &dyn Model, start: Vec<f64>) -> Option<Solution> {
    let parameter_count = start.len();
    let solver = LevenbergMarquardt::new()
        .with_ftol(MISFIT_TOLERANCE)
        .with_xtol(PARAMETER_TOLERANCE)
        .with_stepbound(1.0)
        .with_patience((MAX_TRIALS / parameter_count).max(MIN_TRIALS_PER_PARAMETER));
    let (solved, _report) = solver.minimize(Problem { model, parameters: DVector::from_vec(start) });
    let jacobian = solved.jacobian()?;
    let parameters = solved.parameters.as_slice().to_vec();
    Solution::at(model.residuals(&parameters), parameters, jacobian)
}

/// Brings `start` nearer to the best fit in at most so many `steps`, for a model whose residuals have a noise of 1.
///
/// These are damped Gauss-Newton steps on the normal equations. They cost a tenth of the crate's, which cannot be
/// told to stop so soon, and serve where a fit need only be as good as the noise.
pub fn improve(model: &dyn Model, start: Vec<f64>, steps: usize) -> Option<Solution> {
    let mut problem = Problem { model, parameters: DVector::from_vec(start) };
    let mut residuals = problem.residuals()?;
    let mut jacobian = problem.jacobian()?;
    let mut damping = FIRST_DAMPING;
    for step in 1..=steps {
        let normal_matrix = jacobian.transpose() * &jacobian;
        let gradient = jacobian.tr_mul(&residuals);
        let before = residuals.norm_squared();
        while damping < MAX_DAMPING {
            let mut damped = normal_matrix.clone();
            damped.set_diagonal(&normal_matrix.diagonal().map(|term| term * (1.0 + damping) + LEAST_CURVATURE));
            let trial = Problem { model, parameters: &problem.parameters - damped.cholesky()?.solve(&gradient) };
            let trial_residuals = trial.residuals()?;
            if trial_residuals.norm_squared() <= before {
                (problem, residuals) = (trial, trial_residuals);
                damping /= DAMPING_FACTOR;
                break;
            }
            damping *= DAMPING_FACTOR;
        }
        let gain = before - residuals.norm_squared();
        if step == steps || gain < NEGLIGIBLE_GAIN.max(NEGLIGIBLE_SHARE * before) {
            break;
        }
        jacobian = problem.jacobian()?;
    }
    Solution::at(residuals.as_slice().to_vec(), problem.parameters.as_slice().to_vec(), jacobian)
}
