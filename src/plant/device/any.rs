//! A device of any kind.

use std::any::Any;
use std::ops::{Deref, DerefMut};

use super::{About, Declared, Device};
use crate::plant::Reading;
use crate::quantity::Key;

#[derive(Debug)]
pub struct AnyDevice {
    device: Box<dyn Erased>,
    /// As `--set` names it.
    pub table: Key,
}

/// What needs the device's own type.
trait Erased: Device {
    fn about(&self) -> &'static About;
    fn copy(&self) -> Box<dyn Erased>;
    fn equals(&self, other: &AnyDevice) -> bool;
    fn resume(&mut self, old: &AnyDevice);
}

impl<D: Declared> Erased for D {
    fn about(&self) -> &'static About {
        &D::ABOUT
    }

    fn copy(&self) -> Box<dyn Erased> {
        Box::new(self.clone())
    }

    fn equals(&self, other: &AnyDevice) -> bool {
        other.get() == Some(self)
    }

    fn resume(&mut self, old: &AnyDevice) {
        if let Some(old) = old.get() {
            Declared::resume(self, old);
        }
    }
}

impl AnyDevice {
    pub fn new(device: impl Declared, table: &str) -> Self {
        Self { device: Box::new(device), table: table.into() }
    }

    pub fn about(&self) -> &'static About {
        self.device.about()
    }

    pub fn get<D: Device>(&self) -> Option<&D> {
        (&*self.device as &dyn Any).downcast_ref()
    }

    #[inline]
    pub fn get_mut<D: Device>(&mut self) -> Option<&mut D> {
        (&mut *self.device as &mut dyn Any).downcast_mut()
    }

    pub fn readings(&self) -> impl Iterator<Item = Reading> {
        self.about().readouts.iter().map(|readout| Reading {
            readout,
            columns: if readout.is_numbered { self.count() } else { readout.columns.len() },
        })
    }

    pub(in crate::plant) fn resume(&mut self, old: &Self) {
        self.device.resume(old);
    }
}

impl Clone for AnyDevice {
    fn clone(&self) -> Self {
        Self { device: self.device.copy(), table: self.table.clone() }
    }
}

impl PartialEq for AnyDevice {
    fn eq(&self, other: &Self) -> bool {
        self.device.equals(other)
    }
}

impl Deref for AnyDevice {
    type Target = dyn Device;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &*self.device
    }
}

impl DerefMut for AnyDevice {
    #[inline]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut *self.device
    }
}
