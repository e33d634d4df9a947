//! Warnings for MATLAB and Python syntax that is valid in Rhai but means something else. The script runs unchanged.

use std::collections::BTreeMap;

use rhai::{AST, ASTNode, Expr, FnCallExpr, Position, Stmt};

use super::measurement::FIELDS;
use super::{ScriptDiagnostic, tree};

const MAX_WARNINGS: usize = 8;
const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];
const VECTOR_FIELDS: [&str; 12] = [
    "rate",
    "rate_error",
    "mrp",
    "error_vector",
    "reference_rate",
    "reference_acceleration",
    "field",
    "sun",
    "nadir",
    "momentum",
    "boresight",
    "last_torque",
];
const PER_DEVICE_FIELDS: [&str; 2] = ["wheel_speeds", "gimbals"];
/// Type inference follows a chain of at most this many assignments.
const INFERENCE_PASSES: usize = 3;

/// The type of a value, as far as it can be inferred before the script runs.
#[derive(Clone, Copy, PartialEq)]
enum InferredType {
    Integer,
    Float,
    Vector,
    List,
    /// A list that is surely meant for arithmetic: a matrix literal, or one number for each wheel or gimbal.
    NumericList,
    Flag,
    Unknown,
}

/// The inferred type of each variable, by name. It is `Unknown` if the variable is assigned more than one type.
struct VariableTypes(BTreeMap<String, InferredType>);

/// The name of a variable or a field of `this`: "n", or "this.n".
fn name_of(expr: &Expr) -> Option<String> {
    match expr {
        Expr::Variable(variable, ..) => Some(variable.1.to_string()),
        Expr::Dot(pair, ..) => match (&pair.lhs, &pair.rhs) {
            (Expr::ThisPtr(_), Expr::Property(field, _)) => Some(format!("this.{}", field.2)),
            _ => None,
        },
        _ => None,
    }
}

/// The target of a `+=`.
fn appended_to<'a>(node: &ASTNode<'a>) -> Option<&'a Expr> {
    let ASTNode::Stmt(Stmt::Assignment(it)) = *node else { return None };
    matches!(it.0.get_op_assignment_info(), Some((.., "+"))).then_some(&it.1.lhs)
}

fn merge(types: &mut BTreeMap<String, InferredType>, name: String, kind: InferredType) {
    types.entry(name).and_modify(|old| *old = if *old == kind { kind } else { InferredType::Unknown }).or_insert(kind);
}

impl VariableTypes {
    fn new(ast: &AST) -> Self {
        let mut kinds = Self(BTreeMap::new());
        for _ in 0..INFERENCE_PASSES {
            let params = ast.iter_functions().flat_map(|function| function.params);
            let mut found: BTreeMap<_, _> = params.map(|name| (name.to_owned(), InferredType::Unknown)).collect();
            let mut appended = Vec::new();
            tree::walk(ast, &mut |node, _| {
                for (name, kind) in kinds.assigned_by(node) {
                    if appended_to(node).is_some() {
                        appended.push((name, kind));
                    } else {
                        merge(&mut found, name, kind);
                    }
                }
                true
            });
            // `+=` leaves a list a list, whatever is added.
            appended.retain(|(name, _)| found.get(name) != Some(&InferredType::NumericList));
            appended.into_iter().for_each(|(name, kind)| merge(&mut found, name, kind));
            kinds.0 = found;
        }
        kinds
    }

    fn assigned_by(&self, node: &ASTNode) -> Vec<(String, InferredType)> {
        match node {
            ASTNode::Stmt(Stmt::Var(it, ..)) => vec![(it.0.name.to_string(), self.of(&it.1))],
            ASTNode::Stmt(Stmt::For(it, _)) => vec![(it.0.name.to_string(), InferredType::Unknown)],
            ASTNode::Stmt(Stmt::Assignment(it)) => {
                name_of(&it.1.lhs).map(|name| (name, self.of(&it.1.rhs))).into_iter().collect()
            }
            // `init` may give `this` as a map.
            ASTNode::Expr(Expr::Map(map, _)) => {
                map.0.iter().map(|(key, value)| (format!("this.{}", key.name), self.of(value))).collect()
            }
            _ => Vec::new(),
        }
    }

