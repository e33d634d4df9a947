//! Values with their first two time derivatives, which the product rule carries through a calculation.

use std::ops::{Add, Div, Mul, Neg, Sub};

use nalgebra::Rotation3;

use super::{Frame, Matrix, Rotation, Vector};

/// A vector or a scalar with its first and second time derivatives.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WithDerivatives<T = Vector> {
    pub value: T,
    pub rate: T,
    pub acceleration: T,
}

impl<T: Copy + Default> WithDerivatives<T> {
    pub fn constant(value: T) -> Self {
        Self { value, ..Self::default() }
    }

    /// Applies the product rule to any bilinear operation.
    fn product<U: Copy, V: Add<Output = V>>(
        &self,
        other: &WithDerivatives<U>,
        multiply: impl Fn(T, U) -> V,
    ) -> WithDerivatives<V> {
        let mixed = || multiply(self.rate, other.rate);
        WithDerivatives {
            value: multiply(self.value, other.value),
            rate: multiply(self.rate, other.value) + multiply(self.value, other.rate),
            acceleration: multiply(self.acceleration, other.value)
                + mixed()
                + mixed()
                + multiply(self.value, other.acceleration),
        }
    }
}

impl WithDerivatives<f64> {
    /// The chain rule, for a function that gives f(x), f′(x) and f″(x). A constant stays one where f′ is infinite.
    pub fn chain(&self, function: impl FnOnce(f64) -> [f64; 3]) -> Self {
        let [value, slope, curvature] = function(self.value);
        let times = |outer: f64, inner: f64| if inner == 0.0 { 0.0 } else { outer * inner };
        Self {
            value,
            rate: times(slope, self.rate),
            acceleration: times(curvature, self.rate * self.rate) + times(slope, self.acceleration),
        }
    }

    pub fn powf(&self, power: f64) -> Self {
        self.power_with_value(power, self.value.powf(power))
    }

    /// This to a power, whose value is known.
    fn power_with_value(&self, power: f64, value: f64) -> Self {
        let growth = self.rate / self.value;
        let curvature = (power - 1.0) * growth * growth + self.acceleration / self.value;
        Self { value, rate: power * value * growth, acceleration: power * value * curvature }
    }
}

impl WithDerivatives {
    /// A vector that is fixed in a frame that rotates at a constant angular velocity.
    pub fn rotating(value: Vector, angular_velocity: &Vector) -> Self {
        let rate = angular_velocity.cross(&value);
        Self { value, rate, acceleration: angular_velocity.cross(&rate) }
    }

    /// This motion, relative to a frame that has rotated at a constant angular velocity for `time`, as seen from outside.
    pub fn carried_by(&self, angular_velocity: &Vector, time: f64) -> Self {
        let (rotation, carried) =
            (Rotation::from_scaled_axis(angular_velocity * time), Self::rotating(self.value, angular_velocity));
        Self {
            value: rotation * self.value,
            rate: rotation * (self.rate + carried.rate),
            acceleration: rotation
                * (self.acceleration + 2.0 * angular_velocity.cross(&self.rate) + carried.acceleration),
        }
    }

    pub fn dot(&self, other: &Self) -> WithDerivatives<f64> {
        self.product(other, |a, b| a.dot(&b))
    }

    pub fn cross(&self, other: &Self) -> Self {
        self.product(other, |a, b| a.cross(&b))
    }

    /// The unit vector. A zero vector has no direction, so it gives +x.
    pub fn unit(&self) -> Self {
        let square = self.dot(self);
        if square.value < 1e-40 {
            return Self::constant(Vector::x());
        }
        *self * square.power_with_value(-0.5, square.value.sqrt().recip())
    }

    /// The component that is perpendicular to the unit vector `axis`.
    pub fn perpendicular_to(&self, axis: &Self) -> Self {
        *self - *axis * self.dot(axis)
    }
}

impl Frame {
    /// The frame with the given orthonormal x and y axes. Its rate is ω = ½ Σ e×ė, summed over its three axes e.
    pub fn from_axes(x: WithDerivatives, y: WithDerivatives) -> Self {
        let z = x.cross(&y);
        let matrix = Matrix::from([x.value.into(), y.value.into(), z.value.into()]);
        let half_sum = |of_x: &Vector, of_y: &Vector, of_z: &Vector| {
            let sum = x.value.cross(of_x) + y.value.cross(of_y) + z.value.cross(of_z);
            0.5 * Vector::new(x.value.dot(&sum), y.value.dot(&sum), z.value.dot(&sum))
        };
        Self {
            attitude: Rotation::from_rotation_matrix(&Rotation3::from_matrix_unchecked(matrix)),
            rate: half_sum(&x.rate, &y.rate, &z.rate),
            acceleration: half_sum(&x.acceleration, &y.acceleration, &z.acceleration),
        }
    }
}

impl<T: Add<Output = T>> Add for WithDerivatives<T> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            rate: self.rate + other.rate,
            acceleration: self.acceleration + other.acceleration,
        }
    }
}

impl<T: Neg<Output = T>> Neg for WithDerivatives<T> {
    type Output = Self;

    fn neg(self) -> Self {
        Self { value: -self.value, rate: -self.rate, acceleration: -self.acceleration }
    }
}

impl<T: Add<Output = T> + Neg<Output = T>> Sub for WithDerivatives<T> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<T: Copy + Default + Add<Output = T> + Mul<f64, Output = T>> Mul<WithDerivatives<f64>> for WithDerivatives<T> {
    type Output = Self;

    fn mul(self, factor: WithDerivatives<f64>) -> Self {
        self.product(&factor, T::mul)
    }
}

impl Div for WithDerivatives<f64> {
    type Output = Self;

    fn div(self, divisor: Self) -> Self {
        let value = self.value / divisor.value;
        let rate = (self.rate - value * divisor.rate) / divisor.value;
        let acceleration =
            (self.acceleration - 2.0 * rate * divisor.rate - value * divisor.acceleration) / divisor.value;
        Self { value, rate, acceleration }
    }
}

impl<T: Mul<f64, Output = T>> Mul<f64> for WithDerivatives<T> {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { value: self.value * factor, rate: self.rate * factor, acceleration: self.acceleration * factor }
    }
}
