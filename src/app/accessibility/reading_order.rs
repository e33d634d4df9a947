//! The order in which siblings are read. egui has them in the order of their creation, in which a panel at the bottom
//! comes before the text above it, and a row that is laid out from the right is backwards.

use egui::Rect;

use super::tree::Element;

/// Allows for widgets that overlap slightly, in points.
const OVERLAP: f32 = 2.0;

/// Whether `a` is plainly read before `b`: it is above it, or to its left on the same line.
fn precedes(a: Rect, b: Rect) -> bool {
    let is_above = |a: Rect, b: Rect| a.bottom() <= b.top() + OVERLAP && a.center().y < b.center().y;
    let is_left = a.right() <= b.left() + OVERLAP && a.center().x < b.center().x;
    is_above(a, b) || is_left && !is_above(b, a)
}

/// Moves each element ahead of those that it precedes. That is no total order, so other elements keep their places.
pub fn sort(elements: &mut [Element]) {
    for index in 1..elements.len() {
        let rect = elements[index].rect;
        let is_passed = |other: &&Element| !other.rect.is_positive() || precedes(rect, other.rect);
        let passed = elements[..index].iter().rev().take_while(is_passed).count();
        if rect.is_positive() {
            elements[index - passed..=index].rotate_right(1);
        }
    }
}
