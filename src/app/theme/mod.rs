//! How the app looks: its fonts, spacing and colours.

mod palette;
mod symbols;

use std::sync::Arc;

use egui::{
    Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Stroke, Style, TextStyle, Visuals, vec2,
};
pub use palette::{DARK, LIGHT, Palette};
pub use symbols::ControllerSymbol;

/// The size of body text, and the smallest that is used, in points.
pub const TEXT_SIZE: f32 = 14.0;

pub fn regular(size: f32) -> FontId {
    FontId::proportional(size)
}

pub fn bold(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("bold".into()))
}

/// Sets the fonts and the styles of both themes.
pub fn install(context: &Context) {
    context.set_fonts(fonts());
    context.set_style_of(egui::Theme::Dark, style(&DARK));
    context.set_style_of(egui::Theme::Light, style(&LIGHT));
    // The app keeps the zoom in its settings.
    context.options_mut(|options| options.zoom_with_keyboard = false);
}

/// Switches to the dark or the light theme, to match `palette`.
pub fn select_theme(context: &Context, palette: &Palette) {
    context.set_theme(egui::Theme::from_dark_mode(palette.dark));
}

/// Turns off egui's fades, folds and smooth scrolling. They stay off until the app is next started.
pub fn stop_animations(context: &Context) {
    if context.global_style().animation_time > 0.0 {
        context.all_styles_mut(|style| {
            style.animation_time = 0.0;
            style.scroll_animation = egui::style::ScrollAnimation::none();
        });
    }
}

/// DejaVu has the mathematics that Inter lacks, and egui's own fonts have the file dialog's icons.
pub fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    for (name, bytes) in [
        ("inter", &include_bytes!("../../../assets/fonts/Inter-Regular.otf")[..]),
        ("inter-bold", include_bytes!("../../../assets/fonts/Inter-SemiBold.otf")),
        ("dejavu", include_bytes!("../../../assets/fonts/DejaVuSans.ttf")),
        ("dejavu-mono", include_bytes!("../../../assets/fonts/DejaVuSansMono.ttf")),
    ] {
        fonts.font_data.insert(name.to_owned(), Arc::new(FontData::from_static(bytes)));
    }
    let icons = fonts.families.remove(&FontFamily::Proportional).unwrap_or_default();
    for (family, first) in
        [(FontFamily::Proportional, "inter"), (bold(0.0).family, "inter-bold"), (FontFamily::Monospace, "dejavu-mono")]
    {
        fonts.families.insert(family, [first, "dejavu"].map(str::to_owned).into_iter().chain(icons.clone()).collect());
    }
    fonts
}

fn style(palette: &Palette) -> Style {
    let mut style = Style { visuals: visuals(palette), ..Style::default() };
    style.text_styles = [
        (TextStyle::Small, regular(TEXT_SIZE)),
        (TextStyle::Body, regular(TEXT_SIZE)),
        (TextStyle::Button, regular(TEXT_SIZE)),
        (TextStyle::Heading, bold(17.0)),
        (TextStyle::Monospace, FontId::monospace(TEXT_SIZE)),
    ]
    .into();
    style.interaction.selectable_labels = false;
    style.interaction.tooltip_delay = 0.35;
    let spacing = &mut style.spacing;
    spacing.item_spacing = vec2(6.0, 4.0);
    spacing.button_padding = vec2(8.0, 3.0);
    spacing.interact_size = vec2(40.0, 20.0);
    spacing.window_margin = 14.into();
    spacing.menu_margin = 8.into();
    spacing.icon_width = 16.0;
    spacing.icon_width_inner = 10.0;
    spacing.tooltip_width = 330.0;
    spacing.combo_height = 460.0;
    spacing.scroll = egui::style::ScrollStyle::thin();
    spacing.scroll.floating_allocated_width = 0.0;
    spacing.scroll.fade.strength = 0.0;
    style
}

fn visuals(palette: &Palette) -> Visuals {
    let mut visuals = if palette.dark { Visuals::dark() } else { Visuals::light() };
    visuals.panel_fill = palette.panel;
    visuals.window_fill = palette.panel;
    visuals.window_stroke = Stroke::new(1.0, palette.grid);
    visuals.window_corner_radius = CornerRadius::same(8);
    visuals.menu_corner_radius = CornerRadius::same(8);
    visuals.extreme_bg_color = palette.inset_background;
    visuals.code_bg_color = palette.button_fill;
    visuals.hyperlink_color = palette.axes[2];
    visuals.weak_text_color = Some(palette.muted);
    visuals.error_fg_color = palette.danger;
    visuals.warn_fg_color = palette.accent;
    visuals.selection.bg_fill = palette.hovered;
    visuals.selection.stroke = Stroke::new(1.0, palette.text);
    visuals.indent_has_left_vline = false;
    // Blinking would keep an idle window drawing.
    visuals.text_cursor.blink = false;
    let widgets = &mut visuals.widgets;
    for (widget, fill) in [
        (&mut widgets.noninteractive, palette.panel),
        (&mut widgets.inactive, palette.button_fill),
        (&mut widgets.open, palette.button_fill),
        (&mut widgets.hovered, palette.hovered),
        (&mut widgets.active, palette.hovered),
    ] {
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.fg_stroke = Stroke::new(1.3, palette.text);
        widget.corner_radius = CornerRadius::same(5);
        widget.expansion = 0.0;
    }
    for widget in [&mut widgets.inactive, &mut widgets.open, &mut widgets.hovered, &mut widgets.active] {
        widget.bg_stroke = Stroke::new(1.0, palette.outline);
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, palette.button_fill);
    // egui shows Markdown's bold in this colour, and in the same weight.
    widgets.active.fg_stroke.color = palette.accent;
    visuals
}
