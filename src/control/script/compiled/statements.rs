//! Compiles functions, blocks and assignments. Each method returns `None` for a construct left to Rhai's interpreter.

use rhai::{ASTFlags, BinaryExpr, Expr, FlowControl, ImmutableString, OpAssignment, Stmt};

use super::tape::{Steps, Tape, TapeValue};
use super::{CallContext, UsedParam};

/// These limits keep compiled code well within the sandbox's, so that it needs no checks at run time.
const MAX_NODES: usize = 4000;
const MAX_DEPTH: usize = 60;
const MAX_CALLS: usize = 6;
const MAX_VARIABLES: usize = 100;

pub struct Compiler<'a> {
    pub context: CallContext<'a>,
    pub tape: Tape,
    pub params: Vec<UsedParam>,
    pub fields: Vec<(ImmutableString, TapeValue)>,
    /// The local variables of the function being compiled, oldest first.
    variables: Vec<Variable>,
    /// Rhai may read an operand late, so a block inside an expression must not assign.
    may_assign: bool,
    nodes: usize,
    depth: usize,
    calls: usize,
}

struct Variable {
    name: ImmutableString,
    value: TapeValue,
    is_mutable: bool,
}

impl<'a> Compiler<'a> {
    pub fn new(context: CallContext<'a>, tape: Tape) -> Self {
        Self {
            context,
            tape,
            params: Vec::new(),
            fields: Vec::new(),
            variables: Vec::new(),
            may_assign: true,
            nodes: 0,
            depth: 0,
            calls: 0,
        }
    }

    /// Whether the code is directly in `torque`, the only function that can see `this` and the globals.
    pub fn is_in_torque(&self) -> bool {
        self.calls == 1
    }

    pub fn variable(&self, name: &str) -> Option<TapeValue> {
        self.variables.iter().rfind(|variable| variable.name == name).map(|variable| variable.value.clone())
    }

    pub fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.nodes += 1;
        self.depth += 1;
        let result = if self.nodes <= MAX_NODES && self.depth <= MAX_DEPTH { work(self) } else { None };
        self.depth -= 1;
        result
    }

    /// Inlines a call to one of the script's own functions.
    pub fn inline_call(&mut self, name: &str, arguments: Vec<TapeValue>) -> Option<TapeValue> {
        let function = self.context.program.function(name, arguments.len()).filter(|_| self.calls < MAX_CALLS)?;
        let bind = |(name, value): (&ImmutableString, _)| Variable { name: name.clone(), value, is_mutable: false };
        let callers = std::mem::replace(&mut self.variables, function.params.iter().zip(arguments).map(bind).collect());
        let may_assign = std::mem::replace(&mut self.may_assign, true);
        self.calls += 1;
        let result = match &function.body[..] {
            [first @ .., Stmt::Return(Some(last), ASTFlags::NONE, _)] => {
                self.statements(first).and_then(|_| self.expression(last))
            }
            all => self.statements(all),
        };
        self.calls -= 1;
        self.may_assign = may_assign;
        self.variables = callers;
        result
    }

    pub fn block_in_expression(&mut self, statements: &[Stmt]) -> Option<TapeValue> {
        let may_assign = std::mem::replace(&mut self.may_assign, false);
        let value = self.block(statements);
        self.may_assign = may_assign;
        value
    }

    fn block(&mut self, statements: &[Stmt]) -> Option<TapeValue> {
        let known = self.variables.len();
        let value = self.statements(statements);
        self.variables.truncate(known);
        value
    }

    fn statements(&mut self, statements: &[Stmt]) -> Option<TapeValue> {
        statements.iter().try_fold(TapeValue::Unusable, |_, statement| self.nested(|it| it.statement(statement)))
    }

    fn statement(&mut self, statement: &Stmt) -> Option<TapeValue> {
        match statement {
            Stmt::Expr(expression) => self.expression(expression),
            Stmt::FnCall(call, _) => self.call(call),
            Stmt::Block(block) => self.block(block.statements()),
            Stmt::If(flow, _) => self.if_statement(flow),
            Stmt::Var(declared, flags, _) => self.declare(&declared.0.name, &declared.1, *flags),
            Stmt::Assignment(assignment) => self.assign(&assignment.0, &assignment.1),
            _ => None,
        }
    }

    fn declare(&mut self, name: &ImmutableString, first: &Expr, flags: ASTFlags) -> Option<TapeValue> {
        // Rhai overwrites a variable that is declared again, and an enclosing expression may still need the old value.
        let is_safe = self.may_assign || self.variable(name).is_none();
        let has_room = self.variables.len() + self.context.globals.len() < MAX_VARIABLES;
        let first = self.expression(first).filter(|_| is_safe && has_room)?;
        let value = self.tape.copy(first);
        self.variables.push(Variable { name: name.clone(), value, is_mutable: !flags.contains(ASTFlags::CONSTANT) });
        Some(TapeValue::Unusable)
    }

    fn assign(&mut self, operator: &OpAssignment, BinaryExpr { lhs, rhs }: &BinaryExpr) -> Option<TapeValue> {
        let given = self.expression(rhs).filter(|_| self.may_assign)?;
        let is_mutable = match lhs {
            Expr::Variable(named, ..) => self.variables.iter().rfind(|it| it.name == named.1)?.is_mutable,
            Expr::Dot(pair, ..) => matches!((&pair.lhs, &pair.rhs), (Expr::ThisPtr(_), Expr::Property(..))),
            _ => false,
        };
        let target = self.expression(lhs).filter(|_| is_mutable)?;
        let new = match operator.get_op_assignment_info() {
            None => given,
            Some((.., name @ ("+" | "-" | "*" | "/"))) => {
                self.tape.compile_operation(name, &[target.clone(), given])?
            }
            Some(_) => return None,
        };
        self.tape.assign(&target, &new).map(|()| TapeValue::Unusable)
    }

    fn if_statement(&mut self, flow: &FlowControl) -> Option<TapeValue> {
        let TapeValue::Flag(condition) = self.expression(&flow.expr)? else { return None };
        let (yes, result) = self.compile_detached(|it| {
            let value = it.block(flow.body.statements())?;
            Some(it.tape.copy(value))
        })?;
        let (no, agrees) = self.compile_detached(|it| {
            let value = it.block(flow.branch.statements())?;
            Some(it.tape.assign(&result, &value).is_some())
        })?;
        self.tape.branch(condition, yes, no);
        Some(if agrees { result } else { TapeValue::Unusable })
    }

    /// Returns the steps that `work` compiles, instead of appending them to the tape.
    pub fn compile_detached<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<(Steps, T)> {
        let before = std::mem::take(&mut self.tape.steps);
        let result = work(self)?;
        Some((std::mem::replace(&mut self.tape.steps, before), result))
    }
}