    fn of(&self, expr: &Expr) -> InferredType {
        let is_list_of_three = |row: &Expr| matches!(row, Expr::Array(entries, _) if entries.len() == 3);
        match expr {
            Expr::IntegerConstant(..) => InferredType::Integer,
            Expr::FloatConstant(..) => InferredType::Float,
            Expr::Array(rows, _) if rows.len() == 3 && rows.iter().all(is_list_of_three) => InferredType::NumericList,
            Expr::Array(..) => InferredType::List,
            Expr::BoolConstant(..) | Expr::And(..) | Expr::Or(..) => InferredType::Flag,
            Expr::FnCall(call, _) => self.of_call(call),
            Expr::Dot(pair, ..) if name_of(&pair.lhs).as_deref() == Some("m") => match &pair.rhs {
                Expr::Property(field, _) if VECTOR_FIELDS.contains(&field.2.as_str()) => InferredType::Vector,
                Expr::Property(field, _) if PER_DEVICE_FIELDS.contains(&field.2.as_str()) => InferredType::NumericList,
                _ => InferredType::Unknown,
            },
            _ => name_of(expr).and_then(|name| self.0.get(&name).copied()).unwrap_or(InferredType::Unknown),
        }
    }

    fn of_call(&self, call: &FnCallExpr) -> InferredType {
        let kinds: Vec<_> = call.args.iter().map(|argument| self.of(argument)).collect();
        match call.name.as_str() {
            name if COMPARISONS.contains(&name) || name == "!" => InferredType::Flag,
            "vector" | "cross" => InferredType::Vector,
            "+" | "-" | "*" | "/" | "abs" | "sign" | "limit" if kinds.contains(&InferredType::Vector) => {
                InferredType::Vector
            }
            "+" | "-" | "*" | "/" | "%" | "**" if kinds.iter().all(|kind| *kind == InferredType::Integer) => {
                InferredType::Integer
            }
            _ => InferredType::Unknown,
        }
    }
}

struct Linter<'a> {
    ast: &'a AST,
    source: &'a str,
    kinds: VariableTypes,
}

pub fn warnings(ast: &AST, source: &str) -> Vec<ScriptDiagnostic> {
    let linter = Linter { ast, source, kinds: VariableTypes::new(ast) };
    let mut found = Vec::new();
    tree::walk(ast, &mut |node, _| {
        let warning = match node {
            ASTNode::Expr(Expr::FnCall(call, at)) | ASTNode::Stmt(Stmt::FnCall(call, at)) => linter.call(call, *at),
            ASTNode::Expr(Expr::MethodCall(call, _)) if call.args.is_empty() => linter.logarithm(call),
            ASTNode::Stmt(Stmt::Assignment(it)) => linter.append(node).or_else(|| change_to_measurement(&it.1.lhs)),
            _ => None,
        };
        found.extend(warning.map(|message| ScriptDiagnostic::at(message, node.position())));
        found.len() < MAX_WARNINGS
    });
    found.sort_by_key(|diagnostic| (diagnostic.line, diagnostic.column));
    found
}

