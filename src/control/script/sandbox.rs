//! The engine that scripts run in. It has no files, clock or output, and it limits their time, memory and stack.

use std::cell::Cell;
use std::sync::LazyLock;
use std::time::Duration;

use rhai::packages::{
    ArithmeticPackage, BasicArrayPackage, BasicIteratorPackage, BasicMapPackage, BasicMathPackage, BasicStringPackage,
    LogicPackage, Package,
};
use rhai::{Dynamic, Engine, EvalAltResult, OptimizationLevel};

use super::{algebra, lists, maths, measurement, plot, quaternions};
use crate::host::Instant;

pub const MAX_OPERATIONS: u64 = 100_000;
pub const MAX_ELEMENTS: usize = 1000;
/// A call of fewer operations is never timed, so an ordinary law's run cannot depend on the machine.
const UNTIMED_OPERATIONS: u64 = 1000;
/// The wall-clock limit on one call. It also bounds memory, which a script can fill only by copying.
const LONGEST_CALL: Duration = Duration::from_millis(400);
/// The most time that is charged for one operation. A longer gap may be the operating system pausing the thread.
const LONGEST_OPERATION: Duration = Duration::from_millis(100);
/// A run's time budget: an initial amount, and an increment for each call.
const RUN_BUDGET: (Duration, Duration) = (Duration::from_secs(3), Duration::from_millis(2));
/// The stack limit, in bytes. Nested calls multiply a syntax tree's depth, and Windows' stack has only 1 MiB.
const MAX_STACK: usize = 384 << 10;

/// The resource that a stopped script used too much of.
#[derive(Clone, Copy, PartialEq)]
pub enum ExceededLimit {
    Time,
    Stack,
}

pub static ENGINE: LazyLock<Engine> = LazyLock::new(|| {
    let mut engine = Engine::new_raw();
    ArithmeticPackage::new().register_into_engine(&mut engine);
    LogicPackage::new().register_into_engine(&mut engine);
    BasicMathPackage::new().register_into_engine(&mut engine);
    BasicIteratorPackage::new().register_into_engine(&mut engine);
    BasicStringPackage::new().register_into_engine(&mut engine);
    BasicArrayPackage::new().register_into_engine(&mut engine);
    BasicMapPackage::new().register_into_engine(&mut engine);
    // A function pointer can carry values that the limits do not count.
    for word in ["eval", "Fn", "call", "curry"] {
        engine.disable_symbol(word);
    }
    engine
        .set_allow_anonymous_fn(false)
        // Rhai's built-in `+=` on lists would take precedence over the one in `lists`.
        .set_fast_operators(false)
        .set_optimization_level(OptimizationLevel::None)
        .set_fail_on_invalid_map_property(true)
        .set_max_operations(MAX_OPERATIONS)
        .set_max_call_levels(12)
        .set_max_expr_depths(96, 96)
        .set_max_variables(200)
        .set_max_array_size(MAX_ELEMENTS)
        .set_max_map_size(MAX_ELEMENTS)
        .set_max_string_size(MAX_ELEMENTS)
        .on_progress(|operations| exceeded_limit(operations).map(Dynamic::from))
        .register_fn("sleep", |_: Dynamic| -> Result<(), Box<EvalAltResult>> { Err("a law cannot sleep".into()) });
    algebra::register(&mut engine);
    lists::register(&mut engine);
    quaternions::register(&mut engine);
    maths::register(&mut engine);
    measurement::register(&mut engine);
    plot::register(&mut engine);
    engine
});

pub fn type_of(value: &Dynamic) -> &'static str {
    ENGINE.map_type_name(value.type_name())
}

#[derive(Clone, Copy, Default)]
struct Stopwatch {
    last: Option<Instant>,
    spent: Duration,
    allowed: Duration,
}

thread_local!(static STOPWATCH: Cell<Stopwatch> = Cell::default());

thread_local!(static STACK_BASE: Cell<usize> = const { Cell::new(0) });

/// The approximate address of the top of the stack.
fn stack_position() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}

fn exceeded_limit(operations: u64) -> Option<ExceededLimit> {
    if STACK_BASE.get().abs_diff(stack_position()) > MAX_STACK {
        return Some(ExceededLimit::Stack);
    }
    (operations > UNTIMED_OPERATIONS && is_out_of_time()).then_some(ExceededLimit::Time)
}

fn is_out_of_time() -> bool {
    let mut watch = STOPWATCH.get();
    let now = Instant::now();
    watch.spent += (now - watch.last.replace(now).unwrap_or(now)).min(LONGEST_OPERATION);
    STOPWATCH.set(watch);
    watch.spent > watch.allowed
}

/// The computing time that a script has left in this run.
pub struct TimeBudget(Duration);

impl Default for TimeBudget {
    fn default() -> Self {
        Self(RUN_BUDGET.0)
    }
}

impl TimeBudget {
    pub fn spend<T>(&mut self, call: impl FnOnce() -> T) -> T {
        self.0 += RUN_BUDGET.1;
        STOPWATCH.set(Stopwatch { allowed: self.0.min(LONGEST_CALL), ..Stopwatch::default() });
        STACK_BASE.set(stack_position());
        let result = call();
        self.0 = self.0.saturating_sub(STOPWATCH.get().spent);
        result
    }
}
