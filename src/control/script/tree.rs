//! A script's tree. Running it takes stack for each level, and Rhai's own limit does not count every level.

use rhai::{AST, ASTNode, Stmt};

use super::Fault;

/// A sum of ninety terms, the longest that Rhai reads, is half as deep.
pub const DEEPEST: usize = 200;

/// Gives each node with its depth, until `visit` says to stop. Says whether it got to the end.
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

pub fn check_depth(ast: &AST) -> Result<(), Fault> {
    let mut deepest = None;
    walk(ast, &mut |node, depth| {
        deepest = (depth > DEEPEST).then(|| node.position());
        deepest.is_none()
    });
    let message = || format!("this is nested too deeply, past {DEEPEST} levels: split it with `let`");
    deepest.map_or(Ok(()), |position| Err(Fault::at(message(), position)))
}
