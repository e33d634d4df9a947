//! The dialogs that share a link to the current scene, with its QR code, and that open a pasted link.

use egui::{Color32, ColorImage, Context, Id, Modal, TextEdit, TextureHandle, TextureOptions, Ui, vec2};
use qrcodegen::{QrCode, QrCodeEcc};

use crate::app::lab::{Command, Dialog, Lab};
use crate::app::widgets;
use crate::film::Voice;
use crate::host::assistive::COPIES;
use crate::host::window;
use crate::scene::{Model, ShareLink};

const MAX_SITE_LENGTH: usize = 300;
const LONG_LINK_LENGTH: usize = 4000;
const MAX_SHOWN_LINK_LENGTH: usize = 32_000;
/// The white margin that a QR code needs, in modules.
const QUIET_ZONE: i32 = 4;

#[derive(Default)]
pub struct Sharing {
    share_dialog: Option<ShareDialog>,
    /// The link that has been pasted so far.
    pasted: String,
}

struct ShareDialog {
    address: ShareLink,
    /// The link that is in the QR code and on the clipboard.
    link: String,
    code: Option<TextureHandle>,
    /// Whether the clipboard is known to have taken the link.
    is_copied: bool,
}

impl Sharing {
    pub fn show(&mut self, context: &Context, lab: &Lab) {
        let modal = Modal::new(Id::new("sharing"));
        let should_close = match lab.dialog {
            Some(Dialog::PasteLink) => modal.show(context, |ui| paste_link(ui, lab, &mut self.pasted)).should_close(),
            Some(Dialog::Share) => {
                if self.share_dialog.is_none() {
                    let dialog_for =
                        |address| ShareDialog { address, link: String::new(), code: None, is_copied: false };
                    self.share_dialog = lab.share_link().ok().map(dialog_for);
                }
                self.share_dialog.as_mut().is_none_or(|it| modal.show(context, |ui| it.show(ui, lab)).should_close())
            }
            _ => return *self = Self::default(),
        };
        lab.send_if(should_close, Command::CloseDialog);
    }
}

fn paste_link(ui: &mut Ui, lab: &Lab, link: &mut String) {
    ui.set_width((ui.ctx().content_rect().width() - 48.0).min(520.0));
    widgets::title(ui, "Open a link");
    let field = ui.add(TextEdit::singleline(link).hint_text("Paste it here").desired_width(f32::INFINITY));
    let field = widgets::with_accessible_name(field, "Link");
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
    if ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    ui.horizontal(|ui| {
        let is_submitted = ui.button("Open").clicked() || is_entered;
        if is_submitted && ShareLink::is_in(link) {
            lab.send(Command::OpenLink(link.clone()));
        } else if is_submitted {
            lab.send(Command::RejectEntry(
                "That is not a Slewlab link: it has no #scene=, #lesson=, #film= or #text=.".to_owned(),
            ));
        }
        if is_submitted || ui.button("Cancel").clicked() {
            ui.close();
        }
    });
}

/// The field for the site's address, which only the desktop needs.
pub fn site_field(ui: &mut Ui, lab: &Lab) {
    if window::site().is_none() {
        ui.label("The address of your Slewlab site:");
        let mut site = lab.preferences.site.clone();
        let field = TextEdit::singleline(&mut site).hint_text("https://…/slewlab/");
        widgets::with_accessible_name(ui.add(field.char_limit(MAX_SITE_LENGTH).desired_width(f32::INFINITY)), "Site");
        lab.send_if(site != lab.preferences.site, Command::SetSite(site));
    }
}

/// A link with its button, which says when it has copied the link.
pub fn link_to_copy(ui: &mut Ui, name: &str, link: &str) {
    let id = Id::new(("copied link", name));
    if link_field(ui, name, link) {
        widgets::store_temp(ui, id, Some(Id::new(link)));
    }
    if ui.data(|data| data.get_temp::<Id>(id)) == Some(Id::new(link)) && window::is_copied(link) {
        widgets::announce(ui.ctx(), "The link is copied.");
        ui.label("The link is copied.");
    }
}

