//! Compiles expressions. Each method returns `None` for a construct that is left to Rhai's interpreter.

use rhai::{ASTFlags, Expr, FnCallExpr, Ident, ImmutableString, Map};

use super::UsedParam;
use super::statements::Compiler;
use super::tape::{Steps, TapeValue};
use crate::control::script::measurement;
use crate::control::script::returned::CommandKey;

impl Compiler<'_> {
    pub fn expression(&mut self, expression: &Expr) -> Option<TapeValue> {
        self.nested(|it| match expression {
            Expr::IntegerConstant(integer, _) => Some(TapeValue::Integer(*integer)),
            Expr::FloatConstant(number, _) => Some(TapeValue::Number(it.tape.constant(**number))),
            Expr::BoolConstant(flag, _) => Some(TapeValue::Flag(it.tape.constant(*flag))),
            Expr::StringConstant(text, _) => Some(TapeValue::Text(text.clone())),
            Expr::Variable(named, ..) => it.variable(&named.1).or_else(|| it.global(&named.1)),
            Expr::Array(parts, _) => it.list(parts),
            Expr::Map(map, _) => it.command(&map.0),
            Expr::Stmt(block) => it.block_in_expression(block.statements()),
            Expr::FnCall(call, _) => it.call(call),
            Expr::And(parts, _) => it.short_circuit(parts, true),
            Expr::Or(parts, _) => it.short_circuit(parts, false),
            Expr::Dot(pair, flags, _) if is_plain(*flags) => {
                let is_this = matches!(pair.lhs, Expr::ThisPtr(_)) && it.is_in_torque();
                let owner = if is_this { TapeValue::This } else { it.expression(&pair.lhs)? };
                it.member(owner, &pair.rhs)
            }
            Expr::Index(pair, flags, _) if is_plain(*flags) => {
                it.expression(&pair.lhs).and_then(|owner| it.entry(owner, &pair.rhs))
            }
            _ => None,
        })
    }

    pub fn call(&mut self, call: &FnCallExpr) -> Option<TapeValue> {
        let arguments = self.expressions(&call.args).filter(|_| !call.capture_parent_scope)?;
        match self.context.program.function(&call.name, arguments.len()) {
            Some(_) => self.inline_call(&call.name, arguments),
            None => self.tape.compile_operation(&call.name, &arguments),
        }
    }

    fn expressions(&mut self, expressions: &[Expr]) -> Option<Vec<TapeValue>> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    /// A global variable, as a constant: compiled code cannot assign to one.
    fn global(&mut self, name: &str) -> Option<TapeValue> {
        let value = self.context.globals.get(name).filter(|_| self.is_in_torque())?;
        value.as_int().ok().map(TapeValue::Integer).or_else(|| self.tape.register_holding(value))
    }

    fn list(&mut self, parts: &[Expr]) -> Option<TapeValue> {
        let parts = self.expressions(parts)?;
        self.tape.compile_list(&parts)
    }

    fn command(&mut self, entries: &[(Ident, Expr)]) -> Option<TapeValue> {
        let mut command = Vec::new();
        for (key, part) in entries {
            let key = CommandKey::named(&key.name)?;
            let part = self.expression(part)?;
            let (TapeValue::Vector(part) | TapeValue::List(part)) = self.tape.copy(part) else { return None };
            command.push((key, part));
        }
        command.sort_by_key(|(key, _)| key.name());
        Some(TapeValue::Command(command))
    }

    /// Compiles `&&` or `||`. Each operand is evaluated only while those before it equal `continue_on`.
    fn short_circuit(&mut self, parts: &[Expr], continue_on: bool) -> Option<TapeValue> {
        let result = self.tape.constant(false);
        for (index, part) in parts.iter().enumerate() {
            let assign =
                |it: &mut Self| it.expression(part).and_then(|part| it.tape.assign(&TapeValue::Flag(result), &part));
            if index == 0 {
                assign(self)?;
                continue;
            }
            let (steps, ()) = self.compile_detached(assign)?;
            match continue_on {
                true => self.tape.branch(result, steps, Steps::default()),
                false => self.tape.branch(result, Steps::default(), steps),
            }
        }
        Some(TapeValue::Flag(result))
    }

    /// Compiles what follows a dot. Rhai nests a chain of dots to the right.
    fn member(&mut self, owner: TapeValue, rest: &Expr) -> Option<TapeValue> {
        self.nested(|it| match rest {
            Expr::Property(named, _) => it.property(owner, &named.2),
            Expr::MethodCall(call, _) if !it.context.program.has_function(&call.name) => {
                let arguments = [vec![owner], it.expressions(&call.args)?].concat();
                it.tape.compile_operation(&call.name, &arguments)
            }
            Expr::Dot(pair, flags, _) if is_plain(*flags) => {
                it.member(owner, &pair.lhs).and_then(|owner| it.member(owner, &pair.rhs))
            }
            Expr::Index(pair, flags, _) if is_plain(*flags) => {
                it.member(owner, &pair.lhs).and_then(|owner| it.entry(owner, &pair.rhs))
            }
            _ => None,
        })
    }

    fn entry(&mut self, owner: TapeValue, index: &Expr) -> Option<TapeValue> {
        let Expr::IntegerConstant(index, _) = index else { return None };
        self.tape.component(&owner, usize::try_from(*index).ok()?)
    }

    fn property(&mut self, owner: TapeValue, name: &ImmutableString) -> Option<TapeValue> {
        match owner {
            TapeValue::Measurement => measurement::compile(name, &mut self.tape),
            TapeValue::Params => self.param(name),
            TapeValue::This => self.field(name),
            TapeValue::Quaternion(q) if name == "vector" => Some(self.tape.unary(q, |q| q.imag())),
            _ => self.tape.component(&owner, ["x", "y", "z", "w"].iter().position(|axis| name == axis)?),
        }
    }

    fn param(&mut self, wanted: &str) -> Option<TapeValue> {
        if let Some(used) = self.params.iter().find(|used| used.name == wanted) {
            return Some(used.value.clone());
        }
        let index = self.context.params.iter().position(|(name, _)| *name == wanted)?;
        let (name, argument) = &self.context.params[index];
        let value = self.tape.register_holding(&argument.to_dynamic())?;
        self.params.push(UsedParam { index, name, value: value.clone() });
        Some(value)
    }

    fn field(&mut self, wanted: &ImmutableString) -> Option<TapeValue> {
        if let Some((_, value)) = self.fields.iter().find(|(name, _)| name == wanted) {
            return Some(value.clone());
        }
        let this = self.context.this.read_lock::<Map>()?;
        let value = self.tape.register_holding(this.get(wanted.as_str()).filter(|field| !field.is_read_only())?)?;
        self.fields.push((wanted.clone(), value.clone()));
        Some(value)
    }
}

/// Whether an access is `.` or `[`, and not the optional `?.` or `?[`.
fn is_plain(flags: ASTFlags) -> bool {
    !flags.contains(ASTFlags::NEGATED)
}
