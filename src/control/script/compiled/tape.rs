//! The form of a compiled script: typed registers, and a list of steps (the tape) that operate on them.

use std::marker::PhantomData;

use rhai::{Dynamic, ImmutableString};

use crate::attitude::{Matrix, Vector};
use crate::control::Measurement;
use crate::control::script::ParamValue;
use crate::control::script::returned::CommandKey;
use crate::control::script::values::Quaternion;

/// The compile-time value of an expression: usually the register that will hold its result.
#[derive(Clone)]
pub enum TapeValue {
    Number(Slot<f64>),
    Vector(Slot<Vector>),
    Matrix(Slot<Matrix>),
    Quaternion(Slot<Quaternion>),
    Flag(Slot<bool>),
    /// An integer literal. Integer arithmetic is left to the interpreter.
    Integer(i64),
    Text(ImmutableString),
    /// A list of three numbers. It serves as a vector, but cannot be assigned or indexed.
    List(Slot<Vector>),
    /// A list of three lists or vectors. It serves as a matrix in the same way.
    MatrixLiteral(Slot<Matrix>),
    /// A map that `torque` may return, sorted by name as Rhai's maps are.
    Command(Vec<(CommandKey, Slot<Vector>)>),
    Measurement,
    Params,
    This,
    /// A result that no compiled operation accepts, such as a statement's.
    Unusable,
}

#[derive(Clone, Copy)]
pub struct Slot<T>(usize, PhantomData<T>);

#[derive(Default)]
pub struct Registers {
    numbers: Vec<f64>,
    vectors: Vec<Vector>,
    matrices: Vec<Matrix>,
    quaternions: Vec<Quaternion>,
    flags: Vec<bool>,
}

/// What a register can hold.
pub trait RegisterType: Copy + Default + Send + Sync + 'static {
    fn bank(registers: &Registers) -> &[Self];
    fn bank_mut(registers: &mut Registers) -> &mut Vec<Self>;
    fn value(slot: Slot<Self>) -> TapeValue;
}

macro_rules! register_types {
    ($($variant:ident($type:ty) in $bank:ident,)+) => {
        $(impl RegisterType for $type {
            #[inline]
            fn bank(registers: &Registers) -> &[Self] {
                &registers.$bank
            }

            #[inline]
            fn bank_mut(registers: &mut Registers) -> &mut Vec<Self> {
                &mut registers.$bank
            }

            fn value(slot: Slot<Self>) -> TapeValue {
                TapeValue::$variant(slot)
            }
        })+

        /// Transfers between registers and Rhai's values. Each returns `None` if the types differ.
        impl Registers {
            pub fn load(&mut self, to: &TapeValue, from: &Dynamic) -> Option<()> {
                match to {
                    $(TapeValue::$variant(slot) => from.read_lock::<$type>().map(|it| self.set(*slot, *it)),)+
                    _ => None,
                }
            }

            pub fn store(&self, from: &TapeValue, to: &mut Dynamic) -> Option<()> {
                match from {
                    $(TapeValue::$variant(slot) => to.write_lock::<$type>().map(|mut it| *it = self.get(*slot)),)+
                    _ => None,
                }
            }
        }

        impl Tape {
            /// A new register that is initialised to `first`.
            pub fn register_holding(&mut self, first: &Dynamic) -> Option<TapeValue> {
                None$(.or_else(|| first.read_lock::<$type>().map(|it| TapeValue::$variant(self.constant(*it)))))+
            }

            /// A new register of the same type as `other`, if `other` is a register.
            pub fn register_like(&mut self, other: &TapeValue) -> Option<TapeValue> {
                match other {
                    $(TapeValue::$variant(_) => Some(TapeValue::$variant(self.constant(<$type>::default()))),)+
                    _ => None,
                }
            }

            /// Appends a step that copies one register to another. `None` if the types differ.
            pub fn assign(&mut self, to: &TapeValue, from: &TapeValue) -> Option<()> {
                match (to.clone(), from.clone()) {
                    $((TapeValue::$variant(to), TapeValue::$variant(from)) => self.write(to, move |it| Some(it.get(from))),)+
                    _ => return None,
                }
                Some(())
            }
        }
    };
}

register_types! {
    Number(f64) in numbers,
    Vector(Vector) in vectors,
    Matrix(Matrix) in matrices,
    Quaternion(Quaternion) in quaternions,
    Flag(bool) in flags,
}

impl Registers {
    #[inline]
    pub fn get<T: RegisterType>(&self, slot: Slot<T>) -> T {
        T::bank(self)[slot.0]
    }

