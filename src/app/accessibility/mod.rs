//! Keyboard and screen-reader access, as an egui plugin. It puts egui's accessibility tree in reading order, moves the focus
//! along that tree, and feeds in the requests of assistive technology.

mod focus;
mod input;
mod live_region;
mod outline;
mod reading_order;
mod touch;
mod tree;

use egui::accesskit::TreeUpdate;
use egui::{Context, FocusDirection, FullOutput, RawInput};

use crate::host::assistive::{InputRequest, TreeLayout};
pub use focus::paint_focus;

#[derive(Default)]
pub struct Accessibility {
    input: input::InputQueue,
    touches: touch::TouchSeparator,
    focus: focus::FocusKeeper,
    live_region: live_region::LiveRegion,
    /// What could take the focus in the last frame.
    outline: outline::Outline,
    layout: TreeLayout,
}

impl Accessibility {
    /// Call it before a frame's first widget.
    pub fn begin_frame(context: &Context) {
        context.plugin_or_default::<Self>();
        // egui would move the focus to the nearest widget with any arrow key.
        context.memory_mut(|memory| memory.move_focus(FocusDirection::None));
    }

    pub fn enqueue(context: &Context, requests: Vec<InputRequest>) {
        context.plugin_or_default::<Self>().lock().input.extend(requests);
    }

    /// The layout of the last frame's tree.
    pub fn layout(context: &Context) -> TreeLayout {
        context.plugin_or_default::<Self>().lock().layout.clone()
    }

    fn finish_tree(&mut self, context: &Context, update: &mut TreeUpdate) {
        let widgets = tree::widgets_by_node(context);
        let Some(mut root) = tree::build(context, update, &widgets) else { return };
        root.children.push(self.live_region.element(context));
        let outline = outline::Outline::of(&root, &widgets);
        self.layout.visible = outline::clipped_nodes(&root, &widgets);
        self.layout.overlay = outline.overlay;
        root.write_to(update);
        if let Some(node) = self.focus.follow(context, &self.outline, &outline, update.focus) {
            self.input.focus_first(node);
        }
        self.outline = outline;
        self.outline.note_text_runs(update);
    }
}

impl egui::Plugin for Accessibility {
    fn debug_name(&self) -> &'static str {
        "accessibility"
    }

    fn input_hook(&mut self, context: &Context, input: &mut RawInput) {
        self.touches.separate(context, &mut input.events);
        self.input.feed(context, input, &self.outline, &mut self.focus);
    }

    fn output_hook(&mut self, context: &Context, output: &mut FullOutput) {
        if let Some(update) = &mut output.platform_output.accesskit_update {
            self.finish_tree(context, update);
        }
        self.layout.caret = output.platform_output.ime.map(|ime| ime.cursor_rect);
        self.layout.zoom = context.zoom_factor();
        self.layout.is_settled = self.input.is_idle() && self.touches.is_idle() && !self.focus.is_waiting();
        if !self.layout.is_settled {
            context.request_repaint();
        }
    }
}
