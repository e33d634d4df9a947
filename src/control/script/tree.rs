//! Walks a script's syntax tree and limits its depth. Each level takes stack, and Rhai's limit misses some levels.

use rhai::{AST, ASTNode, ImmutableString, Stmt};

use super::ScriptDiagnostic;

/// The depth limit. A sum of ninety terms, the longest that Rhai parses, is half as deep.
pub const MAX_NESTING: usize = 200;

/// Visits each node with its depth, until `visit` returns false. Returns whether the walk finished.
pub fn walk(ast: &AST, visit: &mut dyn FnMut(&ASTNode, usize) -> bool) -> bool {
    ast.walk(&mut |path: &[ASTNode]| enter(path, 0, visit))
}

fn enter(path: &[ASTNode], above: usize, visit: &mut dyn FnMut(&ASTNode, usize) -> bool) -> bool {
    let (Some(node), depth) = (path.last(), above + path.len()) else { return true };
    // Rhai's walk leaves out the value that `break` gives.
    let given = if let ASTNode::Stmt(Stmt::BreakLoop(given, ..)) = node { given.as_deref() } else { None };
    visit(node, depth)
        && given.is_none_or(|given| given.walk(&mut Vec::new(), &mut |path: &[ASTNode]| enter(path, depth, visit)))
}

pub fn check_depth(ast: &AST) -> Result<(), ScriptDiagnostic> {
    let mut deepest = None;
    walk(ast, &mut |node, depth| {
        deepest = (depth > MAX_NESTING).then(|| node.position());
        deepest.is_none()
    });
    let message = || format!("this is nested too deeply, past {MAX_NESTING} levels: split it with `let`");
    deepest.map_or(Ok(()), |position| Err(ScriptDiagnostic::at(message(), position)))
}

#[derive(Debug)]
pub struct Function {
    pub name: ImmutableString,
    pub params: Vec<ImmutableString>,
    pub body: Vec<Stmt>,
}

/// The script's functions with their bodies. Rhai exposes a body only by a walk of a whole tree, which is slow, so a
/// script with very many functions gets an empty list and is not compiled.
pub fn functions(ast: &AST) -> Vec<Function> {
    const MAX_FUNCTIONS: usize = 64;
    if ast.iter_functions().count() > MAX_FUNCTIONS || ast.iter_functions().any(|function| function.this_type.is_some())
    {
        return Vec::new();
    }
    let mut functions = Vec::new();
    for function in ast.iter_functions() {
        let mut body = Vec::new();
        let mut alone = ast.clone_functions_only();
        alone.retain_functions(|_, _, name, arguments| name == function.name && arguments == function.params.len());
        alone.walk(&mut |path: &[ASTNode]| {
            if let [ASTNode::Stmt(statement)] = path {
                body.push((*statement).clone());
            }
            true
        });
        let params = function.params.iter().map(|name| (*name).into()).collect();
        functions.push(Function { name: function.name.into(), params, body });
    }
    functions
}
