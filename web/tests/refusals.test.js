// What the lab does when the browser refuses the clipboard, lacks full screen, or leaves it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { open } from "./setup.js";

test("Share does not claim a copy that the clipboard refused", async (t) => {
  const refuse = () => {
    Clipboard.prototype.writeText = () => Promise.reject(new Error("Refused."));
  };
  const lab = await open(t, "", { prepare: refuse });
  await lab.click("Share");
  await lab.locate("QR code");
  const { widgets } = await lab.waitForText("Copy the link from this field");
  assert.ok(!widgets.some(({ name }) => name.includes("is copied")));
});

test("&present works with no Fullscreen API", async (t) => {
  const removeApi = () => {
    delete Element.prototype.requestFullscreen;
    delete Element.prototype.webkitRequestFullscreen;
  };
  const lab = await open(t, "#scene=retriever&present", { prepare: removeApi });
  await lab.waitForRun();
  await lab.waitForText("Leave");
});

test("Present mode survives a refusal of full screen, and ends when the browser leaves it", async (t) => {
  const refuse = () => {
    Element.prototype.requestFullscreen = () => Promise.reject(new Error("Refused."));
  };
  const lab = await open(t, "#scene=retriever&present", { prepare: refuse });
  await lab.waitForRun();
  await lab.waitForText("Leave");
  await lab.page.evaluate(() => document.dispatchEvent(new Event("fullscreenchange")));
  await lab.locate("File");
});
