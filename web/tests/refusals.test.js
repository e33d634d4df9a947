// What the lab does when the browser lacks an API or refuses it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { linkTo } from "./lab.js";
import { COASTING, open } from "./setup.js";

test("Share does not claim a copy that the clipboard refused", async (t) => {
  const refuse = () => {
    Clipboard.prototype.writeText = () => Promise.reject(new Error("Refused."));
  };
  const lab = await open(t, "", { prepare: refuse });
  await lab.click("Share");
  await lab.locate("QR code");
  const { widgets } = await lab.waitForText("Copy the link from this field");
  assert.ok(!widgets.some(({ name }) => name.includes("is copied")));
  await lab.click("Close", "Compare, measure or copy", "Copy the scoreboard as CSV");
  await lab.waitForText("Not copied: the browser refused the clipboard");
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

test("a clipboard that takes text only during a click, as Safari's does, gets the link", async (t) => {
  const onlyInClick = () => {
    Clipboard.prototype.writeText = async (text) => {
      if (!["click", "pointerup"].includes(window.event?.type)) throw new Error("Refused.");
      window.copied = text;
    };
  };
  const lab = await open(t, "#scene=flip", { prepare: onlyInClick });
  await lab.click("Share", "Copy the link");
  await lab.waitForText("The link is copied");
  assert.match(await lab.page.evaluate(() => window.copied), /#scene=flip$/);
});

test("a forbidden service worker, full screen and video encoder each cost only their own feature, and say so", async (t) => {
  const forbid = () => {
    Object.defineProperty(Navigator.prototype, "serviceWorker", { get: () => { throw new DOMException("", "SecurityError"); } });
    delete Element.prototype.requestFullscreen;
    VideoEncoder.isConfigSupported = () => {
      window.isEncoderAsked = true;
      throw new Error("Refused.");
    };
  };
  const lab = await open(t, linkTo(COASTING), { prepare: forbid });
  await lab.waitForText("will not keep Slewlab for use offline");
  await lab.click("Present");
  await lab.waitForText("no full screen");
  assert.equal(await lab.page.evaluate(() => window.isEncoderAsked), undefined);
  await lab.click("Leave", "Record");
  await lab.waitForText("the clip will be a GIF");
});