/// A link that can be selected, and the button that copies it. A long link would be slow to lay out, so it has no field.
/// Returns whether the button was pressed.
fn link_field(ui: &mut Ui, name: &str, mut link: &str) -> bool {
    if link.len() <= MAX_SHOWN_LINK_LENGTH {
        let field = ui.add(TextEdit::singleline(&mut link).desired_width(f32::INFINITY));
        widgets::annotate(&widgets::with_accessible_name(field, name), |node| node.set_read_only());
    }
    if link.len() > LONG_LINK_LENGTH {
        ui.weak(format!("The link has {} characters, which is more than some mail programs take.", link.len()));
    }
    copy_button(ui, "Copy the link", link.to_owned())
}

fn copy_button(ui: &mut Ui, label: &str, text: String) -> bool {
    let button = ui.button(label);
    widgets::annotate(&button, |node| {
        node.set_class_name(COPIES);
        node.set_value(text.as_str());
    });
    if button.clicked() {
        ui.ctx().copy_text(text);
    }
    button.clicked()
}

fn qr_texture(context: &Context, link: &str) -> Option<TextureHandle> {
    let code = QrCode::encode_text(link, QrCodeEcc::Low).ok()?;
    let squares = -QUIET_ZONE..code.size() + QUIET_ZONE;
    let colour = |x, y| if code.get_module(x, y) { Color32::BLACK } else { Color32::WHITE };
    let pixels = squares.clone().flat_map(|y| squares.clone().map(move |x| colour(x, y))).collect();
    Some(context.load_texture("QR code", ColorImage::new([squares.len(); 2], pixels), TextureOptions::NEAREST))
}

impl ShareDialog {
    fn show(&mut self, ui: &mut Ui, lab: &Lab) {
        let link = lab.site().map(|site| format!("{site}#{}", self.address)).unwrap_or_default();
        if link != self.link {
            self.code = Some(&link).filter(|link| !link.is_empty()).and_then(|link| qr_texture(ui.ctx(), link));
            ui.ctx().copy_text(link.clone());
            self.link = link;
        }
        let is_copied = window::is_copied(&self.link);
        if std::mem::replace(&mut self.is_copied, is_copied) != is_copied {
            ui.ctx().request_repaint();
        }
        widgets::name_container(ui, egui::accesskit::Role::Dialog, "Share");
        let room = ui.ctx().content_rect().size() - vec2(56.0, 56.0);
        if room.x > room.y {
            ui.horizontal_top(|ui| {
                self.show_code(ui, room.y.min(room.x - 300.0));
                ui.vertical(|ui| self.show_choices(ui, lab, 280.0));
            });
        } else {
            self.show_code(ui, room.x.min(room.y - 310.0));
            self.show_choices(ui, lab, room.x.min(420.0));
        }
    }

    fn show_code(&self, ui: &mut Ui, room: f32) {
        let Some(code) = &self.code else { return };
        // Each module is a whole number of pixels, so that a camera sees them all the same size.
        let squares = code.size_vec2().x;
        let side = squares * (room * ui.pixels_per_point() / squares).floor().max(1.0) / ui.pixels_per_point();
        widgets::with_accessible_name(ui.image((code.id(), vec2(side, side))), "QR code");
    }

    fn show_choices(&mut self, ui: &mut Ui, lab: &Lab, width: f32) {
        ui.set_width(width);
        widgets::title(ui, "Share");
        site_field(ui, lab);
        if !self.link.is_empty() {
            ui.label(if self.is_copied { "The link is copied." } else { "Copy the link from this field." });
            link_field(ui, "Link", &self.link);
            if self.code.is_none() {
                ui.weak("The link is too long for a QR code. Shorten its text or its scripts.");
            }
            if let Some(player) = &lab.films.player {
                if let Some(name) = player.film.voice.as_ref().map(Voice::name_on_site) {
                    ui.weak(format!("A link cannot hold sound. For the voice to be heard, put {name} on your site, beside index.html."));
                }
            } else if matches!(lab.document.scene.setup.model, Model::File(_)) && !lab.shows_lesson() {
                ui.weak("Your own 3D model is not included in the link.");
            }
            ui.checkbox(&mut self.address.present, "Open in Present mode");
            let link = format!("{}&embed", self.link).replace('&', "&amp;");
            let style = "width: 100%; height: 520px; border: 0";
            let html = format!(r#"<iframe src="{link}" title="Slewlab" style="{style}"></iframe>"#);
            copy_button(ui, "Copy HTML for a course page", html);
        }
        ui.add_space(6.0);
        if ui.button("Close").clicked() {
            ui.close();
        }
    }
}
