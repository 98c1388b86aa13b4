//! The sequential probability ratio test over game pairs, in the generalised form of Michel Van den
//! Bergh: each hypothesis is represented by the distribution under it that best fits the results.

use std::f64::consts::{LN_10, SQRT_2};
use std::str::FromStr;

use super::SpecError;
use super::score::{Pairs, mean_and_variance};
use crate::support::excerpt;
use crate::support::named::{Named, named};

/// Stands for a kind of pair that has not occurred, so that no distribution is ruled out.
const UNSEEN: f64 = 1e-3;

named! {
    /// The scale on which the two hypotheses are given.
    pub enum EloScale: "model" {
        /// Elo over the spread of the results, as fastchess and Fishtest have it.
        Normalized = "normalized",
        /// The Elo that the match reports.
        Logistic = "logistic",
    }
}

named! {
    /// What an [`Sprt`] accepts.
    pub enum Hypothesis: "hypothesis" {
        /// The first player's lead is `elo0` rather than `elo1`.
        H0 = "H0",
        /// The first player's lead is `elo1` rather than `elo0`.
        H1 = "H1",
    }
}

/// A sequential test, which stops a match once its games settle which of two leads is the true one.
///
/// It parses from `elo0=0,elo1=10,alpha=0.05,beta=0.05,model=normalized`, or just `0,10`.
///
/// ```
/// let [lower, upper] = "-5,0".parse::<chessbyte::Sprt>()?.bounds();
/// assert_eq!(format!("{lower:.2} {upper:.2}"), "-2.94 2.94");
/// # Ok::<(), chessbyte::SpecError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize)]
pub struct Sprt {
    pub(crate) elo0: f64,
    pub(crate) elo1: f64,
    alpha: f64,
    beta: f64,
    pub(crate) model: EloScale,
}

impl FromStr for Sprt {
    type Err = SpecError;

    fn from_str(text: &str) -> Result<Self, SpecError> {
        Self::read(text).map_err(SpecError)
    }
}

impl Sprt {
    fn read(text: &str) -> Result<Self, String> {
        let mut sprt =
            Self { elo0: 0.0, elo1: 10.0, alpha: 0.05, beta: 0.05, model: EloScale::Normalized };
        let mut in_order = ["elo0", "elo1", "alpha", "beta"].into_iter();
        for part in text.split([',', ' ']).filter(|part| !part.is_empty()) {
            let (key, value) = match part.split_once('=') {
                Some(pair) => pair,
                None => (in_order.next().unwrap_or("model"), part),
            };
            let number = || {
                value
                    .parse()
                    .map_err(|_| format!("{key} must be a number, not `{}`", excerpt(value)))
            };
            match key {
                "elo0" => sprt.elo0 = number()?,
                "elo1" => sprt.elo1 = number()?,
                "alpha" => sprt.alpha = number()?,
                "beta" => sprt.beta = number()?,
                "model" => {
                    sprt.model = EloScale::from_name(value).map_err(|error| error.to_string())?
                }
                _ => {
                    return Err(format!(
                        "`{}` is none of elo0, elo1, alpha, beta and model",
                        excerpt(key)
                    ));
                }
            }
        }
        let risks_are_sound = [sprt.alpha, sprt.beta].iter().all(|&risk| 0.0 < risk && risk < 0.5);
        let leads_are_sound = -400.0 <= sprt.elo0 && sprt.elo0 < sprt.elo1 && sprt.elo1 <= 400.0;
        if !risks_are_sound || !leads_are_sound {
            let rule =
                "elo0 must be below elo1, both within ±400, and alpha and beta between 0 and 0.5";
            return Err(rule.to_owned());
        }
        Ok(sprt)
    }

    /// The log-likelihood ratios at which H0 and H1 are accepted.
    pub fn bounds(&self) -> [f64; 2] {
        // A quotient would overflow for a tiny risk.
        [self.beta.ln() - (1.0 - self.alpha).ln(), (1.0 - self.beta).ln() - self.alpha.ln()]
    }

    pub(crate) fn accepted(&self, pairs: Pairs) -> Option<Hypothesis> {
        let ratio = self.log_likelihood_ratio(pairs);
        let [lower, upper] = self.bounds();
        if ratio <= lower {
            Some(Hypothesis::H0)
        } else if ratio >= upper {
            Some(Hypothesis::H1)
        } else {
            None
        }
    }

    pub(crate) fn log_likelihood_ratio(&self, pairs: Pairs) -> f64 {
        let counts = pairs.0.map(|count| (count as f64).max(UNSEEN));
        let seen = counts.map(|count| count / counts.iter().sum::<f64>());
        let [under_h0, under_h1] = [self.elo0, self.elo1].map(|elo| self.best_fit(seen, elo));
        (0..counts.len()).map(|kind| counts[kind] * (under_h1[kind] / under_h0[kind]).ln()).sum()
    }

    /// The likeliest distribution of pairs in which the first player leads by so much.
    fn best_fit(&self, seen: [f64; 5], elo: f64) -> [f64; 5] {
        if self.model == EloScale::Logistic {
            let expected = 1.0 / (1.0 + 10f64.powf(-elo / 400.0));
            return nearest_with_zero_mean(seen, Pairs::SHARES.map(|share| share - expected));
        }
        // The mean must lie so many deviations above a half. The deviation depends on the fit, so
        // the condition is made linear about the last fit, again and again.
        let deviations = elo * SQRT_2 * LN_10 / 800.0;
        let mut fit = [0.2; 5];
        for _ in 0..10 {
            let (mean, variance) = mean_and_variance(fit);
            let excess = |share: f64| {
                let spread = variance + (share - mean).powi(2);
                share - 0.5 - deviations * spread / (2.0 * variance.sqrt())
            };
            fit = nearest_with_zero_mean(seen, Pairs::SHARES.map(excess));
        }
        fit
    }
}

/// The likeliest distribution under which `values` average zero. Its Lagrange multiplier is found
/// by bisection, between the two at which a probability would become infinite.
fn nearest_with_zero_mean(seen: [f64; 5], values: [f64; 5]) -> [f64; 5] {
    let tilted = |multiplier: f64| {
        std::array::from_fn(|kind| seen[kind] / (1.0 + multiplier * values[kind]))
    };
    let mut low = -1.0 / values.into_iter().fold(1e-9, f64::max);
    let mut high = -1.0 / values.into_iter().fold(-1e-9, f64::min);
    for _ in 0..80 {
        let middle = low.midpoint(high);
        let chances: [f64; 5] = tilted(middle);
        let mean: f64 = chances.iter().zip(values).map(|(chance, value)| chance * value).sum();
        if mean > 0.0 {
            low = middle;
        } else {
            high = middle;
        }
    }
    tilted(low.midpoint(high))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_figures_are_those_that_fastchess_printed() {
        for (test, pairs, printed) in [
            ("0,10", [0, 1, 2, 3, 24], "1.09"),
            ("elo1=10,model=logistic", [2, 8, 8, 4, 8], "0.25"),
        ] {
            let sprt: Sprt = test.parse().unwrap();
            assert_eq!(format!("{:.2}", sprt.log_likelihood_ratio(Pairs(pairs))), printed);
            assert_eq!(format!("{:.2?}", sprt.bounds()), "[-2.94, 2.94]");
        }
    }

    #[test]
    fn a_test_that_makes_no_sense_is_refused() {
        for test in ["10,0", "alpha=0.5", "elo0=NaN", "gamma=1"] {
            assert!(test.parse::<Sprt>().is_err(), "{test}");
        }
    }
}
