// Firefox and WebKitGTK, as the system has them, behind one small interface. Both need a display for WebGL.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import puppeteer from "puppeteer-core";
import { until } from "./lab.js";

/** Nothing listens on this port, so the browsers' own requests to other hosts go nowhere. */
const DEAD_PROXY_PORT = 9;
const WEBDRIVER_KEYS = { Tab: "\uE004", Enter: "\uE007", Space: "\uE00D", PageUp: "\uE00E" };

/** Starts an X server, which is stopped when the test ends. Returns the environment that uses it. */
async function display(onEnd) {
  const server = spawn("Xvfb", ["-displayfd", "1", "-screen", "0", "1400x900x24"], { stdio: ["ignore", "pipe", "ignore"] });
  onEnd(() => server.kill());
  const [number] = await once(server.stdout, "data");
  return { ...process.env, DISPLAY: `:${String(number).trim()}`, NO_AT_BRIDGE: "1" };
}

async function firefox(onEnd) {
  const proxy = { type: 1, http: "127.0.0.1", http_port: DEAD_PROXY_PORT, ssl: "127.0.0.1", ssl_port: DEAD_PROXY_PORT };
  const proxyPrefs = Object.fromEntries(Object.entries(proxy).map(([name, value]) => [`network.proxy.${name}`, value]));
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: process.env.FIREFOX ?? "/usr/bin/firefox-esr",
    headless: false,
    env: await display(onEnd),
    extraPrefsFirefox: { ...proxyPrefs, "network.proxy.failover_direct": false, "webgl.force-enabled": true, "focusmanager.testmode": true },
    defaultViewport: { width: 1280, height: 720 },
  });
  onEnd(() => browser.close());
  // The first tab leaves the focus in the address bar, so its page would get no focus events.
  const page = await browser.newPage();
  return {
    goto: (url) => page.goto(url),
    evaluate: (script, ...values) => page.evaluate(script, ...values),
    click: (x, y) => page.mouse.click(x, y),
    press: (key) => page.keyboard.press(key),
  };
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function webKit(onEnd) {
  const port = await freePort();
  const env = await display(onEnd);
  const driver = spawn("WebKitWebDriver", [`--port=${port}`, "--host=127.0.0.1"], { env, stdio: "ignore" });
  onEnd(() => driver.kill());
  const call = async (method, path, body) => {
    const { value } = await (await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(body) })).json();
    if (value?.error) throw new Error(`${value.error}: ${value.message}`);
    return value;
  };
  await until("WebKit's driver", () => call("GET", "/status").catch(() => undefined));
  const session = `/session/${(await call("POST", "/session", { capabilities: {} })).sessionId}`;
  onEnd(() => call("DELETE", session).catch(() => {}));
  await call("POST", `${session}/window/rect`, { width: 1280, height: 800 });
  const act = (type, actions) => call("POST", `${session}/actions`, { actions: [{ type, id: type, actions }] });
  return {
    goto: (url) => call("POST", `${session}/url`, { url }),
    evaluate: (script, ...args) => call("POST", `${session}/execute/sync`, { script: `return (${script})(...arguments)`, args }),
    click: (x, y) => act("pointer", [{ type: "pointerMove", x, y }, { type: "pointerDown", button: 0 }, { type: "pointerUp", button: 0 }]),
    press: (key) => act("key", ["keyDown", "keyUp"].map((type) => ({ type, value: WEBDRIVER_KEYS[key] ?? key }))),
  };
}

/** Starts a browser by name. It is stopped when the test ends. */
export function drive(test, name) {
  const cleanUps = [];
  test.after(async () => {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  });
  return { Firefox: firefox, WebKitGTK: webKit }[name]((cleanUp) => cleanUps.push(cleanUp));
}
