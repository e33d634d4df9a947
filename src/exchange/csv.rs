//! A run as one CSV file for each controller, written as it is flown.

use std::path::Path;

use super::{PendingFile, WriteError, columns, file_stem};
use crate::control::Readout;
use crate::scene::Scene;
use crate::sim::{self, History};

pub struct RunWriter {
    files: Vec<csv::Writer<PendingFile>>,
    readouts: Vec<Vec<&'static Readout>>,
}

impl RunWriter {
    pub fn new(scene: &Scene, folder: &Path) -> Result<Self, WriteError> {
        std::fs::create_dir_all(folder).map_err(|error| WriteError::new(folder, error))?;
        let (mut files, mut taken) = (Vec::new(), Vec::new());
        let readouts = readouts(scene);
        for (controller, readouts) in scene.setup.controllers.iter().zip(&readouts) {
            // Some file systems ignore case.
            let mut stem = file_stem(&controller.name);
            while taken.contains(&stem.to_lowercase()) {
                stem.push('_');
            }
            taken.push(stem.to_lowercase());
            let mut file = csv::Writer::from_writer(PendingFile::new(&folder.join(format!("{stem}.csv")))?);
            file.write_record(columns::names(readouts)).map_err(|error| file.get_ref().error(error))?;
            files.push(file);
        }
        Ok(Self { files, readouts })
    }

    pub fn append(&mut self, history: &mut History) -> Result<(), WriteError> {
        for ((file, track), readouts) in self.files.iter_mut().zip(&mut history.tracks).zip(&self.readouts) {
            track.widen(readouts);
            for row in 0..track.samples.len() {
                let values: Vec<_> = columns::values(track, row).collect();
                file.serialize(values).map_err(|error| file.get_ref().error(error))?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), WriteError> {
        self.files.into_iter().try_for_each(|file| {
            let path = file.get_ref().path().to_owned();
            file.into_inner().map_err(|error| WriteError::new(&path, error.into_error()))?.commit()
        })
    }
}

/// A script's columns are known only once it has flown.
fn readouts(scene: &Scene) -> Vec<Vec<&'static Readout>> {
    let controllers = scene.setup.controllers.iter();
    if controllers.clone().all(|controller| controller.script().is_none()) {
        return controllers.map(|controller| controller.about().readouts.into()).collect();
    }
    sim::fly(scene, scene.timing.steps).tracks.into_iter().map(|track| track.readouts).collect()
}
