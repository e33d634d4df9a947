//! Conversions between a script's values and numbers, vectors, matrices and quaternions. An integer serves as a float.
//!
//! A list of numbers is a column. A list of lists gives a matrix by its rows, and a list of vectors by its columns.

use nalgebra::DMatrix;
use rhai::{Array, Dynamic, EvalAltResult};

use crate::attitude::{Matrix, Vector};

pub type RhaiResult<T> = Result<T, Box<EvalAltResult>>;
/// It need not have unit norm.
pub type Quaternion = nalgebra::Quaternion<f64>;

/// The most rows or columns of a matrix that is held in lists.
const MAX_MATRIX_SIDE: usize = 16;

pub fn number(value: &Dynamic) -> Option<f64> {
    value.as_float().ok().or(value.as_int().ok().map(|integer| integer as f64))
}

pub fn vector(value: &Dynamic) -> Option<Vector> {
    let listed = || vector_from_list(&value.read_lock::<Array>()?).ok();
    value.read_lock::<Vector>().map(|vector| *vector).or_else(listed)
}

pub fn vector_from_list(list: &[Dynamic]) -> RhaiResult<Vector> {
    let parts = if let [x, y, z] = list { [x, y, z].map(number) } else { [None; 3] };
    let [Some(x), Some(y), Some(z)] = parts else { return Err("a list must hold three numbers to be a vector".into()) };
    Ok(Vector::new(x, y, z))
}

/// The entries of a vector, or of a list of numbers of any length.
pub fn numbers(value: &Dynamic) -> Option<Vec<f64>> {
    let listed = || value.read_lock::<Array>()?.iter().map(number).collect();
    value.read_lock::<Vector>().map(|vector| vector.as_slice().to_vec()).or_else(listed)
}

pub fn matrix(value: &Dynamic) -> Option<Matrix> {
    let listed = || {
        let list = value.read_lock::<Array>()?;
        let [a, b, c] = &list[..] else { return None };
        let columns = Matrix::from_columns(&[vector(a)?, vector(b)?, vector(c)?]);
        Some(if holds_columns(&list) { columns } else { columns.transpose() })
    };
    value.read_lock::<Matrix>().map(|matrix| *matrix).or_else(listed)
}

/// One vector is enough, so that `axes[1] = [0, 0, 0]` does not transpose the wheels' axes.
fn holds_columns(list: &[Dynamic]) -> bool {
    list.iter().any(Dynamic::is::<Vector>)
}

pub fn as_number(value: &Dynamic) -> RhaiResult<f64> {
    Ok(number(value).ok_or("a number is needed here")?)
}

pub fn as_vector(value: &Dynamic) -> RhaiResult<Vector> {
    Ok(vector(value).ok_or("a vector is needed here")?)
}

pub fn as_matrix(value: &Dynamic) -> RhaiResult<Matrix> {
    Ok(matrix(value).ok_or("a 3×3 matrix is needed here, such as `[[1, 0, 0], [0, 1, 0], [0, 0, 1]]`")?)
}

pub fn as_quaternion(value: &Dynamic) -> RhaiResult<Quaternion> {
    let listed = || <[f64; 4]>::try_from(numbers(value)?).ok().map(Quaternion::from);
    let quaternion = value.read_lock::<Quaternion>().map(|quaternion| *quaternion).or_else(listed);
    Ok(quaternion.ok_or("a quaternion is needed here, such as `quaternion(x, y, z, w)`")?)
}

/// A vector, a matrix or a list, as a matrix of any size.
pub fn as_any_matrix(value: &Dynamic) -> RhaiResult<DMatrix<f64>> {
    if let Some(matrix) = value.read_lock::<Matrix>() {
        return Ok(DMatrix::from_column_slice(3, 3, matrix.as_slice()));
    }
    match numbers(value) {
        Some(column) if column.is_empty() => {
            return Err("this list is empty, as `m.wheel_axes` is if the spacecraft has no reaction wheels".into());
        }
        Some(column) => return Ok(DMatrix::from_vec(column.len(), 1, column)),
        None => {}
    }
    let list = value.read_lock::<Array>().ok_or("a vector, a matrix or a list of numbers is needed here")?;
    let lines = list.iter().map(numbers).collect::<Option<Vec<_>>>();
    let lines = lines
        .filter(|lines| lines.iter().all(|line| !line.is_empty() && line.len() == lines[0].len()))
        .ok_or("arithmetic needs a list of numbers, of vectors, or of rows that have the same length")?;
    if lines.len().max(lines[0].len()) > MAX_MATRIX_SIDE {
        return Err(format!("a matrix may have at most {MAX_MATRIX_SIDE} rows and columns").into());
    }
    let columns = DMatrix::from_vec(lines[0].len(), lines.len(), lines.concat());
    Ok(if holds_columns(&list) { columns } else { columns.transpose() })
}

/// The inverse of [`as_any_matrix`]. Three numbers become a vector, and three by three a matrix.
pub fn from_any_matrix(any: &DMatrix<f64>) -> Dynamic {
    match any.shape() {
        (3, 1) => Dynamic::from(Vector::from_column_slice(any.as_slice())),
        (3, 3) => Dynamic::from(Matrix::from_column_slice(any.as_slice())),
        (_, 1) => list_of(any.iter().copied()).into(),
        (3, _) => list_of(any.as_slice().chunks(3).map(Vector::from_column_slice)).into(),
        _ => list_of(any.row_iter().map(|row| list_of(row.iter().copied()))).into(),
    }
}

pub fn diagonal_matrix(side: usize, entry: impl Fn(usize) -> f64) -> RhaiResult<Dynamic> {
    if !(1..=MAX_MATRIX_SIDE).contains(&side) {
        return Err(format!("a matrix may have from 1 to {MAX_MATRIX_SIDE} rows and columns").into());
    }
    Ok(from_any_matrix(&DMatrix::from_fn(side, side, |row, column| if row == column { entry(row) } else { 0.0 })))
}

pub fn list_of<T: Clone + Send + Sync + 'static>(entries: impl IntoIterator<Item = T>) -> Array {
    entries.into_iter().map(Dynamic::from).collect()
}

/// Visits every group of floating-point numbers in a value. Integers are counters, so they are skipped.
pub fn visit_floats(value: &mut Dynamic, depth: usize, visit: &mut dyn FnMut(&mut [f64])) {
    const MAX_NESTING: usize = 16;
    if let Some(mut number) = value.write_lock::<f64>() {
        return visit(std::slice::from_mut(&mut *number));
    }
    if let Some(mut vector) = value.write_lock::<Vector>() {
        return visit(vector.as_mut_slice());
    }
    if let Some(mut matrix) = value.write_lock::<Matrix>() {
        return visit(matrix.as_mut_slice());
    }
    if let Some(mut quaternion) = value.write_lock::<Quaternion>() {
        return visit(quaternion.coords.as_mut_slice());
    }
    if let Some(mut list) = value.write_lock::<Array>().filter(|_| depth < MAX_NESTING) {
        return list.iter_mut().for_each(|entry| visit_floats(entry, depth + 1, visit));
    }
    if let Some(mut map) = value.write_lock::<rhai::Map>().filter(|_| depth < MAX_NESTING) {
        map.values_mut().for_each(|entry| visit_floats(entry, depth + 1, visit));
    }
}
