//! A formula's tree, and its value with two time derivatives, by forward differentiation.

use crate::attitude::WithDerivatives;
use crate::quantity::choices;

choices! {
    /// A function of one argument.
    pub enum Function {
        Sin = "sin",
        Cos = "cos",
        Tan = "tan",
        Asin = "asin",
        Acos = "acos",
        Atan = "atan",
        Sinh = "sinh",
        Cosh = "cosh",
        Tanh = "tanh",
        Exp = "exp",
        Ln = "ln",
        Sqrt = "sqrt",
        Abs = "abs",
        Sign = "sign",
        Step = "step",
    }
}

/// An operator, or a function of two arguments.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Atan2,
    Min,
    Max,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expression {
    Number(f64),
    Time,
    Call(Function, Box<Self>),
    Binary(Operator, Box<[Self; 2]>),
}

impl Expression {
    pub fn call(function: Function, argument: Self) -> Self {
        let is_constant = matches!(argument, Self::Number(_));
        Self::Call(function, Box::new(argument)).folded_if(is_constant)
    }

    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        let is_constant = matches!((&left, &right), (Self::Number(_), Self::Number(_)));
        Self::Binary(operator, Box::new([left, right])).folded_if(is_constant)
    }

    /// A constant that is not finite keeps its tree, from which an error can name the cause.
    fn folded_if(self, is_constant: bool) -> Self {
        is_constant.then(|| self.at(0.0).value).filter(|value| value.is_finite()).map_or(self, Self::Number)
    }

    pub fn at(&self, time: f64) -> WithDerivatives<f64> {
        match self {
            Self::Number(value) => WithDerivatives::constant(*value),
            Self::Time => WithDerivatives { value: time, rate: 1.0, acceleration: 0.0 },
            Self::Call(function, argument) => argument.at(time).chain(|x| function.with_slopes(x)),
            Self::Binary(operator, operands) => operator.apply(operands[0].at(time), operands[1].at(time)),
        }
    }

    pub fn is_piecewise(&self) -> bool {
        match self {
            Self::Number(_) | Self::Time => false,
            Self::Call(Function::Abs | Function::Sign | Function::Step, _)
            | Self::Binary(Operator::Atan2 | Operator::Min | Operator::Max, _) => true,
            Self::Call(_, argument) => argument.is_piecewise(),
            Self::Binary(_, operands) => operands.iter().any(Self::is_piecewise),
        }
    }
}

impl Function {
    /// f(x), f′(x) and f″(x).
    pub fn with_slopes(self, x: f64) -> [f64; 3] {
        let arcsine_slope = || (1.0 - x * x).sqrt().recip();
        let sign = || if x == 0.0 { 0.0 } else { x.signum() };
        match self {
            Self::Sin => [x.sin(), x.cos(), -x.sin()],
            Self::Cos => [x.cos(), -x.sin(), -x.cos()],
            Self::Tan => {
                let y = x.tan();
                [y, 1.0 + y * y, 2.0 * y * (1.0 + y * y)]
            }
            Self::Asin => [x.asin(), arcsine_slope(), x * arcsine_slope().powi(3)],
            Self::Acos => [x.acos(), -arcsine_slope(), -x * arcsine_slope().powi(3)],
            Self::Atan => [x.atan(), (1.0 + x * x).recip(), -2.0 * x / (1.0 + x * x).powi(2)],
            Self::Sinh => [x.sinh(), x.cosh(), x.sinh()],
            Self::Cosh => [x.cosh(), x.sinh(), x.cosh()],
            Self::Tanh => {
                let y = x.tanh();
                [y, 1.0 - y * y, -2.0 * y * (1.0 - y * y)]
            }
            Self::Exp => [x.exp(); 3],
            Self::Ln => [x.ln(), x.recip(), -x.powi(-2)],
            Self::Sqrt => [x.sqrt(), 0.5 / x.sqrt(), -0.25 / (x * x.sqrt())],
            Self::Abs => [x.abs(), sign(), 0.0],
            Self::Sign => [sign(), 0.0, 0.0],
            Self::Step => [f64::from(u8::from(x >= 0.0)), 0.0, 0.0],
        }
    }
}

impl Operator {
    fn apply(self, a: WithDerivatives<f64>, b: WithDerivatives<f64>) -> WithDerivatives<f64> {
        // At a tie, the rates decide, so that a corner has the rate that follows it.
        let is_a_less = || (a.value, a.rate) < (b.value, b.rate);
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            Self::Power if b.rate == 0.0 && b.acceleration == 0.0 => a.chain(|x| {
                let n = b.value;
                let term = |factor: f64, power: f64| if factor == 0.0 { 0.0 } else { factor * x.powf(power) };
                [x.powf(n), term(n, n - 1.0), term(n * (n - 1.0), n - 2.0)]
            }),
            // aᵇ = exp(b ln a)
            Self::Power => (b * a.chain(|x| Function::Ln.with_slopes(x))).chain(|_| [a.value.powf(b.value); 3]),
            Self::Atan2 => {
                let derivative = |of: WithDerivatives<f64>| WithDerivatives {
                    value: of.rate,
                    rate: of.acceleration,
                    acceleration: 0.0,
                };
                let rate = (b * derivative(a) - a * derivative(b)) / (a * a + b * b);
                WithDerivatives { value: a.value.atan2(b.value), rate: rate.value, acceleration: rate.rate }
            }
            Self::Min if is_a_less() => a,
            Self::Max if !is_a_less() => a,
            Self::Min | Self::Max => b,
        }
    }
}
