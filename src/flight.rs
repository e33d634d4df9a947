//! The library's public view of a simulation's results.

use std::sync::Arc;

use crate::analysis::Score;
use crate::scene::Scene;
use crate::sim::{self, Track, columns};

/// The result of simulating one controller: its score and its time history.
#[derive(Clone, Debug)]
pub struct Flight {
    scene: Arc<Scene>,
    score: Score,
    track: Track,
}

impl Scene {
    /// Simulates each controller, and returns the results in the scene's order.
    pub fn fly(&self) -> Vec<Flight> {
        let history = sim::simulate(self, self.timing.output_stride);
        let scores = Score::of_run(self, &history);
        let scene = Arc::new(self.clone());
        scores
            .into_iter()
            .zip(history.tracks)
            .map(|(score, track)| Flight { scene: scene.clone(), score, track })
            .collect()
    }
}

impl Flight {
    pub fn score(&self) -> &Score {
        &self.score
    }

    /// One column of the CSV that `slewlab run --out` writes, or `None` if this law has no such column.
    pub fn column(&self, name: &str) -> Option<Vec<f64>> {
        let column = columns::of_track(&self.scene, &self.track).into_iter().find(|column| column.name == name)?;
        Some(column.values(&self.scene, &self.track))
    }
}
