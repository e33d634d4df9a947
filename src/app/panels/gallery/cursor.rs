//! Arrow-key navigation of the gallery's tiles.

use egui::{Key, Ui};

/// The highlighted tile. There is none while the user types.
#[derive(Default)]
pub struct Cursor {
    /// Row and column.
    position: Option<[usize; 2]>,
    pub has_moved: bool,
}

impl Cursor {
    /// Moves with the arrow keys. `rows` holds the number of tiles in each row, none of them zero.
    pub fn handle_arrow_keys(&mut self, ui: &Ui, rows: &[usize]) {
        let arrows = [Key::ArrowUp, Key::ArrowDown, Key::ArrowLeft, Key::ArrowRight];
        let key = arrows.into_iter().find(|key| ui.input(|input| input.key_pressed(*key)));
        let moved = match (key, self.position) {
            (Some(Key::ArrowDown), None) => Some([0, 0]),
            (Some(Key::ArrowDown), Some([row, column])) => Some([row + 1, column]),
            (Some(Key::ArrowUp), Some([row, column])) => row.checked_sub(1).map(|row| [row, column]),
            (Some(Key::ArrowLeft), Some([row, column])) => Some([row, column.saturating_sub(1)]),
            (Some(Key::ArrowRight), Some([row, column])) => Some([row, column + 1]),
            _ => self.position,
        };
        self.position = moved.and_then(|[row, column]| {
            let row = row.min(rows.len().checked_sub(1)?);
            Some([row, column.min(rows[row] - 1)])
        });
        self.has_moved = key.is_some();
    }

    pub fn move_to(&mut self, row: usize, column: usize) {
        self.position = Some([row, column]);
    }

    pub fn is_on(&self, row: usize, column: usize) -> bool {
        self.position == Some([row, column])
    }

    /// The row and column that Enter would open. After a search, the default is the first match.
    pub fn chosen(&self, has_searched: bool) -> Option<[usize; 2]> {
        self.position.or(has_searched.then_some([0, 0]))
    }
}
