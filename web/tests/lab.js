// A plain file server on loopback, a browser, and the things that a user does to the lab in it.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { deflateRawSync } from "node:zlib";
import { chromium } from "playwright-core";

const SUB_PATH = "/courses/ae 412/lab/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".svg": "image/svg+xml", ".jpg": "image/jpeg", ".css": "text/css" };
/** A timeout that only a failing test reaches. Software rendering on a busy machine is slow. */
const TIMEOUT_MS = Number(process.env.SLEWLAB_TIMEOUT_MS ?? 120_000);

export const DESKTOP = { viewport: { width: 1280, height: 720 } };
export const TABLET = { viewport: { width: 1024, height: 700 }, hasTouch: true, isMobile: true };
export const PHONE = { viewport: { width: 390, height: 664 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true };

export const linkTo = (text) => `#text=${deflateRawSync(text).toString("base64url")}`;

/** `change` may alter a file on its way, or stand in for one. `rename` says which file a name means. */
export async function serve(change = (_name, bytes) => bytes, rename = (name) => name) {
  const sent = new Map();
  const server = createServer(async (request, response) => {
    const path = decodeURI(new URL(request.url, "http://localhost").pathname);
    const name = path.startsWith(SUB_PATH) ? path.slice(SUB_PATH.length) || "index.html" : "outside";
    const bytes = change(name, await readFile(join(process.env.SLEWLAB_SITE, rename(name))).catch(() => undefined));
    sent.set(name, bytes);
    response.writeHead(bytes ? 200 : 404, { "Content-Type": TYPES[extname(name)] ?? "application/octet-stream" });
    response.end(bytes);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}${encodeURI(SUB_PATH)}`, sent, close };
}

export function launch() {
  const args = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-background-networking"];
  return chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args });
}

export async function until(what, find) {
  for (const started = Date.now(); Date.now() - started < TIMEOUT_MS; await sleep(50)) {
    const found = await find();
    if (found) return found;
  }
  assert.fail(`timed out waiting for ${what}`);
}

export function inspect() {
  window.slewlabInspector = (report) => {
    window.report = report;
    const { request } = window;
    window.request = undefined;
    return request;
  };
}

/** A fresh profile, which is closed when the test ends. By then no request may have left the site. */
export async function profile(test, browser, site, device = DESKTOP) {
  const context = await browser.newContext({ colorScheme: "dark", ...device, permissions: ["clipboard-read", "clipboard-write"] });
  const outsideRequests = [];
  context.setDefaultTimeout(TIMEOUT_MS);
  context.on("request", (request) => request.url().replace(/^blob:.*/, site.url).startsWith(site.url) || outsideRequests.push(request.url()));
  await context.addInitScript(inspect);
  test.after(async () => {
    await context.close();
    assert.deepEqual(outsideRequests, []);
  });
  return context;
}

export class Lab {
  constructor(page, frame = page) {
    this.page = page;
    this.frame = frame;
  }

  static async open(context, url) {
    const lab = new Lab(await context.newPage());
    await lab.page.goto(url);
    await lab.started();
    return lab;
  }

  async started() {
    await until("the first frame", async () => !(await this.failure(false)) && this.frame.locator("#cover").isHidden());
  }

  /** The error text on the cover, once the lab has stopped. */
  async failure(isExpected = true) {
    if (await this.frame.locator("#reload").isHidden()) return undefined;
    const words = await this.frame.locator("#cover section").innerText();
    return isExpected ? words : assert.fail(words);
  }

  async reload() {
    await this.page.reload();
    await this.started();
  }

  async report() {
    await this.failure(false);
    return JSON.parse(await this.frame.evaluate(() => window.report));
  }

  async waitFor(what, holds) {
    return until(what, async () => {
      const report = await this.report();
      return holds(report) && report;
    });
  }

  waitForRun(title = "") {
    return this.waitFor(`a whole run of ${title}`, (report) => report.scores && report.title.includes(title));
  }

  waitForText(words) {
    return this.waitFor(`“${words}”`, ({ widgets }) => widgets.some(({ name }) => name.includes(words)));
  }

  /** The centre and width of the last control with this name, once it has stopped moving. */
  async locate(wanted) {
    let last;
    return until(`a control “${wanted}”`, async () => {
      const named = (await this.report()).widgets.filter(({ name }) => name === wanted);
      const edges = (named.findLast(({ role }) => !["Dialog", "Group", "Heading", "Label", "Region", "Status", "Table", "TextRun"].includes(role)) ?? named.at(-1))?.edges;
      const isStill = edges && String(edges) === last;
      last = String(edges);
      await this.nextFrames(1);
      const [left, top, right, bottom] = edges ?? [];
      return isStill && { x: (left + right) / 2, y: (top + bottom) / 2, width: right - left };
    });
  }

  /** Waits for the browser's animation frames, since an idle lab draws none. */
  async nextFrames(count = 3) {
    for (let frame = 0; frame < count; frame++) await this.frame.evaluate(() => new Promise(requestAnimationFrame));
  }

  async click(...names) {
    for (const name of names) {
      const { x, y } = await this.locate(name);
      await this.page.mouse.move(x, y);
      await this.nextFrames(1);
      await this.page.mouse.click(x, y);
      await this.nextFrames();
    }
  }

  /** A scene that pins sliders opens with only those. */
  async showAll() {
    await this.click("All controls");
  }

  async press(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
      await this.nextFrames();
    }
  }

  role(role, name) {
    return this.frame.getByRole(role, { name, exact: typeof name === "string" });
  }

  /** Waits until the live region has said these words. */
  async hear(words) {
    await this.frame.locator("#mirror [role=status]").filter({ hasText: words }).waitFor({ state: "attached" });
  }

  /** The name of the element with the focus. */
  focused() {
    return this.frame.evaluate(() => {
      const active = document.activeElement;
      return active === document.body ? "" : (active.ariaLabel ?? active.textContent);
    });
  }

  waitForFocus(name) {
    return until(`the focus on “${name}”`, async () => (await this.focused()) === name);
  }

  /** Presses Tab until the control with this name has the focus. Returns how many presses that took. */
  async tabTo(name) {
    let presses = 0;
    for (; (await this.focused()) !== name; presses++) {
      assert.ok(presses < 80, `Tab never reaches “${name}”`);
      const before = await this.frame.evaluateHandle(() => document.activeElement);
      await this.press("Tab");
      await until("the focus", () => before.evaluate((element) => ![element, document.body].includes(document.activeElement)));
    }
    return presses;
  }

  /** Moves a finger through these points. */
  async swipe(...path) {
    const session = await this.page.context().newCDPSession(this.page);
    for (const [index, point] of path.entries()) {
      await session.send("Input.dispatchTouchEvent", { type: index ? "touchMove" : "touchStart", touchPoints: [point] });
      await this.nextFrames(2);
    }
    await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    await this.nextFrames();
  }

  /** Drags from the middle of a slider to a position between 0 and 1. */
  async slide(name, position, { byTouch = false } = {}) {
    const { x, y, width } = await this.locate(name);
    const path = [0, 0.5, 1].map((share) => ({ x: x + share * (position - 0.5) * width, y }));
    if (byTouch) return this.swipe(...path);
    for (const [index, point] of path.entries()) {
      await this.page.mouse.move(point.x, point.y);
      if (index === 0) await this.page.mouse.down();
      await this.nextFrames(2);
    }
    await this.page.mouse.up();
    await this.nextFrames();
  }

  async go(fragment) {
    await this.frame.evaluate((hash) => (location.hash = hash), fragment);
    await this.nextFrames();
  }

  /** Drops files on the canvas. `files` maps each name to its text. */
  async drop(files) {
    await this.frame.evaluate((entries) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of entries) dataTransfer.items.add(new File([text], name));
      document.querySelector("canvas").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, Object.entries(files));
  }

  async downloadBy(...clicks) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.click(...clicks)]);
    const path = await download.path();
    return { name: download.suggestedFilename(), path, bytes: await readFile(path) };
  }

  clipboard() {
    return this.page.evaluate(() => navigator.clipboard.readText());
  }
}