impl Linter<'_> {
    fn call(&self, call: &FnCallExpr, at: Position) -> Option<String> {
        let [left, right] = &call.args[..] else { return self.logarithm(call).filter(|_| call.args.len() == 1) };
        let kinds = [left, right].map(|argument| self.kinds.of(argument));
        let is_comparison = COMPARISONS.contains(&call.name.as_str());
        let is_number = |kind: &InferredType| [InferredType::Integer, InferredType::Float].contains(kind);
        Some(match (call.name.as_str(), kinds) {
            ("^", _) if !kinds.contains(&InferredType::Flag) => CARET_IS_NOT_POWER.to_owned(),
            ("**", _)
                if self.is_bare_negative(left, at) && !matches!(right, Expr::IntegerConstant(n, _) if n % 2 != 0) =>
            {
                "the minus is taken before `**`, so -3**2 is +9: put in brackets, as `-(x**2)` or `(-x)**2`".to_owned()
            }
            ("/", [InferredType::Integer, InferredType::Integer]) => integer_division(left, right)?,
            ("+", [InferredType::List | InferredType::NumericList, InferredType::List | InferredType::NumericList]) => {
                "`+` joins two lists end to end: to add them, write `add(a, b)`, or make one a `vector(x, y, z)`"
                    .to_owned()
            }
            ("<" | "<=" | ">" | ">=", [InferredType::Flag, _]) => {
                "comparisons do not chain: write `a < x && x < b`".to_owned()
            }
            _ if is_comparison && kinds.contains(&InferredType::Vector) && kinds.iter().any(is_number) => {
                "a vector is not compared with a number axis by axis: compare `norm(v)`, or `v.x`".to_owned()
            }
            _ => return None,
        })
    }

    fn append(&self, node: &ASTNode) -> Option<String> {
        let message = "`+=` appends to a list: to add to it, write `a = add(a, b)`, or start it as a `matrix([..])`";
        (self.kinds.of(appended_to(node)?) == InferredType::NumericList).then(|| message.to_owned())
    }

    fn logarithm(&self, call: &FnCallExpr) -> Option<String> {
        let is_built_in = call.name == "log" && self.ast.iter_functions().all(|function| function.name != "log");
        is_built_in.then(|| "`log` is to base 10 here: write `ln` for the natural logarithm, or `log10`".to_owned())
    }

    /// Whether a power's base is negated without brackets. The syntax tree drops brackets, so this reads the source.
    fn is_bare_negative(&self, base: &Expr, operator: Position) -> bool {
        let is_negative = match base {
            Expr::IntegerConstant(number, _) => *number < 0,
            Expr::FloatConstant(number, _) => **number < 0.0,
            Expr::FnCall(call, _) => call.name == "-" && call.args.len() == 1,
            _ => false,
        };
        let offset = |position| ScriptDiagnostic::at(String::new(), position).span(self.source).start;
        let between = || self.source.get(offset(base.position())..offset(operator)).unwrap_or(")");
        is_negative && between().matches(')').count() <= between().matches('(').count()
    }
}

/// Rhai assigns to a part of a measurement, as in `m.wheel_axes[1] = …`, in a copy that it then drops.
fn change_to_measurement(target: &Expr) -> Option<String> {
    let Expr::Dot(access, ..) = target else { return None };
    let (Expr::Dot(part, ..) | Expr::Index(part, ..)) = &access.rhs else { return None };
    let Expr::Property(field, _) = &part.lhs else { return None };
    (name_of(&access.lhs)? == "m" && FIELDS.contains(&field.2.as_str()))
        .then(|| format!("`m.{}` is a measurement, so this changes nothing: copy it with `let`", field.2))
}

pub const CARET_IS_NOT_POWER: &str = "`^` is exclusive or, not a power, so 3^2 is 1: write `**`, as in `x**2`";

fn integer_division(top: &Expr, bottom: &Expr) -> Option<String> {
    let (Expr::IntegerConstant(top, _), Expr::IntegerConstant(bottom, _)) = (top, bottom) else {
        return Some(
            "whole numbers divide with no fraction, so 1/2 is 0: give one a point, as in `1.0 / n`".to_owned(),
        );
    };
    let quotient = top.checked_div(*bottom)?;
    let exact = *top as f64 / *bottom as f64;
    let spelt = Some(exact.to_string()).filter(|digits| digits.len() < 8).unwrap_or(format!("{top}.0/{bottom}"));
    (top % bottom != 0)
        .then(|| format!("whole numbers divide with no fraction, so {top}/{bottom} is {quotient}: write `{spelt}`"))
}
