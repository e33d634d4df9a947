//! The layout of the window's panels, which is remembered between launches.

use serde::{Deserialize, Deserializer, Serialize};

use super::Lab;
use crate::quantity::Key;
use crate::scene::Card;

/// The limits on a panel's share of the window's width.
const MIN_SHARE: f32 = 0.1;
const MAX_SHARE: f32 = 0.8;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SidePanel {
    Controls,
    Plots,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Workspace {
    controls: PanelLayout,
    plots: PanelLayout,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct PanelLayout {
    #[serde(deserialize_with = "read_share", skip_serializing_if = "Option::is_none")]
    share: Option<f32>,
    collapsed: bool,
}

fn valid_share(share: f32) -> Option<f32> {
    share.is_finite().then(|| share.clamp(MIN_SHARE, MAX_SHARE))
}

fn read_share<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<f32>, D::Error> {
    Ok(Option::<f32>::deserialize(deserializer)?.and_then(valid_share))
}

impl Workspace {
    /// A panel's share of the window's width, if the user has resized it.
    pub fn share(&self, panel: SidePanel) -> Option<f32> {
        self.layout(panel).share
    }

    pub fn is_collapsed(&self, panel: SidePanel) -> bool {
        self.layout(panel).collapsed
    }

    pub(super) fn resize(&mut self, panel: SidePanel, share: f32) {
        self.layout_mut(panel).share = valid_share(share).or(self.share(panel));
    }

    pub(super) fn toggle(&mut self, panel: SidePanel) {
        self.layout_mut(panel).collapsed ^= true;
    }

    fn layout(&self, panel: SidePanel) -> PanelLayout {
        match panel {
            SidePanel::Controls => self.controls,
            SidePanel::Plots => self.plots,
        }
    }

    fn layout_mut(&mut self, panel: SidePanel) -> &mut PanelLayout {
        match panel {
            SidePanel::Controls => &mut self.controls,
            SidePanel::Plots => &mut self.plots,
        }
    }
}

impl Lab {
    pub fn has_large_card(&self) -> bool {
        self.view.is_card_large && self.view.settings.card != Card::None
    }

    /// Shows a key's control above the others. A key with no control, such as `Key::ROOT`, takes that away again.
    pub(super) fn reveal_setting(&mut self, key: Key) {
        let setup = self.edited_setup();
        self.view.revealed_key = None;
        let Some(setting) = setup.setting_or_stand_in(&key) else { return };
        if let Some(owner) = setup.controllers.iter().position(|controller| setting.key().is_in(&controller.table())) {
            self.select(owner);
        }
        self.preferences.workspace.controls.collapsed = false;
        self.view.revealed_key = Some(key);
    }
}
