//! A device of any kind, with its type erased but for its role.

use std::any::Any;
use std::fmt::Debug;
use std::ops::{Deref, DerefMut};

use super::{
    Actuator, ConfigurableDevice, DeviceContext, DeviceInfo, Dynamics, Presentation, Unloader, ValidationError,
};
use crate::plant::ReadoutColumns;
use crate::quantity::Key;

/// A device, with its place in the scene. It dereferences to the device.
#[derive(Debug)]
pub struct Installed<D: ?Sized> {
    /// The key of the device's TOML table in the scene, such as `damper`.
    pub table: Key,
    device: D,
}

pub type AnyDevice = Installed<dyn Device>;
pub type AnyActuator = Installed<dyn Actuator>;
pub type AnyUnloader = Installed<dyn Unloader>;

/// What every device can do. It is implemented for each [`ConfigurableDevice`].
pub trait Device: Dynamics + Presentation + CloneDevice + Any + Debug + Send + Sync {
    fn info(&self) -> &'static DeviceInfo;
    fn equals(&self, other: &AnyDevice) -> bool;
    /// See [`ConfigurableDevice::resume_from`]. It does nothing if `old` is of another type.
    fn resume_from(&mut self, old: &AnyDevice);
    fn validation_error(&self, context: &DeviceContext) -> Option<ValidationError>;
    fn validation_warning(&self, context: &DeviceContext) -> Option<ValidationError>;
}

impl<D: ConfigurableDevice> Device for D {
    fn info(&self) -> &'static DeviceInfo {
        &D::INFO
    }

    fn equals(&self, other: &AnyDevice) -> bool {
        other.get() == Some(self)
    }

    fn resume_from(&mut self, old: &AnyDevice) {
        if let Some(old) = old.get() {
            ConfigurableDevice::resume_from(self, old);
        }
    }

    fn validation_error(&self, context: &DeviceContext) -> Option<ValidationError> {
        ConfigurableDevice::validation_error(self, context)
    }

    fn validation_warning(&self, context: &DeviceContext) -> Option<ValidationError> {
        ConfigurableDevice::validation_warning(self, context)
    }
}

/// Lets a boxed device be cloned without losing its role.
macro_rules! clone_as {
    ($role:ident, $clone:ident::$method:ident) => {
        pub trait $clone {
            fn $method(&self, table: &str) -> Box<Installed<dyn $role>>;
        }

        impl<D: $role + Clone> $clone for D {
            fn $method(&self, table: &str) -> Box<Installed<dyn $role>> {
                Installed::boxed(self.clone(), table)
            }
        }

        impl Clone for Box<Installed<dyn $role>> {
            fn clone(&self) -> Self {
                self.device.$method(&self.table)
            }
        }
    };
}

clone_as!(Device, CloneDevice::clone_device);
clone_as!(Actuator, CloneActuator::clone_actuator);
clone_as!(Unloader, CloneUnloader::clone_unloader);

impl<D> Installed<D> {
    pub fn boxed(device: D, table: &str) -> Box<Self> {
        Box::new(Self { device, table: table.into() })
    }
}

impl AnyDevice {
    /// The device, if it is of type `D`.
    pub fn get<D: Device>(&self) -> Option<&D> {
        (&self.device as &dyn Any).downcast_ref()
    }

    /// The device's readouts, each with the number of columns that the device fills.
    pub fn readout_columns(&self) -> impl Iterator<Item = ReadoutColumns> {
        self.info().readouts.iter().map(|readout| ReadoutColumns {
            readout,
            columns: if readout.is_per_device { self.unit_count() } else { readout.columns.len() },
        })
    }
}

impl PartialEq for AnyDevice {
    fn eq(&self, other: &Self) -> bool {
        self.device.equals(other)
    }
}

impl<D: ?Sized> Deref for Installed<D> {
    type Target = D;

    #[inline]
    fn deref(&self) -> &D {
        &self.device
    }
}

impl<D: ?Sized> DerefMut for Installed<D> {
    #[inline]
    fn deref_mut(&mut self) -> &mut D {
        &mut self.device
    }
}
