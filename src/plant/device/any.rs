//! A device of any kind, with its type erased.

use std::any::Any;
use std::ops::{Deref, DerefMut};

use super::{ConfigurableDevice, Device, DeviceInfo};
use crate::plant::ReadoutColumns;
use crate::quantity::Key;

/// A boxed device of any kind. It dereferences to [`Device`].
#[derive(Debug)]
pub struct AnyDevice {
    device: Box<dyn ErasedDevice>,
    /// The key of the device's TOML table in the scene, such as `damper`.
    pub table: Key,
}

/// The operations that need the device's concrete type.
trait ErasedDevice: Device {
    fn info(&self) -> &'static DeviceInfo;
    fn clone_box(&self) -> Box<dyn ErasedDevice>;
    fn equals(&self, other: &AnyDevice) -> bool;
    fn resume_from(&mut self, old: &AnyDevice);
}

impl<D: ConfigurableDevice> ErasedDevice for D {
    fn info(&self) -> &'static DeviceInfo {
        &D::INFO
    }

    fn clone_box(&self) -> Box<dyn ErasedDevice> {
        Box::new(self.clone())
    }

    fn equals(&self, other: &AnyDevice) -> bool {
        other.get() == Some(self)
    }

    fn resume_from(&mut self, old: &AnyDevice) {
        if let Some(old) = old.get() {
            ConfigurableDevice::resume_from(self, old);
        }
    }
}

impl AnyDevice {
    pub fn new(device: impl ConfigurableDevice, table: &str) -> Self {
        Self { device: Box::new(device), table: table.into() }
    }

    pub fn info(&self) -> &'static DeviceInfo {
        self.device.info()
    }

    /// The device, if it is of type `D`.
    pub fn get<D: Device>(&self) -> Option<&D> {
        (&*self.device as &dyn Any).downcast_ref()
    }

    #[inline]
    pub fn get_mut<D: Device>(&mut self) -> Option<&mut D> {
        (&mut *self.device as &mut dyn Any).downcast_mut()
    }

    /// The device's readouts, each with the number of columns that the device fills.
    pub fn readout_columns(&self) -> impl Iterator<Item = ReadoutColumns> {
        self.info().readouts.iter().map(|readout| ReadoutColumns {
            readout,
            columns: if readout.is_per_device { self.unit_count() } else { readout.columns.len() },
        })
    }

    pub(in crate::plant) fn resume_from(&mut self, old: &Self) {
        self.device.resume_from(old);
    }
}

impl Clone for AnyDevice {
    fn clone(&self) -> Self {
        Self { device: self.device.clone_box(), table: self.table.clone() }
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