    #[inline]
    fn set<T: RegisterType>(&mut self, slot: Slot<T>, value: T) {
        T::bank_mut(self)[slot.0] = value;
    }

    /// Returns `None` if the types differ.
    pub fn load_argument(&mut self, to: &TapeValue, from: &ParamValue) -> Option<()> {
        match (to, from) {
            (TapeValue::Number(slot), ParamValue::Number(it)) => self.set(*slot, *it),
            (TapeValue::Vector(slot), ParamValue::Vector(it)) => self.set(*slot, *it),
            (TapeValue::Matrix(slot), ParamValue::Matrix(it)) => self.set(*slot, *it),
            (TapeValue::Flag(slot), ParamValue::Flag(it)) => self.set(*slot, *it),
            _ => return None,
        }
        Some(())
    }
}

type InputLoader = Box<dyn Fn(&Measurement, &mut Registers) + Send + Sync>;

/// A field of the measurement that the script reads. Only these are copied at each call.
pub struct Input {
    name: &'static str,
    value: TapeValue,
    load: InputLoader,
}

impl Input {
    #[inline]
    pub fn load(&self, measurement: &Measurement, registers: &mut Registers) {
        (self.load)(measurement, registers);
    }
}

/// One compiled operation. It returns `None` if it fails.
type TapeStep = Box<dyn Fn(&mut Registers) -> Option<()> + Send + Sync>;

#[derive(Default)]
pub struct Steps(Vec<TapeStep>);

impl Steps {
    pub fn run(&self, registers: &mut Registers) -> Option<()> {
        self.0.iter().try_for_each(|step| step(registers))
    }
}

/// A script as far as it has been compiled.
#[derive(Default)]
pub struct Tape {
    pub inputs: Vec<Input>,
    pub steps: Steps,
    pub registers: Registers,
}

impl Tape {
    /// The register that holds a field of the measurement.
    pub fn input<T: RegisterType>(
        &mut self,
        name: &'static str,
        read: impl Fn(&Measurement) -> T + Send + Sync + 'static,
    ) -> TapeValue {
        if let Some(input) = self.inputs.iter().find(|input| input.name == name) {
            return input.value.clone();
        }
        let slot = self.constant(T::default());
        let load: InputLoader = Box::new(move |measurement, registers| registers.set(slot, read(measurement)));
        self.inputs.push(Input { name, value: T::value(slot), load });
        T::value(slot)
    }

    pub fn constant<T: RegisterType>(&mut self, value: T) -> Slot<T> {
        let bank = T::bank_mut(&mut self.registers);
        bank.push(value);
        Slot(bank.len() - 1, PhantomData)
    }

    pub fn push(&mut self, step: impl Fn(&mut Registers) -> Option<()> + Send + Sync + 'static) {
        self.steps.0.push(Box::new(step));
    }

    fn write<T: RegisterType>(&mut self, to: Slot<T>, work: impl Fn(&Registers) -> Option<T> + Send + Sync + 'static) {
        self.push(move |registers| work(registers).map(|result| registers.set(to, result)));
    }

    pub fn try_compute<T: RegisterType>(
        &mut self,
        work: impl Fn(&Registers) -> Option<T> + Send + Sync + 'static,
    ) -> TapeValue {
        let result = self.constant(T::default());
        self.write(result, work);
        T::value(result)
    }

    pub fn compute<T: RegisterType>(&mut self, work: impl Fn(&Registers) -> T + Send + Sync + 'static) -> TapeValue {
        self.try_compute(move |registers| Some(work(registers)))
    }

    pub fn unary<A: RegisterType, T: RegisterType>(
        &mut self,
        a: Slot<A>,
        work: impl Fn(A) -> T + Send + Sync + 'static,
    ) -> TapeValue {
        self.compute(move |registers| work(registers.get(a)))
    }

    pub fn binary<A: RegisterType, B: RegisterType, T: RegisterType>(
        &mut self,
        a: Slot<A>,
        b: Slot<B>,
        work: impl Fn(A, B) -> T + Send + Sync + 'static,
    ) -> TapeValue {
        self.compute(move |registers| work(registers.get(a), registers.get(b)))
    }

    /// A copy of the value as it is now, which later assignments do not affect.
    pub fn copy(&mut self, value: TapeValue) -> TapeValue {
        self.register_like(&value).filter(|copy| self.assign(copy, &value).is_some()).unwrap_or(value)
    }

    pub fn branch(&mut self, condition: Slot<bool>, yes: Steps, no: Steps) {
        self.push(move |registers| if registers.get(condition) { yes.run(registers) } else { no.run(registers) });
    }
}
