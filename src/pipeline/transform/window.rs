//! The window that the apodization setting stands for.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use crate::dsp::fourier::line_shape::solve_legendre;
use crate::dsp::fourier::window::Window;
use crate::model::text::rounded;
use crate::model::{Error, Result, Taper};
use crate::pipeline::cache::Cache;
use crate::settings::Apodization;

/// A window with any goal met and its coefficients worked out.
#[derive(Debug)]
pub struct PreparedWindow {
    pub window: Window,
    pub taper: Arc<Taper>,
}

#[derive(PartialEq)]
struct WindowRequest {
    apodization: Apodization,
    /// L, in centimetres.
    length: f64,
}

/// Solving for x₀ or expanding a high order takes longer than a transform, so all pipelines share the last window.
static LAST_WINDOW: LazyLock<Mutex<Cache<WindowRequest, PreparedWindow>>> = LazyLock::new(Mutex::default);

impl PreparedWindow {
    /// The window that `apodization` asks for with L = `length` cm.
    pub fn of(apodization: Apodization, length: f64) -> Result<Arc<Self>> {
        let mut last = LAST_WINDOW.lock().unwrap_or_else(PoisonError::into_inner);
        last.get(WindowRequest { apodization, length }, Self::prepare)
    }

    fn prepare(request: &WindowRequest) -> Result<Self> {
        let window = match request.apodization {
            Apodization::Fixed(window) => window,
            Apodization::Solved { order, goal } => {
                let x0 = solve_legendre(order, goal, request.length).map_err(|reachable| {
                    Error::Setting(format!(
                        "no Legendre window of order {order} gives that; ask for {} to {}, or change the order",
                        rounded(reachable.low, 3),
                        rounded(reachable.high, 3)
                    ))
                })?;
                Window::Legendre { order, x0 }
            }
        };
        Ok(Self { window, taper: Arc::new(window.taper()) })
    }
}
